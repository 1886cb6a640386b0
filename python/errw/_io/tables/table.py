"""Named columns of text: what every table-like format is read into."""

import datetime
import json
import math
import re
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice
from typing import Protocol

import polars as pl

from errw._base.errors import FormatError
from errw._base.names import fold
from errw._io.source import Source

_BATCH_RECORDS = 1000
_NAMES_SHOWN = 20
# Combining marks, Hangul's separate letters, and the blocks with signs that have a preferred twin.
_MAY_COMPOSE = r"[\p{M}\u0374-\u0387\u0958-\u11ff\u1f71-\u2001\u2126-\u212b\u2329\u232a\uf900-\ufb4f]"


class Request(Protocol):
    """What a caller looks for in a table, so that a reader can find the header and leave the rest."""

    def wants(self, name: str) -> bool:
        """Whether a column of this name may be needed."""

    def why_unusable(self, names: Sequence[str]) -> str | None:
        """Why a table with these columns is of no use, or None if it will do."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    """The wanted columns of a file, as stripped strings with null for an empty cell.

    Attributes:
        format: The name of the file format.
        names: Every column of the file, wanted or not.
        place: Where a row is in the file, such as "line 12".
    """

    source: Source
    format: str
    names: Sequence[str]
    columns: Mapping[str, pl.Series]
    height: int
    place: Callable[[int], str]

    def has(self, name: str) -> bool:
        """Whether a column has this name, give or take letter case, spaces and punctuation."""
        return any(fold(name) == fold(column) for column in self.columns)

    def present(self, *names: str) -> list[str]:
        """The columns with these names, as the file spells them, that are not empty throughout."""
        found = (column for name in names for column in self.columns if fold(column) == fold(name))
        return [name for name in dict.fromkeys(found) if self.columns[name].null_count() < self.height]

    def get(self, *names: str) -> pl.Series:
        """For each row, the value of the first of these columns that has one."""
        found = [
            self.columns[column]
            for name in names
            for column in sorted(self.columns, key=lambda column: (column != name, column))
            if fold(column) == fold(name)
        ]
        return (
            reduce(pl.Series.fill_null, found) if found else pl.Series([None] * self.height, dtype=pl.String)
        )

    def filter(self, is_kept: pl.Series) -> "Table":
        """Only these rows, each of which still knows its place."""
        if is_kept.all():
            return self
        rows, place = is_kept.arg_true(), self.place
        columns = {name: column.gather(rows) for name, column in self.columns.items()}
        return replace(self, columns=columns, height=len(rows), place=lambda row: place(rows[row]))

    def error(self, row: int, cause: str) -> FormatError:
        """Return the error to raise for `cause`, naming the file and the place of `row`."""
        return FormatError(f"{self.source.name}, {self.place(row)}: {cause}")


def check_name(argument: str, name: object) -> str:
    """Return the value of an argument that names a column."""
    if not isinstance(name, str):
        raise TypeError(f"{argument} must be the name of a column, got {reprlib.repr(name)}")
    if not name.strip():
        raise ValueError(f"{argument} must be the name of a column, got {name!r}")
    return name


def listing(names: Sequence[str]) -> str:
    """Column names for a message."""
    shown = [repr(name[:40]) for name in names if name]
    if not shown:
        return "none"
    more = f" and {len(shown) - _NAMES_SHOWN} more" if len(shown) > _NAMES_SHOWN else ""
    return ", ".join(shown[:_NAMES_SHOWN]) + more


def wanted_positions(source: Source, names: Sequence[str], request: Request) -> dict[str, int]:
    """The position of each wanted column of a header. Of two with one name, the first is taken."""
    positions: dict[str, int] = {}
    for position, name in enumerate(names):
        if name in positions:
            source.notice(f"more than one column is named {name!r}; only the first is looked at")
        elif name and request.wants(name):
            positions[name] = position
    return positions


def from_records(
    source: Source,
    format: str,
    records: Iterator[tuple[int, Mapping[str, object]]],
    request: Request,
    unit: str,
) -> Table:
    """Gather numbered records into columns, a batch at a time so that few Python objects are alive."""
    names: set[str] = set()
    wanted: set[str] = set()
    numbers: list[int] = []
    frames = [pl.DataFrame()]
    while batch := list(islice(records, _BATCH_RECORDS)):
        starts, fields = zip(*batch, strict=True)
        numbers.extend(starts)
        new = set[str]().union(*fields) - names
        names |= new
        wanted.update(name for name in new if _is_valid(name) and request.wants(name))
        columns = [from_values(name, [record.get(name) for record in fields]) for name in wanted]
        # The nameless column gives a batch its height even if it has no wanted field.
        frames.append(pl.DataFrame([pl.Series("\0", starts), *columns]))
    frame = pl.concat(frames, how="diagonal")
    return Table(
        source=source,
        format=format,
        names=sorted(names),
        columns={name: frame.get_column(name) for name in sorted(wanted)},
        height=len(numbers),
        place=lambda row: f"{unit} {numbers[row]}",
    )


def from_values(name: str, values: Iterable[object]) -> pl.Series:
    """Python values of any kind as a column of text."""
    cells = [(value.strip() if isinstance(value, str) else as_cell(value)) or None for value in values]
    try:
        return pl.Series(name, cells, pl.String)
    except UnicodeEncodeError:
        # JSON can spell half of a surrogate pair, which is no character.
        return pl.Series(name, [cell and cell.encode(errors="replace").decode() for cell in cells], pl.String)


def from_series(series: pl.Series) -> pl.Series:
    """A Polars column of any type as a column of text."""
    kind = series.dtype
    if isinstance(kind, pl.Datetime) and kind.time_zone:
        series = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    elif isinstance(kind, pl.Duration):
        series = series.dt.total_microseconds() / 1e6
    elif kind.is_nested() or kind.is_float() or kind in (pl.Object, pl.Binary):
        return from_values(series.name, series.to_list())
    return stripped(series.cast(pl.String)).replace("", None)


def stripped(values: pl.Series) -> pl.Series:
    """Each text without white space at its ends. A column that has none is not copied."""
    # One pattern for both ends would be searched for in the whole of each text.
    has_space = values.str.contains(r"^\s").any() or values.str.contains(r"\s$").any()
    return values.str.strip_chars() if has_space else values


def text_bytes(cells: pl.Series) -> int:
    """The length of a column of strings. A string that is stored once counts each time that it is used."""
    return int(cells.str.len_bytes().cast(pl.Int64).sum())


def composed(values: pl.Series) -> pl.Series:
    """Text in Unicode's form NFC, so that an accent typed on macOS equals one typed elsewhere."""
    # Polars normalizes ten times slower than it searches, and most text has nothing to normalize.
    rows = (values.str.len_bytes() != values.str.len_chars()).arg_true()
    rows = rows.filter(values.gather(rows).str.contains(_MAY_COMPOSE)) if len(rows) else rows
    return values.clone().scatter(rows, values.gather(rows).str.normalize("NFC")) if len(rows) else values


def as_cell(value: object) -> str | None:
    """A value as text. A list has a plain value to a line, or none for a gap. A deeper one is JSON."""
    if value is None:
        return None
    if isinstance(value, float):
        # A column of whole numbers with a gap in it arrives as floats.
        if math.isnan(value):
            return None
        return str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return as_cell(value.tolist())
    if isinstance(value, list | tuple) and not any(isinstance(item, list | tuple | dict) for item in value):
        return "\n".join(as_cell(item) or "" for item in value).strip("\n")
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=_plain) if value else None
    return str(value).strip()


def _plain(value: object) -> object:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _is_valid(name: str) -> bool:
    return re.search("[\0\ud800-\udfff]", name) is None
