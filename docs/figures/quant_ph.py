"""Takes quant-ph.png, a picture of the page of a study of arXiv's quant-ph.

errw study arxiv_quant-ph_1992-2009.jsonl.gz --seed 1 -o study
python quant_ph.py study
"""

import io
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path="/usr/bin/chromium")
    page = browser.new_page(viewport={"width": 1240, "height": 760})
    page.goto(Path(sys.argv[1], "report.html").resolve().as_uri())
    page.fill("#search", "QKD")
    page.press("#search", "Enter")
    page.click("#zoom-reset")
    page.evaluate("scrollTo(0, 0)")
    explorer = page.locator(".explorer").bounding_box()
    clip = {"x": 0, "y": 0, "width": 1240, "height": explorer["y"] + explorer["height"]}
    picture = Image.open(io.BytesIO(page.screenshot(full_page=True, clip=clip)))

# A palette keeps the file small.
picture.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(
    Path(__file__).with_name("quant-ph.png"), optimize=True
)
