"""β at one dw, from walks of several lengths.

Most of the noise in β comes from how a walk starts, and its start costs little. So many walks stop early. The
mean curve is built stretch by stretch: the walks that go through a stretch show how it depends on what came
before, and all the walks give the mean of what came before (regression on control variates).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from errw._statistics.heaps_fit import log_times, slope_weights

# A stretch is predicted from S at these places before it, counted in times, of which a decade has twenty.
_PREDICTORS = np.array([1, 3, 7, 15])


class Batch(NamedTuple):
    """The curves S(t) of some walks of one length, one a row."""

    t: NDArray[np.int64]
    distinct: NDArray[np.float32]

    def at(self, times: NDArray[np.int64]) -> NDArray[np.float64]:
        """The curves at those `times` that they reach. The mean curve is smooth enough to interpolate."""
        places = np.interp(times[times <= self.t[-1]], self.t, np.arange(len(self.t)))
        before = np.minimum(places.astype(int), len(self.t) - 2)
        share = places - before
        curves: NDArray[np.float64] = self.distinct[:, before] * (1 - share)
        curves += self.distinct[:, before + 1] * share
        return curves


class Horizon:
    """The times of a curve of so many `steps`, and the weights that turn its ln S into β."""

    def __init__(self, steps: int) -> None:
        self.t = log_times(1, steps + 1)
        self.weights = slope_weights(self.t)


class _Stretch(NamedTuple):
    """The regression of S at the `times` of a stretch on S at the `predictors`. Both are indices."""

    times: slice
    predictors: NDArray[np.intp]
    slopes: NDArray[np.floating]
    residuals: NDArray[np.float64]


class Point:
    """β at x = ln dw over a horizon, which some of the walks must reach.

    Attributes:
        error: The standard error of `beta`.
        spread: That which one whole walk alone would have.
    """

    def __init__(self, x: float, batches: Sequence[Batch], horizon: Horizon) -> None:
        self.x, self.batches = x, sorted(batches, key=lambda batch: -batch.t[-1])
        curves = [batch.at(horizon.t) for batch in self.batches]
        mean, stretches = _mean_curve(curves)
        # As a share of its last value, so that a flat curve gives exactly 0.
        self.beta = float((horizon.weights * np.log(mean / mean[-1])).sum())
        sensitivity = horizon.weights / mean
        whole = _reaching(curves, len(mean))
        self.spread = float(np.einsum("wt,t->w", whole, sensitivity).std(ddof=1))
        self.error = _standard_error(stretches, sensitivity)

    def walks_reaching(self, length: int) -> int:
        return sum(len(batch.distinct) for batch in self.batches if batch.t[-1] >= length)


def _reaching(curves: list[NDArray[np.float64]], end: int) -> NDArray[np.float64]:
    return np.concatenate([batch[:, :end] for batch in curves if batch.shape[1] >= end])


def _mean_curve(curves: list[NDArray[np.float64]]) -> tuple[NDArray[np.float64], list[_Stretch]]:
    """The mean curve and its stretches, from batches in order of falling length."""
    ends = sorted({batch.shape[1] for batch in curves})
    walks = _reaching(curves, ends[0])
    mean = walks.mean(axis=0)
    stretches = [_Stretch(slice(0, ends[0]), np.arange(0), np.empty((0, ends[0])), walks - mean)]
    for end in ends[1:]:
        start = len(mean)
        predictors = start - _PREDICTORS[start >= _PREDICTORS]
        among_all = walks[:, predictors] - mean[predictors]
        walks = _reaching(curves, end)
        own_mean = walks.mean(axis=0)
        before, within = walks[:, predictors] - own_mean[predictors], walks[:, start:] - own_mean[start:]
        # If nearly all of a few walks are trapped, they say little about the slopes. One more walk, with the
        # spread of them all and with gains that depend on nothing, keeps the slopes in bounds.
        extra = _products(among_all, among_all) / len(among_all)
        slopes = np.linalg.lstsq(_products(before, before) + extra, _products(before, within) + extra[:, :1])[
            0
        ]
        shift = np.einsum("p,pt->t", mean[predictors] - own_mean[predictors], slopes)
        mean = np.append(mean, np.maximum(own_mean[start:] + shift, mean[-1]))
        residuals = within - np.einsum("wp,pt->wt", before, slopes)
        stretches.append(_Stretch(slice(start, end), predictors, slopes, residuals))
    return mean, stretches


def _products(left: NDArray[np.float64], right: NDArray[np.float64]) -> NDArray[np.float64]:
    # Not `@`, whose sums can depend on the number of threads.
    products: NDArray[np.float64] = np.einsum("wp,wq->pq", left, right)
    return products


def _standard_error(stretches: list[_Stretch], sensitivity: NDArray[np.float64]) -> float:
    """The error of a β that moves with the mean curve by `sensitivity`, from what each walk adds to it."""
    sensitivity, added = sensitivity.copy(), np.zeros(len(stretches[0].residuals))
    for times, predictors, slopes, residuals in reversed(stretches):
        walks = len(residuals)
        scale = math.sqrt(walks * (walks - len(predictors) - 1))
        added[:walks] += np.einsum("wt,t->w", residuals, sensitivity[times]) / scale
        sensitivity[predictors] += np.einsum("pt,t->p", slopes, sensitivity[times])
    return math.sqrt((added**2).sum())
