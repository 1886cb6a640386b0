"""Finding the concepts of a batch of documents, in the style of Milojević (2015).

Each distinct word is judged once. After that a text is an array of word numbers, and the phrases are
found by array arithmetic.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._corpus.extractors.clean import clean
from errw._corpus.extractors.keywords import Keywords
from errw._corpus.extractors.plurals import NEVER_FOLDED, corrected, is_in_capitals, singular
from errw._corpus.extractors.words import Lexicon, Role, split
from errw._sequences.items import distinct_texts


class Phrases:
    """The runs of words between punctuation and general words, by the options about words in `settings`."""

    takes_batches = True

    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings = settings
        self.definition = (
            f"a phrase of at least {settings['min_words']} technical words (min_words=, --min-words)"
        )
        self._lexicon = Lexicon.build(settings["general_words"], settings["extra_general_words"])
        self._keywords = Keywords(settings)

    def find(self, documents: pl.DataFrame, wanted: Collection[str]) -> pl.DataFrame:
        found = _from_abstracts(
            documents["abstract"],
            self._lexicon,
            min_words=self.settings["min_words"],
            max_words=self.settings["max_words"],
            fold_plurals=self.settings["fold_plurals"],
            short=wanted,
        )
        return self._keywords.without_general(found)

    def spell(self, texts: list[str]) -> list[str]:
        return self._keywords.spell(texts)


def _from_abstracts(
    abstracts: pl.Series,
    lexicon: Lexicon,
    *,
    min_words: int,
    max_words: int,
    fold_plurals: bool,
    short: Collection[str],
) -> pl.DataFrame:
    """Every phrase of every abstract, in order, with columns `document` (its row) and `concept`.

    Those in `short` are kept even if they have too few words.
    """
    texts = clean(abstracts)
    if len(rows := is_in_capitals(texts).arg_true()):
        texts = texts.scatter(rows, texts.gather(rows).str.to_titlecase())
    written, words, text_ends = _number_words(texts)
    table = lexicon.describe(written)
    terms = [term for term in lexicon.terms if len(term) <= max_words]
    tied = _tie_terms(words, table["singular"], terms)
    first, last = _spans(table["role"].to_numpy()[words], tied, max_words)
    long_enough = last - first + 1 >= (1 if short else min_words)
    first, last = first[long_enough], last[long_enough]

    lengths = last - first + 1
    owner = np.repeat(np.arange(len(first)), lengths)
    places = np.arange(len(owner)) + (last + 1 - np.cumsum(lengths))[owner]
    # The noun that takes the plural is the last, or the one before "of": degrees of freedom.
    is_of = (table["word"] == "of").to_numpy()
    heads = table["singular" if fold_plurals else "word"]
    spellings = pl.concat(
        [table["word"] + "-", heads + "-", heads + "\n", table["word"] + "\n"], rechunk=True
    )
    is_before, is_noun = ((table["word"] == word).to_numpy() for word in NEVER_FOLDED)
    form = is_of[words[places + 1]].astype(np.intp)
    form[np.cumsum(lengths) - 1] = 2 + (is_noun[words[last]] & is_before[words[last - 1]])
    # Joining all the words and cutting at the line ends is much faster than joining each phrase.
    text = spellings.gather(words[places] + form * len(table)).str.join("")
    documents = np.searchsorted(text_ends, last, side="right").astype(np.uint32)
    found = pl.DataFrame({"document": documents, "concept": text.str.split("\n")[0].head(len(last))})
    found = found.with_columns(words=lengths).filter(~pl.col("concept").is_in(lexicon.idioms))
    if fold_plurals:
        found = found.with_columns(corrected(found["concept"]))
    if short:
        found = found.filter((pl.col("words") >= min_words) | pl.col("concept").is_in(list(short)))
    return found.drop("words")


def _number_words(texts: pl.Series) -> tuple[pl.Series, NDArray[np.uint32], NDArray[np.uint32]]:
    """The distinct words; each word of the texts as its row among them; and where each text ends among those.

    Every text ends in the word ".". Texts are cut at spaces, and each distinct piece is split only once.
    """
    lists = (texts + " .").str.split(" ")
    distinct_pieces, pieces = distinct_texts(lists.explode())
    parts = split(distinct_pieces)
    written, rows = distinct_texts(parts.explode().drop_nulls())
    sizes = parts.list.len().to_numpy()
    counts = sizes.take(pieces)
    ends = counts.cumsum(dtype=np.uint32)
    # A word's place in `rows` is its place in the text plus an offset, which all the words of a piece share.
    # An offset may be negative. Unsigned integers, which save memory, count modulo 2**32, so the sum is
    # still right.
    places = (sizes.cumsum(dtype=np.uint32).take(pieces) - ends).repeat(counts)
    places += np.arange(len(places), dtype=np.uint32)
    return written, rows.take(places), ends[lists.list.len().cum_sum().to_numpy() - 1]


def _tie_terms(
    words: NDArray[np.integer], singulars: pl.Series, terms: list[tuple[str, ...]]
) -> NDArray[np.bool_]:
    """Whether each word forms a fixed term with the next."""
    tied = np.zeros(len(words), dtype=bool)
    if not terms:
        return tied
    parts = pl.Series([part for term in terms for part in term])
    folded = dict(zip(parts, singular(parts), strict=True))
    digit = {part: i for i, part in enumerate(dict.fromkeys(folded.values()), start=1)}
    digits = singulars.replace_strict(digit, default=0, return_dtype=pl.UInt16).to_numpy()[words]
    # A run of words reads as a number in this base, so all terms of one length are matched at once.
    base = len(digit) + 1
    starts = np.flatnonzero(digits)
    keys = digits[starts].astype(np.int64)
    for length in range(2, max(map(len, terms)) + 1):
        following = digits[starts + length - 1]  # In range: every text ends in a stop, which is in no term.
        starts, keys = starts[following > 0], (keys * base + following)[following > 0]
        wanted = [
            sum(digit[folded[part]] * base**power for power, part in enumerate(reversed(term)))
            for term in terms
            if len(term) == length
        ]
        found = starts[np.isin(keys, wanted, kind="sort")]
        for offset in range(length - 1):
            tied[found + offset] = True
    return tied


def _spans(
    roles: NDArray[np.uint8], tied: NDArray[np.bool_], max_words: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first and last position of each phrase."""
    follows_tie = np.roll(tied, 1)
    inside = (roles != Role.GENERAL.value) | tied | follows_tie
    closes = (roles == Role.CLOSING.value) & ~tied
    starts_run = inside & np.roll(closes | ~inside, 1)
    run_starts = np.flatnonzero(starts_run)

    nouns = np.flatnonzero(inside & (roles != Role.QUALIFIER.value) & ~tied)
    runs = starts_run.cumsum(dtype=np.uint32)[nouns].astype(np.intp) - 1
    is_last = np.diff(runs, append=len(run_starts)) > 0
    last = nouns[is_last]
    first = np.maximum(run_starts[runs[is_last]], last - max_words + 1)
    # Rather a shorter phrase than half a term: "black hole mass function" gives "mass function".
    while (halved := follows_tie[first] & (first < last - 1)).any():
        first[halved] += 1
    return first, last
