// Saving every table, and sorting and searching the long ones.
import { button, element, searchable } from "./dom.js";
import { csvButton } from "./downloads.js";

export function setUpTables() {
  for (const box of document.querySelectorAll(".table")) {
    const table = box.querySelector("table");
    const save = csvButton("Save as CSV", fileName(box), () => cellsOf(table));
    if (box.classList.contains("long")) {
      box.before(element("p", { class: "controls" }, rowSearch(table), save));
      makeSortable(box, table);
    } else {
      box.after(element("p", { class: "controls below" }, save));
    }
  }
}

function fileName(box) {
  const before = box.previousElementSibling;
  const title = before?.matches(".caption") ? before : box.closest("section").querySelector("h2, h3");
  return searchable(title.textContent).split(" ").slice(0, 6).join("_");
}

/** The rows that are shown, with numbers in full. A trend line has no cell. */
function cellsOf(table) {
  const isKept = Array.from(table.rows[0].cells, (heading) => heading.className !== "");
  return Array.from(table.rows).filter((row) => !row.hidden).map((row) =>
    Array.from(row.cells, (cell) => cell.dataset.value ?? cell.textContent).filter((_, column) =>
      isKept[column]
    )
  );
}

function rowSearch(table) {
  const rows = Array.from(table.tBodies[0].rows);
  const textOf = (row) => searchable(Array.from(row.cells, (cell) => cell.textContent).join(" "));
  const box = element("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the table" });
  const count = element("output", {});
  const showMatches = () => {
    const wanted = searchable(box.value);
    for (const row of rows) row.hidden = wanted !== "" && !textOf(row).includes(wanted);
    count.textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  };
  box.addEventListener("input", showMatches);
  showMatches();
  return [box, count];
}

function makeSortable(box, table) {
  const rows = Array.from(table.tBodies[0].rows);
  const headings = table.querySelectorAll("th[data-sort]");
  for (const heading of headings) {
    const isNumber = heading.dataset.sort === "number";
    const cell = (row) => row.cells[heading.cellIndex];
    const compare = isNumber
      ? (a, b) => Number(cell(a).dataset.value ?? 0) - Number(cell(b).dataset.value ?? 0)
      : (a, b) => cell(a).textContent.localeCompare(cell(b).textContent);
    heading.replaceChildren(button(heading.textContent, () => {
      const before = heading.getAttribute("aria-sort");
      const isDescending = before ? before === "ascending" : isNumber;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
      table.tBodies[0].append(...rows.toSorted((a, b) => (isDescending ? compare(b, a) : compare(a, b))));
      box.scrollTop = 0;
    }));
  }
}
