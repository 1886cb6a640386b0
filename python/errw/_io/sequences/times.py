"""The time of each event, from the finest column that tells it."""

import re
from datetime import timedelta

import polars as pl

from errw._base.errors import FormatError
from errw._base.names import fold
from errw._base.wording import counted
from errw._io import dates
from errw._io.cells import numbers_in, placeholder, without
from errw._io.sequences import timeline
from errw._io.sequences.request import may_order
from errw._io.tables.table import Table, listing

_TIME_OF_DAY = r"(?i)^[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?\s*(?:[ap]m)?$"
_TIME_STAMP = r"^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}[T ][0-9]{1,2}:[0-9]{2}"
# A workbook's time of day comes with the day from which the workbook counts.
_DAY_ZERO = r"^(?:1899-12-3[01]|1904-01-01)[T ]"
_MIDNIGHT = r"[T ]00:00(?::00(?:\.0+)?)?$"
# These look like a time of day, but say how long something took.
_LENGTH = re.compile("duration|length|elapsed|spent|total|play|watch|listen|run")


def read(
    table: Table, column: str, others: list[str], order: str | None, *, is_sure: bool
) -> tuple[pl.Series, list[str]]:
    """The times, and the columns that they are from.

    Args:
        others: The columns that have no role yet.
        is_sure: Whether `column` was named or is a service's, so that no other can replace it.
    """
    rivals = [name for name in others if may_order(name) and table.present(name)]
    if not is_sure and fold(column) == "year":
        stamped = [
            name for name in others if table.get(name).str.contains(_TIME_STAMP).all() and table.present(name)
        ]
        column = stamped[0] if len(stamped) == 1 else column
    used = [column]
    if _is_clock(table, column):
        days = [name for name in rivals if re.search("date|^day$", fold(name))]
        days = [name for name in days if fold(name) == "date"] or days
        if len(days) == 1 and numbers_in(_values(table, days[0])).is_null().all():
            used = [days[0], column]
    times = _in_one_unit(table, column, _parse(table, used, order))
    _notice_strays(table, column, times)
    if times.dtype == pl.Time and not times.drop_nulls().is_sorted():
        table.source.notice(f"{column!r} has no days, so the rows were sorted as if they were all of one day")
    if is_sure:
        return times, used
    if times.dtype == pl.Datetime and (times.dt.truncate("1d") == times).all():
        times, used = _finer(table, times, column, rivals, order)
    unused = [name for name in rivals if name not in used and not _are_days_of(table, name, times, order)]
    if unused:
        table.source.notice(f"sorted by {listing(used)}, not {listing(unused)}; choose with time= (--time)")
    return times, used


def _in_one_unit(table: Table, column: str, times: pl.Series) -> pl.Series:
    """Unix times in the finest of their units, as where two versions of an app wrote one log."""
    units = timeline.per_second(times) if times.dtype.is_numeric() else None
    if units is None or units.min() == units.max():
        return times
    found = units.drop_nulls().unique().sort().to_list()
    names = [timeline.UNITS[unit] for unit in found]
    table.source.notice(
        f"{column!r} has Unix times in {' and '.join(names)}; all were converted to {names[-1]}"
    )
    return pl.Series(times * (found[-1] // units).fill_null(1))


def _notice_strays(table: Table, column: str, times: pl.Series) -> None:
    days = timeline.days_of(times)
    if days is not None and len(rows := timeline.are_strays(days).arg_true()):
        table.source.notice(
            f"a time far from all others, such as {table.get(column)[rows[0]]!r} ({table.place(rows[0])}), "
            f"may be a placeholder or a typo; {counted(len(rows), 'row')} kept and sorted by such a time"
        )


def _finer(
    table: Table, days: pl.Series, column: str, rivals: list[str], order: str | None
) -> tuple[pl.Series, list[str]]:
    """The times within these `days`, if exactly one other column gives them."""
    found = []
    for name in rivals:
        used = [column, name] if _is_clock(table, name) else [name]
        if len(used) == 2 and _LENGTH.search(fold(name)):
            continue
        times = _as_instants(table, used, order)
        if times is not None and (times.dt.truncate("1d") != times).any() and _agree(days, times):
            found.append((times, used))
    return found[0] if len(found) == 1 else (days, [column])


def _are_days_of(table: Table, name: str, times: pl.Series, order: str | None) -> bool:
    """Whether a column only repeats the day of each time, and so is no rival."""
    days = _as_instants(table, [name], order) if times.dtype == pl.Datetime else None
    return days is not None and (days.dt.truncate("1d") == days).all() and _agree(days, times)


def _agree(days: pl.Series, times: pl.Series) -> bool:
    """Whether each time is on its day, in some time zone."""
    is_near = (times - days).is_between(-timedelta(hours=14), timedelta(hours=38))
    return bool((is_near | days.is_null()).fill_null(False).all())


def _as_instants(table: Table, columns: list[str], order: str | None) -> pl.Series | None:
    """The dates and times in these columns, Unix times included, or None if they hold anything else."""
    try:
        times = _parse(table, columns, order)
    except FormatError:
        return None
    if times.dtype.is_numeric() and (times >= 1e8).all():
        spelled = dates.spell_out_numbers(table, times.cast(pl.String))
        return dates.instants(dates.read_parts(table, spelled, order))
    return times if times.dtype == pl.Datetime else None


def _values(table: Table, column: str) -> pl.Series:
    values = without(table.get(column), placeholder())
    if values.drop_nulls().head(1).str.contains(_DAY_ZERO).any() and values.str.contains(_DAY_ZERO).all():
        return values.str.replace(_DAY_ZERO, "")
    return values


def _is_clock(table: Table, column: str) -> bool:
    values = _values(table, column).drop_nulls()
    return (
        bool(len(values))
        and values.head(1).str.contains(_TIME_OF_DAY).all()
        and values.str.contains(_TIME_OF_DAY).all()
    )


def _parse(table: Table, columns: list[str], order: str | None) -> pl.Series:
    """The numbers or times in one column, or the times in a column of days and one of times of day."""
    column = columns[-1]
    values = _values(table, column)
    whole = values.cast(pl.Int64, strict=False)
    if whole.null_count() == values.null_count():
        return whole
    numbers = numbers_in(values)
    numbers = numbers.set(~numbers.is_finite().fill_null(True), None)
    if numbers.null_count() == values.null_count():
        return numbers
    is_bare_clock = len(columns) == 1 and _is_clock(table, column)
    spelled = "1970-01-01 " + values if is_bare_clock else values
    if len(columns) == 2:
        spelled = _values(table, columns[0]).str.replace(_MIDNIGHT, "") + " " + values
    times = dates.instants(dates.read_parts(table, spelled, order))
    # The value to blame is one that breaks with what most of the column is.
    blamed = numbers if numbers.null_count() <= times.null_count() else times
    if times.null_count() > spelled.null_count():
        row = (blamed.is_null() & spelled.is_not_null()).arg_true()[0]
        raise table.error(row, f"{spelled[row][:60]!r} in column {column!r} cannot be read as a time")
    return times.dt.time() if is_bare_clock else times
