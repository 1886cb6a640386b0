from datetime import date, datetime

import openpyxl
import pandas as pd
import polars as pl
import pytest
from corpus_samples import CSV, PAPERS, RECORDS, papers

from errw import DataWarning, FormatError, read_corpus

FRAME = pl.DataFrame(RECORDS).with_columns(pl.col("date").str.to_date())


def dates_of(*spellings, **options):
    frame = pl.DataFrame({"date": spellings, "text": "Text"}).with_row_index("id")
    return read_corpus(frame, **options).documents.sort(pl.col("id").cast(int))["date"].to_list()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("separator", ";\t|")
def test_separators_titles_headers_and_empty_rows(write, separator):
    _, first, second = FRAME.write_csv(separator=separator).splitlines()
    header = separator.join([" ID", "Publication_Date ", "TITLE", " Abstract "])
    lines = ["My abstracts", "", header, first, "", separator * 3, second]
    assert papers(read_corpus(write("\n".join(lines)))) == PAPERS


def test_parquet_and_data_frames(tmp_path):
    FRAME.write_parquet(tmp_path / "table")
    in_pandas = pd.DataFrame(RECORDS).astype({"date": "datetime64[ns]"}).set_index("date")
    zoned = FRAME.with_columns(
        pl.col("date").cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone("Etc/GMT+5")
    )
    for table in (tmp_path / "table", FRAME, FRAME.lazy(), zoned, in_pandas, [FRAME[:1], FRAME[1:]]):
        assert read_corpus(table).documents.equals(FRAME)


def test_missing_values_in_pandas():
    frame = pd.DataFrame({"id": [1, None, 3], "year": [2020, 2020, None], "abstract": ["A", None, "C"]})
    corpus = read_corpus(frame)
    assert corpus.documents.rows() == [("1", date(2020, 1, 1), "", "A")]
    assert (corpus.report.without_text, corpus.report.without_date) == (1, 1)


def test_a_workbook_with_notes_a_title_and_two_sheets_of_records(tmp_path):
    first, second = FRAME.rows()
    path = workbook(
        tmp_path / "book",
        notes=[["Read this"]],
        one=[["A title"], [], FRAME.columns, first],
        two=[FRAME.columns, second],
    )
    assert read_corpus(path).documents.equals(FRAME)


def test_a_workbook_names_the_sheet_and_row(tmp_path):
    path = workbook(tmp_path / "book", data=[[], [], ["date", "text"], [], ["01/02/2020", "Text"]])
    with pytest.raises(FormatError, match="sheet 'data', row 5"):
        read_corpus(path)


def test_a_workbook_with_a_stray_far_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "book")
    with pytest.raises(FormatError, match="XFD1048576, past the limit"):
        read_corpus(tmp_path / "book")


def test_columns_named_by_the_user(write):
    path = write(CSV.replace("id,date,title,abstract", "Nr,Wann,Was,Inhalt"))
    assert read_corpus(path, text="inhalt", date="Wann", id="Nr", title="Was").documents.equals(FRAME)
    with pytest.raises(FormatError, match=r"no text column .*'Inhalt'.* text= \(--text\)"):
        read_corpus(path)
    with pytest.raises(FormatError, match=r"no date column .* date= \(--date\)"):
        read_corpus(path, text="Inhalt")


def test_a_misspelled_name_is_not_replaced_by_the_usual_column(write):
    with pytest.raises(FormatError, match="no column 'abstrct'"):
        read_corpus(write(CSV), text="abstrct")


def test_the_date_of_an_update_is_not_taken(write):
    with pytest.raises(FormatError, match="no date column"):
        read_corpus(write(CSV.replace("date", "update_date")))


@pytest.mark.parametrize("cell", ["a b; c", "a b|c", "a b, c", '["a b", "c"]', "['a b', 'c']", ["a b", " c"]])
def test_keywords_make_a_record_usable(cell):
    corpus = read_corpus(pl.DataFrame({"year": 2020, "terms": [cell, None]}), keywords="terms")
    assert corpus.documents.select("abstract", "keywords").rows() == [("", ["a b", "c"])]
    assert corpus.report.without_text == 1


def test_text_is_plain():
    frame = pl.DataFrame({"year": [2020], "text": " cafe\u0301\u00a0&amp;amp;\n R&D &notes; &#946;&nbsp;"})
    assert read_corpus(frame).documents["abstract"].to_list() == ["café & R&D &notes; β"]


def test_spellings_of_one_day():
    spellings = [
        "2020-03-17",
        "2020/3/17",
        "20200317",
        "17/03/2020",
        "17.03.2020",
        "17 Mar 2020",
        "March 17th, 2020",
        "17-Mar-2020",
        "17. März 2020",
        "17 de marzo de 2020",
        "2020年3月17日",
        "2020-03-17T23:59:59.5Z",
        "2020-03-18 04:00+05:30",
        "Tue, 17 Mar 2020 19:18:42 GMT",
        "Tue Mar 17 20:19:24 +0000 2020",
        "17/03/2020 11:30 PM",
        "20200317101500",
        "2020-W12-2",
        "mar~17 2020",
        "[17/Mar/2020:13:55:30 -0700]",
        "Published on Tuesday, the 17th of March 2020",
        "17-19 March 2020",
        "2020 Mar 17-Apr 2",
        "2020년 3월 17일",
        "Tue Mar 17 2020 10:00:00 GMT+0100 (Central European Standard Time)",
        "1584446400",
    ]
    assert dates_of(*spellings) == [date(2020, 3, 17)] * len(spellings)


def test_partial_dates_start_their_period():
    assert dates_of("2020", "2020.0", "2020-00-00", "2020/21") == [date(2020, 1, 1)] * 4
    assert dates_of("2020-04", "202004", "04/2020", "Apr 2020", "2020 Q2") == [date(2020, 4, 1)] * 5


def test_numbers_as_dates():
    assert dates_of(1584446400000, -86400000) == [date(2020, 3, 17), date(1969, 12, 31)]
    assert dates_of(datetime(2020, 3, 17, 23)) == [date(2020, 3, 17)]
    with pytest.warns(DataWarning, match="spreadsheet"):
        assert dates_of(43907) == [date(2020, 3, 17)]


def test_year_month_and_day_in_columns():
    frame = pl.DataFrame({"year": 2020, "month": ["3", "Aug", None], "day": [17, None, 5], "text": "Text"})
    expected = [date(2020, 1, 1), date(2020, 3, 17), date(2020, 8, 1)]
    assert read_corpus(frame).documents["date"].to_list() == expected


def test_day_and_month_are_settled_by_the_column_or_the_option():
    assert dates_of("01/02/2020", "13/02/2020")[0] == date(2020, 2, 1)
    assert dates_of("01/02/2020", "02/13/2020")[0] == date(2020, 1, 2)
    assert dates_of("01/02/2020", date_order="dmy") == [date(2020, 2, 1)]
    assert dates_of("01/02/2020", date_order="mdy") == [date(2020, 1, 2)]
    with pytest.raises(FormatError, match=r"row 2: .*'01/02/2020' is ambiguous.*date_order=.*--date-order"):
        dates_of("03/03/2020", "01/02/2020")
    with pytest.raises(FormatError, match=r"row 2: .*month first, but '13/02/2020' \(row 1\)"):
        dates_of("13/02/2020", "02/13/2020")
    with pytest.raises(FormatError, match="does not fit date_order='mdy'"):
        dates_of("13/02/2020", date_order="mdy")


@pytest.mark.parametrize(("spelling", "notice"), [("01.02.2020", "date_order"), ("1-Feb-20", "two-digit")])
def test_assumptions_about_dates_are_said(spelling, notice):
    with pytest.warns(DataWarning, match=notice):
        assert dates_of(spelling) == [date(2020, 2, 1)]


def test_unreadable_dates_are_counted_and_shown():
    with pytest.warns(DataWarning, match=r"2 of 4 dates .*'2020-02-30' \(row 2\)"):
        assert dates_of("2020-02-28", "2020-02-30", "soon", "n.d.") == [date(2020, 2, 28), date(2020, 1, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "not set 2020",
        "5 марта 2020",
        "may be 2020",
        "<2020",
        "v2 2020",
    ],
)
def test_a_text_is_a_date_only_if_all_of_it_is_understood(text):
    with pytest.warns(DataWarning, match="1 of 2 dates could not be read"):
        assert dates_of("2019", text) == [date(2019, 1, 1)]


def test_the_finest_date_that_agrees_with_the_year():
    frame = pl.DataFrame(
        {
            "text": [*"ABCD"],
            "year": 2020,
            "date": ["2020-06", "2020-06-20", None, "2020"],
            "Online date": ["2020-03-17", "2020-03-17", "2019-12-30", "Mar 2020"],
            "Date added": "2020-12-24",
        }
    )
    corpus = read_corpus(frame)
    assert corpus.documents.sort("abstract")["date"].to_list() == [
        date(2020, 3, 17),
        date(2020, 6, 20),
        date(2020, 1, 1),
        date(2020, 3, 1),
    ]
    assert corpus.report.year_only == 1
    assert corpus.report.readings == (
        "Read data frame as data frame; text from 'text', date from 'date', 'Online date' and 'year'.",
    )
    with pytest.warns(DataWarning, match="4 of 4 dates.*outside their record's year.*--date"):
        assert set(read_corpus(frame.with_columns(date=pl.lit("2024-05-02"))[:, :3]).documents["date"]) == {
            date(2020, 1, 1)
        }


def test_a_database_has_its_own_order_of_day_and_month_unless_the_dates_deny_it(write):
    table = "AwardNumber,StartDate,Abstract\n1,04/03/2024,A\n"
    assert read_corpus(write(table)).documents["date"][0] == date(2024, 4, 3)
    assert read_corpus(write(table + "2,25/03/2024,B\n")).documents["date"][0] == date(2024, 3, 4)


def test_months_as_pandas_writes_them_and_spans_of_years(write):
    table = "pub_year,pub_month,day,abstract\n2020,3.0,5.0,A\n2021,,,B\n"
    assert read_corpus(write(table)).documents["date"].to_list() == [date(2020, 3, 5), date(2021, 1, 1)]
    assert dates_of("2011-12", "2012-13", "c2013") == [date(year, 1, 1) for year in (2011, 2012, 2013)]


def test_a_year_that_a_spreadsheet_grouped(write):
    assert read_corpus(write("year;text\n2.020;Text\n")).documents["date"].to_list() == [date(2020, 1, 1)]


def test_a_choice_between_texts_is_said(write):
    with pytest.warns(DataWarning, match="of 'Summary', 'Text', the first was read"):
        assert read_corpus(write("year,Text,Summary\n2020,Long,Short\n")).documents["abstract"][0] == "Short"


def test_a_note_that_lists_columns_is_no_table(write):
    with pytest.raises(FormatError, match="not a format"):
        read_corpus(write("Search notes\nFields: title, abstract, year\nDone on Monday."))


@pytest.mark.parametrize("separator", [",", "\t"])
def test_row_names_from_r_do_not_shift_the_columns(tmp_path, separator):
    path = tmp_path / "papers.txt"
    lines = [
        '"year"|"abstract"',
        '"1"|2001|"Dark matter."',
        '"2"|2002|"Solar wind."',
        '"4"|2003|"Black holes."',
    ]
    path.write_text("\n".join(lines).replace("|", separator) + "\n")
    with pytest.warns(DataWarning, match="row names"):
        documents = read_corpus(path).documents
    assert documents["abstract"].to_list() == ["Dark matter.", "Solar wind.", "Black holes."]
    assert documents["date"].dt.year().to_list() == [2001, 2002, 2003]
