"""The Cochrane Library's plain text."""

import re

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import Records, TaggedFormat, unended_records
from errw._io.source import Source

_TAG = re.compile(r"(Record(?= #[0-9]+ of )|(?:DOI|[A-Z]{2})(?=:(?:\s|$))):?")
_NUMBERING = re.compile(r"#([0-9]{1,9}) of ([0-9]{1,9})")


def _parse(source: Source) -> Records:
    numbering = None
    for line, fields in unended_records(source, _TAG, ("Record",), abstract="AB"):
        numbering = _NUMBERING.match(str(fields["Record"]))
        yield line, fields
    if numbering and int(numbering[1]) < int(numbering[2]) and not source.losses:
        source.notice(f"it ends at record {numbering[1]} of {numbering[2]}, so it may be cut")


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
    ),
)
