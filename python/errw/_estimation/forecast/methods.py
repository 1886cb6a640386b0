"""The rules that forecast new items. Each takes the data so far, and the numbers of further items."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import scipy  # It loads `optimize` at its first use, which a study without a forecast is spared.
from numpy.typing import NDArray
from scipy import special

from errw._sequences.items import Codes
from errw._statistics.heaps_fit import FEWEST_POINTS, fit_curve, log_times
from errw._statistics.rarefaction import spectrum_of, unseen_items

Floats: TypeAlias = NDArray[np.float64]

# The chance of a new item hardly changes within a thousandth of t, so such stretches are counted together.
_STRETCH = 1e-3
_NEAR_BOUND = 1e-6
_LOG_THETA = (-20, 30)


@dataclass(frozen=True)
class Past:
    """The start of a sequence. `distinct[t]` counts the distinct items among its first t, from t = 0."""

    codes: Codes
    distinct: NDArray[np.int64]

    @classmethod
    def of(cls, codes: Codes) -> "Past":
        first = np.full(len(codes), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        return cls(
            codes, np.concatenate([[0], np.bincount(first, minlength=len(codes))[: len(codes)].cumsum()])
        )

    def head(self, length: int) -> "Past":
        return Past(self.codes[:length], self.distinct[: length + 1])

    @property
    def length(self) -> int:
        return len(self.codes)

    @cached_property
    def spectrum(self) -> NDArray[np.int64]:
        return spectrum_of(np.bincount(self.codes))

    @cached_property
    def pitman_yor_fit(self) -> tuple[float, float]:
        return _fit_pitman_yor(self)


def pitman_yor(past: Past, more: Floats) -> Floats:
    """Fit P(new) = (theta + alpha S) / (theta + t) to the order of new and known items, and run it on."""
    return pitman_yor_growth(past, past.length, more)


def pitman_yor_growth(past: Past, start: int | NDArray[np.int64], more: Floats | NDArray[np.int64]) -> Floats:
    """How many of the `more` items after `start` are new, by the fit to the whole past."""
    alpha, theta = past.pitman_yor_fit
    # Each step multiplies the mean of theta + alpha S by 1 + alpha / (theta + t).
    now = theta + start
    growth = np.log(special.poch(now + more, alpha) / special.poch(now, alpha))
    new: Floats = (past.distinct[start] + theta / alpha) * np.expm1(growth)
    return new


def good_toulmin(past: Past, more: Floats) -> Floats:
    """An alternating series in the numbers of items seen once, twice and so on (Good and Toulmin 1956).

    Beyond twice the length it diverges, and is smoothed by a binomial cut-off (Orlitsky, Suresh and Wu 2016).
    """
    times = np.flatnonzero(past.spectrum)
    new = []
    for ratio in more / past.length:
        kept, smoothing = times, np.ones(len(times))
        if ratio > 1:
            terms = math.ceil(math.log(past.length * ratio**2 / (ratio - 1), 3) / 2)
            kept = times[times <= terms]
            smoothing = special.bdtrc(kept - 1, terms, 2 / (ratio + 2))
        new.append(-((-ratio) ** kept * smoothing) @ past.spectrum[kept])
    return np.array(new)


def chao(past: Past, more: Floats) -> Floats:
    """The share of the unseen items that will be found, as in iNEXT (Hsieh, Ma and Chao 2016)."""
    unseen, once = unseen_items(past.spectrum, past.length), past.spectrum[1]
    if not unseen:
        return np.zeros(len(more))
    new: Floats = -unseen * np.expm1(-more * math.log1p(once / (past.length * unseen)))
    return new


def heaps(past: Past, more: Floats) -> Floats:
    """The power law of the last two decades, extended from the last point."""
    beta = 1.0
    if past.length >= FEWEST_POINTS:
        t = log_times(max(1, round(past.length / 100)), past.length)
        beta = fit_curve(t, past.distinct[t], (t[0], t[-1])).beta
    new: Floats = past.distinct[-1] * ((1 + more / past.length) ** beta - 1)
    return new


METHODS: dict[str, Callable[[Past, Floats], Floats]] = {
    "pitman-yor": pitman_yor,
    "good-toulmin": good_toulmin,
    "chao": chao,
    "heaps": heaps,
}


def _fit_pitman_yor(past: Past) -> tuple[float, float]:
    """The maximum-likelihood alpha and theta. The search is in ln(theta + alpha), which has no bound."""
    edges = np.rint(np.geomspace(1, past.length, 2 + int(math.log(past.length) / _STRETCH))).astype(int)
    edges = edges[np.diff(edges, prepend=0) > 0]
    steps, new = np.diff(edges), np.diff(past.distinct[edges])
    t = edges[:-1] + (steps - 1) / 2
    seen = past.distinct[edges[:-1]] + new * (steps - 1) / (2 * steps)
    scale = math.sqrt(past.length)

    def loss(point: Floats) -> tuple[float, Floats]:
        alpha, shifted = point[0], math.exp(point[1])
        if_new, if_known, total = shifted + alpha * (seen - 1), t - alpha * seen, shifted - alpha + t
        value = new @ np.log(if_new) + (steps - new) @ np.log(if_known) - steps @ np.log(total)
        by_alpha = new @ ((seen - 1) / if_new) - (steps - new) @ (seen / if_known) + steps @ (1 / total)
        by_shifted = shifted * (new @ (1 / if_new) - steps @ (1 / total))
        return -value / scale, -np.array([by_alpha, by_shifted]) / scale

    start = [0.5, math.log(1 + past.distinct[-1] / 10)]
    bounds = [(_NEAR_BOUND, 1 - _NEAR_BOUND), _LOG_THETA]
    alpha, logarithm = scipy.optimize.minimize(
        loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options={"ftol": 1e-13}
    ).x
    return alpha, math.exp(logarithm) - alpha
