"""The uses of terms as a sparse matrix. It is apart from `Terms`, since SciPy is slow to load."""

import numpy as np
import polars as pl
from scipy.sparse import csr_array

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
