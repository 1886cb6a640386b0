"""The normalized entropy H(n): how evenly an item's occurrences are spread in time."""

import math
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.memory import require_memory_for_items
from errw._sequences.parse import Items
from errw._statistics.finding import (
    UNLIKELY_DEVIATE,
    Evidence,
    Finding,
    Phrases,
    beside_shuffles,
    sign_of,
)
from errw._statistics.sample import PACK, Occurrences, Sample
from errw._statistics.statistic import (
    Curve,
    Description,
    Number,
    Plot,
    Pooling,
    Score,
    Settings,
    Statistic,
)
from errw._statistics.tables import SHUFFLES, average, bin_of, tally

SPANS = ("first", "whole")

# Three bins to a doubling.
_COUNT_EDGES = np.unique(np.ceil(2 ** (np.arange(3, 97) / 3)).astype(np.int64))
# Placed at random, an item seen n times has an entropy that scatters by less than this over √n ln n.
_SCATTER = 0.6
_BYTES_PER_ITEM = 80


@fork_safe
def entropy(sequence: Items, *, span: Literal["first", "whole"] = "first") -> pl.DataFrame:
    """How evenly items are spread in time, as a function of how often they occur.

    The span of an item seen n ≥ 2 times is cut into n equal parts. The Shannon entropy of its occurrences
    over the parts, divided by ln n, is 1 if each part has one and 0 if one part has them all.

    Args:
        sequence: Integers or strings in a list, an array or a Series; a walk; `Concepts`; or a `Sequences`.
        span: "first" runs from the item's first occurrence to the end; "whole" is the whole sequence.

    Returns:
        A table with columns `n`, `entropy` (the mean over the items seen n times) and `concepts` (how many
            such items there are). It is empty if nothing repeats. For a `Sequences`, an item counts once for
            each sequence in which it repeats.

    Examples:
        >>> errw.entropy(["a", "a", "b", "c", "b"]).rows()
        [(2, 0.5, 2)]
    """
    checks.choice("span", span, SPANS)
    sample = Sample.of(sequence)
    require_memory_for_items("the entropy of", len(sample), _BYTES_PER_ITEM)
    return _entropies(sample, span)


def binned_entropy(table: pl.DataFrame) -> pl.DataFrame:
    """Bin a table of `n`, `entropy` and `concepts` by n, three bins to a doubling. Each item counts once.

    Returns:
        Columns `first`, `last`, `n` and `entropy` (means over the bin's items) and `concepts`.
    """
    used, bins = np.unique(bin_of(_COUNT_EDGES, table["n"]), return_inverse=True)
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


def _entropies(sample: Sample, span: str) -> pl.DataFrame:
    """Parts of these sizes give an item that is seen n times the entropy ln n − Σ size ln size / n."""
    occurrences = sample.occurrences()
    counts = occurrences.counts
    items = tally(pl.Series("n", counts[counts >= 2]))
    n, concepts = items["n"].to_numpy(), items["count"].to_numpy()
    parts = tally(pl.Series("key", _crowded_parts(sample, occurrences, span)))
    part_n, size = np.divmod(parts["key"].to_numpy(), PACK)
    # Terms are added in order: a grouped sum rounds differently from run to run.
    terms = parts["count"].to_numpy() * size * np.log(size)
    crowding = np.bincount(np.searchsorted(n, part_n), terms, minlength=len(n))
    mean = 1 - crowding / (concepts * n * np.log(n))
    return pl.DataFrame({"n": n, "entropy": mean.clip(0, 1), "concepts": concepts})


def _crowded_parts(sample: Sample, occurrences: Occurrences, span: str) -> NDArray[np.int64]:
    """For each part that holds two or more occurrences of an item seen n times: n * PACK + their number."""
    positions, firsts, counts = occurrences
    owners = sample.owners(positions[firsts])
    origins = positions[firsts] if span == "first" else sample.starts[owners]
    widths = sample.lengths.cumsum()[owners] - origins

    def of_each_occurrence(of_each_item: NDArray[np.integer]) -> NDArray[np.uint32]:
        return of_each_item.astype(np.uint32).repeat(counts)

    n = of_each_occurrence(counts)
    part = np.multiply(positions - of_each_occurrence(origins), n, dtype=np.uint64)
    part //= of_each_occurrence(widths)
    # An item's occurrences in one part are neighbours, so a crowded part is a run of those that join the
    # last.
    joins_last = np.zeros(len(positions) + 1, bool)
    joins_last[1:-1] = part[1:] == part[:-1]
    joins_last[firsts] = False
    first, last = np.flatnonzero(joins_last[1:] != joins_last[:-1]).reshape(-1, 2).T
    keys: NDArray[np.int64] = n[first].astype(np.int64) * PACK + (last - first + 1)
    return keys


def _measure(sample: Sample, settings: Settings) -> pl.DataFrame:
    return binned_entropy(_entropies(sample, settings.span))


def _average(tables: list[pl.DataFrame]) -> pl.DataFrame:
    rows = pl.concat(tables).with_columns(seen=(pl.col("n") * pl.col("concepts")).round())
    pooled = average([rows], ["first", "last"], "entropy", "seen", "concepts")
    pooled = pooled.with_columns(n=pl.col("seen") / pl.col("concepts"))
    return pooled.select("series", "n", "first", "last", "entropy", "sd", "concepts")


def _find(evidence: Evidence) -> Finding:
    """Compare the mean entropies over all items that repeat."""
    means = {name: _mean(table) for name, table in evidence.tables.items()}
    n, concepts = (evidence.tables["observed"][column].to_numpy() for column in ("n", "concepts"))
    variance = (concepts * _SCATTER**2 / (n * np.log(n) ** 2)).sum() / concepts.sum() ** 2
    chance = UNLIKELY_DEVIATE * math.sqrt(variance * evidence.variance_factor)
    return Finding(
        signs={kind: sign_of(means[kind] - means["observed"], chance) for kind in SHUFFLES},
        values=dict(means),
        numbers="The mean entropy is "
        + beside_shuffles({name: f"{mean:#.2g}" for name, mean in means.items()}),
        phrases=Phrases("An item's occurrences are", "more bunched than", "more even than", "spread as"),
    )


def _mean(table: pl.DataFrame) -> float:
    return float(np.average(table["entropy"], weights=table["concepts"]))


def _mean_entropy(sample: Sample) -> float | None:
    table = _entropies(sample, "first")
    return None if table.is_empty() else _mean(table)


def _curve(sample: Sample) -> Curve:
    """The mean entropy in each bin of n, which is named by its lowest n. The detail is its count of items."""
    bins = binned_entropy(_entropies(sample, "first"))
    return Curve(bins["first"].to_numpy(), bins["entropy"].to_numpy(), detail=bins["concepts"].to_numpy())


def _distance(a: Curve, b: Curve) -> float:
    _, in_a, in_b = np.intersect1d(a.x, b.x, assume_unique=True, return_indices=True)
    if not len(in_a):
        return 1.0  # No frequency in common: as far apart as two entropies can be.
    precision = np.sqrt(np.minimum(a.detail[in_a], b.detail[in_b]))
    return float(np.abs(a.value[in_a] - b.value[in_b]) @ precision / precision.sum())


STATISTIC = Statistic(
    name="entropy",
    title="entropy",
    pooling=Pooling(measure=_measure, average=_average),
    plot=Plot(
        heading="How evenly items are spread in time",
        x="n",
        y="entropy",
        x_label="occurrences n",
        y_label="normalized entropy H(n)",
        log="x",
    ),
    description=Description(find=_find, aspect="spread over time", key="mean_entropy", label="Mean entropy"),
    score=Score(
        curve=_curve,
        distance=_distance,
        is_scored=True,
        x_label="occurrences n",
        y_label="normalized entropy H(n)",
        is_count=False,
    ),
    numbers=(
        Number(
            name="entropy",
            label="Mean entropy",
            measure=_mean_entropy,
            if_lower="is more bursty",
            if_higher="is less bursty",
            slight=0.03,
        ),
    ),
)
