"""What a study's page is told of each term, and its methods paragraph."""

import base64
import gzip
import json
import re

import numpy as np
import polars as pl
import pytest
from made_up_abstracts import abstracts
from scipy.sparse import csr_array

import errw
from errw._corpus.terms.matrix import strongest
from errw._report.explorer import _DETAILS, explorer
from errw._report.methods import methods
from errw._workflows.study import profiles


def data_of(study):
    data = json.loads(gzip.decompress(base64.b64decode(explorer(study).data)))
    lists = [[list(map(int, part.split())) for part in text.split("|")] for text in data["terms"]["details"]]
    data["terms"] |= dict(zip(_DETAILS, zip(*lists, strict=True), strict=True))
    return data


@pytest.mark.parametrize("seed", range(5))
def test_the_strongest_entries_are_those_of_the_whole_product(seed):
    draw = np.random.default_rng(seed)
    left, right = (draw.random(shape) < 0.3 for shape in ((12, 30), (30, 20)))
    weights, product = draw.integers(3, size=20), left.astype(int) @ right
    expected = [
        (row, column, own[column])
        for row, own in enumerate(product)
        for column in [c for c in np.argsort(-own * weights, kind="stable") if own[c] > 1 and weights[c]][:4]
    ]
    assert strongest(csr_array(left), csr_array(right), weights, most=4, fewest=2).rows() == expected


def test_a_loaded_study_has_the_same_page(tmp_path, blank_figures):
    study = errw.study(abstracts(120), sections="trends", rng=1)
    page = study.save(tmp_path / "first").read_bytes()
    assert errw.load(tmp_path / "first").save(tmp_path / "again").read_bytes() == page
    data = data_of(study)
    assert data["terms"]["name"] == study.trends.terms["term"].to_list()
    assert list(map(sum, data["terms"]["counts"])) == study.trends.terms["papers"].to_list()
    firsts = [data["papers"]["title"][rows[0]] for rows in data["terms"]["first"]]
    assert firsts == [f"Paper {ids[0][1:]}" for ids in study.trends.terms["first_papers"]]
    assert explorer(study).left_out == ""


def test_a_page_that_has_no_room_for_all_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr(profiles, "_MOST_TERMS", 30)
    monkeypatch.setattr(profiles, "_MOST_PAPERS", 12)
    study = errw.study(abstracts(300), sections=["trends", "topics"], rng=1)
    data, said = data_of(study), explorer(study).left_out
    assert len(data["terms"]["name"]) == 30 and max(data["map"]["term"]) < 30
    assert f"the 30 commonest of the {len(study.trends.terms):,} terms" in said
    assert f"only for the {sum(map(bool, data['terms']['first']))} commonest" in said


def test_the_methods_have_this_run_s_numbers_and_only_what_ran():
    papers = abstracts(120)
    corpus = errw.read_corpus(pl.concat([papers, papers[:2]]))
    study = errw.study(corpus, sections="topics", rng=7)
    text = methods(study).markdown()
    for fact in ("120 papers", "122 records", "2 as duplicates", "seed 7", f"errw {errw.__version__}"):
        assert fact in text
    assert f"{len(study.topics.table)} topics" in text and f"β = {study.summary['beta']:.3f}" in text
    assert not re.search("Trends|δw|backtest|thesaurus", text) and "Dhillon, I. S." in text
    alone = methods(errw.study(corpus.concepts(), sections="forecast", rng=7))
    assert [reference[:8] for reference in alone.references] == ["Iacopini"]


def test_a_user_s_text_is_no_markup_in_the_methods():
    study = errw.study(abstracts(30), sections="forecast", rng=1)
    study.summary["settings"]["reader"] = {"where": {"field": "<b>*x*"}}
    assert r"\<b\>\*x\*" in methods(study).markdown()
