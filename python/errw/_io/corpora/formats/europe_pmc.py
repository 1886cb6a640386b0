"""Europe PMC's search results, in JSON or XML. Only those of resultType=core have abstracts."""

from dataclasses import replace
from xml.etree.ElementTree import Element

import polars as pl

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import Records
from errw._io.corpora.formats.xml_records import first, texts, xml_format
from errw._io.source import Source
from errw._io.tables.table import Table


def _read_authors(table: Table) -> pl.Series:
    """The full names of resultType=core, or else those with initials."""
    listed = table.get("authorList").str.json_path_match("$.author")
    # XML that was converted to JSON has a lone author in place of a list.
    listed = listed.str.replace(r"(?s)^\{.*", "[${0}]")
    return listed.fill_null(table.get("authorString"))


def _read_source(table: Table) -> pl.Series:
    """Never the column `source`, which names a database, such as MED."""
    in_full = table.get("journalInfo").str.json_path_match("$.journal.title")
    return in_full.fill_null(table.get("journalTitle"))


def _read_type(table: Table) -> pl.Series:
    """The last of a record's types. The first are often a grant's kind or an index's code."""
    types = table.get("pubTypeList").str.json_path_match("$.pubType").fill_null(table.get("pubType"))
    return types.str.extract(r'([^;"\n]+)(?:"\])?$').str.strip_chars()


DIALECT = Dialect(
    name="Europe PMC",
    marks=(("pubYear", "firstPublicationDate"), ("pubYear", "abstractText"), ("pubYear", "authorString")),
    text=("abstractText",),
    date=("firstPublicationDate", "electronicPublicationDate", "journalInfo"),
    online=("firstPublicationDate", "electronicPublicationDate"),
    pads_years=True,
    year=("pubYear",),
    id=("id",),
    keywords=("keywordList",),
    style="vancouver",
    fields={
        "authors": ("authorList", "authorString"),
        "source": ("journalInfo", "journalTitle"),
        "countries": ("authorList", "affiliation"),
        "citations": ("citedByCount",),
        "type": ("pubTypeList", "pubType"),
        "author_keywords": ("keywordList",),
    },
    read_fields={"authors": _read_authors, "source": _read_source, "type": _read_type},
)


def _author(author: Element) -> dict[str, object]:
    """An author as the JSON has one."""
    names = ("firstName", "lastName", "fullName", "collectiveName")
    known = {name: text for name in names if (text := first(author, name))}
    return {**known, "affiliation": texts(author, ".//affiliation")}


def _fields(result: Element) -> dict[str, object]:
    names = ("id", "pmid", "doi", "title", *DIALECT.text, *DIALECT.date, *DIALECT.year)
    names += ("authorString", "affiliation", "citedByCount")
    authors = [_author(author) for author in result.iterfind("authorList/author")]
    return {name: first(result, name) for name in names} | {
        "journalInfo": first(result, "journalInfo/printPublicationDate"),
        "journalTitle": first(result, "journalTitle", "journalInfo/journal/title"),
        "pubType": texts(result, "pubType") or texts(result, "pubTypeList/pubType"),
        "authorList": {"author": authors} if authors else None,
        "keywordList": texts(result, "keywordList/keyword"),
    }


_RESULTS = xml_format(
    "Europe PMC XML",
    mark=r"<(?:\w+:)?responseWrapper[\s>]",
    tags=("result",),
    fields=_fields,
    dialect=DIALECT,
)


def _parse(source: Source) -> Records:
    if "<rdf:RDF" in source.head:
        raise source.error("this is Europe PMC's Dublin Core; ask its API for format=json or format=xml")
    return _RESULTS.parse(source)


XML = replace(_RESULTS, parse=_parse)
