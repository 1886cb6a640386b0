"""The uses of terms as a sparse matrix. It is apart from `Terms`, since SciPy is slow to load."""

import numpy as np
from scipy.sparse import csr_array

from errw._corpus.terms.result import Terms


def checked_terms(terms: object) -> Terms:
    """`terms`, if that is what the user passed."""
    if not isinstance(terms, Terms):
        raise TypeError(f"terms must be the result of corpus.terms(), got {type(terms).__name__}")
    return terms


def terms_of_papers(terms: Terms) -> csr_array:
    """A row for each paper and a column for each term, with a 1 where the paper mentions the term."""
    paper, term = terms._uses["paper"].to_numpy(), terms._uses["term"].to_numpy()
    starts = np.searchsorted(paper, np.arange(len(terms.papers) + 1, dtype=paper.dtype))
    shape = (len(terms.papers), len(terms.table))
    return csr_array((np.ones(len(term), dtype=np.int32), term, starts), shape=shape)
