"""The forecast for draws from a fixed catalogue, however much of it is used up.

The past of such data is a poor guide: it had plenty of new items where the future may have none. But the
rare items tell how many more there are like them. Each item has a rate, its mean number of uses in data of
this length. Several thousand shapes for the distribution of rates are weighed by how well they explain the
rare items, and the forecast is the posterior mean.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from errw._estimation.forecast.methods import Floats, Past, pitman_yor_growth

# An item is sighted once in each stretch of the past that has it, so a burst of repeats is one sighting.
_STRETCHES = 24
_SIGHTINGS = np.arange(1, _STRETCHES + 1)
# The chance that an item is first sighted in each stretch (a row), given its number of sightings.
_FIRST_SIGHTED = special.comb(_STRETCHES - _SIGHTINGS[:, None], _SIGHTINGS - 1) / special.comb(
    _STRETCHES, _SIGHTINGS
)
_RATES = np.geomspace(1e-4, 100, 140)
# Rare items are those with up to 9 sightings, or as many more as it takes to have 30 items.
_RARE_SIGHTINGS, _FEWEST_RARE = 9, 30
# No shape is exact. The number of items with j sightings may miss its shape's by j² percent.
_MISFIT = 0.01 * _SIGHTINGS**2
_SHAPES_KEPT = 100


class Catalogue:
    """What the rare items of a past say of those that it has not seen.

    Attributes:
        evidence: The log-likelihood ratio of a fixed catalogue to Pitman and Yor's endless one, from how many
            items were new in each stretch of the past.
    """

    def __init__(self, past: Past) -> None:
        self._length = past.length
        edges = np.arange(_STRETCHES + 1) * past.length // _STRETCHES
        sightings, last_seen = np.zeros((2, past.codes.max() + 1), dtype=np.uint8)
        for number, stretch in enumerate(np.split(past.codes.astype(np.intp, copy=False), edges[1:-1])):
            sightings[stretch] += 1
            last_seen[stretch] = number
        spectrum = np.bincount(sightings, minlength=_STRETCHES + 1)[1:]
        self._clumping = _clumping(np.bincount(last_seen[sightings == 1], minlength=_STRETCHES))
        self._unseen, self._scale_variance = _posterior(spectrum, self._clumping)

        # Every order of a fixed catalogue's stretches is as likely as any other, which fixes its mean growth.
        if_fixed = _FIRST_SIGHTED[1:] @ spectrum
        starts, new = edges[1:-1], np.diff(past.distinct[edges[1:]])
        if_endless = pitman_yor_growth(past, starts, np.diff(edges[1:]))
        endless, fixed = (2 * float(special.kl_div(new, means).sum()) for means in (if_endless, if_fixed))
        # These are Poisson deviances. Where even the better one is beyond chance, their difference says less.
        self.evidence = (endless - fixed) / 2 / max(self._clumping, min(endless, fixed) / len(new))

    def new(self, more: Floats) -> tuple[Floats, Floats]:
        """The mean and the variance of the number of new items among `more`."""
        by_shape = self._unseen @ -np.expm1(-np.outer(_RATES, more / self._length))
        mean = by_shape.mean(axis=0)
        unknown = by_shape.var(axis=0) + self._scale_variance * (by_shape**2).mean(axis=0)
        return np.minimum(mean, more), self._clumping * mean + unknown


def _clumping(counts: NDArray[np.int64]) -> float:
    """The variance over the mean of the numbers of items that only one stretch has: 1 if they come singly."""
    if not counts.any():
        return 1.0
    # Differences between neighbours leave out a trend.
    return max(1.0, float(np.mean(np.diff(counts) ** 2) / 2 / counts.mean()))


def _posterior(counts: NDArray[np.int64], clumping: float) -> tuple[Floats, float]:
    """The unseen items at each rate, in rows that are equally likely, and their scale's relative variance."""
    rare = max(_RARE_SIGHTINGS, 1 + int(counts.cumsum().searchsorted(_FEWEST_RARE)))
    # The counts are Poisson, and each weighs less for its clumping and its misfit.
    weights = (rare >= _SIGHTINGS) / (clumping + _MISFIT**2 * (counts + 1))
    unseen, expected, log_expected = _shapes()
    observed, totals = weights @ counts, expected @ weights
    log_likelihood = log_expected @ (weights * counts) - observed * np.log(totals)
    cumulative = np.exp(log_likelihood - log_likelihood.max()).cumsum()
    kept = cumulative.searchsorted((np.arange(_SHAPES_KEPT) + 0.5) / _SHAPES_KEPT * cumulative[-1])
    return unseen[kept] * (observed / totals[kept])[:, None], float(1 / observed)


@cache
def _shapes() -> tuple[Floats, Floats, Floats]:
    """A row for each shape: its unseen items by rate, its seen items by sightings, and their logarithms."""
    log_rates = np.log(_RATES)
    # Log-normal rates, from all but equal ones.
    centre, spread = _pairs(np.linspace(-7, 4.5, 200), np.geomspace(0.05, 3, 12))
    log_normal = -(((log_rates - centre) / spread) ** 2) / 2
    # A power law that ends at the rarest item, as in a finite catalogue with Zipf's law.
    rarest, power = _pairs(np.linspace(-4, 4, 80), np.geomspace(0.2, 3, 40))
    zipf = -power * log_rates - np.logaddexp(0, (rarest - log_rates) / 0.04)
    # Gamma rates, which include power laws with no rarest item.
    commonest, power = _pairs(np.linspace(-3, 8, 24), np.linspace(-1, 0.98, 50))
    gamma = -power * log_rates - _RATES / np.exp(commonest)

    log_items = np.concatenate([log_normal, zipf, gamma])
    items = np.exp((log_items - log_items.max(axis=1, keepdims=True)).clip(-100))
    hit = -np.expm1(-_RATES[:, None] / _STRETCHES)
    chances = special.comb(_STRETCHES, _SIGHTINGS) * hit**_SIGHTINGS * (1 - hit) ** (_STRETCHES - _SIGHTINGS)
    expected = items @ chances
    return items * np.exp(-_RATES), expected, np.log(expected)


def _pairs(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Every pair of their values, as two columns."""
    return np.repeat(first, len(second))[:, None], np.tile(second, len(first))[:, None]
