"""Web of Science: plain text, and the tab-delimited and Excel tables."""

import re

import polars as pl

from errw._io import dates
from errw._io.corpora.formats import plain
from errw._io.corpora.formats.dialect import Dialect, read_within_year, read_years
from errw._io.corpora.formats.tagged import NO_END, Record, Records, TaggedFormat, numbered_lines
from errw._io.source import Source
from errw._io.tables.table import Table

_TAG = re.compile(r"([A-Z][A-Z0-9])(?:\s|$)")
_RECORD_START = re.compile(r"PT\s[A-Z]\w*$")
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
    record: Record | None = None
    is_complete = True
    for number, line in numbered_lines(source):
        tag = _TAG.match(line)
        if record is None:
            if _RECORD_START.match(line) or (tag and tag[1] in ("AU", "TI")):
                record = Record(number)
                record.add(line[:2], line[3:])
            elif line.startswith(("FN ", "EF")):
                is_complete = line.startswith("EF") and not line.startswith("EFFN ")
        elif line == "ER":
            yield record.finish(lists=("AU", "AF", "C1", "CR"))
            record = None
        elif line == "EF":
            break
        elif _RECORD_START.match(line) and "PT" in record.fields:
            source.damaged(NO_END, line=record.line)
            record = Record(number)
            record.add(line[:2], line[3:])
        elif tag:
            record.add(tag[1], line[3:])
        elif line:
            record.extend(line)
    if record is not None:
        source.damaged(NO_END, line=record.line)
    elif not is_complete:
        source.notice("the closing EF line is missing, so records may have been lost from the end")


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
