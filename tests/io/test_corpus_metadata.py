"""The authors' keywords in `Corpus.metadata`."""

import dataclasses
import json
import pickle
from itertools import permutations

import polars as pl
import pytest

from errw import Corpus, DataWarning, read_corpus

pytestmark = pytest.mark.filterwarnings("error::errw.DataWarning")

OWN = ["Dark matter", "halos"]
WOS = "FN x\nVR 1.0\nPT J\nTI T\nAB On halos.\nPY 2001\n{}ID INDEXED\nER\nEF\n"
MEDLINE = "PMID- 1\nDP  - 2001\nAB  - On halos.\nMH  - Indexed\n{}SO  - J\n"
BIBTEX = "@article{{a,\nyear={{2001}},\nabstract={{On halos.}},\n{}\n}}\n"
PUBMED_XML = (
    "<PubmedArticleSet><PubmedArticle><MedlineCitation><PMID>1</PMID><Article><Journal><JournalIssue><PubDate>"
    "<Year>2001</Year></PubDate></JournalIssue></Journal><Abstract><AbstractText>On halos.</AbstractText>"
    '</Abstract></Article><KeywordList Owner="{}"><Keyword>Dark matter</Keyword><Keyword>halos</Keyword>'
    "</KeywordList></MedlineCitation></PubmedArticle></PubmedArticleSet>"
)
WITH_KEYWORDS = {
    "wos": WOS.format("DE Dark\n   matter; halos\n"),
    "medline": MEDLINE.format("OTO - NOTNLM\nOT  - Dark matter\nOT  - halos\n"),
    "pubmed xml": PUBMED_XML.format("NOTNLM"),
    "bibtex": BIBTEX.format("keywords={Dark matter, halos}"),
    "scopus bibtex": BIBTEX.format("keywords={indexed},\nauthor_keywords={Dark matter; halos}"),
    "ris": "TY  - JOUR\nPY  - 2001\nAB  - On halos.\nKW  - Dark matter\nKW  - halos\nER  - \n",
    "endnote": "%0 Journal Article\n%D 2001\n%X On halos.\n%K Dark matter\nhalos\n",
    "refworks": "RT Journal\nYR 2001\nAB On halos.\nK1 Dark matter\nK1 halos\n",
    "scopus": "EID,Year,Abstract,Index Keywords,Author Keywords\n2-s2.0-1,2001,H.,x,Dark matter; halos\n",
    "renamed": "EID,Year,Abstract,Keywords\n2-s2.0-1,2001,On halos.,Dark matter; halos\n",
    "lens": "Lens ID,Title,Publication Year,Abstract,Keywords\n1,T,2001,On halos.,Dark matter; halos\n",
    "europe pmc": json.dumps([{"pubYear": 2001, "abstractText": "Halos.", "keywordList": {"keyword": OWN}}]),
    "table": "year,abstract,keywords,author_keywords\n2001,On halos.,indexed,Dark matter|halos\n",
    "json": json.dumps([{"year": 2001, "abstract": "On halos.", "keywords": OWN}]),
}
WITHOUT = {
    "wos": WOS.format(""),
    "medline": MEDLINE.format(""),
    "medline by NASA": MEDLINE.format("OTO - NASA\nOT  - Indexed\n"),
    "pubmed xml by NASA": PUBMED_XML.format("NASA"),
    "scopus bibtex": BIBTEX.format("keywords={indexed},\nurl={https://www.scopus.com/inward/record.uri}"),
    "ovid": "TY  - JOUR\nPY  - 2001\nAB  - Halos.\nKW  - *Indexed\nL2  - http://ovidsp.ovid.com/x\nER  - \n",
    "openalex": "display_name,publication_year,abstract,keywords\nT,2001,On halos.,indexed\n",
    "dimensions": "Publication ID,PubYear,Abstract,MeSH terms\npub.1,2001,On halos.,Indexed\n",
    "tags": "year,abstract,tags\n2001,On halos.,to read\n",
    "placeholder": "year,abstract,keywords\n2001,On halos.,N/A\n",
    "empty list": "year,abstract,keywords\n2001,On halos.,[]\n",
}


def read_text(folder, text):
    (folder / "export.txt").write_text(text)
    return read_corpus(folder / "export.txt")


def keywords_of(corpus):
    return corpus.metadata["author_keywords"].to_list()


def papers(*keywords):
    years = range(2001, 2001 + len(keywords))
    return pl.DataFrame({"year": years, "abstract": [f"Halos of {y}." for y in years], "keywords": keywords})


@pytest.mark.parametrize("name", WITH_KEYWORDS)
def test_authors_keywords_need_no_option(tmp_path, name):
    corpus = read_text(tmp_path, WITH_KEYWORDS[name])
    assert keywords_of(corpus) == [OWN]
    assert corpus.documents.columns == ["id", "date", "title", "abstract"]


@pytest.mark.parametrize("name", WITHOUT)
def test_other_keywords_are_not_the_authors(tmp_path, name):
    assert keywords_of(read_text(tmp_path, WITHOUT[name])) == [None]


def test_keywords_of_authors_and_an_indexer_together_are_left_out(tmp_path):
    with pytest.warns(DataWarning, match="listed with an indexer's"):
        corpus = read_text(tmp_path, MEDLINE.format("OTO - KIE\nOT  - a\nOTO - NOTNLM\nOT  - b\n"))
    assert keywords_of(corpus) == [None]


@pytest.mark.parametrize("cell", ['["a", "b', '{"a": 1}', '[{"a": 1}]', "[{'name': 'a'}]", "#NAME?"])
def test_a_damaged_cell_costs_only_the_field(cell):
    with pytest.warns(DataWarning, match="keywords of 1 record could not be read"):
        corpus = read_corpus(papers("a; b", cell, None))
    assert keywords_of(corpus) == [["a", "b"], None, None]


def test_keywords_change_no_document():
    frame = papers("b", None, "a")
    assert read_corpus(frame).documents.equals(read_corpus(frame.drop("keywords")).documents)


def test_copies_keep_the_longest_list_in_any_order():
    copies = [papers(cell).with_columns(id=pl.lit("x")) for cell in (None, "z", "A; B", "a; b")]
    for frames in permutations(copies):
        assert keywords_of(read_corpus(frames)) == [["a", "b"]]


def test_equal_texts_without_ids_have_the_same_keywords_in_any_order():
    frame = pl.DataFrame({"year": 2001, "abstract": "Thank you.", "keywords": ["b", "a"]})
    assert keywords_of(read_corpus(frame)) == keywords_of(read_corpus(frame.reverse())) == [["a"], ["b"]]


def test_metadata_follows_replaced_documents():
    corpus = read_corpus(papers("a", "b", "c"))
    fewer = dataclasses.replace(corpus, documents=corpus.documents[[2, 0]])
    assert keywords_of(fewer) == [["c"], ["a"]]
    assert keywords_of(dataclasses.replace(corpus, documents=corpus.documents[:, ["date"]])) == [None] * 3


def test_a_corpus_without_metadata_has_every_field_as_nulls():
    corpus = read_corpus(papers("a", "b"))
    restored = pickle.loads(pickle.dumps(corpus))
    assert keywords_of(restored) == [["a"], ["b"]]
    del vars(restored)["_metadata"], vars(restored)["_cells"]
    vars(restored).pop("_parsed_fields")
    for bare in (restored, Corpus(documents=corpus.documents, report=corpus.report)):
        assert bare.metadata.schema == corpus.metadata.schema
        assert bare.metadata.rows() == [(id, *[None] * 8) for id in corpus.documents["id"]]


def test_terms_take_the_named_keywords_or_else_the_authors():
    frame = papers("qubit", "qubit").with_columns(topic=pl.lit("photon"))
    for options, term in (({}, "qubit"), ({"keywords": "topic"}, "photon")):
        terms = read_corpus(frame, **options).terms(source="keywords")
        assert terms.table["term"].to_list() == [term]
