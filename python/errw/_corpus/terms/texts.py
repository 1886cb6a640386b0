"""Numbered words for the engine, each with its role and the key by which its spellings are matched."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib import resources
from typing import TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base.threads import in_background
from errw._corpus.batches import in_threads
from errw._corpus.extractors.clean import strip_markup
from errw._corpus.extractors.phrases import number_words
from errw._corpus.extractors.plurals import singular
from errw._corpus.extractors.words import Lexicon, Role, spell
from errw._corpus.terms.numbered import Batch, Numbered
from errw._sequences.items import distinct_texts

_Result = TypeVar("_Result")

#: A capital after the first letter, or letters and then a digit: BERT, pXRF, word2vec.
NAME = r"^\p{L}[\p{L}\p{N}]*\p{Lu}|^\p{L}{2,}-?\p{N}|^\p{Lu}\p{N}|^\p{N}\p{Lu}\b"
_PART = r"[^‐‑–-]+"
_MOST_PARTS = 12
# These keep a space in their key, so that "a symmetric" is not "asymmetric".
_NEVER_JOINED = ["a", "an", "and", "as", "at", "be", "for", "in", "is", "of", "or", "the", "to"]
_NEVER_JOINED += ["las", "los"]  # "De los" is not Delos.
# Keys are never shown, so it does no harm that these also change some American words.
_TO_AMERICAN = (
    (r"(\w{3}[iy])s(e|ed|er|ing|ation|able)$", "${1}z${2}"),
    (r"(\w{3})our(al|ed|ing|ite|hood|less)?$", "${1}or${2}"),
    (r"(\w{2}[bt])re$", "${1}er"),
    (r"(\w{3})ll(ed|er|ing)$", "${1}l${2}"),
    (r"(\w{3})logue$", "${1}log"),
    (r"([hlmnpiz])[ao]e([a-z]{2})", "${1}e${2}"),
    (r"(\w{2}(?:graph|metr|olog|scop)ic)(?:al|s)$", "${1}"),
    (r"^artef", "artif"),
    (r"^grey", "gray"),
    (r"^programme$", "program"),
    (r"sulph", "sulf"),
)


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


def judge_words(numbered: Numbered, own_names: pl.Series | None = None) -> Texts:
    """Judge each distinct word. `own_names` may be those of other texts."""
    written, lexicon = numbered.written, Lexicon.build(None, ())

    def find_parts() -> tuple[pl.DataFrame, pl.Series]:
        names = _own_names(written, numbered.counts(), lexicon) if own_names is None else own_names
        return _parts(written, names), names

    wait_for_parts = in_background(find_parts, threads=numbered.threads)
    is_name = written.str.contains(NAME)
    capitalized = (~is_name & written.str.contains(r"^\p{Lu}")).arg_true()
    both, rows = distinct_texts(pl.concat([written, written.gather(capitalized).str.to_lowercase()]))
    described = lexicon.describe(both)["role"].gather(rows)
    roles, in_titles = described[: len(written)], described[len(written) :]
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
    words = _core.Words(numbers, *(parts[name].str.join("\n").item() for name in ("written", "key")))
    return Texts(words, numbered.batches, own_names, numbered.threads)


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
