// Showing one part of the page at a time. Without this script, and in print, they follow one another.
import { byId } from "./dom.js";

export function setUpParts() {
  showPartOf(byId(location.hash.slice(1)));
  // The part must be shown before the browser follows a link into it.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link) showPartOf(byId(link.hash.slice(1)));
  });
  addEventListener("hashchange", () => showPartOf(byId(location.hash.slice(1))));
}

/** Show the part that holds `target`, or else the first. */
export function showPartOf(target) {
  const parts = document.querySelectorAll(".part");
  const shown = target?.closest(".part") ?? parts[0];
  for (const part of parts) {
    part.classList.toggle("away", part !== shown);
    document.querySelector(`.bar a[href="#${part.id}"]`).setAttribute("aria-current", part === shown);
  }
}
