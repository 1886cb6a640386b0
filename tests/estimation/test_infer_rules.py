"""`infer` with several parameters, several rules, and paths that leave the graph."""

import json
import math
import pickle

import numpy as np
import pytest
from scipy import optimize

import errw

GRAPH = errw.small_world(1000, m=2, p=0.5, rng=1)
BOTH = ("dw", "backtrack")
TOWN = errw.Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 1)], labels=list("abcde"))
STRAYING = [list(path) for path in ("abac", "bc?cd", "dde", "aded")]


def walked(count=200, steps=25, rng=1, graph=GRAPH, **rule):
    return errw.walks(graph, steps=steps, realizations=count, rng=rng, **rule)


@pytest.mark.slow
def test_the_joint_intervals_cover_the_truth():
    covered, truth = [], np.array([1, 0.5])
    for seed in range(300):
        found = errw.infer(GRAPH, walked(20, 50, seed, dw=1, backtrack=0.5), fit=BOTH)
        low, high = found.parameters.select("low", "high").to_numpy().T
        covered.append((low <= truth) & (truth <= high))
    shares = np.mean(covered, axis=0)
    assert (shares >= 0.92).all() and (shares <= 0.98).all(), shares


@pytest.mark.parametrize("reinforce", ["edge", "arc", "node"])
def test_three_parameters_are_recovered_at_the_maximum(reinforce):
    truth = {"dw": 1.5, "backtrack": 0.4, "power": 0.6}
    paths = walked(60, 120, reinforce=reinforce, **truth)
    found = errw.infer(GRAPH, paths, fit=list(truth), reinforce=reinforce, level=0.999)
    assert all(low < truth[name] < high < 3 * truth[name] for name, _, low, high in found.parameters.rows())
    best = {name: getattr(found.model, name) for name in truth}
    assert found.model.log_likelihood(paths) == pytest.approx(found.log_likelihood)
    for name, factor in [(name, factor) for name in truth for factor in (0.98, 1.02)]:
        moved = best | {name: best[name] * factor}
        assert errw.log_likelihood(GRAPH, paths, reinforce=reinforce, **moved) < found.log_likelihood


def test_an_interval_ends_where_the_profile_has_fallen_enough():
    paths = walked(30, dw=1, backtrack=0.5)
    found = errw.infer(GRAPH, paths, fit=BOTH)
    for dw in found.interval:
        best = optimize.minimize_scalar(
            lambda backtrack, dw=dw: -errw.log_likelihood(GRAPH, paths, dw=dw, backtrack=backtrack),
            bounds=(0.01, 5),
        )
        assert found.log_likelihood + best.fun == pytest.approx(1.9207, abs=0.005)


@pytest.mark.parametrize("rule", [{"dw": 0, "backtrack": 4}, {"dw": 5, "backtrack": 0}])
def test_an_estimate_that_rests_on_going_back_is_said_to(rule):
    with pytest.warns(errw.DataWarning, match="steps that go straight back"):
        found = errw.infer(GRAPH, walked(**rule))
    assert ("rests on the absence of" if rule["dw"] else "rests on steps that go") in found.verdict
    assert found.fits["backtrack"][-1] == pytest.approx(rule["backtrack"], rel=0.2)
    assert "straight_back" in found.check.filter("model_differs")["statistic"]


@pytest.mark.parametrize("reinforce", ["edge", "arc", "node"])
def test_the_true_rule_is_ranked_first_and_passes_its_check(reinforce):
    found = errw.infer(GRAPH, walked(300, 40, dw=2, reinforce=reinforce), reinforce=reinforce)
    assert found.ranking.filter("among_best")["rule"].to_list() == [reinforce]
    assert not found.check["model_differs"].any() and found.check["plain_differs"].any()
    assert f"reinforced {reinforce}s predict best" in found.verdict


def test_a_directed_graph_has_no_edge_rule_beside_its_arc_rule():
    graph = errw.DiGraph.from_edges(
        np.unique(
            np.argwhere(np.random.default_rng(1).random((30, 30)) * ~np.eye(30, dtype=bool) > 0.9), axis=0
        )
    )
    found = errw.infer(graph, walked(graph=graph, dw=2))
    assert found.interval[0] < 2 < found.interval[1]
    assert found.ranking["rule"][0] == "arc" and len(found.ranking) == 5


def test_the_check_measures_the_paths():
    found = errw.infer(TOWN, [list("abacd"), list("cdebc"), ["e"]])
    assert dict(found.check.select("statistic", "data").rows()) == {
        "distinct": 3,
        "returns": 2 / 8,
        "straight_back": 1 / 8,
        "median_gap": 3,
    }
    assert found.ranking is None and "not ranked" in found.verdict


@pytest.mark.parametrize(("off_graph", "steps", "paths", "dropped"), [("drop", 3, 1, 3), ("split", 8, 7, 0)])
def test_steps_off_the_graph_are_counted(off_graph, steps, paths, dropped):
    with pytest.warns(errw.DataWarning, match="4 steps are off the graph"):
        found = errw.infer(TOWN, STRAYING, off_graph=off_graph)
    assert (found.steps, found.paths, found.off_graph_steps, found.dropped_paths) == (
        steps,
        paths,
        4,
        dropped,
    )


def test_parameters_that_the_paths_cannot_tell_are_not_numbers():
    found = errw.infer(errw.complete(5), [[0, 1, 2, 0, 3]], fit=[*BOTH, "power"])
    assert (found.dw, found.backtrack, found.p_value) == (0, 0, 1) and math.isnan(found.power)
    assert found.power_interval == (0, math.inf)


def test_an_infinite_estimate_still_has_a_lower_end():
    paths = [[0, 1, 2] * 4] * 12
    found, held = (
        errw.infer(errw.complete(5), paths, fit=BOTH),
        errw.infer(errw.complete(5), paths, backtrack=0),
    )
    assert found.dw == found.fits["dw"][-1] == math.inf and "δw = inf" in found.verdict
    assert found.interval == pytest.approx(held.interval, rel=0.01)


def test_paths_that_only_bounce_single_out_no_rule():
    found = errw.infer(errw.complete(5), [[i, j, i, j, i] for i, j in errw.complete(5).edges], fit=BOTH)
    assert "A habit of doing so" in found.verdict and "beats backtracking alone" in found.verdict
    assert math.isnan(found.backtrack) and found.fits["backtrack"][1] == math.inf


@pytest.mark.parametrize("weight", [1e-200, 1e200])
def test_the_unit_of_the_weights_changes_nothing(weight):
    plain, paths = errw.complete(6), walked(30, 10, graph=errw.complete(6), dw=2, backtrack=0.5)
    scaled = errw.Graph.from_edges(plain.edges, weights=[weight] * 15)
    one, other = (errw.infer(graph, paths, fit=BOTH) for graph in (plain, scaled))
    assert (other.dw / weight, *other.backtrack_interval) == pytest.approx(
        (one.dw, *one.backtrack_interval), rel=1e-3
    )


def test_a_very_unlikely_path_is_not_impossible():
    assert errw.log_likelihood(errw.complete(5), [0, 1, 0, 2], dw=1e200, backtrack=1e200) == pytest.approx(
        math.log(1 / 8) - 400 * math.log(10)
    )


def test_numbers_that_a_file_gave_as_text_find_their_nodes():
    labelled, paths = (
        errw.Graph.from_edges([(0, 1), (1, 2)], labels=[5, 6, 7]),
        errw.Sequences([list("5657"[:3])]),
    )
    assert errw.log_likelihood(labelled, paths, dw=1) == pytest.approx(math.log(2 / 3))
    assert errw.log_likelihood(errw.ring(9), paths, dw=1) == pytest.approx(math.log(1 / 3))


def test_a_graph_from_the_paths_lowers_dw():
    paths = walked(100, dw=1)
    with pytest.warns(errw.DataWarning, match="biases dw"):
        graph = errw.Graph.from_paths(paths)
    built, given = errw.infer(graph, paths, fit=BOTH, by="label"), errw.infer(GRAPH, paths, fit=BOTH)
    assert built.interval[1] < given.dw
    assert "δw is too low" in pickle.loads(pickle.dumps(built)).verdict and "too low" not in given.verdict
    assert built.return_interval == pytest.approx(given.return_interval)


@pytest.mark.parametrize(
    ("paths", "options", "cause"),
    [
        (STRAYING, {}, "off_graph="),
        ([list("ad"), list("??")], {"off_graph": "drop"}, "none of the paths is usable"),
        ([list("ad")], {"off_graph": "split"}, "none of the paths is usable"),
        ([list("aba")], {"backtrack": 0}, "go straight back in 1 step"),
        ([list("aba")], {"fit": ["power"]}, "'dw' if it names 'power'"),
        ([list("aba")], {"fit": BOTH, "backtrack": 0}, "left out where it is fitted"),
        ([list("aba")], {"fit": "beta"}, "each of fit must be one of"),
    ],
)
def test_what_cannot_be_fitted_is_refused(paths, options, cause):
    with pytest.raises(ValueError, match=cause):
        errw.infer(TOWN, paths, **options)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize("paths", [["ab"], ["ababab"] * 12, ["abc"] * 12, ["abacdeb", "cbcd"] * 9])
def test_any_paths_get_a_report_also_after_pickling(paths, tmp_path):
    found = pickle.loads(pickle.dumps(errw.infer(TOWN, list(map(list, paths)), fit=[*BOTH, "power"])))
    assert found.verdict in found.save(tmp_path).read_text(encoding="utf-8") and "nan" not in found.verdict
    assert json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["steps"] == found.steps
