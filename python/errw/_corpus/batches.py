"""Cutting a corpus into batches that share the cores and fit in memory."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import polars as pl

from errw._base.memory import require_memory

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")

# Each batch judges its own words, so large ones take less time for each byte, and small ones less memory.
_BATCH_BYTES, _BYTES_UNDER_WAY = 16_000_000, 64_000_000
# Less text than this is not worth a thread, which must compile the patterns again.
_BYTES_FOR_A_THREAD = 1_000_000
# Roughly, the peak memory for each byte of text: of a batch under way, and of the whole result.
_BYTES_IN_A_BATCH, _BYTES_IN_THE_RESULT = 20, 3
_MOST_THREADS = 8


def plan_batches(abstracts: pl.Series, sought: str) -> tuple[pl.Series, int]:
    """How many documents each batch has, and how many threads share them. Raises if memory is short."""
    sizes = abstracts.str.len_bytes().fill_null(0).cast(pl.Int64)
    text = int(sizes.sum())
    # Polars runs a string kernel on one thread, so the batches share the cores instead.
    threads = max(1, min(pl.thread_pool_size(), _MOST_THREADS, text // _BYTES_FOR_A_THREAD))
    rounds = 1 + text // min(threads * _BATCH_BYTES, _BYTES_UNDER_WAY)
    batch_bytes = 1 + text // (rounds * threads)
    under_way = min(text, threads * (batch_bytes + int(sizes.to_numpy().max(initial=0))))
    require_memory(
        f"finding the {sought} of {len(abstracts):,} documents",
        under_way * _BYTES_IN_A_BATCH + text * _BYTES_IN_THE_RESULT,
    )
    return (sizes.cum_sum() // batch_bytes).rle().struct.field("len"), threads


def in_threads(
    work: Callable[[_Batch], _Result], batches: Iterable[_Batch], threads: int
) -> Generator[_Result, None, None]:
    """The result of `work` for each batch, in order. After an error or Ctrl-C, no further batch is begun."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield from (pool.map if threads > 1 else map)(work, batches)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
