"""Trying the prediction on a corpus's own past: from its first three quarters, to the last."""

import datetime
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw._corpus.combinations.predict import MOST_RANKED, Floats, Prediction, can_be_paired, fewest_papers
from errw._corpus.combinations.wording import Pairs
from errw._corpus.terms.matrix import matrix_of_uses
from errw._corpus.terms.result import Terms
from errw._corpus.terms.run import terms_without_hindsight

#: A larger corpus is tried on a random sample of so many papers.
MOST_PAPERS = 40_000
_KNOWN_SHARE = 0.75
_FEWEST_KNOWN, _FEWEST_LATER = 75, 25
_LENGTHS = (10, 20, 50, 100, 200, 500, MOST_RANKED)
# Two lists of most of the candidates could hardly differ, so a list holds at most one in so many.
_CANDIDATES_FOR_EACH = 4
# Terms are equally popular if the logarithms of their use differ by no more than this.
_EQUAL_WITHIN = 0.1
_CLEAR_SCORE = 2.0


class Backtest(NamedTuple):
    """The `table` of hit rates, the last date that was known, and how many `papers` took part."""

    table: pl.DataFrame
    known_until: datetime.date
    papers: int
    beats_popularity: bool


def split(dates: pl.Series, seed: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of the papers that are known, and of the later ones. No date is split."""
    rows = np.arange(len(dates))
    if len(rows) > MOST_PAPERS:
        rows = np.sort(np.random.default_rng(seed).choice(rows, MOST_PAPERS, replace=False))
    cuts = np.flatnonzero(np.diff(dates.to_physical().to_numpy()[rows])) + 1
    cuts = cuts[(cuts >= _FEWEST_KNOWN) & (cuts <= len(rows) - _FEWEST_LATER)]
    if not len(cuts):
        raise ValueError(
            f"the corpus is too small for combinations, or has too few dates: their backtest needs "
            f"{_FEWEST_KNOWN} papers up to some date, and {_FEWEST_LATER} after it"
        )
    cut = cuts[np.abs(cuts - _KNOWN_SHARE * len(rows)).argmin()]
    return rows[:cut], rows[cut:]


def past_prediction(
    terms: Terms, known: NDArray[np.intp], later: NDArray[np.intp]
) -> tuple[Prediction, NDArray[np.bool_]]:
    """The prediction from the `known` papers alone, and whether each two of its terms met in the `later`."""
    table, uses = terms_without_hindsight(terms, known, later)
    matrix = matrix_of_uses(uses, len(known) + len(later), len(table))
    prediction = checked_prediction(table, matrix[: len(known)], terms.papers["date"].gather(known))
    afterwards = matrix[len(known) :][:, prediction.rows].astype(bool)
    return prediction, (afterwards.T.tocsr() @ afterwards).toarray()


def checked_prediction(table: pl.DataFrame, uses: csr_array, dates: pl.Series) -> Prediction:
    """A `Prediction`, if it has enough candidates to compare two lists of them."""
    fewest, needed = fewest_papers(len(dates)), _CANDIDATES_FOR_EACH * _LENGTHS[0]
    if can_be_paired(table, len(dates)).any():
        prediction = Prediction(table, uses, dates)
        if np.count_nonzero(prediction.is_open) >= 2 * needed:
            return prediction
    raise ValueError(
        f"the corpus is too small for combinations, or has too few terms: they need {needed} unmet pairs of "
        f"terms that are in {fewest} papers each, and the {len(dates):,} papers up to {dates[-1]} have fewer"
    )


def backtest(terms: Terms, known: NDArray[np.intp], later: NDArray[np.intp]) -> Backtest:
    """How many of the best pairs of the `known` papers met in the `later`, beside popular pairs."""
    prediction, met = past_prediction(terms, known, later)
    candidates = int(np.count_nonzero(prediction.is_open)) // 2
    lengths = [k for k in _LENGTHS if k * _CANDIDATES_FOR_EACH <= candidates]
    uses = prediction.recent, prediction.papers
    ranked = prediction.ranked(lengths[-1])
    rivals = [prediction.popular(use, lengths[-1]) for use in uses]
    rows = [("ranked", k, met[ranked][:k].mean()) for k in lengths]
    rows += [("popularity", k, max(met[rival][:k].mean() for rival in rivals)) for k in lengths]
    if count := len((likely := prediction.likely())[0]):
        equal = max(_equally_popular(likely, use, prediction.is_open, met) for use in uses)
        rows += [("likely", count, met[likely].mean()), ("equally popular", count, equal)]
    rows.append(("all candidates", candidates, np.count_nonzero(met & prediction.is_open) / (2 * candidates)))
    schema = {"ranking": pl.String, "k": pl.Int64, "precision": pl.Float64}
    return Backtest(
        pl.DataFrame(rows, schema=schema, orient="row"),
        terms.papers["date"][int(known[-1])],
        len(known) + len(later),
        all(_is_clearly_better(ranked, rival, met) for rival in rivals),
    )


def _equally_popular(listed: Pairs, use: Floats, is_open: NDArray[np.bool_], met: NDArray[np.bool_]) -> float:
    """The hit rate of the candidates whose two terms have as much `use` as those of each `listed` pair."""
    logs, rates = np.log(use), []
    for pair in zip(*listed, strict=True):
        alike = np.ix_(*(np.abs(logs - logs[term]) <= _EQUAL_WITHIN for term in pair))
        rates.append(met[alike][is_open[alike]].mean())
    return float(np.mean(rates))


def _is_clearly_better(one: Pairs, other: Pairs, met: NDArray[np.bool_]) -> bool:
    """Whether more of `one` met than of `other`, beyond chance. Pairs with a term in common go together."""
    codes = [np.ravel_multi_index(pairs, met.shape) for pairs in (one, other)]
    differing = np.setxor1d(codes[0], codes[1])
    if not len(differing):
        return False
    a, b = np.unravel_index(differing, met.shape)
    gains = np.where(np.isin(differing, codes[0]), 1, -1) * (met[a, b] - met[a, b].mean())
    by_term = np.bincount(np.append(a, b), np.tile(gains, 2))
    if_independent = (gains**2).sum()
    variance = max(if_independent, (by_term**2).sum() - if_independent)
    return bool(gains.sum() > _CLEAR_SCORE * np.sqrt(variance))
