"""Forecasts and rarefaction, on data whose future is known."""

import numpy as np
import pytest
from claim_rates import DATA_SETS, check_rate

import errw

pytestmark = pytest.mark.slow


def catalogue(size, power=0.0, burst=1):
    """Draws by Zipf's law with this power. Each comes `burst` times in a row, on average."""
    weights = np.arange(1.0, size + 1) ** -power

    def draw(length, seed):
        random = np.random.default_rng(seed)
        items = random.choice(size, length, p=weights / weights.sum())
        return np.repeat(items, random.geometric(1 / burst, length))[:length]

    return draw


def urn(length, seed):
    return errw.urn(steps=length, rho=4, nu=3, rng=seed)


def walk(nodes, dw):
    def draw(length, seed):
        graph = errw.small_world(nodes, m=3, p=0.1, rng=1)
        return errw.models.ReinforcedWalk(graph, dw=dw).sample(length, rng=seed)

    return draw


def trials(draw, length, factor, method="auto"):
    """The forecasts, their lows and highs, and the true numbers."""
    rows = []
    for seed in range(DATA_SETS):
        items = draw(round(length * factor), seed)
        found = errw.forecast(items[:length], factor=factor, method=method)
        rows.append((found.new, *found.interval, len(np.setdiff1d(items[length:], items[:length]))))
    return np.array(rows).T


# The last number is the widest that the median interval may be, as (high + 1) / (low + 1).
@pytest.mark.parametrize(
    ("data", "draw", "length", "factor", "widest"),
    [
        ("200 equally likely items, 63% seen", catalogue(200), 200, 2, 3),
        ("200 equally likely items, 99% seen", catalogue(200), 1000, 2, 7),
        ("200 equally likely items, all seen", catalogue(200), 3000, 2, 2),
        ("2,000 equally likely items, 99% seen", catalogue(2000), 10_000, 2, 4),
        ("2,000 equally likely items, 95% seen", catalogue(2000), 6000, 10, 2),
        ("300 Zipf items, 93% seen", catalogue(300, 1), 3000, 1.2, 7),
        ("300 Zipf items, 93% seen", catalogue(300, 1), 3000, 2, 4),
        ("300 Zipf items, 93% seen", catalogue(300, 1), 3000, 5, 7),
        ("300 Zipf items, nearly all seen", catalogue(300, 1), 10_000, 2, 4),
        ("5,000 Zipf items, 22% seen", catalogue(5000, 1), 3000, 2, 1.5),
        ("500 items that come in bursts, 98% seen", catalogue(500, burst=3), 6000, 2, 6),
        ("the urn", urn, 3000, 2, 4),
        ("the walk on 50,000 nodes", walk(50_000, dw=0.1), 3000, 2, 3),
        ("the walk on 300 nodes, nearly all seen", walk(300, dw=0.3), 5000, 2, 9),
    ],
)
def test_the_interval_holds_and_the_forecast_is_near(data, draw, length, factor, widest):
    new, low, high, actual = trials(draw, length, factor)
    held = (low <= actual) & (actual <= high)
    check_rate("A forecast's 90% interval holds", f"{data}, factor {factor}", has_signal=True, made=held)
    assert np.median((high + 1) / (low + 1)) <= widest
    assert 1 / 1.5 < (new.mean() + 1) / (actual.mean() + 1) < 1.5


def test_the_interval_of_a_rule_that_does_not_suit_the_data_holds_too():
    _, low, high, actual = trials(catalogue(200), 1000, 2, method="heaps")
    held = (low <= actual) & (actual <= high)
    data = '200 equally likely items, 99% seen, by the "heaps" rule'
    check_rate("A forecast's 90% interval holds", data, has_signal=True, made=held)


@pytest.mark.parametrize(("size", "power"), [(200, 0), (300, 1), (5000, 1)])
def test_rarefaction_is_unbiased_and_its_last_coverage_is_close(size, power):
    chances = np.arange(1.0, size + 1) ** -power
    chances /= chances.sum()
    distinct, errors = [], []
    for seed in range(DATA_SETS):
        items = catalogue(size, power)(1000, seed)
        table = errw.rarefy(items, sizes=[300, 1000])
        distinct.append(table["distinct"][0])
        errors.append(table["coverage"][1] - chances[np.unique(items)].sum())
    assert np.mean(distinct) == pytest.approx(np.sum(1 - (1 - chances) ** 300), rel=0.02)
    assert abs(np.mean(errors)) < 0.01
