"""Novelty in calendar time, for a log whose events have dates."""

from typing import Any

import polars as pl

from errw._io.sequences import timeline
from errw._io.tables.table import from_values
from errw._sequences.items import Codes
from errw._statistics.periods import completeness, period_table, unit_for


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
    if (is_stray := timeline.are_strays(dates)).any():
        notes.append(
            f"{is_stray.sum():,} of {len(dates):,} events have a time far from all others, such as "
            f"{events['time'].to_list()[is_stray.arg_true()[0]]}, so they count in no period"
        )
        dates = dates.set(is_stray, None)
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
        return days if 2 * days.count() > times.count() else None
    return timeline.days_of(times)
