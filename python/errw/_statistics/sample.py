"""What a statistic measures: the codes of one sequence, or of several that are kept apart."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base.memory import require_memory_for_items
from errw._sequences.items import Codes, compact, encode
from errw._sequences.parse import Items
from errw._sequences.sequences import Sequences, each_codes, joined_codes

#: Two numbers below this are packed into one key, as first * PACK + second.
PACK = 2**32

# The peak of a Heaps' curve, or of the gaps.
_BYTES_PER_ITEM = 50


class Occurrences(NamedTuple):
    """Positions, grouped by item. For each item: the index of its first position, and how many it has."""

    positions: NDArray[np.uint32]
    firsts: NDArray[np.int64]
    counts: NDArray[np.int64]


class Sample:
    """Codes, with the work that several statistics share done once.

    Attributes:
        codes: The sequences end to end. No two sequences share a code, so nothing is measured across a seam.
        lengths: The length of each sequence.
    """

    def __init__(self, codes: Codes, lengths: NDArray[np.int64] | None = None) -> None:
        self.codes = codes
        self.lengths = np.array([len(codes)]) if lengths is None else lengths

    @classmethod
    def of(cls, data: Items) -> Sample:
        """The sample of one sequence, or of a `Sequences`."""
        codes = joined_codes(data) if isinstance(data, Sequences) else encode(data)
        require_memory_for_items("measuring", len(codes), _BYTES_PER_ITEM)
        return cls.of_several(codes, data.lengths) if isinstance(data, Sequences) else cls(codes)

    @classmethod
    def of_several(cls, codes: Codes, lengths: NDArray[np.int64]) -> Sample:
        """The sample of the sequences of these `lengths` that lie end to end in `codes`."""
        owners = np.arange(len(lengths)).repeat(lengths)
        return cls(compact(owners * PACK + codes), lengths)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def starts(self) -> NDArray[np.int64]:
        """Where each sequence starts in `codes`."""
        return np.append(0, self.lengths).cumsum()[:-1]

    def each(self) -> Iterator[Codes]:
        """The sequences, one at a time."""
        return each_codes(self.codes, self.lengths)

    def owners(self, positions: NDArray[np.integer]) -> NDArray[np.intp]:
        """The sequence that each position in `codes` belongs to."""
        return np.searchsorted(self.lengths.cumsum(), positions, side="right")

    def times(self) -> NDArray[np.int64]:
        """For each position, its t within its own sequence, from 1."""
        positions = np.arange(1, len(self) + 1, dtype=np.int64)
        return positions if len(self.lengths) == 1 else positions - self.starts.repeat(self.lengths)

    def distinct(self) -> NDArray[np.int64]:
        """For each position, S(t): how many distinct items its sequence has had so far."""
        firsts = np.append(_first_positions(self.codes), len(self))
        total = np.arange(1, len(firsts), dtype=np.int64).repeat(np.diff(firsts))
        if len(self.lengths) > 1:
            total -= np.append(0, total)[self.starts].repeat(self.lengths)
        return total

    @cached_property
    def _keys(self) -> pl.Series:
        """Each code packed with its position, sorted."""
        # One sort of a packed key is several times faster than a window over millions of small groups.
        halves = np.empty((len(self), 2), "<u4")
        halves[:, 0], halves[:, 1] = np.arange(len(self), dtype=np.uint32), self.codes
        return pl.Series("key", halves.view("<u8").ravel()).sort()

    def occurrences(self) -> Occurrences:
        """Every position, item by item and in order of time."""
        positions, codes = self._keys.to_numpy().astype("<u8", copy=False).view("<u4").reshape(-1, 2).T
        is_first = np.ones(len(self), bool)
        np.not_equal(codes[1:], codes[:-1], out=is_first[1:])
        firsts = np.flatnonzero(is_first)
        return Occurrences(positions=positions, firsts=firsts, counts=np.diff(firsts, append=len(self)))

    def gaps(self) -> pl.DataFrame:
        """For each `position` at which an item recurs, the `gap` since it last occurred."""
        return self._recurrences().collect(engine="streaming")

    def gap_sizes(self) -> pl.Series:
        """The column `gap` of `gaps`."""
        return self._recurrences().select("gap").collect(engine="streaming").to_series()

    def _recurrences(self) -> pl.LazyFrame:
        pairs = pl.LazyFrame({"earlier": self._keys.head(-1), "key": self._keys.tail(-1)})
        gap = pl.col("key") - pl.col("earlier")
        # No sequence is longer than half of PACK, so the keys of two items are further apart than that.
        return pairs.filter(gap < PACK // 2).select(
            position=(pl.col("key") % PACK).cast(pl.UInt32), gap=gap.cast(pl.UInt32)
        )

    def runs(self, order: int) -> Sample:
        """The sample whose items are the overlapping runs of `order` items in this one."""
        if order == 1:
            return self
        lengths = np.maximum(self.lengths - (order - 1), 0)
        if not lengths.any():
            return Sample(self.codes[:0], lengths)
        # Two overlapping runs name a longer one, so the width doubles in each round.
        codes, width = self.codes, 1
        while width < order:
            shift = min(width, order - width)
            codes = compact(codes[:-shift].astype(np.int64) * PACK + codes[shift:])
            width += shift
        if len(lengths) > 1:
            is_within_one = self.times() <= lengths.repeat(self.lengths)
            codes = compact(codes[is_within_one[: len(codes)]])
        return Sample(codes, lengths)


def _first_positions(codes: Codes) -> NDArray[np.integer]:
    """Where each item first appears, in order."""
    # Codes are often in order of first appearance, and then each new one is the highest so far.
    highest = np.maximum.accumulate(codes)
    rises = np.flatnonzero(highest[1:] != highest[:-1]) + 1
    if len(codes) and len(rises) == highest[-1]:
        return np.append(0, rises)
    return pl.Series(codes).arg_unique().to_numpy()
