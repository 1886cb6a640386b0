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
    line, fields = record.finish("\n")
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
    links = table.get("L2").fill_null("") + " " + table.get("UR").fill_null("")
    return table.get("KW").set(links.str.contains(".ovid.com/", literal=True), None)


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
        fields={"author_keywords": ("KW", "L2")},
        read_date=_read_date,
        read_fields={"author_keywords": _read_author_keywords},
    ),
)
