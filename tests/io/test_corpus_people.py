"""Authors, sources, countries, citations, references and types in `Corpus.metadata`."""

import json
import warnings
from itertools import permutations

import polars as pl
import pytest

from errw import DataWarning, read_corpus
from errw._corpus.metadata.parse import parse_cells

WOS = """FN x
VR 1.0
PT J
AU Aaa, B
   Aaa, B
CA The Placeholders
TI T
SO A LONG
   NAME
DT Article
AB On halos.
C1 [Aaa, B; Jordan, C] Univ X, Town, MI 48104.
   Univ Y, Town, Scotland.
   Univ Z, Town, Wales.
CR Ccc D, 1990, J X
   Eee F, 1991, DOI [10.1/a, 10.1/b]
TC 3
PY 2001
ER
EF
"""
SCOPUS = "Authors,Year,Source title,Cited by,Abstract,References,Document Type,Source,EID\n"
OPENALEX = {
    "display_name": "T",
    "publication_year": 2001,
    "abstract": "On halos.",
    "authorships": [{"author": {"id": None, "display_name": "Bbb van Aaa"}, "countries": ["NL"]}],
    "primary_location": {"source": None},
}
CASES = {
    "wos": (
        WOS,
        {
            "authors": ["Aaa, B", "Aaa, B"],
            "source": "A LONG NAME",
            "countries": ["GB", "US"],
            "citations": 3,
            "references": ["Ccc D, 1990, J X", "Eee F, 1991, DOI [10.1/a, 10.1/b]"],
            "type": "Article",
        },
    ),
    "medline": (
        "PMID- 1\nDP  - 2001\nAB  - Halos.\nAU  - Aaa Y\nAD  - X, Atlanta, Georgia.\nAU  - Aaa Y\n"
        "AD  - Y, Town,\n      France. a@example.org\nCN  - Placeholders\nSO  - J\n",
        {"authors": ["Aaa, Y", "Aaa, Y"], "countries": ["FR"], "citations": None},
    ),
    "pubmed xml": (
        "<PubmedArticleSet><PubmedArticle><MedlineCitation><PMID>1</PMID><Article><ArticleDate><Year>2001"
        "</Year></ArticleDate><Abstract><AbstractText>Halos.</AbstractText></Abstract><AuthorList><Author>"
        "<LastName>Aaa</LastName><ForeName>Bbb</ForeName></Author><Author><CollectiveName>X</CollectiveName>"
        "</Author></AuthorList></Article></MedlineCitation><PubmedData><ReferenceList><Reference><Citation>"
        "A; B</Citation></Reference></ReferenceList></PubmedData></PubmedArticle></PubmedArticleSet>",
        {"authors": ["Aaa, Bbb"], "references": ["A; B"]},
    ),
    "old scopus": (
        SCOPUS + '"Aaa B., Ccc D.E.",2001,J,,Halos.,"X, (1990) A; Y, (1991) B",Article,Scopus,2-s2.0-1\n',
        {"authors": ["Aaa, B.", "Ccc, D.E."], "citations": 0, "references": ["X, (1990) A", "Y, (1991) B"]},
    ),
    "new scopus": (
        SCOPUS + '[No author name available],2001,J,1,Halos.,"X; Y, A (1990); Z (1991)",,Scopus,2-s2.0-1\n',
        {"authors": None, "source": "J", "references": ["X; Y, A (1990)", "Z (1991)"]},
    ),
    "bibtex": (
        '@article{a,\nyear={2001},\nabstract={Halos.},\nauthor={A{\\"a}a, B and {X and Y} and Ddd\n Ccc}\n}',
        {"authors": ["Aäa, B", "Ccc, Ddd"], "type": "article"},
    ),
    "ovid": (
        "TY  - JOUR\nPY  - 2001\nAB  - Halos.\nA1  - Aaa, B\nA2  - Cited, C\nM1  - X; Y\nM3  - Subject\n"
        "L2  - http://ovidsp.ovid.com/x\nER  - \n",
        {"authors": ["Aaa, B"], "references": ["X; Y"], "type": "JOUR"},
    ),
    "openalex": (json.dumps([OPENALEX]), {"authors": ["van Aaa, Bbb"], "source": None, "countries": ["NL"]}),
    "europe pmc": (
        json.dumps([{"pubYear": 2001, "abstractText": "Halos.", "authorString": "Aaa B, Ccc DE."}]),
        {"authors": ["Aaa, B", "Ccc, DE."]},
    ),
    "table": (
        "year,abstract,authors,journal,country,doi\n2001,Halos.,Bbb Aaa and Ddd Ccc,J,Germany; NA,10.1/X\n",
        {"authors": ["Aaa, Bbb", "Ccc, Ddd"], "source": "J", "countries": ["DE", "NA"], "doi": "10.1/x"},
    ),
}

TITLES = {"wos_excel": "Article Title", "ovid": "T1", "wos_": "TI", "nbib": "TI", ".ris": "TI"}
# By how much a total falls short. Authors: groups, and "[Anonymous]". Keywords: copies that were merged.
SHORTFALLS = {
    ("arxivSpider_mnbvc__arxiv-metadata-oai-snapshot.json", "author_slots"): 1,
    ("bibliometrix-python__Dimensions.csv", "author_slots"): 9,
    ("CiteSource__Dimensions_246.ris", "author_slots"): 1,
    ("wos_archaeology_8000.txt.gz", "author_slots"): 5,
    ("pybibx__wos.bib", "papers_with_author_keywords"): 1,
    ("LitReview__savedrecs.txt", "papers_with_author_keywords"): 2,
    ("labnetwork__savedrecs.txt", "papers_with_author_keywords"): 1,
    ("wos_archaeology_8000.txt.gz", "papers_with_author_keywords"): 4,
}


def papers(**columns):
    years = range(2001, 2001 + len(next(iter(columns.values()))))
    return pl.DataFrame({"year": years, "abstract": [f"Halos of {year}." for year in years], **columns})


@pytest.mark.parametrize("name", CASES)
def test_fields_of_each_format(write, name):
    text, expected = CASES[name]
    assert read_corpus(write(text)).metadata.select(*expected).to_dicts() == [expected]


def test_shifted_fields_are_not_read(write):
    with pytest.warns(DataWarning, match="one field more"):
        corpus = read_corpus(write(SCOPUS + "Aaa B.,2001,J,4,Halos.,Funds,X,Article,Scopus,2-s2.0-1\n"))
    with pytest.warns(DataWarning, match="later fields are shifted"):
        assert corpus.metadata.select("citations", "references", "type").rows() == [(4, None, None)]


@pytest.mark.parametrize(
    ("field", "cell"),
    [("citations", "many"), ("authors", '["A'), ("authors", "A, Bb, Cc"), ("source", "#REF!")],
)
def test_a_damaged_cell_costs_its_field_when_that_is_asked_for(field, cell):
    corpus = read_corpus(papers(**{field: [cell]}, keywords=["halo"]))
    corpus.terms(source="keywords")  # A warning here would be an error.
    with pytest.warns(DataWarning, match=f"'{field}' of 1 record could not be read"):
        assert corpus.metadata[field].to_list() == [None]


def test_copies_keep_the_best_of_each_in_any_order():
    copies = [
        papers(id=["x"], authors=["Aaa, B"], citations=[10], country=["France"]),
        papers(id=["x"], authors=["Aaa, Bbb"], citations=[9], country=["Chile"]),
        papers(id=["x"], title=[None], references=["a; b"]),
    ]
    for frames in permutations(copies):
        kept = read_corpus(frames).metadata.select("authors", "citations", "countries", "references")
        assert kept.rows() == [(["Aaa, Bbb"], 10, ["CL", "FR"], ["a", "b"])]


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["Aaa, BC", "Aaa, Bbb C."], "Aaa, Bbb C."),
        (["Aaa, BC", "Aaa, Bbb C.", "Aaa, Bxx C."], "Aaa, BC"),
        (["Aaa, B", "Aaa, Bbb"], "Aaa, B"),
        (["Aaa, B; Ccc, D", "Aaa, Bbb; Ccc, Ddd"], "Aaa, Bbb"),
        (["Aaa, BC; Aaa, Bbb C."], "Aaa, BC"),
        (["Aaa, B (7);", "Zzz, Bbb (7)"], "Zzz, Bbb"),
        (["AAA, BBB", "Aaa, Bbb"], "Aaa, Bbb"),
    ],
)
def test_spellings_are_joined_only_where_that_is_safe(cells, first):
    assert read_corpus(papers(authors=cells)).metadata["authors"][0][0] == first


@pytest.mark.slow
def test_totals_of_public_exports(public):
    shortfalls = {}
    for name, totals in json.loads((public / "metadata.json").read_text()).items():
        title = next((column for part, column in TITLES.items() if part in name), "title")
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            corpus = read_corpus(public / name, text=title)
            # The totals are over all records, so each copy is parsed as a paper of its own.
            table = parse_cells(corpus._cells.with_columns(id=pl.int_range(pl.len()).cast(pl.String)))
        measured = {
            "records": table.height,
            "author_slots": table["authors"].list.len().sum(),
            "distinct_sources": table["source"].drop_nulls().n_unique(),
            "total_citations": table["citations"].sum() if table["citations"].count() else None,
            "papers_with_author_keywords": corpus._metadata["author_keywords"].count(),
            "references": table["references"].list.len().sum(),
        }
        for key in measured.keys() & totals.keys():
            if measured[key] != totals[key]:
                shortfalls[name.rpartition("/")[2], key] = totals[key] - measured[key]
    assert shortfalls == SHORTFALLS
