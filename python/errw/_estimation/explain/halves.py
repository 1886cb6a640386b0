"""Data cut in two: the first half to fit on, and the second to predict."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from errw import _core
from errw._models.open_walk_data import observed
from errw._sequences.items import Codes
from errw._sequences.sequences import Sequences, joined_codes, places_within

#: Each half needs this many items.
FEWEST_ITEMS = 50
_FEWEST_REPEATS = 10


@dataclass(frozen=True, eq=False)
class Halves:
    """Sequences, each cut in its middle, or documents, cut between the two that are nearest to the middle.

    Attributes:
        codes: The sequences or the documents end to end, and `lengths` their lengths.
        first_lengths: The length of the first half of each sequence, or of each document in the first half.
        second_lengths: The same for the second half.
    """

    codes: Codes
    lengths: NDArray[np.int64]
    is_grouped: bool
    first_lengths: NDArray[np.int64]
    second_lengths: NDArray[np.int64]

    @classmethod
    def of(cls, parts: Sequences, is_grouped: bool) -> Halves:
        """Cut the data, or raise a ValueError if it is too short."""
        halves = cls._cut(joined_codes(parts), parts.lengths, is_grouped)
        first, second = halves.first_lengths, halves.second_lengths
        if min(first.sum(), second.sum()) < FEWEST_ITEMS:
            raise ValueError(
                f"the data are too short to split: each half needs {FEWEST_ITEMS} items, and they would have "
                f"{first.sum():,} and {second.sum():,}"
            )
        repeats = int(first.sum() - halves.known.sum())
        if repeats < _FEWEST_REPEATS:
            within = " within its sequences" if len(halves.known) > 1 else ""
            raise ValueError(
                f"the first half of the data needs {_FEWEST_REPEATS} repeats of an item{within} to fit on, "
                f"and has {repeats}"
            )
        return halves

    @classmethod
    def _cut(cls, codes: Codes, lengths: NDArray[np.int64], is_grouped: bool) -> Halves:
        if is_grouped:
            middles = lengths.cumsum() - lengths / 2
            first, second = np.split(lengths, [np.searchsorted(middles, len(codes) / 2)])
        else:
            first, second = lengths // 2, lengths - lengths // 2
        return cls(codes, lengths, is_grouped, first, second)

    def reordered(self, order: NDArray[np.int64]) -> Halves:
        """The same data cut again, with the documents, or else the items, in this `order`."""
        if not self.is_grouped:
            return self._cut(self.codes[order], self.lengths, self.is_grouped)
        starts, lengths = (self.lengths.cumsum() - self.lengths)[order], self.lengths[order]
        return self._cut(
            self.codes[starts.repeat(lengths) + places_within(lengths)], lengths, self.is_grouped
        )

    @cached_property
    def is_second(self) -> NDArray[np.bool_]:
        """For each item, whether it is in the second half."""
        if self.is_grouped:
            return np.repeat([False, True], [self.first_lengths.sum(), self.second_lengths.sum()])
        is_late: NDArray[np.bool_] = places_within(self.lengths) >= self.first_lengths.repeat(self.lengths)
        return is_late

    @cached_property
    def whole(self) -> _core.Observed:
        return observed(self.codes, self.lengths, self.is_grouped)

    @cached_property
    def first(self) -> _core.Observed:
        return observed(self.codes[~self.is_second], self.first_lengths, self.is_grouped)

    @cached_property
    def numbers(self) -> Codes:
        """The items as the engine numbers them, and so as its continuations do."""
        return self.whole.numbers()

    @cached_property
    def known(self) -> NDArray[np.int64]:
        """The number of distinct items in the first half of each sequence, or of the one corpus."""
        return self.distinct_in(self.numbers[~self.is_second], self.runs(self.first_lengths))

    @staticmethod
    def distinct_in(numbers: Codes, lengths: NDArray[np.int64]) -> NDArray[np.int64]:
        """One more than the highest of the `numbers` in each run of these `lengths`."""
        distinct = np.zeros(len(lengths), np.int64)
        starts, has_items = lengths.cumsum() - lengths, lengths > 0
        distinct[has_items] = np.maximum.reduceat(numbers, starts[has_items]) + 1
        return distinct

    def runs(self, lengths: NDArray[np.int64]) -> NDArray[np.int64]:
        """The lengths of the runs that each start afresh: documents are all one."""
        return lengths.sum(keepdims=True) if self.is_grouped else lengths
