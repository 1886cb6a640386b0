"""Choosing the extractor for a corpus, and checking the options about words that the built-in ones take."""

import os
import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import polars as pl

from errw._base import checks
from errw._base.errors import warn
from errw._corpus.extractors.custom import Custom, ExtractorFunction
from errw._corpus.extractors.extractor import Extractor
from errw._corpus.extractors.keywords import Keywords
from errw._corpus.extractors.phrases import Phrases

WordList: TypeAlias = Iterable[str] | os.PathLike[str]

_LONGEST_USUAL_PHRASE = 4


def choose(
    documents: pl.DataFrame, function: ExtractorFunction | None, about_words: Mapping[str, Any]
) -> Extractor:
    """The user's `function` if there is one, or else the built-in extractor that suits the documents."""
    if function is not None:
        return Custom(function)
    settings = _word_settings(**about_words)
    return Keywords(settings) if "keywords" in documents.columns else Phrases(settings)


def _word_settings(
    *,
    min_words: int,
    max_words: int,
    fold_plurals: bool,
    general_words: WordList | None,
    extra_general_words: WordList,
) -> dict[str, Any]:
    min_words = checks.integer("min_words", min_words, low=1, high=1000)
    return {
        "min_words": min_words,
        "max_words": checks.integer("max_words", max_words, low=min_words, high=1000),
        "fold_plurals": checks.flag("fold_plurals", fold_plurals),
        "general_words": None if general_words is None else _word_list("general_words", general_words),
        "extra_general_words": _word_list("extra_general_words", extra_general_words),
    }


def _word_list(name: str, value: WordList) -> list[str]:
    """The words and phrases themselves, sorted, so that the settings repeat a run without the file."""
    if isinstance(value, os.PathLike):
        value = _read_entries(value)
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise TypeError(f"{name} must be a list of words or a pathlib.Path, got {reprlib.repr(value)}")
    entries = set()
    for entry in value:
        if not isinstance(entry, str):
            raise TypeError(f"{name} must hold only strings, got {reprlib.repr(entry)}")
        entries.add(" ".join(entry.lower().split()))
    return sorted(entries - {""})


def _read_entries(path: os.PathLike[str]) -> list[str]:
    """What stands between commas, tabs and line ends, or each word if most is too long for phrases."""
    from errw._io.source import open_source

    text = re.sub("#.*", "", open_source(path).text)
    entries = [words for entry in re.split(r"[,;\t\n]", text) if (words := entry.split())]
    if 2 * sum(len(words) > _LONGEST_USUAL_PHRASE for words in entries) >= len(entries):
        return [word for words in entries for word in words]
    if phrases := [" ".join(words) for words in entries if len(words) > 1]:
        warn(
            f"{os.fspath(path)}: words with only spaces between them, such as {reprlib.repr(phrases[0])}, "
            "were read as one phrase; to leave out each word, put commas between them"
        )
    return [" ".join(words) for words in entries]
