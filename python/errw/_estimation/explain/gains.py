"""The bits that each mechanism saves on data that it was not fitted to."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import polars as pl
from scipy import special

from errw._estimation.explain.halves import Halves
from errw._models.open_walk import OpenWalk, values_of
from errw._statistics.statistic import Floats

# Items near each other depend on each other, so the interval rests on a few long stretches.
_BLOCKS = 20


def held_out_bits(halves: Halves, model: OpenWalk) -> Floats:
    """The bits of each item of the second half, given all before it."""
    return halves.whole.log_probabilities(values_of(model), None)[halves.is_second] / -math.log(2)


def gains_of(bits: Mapping[str, Floats]) -> dict[str, Floats]:
    """What each mechanism but the first saves on each item, from the `held_out_bits` of each in turn."""
    return {mechanism: bits[before] - bits[mechanism] for before, mechanism in pairwise(bits)}


def gain_table(bits: Mapping[str, Floats]) -> pl.DataFrame:
    """The first columns of `Explanation.table`, from the `held_out_bits` of each mechanism in turn."""
    gains = {mechanism: mean_with_interval(each) for mechanism, each in gains_of(bits).items()}
    rows = [
        (mechanism, float(each.mean()), *gains.get(mechanism, (None, None, None)))
        for mechanism, each in bits.items()
    ]
    schema = {"mechanism": pl.String, **dict.fromkeys(("bits", "gain", "gain_low", "gain_high"), pl.Float64)}
    return pl.DataFrame(rows, schema=schema, orient="row")


def mean_with_interval(values: Floats, *, less: Floats | None = None) -> tuple[float, float, float]:
    """The mean, or its excess over that of `less`, with a 95% interval by the method of batch means."""
    mean, means = float(values.mean()), _block_means(values)
    if less is not None:
        mean, means = mean - float(less.mean()), means - _block_means(less)
    reach = float(special.stdtrit(_BLOCKS - 1, 0.975) * means.std(ddof=1) / math.sqrt(_BLOCKS))
    return mean, mean - reach, mean + reach


def _block_means(values: Floats) -> Floats:
    return np.array([block.mean() for block in np.array_split(values, _BLOCKS)])
