"""One date, in any of the ways that people and databases spell it.

A text is a date only if all of it is understood, and nothing is filled in from today's date.
"""

import calendar
import datetime
import re
import unicodedata
from typing import NamedTuple

from errw._base.days import FIRST_YEAR, LAST_YEAR

NUMERIC = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)\.?", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[^\W0-9_]+|[^\s,./_~'’()\[\]&‐-―-]")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?(?:\.0+)?", re.ASCII)
# A spreadsheet takes 20200317 for a number.
_GROUPED = re.compile(r"(?:19|20)([,. '’])\d{3}\1\d{3}", re.ASCII)
_YEAR = re.compile(r"[c©]? ?(\d{4})(?:\.0+|\s*[-/]\s*\d{4})?", re.ASCII)
_QUARTER = re.compile(r"(\d{4})?[- ]?(?:q([1-4])|([1-4])(?:st|nd|rd|th) quarter)[- ]?(\d{4})?", re.ASCII)
_WEEK = re.compile(r"(\d{4})[- ]?(?:w|week ?)(\d\d?)(?:-?([1-7]))?", re.ASCII)
_NUMBERED_MONTH = re.compile(r"(\d{4})-?m(\d\d?)", re.ASCII)
_PART_OF_ISSUE = re.compile(r"[\s,]+(?:suppl\w*|special issue|part|pt)\b[\s.\w]{0,4}$")
_RANGE = re.compile(r"[-/&‐-―]|\bto\b")
# The order of a year (Y), a month's name (M) and numbers of one or two digits (N), in one date and in a
# range.
_ONE_DATE = re.compile("Y?MN?|MN?Y|NM[YN]?|MNN|YNM")
_TWO_DATES = re.compile("Y{0,2}(?:MN{0,2}){1,3}Y{0,2}|N{1,2}MY?|NMY?NMY?|YMN?YMN?|MN?YMN?Y|MYN")
_TWO_DIGIT_PIVOT = 50

# English, French, German, Spanish, Italian, Portuguese and Dutch. A season stands for its first month,
# except that winter is January: journals put it at either end of the year.
_MONTH_NAMES = (
    "january janvier januar enero gennaio janeiro januari winter",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz mrz marzo marco maart mrt spring",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho summer",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro fall autumn",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}

_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday lundi mardi mercredi jeudi vendredi samedi "
    "dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag lunes martes miercoles jueves "
    "viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica maandag dinsdag "
    "woensdag donderdag vrijdag zaterdag zondag segunda terca quarta quinta sexta feira"
)
# Words that say nothing of which day it is. Korean syllables are in the form that `parse` decomposes them to.
_FILLERS = {
    *(name[:length] for name in _WEEKDAYS.split() for length in range(2, len(name) + 1)),
    *unicodedata.normalize(
        "NFKD", "年 月 日 년 월 일 г st nd rd th er o de del of the on at a um le den to"
    ).split(),
    *("t", "z", "utc", "gmt", "uhr", "published", "online", "epub", "ecollection", "issued"),
}


class Parts(NamedTuple):
    """What a spelling says of a date. `short_year` is set where the century was assumed."""

    year: int | None
    month: int | None = None
    day: int | None = None
    short_year: bool = False


def parse(text: str, *, day_first: bool | None, yearless: bool = False) -> Parts | None:
    """Read a date without a time of day. A range gives its start, and nonsense gives None.

    Args:
        day_first: How to read 01/02/2020. With None, only its year is read.
        yearless: The year is in another field, so that "Aug-29" is a day and not August 2029.
    """
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    parts = _parse(text.lower().strip(), day_first, yearless)
    if parts is None or (parts.year is not None and not FIRST_YEAR <= parts.year <= LAST_YEAR):
        return None
    # Databases write an unknown month or day as 00.
    month = parts.month or None
    day = (parts.day or None) if month else None
    if month and (
        month > 12 or (day and day > 28 and day > calendar.monthrange(parts.year or 2000, month)[1])
    ):
        return None
    return Parts(parts.year, month, day, parts.short_year)


def _parse(text: str, day_first: bool | None, yearless: bool) -> Parts | None:
    if match := _GROUPED.fullmatch(text):
        text = text.replace(match[1], "")
    if match := _ISO.fullmatch(text) or _COMPACT.fullmatch(text):
        return Parts(int(match[1]), int(match[2]), int(match[3] or 0))
    if match := NUMERIC.fullmatch(text):
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        known = day_first is not None or int(day) == int(month)
        return _with_year(match[4], int(month), int(day)) if known else _with_year(match[4], None, None)
    if match := _YEAR.fullmatch(text):
        return Parts(int(match[1]))
    if (match := _QUARTER.fullmatch(text)) and (year := match[1] or match[4]):
        return Parts(int(year), 3 * int(match[2] or match[3]) - 2)
    if match := _WEEK.fullmatch(text):
        return _in_week(int(match[1]), int(match[2]), int(match[3] or 1))
    if match := _NUMBERED_MONTH.fullmatch(text):
        return Parts(int(match[1]), int(match[2]))
    tokens = _TOKEN.findall(_PART_OF_ISSUE.sub("", text))
    tokens = [token for token in tokens if token in _MONTHS or token not in _FILLERS]
    if not all(token in _MONTHS or (token.isascii() and token.isdigit()) for token in tokens):
        return None
    numbers = [token for token in tokens if token.isdigit()]
    if any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    # "mar" is also Tuesday in French, Spanish and Italian, but then it comes first and another month follows.
    if tokens[:1] == ["mar"] and _shape(tokens) == "MNMY":
        tokens = tokens[1:]
    shape, is_range = _shape(tokens), _RANGE.search(text) is not None
    if "M" not in shape:
        return _from_numbers(numbers, yearless, is_range)
    if _ONE_DATE.fullmatch(shape) or (is_range and _TWO_DATES.fullmatch(shape)):
        return _with_month_name(tokens, shape.index("M"), yearless)
    return None


def _shape(tokens: list[str]) -> str:
    return "".join("M" if token in _MONTHS else "Y" if len(token) == 4 else "N" for token in tokens)


def _in_week(year: int, week: int, weekday: int) -> Parts | None:
    try:
        day = datetime.date.fromisocalendar(year, week, weekday)
    except ValueError:
        return None
    return Parts(day.year, day.month, day.day)


def _with_month_name(tokens: list[str], at: int, yearless: bool) -> Parts | None:
    month = _MONTHS[tokens[at]]
    year = next((token for token in tokens if token.isdigit() and len(token) == 4), None)
    before = [token for token in tokens[:at] if token.isdigit() and len(token) < 4]
    after = [token for token in tokens[at + 1 :] if token.isdigit() and len(token) < 4]
    small = before + after
    # In "Jan-Feb 15" the day belongs to the end of the range.
    follows = tokens[at + 1 : at + 2] == after[:1]
    day = int(small[0]) if before or (after and follows) else None
    if year or yearless:
        return Parts(int(year) if year else None, month, day)
    if len(small) == 2 and len(small[1]) == 2:
        return _with_year(small[1], month, day)
    if not before and len(after) == 1 and len(after[0]) == 2:
        return _with_year(after[0], month, None)
    return None


def _from_numbers(numbers: list[str], yearless: bool, is_range: bool) -> Parts | None:
    match [len(number) == 4 for number in numbers], [int(number) for number in numbers]:
        case [True], [year]:
            return Parts(year)
        case [True, False], [year, next_year] if next_year > 12 and next_year == (year + 1) % 100:
            return Parts(year)
        case ([True, False], [year, month]) | ([False, True], [month, year]):
            return Parts(year, month)
        case [True, False, False], [year, month, day]:
            return Parts(year, month, day)
        case [True, False, False, True, False, False], [year, month, day, *_] if is_range:
            return Parts(year, month, day)
        case [False], [month] if yearless:
            return Parts(None, month)
    return None


def _with_year(digits: str, month: int | None, day: int | None) -> Parts:
    year = int(digits)
    if len(digits) == 4:
        return Parts(year, month, day)
    return Parts(year + (2000 if year < _TWO_DIGIT_PIVOT else 1900), month, day, short_year=True)
