"""The likelihood against exact arithmetic, and the estimate against brute force and simulation."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import errw

DWS = [0, 1e-12, 1e-9, 1e-6, 1e-3, 0.3, 1, 7, 1e3, 1e6]
EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (1, 3), (3, 4)]
WEIGHTED = errw.Graph.from_edges(EDGES, weights=[0.5, 2, 1e-3, 3.25, 1, 40])
NAMED = errw.Graph.from_edges(EDGES, weights=[0.5, 2, 1e-3, 3.25, 1, 40], labels=list("abcde"))
RING = errw.ring(20)
PATHS = [[0, 1, 0, 1, 2, 3], [4, 3, 2, 3, 1, 0]]


def neighbours(graph):
    """For each node, the initial weight of its edge to each neighbour."""
    weights = np.ones(graph.n_edges) if graph.weights is None else graph.weights
    around = {node: {} for node in range(graph.n_nodes)}
    for (i, j), weight in zip(graph.edges.tolist(), weights, strict=True):
        around[i][j] = around[j][i] = Fraction(weight)
    return around


def slow_log_likelihood(graph, paths, dw):
    """The walk's own rule, step by step, in exact fractions."""
    terms = []
    for path in paths:
        weight = neighbours(graph)
        for i, j in pairwise(path):
            terms.append(-math.log1p(sum(weight[i].values()) / weight[i][j] - 1))
            weight[i][j] = weight[j][i] = weight[i][j] + Fraction(dw)
    return math.fsum(terms)


def all_paths(graph, start, steps):
    around, paths = neighbours(graph), [(start,)]
    for _ in range(steps):
        paths = [(*path, node) for path in paths for node in around[path[-1]]]
    return paths


def test_paths_on_a_triangle_have_their_known_probabilities():
    triangle = errw.complete(3)
    assert errw.log_likelihood(triangle, [[0, 1, 2, 0]], dw=1) == pytest.approx(math.log(1 / 18))
    assert errw.log_likelihood(triangle, [[0, 1, 0, 1]], dw=1) == pytest.approx(math.log(1 / 4))


@pytest.mark.parametrize("dw", [*DWS, 1e300, math.inf])
def test_the_likelihoods_of_all_paths_sum_to_one(dw):
    logs = [errw.log_likelihood(WEIGHTED, path, dw=dw) for path in all_paths(WEIGHTED, 1, 5)]
    assert math.fsum(np.exp(logs)) == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize("dw", DWS)
@pytest.mark.parametrize("graph", [WEIGHTED, RING], ids=["weighted", "ring"])
def test_the_likelihood_matches_exact_arithmetic(graph, dw):
    paths = errw.walks(graph, steps=300, dw=dw, realizations=3, rng=1).tolist()
    expected = slow_log_likelihood(graph, paths, dw)
    assert errw.log_likelihood(graph, paths, dw=dw) == pytest.approx(expected, rel=1e-12)


def test_the_likelihood_is_the_law_of_the_engines_walks():
    """A χ² test at the level 1e-5, which must reject a dw that is off by a quarter."""
    graph = errw.Graph.from_edges(EDGES, weights=[0.5, 2, 1, 3, 1, 2])
    paths = all_paths(graph, 0, 4)
    seen = Counter(map(tuple, errw.walks(graph, steps=4, dw=1, start=0, realizations=10**5, rng=1).tolist()))

    def p_value(dw):
        expected = 10**5 * np.exp([errw.log_likelihood(graph, path, dw=dw) for path in paths])
        return stats.chisquare([seen[path] for path in paths], expected).pvalue

    assert p_value(1) > 1e-5 > p_value(1.25)


@pytest.mark.slow
@pytest.mark.parametrize("dw", [0.1, 1, 10])
def test_the_interval_covers_the_truth(dw):
    """A true 95% falls outside 92% to 98% of 400 once in 150 tries, so such a batch gets a larger one."""
    graph = errw.small_world(1000, m=2, p=0.5, rng=1)

    def covers(seed):
        low, high = errw.infer(graph, errw.walks(graph, steps=200, dw=dw, realizations=5, rng=seed)).interval
        return low <= dw <= high

    hits = [covers(seed) for seed in range(400)]
    if not 0.92 <= np.mean(hits) <= 0.98:
        hits += [covers(seed) for seed in range(400, 1600)]
    assert 0.92 <= np.mean(hits) <= 0.98


@pytest.mark.slow
def test_the_p_value_allows_for_the_boundary():
    """At dw = 0, half the estimates are 0 and about a fifth have p < 0.2. The level is about 1e-3."""
    graph = errw.small_world(1000, m=2, p=0.5, rng=1)
    results = [
        errw.infer(graph, errw.walks(graph, steps=500, dw=0, realizations=4, rng=i)) for i in range(400)
    ]
    at_zero = [result for result in results if result.dw == 0]
    assert stats.binomtest(len(at_zero), 400, 0.5).pvalue > 1e-5
    assert 0.1 < np.mean([result.p_value < 0.2 for result in results]) < 0.3
    assert {(result.p_value, result.interval[0]) for result in at_zero} == {(1, 0)}


@pytest.mark.parametrize(("level", "scale"), [(0.95, 1), (0.5, 1e-12), (0.999, 1e9)])
def test_the_estimate_and_interval_are_those_of_the_exact_likelihood(level, scale):
    edges = errw.small_world(3000, m=2, p=0.5, rng=1).edges
    graph = errw.Graph.from_edges(edges, weights=scale * np.random.default_rng(1).lognormal(size=len(edges)))
    path = errw.walk(graph, steps=30_000, dw=0.3 * scale, rng=1).nodes
    result = errw.infer(graph, path, level=level)

    def drop(dw):
        return result.log_likelihood - errw.log_likelihood(graph, path, dw=dw)

    assert drop(result.dw) == 0
    assert min(drop(result.dw * 1.00001), drop(result.dw / 1.00001)) > 0
    assert list(map(drop, result.interval)) == pytest.approx([stats.chi2.ppf(level, 1) / 2] * 2, abs=1e-6)
    assert (result.level, result.steps) == (level, 30_000)


def test_the_p_value_is_half_that_of_chi_squared():
    paths = [[0, 1, 0, 1, 0, 1, 2, 1]]
    result = errw.infer(RING, paths)
    ratio = result.log_likelihood - errw.log_likelihood(RING, paths, dw=0)
    assert ratio > 0.1
    assert result.p_value == pytest.approx(stats.chi2.sf(2 * ratio, 1) / 2)


@pytest.mark.parametrize(("heavy", "best"), [(3, (1e-7, 1e-3)), (60, (1, 1e3))])
@pytest.mark.filterwarnings("ignore:.*go straight back")
def test_the_higher_of_two_maxima_is_found(heavy, best):
    """On two triangles with weights far apart, paths favour a dw for each."""
    edges = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]
    graph = errw.Graph.from_edges(edges, weights=[1e-6] * 3 + [1] * 3)
    paths = [[0, 1, 0, 1, 0, 1, 2]] + [[3, 4, 3, 4, 3, 4, 3]] * heavy
    curve = np.array([errw.log_likelihood(graph, paths, dw=dw) for dw in np.geomspace(1e-9, 1e5, 300)])
    assert ((curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])).sum() == 2
    result = errw.infer(graph, paths)
    assert best[0] < result.dw < best[1]
    assert result.log_likelihood >= curve.max()


def test_a_path_that_never_turns_back_gives_zero():
    result = errw.infer(RING, list(range(15)))
    assert (result.dw, result.interval[0], result.p_value) == (0, 0, 1)
    drop = result.log_likelihood - errw.log_likelihood(RING, range(15), dw=result.interval[1])
    assert drop == pytest.approx(stats.chi2.ppf(0.95, 1) / 2)


def test_paths_that_keep_to_one_edge_give_infinity():
    paths = [[0, 1] * 10, [5, 4] * 3]
    result = errw.infer(RING, paths)
    assert result.dw == result.interval[1] == math.inf
    assert result.log_likelihood == pytest.approx(math.log(1 / 4))
    assert result.p_value < 1e-6
    drop = result.log_likelihood - errw.log_likelihood(RING, paths, dw=result.interval[0])
    assert drop == pytest.approx(stats.chi2.ppf(0.95, 1) / 2)
    assert errw.infer(RING, [0, 1, 0]).interval == (0, math.inf)


@pytest.mark.parametrize(
    ("graph", "paths"),
    [(RING, [[0, 1], [4, 3]]), (RING, [[3], []]), (errw.complete(2), [0, 1] * 9), (WEIGHTED, [3, 4, 3])],
    ids=["single steps", "no step", "one edge", "back from a leaf"],
)
def test_paths_without_information_say_so(graph, paths):
    with pytest.warns(errw.DataWarning, match="no information"):
        result = errw.infer(graph, paths)
    assert math.isnan(result.dw)
    assert (result.interval, result.p_value) == ((0, math.inf), 1)
    assert result.log_likelihood == pytest.approx(errw.log_likelihood(graph, paths, dw=5))
    assert "no information" in repr(result)


def test_a_million_steps_pin_the_estimate_down():
    graph = errw.small_world(200_000, m=2, p=1, rng=1)
    result = errw.infer(graph, errw.walk(graph, steps=10**6, dw=0.5, rng=1).nodes)
    assert result.dw == pytest.approx(0.5, rel=0.03)
    assert pickle.loads(pickle.dumps(result)) == result
    assert len(repr(result)) < 100


WORDS = [["abcde"[node] for node in path] for path in PATHS]


@pytest.mark.parametrize(
    "paths",
    [
        tuple(map(tuple, PATHS)),
        *(np.array(PATHS, dtype=dtype) for dtype in (np.uint8, np.uint64, float, object)),
        [np.array(PATHS[0]), PATHS[1], [2], []],
        [pl.Series(path) for path in PATHS],
        pl.Series(PATHS),
        WORDS,
        np.array(WORDS),
        pl.Series(WORDS),
        pd.Series(WORDS, index=[7, 3]),
    ],
    ids=lambda paths: type(paths).__name__,
)
def test_paths_may_come_in_any_container(paths):
    assert errw.log_likelihood(NAMED, paths, dw=2) == pytest.approx(slow_log_likelihood(NAMED, PATHS, 2))


@pytest.mark.parametrize("wrap", [list, iter, np.array, pl.Series, pd.Series])
@pytest.mark.parametrize("path", [PATHS[0], WORDS[0]])
def test_a_single_path_needs_no_list_around_it(wrap, path):
    assert errw.log_likelihood(NAMED, wrap(path), dw=2) == errw.log_likelihood(NAMED, PATHS[:1], dw=2)


def test_labels_may_be_tuples():
    grid = errw.Graph.from_networkx(nx.grid_2d_graph(2, 2))
    path = [(0, 0), (0, 1), (0, 0)]
    for paths in (path, [path], [tuple(path)]):
        assert errw.log_likelihood(grid, paths, dw=1) == pytest.approx(math.log(1 / 2 * 2 / 3))


def test_integer_labels_are_read_in_the_only_valid_way():
    graph = errw.Graph.from_edges(EDGES, labels=[4, 3, 2, 1, 0])
    expected = slow_log_likelihood(graph, [[0, 2, 0, 1]], 1)
    assert errw.log_likelihood(graph, [0, 2, 0, 1], dw=1) == pytest.approx(expected)
    assert errw.log_likelihood(graph, [4, 2, 4, 3], dw=1) == pytest.approx(expected)
    with pytest.raises(ValueError, match=r"Read by label, the step from 0 to 4.*Read by number, the step"):
        errw.log_likelihood(graph, [0, 4], dw=1)


def test_two_valid_readings_that_differ_must_be_settled():
    graph = errw.Graph.from_edges(EDGES, labels=[4, 3, 2, 1, 0])
    with pytest.raises(ValueError, match=r"by='label'.*by='number'"):
        errw.infer(graph, [0, 1, 0])
    for by, path in (("number", [0, 1, 0]), ("label", [4, 3, 4])):
        expected = slow_log_likelihood(graph, [path], 1)
        assert errw.log_likelihood(graph, [0, 1, 0], dw=1, by=by) == pytest.approx(expected)


def test_two_valid_readings_that_agree_need_no_choice():
    shifted = errw.Graph.from_edges(RING.edges, labels=range(1, 21))
    assert errw.infer(shifted, [3, 4, 3, 4, 5]) == errw.infer(RING, [3, 4, 3, 4, 5])


@pytest.mark.parametrize(
    ("graph", "paths", "message"),
    [
        (RING, [[0, 1], [], [5, 6, 7, 9]], "step from 7 to 9, at position 2 of path 2, is not an edge"),
        (NAMED, ["a", "b", "e", "a"], r"'b' to 'e', at position 1 of the path, .*2 of the 3 steps"),
        (RING, [0, 1, 1], "never stays where it is"),
        (RING, [[0, 20]], "20, at position 1 of path 0, is not a node number from 0 to 19"),
        (RING, [0, -1], "-1, at position 1"),
        (RING, [0, 1.5], "1.5, at position 1"),
        (RING, [0, 1, math.nan], "nan, at position 2"),
        (RING, [0, 2**70], "at position 1"),
        (RING, [True, False], "True, at position 0"),
        (RING, ["a", "b"], "'a', at position 0 of the path, is not a node number"),
        (NAMED, [["a", "z"]], "'z', at position 1 of path 0, is not one of the graph's labels"),
        (NAMED, ["a", None], "None, at position 1"),
        (errw.Graph.from_edges([], n_nodes=2), [0, 1], "not an edge"),
        (RING, [], "paths is empty"),
        (RING, np.zeros((2, 2, 2), int), "one or two dimensions"),
    ],
)
def test_a_bad_path_is_named(graph, paths, message):
    with pytest.raises(ValueError, match=message):
        errw.infer(graph, paths)


@pytest.mark.parametrize(
    ("paths", "message"),
    [
        ("abc", "got str"),
        (3, "got int"),
        ({0, 1}, "got set"),
        ([[0, 1], 2], r"paths\[1\] must be a sequence of nodes"),
        (errw.ring(3).to_networkx(), "a graph is not a sequence"),
        (pl.DataFrame({"node": [0, 1]}), "group the table's rows"),
    ],
)
def test_what_is_not_paths_is_refused(paths, message):
    with pytest.raises(TypeError, match=message):
        errw.infer(RING, paths)


def test_bad_options_are_named():
    for dw in (-1, math.nan, -math.inf):
        with pytest.raises(ValueError, match="dw must be"):
            errw.log_likelihood(RING, [0, 1], dw=dw)
    for level in (0, 1, 95):
        with pytest.raises(ValueError, match="level must be"):
            errw.infer(RING, [0, 1, 0], level=level)
    with pytest.raises(ValueError, match="by must be one of"):
        errw.infer(RING, [0, 1, 0], by="name")
    with pytest.raises(ValueError, match="needs a graph with labels"):
        errw.infer(RING, [0, 1, 0], by="label")
    with pytest.raises(TypeError, match=r"graph must be an errw\.Graph"):
        errw.infer(nx.path_graph(3), [0, 1, 0])
