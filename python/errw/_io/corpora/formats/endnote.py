"""EndNote's tagged text (.enw) and its XML."""

import re
from functools import partial
from xml.etree.ElementTree import Element

from errw._io.corpora.formats.dialect import Dialect, year_and_date
from errw._io.corpora.formats.tagged import TaggedFormat, unended_records
from errw._io.corpora.formats.xml_records import first, texts, xml_format

_TAG = re.compile(r"(%[!-~])(?:\s|$)")
_DATE = "dates/pub-dates/date"
_PATHS = {
    "abstract": "abstract",
    "title": "titles/title",
    "address": "auth-address",
    "year": "dates/year",
    "accession-num": "accession-num",
    "electronic-resource-num": "electronic-resource-num",
}


def _fields(record: Element) -> dict[str, object]:
    return {name: first(record, path) for name, path in _PATHS.items()} | {
        "date": first(record, _DATE) or _date_in_attributes(record),
        "authors": texts(record, "contributors/authors/author"),
        "keywords": texts(record, "keywords/keyword"),
        "source": first(record, "titles/secondary-title", "periodical/full-title"),
        "type": next((kind.get("name") for kind in record.iterfind("ref-type")), None),
    }


def _date_in_attributes(record: Element) -> str | None:
    date = record.find(f"{_DATE}[@year][@month]")
    return None if date is None else "-".join(date.get(part, "0") for part in ("year", "month", "day"))


TAGGED = TaggedFormat(
    name="EndNote tagged",
    start=re.compile(r"^(?:%0 \w.*|%[AT] .*\n+%[0A-Z] .*)\n+%[!-~] ", re.MULTILINE),
    # Some sites write the type (%0) late, or not at all. Lines stay apart, because
    # keywords are listed one to a line under a single tag.
    parse=partial(unended_records, tagged=_TAG, once=("%0", "%T", "%D"), abstract="%X", joiner="\n"),
    dialect=Dialect(
        name="EndNote",
        text=("%X",),
        title=("%T",),
        date=("%8",),
        year=("%D",),
        id=("%M",),
        doi=("%R", "%U"),
        link=("%U",),
        keywords=("%K",),
        fields={
            "authors": ("%A",),
            "source": ("%J", "%B"),
            "countries": ("%+",),
            "type": ("%0",),
            "author_keywords": ("%K",),
        },
        read_date=year_and_date("%D", "%8"),
    ),
)

XML = xml_format(
    "EndNote XML",
    mark=r"<xml>\s*<records[\s>/]",
    tags=("record",),
    fields=_fields,
    dialect=Dialect(
        name="EndNote",
        date=("date",),
        year=("year",),
        id=("accession-num",),
        doi=("electronic-resource-num",),
        fields={
            "authors": ("authors",),
            "source": ("source",),
            "countries": ("address",),
            "type": ("type",),
            "author_keywords": ("keywords",),
        },
        read_date=year_and_date("year", "date"),
    ),
)
