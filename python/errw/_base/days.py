"""An argument that names a year, a month or a day."""

import calendar
import datetime
import re
import reprlib
from contextlib import suppress
from numbers import Integral
from typing import TypeAlias

import numpy as np

Day: TypeAlias = datetime.date | str | int

FIRST_YEAR, LAST_YEAR = 1000, 2199


def first_and_last_day(argument: str, value: object) -> tuple[datetime.date, datetime.date]:
    """The first and the last day of a year, a month or a day."""
    if isinstance(value, datetime.date | np.datetime64):
        value = str(value)[: len("2020-01-31")]
    if not isinstance(value, str | Integral) or isinstance(value, bool):
        raise TypeError(
            f"{argument} must be a date, a year or a text like '2020-03', got {reprlib.repr(value)}"
        )
    parts = re.fullmatch("([0-9]{4})(?:-([0-9]{1,2}))?(?:-([0-9]{1,2}))?", str(value))
    if parts and FIRST_YEAR <= (year := int(parts[1])) <= LAST_YEAR:
        with suppress(ValueError):  # There is no such month or day.
            first = datetime.date(year, int(parts[2] or 1), int(parts[3] or 1))
            month = int(parts[2] or 12)
            return first, datetime.date(year, month, int(parts[3] or calendar.monthrange(year, month)[1]))
    raise ValueError(
        f"{argument} must be like 2020, '2020-03' or '2020-03-17', from the year {FIRST_YEAR} to "
        f"{LAST_YEAR}, got {reprlib.repr(value)}"
    )
