"""M_l: the number of distinct runs of l consecutive items."""

import math

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base import checks
from errw._base.fork import fork_safe
from errw._sequences.items import Codes, encode
from errw._sequences.parse import Items
from errw._sequences.sequences import Sequences
from errw._statistics.finding import (
    UNLIKELY_DEVIATE,
    Evidence,
    Finding,
    Phrases,
    beside_shuffles,
    largest,
    sign_of,
)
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
from errw._statistics.tables import SHUFFLES, average, mean_curve

#: Runs have stopped recurring at the length from which this share of them is distinct.
SATURATED = 0.99

# The lengths that `compare` looks at. M_1 is left out, since it is the end of the Heaps' curve.
_COMPARED_LENGTHS = np.array([2, 3, 4, 6, 8, 12, 16, 24, 32])
# This share of the sequence is added to the runs that recur, so that the odds stay finite if none does.
_SMOOTHING = 0.1


@fork_safe
def subsequence_counts(sequence: Items, *, max_length: int = 30) -> pl.DataFrame:
    """M_l, the exact number of distinct overlapping runs of l consecutive items.

    The time is linear in the length of the sequence, and hardly depends on `max_length`.

    Args:
        sequence: Integers or strings in a list, an array or a Series; a walk; `Concepts`; or a `Sequences`.
        max_length: The longest run to count.

    Returns:
        A table with columns `length` and `count`, for lengths from 1 to `max_length`, or to the length of
            the sequence if that is less. For a `Sequences`, `count` is the mean over the sequences that are
            long enough, `sd` their spread and `sequences` their number.

    Examples:
        >>> errw.subsequence_counts(["a", "b", "a", "b"], max_length=3)["count"].to_list()
        [2, 2, 2]
    """
    max_length = checks.integer("max_length", max_length, low=1)
    if not isinstance(sequence, Sequences):
        return _table(encode(sequence), max_length)
    nothing = np.empty(0, np.int64)
    counts = [nothing, *(_counts(codes, max_length) for codes in Sample.of(sequence).each())]
    lengths = [np.arange(1, len(one) + 1) for one in counts]
    return mean_curve(np.concatenate(lengths), np.concatenate(counts), "length", "count")


def _counts(codes: Codes, max_length: int) -> NDArray[np.int64]:
    if not len(codes):
        return np.empty(0, np.int64)
    return _core.subsequence_counts(codes, min(max_length, len(codes))).astype(np.int64)


def _table(codes: Codes, max_length: int) -> pl.DataFrame:
    counts = _counts(codes, max_length)
    return pl.DataFrame({"length": np.arange(1, len(counts) + 1, dtype=np.int64), "count": counts})


def _measure(sample: Sample, settings: Settings) -> pl.DataFrame:
    table = _table(sample.codes, settings.max_length)
    return table.with_columns(possible=len(sample) + 1 - pl.col("length"), sequences=1)


def _average(tables: list[pl.DataFrame]) -> pl.DataFrame:
    summed = average(tables, ["length"], "count", "possible", "sequences")
    return summed.with_columns(pl.col("possible") / pl.col("sequences")).drop("sequences")


def _find(evidence: Evidence) -> Finding:
    """Compare the shares of runs that are distinct. The values are the lengths at which those saturate."""
    tables = evidence.tables
    shares = {name: (table["count"] / table["possible"]).to_numpy() for name, table in tables.items()}
    # Moving one item changes only the few runs that cover it, so a count scatters by about its square root.
    items = tables["observed"]["possible"][0] * evidence.realizations
    chance = UNLIKELY_DEVIATE * math.sqrt(evidence.variance_factor / items)
    lengths = {name: _saturation_length(share) for name, share in shares.items()}
    beyond = f"over {len(shares['observed'])}"
    texts = beside_shuffles({name: str(length or beyond) for name, length in lengths.items()})
    return Finding(
        signs={kind: sign_of(largest(shares[kind] - shares["observed"]), chance) for kind in SHUFFLES},
        values=lengths,
        numbers=f"The length from which {SATURATED:.0%} of runs are distinct is {texts}",
        phrases=Phrases("Runs of items recur", "more than", "less than", "about as much as"),
    )


def _saturation_length(shares: NDArray[np.float64]) -> float | None:
    saturated = np.flatnonzero(shares >= SATURATED)
    return int(saturated[0]) + 1 if len(saturated) else None


def _curve(sample: Sample) -> Curve:
    """M_l. The detail is the log-odds that a run is new, which unlike ln M_l move even if few runs recur."""
    new = _counts(sample.codes, int(_COMPARED_LENGTHS[-1]))[_COMPARED_LENGTHS - 1].astype(float)
    recurring = len(sample) + 1 - _COMPARED_LENGTHS - new
    return Curve(_COMPARED_LENGTHS, new, detail=np.log(new / (recurring + _SMOOTHING * len(sample))))


def _distance(a: Curve, b: Curve) -> float:
    return math.sqrt(np.square(a.detail - b.detail).mean())


def _repeated_pairs(sample: Sample) -> float | None:
    pairs = sample.runs(2).codes
    return 1 - int(np.count_nonzero(np.bincount(pairs))) / len(pairs) if len(pairs) else None


STATISTIC = Statistic(
    name="subsequence_counts",
    title="subsequence counts",
    pooling=Pooling(measure=_measure, average=_average),
    plot=Plot(
        heading="Distinct runs of each length",
        x="length",
        y="count",
        x_label="length l",
        y_label="distinct subsequences $M_l$",
        log="xy",
        legend="lower right",
        when_empty="No items",
    ),
    description=Description(
        find=_find, aspect="recurring runs", key="saturation_length", label="Runs stop recurring at"
    ),
    score=Score(
        curve=_curve,
        distance=_distance,
        # It fixes whatever the Heaps' curve leaves free, in every model alike.
        is_scored=False,
        x_label="length l",
        y_label="distinct subsequences $M_l$",
        is_count=True,
    ),
    numbers=(
        Number(
            name="repeated_pairs",
            label="Consecutive pairs seen before",
            style=".1%",
            measure=_repeated_pairs,
            if_lower="repeats fewer pairs",
            if_higher="repeats more pairs",
            slight=0.02,
        ),
    ),
)
