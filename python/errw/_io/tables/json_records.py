"""A table in JSON: one record a line, an array of records, or pages of an API that wrap such an array.

Polars reads flat JSON Lines. The standard parser reads the rest: Polars would infer a type for every key at
every depth, could not tell the line of an error, and would turn the arXiv id 1001.0010 into 1001.001.
"""

import io
import json
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from errw._io.source import Source
from errw._io.tables.table import Request, Table, from_records, from_series

_START = re.compile(r'\s*(?://.*\s*)*+(?:\{\s*["}]|\[\s*(?:\{|\]\s*\Z|"[^"\n]*"\s*,))')
_GAP = re.compile(r"\s*(?://.*\s*)*+")
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda name: None, strict=False)
_RECORDS_SAMPLED = 100
_FLAT_KEYS = 200
# Where Crossref, Europe PMC and NSF list a page's records. The last page of a search may have none.
_PAGES = (("message", "items"), ("resultList", "result"), ("response", "award"))
_SIMPLE_KEY = re.compile(r"[\w .-]+", re.ASCII)
_EXACT_VALUE = r'"(?:[^"\\]|\\.)*"|null|true|false|-?[0-9]{1,18}'
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+(?:"|\\?\Z)|[][{}]', re.DOTALL)

#: From an object, and whether it is the whole file, to the records that it lists, or None.
InPage: TypeAlias = Callable[[dict[str, Any], bool], list[Any] | None]


class _Remains(NamedTuple):
    """The start of a damaged value. An array or a page has whole records, but a record is not whole."""

    value: Any


def recognises(source: Source) -> bool:
    """Whether the text starts as an object or an array does."""
    return _START.match(source.head) is not None


def read(source: Source, request: Request, in_page: InPage | None = None) -> Table:
    """Read every record. The columns are the keys that any record has.

    Args:
        in_page: Finds the records in a page, for a caller that knows better than the first list that fits.
    """

    @lru_cache(maxsize=4096)
    def is_header(keys: tuple[str, ...]) -> bool:
        return request.why_unusable(keys) is None

    def records() -> Iterator[tuple[int, dict[str, Any]]]:
        count = 0
        for line, value in _lines(source) if by_line else _documents(source):
            for record in _unwrap(value, is_header, in_page, is_whole_file=not by_line):
                count += 1
                if not isinstance(record, dict) and count == 1:
                    raise source.unrecognised("this JSON holds plain values, not objects with named fields")
                if isinstance(record, dict):
                    yield line if by_line else count, record
                else:
                    # The count lacks the records that were sifted out.
                    which = "a record" if source.sifted else f"record {count}"
                    source.damaged(f"{which} is not a JSON object", line=line)

    try:
        by_line = _is_json_lines(source)
        if by_line and (flat := _read_flat(source, request)):
            return flat
        format, unit = ("JSON Lines", "line") if by_line else ("JSON", "record")
        table = from_records(source, format, records(), request, unit)
    except RecursionError:
        raise source.error("its JSON is nested too deeply; the limit is about 1,000 levels") from None
    if table.height and (reason := request.why_unusable(table.names)):
        raise source.unrecognised(reason)
    return table


def _read_flat(source: Source, request: Request) -> Table | None:
    """The table, if every line is an object of plain values with no key that the first lines lack."""
    names: set[str] = set()
    for line in islice(_filled_lines(source), _RECORDS_SAMPLED):
        value = whole_value(line)
        if not isinstance(value, dict) or any(isinstance(item, dict | list) for item in value.values()):
            return None
        names.update(value)
    if (
        len(names) > _FLAT_KEYS
        or not all(map(_SIMPLE_KEY.fullmatch, names))
        or request.why_unusable(sorted(names))
    ):
        return None
    wanted = sorted(filter(request.wants, names))
    exact, other = ("|".join(map(pl.escape_regex, keys)) for keys in (wanted, names.difference(wanted)))
    # Numbers with a fraction are allowed only where their spelling does not matter.
    pair = rf'(?:"(?:{exact})": ?(?:{_EXACT_VALUE})|"(?:{other})": ?(?:{_EXACT_VALUE}|[-+.0-9eE]+))'
    try:
        lines = pl.read_lines(source.utf8).to_series()
        if not lines.str.contains(rf"^(?:\{{{pair}(?:, ?{pair})*\}})?$").all():
            return None
        numbers = (lines != "").arg_true() + 1
        del lines
        frame = pl.read_ndjson(source.utf8, schema=dict.fromkeys(wanted, pl.String))
    except pl.exceptions.PolarsError:
        return None
    return Table(
        source=source,
        format="JSON Lines",
        names=sorted(names),
        columns={series.name: from_series(series) for series in frame},
        height=frame.height,
        place=lambda row: f"line {numbers[row]}",
    )


def _is_json_lines(source: Source) -> bool:
    """Whether more follows a first line that is a whole value, or a damaged object above a whole one."""
    first, *rest = islice(_filled_lines(source), 2)
    if not rest:
        return False
    if whole_value(first) is not None:
        return True
    return (
        first.startswith(b'{"')
        and not first.rstrip().endswith(b"[")
        and rest[0].startswith(b"{")
        and whole_value(rest[0]) is not None
    )


def _filled_lines(source: Source) -> Iterator[bytes]:
    return (line for line in io.BytesIO(source.utf8) if not line.isspace())


def whole_value(line: bytes) -> Any:
    """The one value on a line, or None."""
    try:
        return _DECODER.decode(line.decode())
    except json.JSONDecodeError:
        return None


def _lines(source: Source) -> Iterator[tuple[int, Any]]:
    for number, raw in enumerate(io.BytesIO(source.utf8), 1):
        if raw == b"\n":
            continue
        line = raw.decode()
        try:
            yield number, _DECODER.decode(line)
        except json.JSONDecodeError:  # A blank line, a comment, several values, or a true error.
            yield from _values(source, line.rstrip(), number)


def _documents(source: Source) -> Iterator[tuple[int, Any]]:
    return _values(source, source.text, 1)


def _values(source: Source, text: str, line: int) -> Iterator[tuple[int, Any]]:
    """The values that follow one another in `text`, which starts on `line`."""
    end = counted = 0
    while end < len(text) and (gap := _GAP.match(text, end)) and (start := gap.end()) < len(text):
        try:
            value, end = _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            is_cut = error.msg.startswith("Unterminated") or not text[error.pos :].strip()
            cause = "ends in the middle of a record" if is_cut else f"is not valid ({error.msg})"
            place = line + text.count("\n", counted, error.pos)
            rest = ", so nothing after it can be read" if "\n" in text and not is_cut else ""
            source.damaged(f"the JSON {cause}, at column {error.colno}{rest}", line=place)
            yield from ((line, _Remains(whole)) for whole in _whole_start(text, start, error.pos))
            return
        line += text.count("\n", counted, start)
        counted = start
        yield line, value


def _whole_start(text: str, start: int, stop: int) -> list[Any]:
    """The value at `start`, up to the last whole object in its outermost open array, if it has one."""
    # For each open bracket, what closes it, and where the last object directly inside it ended.
    closers: list[str] = []
    ends: list[int] = []
    for token in _STRING_OR_BRACKET.finditer(text, start, stop):
        if token[0] in ("[", "{"):
            closers.append("]" if token[0] == "[" else "}")
            ends.append(0)
        elif token[0] in ("]", "}") and len(closers) > 1:
            closers.pop()
            ends.pop()
            if token[0] == "}":
                ends[-1] = token.end()
    depth = closers.index("]") if "]" in closers else 0
    if "]" not in closers or not ends[depth]:
        return []
    return [_DECODER.decode(text[start : ends[depth]] + "".join(reversed(closers[: depth + 1])))]


def _unwrap(
    value: Any,
    is_header: Callable[[tuple[str, ...]], bool],
    in_page: InPage | None,
    *,
    is_whole_file: bool = False,
) -> list[Any]:
    """The records in one JSON value."""
    if isinstance(value, _Remains):
        records = _unwrap(value.value, is_header, in_page, is_whole_file=is_whole_file)
        return [record for record in records if record is not value.value]
    if isinstance(value, list):
        return [
            record
            for item in value
            for record in (_unwrap(item, is_header, in_page) if isinstance(item, dict) else [item])
        ]
    if not isinstance(value, dict):
        return [value]
    if in_page and (listed := in_page(value, is_whole_file)) is not None:
        return listed
    is_record = is_header(tuple(value))
    if is_record and any(isinstance(item, str) for item in value.values()):
        return [value]
    if isinstance(value.get("results"), list) and "meta" in value:
        return list(value["results"])
    children = [item for item in value.values() if isinstance(item, dict)]
    for found in (*value.values(), *(item for child in children for item in child.values())):
        sample = found[:_RECORDS_SAMPLED] if isinstance(found, list) else []
        if any(isinstance(item, dict) and is_header(tuple(item)) for item in sample):
            return list(found)
    if is_record:
        return _transpose(value) or [value]
    if any(isinstance(value.get(page), dict) and value[page].get(key) == [] for page, key in _PAGES):
        return []
    # Crossref wraps a single work.
    if "message-type" in value and isinstance(value.get("message"), dict):
        return [value["message"]]
    if all(isinstance(item, dict) for item in value.values()) and any(
        is_header(tuple(item)) for item in value.values()
    ):
        return [{"id": key, **item} for key, item in value.items()]
    return [value]


def _transpose(value: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows of a table stored column by column, as pandas writes it by default. Empty for a record."""
    columns = list(value.values())
    if isinstance(columns[0], dict) and all(isinstance(column, dict) for column in columns):
        rows = dict.fromkeys(row for column in columns for row in column)
        return [{name: column.get(row) for name, column in value.items()} for row in rows]
    if isinstance(columns[0], list) and all(
        isinstance(column, list) and len(column) == len(columns[0]) for column in columns
    ):
        return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]
    return []
