// The run's tables, held as columns. Authors, papers and topics are numbered from 0 here.

const run = JSON.parse(byId("index").textContent);
const people = run.people;
let data;

async function unpack() {
  const text = atob(byId("packed").textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  data = await new Response(stream).json();
}

const rowAt = (table, i) => Object.fromEntries(Object.keys(table).map((name) => [name, table[name][i]]));
const rowsWhere = (table, column, wanted) =>
  table ? table[column].flatMap((found, i) => (found === wanted ? [rowAt(table, i)] : [])) : [];

/** One cell of author_topics, or null for someone whom the model does not cover. */
const score = (measure, author, topic) => data.topics[measure][author * run.topics.length + topic];
const rankedAuthors = () => range(run.held).filter((author) => score("influence", author, 0) !== null);
const showScore = (value) => (run.extended ? amount(value) : value ? fixed(value, 3) : "–");

const authorAddress = (author) => `#author/${encodeURIComponent(people.author_id[author])}`;
const authorLink = (author) =>
  author < run.held
    ? html("a", { href: authorAddress(author) }, people.author[author])
    : people.author[author];

const topicStyle = (topic) => `--topic: ${run.topics[topic].colour}`;
const chip = (topic) =>
  html("span", { class: "chip", style: topicStyle(topic), title: run.topics[topic].name }, topic + 1);
const topicLink = (topic) =>
  html(run.single ? "span" : "a", { class: "topic", href: run.single ? null : `#topic/${topic + 1}` },
    chip(topic), " ", html("span", {}, run.topics[topic].name));

function paperList(rows) {
  return html("ul", { class: "papers" }, rows.map(({ paper }) => {
    const work = rowAt(data.works, paper);
    const title = work.title || work.paper_id;
    const facts = [work.date.slice(0, 4), plural(work.citations, "citation"), plural(work.authors, "author"), work.paper_id];
    return html("li", {}, chip(work.topic - 1), html("div", {},
      work.link ? html("a", { href: work.link, target: "_blank", rel: "noopener noreferrer" }, title) : title,
      html("small", {}, facts.filter(Boolean).join(" · "))));
  }));
}
