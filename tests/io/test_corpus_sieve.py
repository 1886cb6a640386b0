"""Reading JSON Lines with `where` gives the same with the sieve as without it."""

import gzip
import json
import random
import re
import warnings

import pytest
from zipping import zipped

from errw import FormatError, read_corpus
from errw._io import compression
from errw._io.corpora.sieve import LineSieve

VALUES = ["quant-ph", "cs.IT Quant-PH", "hep-th", "math/CO", "Économie & droit", "物理", "\u212aelvin", "Dİ"]
VALUES += ['a "b"', "", None, 1997, 2.5, True, float("nan"), ["hep-th", "QUANT-PH"], {"name": "quant-ph"}]
TEXTS = ["quant-ph", "cs.", "math/co", "économie &", "物理", "kelvin", "di", '"b"', "199", "true", "-", "no"]
ODD_LINES = ["", "  ", "// quant-ph", '{"id": "cut', "[]", "7"]
PACKINGS = [
    str.encode,
    lambda text: text.rstrip().encode(),
    lambda text: text.replace("\n", "\r\n").encode(),
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: gzip.compress(text.encode()),
    lambda text: gzip.compress(text.encode())[:-30],
    lambda text: zipped({"a": text.encode()}),
]


def random_line(rng, number):
    record = {"id": f"p{number}", "date": "2001-02-03", "abstract": f"On {rng.choice(TEXTS)} {number}."}
    for key, share in {"categories": 0.9, "Categories ": 0.1, "journal": 0.9}.items():
        if not number or rng.random() < share:
            record[key] = rng.choice(VALUES)
    line = json.dumps(record, ensure_ascii=rng.random() < 0.5)
    if rng.random() < 0.2:
        line = re.sub("[-qQ物]", lambda letter: rf"\u{ord(letter[0]):04X}", line).replace("/", r"\/")
    return rng.choice(ODD_LINES) if number and rng.random() < 0.03 else line


def random_case(seed):
    """The content of a file, and the options to read it with."""
    rng = random.Random(seed)
    text = "".join(random_line(rng, number) + "\n" for number in range(40))
    columns = rng.sample(["categories", "Journal"], rng.choice([1, 1, 2]))
    where = {name: rng.sample(TEXTS, rng.randint(1, 3)) for name in columns}
    return rng.choice(PACKINGS)(text), {"where": where, "skip_damaged": rng.random() < 0.7}


def outcome(path, options):
    with warnings.catch_warnings(action="ignore"):
        try:
            corpus = read_corpus(path, **options)
        except FormatError as error:
            found = str(error)
        else:
            found = repr((corpus.documents.rows(), vars(corpus.report)))
    # In a sifted file, a record is named only by its line.
    return re.sub("record [0-9]+ is not", "a record is not", found)


@pytest.mark.parametrize("seed", range(24))
def test_the_sieve_changes_no_result(write, monkeypatch, seed):
    content, options = random_case(seed)
    path = write(content)
    monkeypatch.setattr(compression, "_CHUNK_BYTES", [250, 1000, 1 << 20][seed % 3])
    sifted = outcome(path, options)
    monkeypatch.setattr(LineSieve, "of", lambda request, encoding: None)
    assert sifted == outcome(path, options)


@pytest.mark.parametrize(
    ("spelling", "text"),
    [(r"quant\u002Dph", "quant-ph"), (r"\u212Aelvin", "kelvin"), ("\u212aelvin", "kelvin"), ("Dİ", "di")],
)
def test_a_value_is_found_however_it_is_spelled(write, monkeypatch, spelling, text):
    line = '{{"id": "{0}", "date": "2001", "abstract": "On {0}.", "tag": "{1}"}}\n'
    content = line.format("a", "x") + line.format("b", spelling) + line.format("c", "x" * 500)
    monkeypatch.setattr(compression, "_CHUNK_BYTES", 100)
    corpus = read_corpus(write(content), where={"tag": text})
    assert (corpus.documents["id"].to_list(), corpus.report.left_out) == (["b"], 2)
