// Saving tables as CSV and charts as SVG.
import { button, element } from "./dom.js";

// A spreadsheet would run a cell that starts like this as a formula. `_io/formulas.py` has the same rule.
const FORMULA = /^'*(?:\s*[-=+@－＝＋＠]|[\t\r\n])/;
const PLAIN_NUMBER = /^-[\d.,]+%?$/;

/** `rows` is a function, so that the file has what is shown at the time of the click. */
export function csvButton(label, name, rows) {
  // Without the byte order mark, Excel would garble accents.
  const text = () => "\ufeff" + rows().map((row) => row.map(csvCell).join(",") + "\r\n").join("");
  return saveButton(label, `${name}.csv`, () => new Blob([text()], { type: "text/csv" }));
}

export function svgButton(name, picture) {
  const text = () => new XMLSerializer().serializeToString(picture());
  return saveButton("Save as SVG", `${name}.svg`, () => new Blob([text()], { type: "image/svg+xml" }));
}

/** Give each of the page's own figures a button that saves it. */
export function offerFigures() {
  for (const image of document.querySelectorAll("img[data-name]")) {
    const download = `${image.dataset.name}.svg`;
    const save = () => element("a", { href: image.src, download }).click();
    image.after(button("Save as SVG", save, { class: "save", title: download }));
  }
}

export function saveButton(label, file, content) {
  return button(label, () => {
    const href = URL.createObjectURL(content());
    element("a", { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }, { class: "save", title: file });
}

function csvCell(value) {
  const text = String(value ?? "");
  const safe = FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
