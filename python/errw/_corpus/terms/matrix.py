"""The uses of terms, and the names of papers, as sparse matrices.

They are apart from `Terms`, since SciPy is slow to load.
"""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw import _core
from errw._corpus.terms.result import Terms


def checked_terms(terms: object) -> Terms:
    """`terms`, if that is what the user passed."""
    if not isinstance(terms, Terms):
        raise TypeError(f"terms must be the result of corpus.terms(), got {type(terms).__name__}")
    return terms


def terms_of_papers(terms: Terms) -> csr_array:
    """A row for each paper and a column for each term, with a 1 where the paper mentions the term."""
    return matrix_of_uses(terms._uses, len(terms.papers), len(terms.table))


def matrix_of_uses(uses: pl.DataFrame, papers: int, terms: int) -> csr_array:
    """The same from `paper` and `term`, in that order, for so many papers and terms."""
    paper, term = uses["paper"].to_numpy(), uses["term"].to_numpy()
    starts = np.searchsorted(paper, np.arange(papers + 1, dtype=paper.dtype))
    return csr_array((np.ones(len(term), dtype=np.int32), term, starts), shape=(papers, terms))


def sizes_of_papers(terms: Terms, uses: csr_array) -> NDArray[Any]:
    """The room that each paper has for terms: its words, or its keywords. `uses` is `terms_of_papers`."""
    return np.diff(uses.indptr) if terms.source == "keywords" else terms.papers["length"].to_numpy()


def groups_of_papers(group_of: NDArray[np.int64]) -> csr_array:
    """A row for each paper, with a 1 in the column of its group, such as its period."""
    return csr_array((np.ones(len(group_of), np.int32), group_of, np.arange(len(group_of) + 1)))


def strongest(
    left: csr_array, right: csr_array, weights: NDArray[Any], *, most: int, fewest: int = 1
) -> pl.DataFrame:
    """`row`, `column` and `count` of the `most` entries in each row of a product of matrices of 0 and 1.

    They are those with the highest count times the column's weight, in that order and then by column. A count
    below `fewest` is left out, and so is a column whose weight is 0. The product is never held whole.
    """
    one, other = ((own.indptr.astype(np.uint32), own.indices.astype(np.uint32)) for own in (left, right))
    found = _core.strongest_products(one, other, weights.astype(np.float64), most, fewest)
    return pl.DataFrame(dict(zip(("row", "column", "count"), found.reshape(-1, 3).T, strict=True)))


def papers_of_names(lists: pl.Series) -> tuple[pl.Series, csr_array]:
    """The names in the papers' `lists`, and a row for each with a 1 for each of its papers."""
    members = lists.to_frame("name").with_row_index("paper").explode("name").drop_nulls()
    names = members.group_by("name", maintain_order=True).agg("paper")
    papers, starts = (
        names["paper"].explode().drop_nulls().to_numpy(),
        np.append(0, names["paper"].list.len().cum_sum()),
    )
    ones = np.ones(len(papers), dtype=np.int64)
    matrix = csr_array((ones, papers, starts), shape=(len(names), len(lists)), copy=True)
    # Namesakes may share a paper, which is still one paper of that name.
    matrix.sum_duplicates()
    matrix.data[:] = 1
    return names["name"], matrix
