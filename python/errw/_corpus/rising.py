"""The concepts whose share of papers has grown by more than chance would give."""

import datetime
import math
from typing import NamedTuple

import numpy as np
import polars as pl

from errw._statistics.periods import with_repeats

_LEVEL = 0.05
#: A concept in fewer papers cannot be told from chance, and so is not tested.
FEWEST_TESTED = 5
#: The last fifth of the papers is recent. It is compared with at least a tenth, if need be of the baseline.
_RECENT_PART, _SMALLEST_PART_BEFORE = 5, 10
#: A rise that is not clear is worth showing only with so many recent papers, and such a score.
FEWEST_SHOWN, LOWEST_SCORE_SHOWN = 10, 3


class Rising(NamedTuple):
    """`Novelty.rising`, the first dates of the two sets of papers, and the reason if nothing was tested."""

    table: pl.DataFrame
    compared_from: datetime.date
    recent_from: datetime.date
    reason: str | None


def find_rising(
    uses: pl.DataFrame, names: pl.Series, dates: pl.Series, baseline_until: datetime.date
) -> Rising:
    """Compare the latest papers with those before them, never splitting a date."""
    recent_from = first_recent_date(dates)
    first, recent = int((dates <= baseline_until).sum()), int((dates < recent_from).sum())
    if (recent - first) * _SMALLEST_PART_BEFORE < len(dates):
        first = 0
    is_recent = pl.col("paper") >= recent
    counts = (
        uses.filter(pl.col("paper") >= first)
        .group_by("concept")
        .agg(papers_before=(~is_recent).sum().cast(pl.Int64), papers_recently=is_recent.sum().cast(pl.Int64))
        .sort("concept")
    )
    table, could_be_clear = _compare(counts, names, earlier=recent - first, later=len(dates) - recent)
    reason = None
    if not recent:
        reason = "all the papers have one date"
    elif not could_be_clear:
        reason = "no concept is in enough papers for a rise to be told from chance"
    return Rising(table, dates[first], recent_from, reason)


def first_recent_date(dates: pl.Series) -> datetime.date:
    """Where the latest fifth of the sorted `dates` begins. It leaves an earlier date, if there are two."""
    recent_from: datetime.date = dates[-math.ceil(len(dates) / _RECENT_PART)]
    if recent_from == dates[0] != dates[-1]:
        recent_from = dates.filter(dates > recent_from)[0]
    return recent_from


def worth_showing(rising: pl.DataFrame) -> pl.DataFrame:
    """The rows that are clear, and those that come near it on more than a few papers."""
    is_lead = (pl.col("papers_recently") >= FEWEST_SHOWN) & (pl.col("score") >= LOWEST_SCORE_SHOWN)
    return rising.filter(pl.col("is_clear") | is_lead)


def _compare(
    counts: pl.DataFrame, names: pl.Series, *, earlier: int, later: int
) -> tuple[pl.DataFrame, bool]:
    """The concepts that have risen, and whether any had enough papers for its rise to be clear.

    The score is the signed root of the likelihood-ratio statistic for two proportions, so that it reads as a
    number of standard errors.
    """
    before, recently = pl.col("papers_before"), pl.col("papers_recently")
    # A paper that is twice as long has two chances to mention a concept, so it counts as two.
    chances = round(later * _lengthening(counts, earlier, later))
    totals = counts.select(total=before + recently).filter(pl.col("total") >= FEWEST_TESTED)["total"]

    def is_clear(papers_before: int, papers_recently: int) -> bool:
        # With Bonferroni's correction, chance alone makes a concept clear in at most 1 corpus of 20.
        return (
            papers_before + papers_recently >= FEWEST_TESTED
            and _p_value(papers_before, papers_recently, earlier, chances) * len(totals) < _LEVEL
        )

    gain = (
        _log_likelihood(before, earlier)
        + _log_likelihood(recently, chances)
        - _log_likelihood(before + recently, earlier + chances)
    )
    risen = counts.filter(recently > 1, recently * earlier > before * chances)
    table = risen.select(
        concept=names.gather(risen["concept"]),
        before=before / earlier,
        recently=recently / later,
        score=(2 * gain).clip(0).sqrt(),
        papers_before=before,
        papers_recently=recently,
    )
    pairs = table.select(before, recently).rows()
    clear = {pair for pair in set(pairs) if is_clear(*pair)}
    table = table.with_columns(is_clear=pl.Series([pair in clear for pair in pairs], dtype=pl.Boolean))
    # At best, all of a concept's papers are recent.
    could_be_clear = any(is_clear(max(total - later, 0), min(total, later)) for total in totals.unique())
    return table.sort(~pl.col("is_clear"), -pl.col("score"), "concept"), could_be_clear


def _lengthening(counts: pl.DataFrame, earlier: int, later: int) -> float:
    """How many times as long as the earlier papers the later ones are, or 1 if they are no longer."""
    before, recently = counts["papers_before"].to_numpy(), counts["papers_recently"].to_numpy()
    if not before.any():
        return 1
    # A longer text repeats more of its concepts, so their number understates its length.
    growth = np.max(
        [
            recently.sum() / before.sum(),
            with_repeats(recently, later).sum() / with_repeats(before, earlier).sum(),
        ]
    )
    return max(1, float(growth) * earlier / later)


def _p_value(before: int, recently: int, earlier: int, later: int) -> float:
    """Fisher's exact chance that at least so many of a concept's papers would be among the later ones."""
    papers = before + recently
    chance = math.exp(
        _log_choose(later, recently) + _log_choose(earlier, before) - _log_choose(earlier + later, papers)
    )
    total = 0.0
    # The concept has risen, so each further term is smaller, and they soon add nothing.
    while total + chance > total:
        total += chance
        chance *= (later - recently) * before / ((recently + 1) * (earlier - before + 1))
        before, recently = before - 1, recently + 1
    return total


def _log_choose(total: int, chosen: int) -> float:
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


def _log_likelihood(hits: pl.Expr, trials: int) -> pl.Expr:
    """The binomial log-likelihood at its maximum, without the coefficient."""
    terms = (
        pl.when(count > 0).then(count * (count / trials).log()).otherwise(0)
        for count in (hits, trials - hits)
    )
    return pl.sum_horizontal(terms)
