"""RIS, as Scopus, Dimensions, Ovid, EBSCO, EndNote and Zotero write it."""

import re

import polars as pl

from errw._io import dates
from errw._io.corpora.formats.dialect import Dialect, read_within_year, read_years
from errw._io.corpora.formats.tagged import NO_END, Record, Records, TaggedFormat, numbered_lines
from errw._io.source import Source
from errw._io.tables.table import Table

# A word processor turns the hyphen into a dash.
_TAG = re.compile(r"(\s*)([A-Z][A-Z0-9])(\s{1,3})[-–](?:\s|$)")
_END = re.compile(r"\s*ER(?:\s*[-–])?$")


def _parse(source: Source) -> Records:
    record: Record | None = None
    indent, gap = 0, 2
    for number, line in numbered_lines(source):
        tag = _TAG.match(line)
        if tag and tag[2] == "TY":
            if record and "TY" in record.fields:
                source.damaged(NO_END, line=record.line)
                record = None
            indent, gap = len(tag[1]), min(2, len(tag[3]))
        if _END.match(line):
            if record:
                yield _finish(record)
            record = None
        # Only where TY is written with one space is "UK - based" a tag and not a line of the abstract.
        elif tag and len(tag[1]) <= indent and len(tag[3]) >= gap:
            record = record or Record(number)
            record.add(tag[2], line[tag.end() :])
        elif not record and line in ("T", "TY") and source.utf8.rstrip(b" ").endswith(line.encode()):
            source.damaged("the file ends within a tag, so it is cut", line=number)
        elif record and line:
            record.extend(line)
    if record and record.fields.keys() & {"TY", "TI", "T1", "AB", "N2"}:
        source.damaged(NO_END, line=record.line)


def _finish(record: Record) -> tuple[int, dict[str, str]]:
    # Lines stay apart, because EndNote lists keywords one to a line under a single tag.
    line, fields = record.finish("\n", lists=("AU", "A1"))
    # In any other type of record, BT is the title of the book that holds the work.
    if fields.get("TY") in ("BOOK", "UNPB") and "BT" in fields:
        fields.setdefault("T1", fields["BT"])
    return line, fields


def _read_date(table: Table, order: str | None) -> pl.DataFrame:
    # Y2 is left alone: it holds the day of access. The slashes are those of "2020/05/03/other information".
    fields = [
        table.get(tag).str.replace(r"^([0-9]{4}/[0-9]*/[0-9]*)/.*", "${1}") for tag in ("PY", "DA", "Y1")
    ]
    year, *others = (read_years(table, field) for field in fields)
    return dates.refine(year, *(read_within_year(table, field, order) for field in fields), *others)


def _read_author_keywords(table: Table) -> pl.Series:
    """Ovid, which is known by its links, lists a thesaurus's headings under KW."""
    return table.get("KW").set(_links_to(table, ".ovid.com/"), None)


def _links_to(table: Table, site: str) -> pl.Series:
    links = table.get("L2").fill_null("") + " " + table.get("UR").fill_null("")
    return links.str.contains(site, literal=True)


def _read_citations(table: Table) -> pl.Series:
    """Scopus notes the count, and leaves the note out if that is zero."""
    notes = table.get("N1")
    count = notes.str.extract(r"(?i)\bCited By ?: ?([0-9]+)")
    is_zero = count.is_null() & _links_to(table, "scopus.com/") & notes.str.contains("Export Date")
    return count.set(is_zero.fill_null(False), "0")


def _read_references(table: Table) -> pl.Series:
    """Only Ovid lists them under M1."""
    return table.get("M1").set(~_links_to(table, ".ovid.com/"), None)


def _read_addresses(table: Table) -> pl.Series:
    """Ovid has them under M2, and mostly email addresses under AD."""
    return table.get("M2").set(~_links_to(table, ".ovid.com/"), None).fill_null(table.get("AD"))


def _read_type(table: Table) -> pl.Series:
    """Only Scopus has the type under M3."""
    return table.get("M3").set(~_links_to(table, "scopus.com/"), None).fill_null(table.get("PT", "TY"))


FORMAT = TaggedFormat(
    name="RIS",
    # Some programs write no TY, and then only the end of a record tells RIS from MEDLINE.
    start=re.compile(r"^(?:[ \t]*TY[^\S\n]{1,3}[-–]\s|ER  ?[-–] *$)", re.MULTILINE),
    parse=_parse,
    dialect=Dialect(
        name="RIS",
        text=("AB", "N2"),
        title=("TI", "T1", "CT"),
        date=("DA", "Y1"),
        year=("PY",),
        id=("AN",),
        id_pattern=r"^(\S*[0-9]\S*)",
        label=("ID",),
        link=("UR",),
        doi=("DO", "DI", "L3", "M3", "UR"),
        pmid=(),
        keywords=("KW",),
        style="lines",
        fields={
            "authors": ("AU", "A1"),
            "source": ("JF", "JO", "T2", "BT", "JA"),
            "countries": ("AD", "M2"),
            "citations": ("N1",),
            "references": ("M1",),
            "type": ("M3", "PT", "TY"),
            "author_keywords": ("KW", "L2"),
        },
        read_date=_read_date,
        read_fields={
            "countries": _read_addresses,
            "citations": _read_citations,
            "references": _read_references,
            "type": _read_type,
            "author_keywords": _read_author_keywords,
        },
    ),
)
