// Finding an author by any part of a name, in any order, with or without accents.

const LETTERS = { ø: "o", ł: "l", đ: "d", ß: "ss", æ: "ae", œ: "oe", ı: "i" };
const words = (name) =>
  name.toLowerCase().normalize("NFKD").replace(/[\p{M}'’]/gu, "").replace(/[øłđßæœı]/g, (letter) => LETTERS[letter])
    .split(/[^\p{L}\p{N}]+/u).filter(Boolean);

/** Whether two words differ by one letter added, lost, changed or swapped with the next. */
function oneSlip(a, b) {
  if (a.length < 4 || Math.abs(a.length - b.length) > 1) return false;
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return [[1, 1], [1, 0], [0, 1]].some(([m, n]) => a.slice(i + m) === b.slice(i + n))
    || (a[i] === b[i + 1] && a[i + 1] === b[i] && a.slice(i + 2) === b.slice(i + 2));
}

const SLIP = 100;

/** How badly a name fits: 0 for whole words, more for beginnings and initials, most for slips. */
function misfit(wanted, name) {
  const left = [...name];
  let total = 0;
  for (const word of wanted) {
    const costs = left.map((part) =>
      part === word ? 0
      : part.startsWith(word) ? Number(word.length > 1)
      : word !== wanted[0] && part.length === 1 && word.startsWith(part) ? 2
      : oneSlip(word, part) ? SLIP : Infinity);
    const cost = Math.min(...costs);
    if (cost === Infinity) return cost;
    total += cost;
    left.splice(costs.indexOf(cost), 1);
  }
  return total;
}

let spellings;

function findAuthors(query) {
  spellings ??= [
    ...range(run.held).map((author) => [author, words(people.author[author])]),
    ...data.spellings.author.map((author, i) => [author, words(data.spellings.printed_name[i])]),
  ];
  const wanted = words(query).sort((a, b) => b.length - a.length);
  const costs = new Map();
  for (const [author, name] of wanted.length ? spellings : []) {
    const cost = misfit(wanted, name);
    if (cost < (costs.get(author) ?? Infinity)) costs.set(author, cost);
  }
  const exact = people.author_id.indexOf(query.trim());
  if (exact >= 0 && exact < run.held && !costs.has(exact)) costs.set(exact, 0);
  const all = [...costs.keys()].sort((a, b) => costs.get(a) - costs.get(b) || people.papers[b] - people.papers[a]);
  const sure = all.filter((author) => costs.get(author) < SLIP);
  return { authors: sure.length ? sure : all, guessed: !sure.length };
}

function startSearch() {
  const [input, box, list] = ["search", "found", "matches"].map(byId);
  let [shown, active] = [[], 0];

  function open(visible) {
    box.hidden = !visible;
    input.setAttribute("aria-expanded", visible);
  }
  function choose(author) {
    input.value = "";
    open(false);
    location.hash = authorAddress(author);
  }
  function highlight(place) {
    active = place;
    [...list.children].forEach((item, i) => item.setAttribute("aria-selected", i === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }
  function update() {
    const { authors, guessed } = findAuthors(input.value);
    shown = authors.slice(0, 50);
    list.replaceChildren(...shown.map((author, i) =>
      html("li", { id: `match-${i}`, role: "option", onclick: () => choose(author) },
        html("span", {}, people.author[author]), html("small", {}, plural(people.papers[author], "paper")))));
    const elsewhere = run.held < run.authors ? " This page holds the leading authors only; citenet author covers everyone." : "";
    byId("match-status").textContent =
      (!authors.length ? "No author found." : guessed ? "No exact match. These are close."
        : `${plural(authors.length, "author")} found${authors.length > shown.length ? "; type more to narrow them" : ""}.`) + elsewhere;
    open(Boolean(input.value.trim()));
    highlight(0);
  }

  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  input.addEventListener("blur", () => open(false));
  box.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") open(false);
    if (box.hidden || !shown.length) return;
    if (event.key === "Enter") choose(shown[active]);
    if (step) {
      event.preventDefault();
      highlight((active + step + shown.length) % shown.length);
    }
  });
  if (input.value) update();
}
