"""What a study says of what is new: on the page, in the terminal, in the summary and in a notebook."""

import json
import re

import polars as pl
import pytest
from made_up_abstracts import abstracts

import errw
from errw._cli import main
from errw._report.study import study_output, terminal_opening, terminal_rows

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("blank_figures")]


def studied(source, sections="novelty", **options):
    return errw.study(source, sections=sections, rng=1, **options)


def page(study):
    return " ".join(re.sub("<[^>]+>", " ", study_output(study).html).split())


def outputs(study):
    return page(study), " ".join(terminal_opening(study)), json.dumps(study.summary), study._repr_html_()


def test_every_output_says_that_no_rise_was_tested():
    for text in outputs(studied(abstracts(40).with_columns(date=pl.lit("2020")))):
        assert "could not be tested, because all the papers have one date" in text
        assert "No concept" not in text


def test_a_rise_on_a_few_papers_is_no_row():
    study = studied(abstracts(150))
    assert study.novelty.rising["papers_recently"][0] < 10 < len(study.novelty.rising)
    assert "No concept has risen" in page(study) and "Recent papers" not in page(study)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"min_frequency": 10}, "concepts with at least 10 uses"),
        ({"max_concepts": 4}, "concepts among the first 4 of a paper"),
    ],
)
def test_every_output_says_which_concepts_were_left_out(options, words):
    study = studied(errw.read_corpus(abstracts(150)).concepts(**options), ["novelty", "forecast"])
    for text in (*outputs(study), study.novelty._repr_html_()):
        assert f"Only {words} are counted" in text
    assert words in study.forecast.statement
    assert words in {name: remark for name, _, remark in terminal_rows(study)}["β of the data"]
    assert ("had not appeared before" in page(study)) == ("max_concepts" in options)


@pytest.mark.parametrize(("column", "text"), [(None, "abstract"), ("abstract", "keywords")])
def test_the_headline_tells_of_many_records_without_text(column, text):
    def said(missing):
        papers = abstracts(50).with_columns(pl.when(pl.int_range(50) >= missing).then("abstract"))
        study = studied(errw.read_corpus(papers, keywords=column))
        return page(study).partition("The data and methods")[0], " ".join(terminal_opening(study))

    assert all(f"20 of the 50 records (40%) had no {text}" in one for one in said(20))
    for one in said(2):
        assert "set aside" in one and "had no " not in one and "are counted" not in one


@pytest.mark.parametrize(
    ("typed", "given", "kept"), [("0.5", 0.5, 0.5), ("2001-03", "2001-03", "2001-03-31")]
)
def test_the_baseline_is_used_and_recorded(typed, given, kept, tmp_path):
    abstracts(60).write_csv(path := tmp_path / "papers.csv")
    out = tmp_path / "out"
    assert main(["study", str(path), "--sections", "novelty", "--baseline", typed, "-o", str(out)]) == 0
    for study in (errw.load(out), studied(path, baseline=given)):
        assert (study.summary["settings"]["baseline"], study.novelty.papers["baseline"].sum()) == (kept, 30)
        assert f"baseline={kept!r}" in page(study).replace("&#39;", "'")


def test_a_baseline_outside_the_corpus_stops_a_study():
    with pytest.raises(ValueError, match="would hold none of the papers"):
        studied(abstracts(10), baseline=1990)
