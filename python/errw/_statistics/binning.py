"""Logarithmic bins for whole numbers: each bin is a run of integers, and its width is how many it holds."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

# Every bin but the first is as wide as an even number. A walk on a ring or a lattice returns only after an
# even number of steps, and bins with unequal shares of even gaps would draw that as a zigzag.
_GAP_EDGES = np.array(sorted([1, 2, *(factor * 2**power for power in range(1, 32) for factor in (2, 3))]))
_COUNT_EDGES = np.unique(np.ceil(2 ** (np.arange(3, 97) / 3)).astype(np.int64))


def gap_distribution(gaps: pl.DataFrame, *, longest: int) -> pl.DataFrame:
    """Bin a table of `gap` and `count`, up to the gap `longest`. Empty bins have a row too.

    Returns:
        Columns `gap` (the geometric centre), `first`, `last`, `count` and `frequency`: the share of
        all gaps that fall in the bin, divided by the number of integers in it. With no gaps, no rows.
    """
    first = _GAP_EDGES[: np.searchsorted(_GAP_EDGES, longest, side="right") if len(gaps) else 0]
    last = np.minimum(_GAP_EDGES[1 : len(first) + 1] - 1, longest)
    counts = np.bincount(_bins(_GAP_EDGES, gaps["gap"]), gaps["count"].to_numpy(), minlength=len(first))
    return pl.DataFrame(
        {
            "gap": np.sqrt(first * last),
            "first": first,
            "last": last,
            "count": counts.astype(np.int64),
            "frequency": counts / counts.sum() / (last - first + 1),
        }
    )


def binned_entropy(table: pl.DataFrame) -> pl.DataFrame:
    """Bin a table of `n`, `entropy` and `concepts` by n, three bins to a doubling. Each item counts once.

    Returns:
        Columns `first`, `last`, `n` and `entropy` (means over the bin's items) and `concepts`.
    """
    used, bins = np.unique(_bins(_COUNT_EDGES, table["n"]), return_inverse=True)
    weights = table["concepts"].to_numpy()
    concepts = np.bincount(bins, weights)
    means = {
        name: np.bincount(bins, weights * table[name].to_numpy()) / concepts for name in ("n", "entropy")
    }
    return pl.DataFrame(
        {
            "first": _COUNT_EDGES[used],
            "last": _COUNT_EDGES[used + 1] - 1,
            **means,
            "concepts": concepts.astype(np.int64),
        }
    )


def _bins(edges: NDArray[np.int64], values: pl.Series) -> NDArray[np.intp]:
    return np.searchsorted(edges, values.to_numpy(), side="right") - 1
