"""The databases whose exports differ from a plain table only in the names of their columns."""

from functools import partial

import polars as pl

from errw._corpus.metadata.cells import SHIFTED
from errw._io import dates
from errw._io.corpora.formats.dialect import Dialect, read_years
from errw._io.tables.table import Table


def _read_count(name: str, table: Table) -> pl.Series:
    """A column in which an empty cell stands for zero."""
    cells = table.get(name)
    return cells.fill_null("0") if table.has(name) else cells


def _read_unless_shifted(name: str, table: Table) -> pl.Series:
    """A column after the funding texts, of which a row can have more than the header. Its EID shows that."""
    cells = table.get(name)
    return cells.set((table.get("EID") == "Scopus").fill_null(False), SHIFTED) if table.has(name) else cells


SCOPUS = Dialect(
    name="Scopus",
    marks=(("EID", "Year"), ("Source title", "Year", "Cited by"), ("Source title", "Year", "Link")),
    year=("Year",),
    id=("EID",),
    # In rows with one field too many, the column EID holds the word "Scopus".
    id_pattern=r"^(2-s2\.0-\S+)$",
    link=("Link",),
    read_fields={
        "citations": partial(_read_count, "Cited by"),
        "references": partial(_read_unless_shifted, "References"),
        "type": partial(_read_unless_shifted, "Document Type"),
    },
    keywords=("Author Keywords",),
    style="scopus",
    fields={
        "authors": ("Author full names", "Authors"),
        "author_ids": ("Author(s) ID",),
        "source": ("Source title",),
        "countries": ("Affiliations",),
        "citations": ("Cited by",),
        "references": ("References",),
        "type": ("Document Type",),
        "author_keywords": ("Author Keywords",),
    },
)

LENS = Dialect(
    name="Lens",
    marks=(("Lens ID", "Title"),),
    date=("Date Published", "Publication Date"),
    year=("Publication Year", "year_published"),
    id=("Lens ID",),
    fields={
        "authors": ("Author/s",),
        "source": ("Source Title",),
        "citations": ("Citing Works Count",),
        "references": ("References",),
        "type": ("Publication Type",),
        "author_keywords": ("Keywords",),
    },
)

DIMENSIONS = Dialect(
    name="Dimensions",
    marks=(("Publication ID", "PubYear"), ("Publication ID", "Dimensions URL")),
    date=("Publication date", "Publication Date (online)", "Publication Date (print)"),
    online=("Publication Date (online)",),
    year=("PubYear",),
    id=("Publication ID",),
    keywords=("MeSH terms",),
    style="dimensions",
    fields={
        "authors": ("Authors",),
        "source": ("Source title", "Source title/Anthology title"),
        "countries": (
            "Country of Research organization",
            "Country of standardized research organization",
            "Authors (Raw Affiliation)",
        ),
        "citations": ("Times cited",),
        "references": ("Cited references",),
        "type": ("Publication Type",),
    },
)


def _read_pubmed_date(table: Table, order: str | None) -> pl.DataFrame:
    """The year, or the day that ends a citation such as "2020 Mar;5(3):1-9. Epub 2019 Dec 17."."""
    online = table.get("Citation").str.extract(r"\bEpub ([0-9]{4}(?: [A-Z][a-z]{2}(?: [0-9]{1,2})?)?)\b")
    year = read_years(table, table.get("Publication Year"))
    parts = dates.read_parts(table, online, order)
    return dates.earlier(dates.finest(year, parts), parts)


# This export has no abstracts. It is recognised so that the user is told so.
PUBMED = Dialect(
    name="PubMed",
    marks=(("PMID", "Journal/Book", "Publication Year"),),
    date=("Citation",),
    year=("Publication Year",),
    id=("PMID",),
    style="vancouver",
    fields={
        "authors": ("Authors",),
        "source": ("Journal/Book",),
    },
    read_date=_read_pubmed_date,
)


def _read_ieee_authors(table: Table) -> pl.Series:
    """It sets the halves of a given name apart: "B. -c. Aaa"."""
    return table.get("Authors").str.replace_all(". -", ".-", literal=True)


def _read_ieee_addresses(table: Table) -> pl.Series:
    """An author without an address has "NA", which is not Namibia."""
    addresses = table.get("Author Affiliations").str.split(";")
    return addresses.list.filter(pl.element().str.strip_chars() != "NA").list.join(";")


IEEE = Dialect(
    name="IEEE Xplore",
    marks=(("Document Title", "Document Identifier"), ("Document Title", "Date Added To Xplore")),
    title=("Document Title",),
    date=("Online Date", "Issue Date"),
    year=("Publication Year",),
    keywords=("Author Keywords",),
    fields={
        "authors": ("Authors",),
        "source": ("Publication Title",),
        "countries": ("Author Affiliations",),
        "citations": ("Article Citation Count",),
        "type": ("Document Identifier",),
        "author_keywords": ("Author Keywords",),
    },
    read_fields={
        "authors": _read_ieee_authors,
        "countries": _read_ieee_addresses,
        "citations": partial(_read_count, "Article Citation Count"),
    },
)

EBSCO = Dialect(
    name="EBSCO",
    marks=(("Article Title", "Publication Date", "Accession Number"),),
    title=("Article Title",),
    date=("Publication Date",),
    date_order="mdy",
    id=("Accession Number",),
    fields={
        "authors": ("Author",),
        "source": ("Journal Title",),
        "type": ("Doctype",),
        "author_keywords": ("Keywords",),
    },
)

# `created` and `deposited` are when Crossref was told, which can be decades later.
CROSSREF = Dialect(
    name="Crossref",
    marks=(
        ("DOI", "issued", "created"),
        ("DOI", "indexed"),
        ("DOI", "published-print"),
        ("DOI", "published-online"),
    ),
    date=("issued", "published", "published-online", "published-print", "posted"),
    keywords=("subject",),
    fields={
        "authors": ("author",),
        "source": ("container-title",),
        "countries": ("author",),
        "citations": ("is-referenced-by-count",),
        "references": ("reference",),
        "type": ("type",),
    },
)

CSL = Dialect(
    name="CSL",
    marks=(("id", "type", "issued"),),
    date=("issued",),
    label=("id",),
    keywords=("keyword",),
    fields={
        "authors": ("author",),
        "source": ("container-title",),
        "type": ("type",),
        "author_keywords": ("keyword",),
    },
)
