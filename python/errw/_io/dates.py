"""A column of dates or times.

Polars takes off the time of day, so that Python parses each distinct day only once. Whether the day or the
month comes first is settled for the column as a whole.
"""

from collections.abc import Sequence

import polars as pl

from errw._base import checks
from errw._io import date_spellings
from errw._io.tables.table import Table

_OPTION = "date_order='dmy' or 'mdy' (--date-order)"
_ZONES = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_ZONES |= {"cet": 1, "cest": 2, "bst": 1, "utc": 0, "gmt": 0, "z": 0, "eet": 2, "eest": 3, "msk": 3}
_ZONES |= {"hkt": 8, "sgt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
_CLOCK = (
    r"(?:T|\b)(?<hour>[01]?[0-9]|2[0-4]):(?<minute>[0-5][0-9])(?::(?<second>[0-6][0-9](?:[.,][0-9]+)?))?"
    rf"\s*(?i:(?<half>[ap])\.?m\b\.?)?\s*(?i:(?<zone>{'|'.join(_ZONES)})\b)?"
    r"\s*(?:(?<sign>[-+])(?<hours>[01]?[0-9]):?(?<minutes>[0-5][0-9])?\b(?: \([\p{L} ]+\))?)?"
)
_COMPACT_CLOCK = r"^((?:19|20)[0-9]{6})T?([0-2][0-9])([0-5][0-9])([0-5][0-9])(Z|[-+][0-9:]+)?$"
_DOTTED_CLOCK = r"([0-9][T ][0-2]?[0-9])[.-]([0-5][0-9])[.-]([0-5][0-9])$"
_SERVER_CLOCK = r"(/[0-9]{4}):([0-9]{2}:)"
_BARE_HOUR = r"^([0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-2][0-9])$"
_PARTS = {"year": pl.Int32, "month": pl.Int8, "day": pl.Int8}
_NO_PARTS = pl.DataFrame(schema={**_PARTS, "clock": pl.Duration("us")})
_LONGEST_DATE = 80
_SERIAL_OF_1970 = 25_569


def check_order(date_order: object) -> str | None:
    """Return the argument `date_order` if it is valid."""
    return None if date_order is None else checks.choice("date_order", date_order, ("dmy", "mdy"))


def read_parts(
    table: Table, values: pl.Series, order: str | None, *, yearless: bool = False, secondary: bool = False
) -> pl.DataFrame:
    """The `year`, `month` and `day` of each value, null where unknown, and its `clock` in UTC as a duration.

    Args:
        yearless: The year is in another column, so that "Aug-29" is a day.
        secondary: The values only refine a year, so doubt about day and month costs a notice, not an error.
    """
    if values.null_count() == len(values):
        return _NO_PARTS.clear(len(values))
    days, clock = _split_clock(values)
    spellings = days.drop_nulls().unique(maintain_order=True).to_list()
    day_first = _is_day_first(table, days, spellings, order, secondary)
    known = {
        spelling: parts
        for spelling in spellings
        if len(spelling) <= _LONGEST_DATE
        and (parts := date_spellings.parse(spelling, day_first=day_first, yearless=yearless))
    }
    if not secondary and any(parts.short_year for parts in known.values()):
        table.source.notice("two-digit years were taken to lie between 1950 and 2049")
    lookup = pl.DataFrame([parts[:3] for parts in known.values()], schema=_PARTS, orient="row")
    return lookup[days.cast(pl.Enum(list(known)), strict=False).to_physical()].insert_column(3, clock)


def instants(parts: pl.DataFrame) -> pl.Series:
    """The time that each row of `read_parts` starts at: a bare year is its 1 January."""
    month = pl.date("year", pl.col("month").fill_null(1), 1)
    # A day and a year from different fields can make 29 February of a common year.
    day = pl.min_horizontal(pl.col("day").fill_null(1), month.dt.month_end().dt.day())
    start = month.cast(pl.Datetime("us")) + pl.duration(days=day - 1)
    return parts.select(start + pl.col("clock").fill_null(pl.duration(seconds=0))).to_series()


def refine(first: pl.DataFrame, *others: pl.DataFrame) -> pl.DataFrame:
    """Fill in the parts that `first` lacks from each of `others` that does not contradict it."""
    for other in others:
        if other["year"].null_count() == other["month"].null_count() == other.height:
            continue
        agrees = pl.all_horizontal((pl.col(part) == other[part]).fill_null(True) for part in _PARTS)
        first = first.with_columns(pl.coalesce(part, pl.when(agrees).then(other[part])) for part in _PARTS)
    return first


def precision() -> pl.Expr:
    """How many of the year, the month and the day are known."""
    return pl.sum_horizontal(pl.col(*_PARTS).is_not_null()).cast(pl.Int8)


def finest(*candidates: pl.DataFrame) -> pl.DataFrame:
    """In each row, the first of the most precise dates among those in the year of the first that has one."""
    best, *others = candidates
    for other in others:
        is_finer = other.select(precision()).to_series() > best.select(precision()).to_series()
        has_other_year = (other["year"] != best["year"]).fill_null(False)
        is_better = other["year"].is_not_null() & ~has_other_year & (is_finer | best["year"].is_null())
        best = pl.DataFrame([other[name].zip_with(is_better, best[name]) for name in best.columns])
    return best


def earlier(parts: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
    """In each row, `other` if it surely lies before `parts`. 2020 does not lie before March 2020."""
    is_earlier = pl.lit(False)
    for part in reversed(_PARTS):
        is_earlier = (pl.col(part) > other[part]) | ((pl.col(part) == other[part]) & is_earlier)
    return parts.select(
        pl.when(is_earlier).then(other[name]).otherwise(name).alias(name) for name in parts.columns
    )


def usual_order(values: pl.Series, order: str) -> str | None:
    """`order`, which the source of these dates uses, unless one of them shows that they were rewritten."""
    groups = values.str.extract_groups(r"^([0-9]{1,2})/([0-9]{1,2})/").struct.unnest()
    months = groups.to_series(order.index("m")).cast(pl.Int8)
    return None if months.null_count() == len(months) or (months > 12).any() else order


def spell_out_numbers(table: Table, values: pl.Series) -> pl.Series:
    """Rewrite Unix times and a spreadsheet's day numbers as dates. Years and 20200131 stay as they are."""
    numbers = values.cast(pl.Float64, strict=False).fill_nan(None).to_frame("number")
    if numbers["number"].null_count() == len(values):
        return values
    number = pl.col("number")
    is_compact = number.is_between(19e12, 21e12)
    largest = numbers.select(number.abs().filter(~is_compact & (number.abs() < 1e19)).max()).item() or 0
    if largest >= 1e8:
        # Merged tables mix seconds with finer units. Only a time close to 1970 does not show its own.
        size = pl.when(number.abs() >= 1e8).then(number.abs()).otherwise(largest)
        per_second = pl.coalesce(pl.when(size < 1e10 * unit).then(unit) for unit in (1.0, 1e3, 1e6, 1e9))
        is_calendar = is_compact | number.is_between(1000, 9999) | number.is_between(15e6, 22e6)
        seconds = pl.when(~is_calendar & (number.abs() <= largest)).then(number / per_second)
    else:
        seconds = pl.when(number.is_between(10_000, 80_000)).then((number - _SERIAL_OF_1970) * 86_400)
    spelled = numbers.select((seconds * 1000).round().cast(pl.Int64).cast(pl.Datetime("ms")).cast(pl.String))
    rewritten = spelled.to_series()
    if largest < 1e8 and len(rows := rewritten.is_not_null().arg_true()):
        row = rows[0]
        table.source.notice(
            f"numbers were read as a spreadsheet's dates: {values[row]} ({table.place(row)}) "
            f"as {rewritten[row][:10]}"
        )
    return rewritten.fill_null(values)


def _split_clock(values: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Each value without its time of day, and that time in UTC."""
    if not values.str.contains(f":|[0-9]{{8}}T?[0-9]{{6}}|{_DOTTED_CLOCK}|{_BARE_HOUR}").any():
        return values, _NO_PARTS["clock"].clear(len(values))
    text = values.str.replace(_COMPACT_CLOCK, "${1} ${2}:${3}:${4}${5}")
    text = text.str.replace(_SERVER_CLOCK, "${1} ${2}")
    text = text.str.replace(_DOTTED_CLOCK, "${1}:${2}:${3}").str.replace(_BARE_HOUR, "${1}:00")
    clock = text.str.extract_groups(_CLOCK).struct.unnest().select(clock=_clock()).to_series()
    return text.str.replace(_CLOCK, " ").str.strip_chars(" ,"), clock


def _clock() -> pl.Expr:
    def number(name: str) -> pl.Expr:
        return pl.col(name).str.replace(",", ".", literal=True).cast(pl.Float64).fill_null(0)

    half = pl.col("half").str.to_lowercase()
    afternoon = pl.when(half == "p").then(12).otherwise(0)
    hour = pl.when(half.is_null()).then(number("hour")).otherwise(number("hour") % 12 + afternoon)
    zone = pl.col("zone").str.to_lowercase().replace_strict(_ZONES, default=0, return_dtype=pl.Float64)
    sign = pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    offset = zone * 60 + sign * (number("hours") * 60 + number("minutes"))
    seconds = (hour * 60 + number("minute") - offset) * 60 + number("second")
    return (seconds * 1e6).round().cast(pl.Int64).cast(pl.Duration("us"))


def _is_day_first(
    table: Table, values: pl.Series, spellings: Sequence[str], order: str | None, secondary: bool
) -> bool | None:
    """Whether dates like 01/02/2020 start with the day. None if there are none, or it cannot be told."""
    examples: dict[str, str] = {}
    for match in filter(None, map(date_spellings.NUMERIC.fullmatch, spellings)):
        first, second = int(match[1]), int(match[3])
        if first != second and min(first, second) <= 12 and max(first, second) <= 31:
            if first > 12:
                kind = "dmy"
            elif second > 12:
                kind = "mdy"
            else:
                kind = "dotted" if match[2] == "." else "either"
            examples.setdefault(kind, match[0])
    if not examples:
        return None

    def row(kind: str) -> int:
        return int((values == examples[kind]).arg_true()[0])

    contrary = {"dmy": "mdy", "mdy": "dmy"}.get(order or "")
    if order and contrary not in examples:
        return order == "dmy"
    if order and contrary:
        kind, cause = contrary, f"does not fit date_order={order!r} (--date-order)"
    elif "dmy" in examples and "mdy" in examples:
        kind = "mdy"
        cause = (
            f"has the month first, but {examples['dmy']!r} ({table.place(row('dmy'))}) has the day first; "
            f"rewrite the dates in one order, which {_OPTION} can then name"
        )
    elif "dmy" in examples or "mdy" in examples:
        return "dmy" in examples
    elif "either" not in examples:
        # No country writes the month first with dots.
        table.source.notice(
            f"day and month are ambiguous in {examples['dotted']!r}, and the day was taken to come first; "
            f"pass {_OPTION} to settle it"
        )
        return True
    else:
        kind, cause = "either", f"is ambiguous: the day or the month may come first; pass {_OPTION}"
    if not secondary:
        raise table.error(row(kind), f"the date {examples[kind]!r} {cause}")
    table.source.notice(f"only the year was read of dates like {examples[kind]!r}, which {cause}")
    return None
