"""A table from no known database, whose columns are found by their names."""

import re
from collections.abc import Collection

from errw._base.names import fold, if_single
from errw._io.corpora.formats.dialect import Dialect, Names

# All names are folded, and the likeliest come first.
_ABSTRACT = "abstract abstracts abstractnote abstracttext paperabstract resumen resumo resume zusammenfassung"
_TEXT = "summary text description fulltext body content contents document"
_TITLE = "title articletitle papertitle documenttitle primarytitle titulo titre titel titolo headline"
_DATE = (
    "publicationdate datepublished publisheddate publishdate pubdate published publishedat publishtime "
    "dateofpublication coverdate date issued fecha datum"
)
# A paper can have several of these, and one may be finer than its main date.
_APPEARED = re.compile(
    "(date(of)?)?(first|electronic|print)?(issued?|online|earlyaccess|epub|posted|released?|cover"
    "|publication|published)(online|print)?(date)?"
)
YEARS = "year publicationyear pubyear yearpublished publishedyear yearofpublication jahr ano annee anno"
MONTHS = ("month", "publicationmonth", "pubmonth", "monthpublished", "publishedmonth", "monat", "mes", "mois")
DAYS = ("day", "publicationday", "pubday")
_OTHER_DATE = "submitted submissiondate datesubmitted created createdat datetime timestamp time"
_ID = "id paperid articleid documentid docid arxivid recordid publicationid identifier uid eid pmid"
_KEYWORDS = "keywords authorkeywords keyword tags manualtags"
# By field. Tags are a reader's or a program's, so they are not the authors' keywords.
_FIELDS = {
    "authors": "authors author authornames creators creator autores auteurs autoren",
    "source": "journal sourcetitle journaltitle journalname venue publicationtitle containertitle source",
    "countries": "countries country affiliations affiliation addresses",
    "citations": "citations citationcount timescited citedby citedbycount ncitation",
    "references": "references citedreferences referencedworks",
    "type": "documenttype publicationtype itemtype doctype type",
    "author_keywords": "authorkeywords authorskeywords authorkeyword authorsuppliedkeywords keywords keyword "
    "palabrasclave palavraschave motscles parolechiave schlusselworter",
}
_MENTIONS_DATE = re.compile(r"^(date|year)|(date|year)$")
_NOT_OF_PUBLICATION = re.compile("update|access|export|modif|added|retriev|download|birth|idate|mandate")
_KNOWN = frozenset(f"{_ABSTRACT} {_TEXT} {_TITLE} {_DATE} {YEARS} {_OTHER_DATE} {_ID} doi".split()) | {
    *MONTHS,
    *DAYS,
    *" ".join(_FIELDS.values()).split(),
}


def may_use(folded: str) -> bool:
    """Whether `dialect` might choose a column of this folded name."""
    return folded in _KNOWN or _may_be_date(folded) or _is_appearance(folded) or folded.startswith("abstract")


def dialect(folded: Collection[str]) -> Dialect:
    """Choose among the folded column names of a table. A part that it lacks has no names."""

    def first(names: str) -> Names:
        return tuple(name for name in names.split() if name in folded)[:1]

    date, year = first(_DATE), first(YEARS)
    date += tuple(sorted(name for name in folded if _is_appearance(name) and name not in date))
    if not date and not year:
        date = first(_OTHER_DATE) or if_single(filter(_may_be_date, folded))
    return Dialect(
        name="",
        style="plain",
        text=first(_ABSTRACT)
        or first(_TEXT)
        or if_single(name for name in folded if name.startswith("abstract")),
        title=first(_TITLE),
        date=date,
        year=year,
        id=first(_ID),
        doi=("doi", *first(_ID)),
        keywords=first(_KEYWORDS),
        fields={field: first(names) for field, names in _FIELDS.items()},
    )


def rival_texts(names: Collection[str]) -> list[str]:
    """The columns that could each be the text, the chosen one first. An abstract has no rival."""
    if any(fold(name) in _ABSTRACT.split() for name in names):
        return []
    return [name for usual in _TEXT.split() for name in names if fold(name) == usual]


def _may_be_date(folded: str) -> bool:
    return bool(_MENTIONS_DATE.search(folded)) and not _NOT_OF_PUBLICATION.search(folded)


def _is_appearance(folded: str) -> bool:
    """Whether this names a day on which a paper appeared. "Issue" and "Online" alone do not."""
    return _APPEARED.fullmatch(folded) is not None and (
        "date" in folded or "published" in folded or folded == "issued"
    )
