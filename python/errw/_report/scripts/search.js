// The search box, which suggests terms by any of their spellings.
import { byId, counted, element, searchable } from "./dom.js";

const MOST_SUGGESTED = 8;

/** `open` is called with the row of the term that the reader chooses. */
export function setUpSearch(terms, open) {
  const box = byId("search"), list = byId("suggestions");
  // Each spelling stands between bars, so that one test finds a whole spelling, or the start of one.
  const keys = terms.name.map((name, row) =>
    ["", searchable(name), ...terms.spellings[row].map(searchable), ""].join("|")
  );
  let found = [], active = 0;

  function suggest() {
    const options = found.map((row, place) => {
      const attributes = { id: `suggestion-${place}`, role: "option", "aria-selected": place === active };
      const option = element(
        "li",
        attributes,
        terms.name[row],
        element("small", {}, counted(terms.papers[row], "paper")),
      );
      option.addEventListener("click", () => choose(row));
      return option;
    });
    const none = element("li", { role: "option", "aria-disabled": true }, "No term here is spelt like that.");
    list.replaceChildren(...(found.length ? options : [none]));
    box.setAttribute("aria-activedescendant", `suggestion-${active}`);
    showList(box.value.trim() !== "");
  }
  function showList(isShown) {
    list.hidden = !isShown;
    box.setAttribute("aria-expanded", isShown);
  }
  function choose(row) {
    box.value = "";
    showList(false);
    open(row);
  }

  box.addEventListener("input", () => {
    [found, active] = [matches(terms, keys, box.value.trim()), 0];
    suggest();
  });
  box.addEventListener("keydown", (event) => {
    if (event.key === "Escape") showList(false);
    if (list.hidden || !found.length) return;
    if (event.key === "Enter") choose(found[active]);
    else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      active = (active + (event.key === "ArrowDown" ? 1 : found.length - 1)) % found.length;
      suggest();
    } else return;
    event.preventDefault();
  });
  box.addEventListener("blur", () => showList(false));
  // The box must keep the focus, or the list would be gone before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}

/** The best rows for `typed`. Among equally good ones the commonest come first, as they do in `terms`. */
function matches(terms, keys, typed) {
  const wanted = searchable(typed);
  if (!wanted) return [];
  const whole = `|${wanted}|`;
  const rank = (row) => {
    const key = keys[row];
    if (key.includes(whole)) {
      return terms.name[row] === typed || terms.spellings[row].includes(typed) ? 0 : 1;
    }
    return key.includes(`|${wanted}`) || key.includes(` ${wanted}`) ? 2 : 3;
  };
  const ranked = [[], [], [], []];
  for (let row = 0; row < keys.length; row++) {
    // Once there are enough of the third rank, only a whole spelling can still get into the list.
    const sought = ranked[2].length < MOST_SUGGESTED ? wanted : whole;
    if (keys[row].includes(sought)) ranked[rank(row)].push(row);
  }
  return ranked.flatMap((rows) => rows.slice(0, MOST_SUGGESTED)).slice(0, MOST_SUGGESTED);
}
