"""The Cochrane Library's plain text."""

import re

import polars as pl

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import Records, TaggedFormat, unended_records
from errw._io.source import Source
from errw._io.tables.table import Table

_TAG = re.compile(r"(Record(?= #[0-9]+ of )|(?:DOI|[A-Z]{2})(?=:(?:\s|$))):?")
_NUMBERING = re.compile(r"#([0-9]{1,9}) of ([0-9]{1,9})")


def _parse(source: Source) -> Records:
    numbering = None
    for line, fields in unended_records(source, _TAG, ("Record",), abstract="AB"):
        numbering = _NUMBERING.match(str(fields["Record"]))
        yield line, fields
    if numbering and int(numbering[1]) < int(numbering[2]) and not source.losses:
        source.notice(f"it ends at record {numbering[1]} of {numbering[2]}, so it may be cut")


def _read_authors(table: Table) -> pl.Series:
    """Older files write "Van Aaa Bbb C", with the given name last, and newer ones only initials."""
    cells = table.get("AU")
    names, ending_in_a_word = (cells.str.count_matches(end).sum() for end in (r"(?m).$", r"(?m)\p{Ll}$"))
    if 4 * ending_in_a_word < names:
        return cells
    family, given = r"[^,\n]*\p{Ll}", r"[^,\n]*\p{Ll}[^,\n]*"
    return cells.str.replace_all(f"(?m)^({family}) ({given})$", "${1}, ${2}")


FORMAT = TaggedFormat(
    name="Cochrane plain text",
    start=re.compile(r"^Record #[0-9]+ of [0-9]+ *\n+[A-Z]{2}: ", re.MULTILINE),
    parse=_parse,
    dialect=Dialect(
        name="Cochrane",
        text=("AB",),
        title=("TI",),
        year=("YR",),
        id=("ID",),
        pmid=("PM",),
        keywords=("KY",),
        fields={
            "authors": ("AU",),
            "source": ("SO",),
            "type": ("PT",),
        },
        read_fields={"authors": _read_authors},
    ),
)
