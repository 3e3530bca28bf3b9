// The address after # picks the view: topic/N, author/ID, or a section of the summary.

const pageTitle = document.title;

function decoded(fragment) {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

function chosenView() {
  if (run.single) return authorView(0);
  const [, kind, name] = location.hash.match(/^#(topic|author)\/(.*)$/) ?? [];
  if (!kind) return null;
  if (kind === "topic" && run.topics[name - 1]) return topicView(name - 1);
  const author = people.author_id.indexOf(decoded(name));
  if (kind === "author" && author >= 0 && author < run.held) return authorView(author);
  return html("div", {}, html("h1", { tabindex: -1 }, `No such ${kind} on this page`),
    html("p", { class: "lead" }, `Nothing here is called “${decoded(name)}”. Try the search, or `,
      html("a", { href: "#topics" }, "go to the topics"), "."));
}

function route() {
  if (location.hash === "#content" && document.body.dataset.ready) return;
  const view = chosenView();
  const heading = view?.querySelector("h1");
  byId("view").replaceChildren(view ?? "");
  byId("view").hidden = !view;
  if (!run.single) byId("home").hidden = Boolean(view);
  document.title = view ? `${heading.textContent} · ${pageTitle}` : pageTitle;
  heading?.focus({ preventScroll: true });
  // The topics open at the very top, so that the cautions above them are seen.
  const section = location.hash !== "#topics" && byId(location.hash.slice(1) || "none");
  if (section) section.scrollIntoView();
  else scrollTo(0, 0);
}

await unpack();
if (!run.single) {
  byId("heat").append(...rankings());
  startSearch();
}
if (location.hash || run.single) route();
addEventListener("hashchange", route);
document.body.dataset.ready = "true";
