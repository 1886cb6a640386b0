"""Several sequences of unequal length, as one value."""

from __future__ import annotations

import itertools
import operator
import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base import pickles
from errw._base.fork import fork_safe
from errw._base.memory import require_memory_for_items
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import counted, readable
from errw._sequences.items import BYTES_PER_CODE, Codes, as_series, codes_of, compact, encode
from errw._sequences.parse import HoldsRows, HoldsSequence, Items, Rows, ordered, split


class Sequences(Result, HoldsRows):
    """Several sequences, which may differ in length: one for each user, walk or document.

    Every statistic takes it, and measures within each sequence, never across the seam between two. `len`
    counts the sequences. Iterating, or indexing by position, gives each as a Polars Series of its items.

    Args:
        sequences: A list of sequences, the rows of an array, a column of lists, or a dictionary of sequences
            by name. The items of all of them are integers, or else strings. A sequence may be empty.
        names: A name for each sequence. By default, the keys of a dictionary, or else none.

    Raises:
        TypeError: The items are of another type, or of both.
        ValueError: An item is missing, or there are more or fewer names than sequences.

    Examples:
        >>> plays = errw.Sequences([["a", "b", "a"], ["b"]], names=["first", "second"])
        >>> plays.lengths.tolist()
        [3, 1]
        >>> errw.heaps(plays)["distinct"].to_list()
        [1.0, 2.0, 2.0]
    """

    __slots__ = ("_codes", "_items", "_names", "_offsets")
    _runs_queries = False

    def __init__(
        self, sequences: Iterable[Items] | Mapping[Any, Items], *, names: Iterable[Hashable] | None = None
    ) -> None:
        if isinstance(sequences, Mapping):
            names = list(sequences) if names is None else names
            # Each value must be a sequence. `split` would take a dictionary of items for one sequence.
            values = [ordered(value, f"sequences[{key!r}]") for key, value in sequences.items()]
            rows = Rows(values, is_single=False, name="sequences")
        else:
            if isinstance(sequences, Sequences) and names is None:
                names = sequences.names
            rows = split(sequences, "sequences")
        items, codes, lengths = _join(rows)
        self._fill(items, codes, lengths, _checked_names(names, len(lengths)))

    def _fill(
        self, items: pl.Series, codes: Codes, lengths: NDArray[np.int64], names: tuple[Hashable, ...] | None
    ) -> None:
        self._items, self._codes, self._names = items.alias("item"), codes, names
        self._offsets = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)

    @property
    def names(self) -> tuple[Hashable, ...] | None:
        """The name of each sequence, or None if they have none."""
        return self._names

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The number of items in each sequence."""
        return np.diff(self._offsets)

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, index: int) -> pl.Series:
        index = operator.index(index)  # A narrow NumPy integer would overflow below.
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no sequence {index} among {len(self)}")
        position = index % len(self)
        start, end = self._offsets[position : position + 2].tolist()
        return self._items.slice(start, end - start)

    def __iter__(self) -> Iterator[pl.Series]:
        return (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequences):
            return NotImplemented
        return (
            self._names == other._names
            and np.array_equal(self._offsets, other._offsets)
            and self._items.to_list() == other._items.to_list()
        )

    def __repr__(self) -> str:
        return f"Sequences({counted(len(self), 'sequence')}, {counted(len(self._items), 'item')})"

    def _end_to_end(self) -> tuple[pl.Series, NDArray[np.int64]]:
        return self._items, self.lengths

    def _display(self) -> Display:
        shown = range(min(len(self), ROWS_SHOWN))
        table = {
            "sequence": name_texts(self)[:ROWS_SHOWN],
            "length": self.lengths[:ROWS_SHOWN],
            "items": [reprlib.repr(self[index].head(ROWS_SHOWN).to_list()) for index in shown],
        }
        return Display({"Sequences": len(self), "Items": len(self._items)}, table=pl.DataFrame(table))

    def __reduce__(self) -> tuple[Any, ...]:
        # Polars cannot pickle a column of objects.
        items = self._items.to_list() if self._items.dtype == pl.Object else self._items
        return _unpickle, (pickles.FORMAT_VERSION, items, self._codes, self.lengths, self._names)


class HoldsDocuments(HoldsSequence):
    """The base of a result whose sequence is cut into documents, as a corpus's is."""

    def _documents(self) -> Sequences:
        """The items of each document, none of them twice."""
        raise NotImplementedError

    def _dates(self) -> pl.Series | None:
        """The date of each document, if they are known."""
        raise NotImplementedError

    def _counted_only(self) -> str | None:
        """If options left some items out, those that were kept, in words that can follow "only"."""
        return None


def as_sequences(data: Items, name: str) -> Sequences:
    """One sequence, or several, as a `Sequences`."""
    return data if isinstance(data, Sequences) else from_rows(split(data, name))


def as_documents(data: Items, name: str) -> Sequences:
    """Concepts, or a list of documents, as a `Sequences`."""
    if isinstance(data, HoldsDocuments):
        return data._documents()
    if isinstance(data, Sequences):
        return data
    rows = split(data, name)
    if rows.is_single and len(rows.rows):
        raise TypeError(
            f"{name} must be a list of documents, each a list of items, got one flat sequence: "
            f"{reprlib.repr(list(rows.rows[0][:ROWS_SHOWN]))}"
        )
    return from_rows(rows)


def from_joined(
    items: pl.Series, codes: Codes, lengths: NDArray[Any], names: Iterable[Hashable] | None = None
) -> Sequences:
    """The sequences of these `lengths` that lie end to end in `items`, whose `codes` are known."""
    sequences = object.__new__(Sequences)
    sequences._fill(items, codes, lengths, _checked_names(names, len(lengths)))
    return sequences


def from_rows(rows: Rows) -> Sequences:
    """The sequences that `split` found. Errors call them by the name of its argument."""
    return from_joined(*_join(rows))


def name_texts(sequences: Sequences) -> list[str]:
    """The name of each sequence, or else its position, as a table can hold it."""
    names = range(len(sequences)) if sequences.names is None else sequences.names
    return [readable(str(name)) for name in names]


def joined_items(sequences: Sequences) -> pl.Series:
    """The items of all the sequences, end to end."""
    return sequences._items


def joined_codes(sequences: Sequences) -> Codes:
    """The codes of `joined_items`. An item has the same code in every sequence."""
    return sequences._codes


def each_codes(codes: Codes, lengths: NDArray[np.int64]) -> Iterator[Codes]:
    """The sequences that lie end to end in `codes`, each with codes of its own."""
    ends = itertools.accumulate(lengths.tolist(), initial=0)
    return (compact(codes[start:end]) for start, end in itertools.pairwise(ends))


def encode_each(data: Items, name: str) -> list[Codes]:
    """The codes of one sequence or of each of several. There is at least one, and none is empty."""
    if isinstance(data, Sequences):
        found = [codes for codes in each_codes(data._codes, data.lengths) if len(codes)]
    else:
        rows = split(data, name)
        found = []
        for index, row in enumerate(rows.rows):
            found.append(encode(row, rows.name_of(index)))
            if not len(found[-1]):
                raise ValueError(f"{rows.name_of(index)} is empty: there is nothing to measure")
    if not found:
        raise ValueError(f"{name} is empty: there is nothing to measure")
    return found


def encode_one(data: Items, name: str) -> Codes:
    """The codes of one sequence, which may be the only one in a `Sequences`."""
    if not isinstance(data, Sequences):
        return encode(data, name)
    if len(data) != 1:
        raise ValueError(f"{name} must be one sequence, got {len(data):,}: pick one, as in sequences[0]")
    return data._codes


@fork_safe
def _join(rows: Rows) -> tuple[pl.Series, Codes, NDArray[np.int64]]:
    """The items of all rows in one Series, their codes, and the length of each row."""
    lengths = np.fromiter(map(len, rows.rows), np.int64, len(rows.rows))
    require_memory_for_items("numbering", int(lengths.sum()), BYTES_PER_CODE)
    try:
        items = as_series(_end_to_end([row for row in rows.rows if len(row)]), rows.name)
        return items, codes_of(items, rows.name), lengths
    except (TypeError, ValueError):
        # Taking the rows one at a time is slow, but tells which is at fault.
        for index, row in enumerate(rows.rows):
            encode(row, rows.name_of(index))
        raise


def _end_to_end(rows: list[Any]) -> Any:
    kinds = {(type(row), getattr(row, "dtype", None)) for row in rows}
    if len(kinds) == 1 and isinstance(rows[0], pl.Series):
        return pl.concat(rows, rechunk=True)
    if len(kinds) == 1 and type(rows[0]) is np.ndarray and all(row.ndim == 1 for row in rows):
        return np.concatenate(rows)
    return list(itertools.chain.from_iterable(rows))


def _checked_names(names: Iterable[Hashable] | None, count: int) -> tuple[Hashable, ...] | None:
    if names is None:
        return None
    if isinstance(names, str | bytes | set | frozenset) or not isinstance(names, Iterable):
        raise TypeError(f"names must be a list with a name for each sequence, got {reprlib.repr(names)}")
    listed = tuple(names.tolist() if isinstance(names, np.ndarray) else names)
    if len(listed) != count:
        raise ValueError(f"names must name each of the {counted(count, 'sequence')}, got {len(listed):,}")
    return listed


def _unpickle(
    version: int, items: Items, codes: Codes, lengths: NDArray[np.int64], names: tuple[Hashable, ...] | None
) -> Sequences:
    """Pickles name this function, so it stays where it is."""
    pickles.check_version(version)
    return from_joined(as_series(items, "sequences"), codes, lengths, names)


def places_within(lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """For sequences of these lengths end to end, the place of each item within its own, from 0."""
    places: NDArray[np.int64] = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    return places
