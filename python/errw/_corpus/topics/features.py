"""Each paper as a vector: its terms and the words of its title, weighted by their rarity."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

_MOST_FEATURES = 6000
# With the usual power of 1, a field's catchwords, such as "LLM", make topics that cut across its subjects.
_RARITY_POWER = 1.5
# So many letters of a word stand for it, which joins "entangled" and "entanglement".
_STEM = 7
_SMALL_CORPUS = 500
_FILLERS = ["and", "are", "for", "from", "its", "the", "through", "towards", "using", "via", "with"]


def features(uses: csr_array, titles: pl.Series) -> csr_array:
    """A row of length 1 for each paper, or of zeros if it shares nothing with others."""
    present = hstack([uses, _title_words(titles)], format="csr", dtype=np.float32)
    total = present.shape[0]
    papers = np.bincount(present.indices, minlength=present.shape[1])
    usable = np.flatnonzero((papers >= (2 if total < _SMALL_CORPUS else 3)) & (papers < total))
    kept = np.sort(usable[np.argsort(-papers[usable], kind="stable")[:_MOST_FEATURES]])
    matrix = present[:, kept]
    matrix.data = (np.log(total / papers[kept]) ** _RARITY_POWER).astype(np.float32)[matrix.indices]
    lengths: NDArray[Any] = np.sqrt(matrix.power(2).sum(axis=1))
    matrix.data /= np.repeat(lengths, np.diff(matrix.indptr))
    return matrix


def _title_words(titles: pl.Series) -> csr_array:
    """A title says what a paper is about, also in words too ordinary to be terms."""
    pieces = titles.fill_null("").str.to_lowercase().str.replace_all("-", " ", literal=True).str.split(" ")
    found = pieces.to_frame("piece").with_row_index("paper").explode("piece")
    word = pl.col("piece").str.extract(r"(\p{L}{3,})")
    stems = (
        found.select(pl.col("piece").unique())
        .filter(~word.is_in(_FILLERS))
        .select("piece", stem=word.str.strip_suffix("s").str.head(_STEM).rank("dense") - 1)
    )
    paper, stem = found.join(stems, on="piece").select("paper", pl.col("stem")).to_numpy().T.astype(np.int32)
    shape = (len(titles), stems["stem"].n_unique())
    return csr_array((np.ones(len(paper), dtype=np.bool_), (paper, stem)), shape=shape)
