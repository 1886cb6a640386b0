"""Trying the methods on the data's own past, which gives their weights and the width of the interval.

The rules are blended by how well each did. That blend lags behind a catalogue that is running out, so it has
a rival, the fixed catalogue, and the forecast mixes the two by the odds that the catalogue is fixed.

A forecast from some length uses only the tests that ended by then, so none has seen its own answer.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

from errw._estimation.forecast.catalogue import Catalogue
from errw._estimation.forecast.methods import METHODS, Floats, Past

LEVEL = 0.9
#: A test starts from at least this many items, and an interval needs this many tests.
SHORTEST, FEWEST_TESTS = 25, 4
# Tests start four to a doubling, and the last three doublings count.
_PER_DOUBLING, _TESTS = 4, 12
_COLUMNS = {
    **dict.fromkeys(("length", "target"), pl.Int64),
    **dict.fromkeys(("forecast", "low", "high"), pl.Float64),
    "actual": pl.Int64,
    "error": pl.Float64,
}


@dataclass(frozen=True)
class Outlook:
    """The new items to expect among each number of further items, and the share of each method in that."""

    new: Floats
    low: Floats
    high: Floats
    weights: dict[str, float]


@dataclass(frozen=True)
class _Guesses:
    """What the rules, a row each, and a fixed catalogue expect of `more` items after `length`."""

    length: int
    more: Floats
    rules: Floats
    catalogue: Floats
    variance: Floats
    evidence: float

    @classmethod
    def of(cls, past: Past, more: Floats, methods: list[str]) -> "_Guesses":
        # No more items can be new than there are.
        rules = np.array([METHODS[name](past, more) for name in methods]).clip(0, more)
        if past.length < SHORTEST:
            return cls(past.length, more, rules, more, more, -math.inf)
        catalogue = Catalogue(past)
        return cls(past.length, more, rules, *catalogue.new(more), catalogue.evidence)


@dataclass(frozen=True)
class _Test:
    """What was expected of the items up to `target`, and how many were new."""

    guesses: _Guesses
    target: int
    actual: int


class Backtests:
    """The tests of some rules and of a fixed catalogue, for forecasts to `factor` times a length."""

    def __init__(self, past: Past, factor: float, methods: list[str]) -> None:
        self._past, self._methods = past, methods
        # So many tests forecast much the same items, and count as one.
        self._overlap = _PER_DOUBLING * max(1, math.log2(factor))
        self._tests: list[_Test] = []  # The latest comes first.
        # Those that are shown need as many again before them, to be given weights and intervals of their own.
        for number in range(2 * _TESTS + math.ceil(_PER_DOUBLING * math.log2(factor))):
            length = int(past.length / factor / 2 ** (number / _PER_DOUBLING))
            target = min(past.length, round(length * factor))
            if length < SHORTEST or target == length:
                break
            guesses = _Guesses.of(past.head(length), np.array([float(target - length)]), methods)
            self._tests.append(_Test(guesses, target, int(past.distinct[target] - past.distinct[length])))
        self._blend_errors = {
            test.guesses.length: _error(
                self._weights(test.guesses.length) @ test.guesses.rules[:, 0], test.actual
            )
            for test in self._tests
        }

    def outlook(self, more: Floats) -> Outlook:
        """The forecast from the whole past. Its bounds are NaN if there are too few tests."""
        return self._outlook(_Guesses.of(self._past, more, self._methods))

    def table(self) -> pl.DataFrame:
        """The latest tests, in order of length."""
        rows = []
        for test in reversed(self._tests[:_TESTS]):
            then = self._outlook(test.guesses)
            new, low, high = then.new[0], then.low[0], then.high[0]
            error = new / test.actual - 1 if test.actual else None
            rows.append((test.guesses.length, test.target, new, low, high, test.actual, error))
        return pl.DataFrame(rows, schema=_COLUMNS, orient="row").fill_nan(None)

    def _outlook(self, guesses: _Guesses) -> Outlook:
        tests, weights = self._ended_by(guesses.length), self._weights(guesses.length)
        # Good and Toulmin's series can overshoot on the way, but a number of distinct items never falls.
        blend = np.minimum.accumulate((weights @ guesses.rules)[::-1])[::-1]
        fixed = float(special.expit(guesses.evidence + self._evidence(tests)))

        new, shares = blend, dict(zip(self._methods, weights.tolist(), strict=True))
        if len(self._methods) > 1:
            # They can differ a hundredfold, and a plain mean would follow the larger, whatever its share.
            log_new = (1 - fixed) * np.log1p(blend) + fixed * np.log1p(guesses.catalogue)
            new = np.minimum(np.expm1(log_new), guesses.more)
            shares = {name: (1 - fixed) * weight for name, weight in shares.items()} | {"catalogue": fixed}
        if len(tests) < FEWEST_TESTS:
            return Outlook(new, new * math.nan, new * math.nan, shares)

        spread = np.sqrt(np.mean(self._errors_of_blend(tests) ** 2) + _chance(blend))
        # What chance does not explain of the catalogue's errors is drift, which will go on.
        errors, noise = _errors_of_catalogue(tests)
        variance = guesses.variance + max(0.0, float(np.mean(errors**2 - noise))) * guesses.catalogue**2

        def chance_of_at_most(count: Floats) -> Floats:
            by_rules = special.ndtr(np.log((count + 1.5) / (blend + 1)) / spread)
            by_catalogue = _negative_binomial(count, guesses.catalogue, variance)
            return np.asarray((1 - fixed) * by_rules + fixed * by_catalogue)

        low, high = _bounds(chance_of_at_most, guesses.more)
        return Outlook(new, np.minimum(low, new), np.maximum(high, new), shares)

    def _evidence(self, tests: list[_Test]) -> float:
        """What the tests add to the log-odds of a fixed catalogue."""
        if not tests:
            return 0.0
        errors, noise = _errors_of_catalogue(tests)
        # As in the blend, a test counts in proportion to its length.
        counts = np.array([test.guesses.length for test in tests]) / tests[0].guesses.length
        better = counts @ ((self._errors_of_blend(tests) ** 2 - errors**2) / noise)
        # A catalogue that keeps giving more than it should is growing, however badly the rules did.
        too_low = min(0, counts @ (errors / np.sqrt(noise))) ** 2 / (counts @ counts)
        return float(better - too_low) / 2 / self._overlap

    def _errors_of_blend(self, tests: list[_Test]) -> Floats:
        return np.array([self._blend_errors[test.guesses.length] for test in tests])

    def _weights(self, length: int) -> Floats:
        """Each rule's weight in the blend from `length`: the inverse of its mean squared error by then."""
        tests = self._ended_by(length)
        if not tests:
            return np.full(len(self._methods), 1 / len(self._methods))
        errors = np.array([_error(test.guesses.rules[:, 0], test.actual) for test in tests])
        # A test counts in proportion to its length, since the data drift.
        squared = np.average(errors**2, axis=0, weights=[test.guesses.length for test in tests])
        inverse: Floats = 1 / (squared + _chance(tests[0].actual))
        return inverse / float(inverse.sum())

    def _ended_by(self, length: int) -> list[_Test]:
        return [test for test in self._tests if test.target <= length][:_TESTS]


def _errors_of_catalogue(tests: list[_Test]) -> tuple[Floats, Floats]:
    """Its errors, and the variance that chance gives each if the catalogue is fixed."""
    new, variance, actual = np.array(
        [(test.guesses.catalogue[0], test.guesses.variance[0], test.actual) for test in tests]
    ).T
    return _error(new, actual), (variance + 1) / (new + 1) ** 2


def _bounds(chance_of_at_most: Callable[[Floats], Floats], most: Floats) -> Floats:
    """The whole numbers that bound the interval, by bisection: a row of lows and a row of highs."""
    levels = np.array([[1 - LEVEL], [1 + LEVEL]]) / 2
    below, above = np.full((2, len(most)), -1.0), np.ceil([most, most])
    while (above - below > 1).any():
        middle = np.ceil((below + above) / 2)
        reached = chance_of_at_most(middle) >= levels
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    return np.asarray(np.minimum(above, most))


def _negative_binomial(count: Floats, mean: Floats, variance: Floats) -> Floats:
    """The chance of at most `count`. The variance must be above the mean, by more than rounding."""
    excess = np.maximum(variance / mean - 1, 1e-6)
    return np.asarray(special.betainc(mean / excess, count + 1, 1 / (1 + excess)))


def _error(forecast: Floats | float, actual: Floats | int) -> Floats:
    """The logarithm of the ratio, which treats too many and too few alike. The 1 keeps it finite."""
    return np.asarray(np.log((forecast + 1) / (actual + 1)))


def _chance(count: Floats | int) -> Floats:
    """The variance that chance alone gives the logarithm of a count."""
    return np.asarray(1 / (count + 1))
