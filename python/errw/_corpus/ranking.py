"""Papers ranked by the reuses of their new concepts, each against papers like it."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

_DECIMALS = 5
#: How many days a paper's peers may lie to either side. In a calendar year, January's papers would lead.
_REACH = {"year": 182, "quarter": 45, "month": 15}
#: To save time, papers within this part of the reach share their peers.
_STEPS = 6
# See `_share_with_fewer`: sums that wrap around keep e^-20 of their weight.
_DAMPING, _PADDING = 20, 4


def ranked(papers: pl.DataFrame, earned: NDArray[np.int64], unit: str) -> pl.DataFrame:
    """`papers` with `expected_reuses`, `reuse_percentile` and `rank`.

    Each paper is set beside as many concepts as it has, drawn at random from those of the papers in the year,
    quarter or month around it. `earned` has the reuses of each paper's concepts in turn, 0 for a known one.
    """
    sizes, reuses = papers["concepts"].to_numpy(), papers["reuses"].to_numpy()
    days, reach = papers["date"].cast(pl.Date).to_physical().to_numpy(), _REACH[unit]
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    expected, percentile = np.zeros(len(papers)), np.zeros(len(papers))
    for rows in np.split(np.arange(len(papers)), np.flatnonzero(np.diff(days * _STEPS // reach)) + 1):
        middle = days[rows[len(rows) // 2]]
        first, end = offsets[np.searchsorted(days, [middle - reach, middle + reach + 1])]
        peers = earned[first:end]
        expected[rows] = sizes[rows] * peers.sum() / max(len(peers), 1)
        if len(reused := rows[reuses[rows] > 0]):
            percentile[reused] = 100 * _share_with_fewer(peers, sizes[reused], reuses[reused])
    table = papers.with_columns(
        expected_reuses=expected, reuse_percentile=percentile.round(_DECIMALS).clip(0, 100)
    )
    order = (
        table.with_row_index("row")
        .filter(~pl.col("baseline"), pl.col("reuses") > 0)
        .sort(-pl.col("reuse_percentile"), -pl.col("reuses"), "row")["row"]
    )
    ranks = pl.int_range(1, len(order) + 1, eager=True)
    return table.with_columns(rank=ranks.clear(len(table)).scatter(order, ranks))


def _share_with_fewer(
    earned: NDArray[np.int64], sizes: NDArray[np.int64], reuses: NDArray[np.int64]
) -> NDArray[np.float64]:
    """For each paper, the chance that its number of draws from `earned` sum to less than its `reuses`."""
    # The distribution of a sum is a power of the Fourier transform. Sums beyond the transform's length wrap
    # around, so the larger ones are damped first, and the small ones that are needed are restored after.
    length = 1 << int(_PADDING * reuses.max()).bit_length()
    damping = np.exp(-_DAMPING * np.arange(length) / length)
    transform = np.fft.rfft(np.bincount(earned, minlength=length)[:length] / len(earned) * damping)
    shares = np.zeros(len(sizes))
    for size in np.unique(sizes):
        at_most = np.cumsum(np.fft.irfft(transform**size) / damping)
        shares[sizes == size] = at_most[reuses[sizes == size] - 1]
    return shares
