"""Saying when the order of a sequence may not be that of time, because many rows have the same time."""

import polars as pl

from errw._base.wording import counted
from errw._corpus.concepts import Concepts

# Ties are worth a sentence if this share of the rows is in them.
_NOTABLE_SHARE = 0.25
# A few papers a day are usual. Their order matters if they are more than this, or this share of the corpus.
_MANY_PAPERS, _MUCH_OF_A_CORPUS = 20, 0.05
_CONSEQUENCE = "What is said of correlations, recency and links rests on that order, which may not be time's."


def caution_for_events(times: pl.Series) -> str | None:
    """A sentence on the events with equal times, if there are enough of them to matter."""
    share = _share_in_ties(times, larger_than=1)
    if share < _NOTABLE_SHARE:
        return None
    return (
        f"{share:.0%} of the events have the same time as another, and keep the order of their rows. "
        f"{_CONSEQUENCE}"
    )


def caution_for_papers(concepts: Concepts) -> str | None:
    """A sentence on the papers with equal dates, if there are enough of them to matter."""
    if concepts.papers is None or "date" not in concepts.papers.columns:
        return None
    dates = concepts.papers["date"]
    others = max(1, min(_MANY_PAPERS, int(_MUCH_OF_A_CORPUS * len(dates))))
    share = _share_in_ties(dates, larger_than=others)
    if share < _NOTABLE_SHARE:
        return None
    return (
        f"The papers have {counted(dates.n_unique(), 'distinct date')}. {share:.0%} of them share theirs "
        f"with {others} or more others, and are in the order of their ids. {_CONSEQUENCE}"
    )


def _share_in_ties(times: pl.Series, *, larger_than: int) -> float:
    sizes = times.drop_nulls().unique_counts()
    return float(sizes.filter(sizes > larger_than).sum()) / len(times)
