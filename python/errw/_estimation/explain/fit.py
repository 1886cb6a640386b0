"""Fitting the open walk by maximum likelihood, one mechanism after another."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import polars as pl

from errw._estimation.ascent import NO_GAIN, Point, ascend
from errw._estimation.explain.halves import Halves
from errw._estimation.normal import NORMAL_95
from errw._models.open_walk import OpenWalk
from errw._statistics.statistic import Floats

Values: TypeAlias = Mapping[str, float]

FITTED, AT_BOUND, NOT_FIXED = "fitted", "at its bound", "not fixed by the data"

# With more items than this in the first half, a random share of them is enough to fix the choice among known
# ones.
_MOST_ITEMS = 500_000
_NEARLY_ONE = 1 - 1e-6


@dataclass(frozen=True)
class _Range:
    """Where a parameter is searched. An interval that is wider than `loose` says nothing of it.

    If it `is_logarithmic`, the search and that width are in its natural logarithm.
    """

    low: float
    high: float
    loose: float
    is_logarithmic: bool = False

    def position(self, value: float) -> float:
        return math.log(value) if self.is_logarithmic else value

    def value(self, position: float) -> float:
        if position <= self.position(self.low):
            return self.low
        if position >= self.position(self.high):
            return self.high
        return math.exp(position) if self.is_logarithmic else position


_SHARE = _Range(0.0, _NEARLY_ONE, loose=0.5)
# In the engine's order.
_RANGES = {
    "alpha": _SHARE,
    "theta": _Range(1e-6, 1e9, loose=math.log(10), is_logarithmic=True),
    "rarity": _SHARE,
    "recency": _SHARE,
    "memory": _Range(-3.0, 3.0, loose=1.0),
    "dw": _Range(1e-6, 1e6, loose=math.log(10), is_logarithmic=True),
    "discount": _SHARE,
    "reverse": _Range(0.0, 1.0, loose=0.5),
}
_OF_NOVELTIES = ("alpha", "theta")
_OF_CHOICES = ("rarity", "recency", "memory", "dw", "discount", "reverse")
#: Each of these does nothing while the other is 0.
_NEEDS = {"memory": "recency", "discount": "dw", "reverse": "dw"}


@dataclass(frozen=True)
class _Fit:
    """The best `values` for the `free` parameters, and the log-likelihood there."""

    values: Values
    free: tuple[str, ...]
    point: Point


@dataclass(frozen=True)
class _Part:
    """One of the two parts of the log-likelihood, and the `names` of the parameters that it depends on."""

    evaluate: Callable[[Sequence[float]], tuple[float, list[float], list[list[float]]]]
    names: tuple[str, ...]

    def maximize(self, start: Values, free: Sequence[str], evaluations: int = 100) -> _Fit:
        ranges, indices = [_RANGES[name] for name in free], [self.names.index(name) for name in free]

        def values_at(position: Floats) -> Values:
            moved = zip(free, position.tolist(), strict=True)
            return {**start, **{name: _RANGES[name].value(place) for name, place in moved}}

        def at(position: Floats) -> Point:
            values = values_at(position)
            scale = np.array([values[name] if _RANGES[name].is_logarithmic else 1 for name in free])
            return Point.scaled(position, self.evaluate([values[name] for name in _RANGES]), indices, scale)

        point = ascend(
            at,
            np.array([_RANGES[name].position(start[name]) for name in free]),
            low=np.array([one.position(one.low) for one in ranges]),
            high=np.array([one.position(one.high) for one in ranges]),
            longest=np.array([one.loose for one in ranges]),
            evaluations=evaluations,
        )
        return _Fit(values_at(point.position), tuple(free), point)


class Fitter:
    """The open walk on the first half. Each `add_` frees more parameters, and returns the best model."""

    def __init__(self, halves: Halves, threads: int | None, *, most_items: int = _MOST_ITEMS) -> None:
        evidence = halves.first.evidence(min(1.0, most_items / int(halves.first_lengths.sum())))
        start = dict.fromkeys(_RANGES, 0.0) | {"alpha": 0.5, "theta": 1 + float(halves.known.mean()) / 100}
        self._novelties = _Part(evidence.novelties, _OF_NOVELTIES).maximize(start, _OF_NOVELTIES)
        self._choices = _Part(lambda values: evidence.choices(values, threads), _OF_CHOICES)
        self._is_grouped = halves.is_grouped
        self._best = self._novelties
        self._free: list[str] = []

    def add_frequency(self) -> OpenWalk:
        return self._add({"rarity": 0.5})

    def add_recency(self) -> OpenWalk:
        return self._add({"recency": 0.2, "memory": 0.0})

    def add_links(self) -> OpenWalk:
        links = {"dw": 1.0, "discount": 0.7} | ({} if self._is_grouped else {"reverse": 0.2})
        # At recency 0 the likelihood has no slope in memory, so the search starts above that.
        model = self._add({"recency": max(self._best.values["recency"], 0.05), **links})
        if not model.dw:
            return model
        # A very long memory is much like frequency, which can make a second peak. A few steps show if it is
        # higher.
        far = {**self._best.values, "rarity": 0.9, "recency": 0.4, "memory": 2.0}
        other = self._choices.maximize(far, self._free, evaluations=4)
        if other.point.value > self._best.point.value:
            self._best = self._choices.maximize(other.values, self._free)
        return OpenWalk(**self._best.values)

    def parameters(self) -> pl.DataFrame:
        """`Explanation.parameters`."""
        rows = _rows(self._novelties, _OF_NOVELTIES) + _rows(self._best, self._free)
        numbers = dict.fromkeys(("value", "low", "high"), pl.Float64)
        return pl.DataFrame(
            rows, schema={"parameter": pl.String, **numbers, "status": pl.String}, orient="row"
        )

    def _add(self, start: Values) -> OpenWalk:
        self._free += [name for name in start if name not in self._free]
        found = self._choices.maximize({**self._best.values, **start}, self._free)
        if self._best is self._novelties or found.point.value > self._best.point.value + NO_GAIN:
            self._best = found
        return OpenWalk(**self._best.values)


def _rows(fit: _Fit, names: Sequence[str]) -> list[tuple[object, ...]]:
    """The rows of `Explanation.parameters`."""
    statuses = {}
    for name in names:
        if name in _NEEDS and fit.values[_NEEDS[name]] == 0:
            statuses[name] = NOT_FIXED
        elif not _RANGES[name].low < fit.values[name] < _RANGES[name].high:
            statuses[name] = AT_BOUND
    errors = _standard_errors(fit, [name for name in names if name not in statuses])
    rows: list[tuple[object, ...]] = []
    for name in names:
        searched, value = _RANGES[name], fit.values[name]
        reach = NORMAL_95 * errors.get(name, math.inf)
        if 2 * reach > searched.loose:
            rows.append((name, value, None, None, statuses.get(name, NOT_FIXED)))
        else:
            low, high = (searched.value(searched.position(value) + side * reach) for side in (-1, 1))
            rows.append((name, value, low, high, FITTED))
    return rows


def _standard_errors(fit: _Fit, names: Sequence[str]) -> dict[str, float]:
    """Those of the positions of these parameters, with the others held. Huge where the likelihood is flat."""
    indices = [fit.free.index(name) for name in names]
    strengths, directions = np.linalg.eigh(fit.point.information[np.ix_(indices, indices)])
    variances = directions**2 @ (1 / np.maximum(strengths, 1e-6))
    return dict(zip(names, np.sqrt(variances).tolist(), strict=True))
