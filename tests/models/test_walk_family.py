"""Every rule of the family is sampled exactly and has its exact likelihood, on graphs of both kinds.

Seeds are fixed, and each statistical test is at a level of 10⁻⁴ and is shown to reject a wrong model.
"""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from pearson import LEVEL, p_value
from scipy import special

import errw
from errw._cli import main
from errw._models.model import draw_sequences
from errw.models import ReinforcedWalk

# Node 0 is a hub, with one edge that has most of its weight. Node 9 is a leaf, and in the directed graph a
# dead end.
SPOKES = [(0, node) for node in range(1, 10)]
EDGES, WEIGHTS = [*SPOKES, (1, 2), (2, 3)], [30, 3, 1, 1, 0.5, 1, 1, 2, 4, 20, 1]
GRAPHS = {
    "weighted": errw.Graph.from_edges(EDGES, weights=WEIGHTS),
    "unweighted": errw.Graph.from_edges(EDGES),
    "directed": errw.DiGraph.from_edges(
        [*EDGES, *((node, 0) for node in (1, 3, 4, 5, 6, 7, 8))], weights=[*WEIGHTS, 5, 1, 1, 1, 1, 1, 1]
    ),
}
RULES = [
    {"reinforce": reinforce, "power": power, "backtrack": backtrack}
    for reinforce in ("edge", "arc", "node")
    for power, backtrack in [(1, 1), (0, 3), (2, 0.3), (0.5, 0)]
]
OTHER_MEMORIES = [
    {"reinforce": reinforce, **rule}
    for reinforce in ("edge", "arc", "node")
    for rule in [
        {"decay": 0.4},
        {"decay": 0.6, "power": 0.5, "backtrack": 0.3},
        {"decay": 1, "power": 0},
        {"gain": [2, 0.5], "backtrack": 0},
        {"gain": [-0.12, 1], "backtrack": 3},
    ]
]


def next_node(model, path):
    """The rules, as plainly as they can be written: the chance of each node after `path`."""
    graph, here, directed = model.graph, path[-1], isinstance(model.graph, errw.DiGraph)
    ways = {}
    for (i, j), weight in zip(
        graph.edges.tolist(), itertools.repeat(1) if graph.weights is None else graph.weights, strict=False
    ):
        if i == here or (j == here and not directed):
            ways[i + j - here] = weight
    if not ways:
        return dict.fromkeys(range(graph.n_nodes), 1 / graph.n_nodes)
    crossings, visits = Counter(), Counter()
    for age, step in enumerate(reversed(list(itertools.pairwise((None, *path))))):
        crossings[step] += (1 - model.decay) ** age
        visits[step[1]] += (1 - model.decay) ** age
    for node, weight in ways.items():
        count = visits[node] if model.reinforce == "node" else crossings[here, node]
        if model.reinforce == "edge" and not directed:
            count += crossings[node, here]
        gain = model.dw * count**model.power if count else 0
        if count and model.gain:
            gain = model.dw * model.gain[min(int(count), len(model.gain)) - 1]
        ways[node] = weight * (1 + gain) if model.reinforce == "node" else weight + gain
        if len(ways) > 1 and path[-2:-1] == (node,):
            ways[node] *= model.backtrack
    return {node: weight / sum(ways.values()) for node, weight in ways.items()}


def law(model, steps):
    paths = {(model.start,): 1.0}
    for _ in range(steps):
        paths = {
            (*path, node): p * q
            for path, p in paths.items()
            for node, q in next_node(model, path).items()
            if q
        }
    return paths


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({}, -7.220282391),
        ({"reinforce": "arc"}, -6.814817283),
        ({"reinforce": "node"}, -6.800549312),
        ({"power": 0}, -6.591673732),
        ({"power": 2}, -8.175793836),
        ({"backtrack": 0.25}, -5.425184021),
        ({"decay": 0.25}, -7.327962381),
        ({"decay": 1}, -7.261104386),
        ({"gain": [2, 0.5]}, -6.432824531),
        ({"decay": 0}, -7.220282391),
        ({"gain": [1, 2, 3]}, -7.220282391),
        ({"gain": np.square}, -8.175793836),
    ],
)
def test_reference_values(rule, expected):
    graph = errw.Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)], weights=[1, 2, 1, 3])
    path = [0, 1, 2, 1, 0, 2, 3, 2, 1]
    assert ReinforcedWalk(graph, dw=1.5, **rule).log_likelihood(path) == pytest.approx(expected, abs=1e-9)
    assert errw.log_likelihood(graph, path, dw=1.5, **rule) == pytest.approx(expected, abs=1e-9)


def test_the_once_reinforced_walk_on_a_ring():
    found = errw.simulate(errw.ring(3000), steps=1000, dw=1, power=0, realizations=4000, rng=1).distinct[
        :, -1
    ]
    assert found.mean() == pytest.approx(34.416274, abs=4 * found.std() / math.sqrt(len(found)))


@pytest.mark.slow
@pytest.mark.parametrize("rule", [*RULES, *OTHER_MEMORIES], ids=str)
@pytest.mark.parametrize("kind", GRAPHS)
def test_the_sampler_and_the_likelihood_match_enumeration(kind, rule):
    model = ReinforcedWalk(GRAPHS[kind], dw=4, start=1, **rule)
    exact = law(model, 5)
    some = list(exact)[:: 1 + len(exact) // 40]
    assert [math.exp(model.log_likelihood(path)) for path in some] == pytest.approx(
        [exact[path] for path in some]
    )
    assert model.log_likelihood(list(exact)) == pytest.approx(np.log(list(exact.values())).sum())
    assert sum(exact.values()) == pytest.approx(1)

    other = replace(model, dw=1) if rule in RULES else replace(model, decay=0, gain=None)
    right, wrong = (
        p_value(map(tuple, draw_sequences(one, 6, 50_000, 1, None, None).tolist()), exact)
        for one in (model, other)
    )
    assert wrong < LEVEL < right


@pytest.mark.slow
@pytest.mark.parametrize(
    ("same", "other"), [({"decay": 0}, {"decay": 0.3}), ({"gain": range(1, 6)}, {"gain": [1]})], ids=str
)
def test_no_decay_and_a_linear_gain_have_the_papers_law(same, other):
    paper = ReinforcedWalk(GRAPHS["weighted"], dw=4, start=1)
    right, wrong = (
        p_value(map(tuple, draw_sequences(one, 6, 50_000, 1, None, None).tolist()), law(paper, 5))
        for one in (replace(paper, **same), replace(paper, **other))
    )
    assert wrong < LEVEL < right


@pytest.mark.parametrize("rule", [*RULES[2::4], *OTHER_MEMORIES[1::5]], ids=str)
def test_the_likelihoods_of_all_paths_sum_to_one(rule):
    graph = errw.DiGraph.from_edges([(0, 1), (1, 0), (1, 2), (0, 2)], weights=[1, 2, 3, 4])
    total = 0
    for rest in itertools.product(range(3), repeat=5):
        if all(i != j or i == 2 for i, j in itertools.pairwise((0, *rest))):
            total += math.exp(errw.log_likelihood(graph, (0, *rest), dw=2, **rule))
    assert total == pytest.approx(1, abs=1e-12)


@given(
    st.sampled_from(list(GRAPHS)), st.sampled_from(RULES), st.sampled_from([0, 0.3, 1e9]), st.integers(0, 99)
)
def test_a_long_path_follows_the_rules(kind, rule, dw, seed):
    model = ReinforcedWalk(GRAPHS[kind], dw=dw, **rule)
    path = tuple(replace(model, dw=0.2).sample(40, rng=seed).tolist())
    expected = sum(math.log(next_node(model, path[:t])[path[t]]) for t in range(1, len(path)))
    assert model.log_likelihood(path) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("kind", ["weighted", "directed"])
def test_the_arc_rule_has_its_dirichlet_form(kind):
    model = ReinforcedWalk(GRAPHS[kind], dw=0.7, reinforce="arc")
    path, initial = model.sample(300, rng=1), GRAPHS[kind].to_scipy().toarray() / 0.7
    counts = np.zeros_like(initial)
    np.add.at(counts, (path[:-1], path[1:]), 1)
    expected = 0
    for alphas, row in zip(initial, counts, strict=True):
        if not alphas.any():
            expected -= row.sum() * math.log(len(row))
            continue
        expected += np.sum(special.gammaln((alphas + row)[alphas > 0]) - special.gammaln(alphas[alphas > 0]))
        expected -= special.gammaln(alphas.sum() + row.sum()) - special.gammaln(alphas.sum())
    assert model.log_likelihood(path) == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES[1:], ids=str)
def test_long_walks_on_hubs_are_drawn_from_the_likelihood(rule):
    graph = errw.barabasi_albert(150, m=6, rng=1)
    paths = errw.walks(graph, steps=400, dw=0.5, realizations=100, rng=1, **rule)
    low, high = errw.infer(graph, paths, level=1 - LEVEL, **rule).interval
    assert 0.35 < low < 0.5 < high < 0.7


def test_a_superlinear_walk_ends_on_one_edge_and_stays_exact():
    model = ReinforcedWalk(errw.complete(12), dw=1, power=30)
    nodes = model.sample(300_000, rng=1)
    assert len(set(nodes[1000:])) == 2 and -100 < model.log_likelihood(nodes) < 0
    # With the heavy edge barred, the light ones beside it must still be told apart.
    star = errw.Graph.from_edges(SPOKES, weights=[1e30, 3, 1, *[1e-9] * 6])
    third = errw.walks(star, steps=2, dw=1e40, backtrack=0, start=1, realizations=4000, rng=1)[:, 2]
    assert set(third) == {2, 3} and (third == 2).mean() == pytest.approx(0.75, abs=0.03)
    assert errw.log_likelihood(star, [1, 0, 2], dw=1e40, backtrack=0) == pytest.approx(math.log(0.75))


def test_a_directed_walk_starts_where_there_is_a_way_out():
    graph = errw.DiGraph.from_edges([(0, 1), (2, 1)], n_nodes=4)
    nodes = errw.walks(graph, steps=2, dw=1, realizations=200, rng=1)
    assert [set(column) for column in nodes.T] == [{0, 2}, {1}, {0, 1, 2, 3}]


def test_the_final_weights():
    walk = errw.walk(GRAPHS["directed"], steps=60, dw=0.5, power=2, rng=1)
    crossings = Counter(itertools.pairwise(walk.nodes.tolist()))
    counts = np.array([crossings[tuple(edge)] for edge in walk.graph.edges.tolist()])
    assert walk.edge_weights == pytest.approx(walk.graph.weights + 0.5 * counts**2)
    with pytest.raises(ValueError, match="one final weight"):
        _ = errw.walk(GRAPHS["weighted"], steps=9, dw=1, reinforce="arc").edge_weights


@pytest.mark.parametrize("rule", [*RULES[1::3], *OTHER_MEMORIES[::2]], ids=str)
def test_threads_change_nothing(rule):
    model = ReinforcedWalk(GRAPHS["directed"], dw=1, **rule)
    one, several = (draw_sequences(model, 900, 60, 1, threads, None) for threads in (1, 3))
    assert np.array_equal(one, several) and np.array_equal(one[0], model.sample(900, rng=1))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: errw.walk(errw.ring(9), steps=10_000, dw=1, power=100), "power must be low enough"),
        (
            lambda: errw.log_likelihood(errw.ring(9), [0, 1] * 9000, dw=1, power=100),
            "power must be low enough",
        ),
        (lambda: errw.walk(errw.ring(9), steps=9, dw=1e200, backtrack=1e201), "backtrack must be low enough"),
        (lambda: errw.walk(errw.DiGraph.from_edges([], n_nodes=3), steps=9, dw=1), "none with a way out"),
        (lambda: errw.walk(errw.ring(9), steps=9, dw=1, reinforce="vertex"), "reinforce must be one of"),
    ],
)
def test_what_cannot_be_walked_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_sweep_over_rules_keeps_the_rows_of_the_papers_rule():
    run = {"dw": 1, "steps": 100, "realizations": 20, "rng": 1}
    table = errw.sweep(errw.ring(500), grid={"reinforce": ["edge", "node"], "backtrack": [1, 0]}, **run)
    assert table.filter(backtrack=0)["distinct"].to_list() == [101, 101] and "power" not in table
    assert table.head(1).drop("reinforce", "backtrack").equals(errw.sweep(errw.ring(500), **run))
    assert errw.sweep(GRAPHS["directed"], grid={"power": 2}, **run)["power"].to_list() == [2]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["simulate", "sweep"])
def test_the_commands_take_a_rule(command, tmp_path, capsys):
    words = [command, "--generator", "ring", "--n", "900", "--steps", "99", "--dw", "1", "-o", str(tmp_path)]
    assert main([*words, "--reinforce", "arc", "--backtrack", "0", "--power", "2"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "100.0" in shown and "reinforce = arc" in shown
