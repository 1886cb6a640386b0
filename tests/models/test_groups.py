"""Walkers and coupled urns, against plain statements of their rules and against reference values."""

import dataclasses
import itertools
import json
import pickle
from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import polars as pl
import pytest
from pearson import LEVEL, p_value
from scipy import stats

import errw
from errw._cli import main
from errw._models.model import draw_sequences
from errw.models import CoupledUrns, ReinforcedWalk, Urn, Walkers

KITE = errw.Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)], weights=[1, 2, 1, 3])
FAN = errw.Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 2)])
WITH_DEAD_END = errw.DiGraph.from_edges([(0, 1), (1, 0), (1, 2), (0, 2), (0, 3), (3, 1)])
WORLD = errw.small_world(300, m=2, p=0.2, rng=1)


def drawn(model, length, realizations=30_000):
    return list(map(tuple, draw_sequences(model, length, realizations, 1, 1, None).tolist()))


def ways_out(graph):
    """For each node, the initial weight of the edge to each neighbour."""
    return [{int(to): row[to] for to in row.nonzero()[0]} for row in graph.to_scipy().toarray()]


def crossings_of(model, items):
    """How often each walker crossed each edge."""
    counts = Counter()
    for t, step in enumerate(zip(items, items[model.walkers :], strict=False)):
        counts[t % model.walkers, step] += 1
        if isinstance(model.graph, errw.Graph):
            counts[t % model.walkers, step[::-1]] += 1
    return counts


def next_node(model, ways, items, counts):
    """The rule of `Walkers`: the chance of each next item."""
    walker, at = len(items) % model.walkers, items[-model.walkers]
    weights = {}
    for to, initial in ways[at].items():
        others = sum(counts[other, (at, to)] for other in range(model.walkers) if other != walker)
        weights[to] = initial + model.dw * (counts[walker, (at, to)] + model.sharing * others)
    weights = weights or dict.fromkeys(range(len(ways)), 1)
    return {to: weight / sum(weights.values()) for to, weight in weights.items()}


def walkers_law(model, length):
    ways = ways_out(model.graph)
    if model.start is None:
        starts = list(itertools.product([at for at, out in enumerate(ways) if out], repeat=model.walkers))
    else:
        starts = [model.start if isinstance(model.start, tuple) else (model.start,) * model.walkers]
    law = dict.fromkeys(starts, 1 / len(starts))
    for _ in range(length - model.walkers):
        law = {
            (*items, to): before * chance
            for items, before in law.items()
            for to, chance in next_node(model, ways, items, crossings_of(model, items)).items()
        }
    return law


@pytest.mark.parametrize(
    ("model", "length"),
    [
        (Walkers(KITE, dw=1.5, walkers=2, sharing=0.5), 6),
        (Walkers(KITE, dw=1.5, walkers=3, sharing=0, start=[2, 0, 2]), 9),
        (Walkers(FAN, dw=3, walkers=2, sharing=0.3, start=0), 8),
        (Walkers(FAN, dw=3, walkers=2, sharing=1, start=[0, 3]), 8),
        (Walkers(WITH_DEAD_END, dw=3, walkers=2, sharing=0.3), 6),
    ],
)
def test_walkers_have_their_exact_law_and_no_other(model, length):
    found = drawn(model, length)
    assert p_value(found, walkers_law(model, length)) > LEVEL
    for wrong in ({"sharing": abs(model.sharing - 0.3)}, {"dw": model.dw / 2}):
        assert p_value(found, walkers_law(dataclasses.replace(model, **wrong), length)) < LEVEL


def uniformity(model, sequences):
    """The p-value of the steps' randomised ranks, which are independent and uniform under `model`'s rule.

    The ways are ranked by how much sharing would favour them, so that a wrong sharing shows.
    """
    ways, rng, ranks = ways_out(model.graph), np.random.default_rng(1), []
    models = [dataclasses.replace(model, sharing=sharing) for sharing in (model.sharing, 0, 1)]
    for items in sequences:
        for t in range(len(items) // 2, len(items)):
            counts = crossings_of(model, items[:t])
            chances, apart, together = (next_node(one, ways, items[:t], counts) for one in models)
            order = sorted(chances, key={to: together[to] / apart[to] for to in chances}.get)
            below = sum(chances[to] for to in order[: order.index(items[t])])
            ranks.append(below + rng.random() * chances[items[t]])
    return stats.kstest(ranks, "uniform").pvalue


@pytest.mark.slow
@pytest.mark.parametrize(("nodes", "sharing"), [(7, 0), (7, 1), (7, 0.3), (10, 0.3)])
def test_walkers_keep_their_law_once_hubs_have_been_crossed_often(nodes, sharing):
    edges = errw.complete(nodes).edges
    graph = errw.Graph.from_edges(edges, weights=np.random.default_rng(1).uniform(0.5, 2, len(edges)))
    model = Walkers(graph, dw=2, walkers=2, sharing=sharing)
    found = drawn(model, 120, 80)
    assert uniformity(model, found) > LEVEL
    assert uniformity(dataclasses.replace(model, sharing=0 if sharing else 0.5), found) < LEVEL


def test_one_walker_has_the_papers_law():
    paper = ReinforcedWalk(FAN, dw=1.5)
    found = drawn(Walkers(FAN, dw=1.5, walkers=1, sharing=0.2, start=1), 6)
    paths = walkers_law(Walkers(FAN, dw=0, walkers=1, start=1), 6)
    assert p_value(found, {path: np.exp(paper.log_likelihood(np.array(path))) for path in paths}) > LEVEL


@pytest.mark.parametrize(
    ("sharing", "exact"), [(0, (5 / 2, 28 / 9)), (0.5, (12 / 5, 1237 / 420)), (1, (7 / 3, 127 / 45))]
)
def test_two_walkers_on_a_ring_meet_the_reference_values(sharing, exact):
    model = Walkers(errw.ring(20), dw=1, walkers=2, sharing=sharing, start=0)
    for length, mean in zip((4, 6), exact, strict=True):
        law = walkers_law(model, length)
        assert sum(len(set(items)) * chance for items, chance in law.items()) == pytest.approx(mean)
        found = model.simulate(length, realizations=100_000, rng=1).distinct[:, -1]
        assert found.mean() == pytest.approx(mean, abs=4 * stats.sem(found))


def urns_law(model, rounds, *, in_turn=False):
    """The rule of `CoupledUrns`. With `in_turn` it is wrong: a draw sees those before it in its round."""
    neighbours, law = ways_out(model.network), defaultdict(float)
    size = len(neighbours)

    def urn_of(explorer, draws):
        urn = Counter(range(model.n0 or model.nu + 1))
        own = draws[explorer::size]
        for turn, colour in enumerate(own):
            urn[colour] += model.rho
            if colour not in own[:turn]:
                urn.update((explorer, turn, child) for child in range(model.nu + 1))
        return +urn

    def play(draws, chance):
        if len(draws) == rounds * size:
            law[tuple(map(list(dict.fromkeys(draws)).index, draws))] += chance
            return
        explorer = len(draws) % size
        seen = draws if in_turn else draws[: len(draws) - explorer]
        balls = urn_of(explorer, seen)
        for other in neighbours[explorer]:
            balls.update(list(urn_of(other, seen)))
        for colour, count in balls.items():
            play((*draws, colour), chance * count / balls.total())

    play((), 1)
    return law


PAIR = errw.Graph.from_edges([(0, 1)])


@pytest.mark.parametrize(
    ("model", "rounds"),
    [
        (CoupledUrns(PAIR, rho=1.5, nu=0), 4),
        (CoupledUrns(PAIR, rho=0, nu=0), 4),
        (CoupledUrns(PAIR, rho=2, nu=1, n0=3), 2),
        (CoupledUrns(errw.Graph.from_edges([(0, 1), (1, 2)]), rho=0.5, nu=0), 3),
        (CoupledUrns(errw.DiGraph.from_edges([(2, 1), (1, 0)]), rho=1, nu=0), 3),
        (CoupledUrns(errw.Graph.from_edges([(0, 2)], n_nodes=3), rho=1, nu=0, n0=2), 2),
    ],
)
def test_coupled_urns_have_their_exact_law_and_no_other(model, rounds):
    found, law = drawn(model, rounds * model.network.n_nodes), urns_law(model, rounds)
    assert p_value(found, law) > LEVEL
    assert p_value(found, urns_law(dataclasses.replace(model, rho=model.rho + 0.5), rounds)) < LEVEL


def test_urns_that_drew_in_turn_would_fail_that_test():
    model = CoupledUrns(PAIR, rho=1.5, nu=0)
    assert p_value(drawn(model, 6), urns_law(model, 3, in_turn=True)) < LEVEL


def test_an_explorer_with_no_neighbour_is_the_urn_with_triggering():
    alone = CoupledUrns(errw.Graph.from_edges([], n_nodes=1), rho=2.5, nu=1)
    law = urns_law(alone, 5)
    assert p_value(drawn(Urn(rho=2.5, nu=1, n0=2), 5), law) > LEVEL
    beside_a_pair = dataclasses.replace(alone, network=errw.Graph.from_edges([(0, 1)], n_nodes=3))
    own = [items[2::3] for items in drawn(beside_a_pair, 15)]
    assert p_value([tuple(map(list(dict.fromkeys(items)).index, items)) for items in own], law) > LEVEL


@pytest.mark.parametrize(
    ("arcs", "means", "errors", "authors"),
    [
        ([(0, 1), (0, 2), (0, 3)], [990, 110, 120, 118], [12, 4, 4, 4], [884, 118, 95, 112]),
        ([(0, 1), (1, 2), (2, 3)], [1594, 1075, 504, 125], [14, 15, 10, 4], [1382, 907, 425, 101]),
    ],
)
def test_coupled_urns_meet_the_reference_values(arcs, means, errors, authors):
    """`means` are of 200 runs of a separate program. `authors` are of about 20 runs, over the last rounds.

    The latter are from github.com/iaciac/interacting-discovery-processes-on-complex-networks.
    """
    model, errors = CoupledUrns(errw.DiGraph.from_edges(arcs), rho=6, nu=3, n0=4), np.array(errors)
    found = model.explorers(10_000, realizations=400, rng=1).filter(t=10_000)["distinct"].to_numpy()
    assert (abs(found - means) < 4 * errors * (1 + 200 / 400) ** 0.5).all()
    midway = model.explorers(8_400, realizations=400, rng=1).filter(t=8_400)["distinct"].to_numpy()
    assert (abs(midway - authors) < 3 * errors * (200 / 20) ** 0.5).all()


GROUPS = [
    *(Walkers(WORLD, dw=1, walkers=7, sharing=sharing) for sharing in (0, 0.5, 1)),
    Walkers(WORLD, dw=1, walkers=1, sharing=0.5),
    Walkers(WITH_DEAD_END, dw=1, walkers=3, start=2),
    CoupledUrns(errw.erdos_renyi(20, mean_degree=1.5, rng=1), rho=3, nu=1),
]


@pytest.mark.parametrize("model", GROUPS)
@pytest.mark.parametrize("length", [1, 500])
def test_explorers_are_the_means_of_the_samples_on_any_threads(model, length):
    table = model.explorers(length, realizations=50, rng=1, threads=1)
    size = model.walkers if isinstance(model, Walkers) else model.network.n_nodes
    items = np.array(drawn(model, size * length, 50))
    assert table["explorer"].unique().sort().to_list() == list(range(size))
    assert (table["t"].min(), table["t"].max()) == (1, length)
    for explorer, t, distinct in table.gather_every(7).rows():
        assert distinct == np.mean([len(set(own[:t])) for own in items[:, explorer::size].tolist()])
    assert (
        pickle.loads(pickle.dumps(model)).explorers(length, realizations=50, rng=1, threads=3).equals(table)
    )


def test_starts_are_numbers_or_labels_for_all_or_for_each():
    grid = errw.Graph.from_networkx(nx.grid_2d_graph(2, 2))
    for start, nodes in [
        ((0, 1), [1, 1]),
        ([0, 1], [0, 1]),
        ([(1, 1), 0], [3, 0]),
        (np.array([3, 2]), [3, 2]),
    ]:
        model = Walkers(grid, dw=1, walkers=2, start=start)
        copy = dataclasses.replace(model)
        assert copy.sample(2, rng=1).tolist() == nodes
        assert hash(copy) == hash(model)
    named = errw.Graph.from_edges([(0, 1)], labels=["ab", "c"])
    assert Walkers(named, dw=1, walkers=2, start="ab").sample(2).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Walkers(KITE, dw=1, walkers=0), "walkers must be at least 1"),
        (lambda: Walkers(KITE, dw=1, walkers=2, sharing=1.1), "sharing must"),
        (lambda: Walkers(KITE, dw=1, walkers=2, start=[0, 1, 2]), "one for each of the 2 walkers, got 3"),
        (lambda: Walkers(KITE, dw=1, walkers=2, start=[0, 9]), "start must be a node number"),
        (lambda: Walkers(KITE, dw=1e308, walkers=2).sample(9), "dw must be small enough"),
        (
            lambda: Walkers(errw.Graph.from_edges([(0, 1)], n_nodes=3), dw=1, walkers=2, start=2).sample(9),
            "isol",
        ),
        (lambda: Walkers(KITE, dw=1, walkers=10**13).sample(9), "walkers = 10000000000000 .* would need"),
        (lambda: Walkers(KITE, dw=1, walkers=10**13).explorers(9, realizations=1), "would need"),
        (
            lambda: errw.sweep(GROUPS[0], grid={"walkers": [1, 10**13]}, steps=10**13, realizations=1),
            "would need",
        ),
        (lambda: CoupledUrns(errw.Graph.from_edges([], n_nodes=0), rho=1, nu=1), "at least one node"),
        (lambda: CoupledUrns(WORLD, rho=1, nu=1, n0=0), "n0 must be at least 1"),
        (lambda: CoupledUrns(WORLD, rho=1, nu=1).explorers(10**12, realizations=1), "rounds .* would need"),
    ],
)
def test_a_wrong_or_oversized_group_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_sweep_varies_the_size_and_the_sharing():
    grid = {"walkers": [1, 20], "sharing": [0, 1]}
    table = errw.sweep(WORLD, model="walkers", grid=grid, dw=5, steps=400, realizations=200, rng=1)
    for walkers, sharing, distinct in table.select("walkers", "sharing", "distinct").rows():
        model = Walkers(WORLD, dw=5, walkers=walkers, sharing=sharing)
        _, mean, sd = model.simulate(401, realizations=200, rng=2).curve.row(-1)
        assert distinct == pytest.approx(mean, abs=5 * sd / 10)  # Five standard errors.
    assert len(table) == 4


@pytest.mark.filterwarnings("error")
def test_a_sweep_of_urns_needs_no_edges_and_lets_n0_follow_nu(tmp_path):
    run = {"steps": 200, "realizations": 4, "rng": 1}
    grid = {"n": 10, "mean_degree": [0, 1], "rho": 2, "nu": 1, "n0": [None, 5]}
    table = errw.sweep("erdos_renyi", model=CoupledUrns, grid=grid, folder=tmp_path, **run)
    assert table["n0"].to_list() == [None, 5, None, 5]
    assert errw.load(tmp_path).equals(table)
    apart = CoupledUrns(errw.Graph.from_edges([], n_nodes=5), rho=2, nu=1)
    assert "n0" not in errw.sweep(apart, grid={"nu": [1, 2]}, **run).columns


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "model", "rounds"),
    [
        ("--model walkers --walkers 4 --dw 1 --start 3", Walkers(WORLD, dw=1, walkers=4, start=3), 1500),
        ("--model coupled-urns --rho 3 --nu 1", CoupledUrns(WORLD, rho=3, nu=1), 20),
    ],
)
def test_the_command_reports_each_explorer(blank_figures, words, model, rounds, tmp_path, capsys):
    line = f"simulate {words} --n 300 --m 2 --p 0.2 --steps 6000 --realizations 3 --seed 1 --json"
    assert main([*line.split(), "-o", str(tmp_path)]) == 0
    reach = json.loads(capsys.readouterr().out)["graph"]["within_reach"]
    assert reach == (300 if isinstance(model, Walkers) else None)
    written = pl.read_csv(tmp_path / "explorers.csv").select("explorer", "t", "distinct")
    assert written.equals(model.explorers(rounds, realizations=3, rng=1))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "own curve" in page and "describes their start" not in page


@pytest.mark.slow
def test_the_command_says_when_the_steps_are_too_few_for_a_round(blank_figures, tmp_path, capsys):
    assert main(["simulate", "--model", "coupled-urns", "--steps", "50", "-o", str(tmp_path)]) == 0
    assert "The 100 explorers share the steps, and complete no round" in " ".join(
        capsys.readouterr().out.split()
    )
    assert not (tmp_path / "explorers.csv").exists()
