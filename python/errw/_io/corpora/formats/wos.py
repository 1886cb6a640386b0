"""Web of Science: plain text, and the tab-delimited and Excel tables."""

import io
import re
from collections.abc import Iterator

import polars as pl

from errw import _core
from errw._io import dates
from errw._io.corpora.formats import plain
from errw._io.corpora.formats.dialect import Dialect, read_within_year, read_years
from errw._io.corpora.formats.tagged import NO_END, Records, TaggedFormat
from errw._io.source import Source
from errw._io.tables.table import Table

_TAG = re.compile(r"([A-Z][A-Z0-9])(?:\s|$)")
_RECORD_START = re.compile(r"PT\s[A-Z]\w*$")
_BOUNDARY = re.compile(rb"\n((?:PT|AU|TI|ER|FN|EF).*)")
_LISTS = ("AU", "AF", "C1", "CR")
_PUBLISHED, _YEAR, _EARLY = (
    ("PD", "Publication Date"),
    ("PY", "Publication Year", *plain.YEARS.split()),
    ("EA", "Early Access Date"),
)


def publication_date(
    table: Table, order: str | None, *, year: pl.Series, within: pl.Series, early: pl.Series
) -> pl.DataFrame:
    """The date of the issue or, for a paper that is not yet in one, of early access."""
    years, days = read_years(table, year), read_within_year(table, within, order)
    # A spreadsheet that turns "AUG 29" into a date adds the year in which it was opened.
    issue = dates.refine(years, days.with_columns(year=years["year"].fill_null(days["year"])))
    if early.null_count() == len(early):
        return issue
    # Early access is a month and a year, so "Mar-21" is a day only if EY gives another year.
    online, stated = dates.read_parts(table, early, order, secondary=True), read_years(table, table.get("EY"))
    is_day = stated["year"].is_not_null() & stated["year"].ne_missing(online["year"])
    online = dates.refine(stated, online, read_within_year(table, early.set(~is_day, None), order))
    is_early = years["year"].is_null() & online["year"].is_not_null()
    first, second = dates.refine(online, issue), dates.refine(issue, online)
    return first.select(pl.when(is_early).then(part).otherwise(second[part]) for part in first.columns)


def _read_date(table: Table, order: str | None) -> pl.DataFrame:
    year, within, early = table.get(*_YEAR), table.get(*_PUBLISHED), table.get(*_EARLY)
    return publication_date(table, order, year=year, within=within, early=early)


def _parse(source: Source) -> Records:
    first_line: int | None = None  # That of the record that is being read.
    start, has_type, is_complete = 0, False, True
    for number, offset, line in _boundary_lines(source.utf8):
        tag = match[1] if (match := _TAG.match(line)) else None
        if first_line is None:
            if _RECORD_START.match(line) or tag in ("AU", "TI"):
                first_line, start, has_type = number, offset, tag == "PT"
            elif line.startswith(("FN ", "EF")):
                is_complete = line.startswith("EF") and not line.startswith("EFFN ")
        elif line == "ER":
            yield first_line, _core.wos_fields(source.utf8[start:offset].decode(), _LISTS)
            first_line = None
        elif line == "EF":
            break
        elif has_type and _RECORD_START.match(line):
            source.damaged(NO_END, line=first_line)
            first_line, start = number, offset
        elif tag == "PT":
            has_type = True
    if first_line is not None:
        source.damaged(NO_END, line=first_line)
    elif not is_complete:
        source.notice("the closing EF line is missing, so records may have been lost from the end")


def _boundary_lines(content: bytes) -> Iterator[tuple[int, int, str]]:
    """The number, offset and text of the first line, and of each that may start or end a record or a file."""
    yield 1, 0, io.BytesIO(content).readline().decode().rstrip()
    number, counted = 1, 0
    for match in _BOUNDARY.finditer(content):
        number += content.count(b"\n", counted, match.start(1))
        counted = match.start(1)
        yield number, counted, match[1].decode().rstrip()


DIALECT = Dialect(
    name="Web of Science",
    marks=(
        ("PT", "UT"),
        ("TI", "PY"),
        ("AB", "PY"),
        ("AB", "UT"),
        ("UT (Unique WOS ID)",),
        ("Article Title", "Source Title", "Publication Year"),
        ("Article Title", "Source Title", "Early Access Date"),
    ),
    text=("AB", "Abstract"),
    title=("TI", "Article Title"),
    date=(*_PUBLISHED, *_EARLY),
    year=(*_YEAR, "EY"),
    id=("UT", "UT (Unique WOS ID)"),
    doi=("DI", "DOI"),
    pmid=("PM", "Pubmed Id"),
    keywords=("DE", "Author Keywords"),
    style="wos",
    fields={
        "authors": ("AF", "Author Full Names", "AU", "Authors"),
        "author_ids": ("OI", "ORCIDs"),
        "source": ("SO", "Source Title"),
        "countries": ("C1", "Addresses"),
        "citations": ("TC", "Times Cited, WoS Core"),
        "references": ("CR", "Cited References"),
        "type": ("DT", "Document Type"),
        "author_keywords": ("DE", "Author Keywords"),
    },
    read_date=_read_date,
)

PLAIN_TEXT = TaggedFormat(
    name="Web of Science plain text",
    start=re.compile(r"^(?:FN .*\n+VR [0-9]|PT [A-Z]\w* *\n+[A-Z][A-Z0-9] )", re.MULTILINE),
    parse=_parse,
    dialect=DIALECT,
)
