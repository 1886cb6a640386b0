import pickle

import numpy as np
import pytest

import errw
from errw._estimation import calibration_search
from errw._estimation.calibration_point import Batch, Horizon, Point
from errw._estimation.calibration_response import Response
from errw._estimation.calibration_search import DwSearch

GRAPH = errw.erdos_renyi(3000, mean_degree=12, rng=1)


def beta_at(graph, dw, steps):
    return errw.simulate(graph, steps=steps, dw=dw, realizations=40_000, rng=99).fit().beta


@pytest.mark.slow
@pytest.mark.parametrize("dw", [2, 8, 60])
def test_a_known_reinforcement_is_found_again(dw):
    target = beta_at(GRAPH, dw, 300)
    found = errw.calibrate(GRAPH, beta=target, rng=1)
    assert (found.steps, found.window) == (300, (3, 301))
    assert found.interval[0] < found.dw < found.interval[1]
    assert abs(found.dw - dw) < 1.5 * (found.interval[1] - found.interval[0]) < dw
    assert beta_at(GRAPH, found.dw, 300) == pytest.approx(target, abs=0.01)
    assert found.beta == errw.fit_heaps(found.curve).beta


@pytest.mark.slow
@pytest.mark.parametrize("dw", [3, 30])
def test_the_interval_covers_the_truth_where_beta_bends(dw):
    # A true 95% covers fewer than 33 of 40 once in 1,400 tries.
    target = beta_at(GRAPH, dw, 300)
    intervals = [errw.calibrate(GRAPH, beta=target, rng=seed, tolerance=0.006).interval for seed in range(40)]
    assert sum(low <= dw <= high for low, high in intervals) >= 33


def test_the_answer_scales_with_the_initial_weights_and_ignores_threads():
    heavy = errw.Graph.from_edges(GRAPH.edges, weights=[1e9] * GRAPH.n_edges)
    one, two = (errw.calibrate(heavy, beta=0.6, rng=1, tolerance=0.005, threads=k) for k in (1, 2))
    assert one.dw == two.dw == pytest.approx(1e9 * errw.calibrate(GRAPH, beta=0.6, rng=2).dw, rel=0.08)


@pytest.mark.slow
def test_a_target_on_the_plateau_has_an_interval_from_zero():
    assert errw.calibrate(GRAPH, beta=beta_at(GRAPH, 0, 300) - 1e-4, rng=1).interval[0] == 0


@pytest.mark.parametrize("beta", [0.7, 1.5, 0, -1])
def test_a_target_out_of_reach_gives_the_reachable_range(beta):
    with pytest.raises(errw.CalibrationError, match="out of reach") as caught:
        errw.calibrate(errw.ring(5000), beta=beta, rng=1)
    reachable = pickle.loads(pickle.dumps(caught.value)).reachable
    assert reachable == pytest.approx((0, beta_at(errw.ring(5000), 0, 500)), abs=0.01)


def test_a_tiny_graph_has_no_default_horizon():
    with pytest.raises(errw.CalibrationError, match="too small"):
        errw.calibrate(errw.ring(30), beta=0.3)


def batch(dw, steps, walks, seed):
    ensemble = errw.simulate(GRAPH, steps=steps, dw=dw, realizations=walks, rng=seed)
    return Batch(ensemble.t, ensemble.distinct.astype(np.float32))


def search(steps=1000, target=0.6, seed=1, **options):
    return DwSearch(GRAPH, target=target, steps=steps, tolerance=0.006, seed=seed, threads=1, **options)


@pytest.fixture
def made(monkeypatch):
    """Every ensemble that a search draws."""
    ensembles, draw = [], calibration_search.draw_curves

    def record(*arguments):
        ensembles.append(draw(*arguments))
        return ensembles[-1]

    monkeypatch.setattr(calibration_search, "draw_curves", record)
    return ensembles


def test_whole_walks_alone_give_the_usual_exponent():
    point = Point(0, [batch(8, 300, 50, 1)], Horizon(300))
    assert point.beta == pytest.approx(
        errw.simulate(GRAPH, steps=300, dw=8, realizations=50, rng=1).fit().beta
    )
    assert point.error == pytest.approx(point.spread / 50**0.5)


@pytest.mark.slow
@pytest.mark.parametrize("horizon", [300, 100])
def test_shorter_walks_cut_the_error_and_it_is_the_true_one(horizon):
    lengths = ((300, 40), (150, 120), (53, 120), (5, 500))
    points = [
        Point(0, [batch(8, steps, walks, 1000 * seed + steps) for steps, walks in lengths], Horizon(horizon))
        for seed in range(200)
    ]
    betas, error = np.array([point.beta for point in points]), np.mean([point.error for point in points])
    assert betas.mean() == pytest.approx(beta_at(GRAPH, 8, horizon), abs=error / 3)
    assert betas.std() == pytest.approx(error, rel=0.2)
    assert error < 0.9 * points[0].spread / points[0].walks_reaching(horizon + 1) ** 0.5


@pytest.mark.parametrize("midpoint", [-2, 0, 2])
def test_the_curve_finds_the_crossing_near_a_plateau_and_in_a_tail(midpoint):
    x = np.array([-2, -0.3, 0.2, 0.4, 2])
    beta, target = (1 / (1 + np.exp(1.3 * (at - midpoint))) for at in (x, 0))
    response = Response(x, beta, np.full(5, 1e-4), target=target, centre=0.1, seed=1)
    low, high = np.quantile(response.crossings(target), [0.025, 0.975])
    assert -0.05 < low < 0 < high < 0.05


def test_the_check_is_whole_walks_made_after_the_answer(made):
    found = errw.calibrate(GRAPH, beta=0.6, steps=1000, tolerance=0.006, rng=1)
    check = [ensemble for ensemble in made if ensemble.model.dw == found.dw]
    assert made[-len(check) :] == check
    assert len({ensemble.seed for ensemble in made}) == len(made)
    walks = np.concatenate([ensemble.distinct for ensemble in check])
    assert len(walks) == found.realizations
    assert found.curve["distinct"].to_list() == walks.mean(axis=0).tolist()


def test_a_shorter_horizon_takes_fewer_steps_after_a_longer_one(made):
    longer = search(steps=3000)
    near, _ = longer.find_and_check(None)[0]
    answers, steps = [], []
    for options in ({}, {"near": near, "earlier": longer.points}):
        made.clear()
        answers.append(search(seed=2, **options).find(None).dw)
        steps.append(sum(len(ensemble.distinct) * ensemble.t[-1] for ensemble in made))
    assert answers[1] == pytest.approx(answers[0], rel=0.06)
    assert steps[1] < 0.7 * steps[0]


@pytest.mark.parametrize("near", [None, 1e-3, 1e12])
def test_the_last_crossing_is_taken_whatever_the_guess(near):
    # Without reinforcement these walks exhaust the graph, so β rises with dw before it falls.
    graph = errw.erdos_renyi(60, mean_degree=6, rng=1).largest_component()
    target = errw.simulate(graph, steps=3000, dw=9, realizations=2000, rng=9).fit().beta
    assert errw.simulate(graph, steps=3000, dw=0, realizations=50, rng=9).fit().beta < target - 0.02
    found = DwSearch(graph, target=target, steps=3000, tolerance=0.005, seed=1, threads=1, near=near).find(
        None
    )
    assert found.dw == pytest.approx(9, rel=0.1)
