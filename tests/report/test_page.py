"""The pages: what they say, and that a user's text stays text in them."""

import dataclasses
import re
import sys
from html.parser import HTMLParser
from importlib import resources

import numpy as np
import polars as pl
import pytest

import errw
from errw._report.analysis import analysis_output
from errw._report.attachments import Attachments

MARKUP = """</td></pre><script>alert("x")</script> & {{ 7 * 7 }} 'more'"""


class Parsed(HTMLParser):
    def __init__(self, output):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(output.html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_all_text_stays_text_and_nothing_is_fetched():
    events = pl.DataFrame({"item": [MARKUP, "b", "c"] * 7, "user": MARKUP})
    analysis = dataclasses.replace(errw.analyze(events, rng=1), notes=(MARKUP,))
    analysis.summary["settings"]["file"] = '<script>alert("x")'
    page = Parsed(analysis_output(analysis, command=MARKUP))
    # As an item, a user, a note and the command.
    assert page.text.count(MARKUP) == 4
    assert page.text.count('How novelties appear in <script>alert("x")') == 2
    assert not {"script", "link", "a"} & {tag for tag, _ in page.tags}
    images = [attrs for _, attrs in page.tags if "src" in attrs]
    assert len(images) == 9
    assert all(image["alt"] and image["src"].startswith("data:image/svg+xml") for image in images)


def test_no_template_turns_escaping_off():
    templates = list(resources.files("errw._report").joinpath("templates").iterdir())
    assert len(templates) > 10
    assert [
        t.name for t in templates if re.search(r"\| *safe|autoescape", t.read_text(encoding="utf-8"))
    ] == []


def test_arguments_are_quoted_for_a_shell():
    output = analysis_output(errw.analyze(["a"]), command=["errw", "analyze", "my $file.txt"])
    quote = '"' if sys.platform == "win32" else "'"
    assert f"errw analyze {quote}my $file.txt{quote}" in Parsed(output).text


def test_two_panels_cannot_share_a_file():
    attached = Attachments()
    with attached.panel("line"):
        pass
    with pytest.raises(ValueError, match="already has a panel named 'line'"), attached.panel("line"):
        pass


@pytest.mark.slow
@pytest.mark.parametrize(
    ("items", "says"),
    [
        (np.arange(1000), "hardly depends on the window: it stays between 1.00 and 1.00"),
        (np.arange(1000).clip(max=30), "β depends on the window"),
    ],
)
def test_the_page_says_whether_the_window_matters(items, says):
    output = analysis_output(errw.analyze(items, rng=1))
    assert says in Parsed(output).text
    assert len(output.tables["heaps"]) < 100
    assert output.tables["heaps_windows"]["start"].to_list() == [100, 10, 1]


@pytest.mark.slow
@pytest.mark.parametrize("sequence", [["a"], ["a", "a"], [1, 2, 3], [5] * 12])
def test_the_page_copes_with_tiny_sequences(sequence):
    output = analysis_output(errw.analyze(sequence, rng=1))
    assert ("too short to fit" in Parsed(output).text) == (len(sequence) < 3)
    assert ("figures/entropy.svg" in output.files) == (len(set(sequence)) < len(sequence))
    assert "is correlated" not in output.html


@pytest.mark.slow
def test_a_comparison_gets_its_verdict_figures_and_tables():
    analysis = errw.analyze(errw.urn(steps=300, rho=4, nu=2, rng=1), compare=True, rng=1)
    output = analysis_output(analysis)
    text = Parsed(output).text
    assert text.count(analysis.comparison.verdict) == 2
    assert "from the subsequence counts" in text and "No graph was given" in text
    assert sum(name.startswith("figures/comparison") for name in output.files) == 6
    assert output.tables["comparison"] is analysis.comparison.table
