"""Real data beside simulations of it, in a few statistics."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import polars as pl

from errw._statistics.registry import NUMBERS
from errw._statistics.statistic import Number

#: Statistics by name. None for one that the data does not have.
Measured: TypeAlias = dict[str, float | None]

MEDIAN_GAP = dataclasses.replace(
    NUMBERS["median_gap"], if_lower="has a shorter median gap", if_higher="has a longer median gap"
)

# Long simulations hardly differ from each other, so together they need only about this many items.
_ITEMS_IN_ALL = 250_000
_MOST_SIMULATIONS = 10


def simulation_count(items: int) -> int:
    """How many times to simulate data of this length."""
    return min(max(1, _ITEMS_IN_ALL // items), _MOST_SIMULATIONS)


def check_table(
    real: Measured,
    simulated: Mapping[str, Sequence[Measured]],
    numbers: Mapping[str, Number],
    *,
    fit_variance: float = 0.0,
) -> pl.DataFrame:
    """A row for each statistic: its `data`, and the mean, `_sd` and `_differs` of each of the `simulated`.

    `fit_variance` is what the error of a fit to other data adds, as a multiple of one simulation's variance.
    """
    schema: dict[str, type[pl.DataType]] = {"statistic": pl.String, "data": pl.Float64}
    for name in simulated:
        schema |= {name: pl.Float64, f"{name}_sd": pl.Float64, f"{name}_differs": pl.Boolean}
    rows = []
    for statistic, value in real.items():
        row: list[object] = [statistic, value]
        for runs in simulated.values():
            row += _beside(numbers[statistic], value, [run.get(statistic) for run in runs], fit_variance)
        rows.append(row)
    return pl.DataFrame(rows, schema=schema, orient="row")


def _beside(
    number: Number, real: float | None, simulated: Sequence[float | None], fit_variance: float
) -> tuple[float | None, float | None, bool | None]:
    """The mean and the standard deviation of the simulated values, and whether the real one differs."""
    values = np.array([value for value in simulated if value is not None])
    if not len(values):
        return None, None, None
    mean, spread = float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None
    # The data is one draw, and scatters as each simulation does.
    error = (spread or 0.0) * math.sqrt(1 + 1 / len(values) + fit_variance)
    return mean, spread, None if real is None else number.differs(real, mean, error)


def misses(check: pl.DataFrame, numbers: Mapping[str, Number]) -> list[str]:
    """What the `model` of a `check_table` does differently from the data, as phrases."""
    ways = []
    for row in check.iter_rows(named=True):
        if row["model_differs"]:
            number, data, model = numbers[row["statistic"]], row["data"], row["model"]
            way = number.if_higher if model > data else number.if_lower
            ways.append(f"{way} ({model:{number.style}} against {data:{number.style}})")
    return ways
