"""`explain` finds the mechanisms that made some data, and no others."""

import pickle
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from made_up_abstracts import abstracts

import errw
from errw._estimation.explain import fit
from errw._estimation.explain.check import table as check_table
from errw._estimation.explain.halves import Halves
from errw._models.open_walk_data import parts_of

pytestmark = pytest.mark.usefixtures("blank_figures")

TRUTH = errw.models.OpenWalk(alpha=0.6, theta=20, rarity=0.4, recency=0.4, memory=-0.3, dw=0.5, discount=0.6)
BOTH_WAYS = replace(TRUTH, reverse=0.3)


def by_name(table):
    return {row[table.columns[0]]: row for row in table.to_dicts()}


def fitted(data, grouped=False, **options):
    fitter = fit.Fitter(Halves.of(*parts_of(data, grouped)), 1, **options)
    fitter.add_frequency()
    fitter.add_recency()
    fitter.add_links()
    return by_name(fitter.parameters())


@pytest.fixture(scope="module")
def found():
    return errw.explain(BOTH_WAYS.sample(6000, rng=1), rng=1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["sequence", "users", "documents", "a share of the documents"])
def test_the_parameters_are_recovered(kind):
    truth = TRUTH if "documents" in kind else BOTH_WAYS
    if kind == "sequence":
        data = truth.sample(100_000, rng=1)
    elif kind == "users":
        data = [truth.sample(2000, rng=seed) for seed in range(60)]
    else:
        data = truth.sample_documents([6] * 30_000, rng=1)
    options = {"most_items": 50_000} if kind.startswith("a share") else {}
    parameters = fitted(data, grouped="documents" in kind, **options)
    assert {"alpha", "recency", "memory", "dw", "discount"} <= {
        name for name, row in parameters.items() if row["status"] == "fitted"
    }
    for name, row in parameters.items():
        if row["status"] == "fitted":  # Within twice the 95% interval, so about four standard errors.
            assert abs(row["value"] - truth.parameters[name]) < row["high"] - row["low"], name


def test_the_bits_are_those_of_the_second_half(found):
    items = BOTH_WAYS.sample(6000, rng=1)
    second = found.model.log_likelihood(items) - found.model.log_likelihood(items[:3000])
    assert found.table["bits"][-1] == pytest.approx(-second / np.log(2) / 3000)
    assert found.table["gain"][1:].to_numpy() == pytest.approx(-np.diff(found.table["bits"]))
    assert (found.fitted, found.held_out, found.table["gain"][0]) == (3000, 3000, None)


def test_no_nearby_model_fits_the_first_half_better(found):
    first = BOTH_WAYS.sample(3000, rng=1)
    for name, value in found.model.parameters.items():
        for factor in (0.97, 1.03):
            other = replace(found.model, **{name: value * factor})
            assert other.log_likelihood(first) < found.model.log_likelihood(first) + 1e-2


def test_the_true_model_passes_its_check_and_frequency_alone_does_not(found):
    items, check = BOTH_WAYS.sample(6000, rng=1), by_name(found.check)
    assert check["new_items"]["data"] == len(set(items[3000:]) - set(items[:3000]))
    assert check["repeated_pairs"]["data"] == 1 - len(set(pairwise(items[3000:]))) / 2999
    assert not found.check["model_differs"].any() and check["repeated_pairs"]["frequency_differs"]
    assert "Links save" in found.verdict and "only slightly or by chance" in found.verdict


def test_what_the_walk_misses_is_said():
    first = TRUTH.sample(2000, rng=1)
    found = errw.explain(np.concatenate([first, first]), rng=1)
    assert "finds too much that is new" in found.verdict and by_name(found.check)["new_items"]["data"] == 0


def test_one_continuation_does_not_make_a_small_count_differ():
    def differs(real, simulated):
        return check_table({"new_items": real}, {"model": [{"new_items": simulated}]})["model_differs"][0]

    assert not differs(20, 30) and differs(2000, 3000)


def test_a_shuffled_sequence_loses_its_gains(found):
    _, recency, links = found.table.to_dicts()
    for row in (recency, links):
        assert abs(row["shuffled_gain"]) < 0.02 and row["needs_order"]
        assert row["order_gain"] == pytest.approx(row["gain"] - max(row["shuffled_gain"], 0))
    assert "does not show that use strengthens links" in found.verdict


def test_shuffled_documents_keep_their_company():
    papers = list(replace(TRUTH, recency=0).sample_documents([6] * 2000, rng=1))
    found = errw.explain(papers, grouped=True, rng=1)
    mixed = errw.explain([papers[at] for at in np.random.default_rng(1).permutation(2000)], grouped=True)
    assert found.table["shuffled_gain"][-1] == pytest.approx(mixed.table["gain"][-1], rel=0.2)
    assert "in any order of the documents, and does not show that use strengthens links" in found.verdict


def test_reordering_moves_whole_documents():
    papers = [list(range(size)) for size in (60, 0, 70, 3, 80)]
    halves = Halves.of(*parts_of(papers, True)).reordered(np.array([3, 4, 1, 0, 2]))
    assert halves.lengths.tolist() == [3, 80, 0, 60, 70]
    assert halves.codes.tolist() == [*papers[3], *papers[4], *papers[0], *papers[2]]


def test_one_date_leaves_no_order_to_test():
    corpus = errw.read_corpus(abstracts(200).select("abstract", year=2020))
    for data in (corpus, corpus.concepts()):
        found = errw.explain(data, rng=1)
        assert "the same date, so there is no order in time to test" in found.verdict
        assert found.table["needs_order"].null_count() == 3 and found.table["shuffled_gain"].count() == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize("table", [pl.DataFrame, pd.DataFrame])
@pytest.mark.parametrize("users", [{}, {"user": np.tile([1, 0], 500)}])
def test_a_log_gains_nothing_from_the_order_of_equal_times(table, users):
    items = np.sort(np.random.default_rng(1).integers(50, size=(5, 200))).ravel()

    def explained(times):
        return errw.analyze(table({"item": items, "time": times, **users}), rng=1).explanation

    tied = explained(np.arange(1000) // 200)
    assert "Recency gains nothing clear from the order in time" in tied.verdict
    assert tied.table["gain"][1] > 0.5 and abs(tied.table["order_gain"][1]) < 0.05
    for times in (np.arange(1000), np.full(1000, np.nan)):
        assert "Recency saves" in explained(times).verdict


def test_the_plot_has_each_gain_beside_its_shuffled_one(found):
    heights = [bar.get_height() for bar in errw.plot.gains(found).patches]
    assert heights == [*found.table["gain"][1:], *found.table["shuffled_gain"][1:]]
    old = pickle.loads((Path(__file__).parents[1] / "saved/0ae79ba/pickles/explanation.pickle").read_bytes())
    assert [bar.get_height() for bar in errw.plot.gains(old).patches] == old.table["gain"][1:].to_list()


def test_a_parameter_at_its_bound_or_not_fixed_is_marked():
    parameters = fitted(list(range(40)) * 10)
    assert parameters["discount"] == {
        "parameter": "discount",
        "value": 0,
        "low": None,
        "high": None,
        "status": "at its bound",
    }
    assert parameters["memory"]["status"] != "fitted"


def test_each_user_is_cut_in_their_own_middle():
    users = [TRUTH.sample(length, rng=length) + 7 for length in (0, 1, 301, 600)]
    found = errw.explain(users, rng=1)
    new = sum(len(set(one) - set(one[: len(one) // 2])) for one in users)
    assert (found.fitted, found.held_out, by_name(found.check)["new_items"]["data"]) == (450, 452, new)


def test_a_corpus_is_checked_on_its_graph_too():
    concepts = errw.read_corpus(abstracts(200)).concepts()
    found, exact = errw.explain(concepts, rng=1, threads=1), concepts.graph().largest_component().summary()
    check = by_name(found.check)
    assert check["mean_degree"]["data"] == exact.mean_degree
    assert check["clustering"]["data"] == pytest.approx(exact.clustering, abs=0.01)
    assert check["path_length"]["data"] == pytest.approx(exact.path_length, rel=0.02)
    again = errw.explain(concepts, rng=1, threads=3)
    assert again.check.equals(found.check) and again.table.equals(found.table) and again.model == found.model


@pytest.mark.parametrize(
    ("data", "grouped"),
    [
        (["a"] * 200, False),
        ([0, 1] * 100, False),
        ([["a"]] * 200, True),
        ([["a", "b"]] * 99, True),
        ([[1, 1, 1, 2]] * 50, False),
    ],
)
def test_degenerate_data_get_finite_answers_and_figures(data, grouped):
    found = errw.explain(data, grouped=grouped, rng=1)
    assert found.table["bits"].is_finite().all() and "nan" not in found.verdict
    assert errw.plot.gains(found).has_data() and errw.plot.continuations(found).has_data()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([], "too short"),
        ([1, 2] * 49, "too short"),
        (range(500), "needs 10 repeats"),
        ([[1, 2]] * 99, "within its"),
    ],
)
def test_too_little_data_is_refused(data, cause):
    with pytest.raises(ValueError, match=cause):
        errw.explain(data)


@pytest.mark.slow
def test_a_study_carries_on_without_it(tmp_path):
    papers = abstracts(60).with_columns(pl.col("abstract") + " " + pl.col("abstract"))
    study = errw.study(errw.read_corpus(papers).concepts(once_per_document=False), rng=1)
    assert study.explanation is None and "once_per_document=True" in study.summary["explanation_reason"]
    assert "The open walk was not fitted" in study.save(tmp_path).read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_analysis_explains_users_one_by_one(tmp_path):
    users = [TRUTH.sample(400, rng=seed) for seed in range(3)]
    events = pl.DataFrame({"user": np.tile(range(3), 400), "item": np.column_stack(users).ravel()})
    analysis = errw.analyze(events, rng=1)
    assert analysis.explanation.table.equals(errw.explain(users).table)
    assert analysis.summary["explanation"]["verdict"] in analysis.save(tmp_path).read_text(encoding="utf-8")
    assert pl.read_csv(tmp_path / "explanation.csv").equals(analysis.explanation.table)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize(
    ("name", "bits"),
    [
        ("corpora/arxiv_quant-ph_1992-2009.jsonl.gz", (10.18, 10.16, 9.59)),
        ("corpora/arxiv_astro-ph_2025-2026.jsonl.gz", (9.03, 9.03, 8.65)),
        ("sequences/moby-dick_2701-0.txt", (9.51, 9.33, 8.54)),
        ("sequences/movielens_tags.csv", (6.49, 6.11, 6.11)),
    ],
)
def test_real_data(public, name, bits):
    is_corpus = name.startswith("corpora")
    found = errw.explain((errw.read_corpus if is_corpus else errw.read_sequence)(public / name), rng=1)
    assert found.table["bits"].to_numpy() == pytest.approx(bits, abs=0.03)
    assert ("Links gain nothing clear" in found.verdict) == ("tags" in name)
    assert found.table["needs_order"][-1] == ("moby" in name)
    assert ("company that concepts keep" in found.verdict) == is_corpus
    if is_corpus:
        ratios = dict(found.check.select("statistic", pl.col("model") / pl.col("data")).rows())
        assert 1 / 1.5 < ratios["median_gap"] < 1.5
        for statistic in ("new_items", "mean_degree", "clustering", "path_length"):
            assert ratios[statistic] == pytest.approx(1, abs=0.045)
