"""Reading a corpus and its fields in one pass."""

import logging
from collections import Counter
from pathlib import Path

import polars as pl
import pytest
from zipping import zipped

from errw import DataWarning, FormatError, read_corpus
from errw._io import compression
from errw._io.corpora.read import read_fields

FILES = {
    "a/one.csv": "id,date,title,abstract\nx,2001,Winds,Stellar winds.\ny,2002,Dust,Dust clouds.\n",
    # Its copy of x has a finer date, which only a field with this file may use.
    "a/deep/two.csv": "id,date,title,abstract\nx,2001-05-17,Winds,Stellar winds.\n,2003,,Thank you.\n",
    "a/shopping.dat": "milk and eggs\n",
    "b/both.zip": zipped({"z.csv": b"year,abstract\n2004,Black holes.\n", "README": b"Notes."}),
    "texts/2005.txt": "A first speech.",
    "texts/2006.txt": "A second speech.",
    # Among several files its name makes it a note, but alone it is read.
    "citation.txt": "TY  - JOUR\nPY  - 2007\nAB  - Neutron stars.\nER  - \n",
}
FIELDS = {
    "folder": ["a"],
    "file": [str(Path("a/one.csv"))],
    "pattern": ["a/deep/*.csv", "b"],
    "again": ["b", "a"],
    "texts": ["texts"],
    "alone": ["citation.txt"],
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize("options", [{}, {"since": "2001-03"}, {"until": 2003}])
def test_each_corpus_is_what_read_corpus_gives(options):
    whole, parts = read_fields(FIELDS, options)
    assert list(parts) == list(FIELDS)
    distinct = list(dict.fromkeys(path for paths in FIELDS.values() for path in paths))
    for corpus, paths in [(whole, distinct), *zip(parts.values(), FIELDS.values(), strict=True)]:
        expected = read_corpus(paths, **options)
        assert corpus.documents.equals(expected.documents)
        assert corpus.report == expected.report
        assert corpus.report.set_aside.equals(expected.report.set_aside)


@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_each_file_is_opened_once(monkeypatch):
    opened, read_file = Counter(), compression.read_file

    def counting(path, sieve):
        opened[Path(path).as_posix()] += 1
        return read_file(path, sieve)

    monkeypatch.setattr(compression, "read_file", counting)
    read_fields(FIELDS, {})
    assert opened == dict.fromkeys(FILES, 1)


def test_notices_and_readings_are_given_once(caplog):
    caplog.set_level(logging.INFO, "errw.read")
    with pytest.warns(DataWarning) as caught:
        whole, _ = read_fields(FIELDS, {})
    assert any("shopping.dat" in notice for notice in whole.report.notices)
    assert tuple(str(warning.message) for warning in caught) == whole.report.notices
    assert tuple(caplog.messages) == whole.report.readings != ()


def test_a_data_frame_in_two_fields_is_once_in_the_whole():
    frame = pl.DataFrame({"year": [1999], "abstract": ["Cosmic rays."]})
    whole, parts = read_fields({"one": frame, "two": [frame, "a/one.csv"]}, {})
    assert [corpus.report.records for corpus in (whole, *parts.values())] == [3, 1, 3]


def test_a_field_without_records_is_refused():
    with pytest.warns(DataWarning), pytest.raises(FormatError, match=r"a/\*.dat: no file of records"):
        read_fields({"one": "a/one.csv", "two": "a/*.dat"}, {})


def test_bad_fields_are_named():
    with pytest.raises(TypeError, match=r"fields\['one'\] must be a file"):
        read_fields({"one": 3}, {})
    with pytest.raises(ValueError, match="at least one field"):
        read_fields({}, {})
