"""JSON, and what the services of publishers and funders return."""

import csv
import io
import json
from datetime import date

import polars as pl
import pytest
from corpus_samples import (
    ABSTRACT,
    PAPERS,
    PREPRINTS,
    RECORDS,
    RIS,
    WORKS,
    article,
    article_set,
    json_lines,
    papers,
)

from errw import DataWarning, FormatError, read_corpus


@pytest.mark.parametrize("spell", [json.dumps, repr])
def test_openalex_index_as_a_string(write, spell):
    works = [{**work, "abstract_inverted_index": spell(work["abstract_inverted_index"])} for work in WORKS]
    table = io.StringIO()
    csv.writer(table).writerows([works[0], *(work.values() for work in works)])
    assert papers(read_corpus(write(table.getvalue()))) == PAPERS
    assert papers(read_corpus(write(json_lines(works)))) == PAPERS


def test_openalex_index_that_is_none(write):
    works = [WORKS[0], {**WORKS[1], "abstract_inverted_index": {"word": "here"}}]
    with pytest.raises(FormatError, match="line 2: abstract_inverted_index"):
        read_corpus(write(json_lines(works)))


def test_an_empty_openalex_page_has_no_records(write):
    with pytest.warns(DataWarning, match="no record was found"):
        assert read_corpus(write('{"meta": {"count": 0}, "results": []}')).report.records == 0


def test_arxiv_without_version_dates_uses_the_month_of_the_id(write):
    records = [
        {**PREPRINTS[0], "id": id, "abstract": id, "versions": ["v1"]}
        for id in ("hep-th/9901001", "0704.0001")
    ]
    dates = read_corpus(write(json_lines(records))).documents["date"]
    assert dates.to_list() == [date(1999, 1, 1), date(2007, 4, 1)]


def test_json_layouts(write):
    for value in (
        {"title": "An export", "data": {"papers": RECORDS}},
        {record["id"]: record for record in RECORDS},
        {name: [record[name] for record in RECORDS] for name in RECORDS[0]},
        {name: dict(enumerate(record[name] for record in RECORDS)) for name in RECORDS[0]},
    ):
        assert papers(read_corpus(write(json.dumps(value)))) == PAPERS


def test_json_keys_that_first_appear_late(write):
    corpus = read_corpus(write(json_lines([{"id": n} for n in range(2500)] + RECORDS)))
    assert (papers(corpus), corpus.report.without_text) == (PAPERS, 2500)


def test_json_keeps_numbers_as_spelled_and_survives_half_a_character(write):
    documents = read_corpus(write(r'{"id": 1001.0010, "year": 2010, "text": "a \ud83d b"}')).documents
    assert documents.row(0) == ("1001.0010", date(2010, 1, 1), "", "a ? b")


@pytest.mark.parametrize(
    ("tail", "cause"),
    [("7\n", "line 3: record 3 is not a JSON object"), ("{oops}\n", "line 3"), ("[" * 10**5, "nested")],
    ids=["number", "invalid", "deep"],
)
def test_bad_json(write, tail, cause):
    with pytest.raises(FormatError, match=cause):
        read_corpus(write(json_lines(RECORDS) + tail))


def test_flat_and_nested_json_lines_are_read_alike(write):
    records = [
        {**RECORDS[0], "id": 7, "score": 0.5},
        {**RECORDS[1], "id": None},
        {"date": "soon", "abstract": "A"},
    ]
    results = []
    for extra in ({}, {"authors": [{"name": "Author A"}]}):
        with pytest.warns(DataWarning, match=r"'soon' \(line 4\)"):
            results.append(
                read_corpus(write("\n" + json_lines(record | extra for record in records))).documents
            )
    assert results[0].equals(results[1])
    assert results[0]["id"][0] == "7"


@pytest.mark.parametrize(
    "metadata",
    [
        "<arXiv><created>2019-03-17</created><updated>2021-01-01</updated><abstract>Text</abstract></arXiv>",
        '<arXivRaw><version version="v1"><date>Sun, 17 Mar 2019 10:00:00 GMT</date></version>'
        '<version version="v2"><date>Fri, 1 Jan 2021 10:00:00 GMT</date></version>'
        "<abstract>Text</abstract></arXivRaw>",
    ],
)
def test_arxivs_own_oai_formats(write, metadata):
    header = "<header><identifier>oai:arXiv.org:1903.1</identifier></header>"
    corpus = read_corpus(
        write(f"<OAI-PMH><record>{header}<metadata>{metadata}</metadata></record></OAI-PMH>")
    )
    assert corpus.documents.rows() == [("1903.1", date(2019, 3, 17), "", "Text")]


@pytest.mark.parametrize(
    "text",
    [
        '{"pubYear": "2021", "firstPublicationDate": "2020-11-05", "abstractText": "Text",'
        ' "journalInfo": {"volume": "7", "printPublicationDate": "2021-03-01"}}',
        "<responseWrapper><result><pubYear>2021</pubYear><abstractText>Text</abstractText>"
        "<journalInfo><volume>7</volume><printPublicationDate>2021-03-01</printPublicationDate></journalInfo>"
        "<firstPublicationDate>2020-11-05</firstPublicationDate></result></responseWrapper>",
    ],
    ids=["JSON", "XML"],
)
def test_europe_pmc_paper_online_in_the_year_before_its_issue(write, text):
    assert papers(read_corpus(write(text))) == [(date(2020, 11, 5), "", "Text")]


@pytest.mark.parametrize(
    "page",
    [
        {"message-type": "work-list", "message": {"items": []}},
        {"hitCount": 0, "request": {"pageSize": 25}, "resultList": {"result": []}},
        {"response": {"award": []}},
    ],
    ids=["Crossref", "Europe PMC", "NSF"],
)
def test_the_empty_last_page_of_a_search_has_no_records(write, page):
    with pytest.warns(DataWarning, match="no record was found"):
        assert read_corpus(write(json.dumps(page))).report.records == 0


def test_exporter_files_must_be_joined(write):
    projects = write("APPLICATION_ID,FY,PROJECT_START,PROJECT_TITLE\n7,2019,3/4/2019,Moss\n", "projects.csv")
    abstracts = write('"APPLICATION_ID","ABSTRACT_TEXT"\n"7","On walls."\n', "abstracts.csv")
    with pytest.raises(FormatError, match=r"no dates; join .* on APPLICATION_ID"):
        read_corpus(abstracts)
    with pytest.warns(DataWarning, match=r"has an abstract; .* on APPLICATION_ID"):
        read_corpus(projects)
    joined = pl.read_csv(projects).join(pl.read_csv(abstracts), on="APPLICATION_ID")
    assert read_corpus(joined).documents.rows() == [("7", date(2019, 3, 4), "Moss", "On walls.")]


def test_files_without_abstracts_share_one_notice(write, tmp_path):
    for number, abstract in enumerate([None, "On walls.", None, None]):
        award = {"awd_id": f"0{number}", "awd_eff_date": "2019-03-17", "awd_abstract_narration": abstract}
        write(json.dumps(award), f"{number}.json")
    with pytest.warns(DataWarning, match=r"0\.json: no record .* abstract, nor in 2 more files; export"):
        corpus = read_corpus(tmp_path)
    assert len(corpus.report.notices) == 1
    assert corpus.documents.rows() == [("01", date(2019, 3, 17), "", "On walls.")]


ATOM_ERROR = """<feed xmlns="http://www.w3.org/2005/Atom">
<entry><id>http://arxiv.org/api/errors#bad_start</id><title>Error</title>
<summary>start is
 too large</summary></entry></feed>"""
OAI_ERROR = '<OAI-PMH><request/>\n<error code="{}">start is too large</error></OAI-PMH>'


@pytest.mark.parametrize("content", [ATOM_ERROR, OAI_ERROR.format("badArgument")], ids=["Atom", "OAI-PMH"])
def test_a_services_error_is_quoted(write, content):
    folder = write(content, "pages/2.xml").parent
    write(RIS, "pages/1.ris")
    with pytest.raises(FormatError, match=r"2\.xml, line 2: .* the error 'start is too large'"):
        read_corpus(folder)
    with pytest.warns(DataWarning, match="start is too large"):
        assert read_corpus(folder, skip_damaged=True).report.damaged == 1


@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_an_empty_harvest_is_no_error(write):
    assert read_corpus(write(OAI_ERROR.format("noRecordsMatch"))).report.records == 0


@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize(
    "options", [{}, {"where": {"div_abbr": "DMS"}}, {"where": {"div_abbr": "none"}}, {"since": 2020}]
)
def test_a_file_for_each_award_gives_what_one_file_gives(write, options):
    awards = [
        {
            "awd_id": f"000000{number}",
            "awd_titl_txt": f"Award {number}",
            "awd_eff_date": "soon" if number == 4 else f"{2012 + 3 * number}-03-01",
            "awd_abstract_narration": None if number == 3 else f"Moss number {number}.",
            "div_abbr": "DMS" if number else "PHY",
        }
        for number in range(6)
    ]
    paths = [write(json.dumps(award), f"awards/{number}.json") for number, award in enumerate(awards)]
    apart, together = (read_corpus(path, **options) for path in (paths[0].parent, write(json.dumps(awards))))
    assert apart.documents.equals(together.documents)
    assert (apart.report.records, apart.report.left_out) == (
        together.report.records,
        together.report.left_out,
    )
    if not options:
        assert [(name, count) for name, _, count in apart.report.files] == [(str(path), 1) for path in paths]
        assert apart.report.set_aside["file"].to_list() == [str(paths[3]), str(paths[4])]
        assert any(f"'soon' ({paths[4]})" in notice for notice in apart.report.notices)
        assert any(notice.startswith(f"{paths[3]}: no record") for notice in apart.report.notices)


def test_openalex_web_export_says_how_to_get_abstracts(write):
    with pytest.warns(DataWarning, match="Include abstracts"):
        report = read_corpus(write("Work ID,Title,Author,Year,Date\nW1,Moss,A,2020,2020-03-17\n")).report
    assert (report.files[0][1], report.without_text) == ("OpenAlex CSV", 1)


def test_scopus_heads_its_bibtex_like_its_plain_text(write):
    text = "Scopus\nEXPORT DATE: 03 March 2025\n\n@ARTICLE{A1,\n\tyear = {2019},\n\tabstract = {Text}\n}\n"
    assert papers(read_corpus(write(text))) == [(date(2019, 1, 1), "", "Text")]


def test_europe_pmc_dublin_core_is_refused(write):
    path = write('<responseWrapper xmlns:rdf="r"><rdf:RDF><rdf:Description/></rdf:RDF></responseWrapper>')
    with pytest.raises(FormatError, match="format=json or format=xml"):
        read_corpus(path)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (article_set("<Unknown><PMID>1</PMID></Unknown>"), "no record was found"),
        ("<feed><item>Moss</item></feed>", "no record was found"),
        ("TY  - JOUR\nAB  - Text\nER  - \n", "no record in this file has a date"),
    ],
)
def test_a_file_that_gives_nothing_says_so(write, text, notice):
    with pytest.warns(DataWarning, match=notice):
        assert read_corpus(write(text)).report.kept == 0


def test_pubmed_deletes_its_own_records_in_any_file(write):
    paths = [
        write(article_set(article(1, ABSTRACT), article(2, ABSTRACT)), "baseline"),
        write(article_set("<DeleteCitation><PMID>2</PMID><PMID>3</PMID></DeleteCitation>"), "update"),
        write("id,pmid,year,abstract\nmine,3,2021,Moss\n", "own"),
    ]
    with pytest.warns(DataWarning, match="lists 2 ids, which left out 1 record, such as PMID 2"):
        corpus = read_corpus(paths)
    assert corpus.documents["id"].to_list() == ["1", "mine"]
    assert (corpus.report.records, corpus.report.left_out) == (2, 1)


@pytest.mark.parametrize(
    "text",
    [
        article_set(
            article(
                1,
                other='<OtherAbstract Language="spa"><AbstractText>Musgo</AbstractText></OtherAbstract>'
                "<OtherAbstract><AbstractText>Moss</AbstractText></OtherAbstract>",
            )
        ),
        "PMID- 1\nDP  - 2020\nOAB - Musgo\nOABL- spa\nOAB - Moss\nOABL- eng\n",
    ],
    ids=["XML", "MEDLINE"],
)
def test_the_english_one_of_pubmeds_other_abstracts(write, text):
    assert read_corpus(write(text)).documents["abstract"].to_list() == ["Moss"]
