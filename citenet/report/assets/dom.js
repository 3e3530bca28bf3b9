// Elements and numbers. Text only ever enters the page as text nodes, never as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const byId = (id) => document.getElementById(id);
const range = (length) => Array.from({ length }, (_, i) => i);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);

const fixed = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const amount = (value) => (value > 0 && value < 0.05 ? "<0.1" : fixed(value, value < 100 ? 1 : 0));
const percent = (share) => `${fixed(100 * share)}%`;
const plural = (n, noun) => `${fixed(n)} ${noun}${n === 1 ? "" : "s"}`;
const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

const hint = (...text) => html("p", { class: "hint" }, text);
const panel = (title, ...content) => html("section", { class: "panel" }, html("h2", {}, title), content);
const columns = (...panels) => html("div", { class: "columns" }, panels);
const scrolling = (label, table) =>
  html("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": label }, table);

/** A box that is drawn at its own width, so that text in charts keeps its size on a phone. */
function responsive(draw) {
  const box = html("div", { class: "chart" });
  let drawn = 0;
  new ResizeObserver(() => {
    const width = box.clientWidth;
    if (!width || width === drawn) return;
    drawn = width;
    requestAnimationFrame(() => box.replaceChildren(draw(width)));
  }).observe(box);
  return box;
}
