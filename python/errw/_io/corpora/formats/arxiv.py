"""arXiv: its metadata snapshot, the Atom feed of its API, and the three formats of its OAI-PMH."""

import re
from functools import partial
from xml.etree.ElementTree import Element

import polars as pl

from errw._io import dates
from errw._io.cells import without
from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.xml_records import ServiceError, first, texts, xml_format
from errw._io.tables.table import Table

_FIRST_VERSION = r"""(\{[^{}]*["']v1["'][^{}]*\})"""
_CREATED = r"""created["']: ?["']([^"']+)"""
_MONTH_IN_ID = r"(?:^|/|:)([0-9]{2})(0[1-9]|1[0-2])(?:\.[0-9]{4}|[0-9]{3})"
_AROUND_ID = re.compile(r"^(?:https?://(?:export\.)?arxiv\.org/abs/|oai:arXiv\.org:)(.+?)(?:v[0-9]+)?$")


def _read_date(table: Table, order: str | None) -> pl.DataFrame:
    """The day of the first version, or else the month in the id. Never `update_date`, the last change."""
    versions = table.get("versions")
    created = versions.str.extract(_FIRST_VERSION).fill_null(versions).str.extract(_CREATED)
    year, month = (table.get("id").str.extract(_MONTH_IN_ID, group) for group in (1, 2))
    from_id = year.str.replace("^9", "199").str.replace("^([0-8].)$", "20${1}") + "-" + month
    return dates.read_parts(table, created.fill_null(table.get("date")).fill_null(from_id), order)


def _read_authors(list_column: str, line_column: str, table: Table) -> pl.Series:
    """The list of authors, or else the line that was submitted: "B. Aaa (1), D. Ccc and F. Eee ((1) X)"."""
    line = table.get(line_column).str.replace_all(r"\s+", " ")
    for _ in range(3):  # Affiliations are in brackets, which nest.
        line = line.str.replace_all(r"\([^()]*\)", "")
    line = line.str.replace_all(r"\.(\p{L})", ". ${1}")  # "B.C.Aaa"
    listed = table.get(list_column)
    # pandas saves the list in Python's own spelling, which is no JSON.
    listed = without(listed, r"""^\[\[.*(?:', '|'\]\])""")
    return listed.fill_null(line.str.replace_all(r",| and | & ", ";"))


DIALECT = Dialect(
    name="arXiv",
    marks=(("versions", "update_date"), ("versions", "categories"), ("update_date", "categories", "id")),
    date=("versions", "date"),
    id=("id",),
    read_date=_read_date,
    fields={"authors": ("authors_parsed", "authors")},
    read_fields={"authors": partial(_read_authors, "authors_parsed", "authors")},
)

# Other repositories write the same Atom and Dublin Core, and their ids say nothing of the date.
_IN_XML = Dialect(
    name="arXiv",
    date=("date",),
    id=("id",),
    keywords=("categories",),
    fields={"authors": ("authors", "author line")},
    read_fields={"authors": partial(_read_authors, "authors", "author line")},
)


def _bare_id(text: str | None) -> str | None:
    """The id as the snapshot has it, without an address or a version."""
    return _AROUND_ID.sub(r"\1", text) if text else None


def _entry_fields(entry: Element) -> dict[str, object]:
    # The API answers a bad query with a feed whose one entry is the error.
    if "arxiv.org/api/errors" in (first(entry, "id") or ""):
        raise ServiceError(first(entry, "summary", "id"))
    return {
        "id": _bare_id(first(entry, "id")),
        "title": first(entry, "title"),
        "abstract": first(entry, "summary"),
        "date": first(entry, "published"),
        "authors": texts(entry, "author/name"),
        "doi": first(entry, "doi"),
        "categories": [category.get("term") for category in entry.iterfind("category")],
    }


def _record_fields(record: Element) -> dict[str, object] | None:
    """A record in the format arXiv, arXivRaw or oai_dc. The header's datestamp is that of the last change."""
    if record.tag == "error":
        # The protocol counts an empty result among its errors, but no record is lost by that.
        if record.get("code") == "noRecordsMatch":
            return None
        raise ServiceError(first(record, ".") or record.get("code", ""))
    # Dublin Core has a date for each version, and a comment as a second description.
    earliest = min(texts(record, "metadata/dc/date"), default=None)
    descriptions = [
        text for text in texts(record, "metadata/dc/description") if not text.startswith("Comment:")
    ]
    return {
        "id": _bare_id(first(record, "header/identifier", "metadata/*/id")),
        "title": first(record, "metadata/*/title"),
        "abstract": first(record, "metadata/*/abstract") or next(iter(descriptions), None),
        "date": first(record, "metadata/*/created", "metadata/*/version[@version='v1']/date") or earliest,
        "author line": first(record, "metadata/arXivRaw/authors"),
        "authors": texts(record, "metadata/dc/creator")
        or [
            f"{first(author, 'keyname') or ''}, {first(author, 'forenames') or ''}"
            for author in record.iterfind("metadata/*/authors/author")
        ],
        "doi": texts(record, "metadata/*/doi") or texts(record, "metadata/dc/identifier"),
        "categories": (first(record, "metadata/*/categories") or "").split()
        or texts(record, "metadata/dc/subject"),
    }


ATOM = xml_format(
    "Atom XML", mark=r"<(?:\w+:)?feed[\s>]", tags=("entry",), fields=_entry_fields, dialect=_IN_XML
)
OAI = xml_format(
    "OAI-PMH XML",
    mark=r"<(?:\w+:)?(?:OAI-PMH|ListRecords)[\s>]|<record[^>]*>\s*<header[\s>]",
    tags=("record", "error"),
    fields=_record_fields,
    dialect=_IN_XML,
)
