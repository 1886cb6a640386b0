"""A study's report in Chromium, where that is installed."""

import csv
import io
import itertools
import random
import shutil
from xml.etree import ElementTree

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

import errw

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
MARKUP = """</td></script><img src=x onerror="document.title='run'"><script>document.title='run'</script>"""
ODD_TERM = '=A1<img src=x onerror="alert(1)">'
THESAURUS = {"AX0": ODD_TERM, "AX39": ""}
WIDTHS = [1280, 360]

pytestmark = [pytest.mark.slow, pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")]


def papers():
    """Four subjects of 40 names each. The first also has a term with an acronym, from 2011 on."""
    draw, rows = random.Random(1), []
    for row in range(800):
        subject, year, first = "ABCD"[row % 4], 2001 + row // 40, draw.randrange(40)
        names = [f"{subject}X{(first + step) % 40}" for step in draw.sample(range(8), 4)]
        late = " We use quantum key distribution (QKD). QKD helps." if subject == "A" and year > 2010 else ""
        rows.append(
            {
                "id": f"p{row:03}",
                "year": year,
                "title": f"No. {row} on {names[0]} {MARKUP if row % 4 == 0 else ''}",
                "abstract": f"We see {', and '.join(names * 2)}. The {names[1]} lattice is old.{late}",
                "authors": f"{subject}aa<img src=x>, B; Poe{row % 50}, P",
                "doi": f'10.1000/{row}"><b>?#',
                "citations": row,
            }
        )
    return pl.DataFrame(rows)


@pytest.fixture(scope="module")
def study():
    return errw.study(papers(), thesaurus=THESAURUS, rng=1)


@pytest.fixture(scope="module")
def report(study, tmp_path_factory):
    return study.save(tmp_path_factory.mktemp("study"))


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM)
        yield chromium
        chromium.close()


@pytest.fixture
def open_report(browser, report):
    """Opens the page. Afterwards, it must have had no error, no dialog and no request to a network."""
    pages, faults = [], []

    def open_at(width=1280, **options):
        page = browser.new_page(viewport={"width": width, "height": 800}, **options)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))
        page.goto(report.as_uri())
        if options.get("java_script_enabled", True):
            page.wait_for_selector("body.ready")
        pages.append((page, width))
        return page

    yield open_at
    for page, width in pages:
        assert page.title() != "run" and page.locator("img[src=x]").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == width
        page.close()
    assert faults == []


def search(page, text):
    page.get_by_role("combobox", name="Search for a term").fill(text)
    page.keyboard.press("Enter")
    return page.locator("#panel")


def listed(panel, heading):
    return panel.locator(f"h5:has-text('{heading}') + ul > li").all_text_contents()


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path()


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def labels(page):
    """Each label of the map, with its box on the screen. No two may overlap."""
    found = dict(
        page.evaluate(
            "Array.from(document.querySelectorAll('#map .labels text'),"
            " (label) => [label.textContent, label.getBoundingClientRect().toJSON()])"
        )
    )
    for one, other in itertools.combinations(found.values(), 2):
        is_beside = one["right"] <= other["left"] or other["right"] <= one["left"]
        assert is_beside or one["bottom"] <= other["top"] or other["bottom"] <= one["top"]
    return found


def test_the_first_screen_answers_and_the_model_is_one_click_away(open_report):
    page = open_report()
    answers = page.locator(".answers section")
    assert answers.count() == 4 and "quantum key distribution" in answers.nth(1).text_content()
    box = page.locator(".bar").bounding_box()
    assert box["y"] + box["height"] < 800 and page.locator("#walk").is_hidden()
    page.get_by_role("link", name="The paper's model").click()
    assert page.locator("#walk img").first.is_visible() and page.locator("#map").is_hidden()
    answers.nth(1).get_by_role("link", name="quantum key distribution", exact=True).click()
    assert page.locator("#panel h4").text_content() == "quantum key distribution"
    assert page.locator("#map").is_visible()


@pytest.mark.parametrize("width", WIDTHS)
def test_an_acronym_finds_its_term_with_its_papers_and_people(open_report, width):
    panel = search(open_report(width), "qkd")
    assert panel.locator("h4").text_content() == "quantum key distribution"
    assert 0 < panel.locator("h4").bounding_box()["y"] < 800
    assert "100 papers" in panel.text_content() and "Also spelt: QKD" in panel.text_content()
    assert [text.split()[1] for text in listed(panel, "first papers")] == ["400", "404", "408"]
    assert [text.split()[1] for text in listed(panel, "most cited")] == ["796", "792", "788"]
    assert MARKUP in listed(panel, "first papers")[0]
    assert panel.locator("a").first.get_attribute("href").startswith("https://doi.org/10.1000/400")
    assert not set('"<>?#') & set(panel.locator("a").first.get_attribute("href"))
    assert listed(panel, "Who uses it")[0] == "Aaa<img src=x>, B100 papers"
    neighbours = listed(panel, "neighbours")
    assert neighbours and all("AX" in name or name == ODD_TERM for name in neighbours)


def test_a_term_lists_those_that_it_has_not_met(open_report, study):
    assert study.combinations.beats_popularity
    expected = study.combinations.near("BX3")["b"].head(6).to_list()
    assert listed(search(open_report(), "BX3"), "Not yet") == expected != []


def test_the_search_says_if_it_finds_nothing_and_takes_arrows(open_report):
    page = open_report()
    page.fill("#search", MARKUP + "zzz")
    assert page.locator("#suggestions").text_content() == "No term here is spelt like that."
    page.fill("#search", "CX1")
    second = page.locator("#suggestions li").nth(1).text_content()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert second.startswith(page.locator("#panel h4").text_content())
    assert page.evaluate("document.activeElement.tagName") == "H4"


def test_terms_are_compared_in_a_chart_that_saves(open_report, study):
    page = open_report()
    search(page, "QKD").get_by_role("button", name="Compare").click()
    panel = search(page, "AX0")
    assert panel.locator("polyline").count() == 2
    chart = ElementTree.parse(downloaded(page, panel.get_by_role("button", name="Save as SVG")))
    assert {ODD_TERM, "quantum key distribution"} <= {node.text for node in chart.iter()}
    _, *rows = rows_of(downloaded(page, panel.get_by_role("button", name="Save as CSV")))
    assert {row[0] for row in rows} == {"'" + ODD_TERM, "quantum key distribution"}
    shares = {
        period: float(share) for name, period, papers, share in rows if name[0] == "'" and papers != "0"
    }
    assert shares == dict(study.trends.shares.filter(term=ODD_TERM).select("period", "share").rows())


@pytest.mark.parametrize("width", WIDTHS)
def test_the_map_zooms_to_more_labels_that_never_overlap(open_report, width):
    page = open_report(width)
    page.locator("#map").scroll_into_view_if_needed()
    whole = labels(page)
    name, box = next(iter(whole.items()))
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    for _ in range(3):
        page.mouse.wheel(0, -120)
    page.wait_for_selector("#map.zoomed")
    near = labels(page)
    assert near.keys() - whole.keys()
    page.mouse.down()
    page.mouse.move(x + 12, y)
    page.mouse.up()
    assert labels(page) != near and "Topics" in page.locator("#panel h4").text_content()
    page.get_by_role("button", name="Whole map").click()
    assert labels(page).keys() == whole.keys()
    page.locator("#map").press("+")
    zoomed = labels(page)
    page.locator("#map").press("ArrowLeft")
    assert labels(page) != zoomed != whole
    page.get_by_role("button", name="Whole map").click()
    page.locator("#map").scroll_into_view_if_needed()
    box = labels(page)[name]
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert page.locator("#panel h4").text_content() == name
    labels(page)


def test_the_map_takes_colours_of_years_and_saves_as_it_is_seen(open_report, study):
    page = open_report()
    save = page.locator(".map-side").get_by_role("button", name="SVG")
    assert set(study.topics.table["name"]) < {
        node.text for node in ElementTree.parse(downloaded(page, save)).iter()
    }
    page.select_option("#map-color", "year")
    saved = ElementTree.parse(downloaded(page, save))
    assert {"mean year of its papers", *labels(page)} <= {node.text for node in saved.iter()}
    assert "#fde725" in {node.get("fill") for node in saved.iter() if node.tag.endswith("path")}


def test_a_topic_opens_with_the_keyboard(open_report, study):
    panel = open_report().locator("#panel")
    name, count, terms = study.topics.table.select("name", "papers", "terms").row(0)
    panel.get_by_role("link", name=name).press("Enter")
    assert panel.locator("h4").text_content() == name and f"{count} papers" in panel.text_content()
    assert listed(panel, "Its terms") == terms and panel.locator("polyline").count() == 1
    assert all(listed(panel, heading) for heading in ("most cited", "most typical", "Who writes"))


def test_corrections_give_the_thesaurus_for_the_next_run(open_report):
    page = open_report()

    def correct(term, action, replacement=""):
        panel = search(page, term)
        panel.get_by_text("Correct this term").click()
        panel.get_by_label("Merge into").fill(replacement)
        panel.get_by_role("button", name=action).click()
        return panel.locator("output").text_content()

    correct("BX1", "Merge", "BX2")
    assert "by itself" in correct("BX2", "Merge", "BX1")
    correct("AX0", "Merge", "AX1")
    correct("CX1", "Drop it")
    correct("DX1", "Drop it")
    page.locator("#corrections").get_by_role("button", name="Undo").last.click()
    thesaurus = downloaded(page, page.get_by_role("button", name="Download the thesaurus"))
    terms = errw.read_corpus(papers()).terms(thesaurus=thesaurus)
    found = [terms.find(name) for name in ("BX1", "AX0", "CX1", "DX1", "AX39")]
    assert found == ["BX2", "AX1", None, "DX1", None]


@pytest.mark.parametrize("width", WIDTHS)
def test_tables_sort_filter_and_save(open_report, study, width):
    page = open_report(width)
    section = page.locator("#contributors details").first
    section.locator("summary").click()

    def column(number):
        return section.locator(f"tbody tr:visible td:nth-child({number})").all_text_contents()

    counts = [int(text) for text in column(2)]
    for _ in range(2):
        section.get_by_role("button", name="Papers").click()
    assert [int(text) for text in column(2)] == sorted(counts) != counts
    section.get_by_role("searchbox").fill("AAA<IMG")
    assert column(1) == ["Aaa<img src=x>, B"]
    assert section.locator("output").text_content() == f"1 of {len(counts)} rows"
    header, row = rows_of(downloaded(page, section.get_by_role("button", name="Save as CSV")))
    assert (header[:3], row[:3]) == (["Author", "Papers", "Citations"], ["Aaa<img src=x>, B", "200", "79600"])


def test_every_figure_and_table_can_be_saved_and_so_can_the_methods(open_report, report):
    page = open_report()
    assert page.locator("img + .save").count() == page.locator("img").count() > 10
    assert page.locator("button[title$='.csv']").count() == page.locator("table").count() + 1
    figure = downloaded(page, page.locator("#topics img + .save:visible").first)
    assert ElementTree.parse(figure).getroot().tag.endswith("svg")
    page.get_by_role("link", name="The data and methods").click()
    methods = downloaded(page, page.get_by_role("button", name="methods.md"))
    assert methods.read_bytes() == (report.parent / "methods.md").read_bytes()


def test_it_can_be_read_without_scripts(open_report):
    page = open_report(360, java_script_enabled=False)
    assert page.locator("input:visible, button:visible").count() == 0
    assert page.locator(".long tbody tr:visible").count() > 50
    assert all(page.locator(f"img[data-name={name}]").is_visible() for name in ("topics_map", "heaps"))


def test_print_has_every_figure_and_no_control(open_report):
    page = open_report()
    page.emulate_media(media="print")
    assert page.evaluate("Array.from(document.images).every((image) => image.checkVisibility())")
    assert page.locator("input:visible, .save:visible").count() == 0
    assert page.locator("#topics tbody tr:visible").count() > 1
