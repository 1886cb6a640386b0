"""The date that decides what is new: of grants, of papers that were online early, and wrong ones."""

import json
from datetime import date

import polars as pl
import pytest
from corpus_samples import ABSTRACT, article, article_set

from errw import DataWarning, read_corpus
from errw._cli import main

MOSS = "Moss layers on green roofs slow water runoff after summer storms."
AWARDS = (
    "Project Number,Project Title,Project Start Date,Budget Start Date,Award Notice Date,Fiscal Year,"
    "Project Abstract\n"
)


def days(corpus):
    return [str(day) for day in corpus.documents["date"]]


def dated(*written):
    ids = [f"p{number}" for number in range(len(written))]
    texts = [f"{'Moss' if number % 2 else 'Fern'} lattice. Pond ice." for number in range(len(written))]
    return pl.DataFrame({"id": ids, "date": list(map(str, written)), "abstract": texts})


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("4/1/2017,6/1/2020,5/20/2020,2020", "2020-06-01"),
        ("4/1/2017,,5/20/2020,2020", "2020-05-20"),
        ("4/1/2017,,5/20/2020,", "2020-05-20"),
        ("4/1/2017,,,2020", "2020-01-01"),
        ("12/1/2019,,11/20/2019,2020", "2019-12-01"),
        ("4/1/2017,,,", "2017-04-01"),
    ],
)
def test_an_award_is_not_dated_by_an_earlier_one(write, cells, expected):
    assert days(read_corpus(write(f"{AWARDS}R1,Moss,{cells},{MOSS}\n"))) == [expected]


@pytest.mark.parametrize(("first", "expected"), [("4/1/2017,,2017", "2017-04-01"), (",,2017", "2017-01-01")])
def test_renewals_with_one_abstract_take_the_earliest_date(write, first, expected):
    path = write(f"{AWARDS}R2,Moss,7/1/1994,3/17/2018,,2018,{MOSS}\nR1,Moss,7/1/1994,{first},{MOSS}\n")
    assert days(read_corpus(path)) == [expected]
    assert days(read_corpus(path, date="Project Start Date")) == ["1994-07-01"]


ONLINE = "<ArticleDate><Year>{0:%Y}</Year><Month>{0:%m}</Month><Day>{0:%d}</Day></ArticleDate>"


@pytest.mark.parametrize(
    "text",
    [
        "PMID- 1\nDP  - 2020 Mar 15\nAB  - Text\nDEP - {0:%Y%m%d}\n",
        "PMID,DP,DEP,AB\n1,2020 Mar 15,{0:%Y%m%d},Text\n",
        article_set(article(1, ABSTRACT + ONLINE)),
    ],
    ids=["MEDLINE", "table", "XML"],
)
@pytest.mark.parametrize("online", [date(2019, 12, 17), date(2020, 3, 2), date(2020, 4, 2), date(2021, 1, 5)])
def test_pubmed_takes_the_earlier_of_online_and_issue(write, text, online):
    path = write(text.format(online))
    assert days(read_corpus(path)) == [str(min(online, date(2020, 3, 15)))]
    assert days(read_corpus(path, date="DP")) == ["2020-03-15"]


def test_an_online_date_that_a_spreadsheet_changed(write):
    path = write('PMID,DP,DEP,AB\n1,2020 Mar,"20,191,217",Moss\n2,2020 Mar,2.02E+07,Fern\n')
    with pytest.warns(DataWarning, match="1 of 2 online dates could not be read"):
        assert days(read_corpus(path)) == ["2019-12-17", "2020-03-01"]


def test_pubmed_csv_has_the_online_date_in_its_citation(write):
    path = write(
        "PMID,Title,Citation,Journal/Book,Publication Year\n1,Moss,J. 2020;5:1. Epub 2019 Dec 17.,J,2020\n"
        "2,Fern,J. 2020 Mar;5:2.,J,2020\n"
    )
    assert days(read_corpus(path, text="Title")) == ["2019-12-17", "2020-01-01"]


def test_dimensions_without_its_main_date(write):
    path = write(
        "Publication ID,Abstract,PubYear,Publication Date (online),Publication Date (print)\n"
        "pub.1,Moss,2019,2019-03-17,\npub.2,Fern,2020,,2020-06\npub.3,Pond,2021,2020-11-05,2021-02-03\n"
    )
    assert days(read_corpus(path)) == ["2019-03-17", "2020-06-01", "2020-11-05"]


@pytest.mark.parametrize(
    ("header", "year_only"),
    [
        ("id,display_name,publication_year,publication_date,abstract", 1),
        ("Work ID,Title,Year,Date,Abstract", 1),
        ("id,title,year,date,abstract", 0),
    ],
)
def test_only_a_database_that_pads_has_bare_years_on_1_january(write, header, year_only):
    corpus = read_corpus(write(f"{header}\nW1,A,2020,2020-01-01,Moss\nW2,B,2020,2020-02-01,Fern\n"))
    assert corpus.report.year_only == year_only
    assert corpus.documents.select("id", "date").rows() == [
        ("W1", date(2020, 1, 1)),
        ("W2", date(2020, 2, 1)),
    ]


@pytest.mark.parametrize(
    "text",
    ["2020 (in press)", "2020b", "2020-13-45", "2020-H2", "2020-W54", "2020-03-17 9 9", "May 2020, revised"],
)
def test_junk_after_a_year_leaves_the_year(text):
    with pytest.warns(DataWarning, match="1 of 2 dates could not be read.*dated by their year"):
        corpus = read_corpus(dated("2019-03-17", text))
    assert (days(corpus), corpus.report.year_only) == (["2019-03-17", "2020-01-01"], 1)


def test_unix_times_in_mixed_units():
    corpus = read_corpus(dated(1552780800, 1584403200_000, 1615939200_000_000))
    assert days(corpus) == ["2019-03-17", "2020-03-17", "2021-03-17"]


@pytest.mark.parametrize(
    ("strays", "shown"),
    [
        (["2091-03-03"], "2091-03-03"),
        (["1019"], "1019-01-01"),
        (["1970"] * 9, "9 papers, such as 1970-01-01"),
        (["0"], r"'0' \(row 31\)"),
    ],
)
def test_a_stray_date_is_named(strays, shown):
    with pytest.warns(DataWarning, match=shown):
        read_corpus(dated(*range(1990, 2020), *strays))


@pytest.mark.parametrize(
    "years",
    [range(1960, 2020), [1975, *range(1990, 2020)], [1995] * 20 + [2020] * 15, range(1900, 2020, 10)],
    ids=["through 1970", "a forerunner", "two samples", "decades"],
)
def test_uneven_years_are_no_strays(years):
    assert read_corpus(dated(*years)).report.notices == ()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_summary_and_report_quote_the_same_period(tmp_path):
    dated(*(2010 + number // 20 for number in range(200)), 2091).write_csv(tmp_path / "papers.csv")
    assert main(["study", str(tmp_path / "papers.csv"), "-o", str(tmp_path / "out"), "--seed", "1"]) == 0
    summary = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))
    assert summary["novelty"]["latest_period"] == "2019"
    assert "In 2019, " in (tmp_path / "out/report.html").read_text(encoding="utf-8")
