"""How many terms any papers of the same times would have pioneered.

By chance, each paper of a name is a random draw from the papers of its time. Whole papers are drawn, so one
that pioneered many terms is one piece of luck. A score `z` is as in `trends.scores`: by Chernoff's bound,
which also holds for draws without replacement, chance reaches it with a probability of at most exp(-z²/2).

A longer text has more room for a new term. So the test is made on the papers' counts and on their counts
for each word, and the lower score stands.
"""

import datetime
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw._corpus.trends.scores import Floats
from errw._statistics import periods

# The papers of a date tie, so a crowded date has more pioneers for its size. It is compared only with itself.
_CROWDED_DATE = 20
# Each tilt gives a valid bound. They are in units of the largest value, so no exponential overflows.
_TILTS = np.geomspace(0.005, 500, 52)


class Chance(NamedTuple):
    """For each paper: how many terms it `pioneered`, its size, and the numbers of its two sets of peers."""

    pioneered: NDArray[Any]
    sizes: NDArray[Any]
    period: NDArray[Any]
    peers: NDArray[Any]

    @classmethod
    def of(
        cls, dates: pl.Series, pioneered: NDArray[Any], sizes: NDArray[Any], baseline_until: datetime.date
    ) -> "Chance":
        """Divide the papers by time."""
        date = pl.col("date")
        papers = pl.DataFrame({"date": dates, "start": periods.start_of(dates, periods.unit_for(dates))})
        # The baseline can pioneer nothing, and a paper with only a year comes before all others of that year.
        period = 4 * pl.col("start").to_physical() + 2 * (date > baseline_until) + (date.dt.ordinal_day() > 1)
        # A period's number is odd here, and a date's is even.
        peers = pl.when(pl.len().over(date) >= _CROWDED_DATE).then(2 * date.to_physical())
        numbers = papers.select(period=period, peers=peers.otherwise(2 * period + 1))
        period_of, peers_of = (column.rank("dense").to_numpy().astype(np.int64) - 1 for column in numbers)
        return cls(pioneered, sizes, period_of, peers_of)

    def expected(self) -> Floats:
        """For each paper, the mean number of terms that a paper of its period pioneered."""
        means = np.bincount(self.period, self.pioneered) / np.bincount(self.period)
        return np.asarray(means[self.period])

    def scores(self, papers_of: csr_array) -> Floats:
        """The score of each name, whose row in `papers_of` has a 1 for each of its papers.

        It is NaN for a name that is not tested, since fewer than two of its papers could have been pioneers.
        """
        is_open = (self.sizes > 0) & (np.bincount(self.peers, self.pioneered)[self.peers] > 0)
        papers_of = papers_of[:, np.flatnonzero(is_open)]
        counts, peers = self.pioneered[is_open].astype(np.float64), self.peers[is_open]
        scores = np.where(np.diff(papers_of.indptr) > 1, 0.0, np.nan)
        rows = np.flatnonzero((scores == 0) & (papers_of @ counts > 0))
        if len(rows):
            both = [_scores(papers_of[rows], own, peers) for own in (counts, counts / self.sizes[is_open])]
            scores[rows] = np.minimum(*both)
        return scores


def _scores(papers_of: csr_array, values: Floats, peers: NDArray[Any]) -> Floats:
    """How far the sum of `values` over each name's papers is above that of draws from their `peers`, or 0."""
    values, sizes = values / values.max(), np.bincount(peers).clip(1)
    draws = papers_of @ csr_array((np.ones(len(peers)), (np.arange(len(peers)), peers)))
    totals, held = papers_of @ values, np.flatnonzero(values)
    best = np.zeros(len(totals))
    for tilt in _TILTS:
        cumulants = np.log1p(np.bincount(peers[held], np.expm1(tilt * values[held]), len(sizes)) / sizes)
        np.maximum(best, tilt * totals - draws @ cumulants, out=best)
    return np.asarray(np.sqrt(2 * best))
