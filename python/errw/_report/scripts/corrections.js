// The terms that the reader marks to merge, rename or drop, and the thesaurus that says so.
import { button, byId, element } from "./dom.js";
import { csvButton } from "./downloads.js";

export class Corrections {
  /** `earlier` has the lines of this run's thesaurus, which the next run needs too. */
  constructor(earlier) {
    this.earlier = earlier;
    // From a term to the one that replaces it, which is "" if it is dropped.
    this.marked = new Map();
    byId("corrections").querySelector("ul").after(
      csvButton("Download the thesaurus", "thesaurus", () => this.rows()),
    );
  }

  /** The controls that mark the term `name`. `names` are offered as the term to merge it into. */
  form(name, names) {
    const box = element("input", {
      type: "text",
      list: "merge-into",
      "aria-label": "Merge into, or rename to",
    });
    const options = element("datalist", { id: "merge-into" });
    box.addEventListener("input", () => {
      const typed = box.value.toLowerCase();
      const like = names.filter((other) => other !== name && other.toLowerCase().includes(typed));
      options.replaceChildren(...like.slice(0, 8).map((value) => element("option", { value })));
    });
    const outcome = element("output", {});
    const mark = (replacement) => {
      outcome.textContent = this.mark(name, replacement);
      if (this.marked.has(name)) {
        outcome.append(" ", element("a", { href: "#corrections" }, "See the corrections"));
      }
    };
    const merge = () => box.value.trim() ? mark(box.value.trim()) : box.focus();
    box.addEventListener("keydown", (event) => event.key === "Enter" && merge());
    return element("details", { class: "correct" }, [
      element("summary", {}, "Correct this term"),
      element("p", {}, "Merge it into another term, or give it a new name:"),
      element(
        "p",
        { class: "controls" },
        box,
        options,
        button("Merge or rename", merge),
        button("Drop it", () => mark("")),
      ),
      outcome,
    ]);
  }

  /** Returns a sentence on what was done. */
  mark(name, replacement) {
    if (!/^$|[\p{L}\p{N}]/u.test(replacement)) return "A term must have a word.";
    for (let next = replacement; next; next = this.marked.get(next)) {
      if (next === name) return `That would replace “${name}” by itself.`;
    }
    this.marked.set(name, replacement);
    this.show();
    return "Marked for the next run.";
  }

  show() {
    const lines = Array.from(this.marked, ([name, replacement]) => {
      const undo = button("Undo", () => {
        this.marked.delete(name);
        this.show();
      });
      return element(
        "li",
        {},
        replacement ? `“${name}” becomes “${replacement}” ` : `“${name}” is dropped `,
        undo,
      );
    });
    byId("corrections").querySelector("ul").replaceChildren(...lines);
    byId("corrections").hidden = this.marked.size === 0;
  }

  rows() {
    // An earlier line that the reader has now reversed would make a circle.
    const earlier = this.earlier.filter(([label, replacement]) => this.marked.get(replacement) !== label);
    return [["label", "replace by"], ...new Map([...earlier, ...this.marked])];
  }
}
