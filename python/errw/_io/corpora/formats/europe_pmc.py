"""Europe PMC's search results, in JSON or XML. Only those of resultType=core have abstracts."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import Records
from errw._io.corpora.formats.xml_records import first, texts, xml_format
from errw._io.source import Source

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
    style="plain",
    fields={
        "authors": ("authorString",),
        "source": ("journalTitle",),
        "citations": ("citedByCount",),
        "type": ("pubType",),
        "author_keywords": ("keywordList",),
    },
)


def _fields(result: Element) -> dict[str, object]:
    names = ("id", "pmid", "doi", "title", *DIALECT.text, *DIALECT.date, *DIALECT.year)
    names += ("authorString", "citedByCount")
    return {name: first(result, name) for name in names} | {
        "journalInfo": first(result, "journalInfo/printPublicationDate"),
        "journalTitle": first(result, "journalTitle", "journalInfo/journal/title"),
        "pubType": first(result, "pubType", "pubTypeList/pubType"),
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
