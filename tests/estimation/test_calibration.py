import pickle

import pytest

import errw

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
