"""`errw.rarefy`."""

import reprlib
from collections.abc import Iterable

import numpy as np
import polars as pl

from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.memory import gathered
from errw._corpus.concepts import Concepts
from errw._corpus.corpus import Corpus, as_concepts
from errw._sequences.items import encode
from errw._sequences.parse import Items
from errw._sequences.sequences import Sequences, joined_codes
from errw._statistics.rarefaction import expected_coverage, expected_distinct, spectrum_of

_BYTES_PER_ROW = 250


@fork_safe
def rarefy(data: Items, *, sizes: int | Iterable[int]) -> pl.DataFrame:
    """The number of distinct items to expect in a random sample of the data, exactly and without drawing one.

    Args:
        data: One sequence, or a `Sequences`, whose items are pooled; or `Concepts`, of which papers are
            drawn.
        sizes: How many items, or papers, a sample has. None may exceed the data: for that, see `forecast`.

    Returns:
        A row for each `size`, with `distinct`, and `coverage`: the chance that a use outside the sample is
            of an item that the sample has. At the data's full size that is an estimate, which assumes that
            the data do not drift.

    Raises:
        ValueError: The data is empty, or smaller than a size.

    Examples:
        >>> errw.rarefy(list("aabc"), sizes=[1, 4])["distinct"].to_list()
        [1.0, 3.0]
    """
    if isinstance(sizes, str | bytes):
        raise TypeError(f"sizes must be whole numbers, got {reprlib.repr(sizes)}")
    given = gathered("sizes", sizes, _BYTES_PER_ROW) if isinstance(sizes, Iterable) else [sizes]
    wanted = [checks.integer("each of sizes", size) for size in given]
    if isinstance(data, Concepts | Corpus):
        concepts = as_concepts(data, "data")
        counts, units, noun = concepts.vocabulary["documents"].to_numpy(), len(concepts.offsets) - 1, "papers"
    else:
        codes = joined_codes(data) if isinstance(data, Sequences) else encode(data, "data")
        counts, units, noun = np.bincount(codes), len(codes), "items"
    if not len(counts):
        raise ValueError("data is empty: there is nothing to sample")
    if max(wanted, default=0) > units:
        raise ValueError(
            f"sizes must be at most the data's {units:,} {noun}, got {max(wanted):,}; errw.forecast goes "
            "beyond"
        )
    spectrum = spectrum_of(counts)
    rows = [
        (size, expected_distinct(spectrum, units, size), expected_coverage(spectrum, units, size))
        for size in wanted
    ]
    return pl.DataFrame(
        rows, schema={"size": pl.Int64, "distinct": pl.Float64, "coverage": pl.Float64}, orient="row"
    )
