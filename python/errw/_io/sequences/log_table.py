"""From a file to the table of a log, which may have no header, and `::` or spaces between its fields."""

import dataclasses
import re
from collections.abc import Sequence
from typing import NamedTuple

from errw._io import delimited
from errw._io.sequences.json_pages import Pages
from errw._io.sequences.request import NO_HEADER_ADVICE, Choice, EventRequest, is_usual_name
from errw._io.sequences.services import BARE_LAYOUTS, BareLayout
from errw._io.source import Source
from errw._io.tables import excel, json_records, parquet, read as tables, text
from errw._io.tables.table import Table

_FIGURES = re.compile(r"(?=.*\d)(?:[\d\s.,:/+TZ-]|\b[A-Za-z]{2,3}\b)+")
# No column is named by a time: a date with a day in it, or a number as long as a Unix time.
MOMENT = re.compile(r"[0-9]{9,}|[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}.*")
_ASK = "say whether its first row is a header, with header=True or False (--header, --no-header)"


class Log(NamedTuple):
    """A table, and the columns to read in it. Without a header, each column's name is its number."""

    table: Table
    chosen: Choice
    has_names: bool = True


def read(source: Source, request: EventRequest) -> Log:
    """The table of a log in any container."""
    if tables.is_container(source):
        table, has_names = _read_container(source, request), request.header is not False
    else:
        table, has_names = _read_text(source, request)
    return Log(table, request.choose(table.names), has_names)


def is_figures(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return _FIGURES.fullmatch(cell[:40]) is not None


def bare_layout(source: Source) -> BareLayout | None:
    """The well-known layout that nearly all the first rows fit, the very first among them."""
    tabbed = delimited.with_tabs(source)
    for layout in BARE_LAYOUTS:
        if (layout.separator == "::") == (tabbed is not source):
            rows = delimited.first_rows(tabbed, layout.separator.replace("::", "\t"))
            # The track that Last.fm lists as playing now comes first, and has no time yet.
            fits = [layout.fits(row.fields) for row in rows if row.fields[len(layout.columns) - 1 :] != [""]]
            if fits and fits[0] and sum(fits) >= 0.9 * len(fits):
                return layout
    return None


def spaced_rows(source: Source) -> list[list[str]]:
    """The first rows, if spaces split them all into the same number of fields."""
    lines = [line.split() for line in source.head.split("\n")[: delimited.HEADER_ROWS] if line.strip()]
    return lines if len({len(line) for line in lines}) == 1 and len(lines[0]) > 1 else []


def _read_container(source: Source, request: EventRequest) -> Table:
    is_workbook = excel.recognises(source)
    if request.header is False and not is_workbook:
        raise source.error("its columns have names, so header=False (--no-header) does not apply")
    if request.header is False:
        return excel.read(source, request, has_header=False)
    if is_workbook or parquet.recognises(source):
        table = tables.read_table(source, request)
    else:
        table = json_records.read(source, request, Pages(source, request).events)
    by_number = any(not table.has(str(column)) for columns in request.named.values() for column in columns)
    if by_number and table.format.startswith("JSON"):
        raise source.error("the keys of JSON have no order, so give its columns by name")
    if by_number and is_workbook and request.header is None and not any(map(is_usual_name, table.names)):
        raise source.error(_ASK)
    return table


def _read_text(source: Source, request: EventRequest) -> tuple[Table, bool]:
    known = None if request.header or request.has_numbers else bare_layout(source)
    source = delimited.with_tabs(source)
    if known and request.why_unusable(list(known.columns)) is None:
        separator = known.separator.replace("::", "\t")
        table = text.read_below(
            source, delimited.without_header(source, separator, list(known.columns)), request
        )
        return dataclasses.replace(table, format=known.name), True

    separator_found = delimited.guess_separator(source)
    is_one_column = (
        request.header is not False and not request.has_numbers and text.find_layout(source, request)
    )
    if separator_found is None and spaced_rows(source) and not is_one_column:
        source, separator_found = (
            source.rewritten(re.sub(rb"(?m)^ +| +$|( +)", _tab_between, source.utf8)),
            "\t",
        )
    separator = separator_found or "\t"
    rows = [row.fields for row in delimited.first_rows(source, separator)]
    header = request.header
    if header is None and request.has_numbers:
        header = has_header_row(source, rows)
    if header is False:
        names = [str(number) for number in range(max(map(len, rows), default=0))]
        if reason := request.why_unusable(names):
            raise source.unrecognised(reason)
        return text.read_below(source, delimited.without_header(source, separator, names), request), False
    layout = text.find_layout(source, request)
    if layout and header is None and _is_data(source, layout):
        raise source.unrecognised(f"it seems to have no header row; {NO_HEADER_ADVICE}")
    return text.read(source, request), True


def _tab_between(spaces: re.Match[bytes]) -> bytes:
    return b"\t" if spaces[1] else b""


def has_header_row(source: Source, rows: Sequence[list[str]]) -> bool:
    """Whether the first row is a header, as a column of figures below it shows."""
    first, *below = rows or [[]]
    if first == [str(number) for number in range(len(first))]:  # pandas names columns so.
        return True
    even = [row for row in below if len(row) == len(first)]
    above_figures = [
        cell for at, cell in enumerate(first) if even and all(is_figures(row[at]) for row in even)
    ]
    if not all(map(is_figures, above_figures)):
        return True
    if any(map(MOMENT.fullmatch, first)):
        return False
    if any(map(is_usual_name, first)):
        return True
    if above_figures:
        return False
    raise source.error(_ASK)


def _is_data(source: Source, layout: delimited.Layout) -> bool:
    """Whether the row taken for a header is an event, one of whose cells happens to be a word like "song"."""
    header = layout.header
    above = [row.fields for row in delimited.first_rows(source, layout.separator) if row.line < header.line]
    alike = [row for row in above if len(row) == len(header.fields) > 1 and all(row)]
    return len(alike) > 1 or any(map(MOMENT.fullmatch, header.fields))
