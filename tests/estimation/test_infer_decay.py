"""`infer` fits decay. How often it says that memory fades is in `tests/claims`."""

import json
import math
import pickle

import numpy as np
import pytest
from scipy import optimize

import errw
from errw._cli import main

GRAPH = errw.small_world(1000, m=2, p=0.5, rng=1)


def walked(seed=1, **rule):
    return errw.walks(GRAPH, steps=100, realizations=20, rng=seed, **rule)


@pytest.mark.slow
def test_the_estimate_and_its_interval_match_a_plain_search():
    paths = walked(dw=3, decay=0.1)
    found = errw.infer(GRAPH, paths, fit=["dw", "decay"])

    def profile(decay):
        def cost(dw):
            return -errw.log_likelihood(GRAPH, paths, dw=dw, decay=decay)

        return -optimize.minimize_scalar(cost, bounds=(0.1, 30)).fun

    best = optimize.minimize_scalar(lambda decay: -profile(decay), bounds=(0, 1))
    assert found.decay == pytest.approx(best.x, rel=0.01)
    assert found.model.log_likelihood(paths) == pytest.approx(-best.fun, abs=1e-3)
    assert [-best.fun - profile(end) for end in found.decay_interval] == pytest.approx([1.92] * 2, abs=0.01)
    held = errw.infer(GRAPH, paths, decay=found.decay)
    assert held.dw == pytest.approx(found.dw) and held.decay_interval is None
    assert pickle.loads(pickle.dumps(found)).parameters["parameter"].to_list() == ["dw", "decay"]


@pytest.mark.slow
@pytest.mark.parametrize(("dw", "decay"), [(3, 0.1), (1, 0.02), (5, 0.5)])
def test_the_interval_covers_the_true_decay(dw, decay):
    fits = [errw.infer(GRAPH, walked(seed, dw=dw, decay=decay), fit=["dw", "decay"]) for seed in range(200)]
    low, high = np.transpose([found.decay_interval for found in fits])
    covered = np.mean((low <= decay) & (decay <= high))
    of_dw = np.mean([found.interval[0] <= dw <= found.interval[1] for found in fits])
    print(f"\n| {dw} | {decay} | {of_dw:.1%} | {covered:.1%} |")
    # Three standard errors to either side of 95%. Twice the decay must be covered less often.
    assert 0.903 < covered < 0.997 and 0.903 < of_dw < 0.997
    assert np.mean((low <= 2 * decay) & (2 * decay <= high)) < 0.903


def test_decay_at_its_ends():
    fit = ["dw", "decay"]
    assert errw.infer(GRAPH, walked(dw=1), fit=fit).decay_interval[0] == 0
    assert errw.infer(GRAPH, walked(dw=5, decay=1), fit=fit).decay_interval[1] == 1
    unreinforced = errw.infer(errw.complete(4), [[0, 1, 2, 3, 0, 2]], fit=fit)
    assert math.isnan(unreinforced.decay) and unreinforced.decay_interval == (0, 1)
    assert "no information on decay" in unreinforced.verdict


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fit": "decay"}, "'dw' if it names 'power' or 'decay'"),
        ({"fit": ["dw", "decay"], "decay": 0.1}, "decay must be left out"),
        ({"decay": 2}, "between 0 and 1"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        errw.infer(GRAPH, [0], **options)


@pytest.mark.slow
def test_the_command_reports_fading_memory(tmp_path, capsys):
    GRAPH.save(tmp_path / "graph.errw")
    np.savetxt(tmp_path / "paths.txt", walked(dw=3, decay=0.1), fmt="%d")
    words = ["infer", str(tmp_path / "graph.errw"), str(tmp_path / "paths.txt"), "--no-counts"]
    assert main([*words, "--fit", "dw", "backtrack", "decay", "-o", str(tmp_path / "out")]) == 0
    assert "Memory fades" in " ".join(capsys.readouterr().out.split())
    assert "Memory fades" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    fitted = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))["parameters"][-1]
    assert fitted["parameter"] == "decay" and fitted["low"] < 0.1 < fitted["high"]
