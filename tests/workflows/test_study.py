"""A study: its numbers, its promises, and its report."""

import dataclasses
import html
import json
import pickle
import re

import polars as pl
import pytest
from made_up_abstracts import abstracts

import errw
from errw._report.study import study_output

WITHOUT_WALK = ("model_heaps", "model_correlations", "match", "stretch_correlations")


@pytest.fixture(scope="module")
def records():
    papers = abstracts(120)
    unusable = papers.head(3).with_columns(
        id=pl.Series(["no text", "no date", "p2"]),
        abstract=pl.when(pl.col("id") != "p0").then("abstract"),
        date=pl.when(pl.col("id") != "p1").then("date"),
    )
    return pl.concat([papers, unusable])


@pytest.fixture(scope="module")
def study(records):
    return errw.study(records, rng=1, threads=2)


@pytest.fixture(scope="module")
def concepts(records):
    return errw.read_corpus(records).concepts()


def text_of(page):
    return html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.S))


@pytest.mark.slow
def test_the_summary_is_what_the_separate_calls_give(study, concepts):
    summary = study.summary
    fit = errw.fit_heaps(errw.heaps(concepts.sequence))
    shape = concepts.graph().largest_component().summary()
    assert (summary["beta"], summary["window"]) == (fit.beta, list(fit.window))
    assert errw.fit_heaps(study.heaps) == fit
    assert summary["sequence_length"] == len(concepts.sequence)
    assert {name: summary[name] for name in vars(shape)} == vars(shape)
    assert (summary["records"], summary["papers"]) == (123, 120)
    assert summary["set_aside"] == {"without_text": 1, "without_date": 1, "duplicates": 1}
    assert summary == json.loads(json.dumps(summary, allow_nan=False))


def test_the_calibrated_walk_has_the_exponent_of_the_data_on_other_seeds(study, concepts):
    summary = study.summary
    assert summary["steps"] == summary["n_nodes"] // 10
    assert summary["dw_interval"][0] < summary["dw"] < summary["dw_interval"][1]
    graph = concepts.graph().largest_component()
    fresh = errw.simulate(graph, steps=summary["steps"], dw=summary["dw"], realizations=20_000, rng=99)
    assert fresh.fit().beta == pytest.approx(summary["beta"], abs=0.012)
    assert study.horizons.filter(steps=summary["steps"])["dw"].item() == summary["dw"]
    assert len(study.horizons) > 1


@pytest.mark.slow
def test_neither_threads_nor_the_order_of_rows_change_a_study(study, records):
    assert errw.study(records.sample(fraction=1, shuffle=True, seed=3), rng=1, threads=1) == study


def test_a_study_is_frozen_and_pickles(study):
    assert pickle.loads(pickle.dumps(study)) == study
    assert dataclasses.replace(study, heaps=study.heaps.head(5)) != study
    assert len(repr(study)) < 120
    with pytest.raises(dataclasses.FrozenInstanceError):
        study.summary = {}


@pytest.mark.slow
def test_the_report_has_every_part_and_the_folder_loads(study, tmp_path):
    page = study.save(tmp_path).read_text(encoding="utf-8")
    top = study.vocabulary.sort("count")["concept"][-1]
    for part in (
        "Astronomy",
        "depends on the length",
        "does not make the walk match",
        "Set aside",
        top,
        "rng=1",
    ):
        assert part in text_of(page)
    assert page.count("<img") == len(list(tmp_path.glob("figures/*.svg"))) >= 10
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert json.loads((tmp_path / "summary.json").read_text()) == study.summary
    assert errw.load(tmp_path) == study

    errw.study(abstracts(4), rng=1).save(tmp_path)
    assert not list(tmp_path.rglob("model_*")), "the earlier study's walk must not pass for this one's"


def table(*texts, column="abstract"):
    return pl.DataFrame({"date": [f"2020-01-{day + 10}" for day in range(len(texts))], column: texts})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("papers", "reason"),
    [
        (abstracts(8), "too small"),
        (abstracts(1), "too small"),
        (table("The kadan bidon.", "The kadan mudan.", "The kadan tidun."), "No two concepts share a paper"),
    ],
)
def test_a_small_corpus_is_reported_without_a_walk(papers, reason):
    study = errw.study(papers, rng=1)
    assert study.summary["dw"] is study.summary["model_beta"] is None
    assert all(getattr(study, name) is None for name in WITHOUT_WALK)
    assert reason in study.summary["dw_reason"]
    assert reason in text_of(study_output(study).html)


@pytest.mark.slow
def test_an_exponent_out_of_reach_is_reported_with_the_reachable_range():
    study = errw.study(abstracts(8), steps=300, window=(1, 20), rng=1)
    assert study.summary["dw"] is None
    assert study.summary["window"] == [1, 20]
    highest = study.horizons.filter(steps=300)["highest_beta"].item()
    assert highest < study.summary["beta"]
    assert f"to {highest:.3f}" in study.summary["dw_reason"]
    assert "out of reach" in text_of(study_output(study).html)


@pytest.mark.slow
def test_the_code_in_the_report_repeats_the_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    abstracts(8).write_csv("it's.csv")
    study = errw.study(errw.read_corpus("it's.csv"), window=(2, 30))
    code = re.search("<pre><code>(.*?)</code></pre>", study_output(study).html, re.S)[1]
    exec(html.unescape(code), {})
    assert errw.load("errw-study") == study


@pytest.mark.slow
def test_ready_concepts_keep_their_settings():
    study = errw.study(errw.read_corpus(abstracts(8)).concepts(min_frequency=2), rng=1)
    assert study.summary["settings"]["concepts"]["min_frequency"] == 2
    assert study.summary["papers"] == 8
    assert study.summary["set_aside"] is None
    assert "corpus.concepts(min_frequency=2)" in study_output(study).html


def test_a_corpus_too_small_to_compare_models_on_keeps_its_report():
    with pytest.warns(errw.DataWarning, match="not compared"):
        study = errw.study(abstracts(4), compare=True, rng=1)
    assert study.comparison is study.summary["comparison"] is None


@pytest.mark.parametrize(
    ("papers", "cause"),
    [
        (abstracts(3).with_columns(abstract=pl.lit("")), "exported without abstracts"),
        (abstracts(3).with_columns(date=pl.lit(None, pl.Date)), "none has a date"),
        (table("We show that it is so.", "And it is."), "gave 0 concepts"),
    ],
)
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_a_corpus_with_nothing_usable_says_why(papers, cause):
    with pytest.raises(ValueError, match=cause):
        errw.study(papers)


@pytest.mark.parametrize(
    "option",
    [{"steps": 3}, {"window": (9, 2)}, {"window": 5}, {"compare": "yes"}, {"threads": 0}, {"rng": -1}],
)
def test_options_are_checked_before_any_file_is_read(option):
    with pytest.raises((TypeError, ValueError), match=next(iter(option))):
        errw.study("no such file", **option)


@pytest.mark.slow
def test_a_real_export_gives_a_row_of_table_1(public):
    summary = errw.study(public / "exports" / "wos_plaintext" / "wosfile__wos_plaintext.txt", rng=1).summary
    assert summary["records"] == summary["papers"] + sum(summary["set_aside"].values())
    assert 0.8 < summary["beta"] < 1
    assert 0.8 < summary["clustering"] < 1
    assert (summary["dw"] is None) != (summary["dw_reason"] is None)


def test_a_study_does_not_overwrite_a_saved_sweep(study, tmp_path):
    errw.sweep(errw.ring(9), dw=1, steps=9, realizations=1, folder=tmp_path)
    with pytest.raises(ValueError, match="holds a saved sweep"):
        study.save(tmp_path)
