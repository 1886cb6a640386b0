"""The part of each gain that needs the order in time, found by shuffling that order."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import special

from errw._base.seeds import seed_for
from errw._estimation.explain.fit import Fitter
from errw._estimation.explain.gains import gains_of, held_out_bits, mean_with_interval
from errw._estimation.explain.halves import Halves
from errw._statistics.statistic import Floats

#: A gain of fewer bits than this is not worth a claim, however certain.
SLIGHT_BITS = 0.005

# A shuffle is fitted to a random share of about this many items, and scored on all of its second half.
_MOST_ITEMS = 50_000
# Longer documents gain more from links. If documents grow longer, a free shuffle would take that for an
# effect of time. So they change places only within classes of length.
_MOST_CLASSES, _DOCUMENTS_PER_CLASS = 10, 20
# Chance errors in six fitted parameters cost χ²/2 nats, on as many new items as they were fitted to. This is
# the most that they cost in 39 fits of 40, in bits.
_FIT_NOISE = float(special.chdtri(6, 0.025)) / 2 / math.log(2)
# The shuffles are always the same, so that the table depends on the data alone.
_SEED = seed_for(0, "order")

_SCHEMA = {
    **dict.fromkeys(
        ("shuffled_gain", "tie_shuffled_gain", "order_gain", "order_low", "order_high"), pl.Float64
    ),
    "needs_order": pl.Boolean,
}


def order_table(
    halves: Halves, bits: Mapping[str, Floats], times: pl.Series | None, threads: int | None
) -> pl.DataFrame:
    """The columns of `Explanation.table` that rest on shuffles, and `tie_shuffled_gain` for the verdict.

    That is the gain with equal times shuffled among themselves, where it had to be measured.

    Args:
        bits: The `held_out_bits` of each mechanism in turn.
        times: The time of each document, or of each item of the sequences, if it is known.
    """
    random, histories = np.random.default_rng(_SEED), _histories(halves)
    moments = _moments(histories, times)
    untied = halves.reordered(_shuffle_within(moments, random)) if moments[-1] + 1 < len(moments) else halves
    groups = _length_classes(untied.lengths) if halves.is_grouped else histories
    shuffled = _refitted_gains(untied.reordered(_shuffle_within(groups, random)), list(bits), threads)
    rows: dict[str, dict[str, float | bool]] = {
        mechanism: {"shuffled_gain": float(each.mean())} for mechanism, each in shuffled.items()
    }
    has_order = moments[-1] + 1 > np.count_nonzero(np.bincount(histories))
    if has_order:
        for mechanism, each in gains_of(bits).items():
            rows[mechanism] |= _order_part(each, shuffled[mechanism])
        claimed = [mechanism for mechanism, row in rows.items() if row["needs_order"]]
        # The order of equal times is not time's, so a finding must also hold without it.
        if claimed and untied is not halves:
            without_ties = _refitted_gains(untied, claimed, threads)
            for mechanism in claimed:
                rows[mechanism] |= _order_part(without_ties[mechanism], shuffled[mechanism])
                rows[mechanism]["tie_shuffled_gain"] = float(without_ties[mechanism].mean())
    return pl.DataFrame([rows.get(mechanism, {}) for mechanism in bits], schema=_SCHEMA)


def _histories(halves: Halves) -> NDArray[np.int64]:
    """For each item, the number of its sequence. Or 0 for each document, since they share one history."""
    count = len(halves.lengths)
    return np.zeros(count, np.int64) if halves.is_grouped else np.arange(count).repeat(halves.lengths)


def _moments(histories: NDArray[np.int64], times: pl.Series | None) -> NDArray[np.int64]:
    """Numbers from 0 that neighbours share if they have one history and one known time."""
    if times is None:
        return np.arange(len(histories))
    is_later = (times != times.shift()).fill_null(True).to_numpy()
    moments: NDArray[np.int64] = np.cumsum(is_later | (np.diff(histories, prepend=-1) > 0)) - 1
    return moments


def _length_classes(lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """Classes of about equally many documents, from the shortest to the longest."""
    count = min(max(len(lengths) // _DOCUMENTS_PER_CLASS, 1), _MOST_CLASSES)
    return np.searchsorted(np.quantile(lengths, np.arange(1, count) / count), lengths)


def _shuffle_within(groups: NDArray[np.int64], random: np.random.Generator) -> NDArray[np.int64]:
    """A random order in which each place keeps its group."""
    mixed, order = random.permutation(len(groups)), np.empty(len(groups), np.int64)
    order[np.argsort(groups, kind="stable")] = mixed[np.argsort(groups[mixed], kind="stable")]
    return order


def _refitted_gains(halves: Halves, wanted: Sequence[str], threads: int | None) -> dict[str, Floats]:
    """`gains_of` these data, by a fit of their own. Links cost most, so they are fitted only if `wanted`."""
    fitter = Fitter(halves, threads, most_items=_MOST_ITEMS)
    models = {"frequency": fitter.add_frequency(), "recency": fitter.add_recency()}
    if "edges" in wanted:
        models["edges"] = fitter.add_links()
    return gains_of({mechanism: held_out_bits(halves, model) for mechanism, model in models.items()})


def _order_part(ordered: Floats, shuffled: Floats) -> dict[str, float | bool]:
    """What the gains of the `ordered` items have over the `shuffled`. A loss in the shuffle adds nothing."""
    part, low, high = mean_with_interval(ordered, less=shuffled - min(shuffled.mean(), 0))
    noise = _FIT_NOISE / min(len(ordered), _MOST_ITEMS)
    low, high = low - noise, high + noise
    is_clear = low > 0 and part >= SLIGHT_BITS and mean_with_interval(ordered)[1] > 0
    return {"order_gain": part, "order_low": low, "order_high": high, "needs_order": is_clear}
