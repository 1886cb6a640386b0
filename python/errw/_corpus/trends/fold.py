"""One row for each idea in a list of terms."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from errw._corpus.terms.texts import everyday_words

# Of the papers of the commoner of two terms, the part that they must share to be one idea.
_WITH_SHARED_WORD, _WITHOUT_SHARED_WORD = 1 / 3, 2 / 3
# A term is also one with an extension that lies nearly all within its papers and gives half of its change.
_NEARLY_ALL, _OF_THE_CHANGE = 0.8, 0.5
_TO_NAME_THE_ROW, _MUCH_RARER = 0.6, 0.4
# So many rows are compared with the rest at once, which bounds the memory.
_BLOCK = 256
_LINKING_WORDS = frozenset(["a", "and", "for", "in", "of", "on", "the", "to"])
# What makes an adjective of a term (LLM-based), or an edition of it (SemEval-2019, Gaia DR3).
_ENDING = re.compile(r"(?<=\w)(-([a-z]{3,}ed|driven|like)|[- ]?(?<!\d)(19|20)\d\d| E?DR\d)$")


def folded(table: pl.DataFrame, papers_of: csr_array) -> pl.DataFrame:
    """`table`, the highest `score` first, without the rows that repeat a higher one, and with `also`.

    It has `term`, `spellings`, `is_clear`, and the size of the term's `change`. Its column `row` is the
    term's row in `papers_of`, which has a 1 for each of the term's papers.
    """
    table = table.sort("score", "term", descending=[True, False])
    names, is_clear, changes = (table[column].to_list() for column in ("term", "is_clear", "change"))
    matrix = papers_of[table["row"].to_numpy()]
    sizes = np.diff(matrix.indptr).tolist()
    words = cache(lambda row: _words(names[row]))

    def is_one_idea(high: int, low: int, shared: int) -> bool:
        needed = _WITH_SHARED_WORD if words(high) & words(low) else _WITHOUT_SHARED_WORD
        if shared >= needed * max(sizes[high], sizes[low]):
            return True
        part, whole = (high, low) if sizes[high] > sizes[low] else (low, high)
        return bool(words(part) < words(whole) and changes[whole] >= _OF_THE_CHANGE * changes[part])

    # The rows of each idea, by the highest of them. The first in the list names the idea.
    ideas = {row: [row] for row in range(len(names))}
    for high, low, shared in _overlaps(matrix):
        if high in ideas and low in ideas and is_one_idea(high, low, shared):
            rows = ideas[high]
            is_fuller = words(low) > words(rows[0]) and shared >= _TO_NAME_THE_ROW * sizes[high]
            rows.insert(0 if is_fuller and is_clear[low] == is_clear[high] else len(rows), ideas.pop(low)[0])
    _join_derived(ideas, names, table["spellings"].to_list())
    _join_qualified(ideas, names, sizes)

    also = pl.Series([[names[row] for row in rows[1:]] for rows in ideas.values()], dtype=pl.List(pl.String))
    kept = table[pl.Series([rows[0] for rows in ideas.values()], dtype=pl.UInt32)].with_columns(also=also)
    return kept.sort("score", "term", descending=[True, False])


def _overlaps(matrix: csr_array) -> Iterator[tuple[int, int, int]]:
    """In order, each row and lower row that may be one idea by their papers, and how many they share."""
    sizes, by_paper = np.diff(matrix.indptr), matrix.T.tocsr()
    for first in range(0, len(sizes), _BLOCK):
        pairs = (matrix[first : first + _BLOCK] @ by_paper).tocoo()
        high, low, shared = pairs.row + first, pairs.col, pairs.data
        fewer, more = np.minimum(sizes[high], sizes[low]), np.maximum(sizes[high], sizes[low])
        near = (high < low) & (shared >= np.minimum(_WITH_SHARED_WORD * more, _NEARLY_ALL * fewer))
        yield from sorted(zip(high[near].tolist(), low[near].tolist(), shared[near].tolist(), strict=True))


def _join_derived(ideas: dict[int, list[int]], names: list[str], spellings: list[list[str]]) -> None:
    """Join each idea to a higher one with the same name but for an ending or an acronym."""
    long_forms = {
        spelling: name
        for name, own in zip(names, spellings, strict=True)
        for spelling in own
        if spelling.isupper()
    }
    idea_of: dict[str, int] = {}
    for high, rows in list(ideas.items()):
        stem = " ".join(long_forms.get(word, word) for word in _ENDING.sub("", names[rows[0]]).split())
        owner = idea_of.setdefault(stem, high)
        if owner != high:
            ideas[owner] += ideas.pop(high)
        for spelling in spellings[rows[0]]:
            idea_of.setdefault(spelling, owner)


def _join_qualified(ideas: dict[int, list[int]], names: list[str], sizes: list[int]) -> None:
    """Join an idea that only puts an everyday word before a much commoner one: deep neural network."""
    everyday = set(everyday_words())
    idea_of: dict[frozenset[str], int] = {}
    for high, rows in list(ideas.items()):
        first, _, rest = names[rows[0]].partition(" ")
        owner = idea_of.get(_words(rest)) if first in everyday else None
        if owner is not None and sizes[rows[0]] <= _MUCH_RARER * sizes[ideas[owner][0]]:
            ideas[owner] += ideas.pop(high)
        else:
            idea_of.setdefault(_words(names[rows[0]]), high)


def _words(term: str) -> frozenset[str]:
    words = set(re.findall(r"\w+", term.lower())) - _LINKING_WORDS
    return frozenset(word.removesuffix("s") for word in words)
