"""Titles and abstracts, cleaned and split into numbered words."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base.pickles import Part
from errw._corpus.batches import in_threads, plan_batches
from errw._corpus.extractors.clean import clean, strip_markup
from errw._corpus.extractors.phrases import number_words
from errw._corpus.extractors.plurals import is_in_capitals
from errw._corpus.language import FOREIGN_WORDS
from errw._sequences.items import distinct_texts

# The engine is told of an opening bracket by this word.
_BRACKET = "_"
# So many short words of another language, within so many words, mark a passage in that language.
_FOREIGN_MARKS, _FOREIGN_REACH = 3, 12


@dataclass(frozen=True, eq=False)
class Batch(Part):
    """The words of some papers' titles and then of their abstracts, and where each of those texts ends."""

    first_paper: int
    words: NDArray[np.uint32]
    ends: NDArray[np.uint32]


@dataclass(frozen=True, eq=False)
class Numbered(Part):
    """The distinct words as they are `written`, the `batches` that number them, and the `threads` to use."""

    written: pl.Series
    batches: list[Batch]
    threads: int

    def counts(self) -> NDArray[np.int64]:
        """How often each word is used."""
        counts = np.zeros(len(self.written), np.int64)
        for batch in self.batches:
            counts += np.bincount(batch.words, minlength=len(counts))
        return counts

    def lengths(self) -> NDArray[np.int64]:
        """How many words each paper has."""
        return np.concatenate(
            [np.diff(own.ends, prepend=0).reshape(2, -1).sum(axis=0) for own in self.batches]
        )

    def of_papers(self, rows: NDArray[np.intp]) -> "Numbered":
        """Only these papers, which must be in order, and only the words that they have."""
        batches = []
        for batch in self.batches:
            count = len(batch.ends) // 2
            first, stop = np.searchsorted(rows, [batch.first_paper, batch.first_paper + count])
            if first < stop:
                is_kept = np.zeros(count, dtype=np.bool_)
                is_kept[rows[first:stop] - batch.first_paper] = True
                is_text, sizes = np.tile(is_kept, 2), np.diff(batch.ends, prepend=0)
                words, ends = batch.words[is_text.repeat(sizes)], sizes[is_text].cumsum(dtype=np.uint32)
                batches.append(Batch(int(first), words, ends))
        is_used = replace(self, batches=batches).counts() > 0
        numbers = is_used.cumsum(dtype=np.uint32) - np.uint32(1)
        batches = [replace(batch, words=numbers.take(batch.words)) for batch in batches]
        return Numbered(self.written.filter(is_used), batches, self.threads)

    def abstracts(self) -> list[str]:
        """The words of each paper's abstract, without an acronym in brackets. Any punctuation is a "."."""
        texts = []
        for batch in self.batches:
            every = self.written.gather(batch.words).to_list()
            bounds = pairwise(batch.ends[len(batch.ends) // 2 - 1 :])
            texts += [
                re.sub(rf" \. {_BRACKET} \w+ \.", "", " ".join(every[start:stop])) for start, stop in bounds
            ]
        return texts


def number_texts(titles: pl.Series, abstracts: pl.Series) -> Numbered:
    """Clean, split and number the texts."""
    lengths, threads = plan_batches(abstracts, "terms")

    def number(rows: tuple[int, int]) -> tuple[pl.Series, Batch]:
        both = pl.concat([strip_markup(titles.slice(*rows)), clean(abstracts.slice(*rows))])
        # In LaTeX, two hyphens are the dash between names: Aharonov--Bohm.
        dashed = both.str.contains("--", literal=True).arg_true()
        both = both.scatter(dashed, both.gather(dashed).str.replace_all(r"--(\p{Lu}\p{Ll})", "-${1}"))
        both = _without_shouting(both)
        written, words, ends = number_words(both.str.replace_all("(", f" . {_BRACKET} ", literal=True))
        return written, Batch(rows[0], words, ends)

    parts = list(in_threads(number, zip(lengths.cum_sum() - lengths, lengths, strict=True), threads))
    written, numbers = distinct_texts(pl.concat([pl.Series(["."]), *(own for own, _ in parts)]))
    is_foreign, start = written.is_in(FOREIGN_WORDS).to_numpy(), 1
    for own, batch in parts:
        batch.words[:] = numbers[start : start + len(own)].take(batch.words)
        _stop_out_foreign_passages(batch, is_foreign)
        start += len(own)
    return Numbered(written, [batch for _, batch in parts], threads)


def _without_shouting(texts: pl.Series) -> pl.Series:
    """Older exports have whole texts in capitals, in which every word would pass for a name."""
    rows = (is_in_capitals(texts) | texts.str.contains("^(?:[^a-z ]+ ){5}")).arg_true()
    return texts.scatter(rows, texts.gather(rows).str.to_lowercase())


def _stop_out_foreign_passages(batch: Batch, is_foreign: NDArray[np.bool_]) -> None:
    """Replace each passage in another language, as in a translated abstract, by the word 0: a full stop."""
    places = np.flatnonzero(is_foreign.take(batch.words))
    firsts, lasts = places[: 1 - _FOREIGN_MARKS], places[_FOREIGN_MARKS - 1 :]
    texts = np.searchsorted(batch.ends, firsts, side="right")
    # The name of a place or a person can hold two such words, but seldom three different ones.
    is_passage = (lasts - firsts <= _FOREIGN_REACH) & (lasts < batch.ends[texts])
    is_passage &= batch.words[firsts] != batch.words[lasts]
    starts = np.append(np.uint32(0), batch.ends)
    for first, last, text in zip(firsts[is_passage], lasts[is_passage], texts[is_passage], strict=True):
        margin = _FOREIGN_REACH // 2
        batch.words[max(first - margin, starts[text]) : min(last + margin, batch.ends[text])] = 0
