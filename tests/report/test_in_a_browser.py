"""A study's report in Chromium, where that is installed."""

import shutil

import polars as pl
import pytest
from made_up_abstracts import abstracts
from playwright.sync_api import sync_playwright

import errw

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
MARKUP = """</td></script><img src=x onerror="document.title='run'"><script>document.title='run'</script>"""

pytestmark = [pytest.mark.slow, pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")]


@pytest.fixture(scope="module")
def open_report(tmp_path_factory):
    papers = abstracts(150).with_columns(pl.col("title") + MARKUP)
    report = errw.study(papers, rng=1).save(tmp_path_factory.mktemp("study"))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)

        def open_at(width, **options):
            page = browser.new_page(viewport={"width": width, "height": 800}, **options)
            page.goto(report.as_uri())
            return page

        yield open_at
        browser.close()


@pytest.mark.parametrize("width", [1280, 360])
def test_tables_sort_and_search_and_markup_stays_text(open_report, width):
    page = open_report(width)
    tables = page.locator(".long")
    place = next(row for row, text in enumerate(tables.all_text_contents()) if "Most reused" in text)
    table = tables.nth(place)

    def column(number):
        return table.locator(f"tbody tr:visible td:nth-child({number})").all_text_contents()

    reuses = [int(text) for text in column(2)]
    table.get_by_role("button", name="Reuses").click()
    table.get_by_role("button", name="Reuses").click()
    assert [int(text) for text in column(2)] == sorted(reuses) != reuses
    table.get_by_role("button", name="Date").click()
    assert column(4) == sorted(column(4))
    title = column(1)[0]
    assert title.endswith(MARKUP)
    page.get_by_role("searchbox").nth(place).fill(title.upper())
    assert column(1) == [title]
    assert page.locator("output").nth(place).text_content() == f"1 of {len(reuses)} rows"
    assert page.title() != "run" and page.locator("img[src=x]").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_it_can_be_read_without_scripts(open_report):
    page = open_report(360, java_script_enabled=False)
    assert page.locator("input, button").count() == 0
    assert page.locator(".long tbody tr:visible").count() > 100
    page.get_by_role("link", name="What comes next").click()
    assert page.locator(":target").text_content() == "What comes next"
