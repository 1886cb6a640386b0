"""Turning what a user calls a sequence into integer codes, which is all that the statistics see."""

from typing import Any, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base.memory import require_memory_for_items
from errw._sequences.parse import ALLOWED, Items, is_pandas, ordered

#: Equal items have equal codes, and every code is below the length of the array.
Codes: TypeAlias = NDArray[np.uint32]

#: What it takes to find the codes. That is enough to count or to shuffle them too.
BYTES_PER_CODE = 28

_LONGEST = 2**31 - 1
_SEVERAL = "for several sequences, pass errw.Sequences of them"


def encode(sequence: Items, name: str = "sequence") -> Codes:
    """Check `sequence` and return its codes. Errors call it `name`."""
    return codes_of(as_series(sequence, name), name)


def codes_of(items: pl.Series, name: str) -> Codes:
    """`encode` for the result of `as_series`."""
    if len(items) > _LONGEST:
        raise ValueError(f"{name} has {len(items):,} items, and the most allowed is {_LONGEST:,}")
    require_memory_for_items("numbering", len(items), BYTES_PER_CODE)
    if items.is_empty():
        return np.empty(0, np.uint32)
    if items.dtype == pl.Object:
        numbers: dict[Any, int] = {}
        return np.array([numbers.setdefault(item, len(numbers)) for item in items], np.uint32)
    if items.dtype.is_float():
        items = items.fill_nan(None)
    if items.has_nulls():
        raise _missing(name, items.is_null().to_numpy())
    if items.dtype.is_float():
        items = _whole_numbers(items, name)
    if items.dtype in (pl.String, pl.Binary, pl.Int128, pl.UInt128):
        return distinct_texts(items)[1]
    if not (items.dtype.is_integer() or items.dtype in (pl.Boolean, pl.Categorical, pl.Enum)):
        raise TypeError(f"{name} must hold {ALLOWED}, got items of type {items.dtype}")
    return compact(items.to_physical().to_numpy())


def compact(values: NDArray[Any]) -> Codes:
    """The codes of integers of up to 64 bits."""
    if not len(values) or (values.min() >= 0 and values.max() < len(values)):
        return np.require(values, np.uint32, ["C", "A", "E"])
    same_bits = values.view(np.uint64) if values.dtype == np.int64 else values.astype(np.uint64, copy=False)
    # Small numbers can be their own codes. If most are small, only the rest need a hash table.
    bound = len(values) // 8
    is_large = same_bits >= bound
    if np.count_nonzero(is_large) > len(values) // 2:
        return _first_seen(same_bits)[0]
    codes, large = same_bits.astype(np.uint32), np.flatnonzero(is_large)
    codes[large] = bound + _first_seen(same_bits[large])[0]
    return codes


def _first_seen(values: NDArray[np.uint64]) -> list[Codes]:
    """The codes in order of first appearance, and the position of each code's first."""
    return _core.first_seen(np.require(values, np.uint64, ["C", "A", "E"]))


def distinct_texts(texts: pl.Series) -> tuple[pl.Series, Codes]:
    """The distinct values in order of first appearance, and for each value its row among them.

    Values are told apart by their hashes, which is fast, and by sorting them should two hashes collide.
    """
    if texts.is_empty():
        return texts, np.empty(0, np.uint32)
    codes, firsts = _first_seen(texts.hash().to_numpy())
    distinct = texts.gather(firsts)
    # A stream compares piece by piece, without a copy of all the texts.
    is_right = (pl.lit(distinct).gather(pl.col("code")) == pl.col("text")).all()
    if not pl.LazyFrame({"text": texts, "code": codes}).select(is_right).collect(engine="streaming").item():
        codes, firsts = _first_seen(texts.rank("dense").to_numpy())
        distinct = texts.gather(firsts)
    return distinct, codes


def examples(codes: Codes) -> NDArray[np.uint32]:
    """For each code, a position at which it occurs."""
    positions = np.zeros(codes.max(initial=0) + 1, np.uint32)
    positions[codes] = np.arange(len(codes), dtype=np.uint32)
    return positions


def as_series(sequence: Any, name: str) -> pl.Series:
    """The items of `sequence`, whose container and whose mixture of types are checked."""
    sequence = ordered(sequence, name)
    if isinstance(sequence, pl.Series):
        return _from_list(sequence.to_list(), name) if sequence.dtype == pl.Object else sequence
    if is_pandas(sequence):
        if sequence.isna().any():
            raise _missing(name, np.asarray(sequence.isna()))
        sequence = sequence.to_numpy()
    if isinstance(sequence, np.ndarray):
        if sequence.ndim != 1:
            raise ValueError(f"{name} must have one dimension, got shape {sequence.shape}: {_SEVERAL}")
        if np.ma.is_masked(sequence):
            raise _missing(name, np.ma.getmaskarray(sequence))
        if sequence.dtype.kind in "biuf":
            return pl.Series(np.asarray(sequence, dtype=sequence.dtype.newbyteorder("=")))
        if sequence.dtype.kind not in "OSTU":
            raise TypeError(f"{name} must hold {ALLOWED}, got items of type {sequence.dtype}")
        sequence = sequence.tolist()
    return _from_list(sequence if isinstance(sequence, list) else list(sequence), name)


def _from_list(items: list[Any], name: str) -> pl.Series:
    require_memory_for_items("numbering", len(items), BYTES_PER_CODE)
    # Polars would take the type from the first item and convert some of the others to it.
    kinds = set(map(type, items))
    if all(issubclass(kind, str) for kind in kinds) or kinds == {bytes}:
        dtype = pl.Binary if kinds == {bytes} else pl.String
    elif all(issubclass(kind, int | np.integer | np.bool_) for kind in kinds):
        dtype = None
    else:
        missing = np.array([item is None or (isinstance(item, float) and item != item) for item in items])
        if missing.any():
            raise _missing(name, missing)
        if all(issubclass(kind, int | float | np.integer | np.floating) for kind in kinds):
            return pl.Series(np.array(items, dtype=float))
        found = " and ".join(sorted(kind.__name__ for kind in kinds))
        hint = f": {_SEVERAL}" if kinds & {list, np.ndarray, pl.Series} else ""
        raise TypeError(f"{name} must hold either integers or strings, got items of type {found}{hint}")
    try:
        return pl.Series(items, dtype=dtype) if dtype else pl.Series(np.array(items, dtype=np.int64))
    except (OverflowError, UnicodeError, TypeError):
        # Integers beyond 64 bits (hashes, say) and text with lone surrogates have no column type.
        return pl.Series(items, dtype=pl.Object)


def _whole_numbers(items: pl.Series, name: str) -> pl.Series:
    """Accept integers that were read as floats, as long as no two of them can have been merged."""
    items = items.cast(pl.Float64)
    inexact = (items != items.floor()) | (items.abs() >= 2**53)
    if inexact.any():
        index = inexact.arg_true()[0]
        raise TypeError(
            f"{name} must hold integers or strings, got the float {items[index]} at index {index}: "
            "bin measurements into classes, and read long identifiers as text"
        )
    return items.cast(pl.Int64)


def _missing(name: str, mask: NDArray[np.bool_]) -> ValueError:
    return ValueError(
        f"{name} has missing values (null or NaN): {int(mask.sum()):,} of {len(mask):,} items, "
        f"the first at index {int(mask.argmax())}. Drop them or give them a name"
    )
