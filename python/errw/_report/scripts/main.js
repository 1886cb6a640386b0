// What a study's page does once it is loaded. It can be read without any of it.
import { byId } from "./dom.js";
import { offerFigures, saveButton } from "./downloads.js";
import { Explorer } from "./explorer.js";
import { setUpParts } from "./parts.js";
import { setUpTables } from "./tables.js";

/** The page's data are JSON, compressed with gzip and written in base 64. */
function unpacked(text) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let place = 0; place < bytes.length; place++) bytes[place] = binary.charCodeAt(place);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const packed = byId("explorer-data")?.textContent;
let data;
try {
  setUpParts();
  setUpTables();
  offerFigures();
  const methods = byId("methods-text");
  methods.after(saveButton("Save as methods.md", "methods.md", () => new Blob([methods.dataset.markdown])));
  data = packed && await unpacked(packed);
} finally {
  // Whatever failed, the page can still be read.
  document.body.classList.add("started");
}
if (data) {
  // These were open only for a reader without this script.
  for (const details of document.querySelectorAll(".more")) details.open = false;
  document.body.classList.add("explorable");
  new Explorer(data);
}
byId(location.hash.slice(1))?.scrollIntoView();
document.body.classList.add("ready");

// Figures are lazy, so that the page opens at once. Loading them in turn keeps it from shifting as it is read.
for (const image of document.querySelectorAll("img:not(details img)")) {
  await new Promise((done) => setTimeout(done, 200));
  image.loading = "eager";
}
