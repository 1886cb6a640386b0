"""The return ratio, and fixed weights as a rival of reinforcement."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest

import errw
from errw._estimation.infer.folds import dealt, originals
from errw._models.walk_paths import paths_in

BOTH = ("dw", "backtrack")
GRAPH = errw.small_world(200, m=3, p=0.2, rng=1)


def popular(graph, seed=1):
    weights = np.random.default_rng(seed).lognormal(0, 1, graph.n_edges)
    return type(graph).from_edges(graph.edges, weights=weights, n_nodes=graph.n_nodes)


def walked(graph, count=500, rng=1, **rule):
    return errw.walks(graph, steps=20, realizations=count, rng=rng, **rule)


def slow_ratio(graph, paths, reinforce):
    """The method, step by step."""
    arcs = set(zip(*(ends.tolist() for ends in graph.to_scipy().nonzero()), strict=True))
    read = paths_in(graph, paths, "number")
    folds = dealt(read, originals(read), 10, 0)

    def onward(path):
        for t, (here, there) in enumerate(pairwise(path)):
            before = path[t - 1] if t else None
            if (here, there) in arcs and there != before:
                yield t, before, here, there

    def is_used(past, here, there):
        both_ways = reinforce == "edge" and isinstance(graph, errw.Graph)
        crossed = (here, there) in pairwise(past) or (both_ways and (there, here) in pairwise(past))
        return there in past if reinforce == "node" else crossed

    count = expected = 0
    for fold in range(10):
        seen, weights = defaultdict(list), defaultdict(dict)
        for path in (path for path, own in zip(paths, folds, strict=True) if own != fold):
            for _, before, here, there in onward(path):
                seen[here].append((before, there))
        for here, steps in seen.items():
            weight = taken = {there: sum(to == there for _, to in steps) for _, there in steps}
            for _ in range(4):
                ahead = [(before, sum(weight.values()) - weight.get(before, 0)) for before, _ in steps]
                weight = {
                    to: taken[to] / sum(1 / total for before, total in ahead if before != to) for to in taken
                }
            weights[here] = weight
        for path in (path for path, own in zip(paths, folds, strict=True) if own == fold):
            for t, before, here, there in onward(path):
                if ways := {to: weight for to, weight in weights[here].items() if to != before}:
                    count += is_used(path[: t + 1], here, there)
                    used = sum(weight for to, weight in ways.items() if is_used(path[: t + 1], here, to))
                    expected += used / sum(ways.values())
    return count / expected


@pytest.mark.parametrize("reinforce", ["edge", "arc", "node"])
@pytest.mark.parametrize("kind", [errw.Graph, errw.DiGraph])
def test_the_ratio_follows_its_definition(kind, reinforce):
    """The graph has a leaf, or with directions a dead end, and the paths have every length from no step."""
    links = np.random.default_rng(1).random((14, 14)) < 0.3
    edges = np.argwhere(np.triu(links, 1) if kind is errw.Graph else links & ~np.eye(14, dtype=bool))
    graph = popular(kind.from_edges([*edges, (0, 14)]))
    paths = [path[: 1 + i % 21] for i, path in enumerate(walked(graph, 60, dw=1).tolist())]
    paths += paths[10:15]
    found = errw.infer(graph, paths, fit=BOTH, reinforce=reinforce)
    assert found.return_ratio == pytest.approx(slow_ratio(graph, paths, reinforce))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("is_unequal", "dw", "backtrack", "mean"),
    [
        (False, 0, 1, 1),
        (True, 0, 1, 1),
        (True, 0, 0.2, 1),
        (True, 0, 4, 0.99),
        (False, 0.5, 1, 1.37),
        (True, 0.5, 1, 1.15),
    ],
)
def test_the_ratio_of_simulated_paths_matches_a_separate_program(is_unequal, dw, backtrack, mean):
    results = []
    for seed in range(20):
        paths = walked(popular(GRAPH, seed) if is_unequal else GRAPH, rng=seed, dw=dw, backtrack=backtrack)
        results.append(errw.infer(GRAPH, paths, fit=["backtrack"]))
    assert np.mean([found.return_ratio for found in results]) == pytest.approx(mean, abs=0.03)
    above = sum(found.return_interval[0] > 1 for found in results)
    assert above == 20 if dw else above <= 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize(("back", "ratio", "error"), [("step", 5.0, 0.14), ("drop", 2.3, 0.15)])
def test_the_ratio_on_wikispeedia_matches_a_separate_program(public, back, ratio, error):
    graph = errw.read_graph(public / "paths/wikispeedia_links.tsv.gz")
    paths = errw.read_paths(public / "paths/wikispeedia_paths_unfinished.tsv.gz", back=back)
    found = errw.infer(graph, paths, fit=["backtrack"], off_graph="drop")
    low, high = found.return_interval
    assert found.return_ratio == pytest.approx(ratio, abs=error)
    assert (high - low) / (2 * 1.96) == pytest.approx(error, abs=0.01)


@pytest.mark.parametrize(
    ("graph", "paths"),
    [
        (GRAPH, errw.walks(GRAPH, steps=2000, dw=2, realizations=1, rng=1)),
        (GRAPH, walked(GRAPH, 9, dw=2).repeat(20, axis=0)),
        (errw.ring(9), walked(errw.ring(9), 50, dw=2)),
    ],
    ids=["one path", "copies of nine", "no choice but to go on or back"],
)
def test_without_enough_other_paths_there_is_no_ratio(graph, paths):
    found = errw.infer(graph, paths, fit=BOTH)
    assert np.isnan([found.return_ratio, *found.return_interval]).all()
    assert "cannot be told apart" in found.verdict and "favour" not in found.verdict


def test_copies_add_no_certainty():
    paths = walked(GRAPH, 100, dw=2)
    once, copied = (errw.infer(GRAPH, paths.repeat(times, axis=0), fit=BOTH) for times in (1, 10))
    assert copied.return_ratio == pytest.approx(once.return_ratio)
    assert copied.return_interval == pytest.approx(once.return_interval, rel=0.02)
    for column in ("gain_low", "gain_high"):
        edge = (found.ranking.filter(rule="edge")[column].item() for found in (once, copied))
        assert next(edge) == pytest.approx(next(edge), abs=0.002)
    assert copied.ranking["rule"][0] == "edge"


def test_the_ratio_depends_on_neither_the_seed_nor_the_graphs_weights():
    paths = walked(GRAPH, 100, dw=2)
    one, other = errw.infer(GRAPH, paths, fit=BOTH, rng=1), errw.infer(popular(GRAPH), paths, fit=BOTH, rng=2)
    assert one.return_interval == other.return_interval
    low, high = errw.infer(GRAPH, paths, fit=BOTH, level=0.5).return_interval
    assert one.return_interval[0] < low < one.return_ratio < high < one.return_interval[1]


def test_paths_that_never_return_still_have_an_interval():
    paths = [np.random.default_rng(seed).permutation(6)[[0, 1, 2, 3, 0, 4]] for seed in range(100)]
    found = errw.infer(errw.complete(6), paths, fit=BOTH)
    assert found.return_ratio == found.return_interval[0] == 0 < found.return_interval[1] < 0.2


@pytest.mark.parametrize("backtrack", [0, 0.3, 5])
@pytest.mark.parametrize("graph", [errw.complete(8), errw.ring(8)], ids=["complete", "ring"])
def test_fixed_weights_predict_nearly_as_well_as_the_true_ones(graph, backtrack):
    paths = walked(popular(graph), 1000, dw=0, backtrack=backtrack)
    found = errw.infer(graph, paths, fit=["backtrack"])
    true_bits = (
        errw.log_likelihood(popular(graph), paths, dw=0, backtrack=backtrack) / -math.log(2) / found.steps
    )
    # On a ring that is never walked back, only first steps are choices, and the fit converges slowly.
    slack = 0.02 if graph.n_edges == 8 and not backtrack else 0.01
    assert found.ranking.filter(rule="fixed")["bits"].item() == pytest.approx(true_bits, abs=slack)


def test_fixed_weights_lose_little_where_the_graphs_own_are_right():
    graph = popular(GRAPH)
    ranking = errw.infer(graph, walked(graph, 100, dw=0), fit=BOTH).ranking
    assert ranking.filter(rule="fixed")["gain"].item() == pytest.approx(0, abs=0.01)
