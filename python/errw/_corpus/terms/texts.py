"""Titles and abstracts as numbered words, each with the key by which its spellings are matched."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib import resources
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base.threads import in_background
from errw._corpus.batches import in_threads, plan_batches
from errw._corpus.extractors.clean import clean, strip_markup
from errw._corpus.extractors.phrases import number_words
from errw._corpus.extractors.plurals import is_in_capitals, singular
from errw._corpus.extractors.words import Lexicon, Role, spell
from errw._corpus.language import FOREIGN_WORDS
from errw._sequences.items import distinct_texts

_Result = TypeVar("_Result")

#: A capital after the first letter, or letters and then a digit: BERT, pXRF, word2vec.
NAME = r"^\p{L}[\p{L}\p{N}]*\p{Lu}|^\p{L}{2,}-?\p{N}|^\p{Lu}\p{N}|^\p{N}\p{Lu}\b"
_PART = r"[^‐‑–-]+"
# The engine is told of an opening bracket by this word.
_BRACKET = "_"
_MOST_PARTS = 12
# These keep a space in their key, so that "a symmetric" is not "asymmetric".
_NEVER_JOINED = ["a", "an", "and", "as", "at", "be", "for", "in", "is", "of", "or", "the", "to"]
# Keys are never shown, so it does no harm that these also change some American words.
_TO_AMERICAN = (
    (r"(\w{3}[iy])s(e|ed|er|ing|ation|able)$", "${1}z${2}"),
    (r"(\w{3})our(al|ed|ing|ite|hood|less)?$", "${1}or${2}"),
    (r"(\w{2}[bt])re$", "${1}er"),
    (r"(\w{3})ll(ed|er|ing)$", "${1}l${2}"),
    (r"(\w{3})logue$", "${1}log"),
    (r"([hlmnpiz])[ao]e([a-z]{2})", "${1}e${2}"),
    (r"^artef", "artif"),
    (r"^grey", "gray"),
    (r"^programme$", "program"),
    (r"sulph", "sulf"),
)
# So many short words of another language, within so many words, mark a passage in that language.
_FOREIGN_MARKS, _FOREIGN_REACH = 3, 12


class Batch(NamedTuple):
    """The words of some papers' titles and then of their abstracts, and where each of those texts ends."""

    first_paper: int
    words: NDArray[np.uint32]
    ends: NDArray[np.uint32]


@dataclass(frozen=True)
class Texts:
    """A corpus, ready for the engine.

    Attributes:
        own_names: In lower case, the names that are kept apart from a word with the same letters.
        threads: How many may work on the batches.
    """

    words: _core.Words
    batches: list[Batch]
    own_names: pl.Series
    threads: int

    def each(self, work: Callable[[Batch], _Result]) -> list[_Result]:
        """The result of `work` for each batch."""
        return list(in_threads(work, self.batches, self.threads))


def read_texts(titles: pl.Series, abstracts: pl.Series, own_names: pl.Series | None = None) -> Texts:
    """Clean, split and number the texts, and judge each distinct word. `own_names` may be other texts'."""
    lengths, threads = plan_batches(abstracts, "terms")

    def number(rows: tuple[int, int]) -> tuple[pl.Series, Batch]:
        both = pl.concat([strip_markup(titles.slice(*rows)), clean(abstracts.slice(*rows))])
        # In LaTeX, two hyphens are the dash between names: Aharonov--Bohm.
        both = _without_shouting(both).str.replace_all(r"--(\p{Lu}\p{Ll})", "-${1}")
        written, words, ends = number_words(both.str.replace_all("(", f" . {_BRACKET} ", literal=True))
        return written, Batch(rows[0], words, ends)

    parts = list(in_threads(number, zip(lengths.cum_sum() - lengths, lengths, strict=True), threads))
    written, numbers = distinct_texts(pl.concat([pl.Series(["."]), *(own for own, _ in parts)]))
    is_foreign = written.is_in(FOREIGN_WORDS).to_numpy()
    start, counts = 1, np.zeros(len(written), np.int64)
    for own, batch in parts:
        batch.words[:] = numbers[start : start + len(own)].take(batch.words)
        _stop_out_foreign_passages(batch, is_foreign)
        counts += np.bincount(batch.words, minlength=len(written))
        start += len(own)

    words, own_names = _judged(written, counts, own_names, threads)
    return Texts(words, [batch for _, batch in parts], own_names, threads)


def keys_of(phrases: pl.Series, own_names: pl.Series) -> pl.Series:
    """The key of each phrase, as the engine would make it in a text. It is empty if there is no word."""
    if phrases.is_empty():
        return pl.Series("key", [], pl.String)
    written, words, ends = number_words(strip_markup(phrases))
    parts = _parts(written, own_names).group_by("word", maintain_order=True).agg(pl.col("key").str.join(""))
    owners = np.searchsorted(ends, np.arange(len(words)), side="right")
    table = pl.DataFrame({"phrase": owners, "key": parts["key"].gather(words)})
    joined = table.group_by("phrase", maintain_order=True).agg(pl.col("key").str.join(""))
    return joined["key"].str.strip_chars(".")


@functools.cache
def word_list(name: str) -> pl.Series:
    """The keys of one section of `everyday_words.txt`."""
    text = resources.files("errw._corpus.terms").joinpath("everyday_words.txt").read_text(encoding="utf-8")
    sections = re.split(r"\[(\w+)\]", re.sub("#.*", "", text))
    return word_keys(pl.Series(sections[sections.index(name, 1) + 1].split()))


def word_keys(words: pl.Series) -> pl.Series:
    """Each ordinary word in lower case, in the singular and in American spelling."""
    keys = singular(spell(words)).str.replace_all("-", "", literal=True)
    rows = keys.str.contains("|".join(british for british, _ in _TO_AMERICAN)).arg_true()
    changed = keys.gather(rows)
    for british, american in _TO_AMERICAN:
        changed = changed.str.replace(british, american)
    return keys.scatter(rows, changed)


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


def _name_keys(names: pl.Expr) -> pl.Expr:
    return names.str.replace(r"(\p{Lu}|\p{N})s$", "${1}").str.to_lowercase()


def _own_names(written: pl.Series, counts: NDArray[np.int64], lexicon: Lexicon) -> pl.Series:
    """The names whose letters are also an ordinary word, in English or in this corpus: MARK is not mark."""
    words = pl.DataFrame({"word": written, "uses": counts})
    uses, as_name = pl.col("uses"), pl.col("as_name")
    names = (
        words.filter(pl.col("word").str.contains(NAME))
        .group_by(word=_name_keys(pl.col("word")))
        .agg(as_name=uses.sum(), in_capitals=(uses * pl.col("word").str.contains(r"^\p{Lu}+s?$")).sum())
        .join(words, on="word", how="left")
    )
    is_general = lexicon.describe(names["word"])["role"] == Role.GENERAL.value
    is_english = word_keys(names["word"]).is_in(everyday_words().implode()) | is_general
    # A name that is mostly in mixed case is one with its lower-case spelling: LiDAR is lidar.
    is_common_here = (2 * pl.col("in_capitals") > as_name) & (uses >= pl.max_horizontal(3, as_name / 4))
    is_word = pl.col("word").str.contains(r"^\p{L}+$")
    return names.filter(is_word & (is_english | is_common_here.fill_null(False)))["word"]


def everyday_words() -> pl.Series:
    """The keys of all the ordinary English words that are listed."""
    return pl.concat([word_list("everyday"), word_list("vague"), word_list("function")])


def _parts(written: pl.Series, own_names: pl.Series) -> pl.DataFrame:
    """For each part of each word, in order: the `word`'s row, the part as `written`, and its `key`."""
    parts = written.str.extract_all(_PART)
    is_whole = parts.list.len().is_between(1, _MOST_PARTS)
    table = pl.DataFrame({"written": parts, "whole": written}).with_row_index("word")
    table = table.select("word", written=pl.when(is_whole).then("written").otherwise(pl.concat_list("whole")))
    table = table.explode("written")
    distinct, rows = distinct_texts(table["written"])
    part, name = pl.col("part"), _name_keys(pl.col("part"))
    # Two or three capitals are an acronym, whatever word or symbol has the same letters.
    is_own = name.is_in(own_names.implode()) | name.str.contains(r"^\p{L}{2,3}$")
    key = (
        pl.when(part.str.contains(NAME) & is_own)
        .then(name.str.to_uppercase())
        .when(part.str.contains(NAME))
        .then(name)
        .when(pl.col("key").is_in(_NEVER_JOINED))
        .then(pl.col("key") + " ")
        .when(pl.col("key") == "")
        .then(pl.lit("."))
        .otherwise("key")
    )
    keys = pl.DataFrame({"part": distinct, "key": word_keys(distinct)}).select(key).to_series()
    return table.with_columns(key=keys.gather(rows))


def _judged(
    written: pl.Series, counts: NDArray[np.int64], own_names: pl.Series | None, threads: int
) -> tuple[_core.Words, pl.Series]:
    """The distinct words for the engine, and `Texts.own_names` unless those are given."""
    lexicon = Lexicon.build(None, ())

    def find_parts() -> tuple[pl.DataFrame, pl.Series]:
        names = _own_names(written, counts, lexicon) if own_names is None else own_names
        return _parts(written, names), names

    wait_for_parts = in_background(find_parts, threads=threads)
    is_name = written.str.contains(NAME)
    capitalized = (~is_name & written.str.contains(r"^\p{Lu}")).arg_true()
    both = lexicon.describe(pl.concat([written, written.gather(capitalized).str.to_lowercase()]))["role"]
    roles, in_titles = both[: len(written)], both[len(written) :]
    lower = written.str.to_lowercase()
    has_no_letter = ~written.str.contains(r"\p{L}")
    parts, own_names = wait_for_parts()
    about = [
        np.bincount(parts["word"].to_numpy()),
        roles.zip_with(~is_name, pl.Series([Role.PLAIN.value], dtype=pl.UInt8)),
        roles.clone().scatter(capitalized, in_titles),
        (lower.is_in(word_list("function").implode()) & ~is_name) | has_no_letter,
        is_name,
        written.str.contains(r"^(19|20)\d\d$")
        | lower.str.strip_suffix("s").is_in(word_list("events").implode()),
    ]
    numbers = np.column_stack([np.asarray(column, np.uint8) for column in about]).ravel()
    return _core.Words(numbers, parts["written"].to_list(), parts["key"].to_list()), own_names
