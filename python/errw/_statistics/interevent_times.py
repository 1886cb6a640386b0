"""Inter-event times: the gaps between the occurrences of an item."""

import math

import numpy as np
import polars as pl

from errw._base.fork import fork_safe
from errw._sequences.parse import Items
from errw._statistics.finding import (
    Evidence,
    Finding,
    Phrases,
    beside_shuffles,
    largest,
    sign_of,
)
from errw._statistics.heaps_fit import log_times
from errw._statistics.sample import Sample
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

# Every bin but the first is as wide as an even number. A walk on a ring or a lattice returns only after an
# even number of steps, and bins with unequal shares of even gaps would draw that as a zigzag.
_GAP_EDGES = np.array(sorted([1, 2, *(factor * 2**power for power in range(1, 32) for factor in (2, 3))]))
# Kolmogorov's statistic exceeds this with probability 0.001.
_UNLIKELY_DISTANCE = 1.95


@fork_safe
def interevent_times(sequence: Items) -> pl.DataFrame:
    """The gaps Δt between consecutive occurrences of an item, pooled over items.

    Args:
        sequence: Integers or strings in a list, an array or a Series; a walk; `Concepts`; or a `Sequences`.

    Returns:
        A table with columns `gap` and `count`, with a row for each gap that occurs, in increasing order. It
            is empty if nothing repeats. For a `Sequences`, the gaps within each sequence are counted
            together.

    Examples:
        >>> errw.interevent_times(["a", "a", "b", "a", "b"]).rows()
        [(1, 1), (2, 2)]
    """
    return _gap_counts(Sample.of(sequence))


def gap_distribution(gaps: pl.DataFrame, *, longest: int) -> pl.DataFrame:
    """Bin a table of `gap` and `count`, up to the gap `longest`. Empty bins have a row too.

    Returns:
        Columns `gap` (the geometric centre), `first`, `last`, `count` and `frequency`: the share of
        all gaps that fall in the bin, divided by the number of integers in it. With no gaps, no rows.
    """
    bins = np.searchsorted(_GAP_EDGES, longest, side="right") if len(gaps) else 0
    first = _GAP_EDGES[:bins]
    last = np.minimum(_GAP_EDGES[1 : len(first) + 1] - 1, longest)
    counts = np.bincount(bin_of(_GAP_EDGES, gaps["gap"]), gaps["count"].to_numpy(), minlength=len(first))
    return pl.DataFrame(
        {
            "gap": np.sqrt(first * last),
            "first": first,
            "last": last,
            "count": counts.astype(np.int64),
            "frequency": counts / counts.sum() / (last - first + 1),
        }
    )


def _gap_counts(sample: Sample) -> pl.DataFrame:
    return tally(sample.gap_sizes())


def _measure(sample: Sample, settings: Settings) -> pl.DataFrame:
    return gap_distribution(_gap_counts(sample), longest=settings.longest - 1)


def _average(tables: list[pl.DataFrame]) -> pl.DataFrame:
    return average(tables, ["gap", "first", "last"], "frequency", "count")


def _find(evidence: Evidence) -> Finding:
    """Compare the cumulative distributions. The values are median gaps, read roughly from the bins."""
    tables = evidence.tables
    shares = {name: np.cumsum(t["count"].to_numpy()) / t["count"].sum() for name, t in tables.items()}
    chance = _UNLIKELY_DISTANCE * math.sqrt(evidence.variance_factor / sum(tables["observed"]["count"]))
    excess = {kind: shares["observed"] - shares[kind] for kind in SHUFFLES}
    # Gap 1 is counted with the next bin: no walk can have it, which says nothing about bursts.
    signs = {kind: sign_of(largest(excess[kind][1:]), chance) for kind in SHUFFLES}

    apart = np.abs(excess["global"]) + np.abs(excess["local"])
    # The sentence quotes the bin at which the series differ most: the first only if there is no other.
    row = 0
    if len(apart) > 1:
        row = 1 + int(apart[1:].argmax())
    percentages = beside_shuffles({name: f"{share[row]:.1%}" for name, share in shares.items()})
    medians: dict[str, float | None] = {}
    for name, table in tables.items():
        median = math.ceil(np.interp(0.5, [0, *shares[name]], [0, *table["last"]]))
        medians[name] = float(f"{median:.2g}")
    return Finding(
        signs=signs,
        values=medians,
        numbers=f"The share of gaps that are {tables['observed']['last'][row]:,} or less is {percentages}",
        phrases=Phrases("Items return", "sooner than", "later than", "about as soon as"),
    )


def _curve(sample: Sample) -> Curve:
    """The share of gaps that are at most x."""
    gaps, x = _gap_counts(sample), log_times(1, len(sample))
    counts = np.bincount(gaps["gap"].to_numpy(), gaps["count"].to_numpy(), minlength=len(sample) + 1)
    return Curve(x, counts.cumsum()[x] / max(counts.sum(), 1))


def _distance(a: Curve, b: Curve) -> float:
    return float(np.abs(a.value - b.value).max())


def _median_gap(sample: Sample) -> float | None:
    median = sample.gap_sizes().median()
    return median if isinstance(median, float) else None


STATISTIC = Statistic(
    name="interevent_times",
    title="inter-event times",
    pooling=Pooling(measure=_measure, average=_average),
    plot=Plot(
        heading="Gaps between repeats of an item",
        x="gap",
        y="frequency",
        x_label="inter-event time Δt",
        y_label="frequency f(Δt)",
        log="xy",
        legend="lower left",
    ),
    description=Description(
        find=_find, aspect="gaps between repeats", key="median_gap", label="Median gap, roughly"
    ),
    score=Score(
        curve=_curve,
        distance=_distance,
        is_scored=True,
        x_label="inter-event time Δt",
        y_label="share of gaps up to Δt",
        is_count=False,
    ),
    numbers=(
        Number(
            name="median_gap",
            label="Median gap between repeats",
            style=",.0f",
            measure=_median_gap,
            if_lower="returns to a concept sooner",
            if_higher="returns to a concept later",
            slight=1,
            slight_share=0.2,
        ),
    ),
)
