"""Where a log's times lie in the calendar: the unit of Unix times, and the dates that cannot be meant."""

import numpy as np
import polars as pl

#: The units of Unix times, by how many of them make a second.
UNITS = {1: "seconds", 10**3: "milliseconds", 10**6: "microseconds", 10**9: "nanoseconds"}
# A number is a Unix time only if it falls in these years, in one of the units.
_SECONDS_IN_1980, _SECONDS_IN_2100 = 315_532_800, 4_102_444_800
_DAY = 86_400
# In days.
_YEAR, _DECADE = 366, 3653
# One time in so many may be mistyped.
_TIMES_PER_TYPO = 20
_FEWEST_TIMES = 10
_SHORTEST_GAP = 5 * _YEAR
# The days that a time of 0 becomes, counted from 1970: in a spreadsheet, and in Unix, in any time zone.
_ZERO_DAYS = [-25_569, -25_568, -25_567, -1, 0]


def per_second(times: pl.Series) -> pl.Series | None:
    """Each number's unit, as a key of `UNITS`, or null for a stray. None if they are not Unix times."""
    numbers = times.cast(pl.Float64).fill_nan(None)
    units = pl.select(
        pl.coalesce(
            pl.when(numbers.is_between(_SECONDS_IN_1980 * unit, _SECONDS_IN_2100 * unit)).then(
                pl.lit(unit, pl.Int64)
            )
            for unit in UNITS
        )
    ).to_series()
    # Services write 0, -1 or a small count for a time that they do not know.
    known, typos = units.count(), (numbers.abs() >= _DAY).sum() - units.count()
    is_unix = 2 * known > numbers.count() and typos <= max(1, known // _TIMES_PER_TYPO)
    return units if is_unix else None


def days_of(times: pl.Series) -> pl.Series | None:
    """The day of each date or Unix time, where a stray number is in 1970. None for other times."""
    if times.dtype in (pl.Date, pl.Datetime):
        return times.dt.date()
    if not times.dtype.is_numeric() or (units := per_second(times)) is None:
        return None
    seconds = times.cast(pl.Float64).fill_nan(None) * units.is_not_null() / units.fill_null(1)
    return (seconds // _DAY).cast(pl.Int32, strict=False).cast(pl.Date)


def are_strays(days: pl.Series) -> pl.Series:
    """Whether each day is a placeholder or a typo, as a long gap between it and the rest of the log shows."""
    numbers = days.to_physical()
    known = numbers.drop_nulls().to_numpy()
    is_zero = np.isin(known, _ZERO_DAYS)
    others = np.unique(known[~is_zero])
    strays: list[int] = []
    if len(others):
        # A log that does run through 1970 comes about as near to it as its own days are apart.
        reach = np.clip(2 * np.diff(others).max(initial=0), _YEAR, _DECADE)
        strays = [day for day in _ZERO_DAYS if np.abs(others - day).min() > reach]
    rest = known[~np.isin(known, strays)]
    if len(rest) >= _FEWEST_TIMES:
        few = max(1, len(rest) // _TIMES_PER_TYPO)
        first, last = np.partition(rest, [few, -1 - few])[[few, -1 - few]]
        distinct = np.unique(rest)
        follows_gap = np.diff(distinct, prepend=distinct[0]) > max(_SHORTEST_GAP, last - first)
        stretch = follows_gap.cumsum()
        strays += distinct[stretch != stretch[np.searchsorted(distinct, first)]].tolist()
    return numbers.is_in(strays).fill_null(False)
