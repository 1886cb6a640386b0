import math

import numpy as np
import polars as pl
import pytest
from species import CORBET, GIRDLED, LOGGED

import errw

METHODS = ["auto", "pitman-yor", "good-toulmin", "chao", "heaps"]


def pitman_yor(length, seed, alpha=0.7, theta=20):
    random, items, distinct = np.random.default_rng(seed), [], 0
    for t, draw in enumerate(random.random(length)):
        if draw < (theta + alpha * distinct) / (theta + t):
            items.append(distinct)
            distinct += 1
        else:
            items.append(items[random.integers(t)])
    return np.array(items)


def new_after(sequence, length, target):
    return len(np.unique(sequence[:target])) - len(np.unique(sequence[:length]))


def test_published_values():
    assert 26 + errw.forecast(GIRDLED, method="chao").new == pytest.approx(34.731, abs=5e-4)
    assert 37 + errw.forecast(LOGGED, method="chao").new == pytest.approx(47.644, abs=5e-4)
    assert errw.forecast(CORBET, method="good-toulmin").new == pytest.approx(75)


def test_pitman_yor_is_the_maximum_of_the_plain_likelihood_run_on_step_by_step():
    from scipy.optimize import minimize

    items = pitman_yor(5000, seed=1)
    seen, t = np.maximum.accumulate(items) + 1, np.arange(1, 5000)

    def loss(point):
        chance = (point[1] + point[0] * seen[:-1]) / (point[1] + t)
        return -np.log(np.where(np.diff(seen), chance, 1 - chance)).sum()

    alpha, theta = minimize(loss, [0.5, 10], method="Nelder-Mead", bounds=[(0, 0.99), (0, 1000)]).x
    distinct = seen[-1]
    for step in range(5000, 15000):
        distinct += (theta + alpha * distinct) / (theta + step)
    assert errw.forecast(items, factor=3, method="pitman-yor").new == pytest.approx(
        distinct - seen[-1], rel=1e-3
    )


def test_heaps_extends_the_fit_and_good_toulmin_is_smoothed_beyond_double():
    items = np.random.default_rng(1).integers(3000, size=8000)
    beta = errw.fit_heaps(errw.heaps(items[:2000])).beta
    assert errw.forecast(items[:2000], method="heaps").new == pytest.approx(
        len(set(items[:2000])) * (2**beta - 1)
    )
    # With n = 2000 and t = 3, the series stops after Binomial(5, 0.4) terms.
    spectrum = np.bincount(np.bincount(items[:2000]))
    series = [-sum((-3) ** times * spectrum[times] for times in range(1, terms + 1)) for terms in range(6)]
    smoothed = sum(
        math.comb(5, terms) * 0.4**terms * 0.6 ** (5 - terms) * series[terms] for terms in range(6)
    )
    assert errw.forecast(items[:2000], factor=4, method="good-toulmin").new == pytest.approx(smoothed)


@pytest.mark.parametrize("method", METHODS)
def test_the_backtest_is_what_would_have_been_forecast(method):
    items = pitman_yor(4096, seed=2)
    found = errw.forecast(items, method=method)
    last, then = found.backtest.row(-1, named=True), errw.forecast(items[:2048], method=method)
    assert (last["length"], last["target"], last["actual"]) == (2048, 4096, new_after(items, 2048, 4096))
    assert last["forecast"] == pytest.approx(then.new)
    assert (last["low"], last["high"]) == pytest.approx(then.interval, rel=0.02)
    assert found.curve["distinct"].is_sorted()
    assert found.curve["distinct"][-1] == pytest.approx(items.max() + 1 + found.new)


def test_a_used_up_catalogue_takes_over_from_the_rules_and_the_urn_does_not():
    used_up = errw.forecast(np.random.default_rng(1).integers(200, size=3000))
    assert used_up.statement.endswith("expect about 0 new items (90% interval 0 to 0).")
    assert used_up.weights["catalogue"] > 0.99
    endless = errw.forecast(errw.urn(steps=20_000, rho=4, nu=3, rng=1))
    assert endless.weights["catalogue"] < 0.01
    assert sum(endless.weights.values()) == pytest.approx(1)


def test_a_backtest_in_which_nothing_was_new_is_not_called_too_short():
    ax = errw.plot.backtest(errw.forecast([7] * 500))
    assert [text.get_text() for text in ax.texts] == ["nothing was new in any test"]


@pytest.mark.parametrize("factor", [1.05, 2, 10])
@pytest.mark.parametrize(
    "items",
    [range(900), [7] * 900, [0] * 600 + list(range(300)), list(range(300)) + [0] * 600, np.arange(900) // 90],
    ids=["all new", "one item", "new at the end", "new at the start", "sorted"],
)
def test_odd_orders_get_a_possible_forecast(items, factor):
    found = errw.forecast(items, factor=factor)
    assert 0 <= found.interval[0] <= found.new <= found.interval[1] <= (factor - 1) * 900
    assert found.curve["distinct"].is_sorted()


@pytest.mark.parametrize(("items", "new"), [(range(500), 500), ([7] * 500, 0), (list(range(5)) * 100, 0)])
def test_extremes(items, new):
    found = errw.forecast(items)
    assert found.new == pytest.approx(new, abs=1)
    assert 0 <= found.interval[0] <= found.new <= found.interval[1] <= 500


@pytest.mark.parametrize(
    ("length", "factor", "cause"),
    [(1, 2, "too little past"), (60, 2, "too little past"), (3000, 50, "far beyond")],
)
def test_what_cannot_be_tested_gets_a_statement(length, factor, cause):
    items = pitman_yor(length, seed=1)
    for method in METHODS:
        with pytest.warns(errw.DataWarning, match=cause):
            found = errw.forecast(items, factor=factor, method=method)
        assert cause in found.statement and math.isnan(found.interval[0])
        assert math.isnan(found.new) == (method == "auto")


def test_several_sequences_grow_side_by_side():
    # End to end, the last would hide that the first goes on finding new items.
    found = errw.forecast(errw.Sequences([range(1000), [0] * 1000]), rng=1)
    assert found.new == pytest.approx(1000, rel=0.05)


@pytest.mark.parametrize(
    "options", [{"factor": 1}, {"factor": math.nan}, {"factor": "2"}, {"method": "guess"}, {"rng": "x"}]
)
def test_bad_options(options):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(options))} must"):
        errw.forecast(range(500), **options)


@pytest.mark.slow
def test_the_public_data(public):
    corpora = [errw.read_corpus(path).concepts().sequence for path in sorted((public / "corpora").iterdir())]
    others = [
        errw.read_sequence(public / "sequences" / name)
        for name in ("moby-dick_2701-0.txt", "movielens_tags.csv")
    ]
    covered = []
    for sequence, allowed in zip([*corpora, *others], (0.05, 0.05, 0.25, 0.25), strict=True):
        codes = sequence.cast(pl.Categorical(pl.Categories.random())).to_physical().to_numpy()
        for share in np.linspace(0.05, 0.5, 10):
            length = int(share * len(codes))
            found, actual = errw.forecast(codes[:length]), new_after(codes, length, 2 * length)
            covered.append(found.interval[0] <= actual <= found.interval[1])
            assert allowed > 0.05 or found.interval[1] <= 1.15 * found.new
        assert found.new == pytest.approx(actual, rel=allowed)
    assert np.mean(covered) >= 0.8
