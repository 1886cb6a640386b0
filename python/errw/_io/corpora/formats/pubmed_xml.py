"""PubMed's XML, as its E-utilities and its yearly baseline give it."""

from xml.etree.ElementTree import Element

from errw._io.corpora.formats import medline
from errw._io.corpora.formats.xml_records import first, paragraphs, texts, xml_format

# A chapter can be added to a book many years after the book came out.
_PUBLISHED = ("*/Article/Journal/JournalIssue/PubDate", "*/ContributionDate", "*/Book/PubDate")


def _fields(article: Element) -> dict[str, object]:
    """The fields of an article or a book's chapter, under the tags that MEDLINE gives them."""
    if article.tag == "DeleteCitation":
        return {"DeleteCitation": " ".join(texts(article, "PMID"))}
    return {
        "PMID": first(article, "*/PMID"),
        "TI": first(
            article,
            "*/Article/ArticleTitle",
            "*/Article/VernacularTitle",
            "*/ArticleTitle",
            "*/Book/BookTitle",
        ),
        "AB": paragraphs(article, "*/Article/Abstract/AbstractText", "*/Abstract/AbstractText"),
        "OAB": _other_abstract(article),
        "DP": next(filter(None, (_date(article, path) for path in _PUBLISHED)), None),
        "DEP": _date(article, "*/Article/ArticleDate"),
        # The cited papers have ids of the same kind, deeper down.
        "AID": first(
            article, "*/ArticleIdList/ArticleId[@IdType='doi']", "*/Article/ELocationID[@EIdType='doi']"
        ),
        "JT": first(article, "*/Article/Journal/Title"),
        "FAU": [
            f"{family}, {first(author, 'ForeName', 'Initials') or ''}"
            for author in article.iterfind("*/Article/AuthorList/Author")
            if (family := first(author, "LastName"))
        ],
        "AD": texts(article, "*/Article/AuthorList/Author/AffiliationInfo/Affiliation"),
        "PT": texts(article, "*/Article/PublicationTypeList/PublicationType"),
        "cited works": [" ".join(cited.split()) for cited in texts(article, ".//Reference/Citation")],
        "LA": texts(article, "*/Article/Language"),
        "OT": texts(article, "*/KeywordList/Keyword"),
        "OTO": [listed.get("Owner", "NOTNLM") for listed in article.iterfind("*/KeywordList[Keyword]")],
    }


def _other_abstract(article: Element) -> str | None:
    """The first in English, which is the language of one that names none, or else the first."""
    others = sorted(
        article.iterfind("*/OtherAbstract"), key=lambda other: other.get("Language", "eng") != "eng"
    )
    return next(filter(None, (paragraphs(other, "AbstractText") for other in others)), None)


def _date(article: Element, path: str) -> str:
    parts = (first(article, f"{path}/{part}") for part in ("MedlineDate", "Year", "Season", "Month", "Day"))
    return " ".join(filter(None, parts))


FORMAT = xml_format(
    "PubMed XML",
    mark=r"<Pubmed(?:Book)?Article(?:Set)?[\s>/]",
    tags=("PubmedArticle", "PubmedBookArticle", "DeleteCitation"),
    fields=_fields,
    dialect=medline.DIALECT,
)
