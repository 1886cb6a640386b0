"""Tests of when a term's papers appeared.

Without a trend, a term's papers are a random draw from all papers. A score `z` is the root of twice the
log-likelihood ratio against that. By Chernoff's bound, chance reaches it with a probability of at most
exp(-z²/2), however few the papers.

A longer text has more room for a term, but the chance grows less than in proportion, since texts repeat
themselves and no chance exceeds 1. So each test is made at both extremes, with all papers alike and with each
weighted by its size, and the lower score counts. `weights` has a row for each of the two, which sums to 1.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import rel_entr

Floats = NDArray[np.float64]

_LEVEL = 0.05
# Each tilt gives a valid bound, and the best of these is within 0.2% of the best of all.
_TILTS = np.geomspace(0.01, 3000, 110)
_BURST_GROWTH = 2


def clear_score(tests: int) -> float:
    """The score that chance gives to any of so many tests in at most 1 corpus of 20 (Bonferroni)."""
    return math.sqrt(2 * math.log(max(tests, 1) / _LEVEL))


def trend_scores(mean_ranks: Floats, papers: NDArray[Any], ranks: Floats, weights: Floats) -> Floats:
    """How far each term's mean rank is above chance, or 0. `ranks`, from 0 to 1, has one for each date."""
    rates = np.zeros((len(weights), len(papers)))
    # Measured from the highest rank with any weight, the exponentials neither overflow nor all vanish.
    for rate, weight in zip(rates, weights, strict=True):
        held, top = weight > 0, ranks[weight > 0].max()
        below, chances = ranks[held] - top, weight[held]
        for tilt in _TILTS:
            cumulant = math.log((chances * np.exp(tilt * below)).sum())
            np.maximum(rate, tilt * (mean_ranks - top) - cumulant, out=rate)
    return np.asarray(np.sqrt(2 * papers * rates.min(axis=0)))


def span_scores(inside: NDArray[Any], papers: NDArray[Any], portion: float, growth: float) -> Floats:
    """The score of having `inside` of a term's `papers` in a span with that `portion` of the weight.

    It is 0 unless the term's rate there is at least `growth` times its rate elsewhere.
    """
    scores = np.zeros(len(papers))
    if portion < 1:
        rows = np.flatnonzero(inside * (1 - portion) >= growth * portion * (papers - inside))
        hits, total = inside[rows], papers[rows]
        gain = rel_entr(hits, total * portion) + rel_entr(total - hits, total * (1 - portion))
        scores[rows] = np.sqrt(2 * gain.clip(0))
    return scores


def burst_spans(weights: Floats) -> list[tuple[int, int]]:
    """The first period and the one after the last, for each span that could be a burst.

    What holds in most of the papers is the usual, so a span of several periods has at most half of them.
    """
    ends = np.concatenate([[0], weights[0].cumsum()])
    count = weights.shape[1]
    return [
        (first, stop)
        for first in range(count)
        for stop in range(first + 1, count + 1)
        if stop - first < count and (stop == first + 1 or ends[stop] - ends[first] <= 0.5 + 1e-9)
    ]


def strongest_bursts(
    counts: NDArray[Any], spans: list[tuple[int, int]], weights: Floats
) -> tuple[Floats, NDArray[np.int64]]:
    """Each term's best score, and the index of its span. `counts` has a row a period and a column a term."""
    papers = counts.sum(axis=0)
    until = np.vstack([np.zeros_like(papers), counts.cumsum(axis=0)])
    best, chosen = np.zeros(len(papers)), np.zeros(len(papers), dtype=np.int64)
    for index, (first, stop) in enumerate(spans):
        portion = weights[:, first:stop].sum(axis=1).max()
        scores = span_scores(until[stop] - until[first], papers, portion, _BURST_GROWTH)
        chosen[scores > best] = index
        np.maximum(best, scores, out=best)
    return best, chosen
