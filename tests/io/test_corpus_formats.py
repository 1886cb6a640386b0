import gzip
from datetime import date

import polars as pl
import pytest
from corpus_samples import (
    BIBTEX,
    BY_YEAR,
    MEDLINE,
    PAPERS,
    RIS,
    SAMPLES,
    WOS,
    WOS_TAB,
    papers,
)

from errw import DataWarning, FormatError, read_corpus


@pytest.mark.parametrize("format", SAMPLES)
def test_every_format_gives_the_same_papers(write, format):
    path = write(SAMPLES[format])
    corpus = read_corpus(path)
    assert papers(corpus) == PAPERS
    assert corpus.report.files == ((str(path), format.partition(",")[0], 2),)
    assert corpus.documents.schema == {
        "id": pl.String,
        "date": pl.Date,
        "title": pl.String,
        "abstract": pl.String,
    }


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.slow
def test_every_format_saved_another_way(write, format):
    text = SAMPLES[format]
    for data in (
        text.replace("\n", "\r\n").encode("utf-16-le"),
        text.replace("\n", "\r", 3).encode("cp1252"),
        gzip.compress(text.replace("\n", " \n").rstrip().encode("utf-8-sig")),
    ):
        assert papers(read_corpus(write(data))) == PAPERS


@pytest.mark.parametrize("format", SAMPLES)
def test_a_file_cut_within_a_record_is_refused(write, format):
    text = SAMPLES[format]
    cut = text[: text.rindex("triggering")]
    with pytest.raises(FormatError, match=r"input, line \d+: .*(cut|middle of a record)"):
        read_corpus(write(cut))


@pytest.mark.parametrize("text", [WOS, WOS_TAB, RIS, MEDLINE, BIBTEX])
def test_keywords_names_the_usual_field_of_any_format(write, text):
    documents = read_corpus(write(text), keywords="keywords").documents
    assert documents["keywords"].to_list() == [["random walk", "complex network"], []]


def test_web_of_science_dates(write):
    cases = {
        ("JAN 15", "2020", "", ""): date(2020, 1, 15),
        ("MAR-APR", "2020", "", ""): date(2020, 3, 1),
        ("SPR", "2020", "", ""): date(2020, 3, 1),
        ("2025 MAR 17", "2025", "MAR 2025", ""): date(2025, 3, 17),
        ("Aug-29", "2012", "", ""): date(2012, 8, 29),
        ("29-Aug", "2012", "", ""): date(2012, 8, 29),
        ("2024-08-29 00:00:00", "2012", "", ""): date(2012, 8, 29),
        ("FEB 29", "2019", "", ""): date(2019, 2, 28),
        ("", "2020", "", ""): date(2020, 1, 1),
        ("S1", "2020", "", ""): date(2020, 1, 1),
        ("", "2021", "NOV 2020", ""): date(2021, 1, 1),
        ("", "2020", "NOV 2020", ""): date(2020, 11, 1),
        ("", "", "NOV 2021", ""): date(2021, 11, 1),
        ("", "", "Nov-21", ""): date(2021, 11, 1),
        ("", "", "JUL", "2019"): date(2019, 7, 1),
        ("", "", "JUL 15", "2019"): date(2019, 7, 15),
        ("2025 MAR 17", "", "MAR 2025", ""): date(2025, 3, 17),
    }
    rows = "".join("\t".join(["J", f"WOS:{n:02}", "Text", *case]) + "\n" for n, case in enumerate(cases))
    documents = read_corpus(write("PT\tUT\tAB\tPD\tPY\tEA\tEY\n" + rows)).documents
    assert dict(zip(cases, documents.sort("id")["date"], strict=True)) == cases


def test_web_of_science_fields_that_go_on_or_recur(write):
    lines = ["AU Doe, J", "   Doe, J", "PT J", "TI On\u2003", "", "   ERROR bars", "ERP too"]
    lines += ["AB One.", "PY\t2001", "AB Two.", "AB  One.", "ER ", "EF"]
    corpus = read_corpus(write("FN Export\nVR 1.0\n" + "\n".join(lines)))
    assert corpus.documents.drop("id").rows() == [(date(2001, 1, 1), "On ERROR bars ERP too", "One. Two.")]
    assert corpus._cells["authors"].to_list() == ["Doe, J\nDoe, J"]


def test_web_of_science_without_its_last_line(write):
    with pytest.warns(DataWarning, match="EF line is missing"):
        assert papers(read_corpus(write(WOS.removesuffix("EF\n")))) == PAPERS


@pytest.mark.parametrize("text", [WOS, WOS_TAB, RIS, MEDLINE, BIBTEX, SAMPLES["JSON"]])
def test_files_joined_end_to_end(write, text):
    corpus = read_corpus(write(("\ufeff" + text) * 2))
    assert corpus.report.records == 4
    assert set(papers(corpus)) == set(PAPERS)


@pytest.mark.parametrize(("text", "end"), [(WOS, "ER\n"), (RIS, "ER  -\n")])
def test_a_record_that_runs_into_the_next(write, text, end):
    with pytest.raises(FormatError, match=r"line [34]: .*no ER line"):
        read_corpus(write(text.replace(end, "", 1)))


def test_continuation_lines_that_look_like_tags(write):
    medline = read_corpus(write(MEDLINE.replace("      find", "      AD  - find")))
    ris = read_corpus(write(RIS.replace("\nfind", "\nAD - find")))
    expected = "Random walks on café networks AD - find new nodes."
    assert medline.documents["abstract"][0] == ris.documents["abstract"][0] == expected


def test_ris_has_no_date_in_9999_or_the_day_of_access(write):
    record = "TY  - JOUR\nAB  - Text\nPY  - 9999\nY2  - 2024/01/01\nER  - \n"
    with pytest.warns(DataWarning, match="placeholder such as '9999'"):
        assert read_corpus(write(record)).report.without_date == 1


@pytest.mark.parametrize("stray", ["{", "}", "},"])
def test_a_stray_brace_costs_no_bibtex_entry(write, stray):
    entry = "@article{{k{0},\nabstract={{Sets {1} of words}},\nyear={{2020}},\n}}\n"
    with pytest.warns(DataWarning, match="line 1 has unbalanced"):
        corpus = read_corpus(write(entry.format(1, stray) + entry.format(2, "")))
    assert corpus.documents["abstract"].to_list() == [f"Sets {stray} of words", "Sets of words"]


def test_bibtex_keys_do_not_make_duplicates(write):
    entries = "@article{A2020, abstract={One}, year=2020} @article{A2020, abstract={Two}, date={2020-05}}"
    documents = read_corpus(write(entries)).documents
    assert documents.select("abstract", "date").rows() == [
        ("One", date(2020, 1, 1)),
        ("Two", date(2020, 5, 1)),
    ]
    assert documents["id"].n_unique() == 2


def test_bibtex_macros_cannot_grow_without_bound(write):
    doubling = "".join(f"@string{{m{n + 1} = m{n} # m{n}}}\n" for n in range(60))
    with pytest.raises(FormatError, match="limit"):
        read_corpus(write('@string{m0 = "x"}\n' + doubling))


def test_scopus_rows_with_a_field_too_many_keep_their_ids(write):
    link = "https://www.scopus.com/inward/record.uri?eid=2-s2.0-"
    text = (
        "Title,Year,Link,Abstract,References,Source,EID\n"
        f"A,2020,{link}1&x=y,One,,,Scopus,2-s2.0-1\n"
        f"B,2020,{link}2&x=y,Two,{'r' * 200_000},,Scopus,2-s2.0-2\n"
        f"C,2020,{link}3&x=y,[No abstract available],,Scopus,2-s2.0-3\n"
    )
    with pytest.warns(DataWarning, match="2 rows, from line 2, have one field more"):
        corpus = read_corpus(write(text))
    assert corpus.documents["id"].to_list() == ["2-s2.0-1", "2-s2.0-2"]
    assert corpus.report.without_text == 1


def test_a_dash_typed_for_the_hyphen_of_a_tag(write):
    for text in (RIS, MEDLINE):
        assert papers(read_corpus(write(text.replace("- ", "– ", 4)))) == PAPERS


def test_bibtex_nesting_is_limited(write):
    with pytest.raises(FormatError, match="line 1: braces are nested beyond the limit"):
        read_corpus(write("@article{k, abstract = " + "{" * 2000 + "}" * 2001))


@pytest.mark.parametrize("format", BY_YEAR)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("gbk", "\r")])
def test_formats_that_give_only_years(write, format, encoding, line_end):
    path = write(BY_YEAR[format].replace("\n", line_end), encoding=encoding)
    corpus = read_corpus(path, encoding=encoding)
    assert papers(corpus) == [(date(day.year, 1, 1), *rest) for day, *rest in PAPERS]
    assert (corpus.report.files[0][1], corpus.report.year_only) == (format, 2)


@pytest.mark.parametrize(
    "text",
    [
        "Record #1 of 1\nTI: Moss\nYR: 2019\nKY: moss; walls\nDOI: 10.1000/moss\nAB: On walls.\n",
        "RT Report\nPB A press\nYR 2019\nK1 moss; walls\nURL a.org\nDO 10.1000/moss\nAB On walls.\n",
    ],
    ids=["Cochrane", "RefWorks"],
)
def test_a_tag_of_three_letters_starts_a_field(write, text):
    documents = read_corpus(write(text), keywords="keywords").documents
    assert documents.select("id", "keywords").rows() == [("10.1000/moss", ["moss", "walls"])]


@pytest.mark.parametrize(
    ("fields", "title"),
    [
        ("TY  - BOOK\nBT  - Walls", "Walls"),
        ("TY  - BOOK\nBT  - Walls\nT1  - Moss", "Moss"),
        ("TY  - CHAP\nBT  - Walls\nCT  - Moss", "Moss"),
        ("TY  - CHAP\nBT  - Walls", ""),
    ],
)
def test_ris_titles_of_books_and_chapters(write, fields, title):
    corpus = read_corpus(write(f"{fields}\nPY  - 2019\nAB  - Text\nER  - \n"))
    assert corpus.documents["title"].to_list() == [title]


@pytest.mark.parametrize(("day", "expected"), [('day="17"', date(2019, 3, 17)), ("", date(2019, 3, 1))])
def test_endnote_date_in_attributes(write, day, expected):
    dates = f'<dates><pub-dates><date year="2019" month="3" {day}/></pub-dates></dates>'
    text = f"<xml><records><record>{dates}<abstract>Text</abstract></record></records></xml>"
    assert papers(read_corpus(write(text))) == [(expected, "", "Text")]


@pytest.mark.filterwarnings("ignore:.*English")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_chinese_refworks_saved_another_way(write, encoding):
    text = "RT Journal Article\r\nSR 1\r\nT1 苔藓\r\nYR 2019\r\nAB 墙上的苔藓。\r\nDS CNKI\r\n"
    corpus = read_corpus(write(text, encoding=encoding), encoding=encoding)
    assert papers(corpus) == [(date(2019, 1, 1), "苔藓", "墙上的苔藓。")]


def test_prose_that_starts_like_refworks_is_a_text(write, tmp_path):
    write("RT Moss is back\nso look at the walls.\n", "2019-03-17.txt")
    assert papers(read_corpus(tmp_path)) == [(date(2019, 3, 17), "", "RT Moss is back so look at the walls.")]


def test_cochranes_pubmed_id_finds_the_copy_in_pubmed(write):
    trial = "Record #1 of 1\nID: CN-1\nTI: Moss on walls\nYR: 2019\nPM: PUBMED 1234\nAB: Moss likes shade.\n"
    paper = "PMID- 1234\nDP  - 2020 Feb 3\nTI  - Moss on walls\nAB  - Bricks stay damp.\n"
    corpus = read_corpus([write(trial, "a"), write(paper, "b")])
    assert corpus.documents["date"].to_list() == [date(2020, 2, 3)]
