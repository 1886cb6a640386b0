"""Authors, sources, countries, citations, references and types in `Corpus.metadata`."""

import dataclasses
import json
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import polars as pl
import pytest

from errw import DataWarning, read_corpus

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
SCOPUS_TEXT = """Scopus
EXPORT DATE: 02 May 2024

{}
Halos
(2001) {}
https://www.scopus.com/inward/record.uri?eid=2-s2.0-1

AFFILIATIONS: Univ X, Town, France; Univ Y, Chile
ABSTRACT: On halos.
REFERENCES: Eee F., A book, (1990);
OECD: A report;
Ggg H., A paper, (1991)
CORRESPONDENCE ADDRESS: B. Aaa; Univ X
DOCUMENT TYPE: Review
SOURCE: Scopus
"""
COCHRANE = "Record #1 of 1\nID: CD1\nAU: {}\nAU: {}\nYR: 2001\nAB: On halos.\n"
NIH = {"appl_id": 1, "project_title": "T", "abstract_text": "Halos.", "fiscal_year": 2001}
CASES = {
    "scopus text": (
        SCOPUS_TEXT.format(
            "Aaa B.\nAUTHOR FULL NAMES: Van Aaa, Bbb (1)\n1",
            "Stars, Gas and Dust, 2 (1), art. no. 7, pp. 1 - 9, Cited 3 times.",
        ),
        {
            "authors": ["Van Aaa, Bbb"],
            "source": "Stars, Gas and Dust",
            "countries": ["CL", "FR"],
            "citations": 3,
            "references": ["Eee F., A book, (1990)", "OECD: A report", "Ggg H., A paper, (1991)"],
            "type": "Review",
        },
    ),
    "old scopus text": (
        SCOPUS_TEXT.format("Aaa, B., Ccc, D.E.", "Halos, HALO 2001, 12 LNCS, pp. 1-9. Cited 1 time."),
        {"authors": ["Aaa, B.", "Ccc, D.E."], "source": "Halos, HALO 2001", "citations": 1},
    ),
    "scopus text without authors": (
        SCOPUS_TEXT.format("", "Stars (Series 2), 212 p."),
        {"authors": None, "source": "Stars (Series 2)", "citations": None},
    ),
    "arxiv raw": (
        "<OAI-PMH><record><header/><metadata><arXivRaw><id>0101.0001</id><version version='v1'><date>"
        "2001-01-02</date></version><abstract>Halos.</abstract><authors>B. Aaa (1), Ddd\n Ccc, Jr. and "
        "F.Eee ((1) Univ X, Town)</authors></arXivRaw></metadata></record></OAI-PMH>",
        {"authors": ["Aaa, B.", "Ccc, Ddd", "Eee, F."]},
    ),
    "arxiv from pandas": (
        "id,abstract,categories,update_date,authors,authors_parsed\n"
        "0704.0001,Halos.,x,2008-01-01,B. Aaa,\"[['Aaa', 'B.', '']]\"\n",
        {"authors": ["Aaa, B."]},
    ),
    "nsf": (
        "AwardNumber,StartDate,Abstract,PrincipalInvestigator,Co-PIName(s),AwardInstrument\n"
        '1,03/17/2001,Halos.,Bbb Aaa,"Ddd Ccc, Jr., Fff Eee",Standard Grant\n',
        {"authors": ["Aaa, Bbb", "Ccc, Ddd", "Eee, Fff"], "type": "Standard Grant", "source": None},
    ),
    "nsf api": (
        '[{"startDate": "03/17/2001", "abstractText": "Halos.", "piFirstName": "Bbb", "piLastName": "Aaa", '
        '"pi": ["Bbb Aaa a@example.org"], "coPDPI": ["Ddd Ccc c@example.org", "Fff Eee ~007"], '
        '"awardeeCountryCode": "US"}]',
        {"authors": ["Aaa, Bbb", "Ccc, Ddd", "Eee, Fff"], "countries": ["US"]},
    ),
    "nsf bulk": (
        '{"awd_id": "1", "awd_eff_date": "2001-03-17", "awd_abstract_narration": "Halos.", "pi": '
        '[{"pi_first_name": "Bbb", "pi_mid_init": "C", "pi_last_name": "Aaa"}], '
        '"inst": {"inst_name": "Jordan", "inst_country_name": "United States"}}',
        {"authors": ["Aaa, Bbb C"], "countries": ["US"]},
    ),
    "nsf xml": (
        "<rootTag><Award><AwardID>1</AwardID><AwardEffectiveDate>03/17/2001</AwardEffectiveDate>"
        "<AbstractNarration>Halos.</AbstractNarration><AwardInstrument><Value>Fellowship</Value>"
        "</AwardInstrument><Institution><CountryName>France</CountryName></Institution>"
        + "<Investigator><FirstName>Bbb</FirstName><LastName>Aaa</LastName></Investigator>" * 2
        + "</Award></rootTag>",
        {"authors": ["Aaa, Bbb"], "countries": ["FR"], "type": "Fellowship"},
    ),
    "nih": (
        "Project Number,Project Title,Project Abstract,Fiscal Year,Type,Activity,Organization Country,"
        'Contact PI / Project Leader,Other PI or Project Leader(s)\n1,T,Halos.,2001,5,R01,CANADA,"AAA, BBB ",'
        "Not Applicable\n",
        {"authors": ["AAA, BBB"], "countries": ["CA"], "type": "R01"},
    ),
    "nih exporter": (
        json.dumps([NIH | {"PI_NAMEs": "AAA, BBB (contact); CCC, DDD;", "type": 5}]),
        {"authors": ["AAA, BBB", "CCC, DDD"], "type": None},
    ),
    "nih api": (
        json.dumps(
            [
                NIH
                | {"principal_investigators": [{"first_name": "Bbb", "middle_name": "", "last_name": "Aaa"}]}
                | {"organization": {"org_country": "UNITED STATES"}}
            ]
        ),
        {"authors": ["Aaa, Bbb"], "countries": ["US"]},
    ),
    "ieee": (
        "Document Title,Document Identifier,Publication Year,Abstract,Authors,Author Affiliations,"
        'Article Citation Count\nT,IEEE Journals,2001,Halos.,B. -c. Aaa; D. Ccc,"NA; X, Italy; Y, 12345",\n',
        {"authors": ["Aaa, B.-c.", "Ccc, D."], "countries": ["IT"], "citations": 0},
    ),
    "old cochrane": (
        COCHRANE.format("Van Aaa Bbb C", "Ccc D. Eee"),
        {"authors": ["Van Aaa, Bbb C", "Ccc, D. Eee"]},
    ),
    "new cochrane": (COCHRANE.format("Van Aaa B", "Ccc, DE"), {"authors": ["Van Aaa, B", "Ccc, DE"]}),
    "crossref": (
        '[{"DOI": "10.1/x", "published-print": {"date-parts": [[2001]]}, "abstract": "Halos.", '
        '"container-title": ["Gas &amp; Dust"], "author": [{"family": "Aaa", "affiliation": [{"name": '
        '"X, Peru"}]}], "reference": [{"key": "a", "DOI": "10.1/a"}, {"key": "b", "author": "Ccc", "year": '
        '"1990"}, {"key": "c"}]}]',
        {"source": "Gas & Dust", "countries": ["PE"], "references": ["10.1/a", "Ccc, 1990"]},
    ),
    "csl": (
        '[{"id": "a", "type": "book", "issued": {"date-parts": [[2001]]}, "abstract": "Halos.", "author": '
        '[{"family": "Aaa", "given": "Bbb", "non-dropping-particle": "van"}, {"literal": "X"}]}]',
        {"authors": ["van Aaa, Bbb"]},
    ),
    "endnote xml": (
        '<xml><records><record><ref-type name="Book">6</ref-type><auth-address>X, Peru.&#xD;Y, Chile.'
        "</auth-address><dates><year>2001</year></dates><abstract>Halos.</abstract></record></records></xml>",
        {"countries": ["CL", "PE"], "type": "Book"},
    ),
    "europe pmc core": (
        '[{"pubYear": 2001, "abstractText": "Halos.", "source": "MED", "journalInfo": {"journal": {"title": '
        '"J"}}, "pubTypeList": {"pubType": ["IM", "Journal Article"]}, "authorList": {"author": [{"lastName":'
        ' "Aaa", "firstName": "Bbb", "authorAffiliationDetailsList": {"authorAffiliation": [{"affiliation": '
        '"X, Peru. a@example.org"}]}}, {"collectiveName": "X"}]}}]',
        {"authors": ["Aaa, Bbb"], "source": "J", "countries": ["PE"], "type": "Journal Article"},
    ),
    "europe pmc xml": (
        "<responseWrapper><resultList><result><pubYear>2001</pubYear><abstractText>Halos.</abstractText>"
        "<authorList><author><firstName>Bbb</firstName><lastName>Aaa</lastName><affiliation>X, Peru."
        "</affiliation></author></authorList><journalInfo><journal><title>J</title></journal></journalInfo>"
        "<pubTypeList><pubType>IM</pubType><pubType>Review</pubType></pubTypeList></result></resultList>"
        "</responseWrapper>",
        {"authors": ["Aaa, Bbb"], "source": "J", "countries": ["PE"], "type": "Review"},
    ),
    "pubmed csv": (
        "PMID,Journal/Book,Publication Year,Abstract,Authors\n"
        '1,J,2001,Halos.,"Aaa B, de Ccc DE 3rd, Eee F; The X Study."\n',
        {"authors": ["Aaa, B", "de Ccc, DE", "Eee, F"]},
    ),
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
        {"authors": ["Aaa, B", "Ccc, DE"]},
    ),
    "table": (
        "year,abstract,authors,journal,country,doi\n2001,Halos.,Bbb Aaa and Ddd Ccc,J,Germany; NA,10.1/X\n",
        {"authors": ["Aaa, Bbb", "Ccc, Ddd"], "source": "J", "countries": ["DE", "NA"], "doi": "10.1/x"},
    ),
}

TITLES = {"wos_excel": "Article Title", "ovid": "T1", "wos_": "TI", "nbib": "TI", ".ris": "TI"}
# By how much a total falls short. Authors: groups, and "[Anonymous]". Keywords: copies that were merged.
# Sources: journals that the export has both in capitals and in small letters.
SHORTFALLS = {
    ("arxivSpider_mnbvc__arxiv-metadata-oai-snapshot.json", "author_slots"): 1,
    ("bibliometrix-python__Dimensions.csv", "author_slots"): 9,
    ("CiteSource__Dimensions_246.ris", "author_slots"): 1,
    ("wos_archaeology_8000.txt.gz", "author_slots"): 5,
    ("wos_archaeology_8000.txt.gz", "distinct_sources"): 4,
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


def test_a_column_is_parsed_alone_and_warned_of_once_whoever_asks():
    corpus = read_corpus(papers(citations=["many"], source=["J"]))
    assert corpus._metadata_of("source", "id").columns == ["source", "id"]
    with pytest.warns(DataWarning, match="'citations'") as caught, ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(corpus._metadata_of, ["citations"] * 8))
    assert len(caught) == 1
    assert [table.rows() for table in tables] == [[(None,)]] * 8
    with pytest.warns(DataWarning, match="citations"):
        assert pickle.loads(pickle.dumps(corpus)).metadata.equals(corpus.metadata)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["GAS & DUST", "GAS & DUST", "Gas and Dust"], ["Gas and Dust"] * 3),
        (["STARS-REPORTS", "The Stars: Reports"], ["The Stars: Reports"] * 2),
        (["ETOILES", "Étoiles"], ["Étoiles"] * 2),
        (["Old stars", "Old stars", "Old Stars"], ["Old stars"] * 3),
        (["Old stars", "Old Stars"], ["Old Stars"] * 2),
        (["J Stars", "Journal of Stars", "Stars A", "Stars B", "C Report", "C++ Report"], None),
    ],
)
@pytest.mark.parametrize("field", ["source", "type"])
def test_a_name_has_its_best_spelling(field, written, expected):
    assert read_corpus(papers(**{field: written})).metadata[field].to_list() == (expected or written)


@pytest.mark.parametrize(("other", "expected"), [("Peru", None), ("PE", ["NA"])])
def test_na_is_namibia_only_among_codes(other, expected):
    table = read_corpus(papers(country=["NA", other], authors=["NA", "Aaa, B"])).metadata
    assert table.select("countries", "authors").row(0) == (expected, None)


def test_ids_join_spellings_by_name_or_by_place():
    wos = {"PY": [2001, 2002], "AB": ["On halos.", "On dust."], "AF": ["Ccc, D; Aaa, B", "Zzz B.C."]}
    wos["OI"] = ["Aaa, B/7; Eee, F/8", "Zzz, BC/7"]
    scopus = {
        "EID": ["a", "b"],
        "Year": [2001, 2002],
        "Abstract": wos["AB"],
        "Author(s) ID": ["5;6;7;", "7;"],
    }
    scopus["Authors"] = ["X Group; Ccc, D; Aaa, B", "Zzz B.C."]
    for columns in (wos, scopus):
        authors = read_corpus(pl.DataFrame(columns)).metadata["authors"]
        assert authors.to_list() == [["Ccc, D", "Zzz, B.C."], ["Zzz, B.C."]]


def test_a_rare_misspelling_under_an_id_does_not_name_the_person():
    columns = {"EID": list("abc"), "Year": [2001] * 3, "Abstract": ["On halos.", "On dust.", "On gas."]}
    columns |= {"Author(s) ID": ["7"] * 3, "Authors": ["Aaa, Bea", "Aaay, Bea", "Aaa, Bea"]}
    assert read_corpus(pl.DataFrame(columns)).metadata["authors"].to_list() == [["Aaa, Bea"]] * 3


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
            cells = corpus._cells.with_columns(id=pl.int_range(pl.len()).cast(pl.String))
            table = dataclasses.replace(corpus, documents=cells.select("id"), _cells=cells).metadata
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


def test_a_database_s_own_name_is_no_source(tmp_path):
    path = tmp_path / "scopus.csv"
    path.write_text("Title,Year,Abstract,Source,EID\nHalos,2001,On dark halos.,Scopus,2-s2.0-1\n")
    corpus = read_corpus(path)
    assert "Scopus" in corpus.report.files[0][1]
    assert corpus.metadata["source"].to_list() == [None]
