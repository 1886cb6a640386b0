"""Times a study's page in Chromium: python page_speed.py REPORT.html."""

import shutil
import statistics
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

ROUNDS = 5
# An action is timed until the browser has laid it out and painted it, without its wait for the next frame.
TIMED = """async (code) => {
  await new Promise(requestAnimationFrame);
  const start = performance.now();
  new Function(code)();
  await new Promise((done) => setTimeout(done));
  return performance.now() - start;
}"""
TYPE = "search.value = {!r}; search.dispatchEvent(new Event('input'));"
ACTIONS = {
    "type a letter": TYPE.format("e"),
    "type a word": TYPE.format("quantum"),
    "open a term": "search.dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter'}))",
    "zoom in": "document.getElementById('zoom-in').click()",
    "draw the whole map": "document.getElementById('zoom-reset').click()",
}
# The page is ready once the frame with its map has been painted.
READY = """new MutationObserver(() => {
  if (!document.body?.classList.contains("ready")) return;
  requestAnimationFrame(() => setTimeout(() => window.readyAt ??= performance.now()));
}).observe(document, {subtree: true, attributeFilter: ["class"]})"""


def main(report: Path) -> None:
    times: dict[str, list[float]] = {name: [] for name in ("ready", *ACTIONS)}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(ROUNDS):
            page = browser.new_page(viewport={"width": 1366, "height": 850}, bypass_csp=True)
            page.add_init_script(READY)
            page.goto(report.resolve().as_uri())
            times["ready"].append(page.wait_for_function("window.readyAt").json_value())
            for name, code in ACTIONS.items():
                times[name].append(page.evaluate(TIMED, code))
            page.close()
    print(f"{report.stat().st_size / 1e6:.1f} MB\n\n| | median ms | slowest |\n|---|---|---|")
    for name, own in times.items():
        print(f"| {name} | {statistics.median(own):.0f} | {max(own):.0f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
