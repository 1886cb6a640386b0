"""Scopus's plain text. A record's first lines have no labels, so it is found by the line that cites it."""

import re

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import LAST_IS_CUT, Record, Records, TaggedFormat, numbered_lines
from errw._io.source import Source

_CITATION = re.compile(r"\(([0-9]{4})\)(?:[\s,]|$)")
_LABEL = re.compile(r"([A-Z]{3}[A-Z /'-]{0,40}?)(?: [0-9]+)?:(?:\s|$)")
# Only these can run over several lines, any of which may look like a citation.
_LONG_FIELDS = ("ABSTRACT", "REFERENCES")
_LABELS = (*_LONG_FIELDS, "DOI", "AUTHOR KEYWORDS", "INDEX KEYWORDS", "PUBMED ID", "EID", "SOURCE")


def _parse(source: Source) -> Records:
    record: Record | None = None
    field = previous = ""
    all_closed, earlier = True, 0
    for number, line in numbered_lines(source):
        label, citation = _LABEL.match(line), _CITATION.match(line)
        if citation and field not in _LONG_FIELDS:
            if record:
                all_closed, earlier = all_closed and "SOURCE" in record.fields, earlier + 1
                yield record.finish()
            record = Record(number)
            record.add("Title", previous)
            record.add("Year", citation[1])
        elif not line:
            field = ""
        elif record and label:
            field = label[1]
            # Below the last field come the next record's authors and title, which may look like a label.
            if field in _LABELS and field not in record.fields:
                record.add(field, line[label.end() :])
        elif record and field == "ABSTRACT":
            record.extend(line)
        elif record and "scopus.com/" in line and "Link" not in record.fields:
            record.add("Link", line)
        previous = line or previous
    if record is None:
        raise source.error(
            "no record has a line with its year; export it again with the citation information"
        )
    if "SOURCE" not in record.fields and (source.is_cut or (earlier and all_closed)):
        source.damaged(LAST_IS_CUT, line=record.line)
        return
    yield record.finish()
    if "SOURCE" in record.fields and not previous.startswith(("SOURCE:", "EID:")):
        source.damaged("the last record ends before its year, so it is cut", line=number)


FORMAT = TaggedFormat(
    name="Scopus plain text",
    start=re.compile(
        # Scopus puts the same two lines above its BibTeX.
        r"^(?:Scopus *\n+EXPORT DATE:(?!.*\n\s*+(?:@[A-Za-z]+\s*\{|TY  -))"
        r"|\([0-9]{4}\) .*\n+(?:DOI: .*\n+)?https://www\.scopus\.com/)",
        re.MULTILINE,
    ),
    parse=_parse,
    dialect=Dialect(
        name="Scopus",
        year=("Year",),
        id=("EID",),
        link=("Link",),
        keywords=("AUTHOR KEYWORDS",),
        fields={"author_keywords": ("AUTHOR KEYWORDS",)},
    ),
)
