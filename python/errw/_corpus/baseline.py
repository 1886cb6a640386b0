"""The baseline: the first papers of a corpus, in which everything looks new."""

import datetime
import math
import reprlib
from fractions import Fraction
from numbers import Integral, Real
from typing import TypeAlias

import polars as pl

from errw._base.days import Day, first_and_last_day

Baseline: TypeAlias = Day | float | None

_DEFAULT_SHARE = 0.2


def checked_baseline(baseline: object) -> str | float | None:
    """The argument as JSON can hold it: a share of the papers, a last day as YYYY-MM-DD, or None."""
    if baseline is None:
        return None
    if isinstance(baseline, Real) and not isinstance(baseline, Integral) and 0 < float(baseline) < 1:
        return float(baseline)
    try:
        return str(first_and_last_day("baseline", baseline)[1])
    except (TypeError, ValueError):
        error = ValueError if isinstance(baseline, str | Real) else TypeError
        raise error(
            "baseline must be a share of the papers, above 0 and below 1, or its last year, month or day, "
            f"like 2020, '2020-03' or '2020-03-17', got {reprlib.repr(baseline)}"
        ) from None


def last_baseline_date(dates: pl.Series, baseline: Baseline) -> datetime.date:
    """The date of the baseline's last paper, from the papers' `dates` in order. No date is split."""
    chosen = checked_baseline(baseline) or _DEFAULT_SHARE
    if isinstance(chosen, float):
        # As floats, 0.07 × 100 is more than 7.
        papers = math.ceil(Fraction(str(chosen)) * len(dates))
    else:
        papers = int((dates <= datetime.date.fromisoformat(chosen)).sum())
        if not 0 < papers < len(dates):
            raise ValueError(
                f"a baseline until {chosen} would hold {'all' if papers else 'none'} of the papers, which "
                f"are dated {dates[0]} to {dates[-1]}"
            )
    last: datetime.date = dates[papers - 1]
    return last
