"""What is particular to `decay` and `gain`. Their laws on short walks are in `test_walk_family.py`."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pearson import LEVEL
from scipy import stats

import errw
from errw._cli import main
from errw._models.walk_paths import paths_in
from errw.models import ReinforcedWalk

RING = errw.ring(9)
# A hub with more links than a short list holds, and a rim of small nodes, some of them dead ends if directed.
WHEEL = [*((0, node) for node in range(1, 31)), *((node, node + 1) for node in range(1, 30, 3))]
WEIGHTS = np.random.default_rng(1).uniform(1, 3, len(WHEEL))
WHEELS = {
    "undirected": errw.Graph.from_edges(WHEEL, weights=WEIGHTS),
    "directed": errw.DiGraph.from_edges([*WHEEL, *((node, 0) for node in range(1, 28))]),
}


def replayed(model, path):
    """The rules with every count faded at every step: the chances before each step, and the last weights."""
    initial = model.graph.to_scipy().toarray()
    counts, chances = np.zeros_like(initial), []

    def weights():
        if model.gain is None:
            gains = np.where(counts > 0, counts**model.power, 0)
        else:
            gains = np.array([0, *model.gain])[counts.clip(max=len(model.gain)).astype(int)]
        if model.reinforce == "node":
            return initial * (1 + model.dw * gains)
        return initial + model.dw * gains * (initial > 0)

    if model.reinforce == "node":
        counts[:, path[0]] = 1
    for before, here, there in zip([None, *path], path, path[1:], strict=False):
        ways = weights()[here] if initial[here].any() else np.ones(len(initial))
        if before is not None and (initial[here] > 0).sum() > 1:
            ways[before] *= model.backtrack
        chances.append(ways / ways.sum())
        counts *= 1 - model.decay
        counts[slice(None) if model.reinforce == "node" else here, there] += 1
        if model.reinforce == "edge" and isinstance(model.graph, errw.Graph):
            counts[there, here] += 1
    return np.array(chances), weights()


def p_value_of(path, chances):
    """Where each step lies among its chances, from the least likely way up, is uniform if they are right."""
    taken = chances[np.arange(len(chances)), path[1:]][:, None]
    below, level = (chances * (chances < taken)).sum(axis=1), (chances * (chances == taken)).sum(axis=1)
    return stats.kstest(below + level * np.random.default_rng(1).random(len(below)), "uniform").pvalue


# Each right rule, and what makes it wrong. The fading ones are rescaled between 5 and 12,000 times.
LONG = [
    ({"dw": 2, "decay": 0.1}, {"decay": 0.7}),
    ({"dw": 30, "decay": 0.5, "backtrack": 0.02}, {"decay": 0.9}),
    ({"dw": 1e14, "decay": 1 - 1e-6, "backtrack": 1e-13}, {"decay": 1}),
    ({"dw": 9, "decay": 1}, {"decay": 0.1}),
    ({"dw": 9, "decay": 0.6, "power": 0.2, "backtrack": 0.3}, {"power": 1}),
    ({"dw": 0.3, "decay": 0.3, "power": 2}, {"dw": 9}),
    ({"dw": 1, "gain": [2, *np.linspace(0, -0.999, 150)], "backtrack": 0.5}, {"gain": [2, 0]}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "wrong"), LONG, ids=lambda rule: str(rule)[:50])
@pytest.mark.parametrize("reinforce", ["edge", "arc", "node"])
@pytest.mark.parametrize("kind", WHEELS)
def test_a_long_walk_keeps_its_law_and_its_likelihood(kind, reinforce, rule, wrong):
    model = ReinforcedWalk(WHEELS[kind], reinforce=reinforce, **rule)
    path = model.sample(12_000, rng=1)
    chances, weights = replayed(model, path)
    assert p_value_of(path, chances) > LEVEL
    exact = np.log(chances[np.arange(len(chances)), path[1:]]).sum()
    assert model.log_likelihood(path) == pytest.approx(exact, rel=1e-9)
    if reinforce == "edge":
        walk = errw.walk(model.graph, steps=len(path) - 1, rng=1, **rule)
        assert walk.edge_weights == pytest.approx(weights[tuple(model.graph.edges.T)], rel=1e-9)
        if kind == "undirected":
            other = replace(model, **wrong).sample(12_000, rng=1)
            assert p_value_of(other, replayed(model, other)[0]) < LEVEL


def test_a_hub_whose_weight_is_used_up_is_still_exact():
    # Once crossed, the spokes weigh from 1 to 8 millionths, so nearly every draw is turned down.
    star = errw.Graph.from_edges([(0, node) for node in range(1, 9)], weights=1 + 1e-6 * np.arange(1, 9))
    model = ReinforcedWalk(star, dw=1, gain=[-1], backtrack=0.2)
    paths = (one.sample(4000, rng=1) for one in (model, replace(model, backtrack=3)))
    right, wrong = (p_value_of(path, replayed(model, path)[0]) for path in paths)
    assert wrong < LEVEL < right


@pytest.mark.parametrize("reinforce", ["edge", "arc", "node"])
def test_the_slopes_of_the_fading_likelihood(reinforce):
    graph = WHEELS["directed"]
    paths = errw.walks(graph, steps=60, dw=3, realizations=5, rng=1)
    counted = paths_in(graph, paths, "number").counted(graph, reinforce, None, None)

    def at(point):
        return counted.log_likelihood(math.exp(point[0]), point[1], math.exp(point[2]), point[3])

    point = np.array([0.5, 0.7, -0.3, 0.2])
    slopes = [(at(point + step)[0] - at(point - step)[0]) / 2e-6 for step in 1e-6 * np.eye(4)]
    assert at(point)[1] == pytest.approx(slopes, rel=1e-5)


def test_a_function_is_evaluated_once_and_as_far_as_a_run_needs():
    calls = []
    model = ReinforcedWalk(RING, dw=1, backtrack=0.5, gain=lambda c: calls.append(len(c)) or c)
    model.simulate(100, realizations=9), model.sample(500)
    assert len(calls) == 1
    assert np.array_equal(model.sample(300_000, rng=1), replace(model, gain=None).sample(300_000, rng=1))
    assert calls[1:] == [300_000]


@pytest.mark.parametrize(
    ("rule", "shown"),
    [
        ({"decay": 0.25}, "decay=0.25"),
        ({"gain": np.array([2, -0.5])}, "gain=(2.0, -0.5)"),
        ({"gain": np.log1p}, "gain=log1p"),
        ({"gain": lambda c: 1 / c}, "gain=<lambda>"),
    ],
)
def test_a_model_prints_and_pickles(rule, shown):
    model = ReinforcedWalk(RING, dw=1, **rule)
    copy = pickle.loads(pickle.dumps(model))
    assert repr(copy).endswith(f"dw=1.0, {shown})") and replace(copy, graph=RING) == model
    assert np.array_equal(copy.sample(200, rng=1), model.sample(200, rng=1))


def test_a_pickled_lambda_is_not_guessed_beyond_its_values():
    copy = pickle.loads(pickle.dumps(ReinforcedWalk(RING, dw=1, gain=lambda c: c)))
    with pytest.raises(ValueError, match="known only up to the count 131,072"):
        copy.sample(200_000)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"gain": [1, -0.5, -1]}, "above -1 at the count 3"),
        ({"gain": [1, math.nan]}, "gain at the count 2 must be finite"),
        ({"gain": [math.inf]}, "gain at the count 1 must be finite"),
        ({"gain": [1, 1e305]}, "at the count 2, and low enough"),
        ({"gain": lambda c: -c / 8}, "at the count 8,"),
        ({"gain": lambda c: np.sqrt(5 - c)}, "finite at the count 6"),
        ({"gain": lambda c: 1 / (c - 7) ** 2}, "finite at the count 7"),
        ({"gain": [-0.5], "dw": 2, "reinforce": "node"}, r"above -0\.5 at the count 1"),
        ({"gain": math.sqrt}, "must take an array of counts"),
        ({"gain": lambda c: c[:3]}, "a real number for each"),
        ({"gain": []}, "at least one number"),
        ({"gain": 2}, "must be a list of numbers"),
        ({"gain": {1: 2}}, "must be a list of numbers"),
        ({"gain": [1], "power": 2}, "power must be left out"),
        ({"gain": [1], "decay": 0.1}, "decay must be left out"),
        ({"decay": 1.5}, "decay must be finite and between 0 and 1"),
        ({"decay": 0.5, "power": 17}, "power must be at most 16"),
    ],
)
def test_a_bad_rule_is_refused(rule, cause):
    rule = {"dw": 1} | rule
    with pytest.raises((ValueError, TypeError), match=cause):
        errw.walk(RING, steps=20, **rule)
    with pytest.raises((ValueError, TypeError), match=cause):
        errw.log_likelihood(RING, [0, 1] * 10, **rule)


def test_the_lightest_edge_bounds_a_negative_gain():
    graph = errw.Graph.from_edges([(0, 1), (1, 2)], weights=[0.25, 9])
    with pytest.raises(ValueError, match=r"above -0\.25 at the count 1"):
        ReinforcedWalk(graph, dw=1, gain=[-0.5])
    # The weights 1 − 0.9 and 1 are beside 1 + 1.8 and 1 − 0.9: the gains of all ways add up to 0 or less.
    found = errw.log_likelihood(errw.ring(3), [0, 1, 2, 1, 0], dw=9, gain=[-0.1, 0.1])
    assert found == pytest.approx(math.log(1 / 2 * 1 / 1.1 * 0.1 / 1.1 * 0.1 / 2))


def test_a_sweep_varies_decay_and_holds_a_gain(tmp_path):
    graph, run = errw.ring(500), {"dw": 0.9, "steps": 200, "realizations": 20, "rng": 1}
    plain = errw.sweep(graph, **run)
    table = errw.sweep(graph, grid={"decay": [0, 1]}, **run)
    assert table.head(1).drop("decay").equals(plain) and table["distinct"][1] > 1.2 * table["distinct"][0]
    avoiding = errw.sweep(ReinforcedWalk(graph, dw=1e-3, gain=[-1.111]), folder=tmp_path, **run)
    assert avoiding["distinct"].item() > 190
    with pytest.raises(ValueError, match="gain"):
        errw.sweep(ReinforcedWalk(graph, dw=1, gain=[2]), folder=tmp_path, **run)
    with pytest.raises(ValueError, match="gain must be a list in a sweep"):
        errw.sweep(ReinforcedWalk(graph, dw=1, gain=np.sqrt), **run)


@pytest.mark.slow
@pytest.mark.parametrize("command", ["simulate", "sweep"])
def test_the_commands_take_a_decay_or_a_gain(command, tmp_path, capsys):
    words = [command, "--generator", "ring", "--n", "900", "--steps", "99", "--dw", "1", "-o"]
    assert main([*words, str(tmp_path / "gain"), "--gain", "-0.999999999", "3"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "100.0" in shown and "gain = [-1, 3]" in shown
    summary = json.loads((tmp_path / "gain" / "summary.json").read_text())
    assert summary["settings"]["gain"] == [-0.999999999, 3]
    assert main([*words, str(tmp_path / "decay"), "--decay", "0.5"]) == 0
    assert "decay = 0.5" in " ".join(capsys.readouterr().out.split())
    assert main([*words, str(tmp_path / "both"), "--decay", "0.5", "--gain", "1"]) != 0
    assert "decay must be left out" in capsys.readouterr().err
