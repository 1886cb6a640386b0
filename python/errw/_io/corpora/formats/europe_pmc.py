"""Europe PMC's search results, in JSON or XML. Only those of resultType=core have abstracts."""

from xml.etree.ElementTree import Element

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.xml_records import first, texts, xml_format

DIALECT = Dialect(
    name="Europe PMC",
    marks=(("pubYear", "firstPublicationDate"), ("pubYear", "abstractText"), ("pubYear", "authorString")),
    text=("abstractText",),
    date=("firstPublicationDate", "electronicPublicationDate", "journalInfo"),
    year=("pubYear",),
    id=("id",),
    keywords=("keywordList",),
)


def _fields(result: Element) -> dict[str, object]:
    names = ("id", "pmid", "doi", "title", *DIALECT.text, *DIALECT.date, *DIALECT.year)
    return {name: first(result, name) for name in names} | {
        "journalInfo": first(result, "journalInfo/printPublicationDate"),
        "keywordList": texts(result, "keywordList/keyword"),
    }


XML = xml_format(
    "Europe PMC XML",
    mark=r"<(?:\w+:)?responseWrapper[\s>]",
    tags=("result",),
    fields=_fields,
    dialect=DIALECT,
)
