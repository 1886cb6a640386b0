"""Scopus's plain text. A record's first lines have no labels, so it is found by the line that cites it."""

import re
from collections import deque

import polars as pl

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import LAST_IS_CUT, Record, Records, TaggedFormat, numbered_lines
from errw._io.source import Source
from errw._io.tables.table import Table

_CITATION = re.compile(r"\(([0-9]{4})\)(?:[\s,]|$)")
_LABEL = re.compile(r"([A-Z]{3}[A-Z /'-]{0,40}?)(?: [0-9]+)?:(?:\s|$)")
# Only these can run over several lines, any of which may look like a citation.
_LONG_FIELDS = ("ABSTRACT", "REFERENCES")
_LABELS = {*_LONG_FIELDS, "DOI", "AUTHOR KEYWORDS", "INDEX KEYWORDS", "PUBMED ID", "EID", "SOURCE"}
_LABELS |= {"AFFILIATIONS", "DOCUMENT TYPE"}
_FULL_NAMES = "AUTHOR FULL NAMES:"
_IDS = re.compile(r"[0-9; ]+")
# The line that cites a paper: "(2019) Source, 2 (1), art. no. 7, pp. 1 - 9, Cited 3 times."
_CITED = r"Cited ([0-9]+) times?"
_BESIDE_SOURCE = (
    r"^\([0-9]{4}\),? *|"
    r"(?:, [^\s,]*[0-9][^\s,]*(?: [A-Z]+)?(?: \([^()]*\))?|, \([^()]*\))?"
    r"(?:, art\. no\. [^,]*?)?(?:, (?:pp?\. [^,]*?|[0-9]+ p))?"
    rf"(?:[., ]+(?:{_CITED}|Article in Press))*[., ]*$"
)


def _parse(source: Source) -> Records:
    record: Record | None = None
    field = previous = ""
    all_closed, earlier = True, 0
    above: deque[str] = deque(maxlen=4)
    for number, line in numbered_lines(source):
        label, citation = _LABEL.match(line), _CITATION.match(line)
        if citation and field not in _LONG_FIELDS:
            if record:
                all_closed, earlier = all_closed and "SOURCE" in record.fields, earlier + 1
                yield record.finish(lists=("REFERENCES",))
            record = Record(number)
            record.add("Title", previous)
            record.add("Year", citation[1])
            record.add("Authors", _authors(list(above)[:-1]))
            record.add("Citation", line)
        elif not line:
            field = ""
        elif record and field == "REFERENCES" and _is_reference(label, previous):
            record.extend(line)
        elif record and label:
            field = label[1]
            # Below the last field come the next record's authors and title, which may look like a label.
            if field in _LABELS and field not in record.fields:
                record.add(field, line[label.end() :])
        elif record and field == "ABSTRACT":
            record.extend(line)
        elif record and "scopus.com/" in line and "Link" not in record.fields:
            record.add("Link", line)
        if line:
            previous = line
            above.append(line)
    if record is None:
        raise source.error(
            "no record has a line with its year; export it again with the citation information"
        )
    if "SOURCE" not in record.fields and (source.is_cut or (earlier and all_closed)):
        source.damaged(LAST_IS_CUT, line=record.line)
        return
    yield record.finish(lists=("REFERENCES",))
    if "SOURCE" in record.fields and not previous.startswith(("SOURCE:", "EID:")):
        source.damaged("the last record ends before its year, so it is cut", line=number)


def _is_reference(label: re.Match[str] | None, previous: str) -> bool:
    """Whether a line goes on with the references. One such as "OECD: A report" only looks like a label."""
    return label is None or (previous.endswith(";") and label[1] not in _LABELS)


def _authors(above_title: list[str]) -> str:
    """The full names, or else the line of short ones, which ends with an initial."""
    lines = [line for line in above_title if not _IDS.fullmatch(line)]
    line = lines[-1] if lines else ""
    if line.startswith(_FULL_NAMES):
        # The semicolon shows that a lone author's comma is part of the name.
        return line.removeprefix(_FULL_NAMES) + ";"
    return line if line.endswith(".") and not _LABEL.match(line) else ""


def _read_source(table: Table) -> pl.Series:
    return table.get("Citation").str.replace_all(_BESIDE_SOURCE, "")


def _read_citations(table: Table) -> pl.Series:
    """Older files say nothing for zero."""
    counts = table.get("Citation").str.extract(_CITED)
    return counts.fill_null("0") if counts.count() else counts


def _read_references(table: Table) -> pl.Series:
    return table.get("REFERENCES").str.replace_all(r"(?m);$", "")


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
        style="scopus",
        fields={
            "authors": ("Authors",),
            "source": ("Citation",),
            "countries": ("AFFILIATIONS",),
            "citations": ("Citation",),
            "references": ("REFERENCES",),
            "type": ("DOCUMENT TYPE",),
            "author_keywords": ("AUTHOR KEYWORDS",),
        },
        read_fields={"source": _read_source, "citations": _read_citations, "references": _read_references},
    ),
)
