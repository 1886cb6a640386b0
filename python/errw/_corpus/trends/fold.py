"""One row for each idea in a list of terms."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np
import polars as pl
from scipy.sparse import csr_array

# Of the papers of the commoner of two terms, the part that they must share to be one idea.
_WITH_SHARED_WORD, _WITHOUT_SHARED_WORD = 1 / 3, 2 / 3
_TO_NAME_THE_ROW = 0.6
# So many rows are compared with the rest at once, which bounds the memory.
_BLOCK = 256
_LINKING_WORDS = frozenset(["a", "and", "for", "in", "of", "on", "the", "to"])


def folded(table: pl.DataFrame, papers_of: csr_array) -> pl.DataFrame:
    """`table`, the highest `score` first, without the rows that repeat a higher one, and with `also`.

    Its column `row` has each term's row in `papers_of`, which has a 1 for each of the term's papers.
    """
    table = table.sort("score", "term", descending=[True, False])
    names, is_clear = table["term"].to_list(), table["is_clear"].to_list()
    matrix = papers_of[table["row"].to_numpy()]
    sizes = np.diff(matrix.indptr).tolist()
    words = cache(lambda row: _words(names[row]))

    members: dict[int, list[int]] = {row: [row] for row in range(len(names))}
    leader = list(range(len(names)))
    for high, low, shared in _overlaps(matrix):
        if high not in members or low not in members:
            continue
        is_akin = bool(words(high) & words(low))
        if is_akin or shared >= _WITHOUT_SHARED_WORD * max(sizes[high], sizes[low]):
            members[high] += members.pop(low)
            is_longer = words(low) > words(leader[high])
            if is_longer and shared >= _TO_NAME_THE_ROW * sizes[high] and is_clear[low] == is_clear[high]:
                leader[high] = low

    also = [[names[row] for row in rows if row != leader[high]] for high, rows in members.items()]
    kept = table[pl.Series([leader[high] for high in members], dtype=pl.UInt32)]
    kept = kept.with_columns(also=pl.Series(also, dtype=pl.List(pl.String)))
    return kept.sort("score", "term", descending=[True, False])


def _overlaps(matrix: csr_array) -> Iterator[tuple[int, int, int]]:
    """In order, each row and lower row that share enough papers to be one idea, and how many they share."""
    sizes, by_paper = np.diff(matrix.indptr), matrix.T.tocsr()
    for first in range(0, len(sizes), _BLOCK):
        pairs = (matrix[first : first + _BLOCK] @ by_paper).tocoo()
        high, low, shared = pairs.row + first, pairs.col, pairs.data
        near = (high < low) & (shared >= _WITH_SHARED_WORD * np.maximum(sizes[high], sizes[low]))
        yield from sorted(zip(high[near].tolist(), low[near].tolist(), shared[near].tolist(), strict=True))


def _words(term: str) -> frozenset[str]:
    words = set(re.findall(r"\w+", term.lower())) - _LINKING_WORDS
    return frozenset(word.removesuffix("s") for word in words)
