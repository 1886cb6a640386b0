"""The concepts whose share of papers has grown by more than chance would give."""

import math

import polars as pl

_LEVEL = 0.05
#: A concept in fewer papers cannot be told from chance, and so is not tested.
_FEWEST_TESTED = 5


def rising_table(uses: pl.DataFrame, names: pl.Series, *, first: int, recent: int, end: int) -> pl.DataFrame:
    """Compare the papers from row `recent` to `end` with those from `first` to `recent`.

    The score is the signed root of the likelihood-ratio statistic for two proportions, so that it reads as a
    number of standard errors.
    """
    earlier, later = max(recent - first, 0), end - recent
    is_recent = pl.col("paper") >= recent
    counts = (
        uses.filter(pl.col("paper") >= (first if earlier and later else end))
        .group_by("concept")
        .agg(papers_before=(~is_recent).sum().cast(pl.Int64), papers_recently=is_recent.sum().cast(pl.Int64))
    )
    before, recently = pl.col("papers_before"), pl.col("papers_recently")
    tested = counts.filter(before + recently >= _FEWEST_TESTED).height
    gain = (
        _log_likelihood(before, earlier)
        + _log_likelihood(recently, later)
        - _log_likelihood(before + recently, earlier + later)
    )
    risen = counts.filter(recently > 1, recently * earlier > before * later)
    table = risen.select(
        concept=names.gather(risen["concept"]),
        before=before / earlier,
        recently=recently / later,
        score=(2 * gain).clip(0).sqrt(),
        papers_before=before,
        papers_recently=recently,
    )
    # With Bonferroni's correction, chance alone makes a concept clear in at most 1 corpus of 20.
    pairs = table.select(before, recently).rows()
    is_clear = {
        pair: sum(pair) >= _FEWEST_TESTED and _p_value(pair[0], pair[1], earlier, later) * tested < _LEVEL
        for pair in set(pairs)
    }
    table = table.with_columns(is_clear=pl.Series([is_clear[pair] for pair in pairs], dtype=pl.Boolean))
    return table.sort(~pl.col("is_clear"), -pl.col("score"), "concept")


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
