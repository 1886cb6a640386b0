"""`compare`: its measurements, its rules for ranking, whole comparisons, and their figure and report."""

import json
import pickle

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import errw
from errw._estimation.compare import scores
from errw._estimation.compare.profile import Profile
from errw._estimation.compare.result import comparison_summary
from errw._estimation.compare.run import _part_to_compare
from errw._estimation.compare.verdict import verdict
from errw._statistics.entropy import binned_entropy
from errw._statistics.registry import SCORES
from errw.plot._panels import panel_axes

LENGTH = 2000
WORLD = errw.small_world(20_000, p=0.1, rng=1)
WALK = errw.walk(WORLD, steps=LENGTH - 1, dw=0.05, rng=1).nodes


@pytest.fixture(scope="module")
def comparison():
    return errw.compare(WALK, graph=WORLD, rng=1, threads=1)


def assert_same(a, b):
    for name, value in vars(a).items():
        if isinstance(value, pl.DataFrame):
            assert_frame_equal(value, getattr(b, name), check_exact=True)
        else:
            assert value == getattr(b, name)


def test_a_profile_holds_the_public_statistics():
    profile = Profile(WALK)
    for curve, order in ((profile.curve("heaps"), 1), (profile.curve("second_order"), 2)):
        expected = errw.heaps(WALK, order=order)
        assert (
            curve.value.tolist() == expected.filter(pl.col("t").is_in(curve.x.tolist()))["distinct"].to_list()
        )
    assert profile.curve("second_order").detail == pytest.approx(
        errw.fit_heaps(errw.heaps(WALK, order=2)).beta
    )
    gap, count = errw.interevent_times(WALK).to_numpy().T
    shares = [count[gap <= x].sum() / count.sum() for x in profile.curve("interevent_times").x]
    assert profile.curve("interevent_times").value == pytest.approx(shares)
    runs = errw.subsequence_counts(WALK, max_length=32)["count"].to_numpy()
    assert (
        profile.curve("subsequence_counts").value.tolist()
        == runs[profile.curve("subsequence_counts").x - 1].tolist()
    )
    assert profile.curve("entropy").value == pytest.approx(
        binned_entropy(errw.entropy(WALK))["entropy"].to_numpy()
    )


@pytest.mark.parametrize("other", [np.sort(WALK), np.arange(LENGTH), np.zeros(LENGTH, int)])
@pytest.mark.parametrize("statistic", SCORES)
def test_distances_are_symmetric_and_finite_even_from_extreme_sequences(statistic, other):
    a, b = Profile(WALK), Profile(other)
    assert a.distance(Profile(WALK + 7), statistic) == 0
    assert 0 < a.distance(b, statistic) == pytest.approx(b.distance(a, statistic))
    assert np.isfinite(a.distance(b, statistic))


@pytest.mark.slow
def test_a_walk_is_recognized_on_its_graph(comparison):
    assert comparison.best[0] == "walk"
    assert not {"urn", "semantic_urn"} & set(comparison.best)
    assert comparison.ranking["beats_shuffle"][0]
    assert comparison.verdict.startswith("The reinforced walk comes closest")
    assert comparison.parameters.filter(model="walk").select("parameter", "fixed_by").rows() == [
        ("dw", "heaps")
    ]
    assert (comparison.length, comparison.realizations, comparison.seed) == (LENGTH, 20, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "sequence", "not_among_best"),
    [
        ("urn", errw.urn(steps=LENGTH, rho=4, nu=3, n0=50, rng=1), "walk"),
        ("semantic_urn", errw.urn(steps=LENGTH, rho=0.5, nu=3, eta=0.001, n0=2000, rng=1), "urn"),
        ("triggered_walk", errw.triggered_walk(steps=LENGTH - 1, rho=3, nu1=8, nu2=2, rng=1).nodes, "urn"),
    ],
    ids=["urn", "semantic urn", "triggered walk"],
)
def test_the_source_is_found_without_a_graph(source, sequence, not_among_best):
    result = errw.compare(sequence, rng=1)
    assert source in result.best
    assert not_among_best not in result.best
    assert result.table.filter(model=source, statistic="heaps")["distance"].item() < 0.2
    assert result.parameters.filter(model="walk")["parameter"].to_list() == ["dw", "m", "p"]


def test_no_model_is_scored_on_what_any_was_fitted_to(comparison):
    table = comparison.table
    assert len(table) == 6 * 5
    fitted = table.filter("fitted", pl.col("model") != "shuffle").select("model", "statistic").rows()
    assert set(fitted) == set(comparison.parameters.select("model", "fixed_by").rows())
    for (_,), rows in table.group_by("model"):
        assert set(rows.filter("scored")["statistic"]) == {"interevent_times", "entropy", "second_order"}
        assert not (rows["scored"] & rows["fitted"]).any()
    assert table.filter(model="shuffle", statistic="heaps")["distance"].item() == 0
    assert table.null_count().sum_horizontal().item() == 0


def walks_at(dw, seed):
    return [Profile(row) for row in errw.walks(WORLD, steps=LENGTH - 1, dw=dw, realizations=10, rng=seed)]


def outcome(target, runs, fitted_to):
    table = scores.distance_table(target, runs, dict.fromkeys(runs, ("heaps",)) | fitted_to)
    ranking = scores.ranking_table(target, runs, table)
    return ranking, verdict(ranking.to_dicts(), table.to_dicts())


def test_models_that_are_alike_tie_whichever_was_fitted_to_more():
    runs = {"walk": walks_at(0.05, 2), "urn": walks_at(20, 3), "shuffle": walks_at(20, 4)}
    runs["triggered_walk"] = runs["walk"]
    ranking, text = outcome(Profile(WALK), runs, {"triggered_walk": ["heaps", "entropy"]})
    assert ranking["score"][0] == ranking["score"][1] < ranking["score"][2]
    assert ranking["among_best"].to_list() == [True, True, False]
    assert "cannot be told apart from the walk with triggering" in text


def test_the_verdict_says_when_no_model_beats_the_shuffle():
    shuffles = [Profile(errw.shuffle(WALK, kind="global", rng=seed)) for seed in range(11)]
    ranking, text = outcome(shuffles.pop(), {"walk": walks_at(0.05, 2), "shuffle": shuffles}, {})
    assert ranking["score"].item() > 1
    assert "No model fits clearly better than the shuffled sequence" in text
    assert "does not reproduce the" in text


@pytest.mark.slow
def test_neither_threads_nor_the_names_of_items_change_the_result(comparison):
    assert_same(errw.compare([f"node {node}" for node in WALK], graph=WORLD, rng=1, threads=3), comparison)


def test_the_shortest_sequence_can_be_compared_on_a_weighted_graph_in_pieces():
    graph = errw.Graph.from_edges([(0, 1), (1, 2), (0, 2), (3, 4)], weights=[1e-9, 2e-9, 3e-9, 1])
    result = errw.compare(list("ab" * 70), graph=graph, length=100, realizations=10, rng=1)
    assert result.length == 100
    assert result.best[0] == "walk"
    assert result.ranking["score"].is_finite().all()
    assert result.parameters.filter(model="walk")["value"].item() < 1e-4


@pytest.mark.parametrize(("nodes", "length"), [(None, 10_000), (10**5, 10_000), (20_000, 4000), (100, 1000)])
def test_the_default_length_keeps_a_walk_from_running_out_of_nodes(nodes, length):
    pairs = np.arange(30_000, dtype=np.uint32) // 2
    assert len(_part_to_compare(pairs, None, nodes and errw.ring(nodes))) == length


def test_a_comparison_pickles(comparison):
    assert_same(pickle.loads(pickle.dumps(comparison)), comparison)
    assert repr(comparison) == f"Comparison(best={comparison.best}, length={LENGTH}, seed=1)"


def test_plots_show_the_tables(comparison):
    ax = panel_axes()
    assert comparison.plot(ax=ax) is ax
    dots = [line.get_xdata()[0] for line in ax.lines if line.get_marker() == "o"]
    assert dots == comparison.ranking["score"].to_list()
    observed, *others = comparison.plot("heaps", ax=panel_axes()).lines
    assert observed.get_ydata()[-1] == len(set(WALK))
    assert len(others) == 6
    with pytest.raises(ValueError, match="statistic must be one of 'heaps'"):
        comparison.plot("zipf")


def test_the_summary_has_the_ranking_with_its_parameters(comparison):
    summary = json.loads(json.dumps(comparison_summary(comparison), allow_nan=False))
    assert summary["best"][0] == summary["ranking"][0]["model"] == "walk"
    assert summary["ranking"][0]["parameters"][0]["parameter"] == "dw"


@pytest.mark.parametrize(
    ("sequence", "options", "error", "message"),
    [
        ([], {}, ValueError, "at least 100 items"),
        (WALK[:99], {}, ValueError, "at least 100 items"),
        (range(500), {}, ValueError, "500 distinct among its first 500"),
        ([1] * 500, {}, ValueError, "1 distinct among"),
        ([1, None] * 100, {}, ValueError, "missing values"),
        ("a text", {}, TypeError, "sequence must be"),
        (WALK, {"length": LENGTH + 1}, ValueError, f"length must be at most {LENGTH}"),
        (WALK, {"realizations": 2}, ValueError, "realizations must be at least 10"),
        (WALK, {"threads": 0}, ValueError, "threads must be"),
        (WALK, {"graph": [(0, 1)]}, TypeError, "graph must be"),
        (WALK, {"graph": errw.Graph.from_edges([], n_nodes=3)}, ValueError, "at least one edge"),
    ],
)
def test_bad_input_is_named(sequence, options, error, message):
    with pytest.raises(error, match=message):
        errw.compare(sequence, **options)
