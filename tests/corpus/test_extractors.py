"""Concepts from a function of the user's."""

import dataclasses
import html
import json
import pickle
import re
import threading
from functools import partial

import numpy as np
import polars as pl
import pytest

import errw
from errw._corpus import batches
from errw._corpus.concepts import what_a_concept_is
from errw._report.python_code import study_code


def corpus_of(*texts):
    ids = [f"d{row:03}" for row in range(len(texts))]
    years = [1900 + row // 4 for row in range(len(texts))]
    return errw.read_corpus(pl.DataFrame({"id": ids, "year": years, "abstract": texts}))


def split(texts, separator=";"):
    return [[part for part in text.split(separator) if part != "filler"] for text in texts]


class Splitter:
    def __call__(self, texts):
        return split(texts)


@pytest.fixture(scope="module")
def corpus():
    return corpus_of("Black Holes;the;Black Holes;QKD", "filler", "QKD;black hole;C++")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "Black Holes;the;QKD||QKD;black hole;C++"),
        ({"once_per_document": False}, "Black Holes;the;Black Holes;QKD||QKD;black hole;C++"),
        ({"min_frequency": 2}, "QKD||QKD"),
        ({"max_concepts": 2}, "Black Holes;the||QKD;black hole"),
        ({"synonyms": {"black hole": "Black Holes"}}, "Black Holes;the;QKD||QKD;Black Holes;C++"),
    ],
)
def test_concepts_are_kept_as_given_and_the_general_options_apply(corpus, options, expected):
    concepts = corpus.concepts(extractor=split, **options)
    lists = np.split(concepts.sequence.to_numpy(), concepts.offsets[1:-1])
    assert "|".join(map(";".join, lists)) == expected
    assert corpus.concepts(**concepts.settings | {"extractor": split}).sequence.equals(concepts.sequence)


def test_a_synonym_must_be_spelt_as_the_extractor_spells_it(corpus):
    with pytest.warns(errw.DataWarning, match="match no concept, such as 'qkd'"):
        corpus.concepts(extractor=split, synonyms={"qkd": "keys"})


@pytest.mark.parametrize(
    "extractor",
    [
        lambda texts: (iter(concepts) for concepts in split(texts)),
        lambda texts: tuple(np.array(concepts, dtype=str) for concepts in split(texts)),
        lambda texts: pl.Series(split(texts)),
        lambda texts: [dict.fromkeys(concepts).keys() for concepts in split(texts)],
    ],
)
def test_anything_like_a_list_will_do(corpus, extractor):
    assert corpus.concepts(extractor=extractor).sequence.equals(corpus.concepts(extractor=split).sequence)


def test_it_is_called_once_in_this_thread_with_every_abstract(corpus, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_BYTES", 1)
    monkeypatch.setattr(batches, "_BYTES_FOR_A_THREAD", 1)
    calls = []

    def recording(texts):
        calls.append((texts, threading.get_ident()))
        return split(texts)

    documents = corpus.documents.with_columns(keywords=pl.lit(["ignored"]))
    concepts = dataclasses.replace(corpus, documents=documents).concepts(extractor=recording)
    assert calls == [(documents["abstract"].to_list(), threading.get_ident())]
    assert "ignored" not in concepts.sequence


@pytest.mark.parametrize(
    ("extractor", "name"),
    [
        (split, "split"),
        (partial(split, separator=";"), "split"),
        (Splitter(), "Splitter"),
        (Splitter().__call__, "Splitter.__call__"),
        (lambda texts: split(texts), "<lambda>"),
    ],
)
def test_the_settings_name_it_and_the_concepts_pickle(corpus, extractor, name):
    concepts = pickle.loads(pickle.dumps(corpus.concepts(extractor=extractor)))
    expected = {"extractor": f"{__name__}.{name}", "once_per_document": True, "min_frequency": 1}
    assert json.loads(json.dumps(concepts.settings)) == expected
    assert concepts.graph().n_edges == 6
    with pytest.raises(TypeError, match="pass the function itself"):
        corpus.concepts(**concepts.settings)


@pytest.mark.parametrize(
    "option",
    [
        {"min_words": 5},
        {"max_words": 4},
        {"fold_plurals": False},
        {"general_words": []},
        {"extra_general_words": np.array(["a", "b"])},
    ],
)
def test_options_about_words_are_refused(corpus, option):
    with pytest.raises(ValueError, match=f"^{next(iter(option))} cannot be used with extractor="):
        corpus.concepts(extractor=split, **option)


@pytest.mark.parametrize(
    ("returned", "error", "message"),
    [
        (None, TypeError, "for each text, got None"),
        ("abc", TypeError, "got the str 'abc'"),
        ({0: [], 1: [], 2: []}, TypeError, "got the dict"),
        ([[], []], ValueError, "returned 2 for 3 texts"),
        ([[]] * 4, ValueError, "returned 4 for 3 texts"),
        (["a", "b", "c"], TypeError, "for text 0 (id 'd000') it gave the str 'a'"),
        ([[], None, []], TypeError, "for text 1 (id 'd001') it gave None"),
        ([[], [], {"a"}], TypeError, "A set has no fixed order"),
        ([[], [], ["a", None]], TypeError, "as strings, but for text 2 (id 'd002') it gave None"),
        ([[("a", 0.5)], [], []], TypeError, "it gave the tuple ('a', 0.5)"),
        ([[" "], [], []], ValueError, "blank concept ' ' for text 0"),
    ],
)
def test_a_wrong_return_value_is_named(corpus, returned, error, message):
    with pytest.raises(error, match=re.escape(message)):
        corpus.concepts(extractor=lambda texts: returned)


def test_an_extractor_must_be_a_function(corpus):
    with pytest.raises(TypeError, match="extractor must be a function from a list of texts"):
        corpus.concepts(extractor=["a"])


def test_without_concepts_the_error_names_the_extractor():
    with pytest.raises(ValueError, match=r"no graph \(extractor=\S*split, min_frequency=1\)"):
        corpus_of("filler").concepts(extractor=split).graph()


def test_what_a_concept_is(corpus):
    ending = " with at least 1 uses (min_frequency=, --min-frequency)"
    phrases = corpus.concepts(min_words=3)
    of_phrases = "A concept is a phrase of at least 3 technical words (min_words=, --min-words)" + ending
    assert what_a_concept_is(phrases) == of_phrases
    assert what_a_concept_is(dataclasses.replace(phrases, _definition=None)) == of_phrases
    with_keywords = dataclasses.replace(
        corpus, documents=corpus.documents.with_columns(keywords=pl.lit(["a"]))
    )
    assert what_a_concept_is(with_keywords.concepts()) == "A concept is a keyword" + ending
    custom = what_a_concept_is(corpus.concepts(extractor=split))
    assert custom == f"A concept is a string from the extractor {__name__}.split" + ending


@pytest.mark.slow
def test_a_study_is_saved_and_its_code_repeats_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    numbers = np.random.default_rng(1).zipf(1.3, (200, 8))
    corpus = corpus_of(*(";".join(f"<b>Term</b> $\\x{{{number}$" for number in row) for row in numbers))
    concepts = corpus.concepts(extractor=lambda texts: split(texts), max_concepts=7)
    study = errw.study(concepts, steps=1000, rng=1)
    study.save("first")
    loaded = errw.load("first")
    assert loaded.summary["settings"]["concepts"] == concepts.settings
    assert loaded.vocabulary.equals(concepts.vocabulary)
    page = (tmp_path / "first" / "report.html").read_text(encoding="utf-8")
    code = study_code(loaded)
    assert code in html.unescape(page)
    assert "<b>Term" not in page
    filled_in = code.replace("errw.read_corpus(...)", "given").replace("extractor = ...", "extractor = split")
    exec(filled_in, {"given": corpus, "split": split})
    assert errw.load("errw-study").heaps.equals(study.heaps)
    assert errw.load("errw-study").summary["dw"] == study.summary["dw"]
