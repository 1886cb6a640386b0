"""The columns of a log: those that the user names or numbers, and those that are found by their names."""

import re
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Self, TypeAlias

from errw._base import checks
from errw._base.names import fold, if_single
from errw._io import dates
from errw._io.sequences.services import SERVICES, Service, service_of
from errw._io.tables.table import check_name, listing

#: A column's name, or its number from 0.
Column: TypeAlias = str | int

NO_HEADER_ADVICE = (
    "pass header=False and number the columns from 0, as in item=1, time=2 (--no-header --item 1 --time 2)"
)
# All names are folded, and the likeliest come first. What people chose comes before what they chose it for:
# in a log of tags on movies, the item is the tag.
_THINGS = (
    "item tag hashtag word token concept keyword track song product page url article movie artist event "
    "venue location place spot poi"
)
_PEOPLE = "user customer listener visitor participant subject player person author"
_TIMES = "timestamp datetime time ts uts unixtime epoch playedat date createdat when t step"
_USUAL = {
    "item": [
        *(thing + ending for thing in _THINGS.split() for ending in ("", "id", "name", "title")),
        *("title", "label", "action", "activity", "node", "symbol"),
    ],
    "time": _TIMES.split(),
    "user": [*(person + ending for person in _PEOPLE.split() for ending in ("", "id", "name")), "uid"],
}
_WORK = re.compile("(track|song)(name|title)?|title")
_ARTISTS = ("artist", "artistname", "artistnames", "artists", "performer", "band", "singer")
_MENTIONS_TIME = re.compile(r"^(time(?!zone|s$)|date)|(time|(?<!i)date|timestamp|edat)(utc)?$")
_MAY_ORDER = re.compile(f"{_MENTIONS_TIME.pattern}|^(year|month|day|hour|clock)$")
_OF_SERVICES = {fold(name) for s in SERVICES for name in (s.item, s.time, s.user, s.artist) if name}


@dataclass(frozen=True, kw_only=True)
class Choice:
    """The columns to read, by name.

    Attributes:
        artist: Tells apart items that share a name.
    """

    item: tuple[str, ...]
    time: str | None
    user: str | None
    artist: str | None
    service: Service | None

    @property
    def by_role(self) -> dict[str, tuple[str, ...]]:
        """The columns of each role that has any."""
        single = {"artist": self.artist, "time": self.time, "user": self.user}
        return {"item": self.item} | {role: (name,) for role, name in single.items() if name}


@dataclass(frozen=True)
class EventRequest:
    """The options of `read_events`. `named` has the columns given for "item", "time" and "user", if any."""

    named: Mapping[str, tuple[Column, ...]]
    date_order: str | None
    header: bool | None

    @classmethod
    def of(
        cls,
        *,
        item: object = None,
        time: object = None,
        user: object = None,
        date_order: object = None,
        header: object = None,
    ) -> Self:
        """Check the arguments of a public function."""
        items = item if isinstance(item, list | tuple) else [item]
        if not items:
            raise ValueError("item must name at least one column, got an empty list")
        options = {"item": items, "time": [time], "user": [user]}
        named = {
            role: tuple(check_column(role, column) for column in columns)
            for role, columns in options.items()
            if columns[0] is not None or len(columns) > 1
        }
        return cls(
            named, dates.check_order(date_order), None if header is None else checks.flag("header", header)
        )

    @property
    def has_numbers(self) -> bool:
        """Whether a column is given by its number, or by digits, as a command line must give one."""
        return any(_number(column) is not None for columns in self.named.values() for column in columns)

    def wants(self, name: str) -> bool:
        # A column of any name is the item if it is the only one left.
        if "item" not in self.named or self.has_numbers:
            return True
        given = {fold(str(column)) for columns in self.named.values() for column in columns}
        known = (given, _OF_SERVICES, _ARTISTS, _USUAL["time"], _USUAL["user"])
        return may_order(name) or any(fold(name) in names for names in known)

    def why_unusable(self, names: Sequence[str]) -> str | None:
        if not any(names):
            return (
                f"it is not a table with a header row. If it is one without, {NO_HEADER_ADVICE}; "
                "for other files, pass format='text' or 'lines' (--format)"
            )
        for role, columns in self.named.items():
            for column in columns:
                if find_column(column, names) is None:
                    return f"there is no column {column!r} ({role}=, --{role}) among {listing(names)}"
        if not self.choose(names).item:
            return (
                f"no item column was found among {listing(names)}; name it with item= (--item). "
                f"If that is not a header, {NO_HEADER_ADVICE}, or else format='lines' or 'text' (--format)"
            )
        return None

    def choose(self, names: Sequence[str]) -> Choice:
        """The columns for each role that any can be found for."""
        left = {fold(name): name for name in reversed(names) if name}
        service = service_of(left)
        chosen = {
            role: tuple(name for column in columns if (name := find_column(column, names)))
            for role, columns in self.named.items()
        }
        for name in (name for columns in chosen.values() for name in columns):
            left.pop(fold(name), None)
        for role in ("time", "user", "item"):
            usual = [fold(getattr(service, role) or "")] if service else []
            found: Sequence[str] = [name for name in (*usual, *_USUAL[role]) if name in left]
            if not found and role == "time":
                found = if_single([name for name in left if _MENTIONS_TIME.search(name)])
                # Beside any other time, a year is more likely that of a film or a track.
                found = found or [name for name in left if name == "year"]
            if not found and role == "item" and chosen.get("time"):
                found = if_single([name for name in left if name not in ("id", "index", "date")])
            if role == "item" and found and found[0].startswith("artist") and "title" in left:
                found = ["title"]  # Beside an artist, it is a track's.
            if found and role not in self.named:
                chosen[role] = (left.pop(found[0]),)
        item, artists = chosen.get("item", ()), []
        if service and service.artist and list(map(fold, item)) == [fold(service.item)]:
            artists = [fold(service.artist)]
        elif len(item) == 1 and _WORK.fullmatch(fold(item[0])):
            artists = list(_ARTISTS)
        return Choice(
            item=item,
            time=next(iter(chosen.get("time", ())), None),
            user=next(iter(chosen.get("user", ())), None),
            artist=next((left[name] for name in artists if name in left), None),
            service=service,
        )


def is_usual_name(cell: str) -> bool:
    """Whether a cell is one of the names by which columns are found."""
    return any(fold(cell) in names for names in _USUAL.values())


def may_order(name: str) -> bool:
    """Whether a column's name suggests a time, or a part of one."""
    return _MAY_ORDER.search(fold(name)) is not None


def check_column(argument: str, column: object) -> Column:
    """Return the value of an argument that names or numbers a column."""
    if isinstance(column, str):
        return check_name(argument, column)
    if isinstance(column, bool) or not isinstance(column, Integral):
        raise TypeError(f"{argument} must be the name or the number of a column, got {reprlib.repr(column)}")
    return checks.integer(argument, column)


def _number(column: Column) -> int | None:
    return int(column) if isinstance(column, int) or re.fullmatch("[0-9]{1,9}", column) else None


def find_column(column: Column, names: Sequence[str]) -> str | None:
    """The name of a column. Digits are a name if a column has it, and otherwise a number."""
    if isinstance(column, str):
        alike = [name for name in names if name and fold(name) == fold(column)]
        if alike:
            return column if column in alike else alike[0]
    number = _number(column)
    if number is None or number >= len(names) or names.index(names[number]) != number:
        return None
    return names[number] or None
