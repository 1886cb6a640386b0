"""Time every statistic of a sequence at two lengths: python benches/statistics_speed.py [LENGTH]."""

import argparse
import time
from functools import partial

import numpy as np
import polars as pl

import errw

STATISTICS = {
    "heaps": errw.heaps,
    "heaps, order 2": partial(errw.heaps, order=2),
    "interevent_times": errw.interevent_times,
    "subsequence_counts": partial(errw.subsequence_counts, max_length=100),
    "entropy": errw.entropy,
    "zipf": errw.zipf,
    "shuffle, global": partial(errw.shuffle, kind="global", rng=1),
    "shuffle, local": partial(errw.shuffle, kind="local", rng=1),
}


def zipf_items(length: int, *, strings: bool) -> pl.Series:
    """Items with a heavy tail, as words have: a few are very common, and most occur once."""
    items = pl.Series(np.random.default_rng(1).zipf(1.2, length))
    return items.cast(pl.String) if strings else items


def seconds(sequence: pl.Series) -> list[float]:
    """The time that each statistic takes."""
    times = []
    for statistic in STATISTICS.values():
        started = time.perf_counter()
        statistic(sequence)
        times.append(time.perf_counter() - started)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("length", nargs="?", type=float, default=1e7)
    parser.add_argument("--strings", action="store_true", help="use strings, not integers")
    arguments = parser.parse_args()
    length = int(arguments.length)

    seconds(zipf_items(1000, strings=arguments.strings))  # Pays for the imports.
    short, long = (seconds(zipf_items(n, strings=arguments.strings)) for n in (length // 10, length))
    print(f"{'seconds':20}{length // 10:>12,}{length:>12,}{'ratio':>8}")
    for name, a, b in zip([*STATISTICS, "all"], [*short, sum(short)], [*long, sum(long)], strict=True):
        print(f"{name:20}{a:12.3f}{b:12.3f}{b / a:8.1f}")


if __name__ == "__main__":
    main()
