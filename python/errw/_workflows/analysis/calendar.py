"""Novelty in calendar time, for a log whose events have dates."""

from typing import Any

import polars as pl

from errw._io.tables.table import from_values
from errw._sequences.items import Codes
from errw._statistics.periods import completeness, period_table, unit_for

# A number is a Unix time only if it falls in these years, in seconds or in thousandths of them and so on.
_SECONDS_IN_1980, _SECONDS_IN_2100 = 315_532_800, 4_102_444_800
_PER_SECOND = (1, 10**3, 10**6, 10**9)


def periods_of(events: Any, codes: Codes, notes: list[str]) -> pl.DataFrame | None:
    """`Analysis.periods`. None unless `events` is a table whose times are dates in more than one period."""
    if not hasattr(type(events), "columns") or "time" not in events.columns:
        return None
    dates = _dates(events["time"])
    if dates is None or dates.null_count() == len(dates):
        return None
    if dates.has_nulls():
        notes.append(
            f"{dates.null_count():,} of {len(dates):,} events have no time, so they count in no period"
        )
    known = dates.drop_nulls()
    unit = unit_for(known)
    table = period_table(known, pl.Series(codes).filter(dates.is_not_null()), unit, new="new_items")
    return table.with_columns(completeness(known, unit)) if len(table) > 1 else None


def _dates(times: Any) -> pl.Series | None:
    if not isinstance(times, pl.Series):  # It is pandas's, whose dates and times are spelled in ISO's way.
        cells = times.astype(object).where(times.notna(), None)
        times = (
            pl.Series(times.to_numpy(dtype=float))
            if times.dtype.kind in "iuf"
            else from_values("time", cells)
        )
    if times.dtype == pl.String:
        days = times.str.head(len("2020-01-31")).str.to_date("%Y-%m-%d", strict=False)
        return days if days.null_count() == times.null_count() else None
    if times.dtype in (pl.Date, pl.Datetime):
        return pl.Series(times.dt.date())
    if times.dtype.is_numeric():
        for per_second in _PER_SECOND:
            seconds = times.cast(pl.Float64).fill_nan(None) / per_second
            if seconds.is_between(_SECONDS_IN_1980, _SECONDS_IN_2100).all():
                return pl.Series((seconds // 86_400).cast(pl.Int32).cast(pl.Date))
    return None
