"""Every statistic of one sequence or of several, beside the same statistic of its shuffles."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

import polars as pl

from errw import _core
from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.memory import require_memory
from errw._base.progress import progress
from errw._base.results import Display, Result
from errw._base.seeds import Rng, child_seed, seed_from
from errw._base.wording import cell_text
from errw._sequences.items import Codes
from errw._sequences.parse import Items
from errw._sequences.sequences import encode_each
from errw._statistics.entropy import SPANS
from errw._statistics.finding import Evidence, Finding, verdict
from errw._statistics.null_models import shuffled
from errw._statistics.registry import DESCRIPTIONS, POOLINGS
from errw._statistics.sample import Sample
from errw._statistics.statistic import Settings
from errw._statistics.tables import SERIES, SHUFFLES, by_series

_ENOUGH_SHUFFLES = 20
_SHUFFLED_ITEMS = 1_000_000
_BYTES_PER_ITEM = 130
# The tables of every sequence and shuffle are kept until they are averaged.
_BYTES_PER_SAMPLE, _BYTES_PER_RUN_LENGTH = 26_000, 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Correlations(Result):
    """The statistics of one or more sequences and of their two null models, as `correlations` returns them.

    In each table, `series` is "observed", "global" or "local". A value is the mean over the sequences of
    that series that reach it, and `sd` its standard deviation over them: null where there is only one.

    Attributes:
        interevent_times: `series`, `gap`, `first`, `last`, `frequency`, `sd`, `count`. A row is the bin of
            gaps `first` to `last`, centred on `gap`. `frequency` is the probability of one gap of the bin,
            and `count` the number of gaps behind it.
        subsequence_counts: `series`, `length`, `count`, `sd`, and `possible`, which is the count if no
            run repeats.
        entropy: `series`, `n`, `first`, `last`, `entropy`, `sd`, `concepts`. A row is the bin of items
            seen `first` to `last` times, `n` times on average, and `concepts` is their number.
        heaps: `series`, `t`, `distinct`, `sd`, at log-spaced t up to the end of the longest sequence.
        zipf: `series`, `rank`, `count`, `sd`, at log-spaced ranks. Only observed: no shuffle changes it.
        realizations: The number of sequences.
        shuffles: The number of shuffles of each kind for each sequence.
        span: The span of the entropy.
        seed: Pass it as `rng` to get the same shuffles.
        version: The version of errw that made it.

    Examples:
        >>> result = errw.correlations(errw.walk(errw.ring(500), steps=2000, dw=0.1, rng=1), rng=1)
        >>> result.verdict[:23]
        'The order is correlated'
    """

    interevent_times: pl.DataFrame
    subsequence_counts: pl.DataFrame
    entropy: pl.DataFrame
    heaps: pl.DataFrame
    zipf: pl.DataFrame
    realizations: int
    shuffles: int
    seed: int
    span: str | None = None
    version: str | None = None
    # Those of any statistic that has no field of its own.
    _other_tables: Mapping[str, pl.DataFrame] | None = field(default=None, repr=False)

    @property
    def tables(self) -> dict[str, pl.DataFrame]:
        """The table of every statistic, by name."""
        own = {name: value for name, value in vars(self).items() if isinstance(value, pl.DataFrame)}
        return own | dict(self._other_tables or {})

    @property
    def verdict(self) -> str:
        """Whether the order of the items matters, in one sentence."""
        return verdict({DESCRIPTIONS[name].aspect: found for name, found in findings(self).items()})

    def __repr__(self) -> str:
        return f"Correlations(realizations={self.realizations}, shuffles={self.shuffles}, seed={self.seed})"

    def _display(self) -> Display:
        rows = [
            (DESCRIPTIONS[name].label, *(cell_text(found.values[series]) for series in SERIES))
            for name, found in findings(self).items()
        ]
        header = ["Statistic", "Observed", "Global shuffle", "Local shuffle"]
        return Display(
            {"Sequences": self.realizations, "Shuffles of each kind": self.shuffles},
            remark=self.verdict,
            table=pl.DataFrame(rows, schema=header, orient="row") if rows else None,
        )


@fork_safe
def correlations(
    sequences: Items,
    *,
    max_length: int = 30,
    shuffles: int | None = None,
    span: Literal["first", "whole"] = "first",
    rng: Rng = None,
) -> Correlations:
    """Measure a sequence, or several, beside its global and local shuffles.

    Args:
        sequences: One sequence, or several: a `Sequences`, the rows of an array such as `walks` returns, or
            a list of sequences. They may differ in length. The empty ones of a `Sequences` do not count.
        max_length: The longest subsequence to count.
        shuffles: How many shuffles of each kind to make of each sequence. By default, enough for 20 of
            each kind in all, but fewer, down to one, where that would shuffle over a million items.
        span: As in `entropy`.
        rng: A seed, a NumPy generator, or None to draw a seed.

    Returns:
        A table for each statistic, and the verdict on whether the order matters.

    Raises:
        ValueError: A sequence is empty or has missing values.

    Examples:
        >>> result = errw.correlations([1, 2, 1, 2, 3, 4, 3, 4], rng=1)
        >>> result.entropy["series"].to_list()
        ['observed', 'global', 'local']
    """
    max_length = checks.integer("max_length", max_length, low=1)
    checks.choice("span", span, SPANS)
    seed = seed_from(rng)
    observed = encode_each(sequences, "sequences")
    if shuffles is None:
        affordable = _SHUFFLED_ITEMS // sum(map(len, observed))
        shuffles = max(1, min(math.ceil(_ENOUGH_SHUFFLES / len(observed)), affordable))
    shuffles = checks.integer("shuffles", shuffles, low=1, high=100_000)
    settings = Settings(max_length=max_length, span=span, longest=max(map(len, observed)))

    samples = len(observed) * (1 + len(SHUFFLES) * shuffles)
    kept = _BYTES_PER_SAMPLE + _BYTES_PER_RUN_LENGTH * min(
        max_length, sum(map(len, observed)) / len(observed)
    )
    require_memory(
        f"measuring {samples:,} sequences and shuffles of up to {settings.longest:,} items",
        samples * kept + settings.longest * _BYTES_PER_ITEM,
    )
    measured: dict[str, list[pl.DataFrame]] = {name: [] for name in POOLINGS}
    with progress("Correlations") as advance:
        for done, (series, codes) in enumerate(_with_shuffles(observed, shuffles, seed), start=1):
            sample = Sample(codes)
            for name, pooling in POOLINGS.items():
                if series == "observed" or pooling.of_shuffles:
                    table = pooling.measure(sample, settings)
                    column = pl.repeat(series, len(table), dtype=pl.String, eager=True).alias("series")
                    measured[name].append(table.insert_column(0, column))
            advance(done / samples)
    return from_tables(
        {name: pooling.average(measured[name]) for name, pooling in POOLINGS.items()},
        {
            "realizations": len(observed),
            "shuffles": shuffles,
            "span": span,
            "seed": seed,
            "version": _core.__version__,
        },
    )


def from_tables(tables: Mapping[str, pl.DataFrame], values: Mapping[str, Any]) -> Correlations:
    """The result that has these `tables`, and these `values` for its other fields."""
    names = {one.name for one in fields(Correlations)}
    own: dict[str, Any] = {name: value for name, value in {**values, **tables}.items() if name in names}
    others = {name: table for name, table in tables.items() if name not in names}
    return Correlations(**own, _other_tables=others or None)


def described_tables(result: Correlations) -> dict[str, pl.DataFrame]:
    """The tables of the statistics that reports show."""
    return {name: result.tables[name] for name in DESCRIPTIONS if name in result.tables}


@fork_safe
def findings(result: Correlations) -> dict[str, Finding]:
    """The finding for each statistic that has a description. Empty if nothing repeats."""
    if result.entropy.is_empty():
        return {}
    tables = result.tables
    return {
        name: description.find(Evidence(by_series(tables[name]), result.realizations, result.shuffles))
        for name, description in DESCRIPTIONS.items()
        # A result that an earlier release saved lacks the statistics added since.
        if name in tables
    }


def _with_shuffles(observed: list[Codes], shuffles: int, seed: int) -> Iterator[tuple[str, Codes]]:
    for index, codes in enumerate(observed):
        yield "observed", codes
        for stream, kind in enumerate(SHUFFLES):
            for repeat in range(shuffles):
                yield kind, shuffled(codes, kind, child_seed(seed, index, stream, repeat))
