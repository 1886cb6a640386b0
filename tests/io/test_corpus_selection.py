"""Choosing the papers as they are read."""

import gzip
import unicodedata
from datetime import date

import polars as pl
import pytest
from corpus_samples import RIS, json_lines
from zipping import zipped

from errw import DataWarning, FormatError, read_corpus
from errw._io import compression
from errw._io.corpora.request import CorpusRequest
from errw._io.corpora.selection import Selection
from errw._io.corpora.sieve import LineSieve
from errw._io.source import Opening, open_source

RECORDS = [
    {"id": "a", "date": "2001-03-31", "categories": "hep-th", "abstract": "Not quant-ph."},
    {"id": "b", "date": "2001-04-01", "categories": "quant-ph cs.IT", "abstract": "Two."},
    {"id": "c", "date": "2002-12-31", "categories": "cs.IT Quant-Ph", "abstract": "Three."},
    {"id": "d", "date": "2009-01-01", "categories": "quant-ph", "abstract": None},
    {"id": "e", "date": "2009-01-02", "categories": "math.CO", "abstract": "Five."},
]
LINES = json_lines(RECORDS).encode()


@pytest.mark.parametrize(
    "content",
    [LINES, gzip.compress(LINES), zipped({"a": LINES}), pl.DataFrame(RECORDS).write_csv()],
    ids=range(4),
)
@pytest.mark.parametrize(
    ("options", "kept", "left_out"),
    [
        ({"where": {"Categories": "quant-ph"}}, "bc", 2),
        ({"where": {"categories": ["hep", "math"]}}, "ae", 3),
        ({"where": {"categories": "cs.it", "abstract": "two"}}, "b", 4),
        ({"since": "2001-04", "until": 2002}, "bc", 3),
        ({"until": date(2001, 3, 31)}, "a", 4),
        ({"since": "2003", "where": {"categories": "-"}, "until": "2009-01"}, "", 4),
    ],
)
def test_selections(write, monkeypatch, content, options, kept, left_out):
    monkeypatch.setattr(compression, "_CHUNK_BYTES", 100)
    corpus = read_corpus(write(content), **options)
    assert ("".join(corpus.documents["id"]), corpus.report.left_out) == (kept, left_out)
    assert corpus.report.records + left_out == len(RECORDS)


@pytest.mark.parametrize("text", ["quant-ph", "Économie & droit", "物理"])
def test_lines_that_cannot_match_are_never_held_and_the_rest_keep_their_numbers(write, text):
    selection = Selection.checked(where={"categories": text}, since=None, until=None, by=None)
    sieve = LineSieve.of(CorpusRequest({}, None, selection), None)
    wanted = [RECORDS[1] | {"categories": [unicodedata.normalize("NFD", text.upper())]}]
    others = [RECORDS[-1], RECORDS[-1] | {"abstract": text}] * 500
    content = json_lines(RECORDS[:1] + wanted + others).encode()
    held = open_source(write(content), Opening(new_sieve=lambda: sieve)).data
    assert held == json_lines(RECORDS[:1] + wanted).encode() + b"\n" * 1000
    assert read_corpus(write(content), where=selection.where).documents["id"].to_list() == ["b"]
    with pytest.raises(FormatError, match="line 1003"):
        read_corpus(write(content + b'{"id": "cut'), where=selection.where)


def test_a_page_on_one_line_is_not_judged_by_its_own_fields(write):
    pages = json_lines([{"categories": "any", "results": [record]} for record in RECORDS])
    assert read_corpus(write(pages), where={"categories": "cs.it"}).documents["id"].to_list() == ["b", "c"]


def test_a_paper_is_selected_by_its_finest_date():
    text = "One abstract that is long enough to stand for its paper."
    frame = pl.DataFrame({"date": ["2020", "2020-11-05", "2020-02-01"], "text": [text, text, "Other."]})
    report = read_corpus(frame, until="2020-06").report
    assert (report.kept, report.duplicates, report.left_out) == (1, 0, 2)


def test_a_column_that_is_missing(write):
    with pytest.raises(FormatError, match=r"no column 'category' among .*'categories'"):
        read_corpus(write(LINES), where={"category": "quant-ph"})
    with pytest.warns(DataWarning, match="ris: there is no column 'categories'"):
        assert (
            read_corpus([write(LINES), write(RIS, "ris")], where={"categories": "quant"}).report.left_out == 4
        )
    with pytest.warns(DataWarning, match="none of the 5 records was selected"):
        assert read_corpus(write(LINES), where={"categories": "biology"}).documents.is_empty()


@pytest.mark.parametrize(
    "options",
    [
        {"where": "quant-ph"},
        {"where": {"a": ""}},
        {"where": {"a": None}},
        {"since": "03/04/2020"},
        {"until": 2020.5},
        {"since": 2021, "until": 2020},
    ],
)
def test_bad_options(options):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(options))}.* must"):
        read_corpus("absent", **options)


@pytest.mark.parametrize(
    "text",
    [
        "Se estudia el musgo de los muros y la sombra que recibe.",
        "Wir untersuchen das Moos und die Mauer mit der Lupe.",
        "我们研究墙上的苔藓。",
    ],
)
def test_much_text_that_is_not_english(text):
    english = "We study the moss of de la Rue and von Moos in the shade."
    assert read_corpus(pl.DataFrame({"year": 2020, "text": [english]})).report.notices == ()
    with pytest.warns(DataWarning, match="about 50% of the abstracts are not in English"):
        read_corpus(pl.DataFrame({"year": 2020, "text": [english, text]}))
