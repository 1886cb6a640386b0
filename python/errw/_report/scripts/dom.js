// Making elements. Every text goes in as a text node or an attribute, and so can never become markup.

export const byId = (id) => document.getElementById(id);

export const numberText = new Intl.NumberFormat("en").format;

export const counted = (count, noun) => `${numberText(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Lower case without accents or punctuation, so that "Schrodinger cat" finds Schrödinger-cat. */
export function searchable(text) {
  const lower = text.toLowerCase();
  // Most terms need no more, and there are tens of thousands.
  if (/^[a-z\d]+(?: [a-z\d]+)*$/.test(lower)) return lower;
  return lower.normalize("NFKD").replace(/\p{M}/gu, "").replace(/[^\p{L}\p{N}]+/gu, " ").trim();
}

export function element(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, onClick, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onClick);
  return made;
}

/** Unlike a button, it can wrap within a sentence. */
export function link(label, onClick) {
  const made = element("span", { role: "link", tabindex: 0 }, label);
  made.addEventListener("click", onClick);
  made.addEventListener("keydown", (event) => event.key === "Enter" && onClick());
  return made;
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}
