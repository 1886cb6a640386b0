"""MEDLINE, which PubMed calls "PubMed format" and saves as .nbib or .txt."""

import re

import polars as pl

from errw._base.wording import counted
from errw._io import dates
from errw._io.corpora.formats.dialect import Dialect, read_spelled_year
from errw._io.corpora.formats.tagged import Record, Records, TaggedFormat, numbered_lines
from errw._io.source import Source
from errw._io.tables.table import Table

# A tag is padded to four characters and starts its line. An indented line that looks like one is text.
_TAG = re.compile(r"([A-Z]{2}[A-Z0-9\s]{2})[-–](?:\s|$)")


def _parse(source: Source) -> Records:
    record: Record | None = None
    after_gap = False
    earlier = closed = 0
    for number, line in numbered_lines(source):
        tag = _TAG.match(line)
        if tag and tag[1] == "PMID":
            if record:
                earlier += 1
                if _is_closed(record):
                    closed += 1
                yield _finish(record)
            record = Record(number)
        if record and tag:
            record.add(tag[1].strip(), line[tag.end() :])
            after_gap = False
        elif not line:
            after_gap = True
        elif record and (line[0].isspace() or not after_gap):
            record.extend(line)
    if record:
        # No line ends a record, but PubMed writes the source last. A file from elsewhere may never have one.
        stops_short = "STAT" in record.fields and not source.utf8.endswith(b"\n")
        should_be_closed = closed == earlier if earlier else stops_short
        if (should_be_closed or source.is_cut) and not _is_closed(record):
            source.damaged("the record that starts here has no SO line, so it is cut", line=record.line)
        else:
            yield _finish(record)


def _finish(record: Record) -> tuple[int, dict[str, str]]:
    # Each other abstract (OAB) has its language in an OABL.
    others, languages = record.fields.get("OAB", []), record.fields.get("OABL", [])
    if len(others) == len(languages) and ["eng"] in languages:
        record.fields["OAB"] = [others[languages.index(["eng"])]]
    return record.finish(lists=("AU", "FAU"))


def _is_closed(record: Record) -> bool:
    return "SO" in record.fields or "BTI" in record.fields


def _read_date(table: Table, order: str | None) -> pl.DataFrame:
    """The date of the issue, or that of the electronic edition if it is finer and in the same year."""
    return dates.finest(*(read_spelled_year(table, table.get(tag), order) for tag in ("DP", "DEP")))


def _read_author_keywords(table: Table) -> pl.Series:
    """The other terms (OT), unless their owner (OTO) is an indexer such as NASA. Authors are "NOTNLM"."""
    owners = table.get("OTO").fill_null("NOTNLM")
    by_indexer = ~owners.str.contains(r"^(?:NOTNLM\W*)+$")
    if len(mixed := (by_indexer & owners.str.contains("NOTNLM")).arg_true()):
        table.source.notice(
            f"the authors' keywords of {counted(len(mixed), 'record')} are listed with an indexer's and were "
            f"left out, first at {table.place(mixed[0])}"
        )
    return table.get("OT").set(by_indexer, None)


DIALECT = Dialect(
    name="MEDLINE",
    marks=(("PMID", "DP"), ("TI", "AB", "DP")),
    text=("AB", "OAB"),
    title=("TI", "BTI"),
    date=("DP", "DEP"),
    online=("DEP",),
    id=("PMID",),
    doi=("LID", "AID"),
    keywords=("OT",),
    style="lines",
    fields={
        "authors": ("FAU", "AU"),
        "source": ("JT", "TA"),
        "countries": ("AD",),
        "references": ("cited works",),
        "type": ("PT",),
        "author_keywords": ("OT", "OTO"),
    },
    deletions=("DeleteCitation",),
    has_keyword_per_line=True,
    read_date=_read_date,
    read_fields={"author_keywords": _read_author_keywords},
)


FORMAT = TaggedFormat(
    name="MEDLINE",
    start=re.compile(r"^PMID[-–]\s", re.MULTILINE),
    parse=_parse,
    dialect=DIALECT,
)
