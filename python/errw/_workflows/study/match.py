"""The calibrated walk against the data at equal lengths, since every statistic depends on the length."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base.seeds import child_seed
from errw._estimation.calibration import Calibration
from errw._graph.graph import Graph
from errw._models.reinforced_walk import walks
from errw._sequences.items import Codes, compact
from errw._statistics.heaps_fit import fit_curve, standard_error
from errw._statistics.pooled import Correlations, correlations
from errw._statistics.registry import NUMBERS
from errw._statistics.sample import Sample

# One walk is trapped early and the next never, so walks differ far more than stretches of a corpus do.
_WALKS = 24
_STRETCHES = 10
# Shuffling costs most, so fewer sequences go into the plots than into the table.
_PLOTTED_WALKS = 10
_PLOTTED_STRETCHES = 5

_Estimate = tuple[float | None, float | None]


@dataclass(frozen=True, kw_only=True, eq=False)
class Match:
    """`Study.match`, and the correlations of the walks and of the stretches of data behind it."""

    table: pl.DataFrame
    model: Correlations
    stretches: Correlations


def match(codes: Codes, graph: Graph, calibration: Calibration, *, seed: int, threads: int | None) -> Match:
    """Compare walks with stretches of the sequence `codes`, evenly spaced and not overlapping."""
    curve = calibration.curve.filter(pl.col("t") <= len(codes))
    t = curve["t"].to_numpy()
    length = int(t[-1])
    starts = np.linspace(0, len(codes) - length, min(_STRETCHES, len(codes) // length)).astype(int)
    stretches = [compact(codes[start : start + length]) for start in starts]
    rows = walks(graph, steps=length - 1, dw=calibration.dw, realizations=_WALKS, rng=seed, threads=threads)
    paths = [compact(row) for row in rows]

    growth = np.array([Sample(one).distinct()[t - 1] for one in stretches])
    data: dict[str, _Estimate] = {
        "distinct": _mean(growth[:, -1]),
        "beta": (
            fit_curve(t, growth.mean(axis=0), None).beta,
            standard_error(t, growth) if len(growth) > 1 else None,
        ),
    }
    # The calibration's own curve rests on thousands of walks, so its error is negligible here.
    model: dict[str, _Estimate] = {
        "distinct": (curve["distinct"][-1], curve["sd"][-1] / math.sqrt(calibration.realizations)),
        "beta": (fit_curve(t, curve["distinct"].to_numpy(), None).beta, None),
    }
    data |= _measured(stretches)
    model |= _measured(paths)
    least_errors = {}
    if len(stretches) < _STRETCHES:
        # A few stretches give a poor idea of their own spread, and one gives none. If they were like the
        # walks, their mean would have this error.
        walk_growth = np.array([Sample(one).distinct()[t - 1] for one in paths])
        errors = {name: error for name, (_, error) in model.items()}
        errors |= {"distinct": _mean(walk_growth[:, -1])[1], "beta": standard_error(t, walk_growth)}
        scale = math.sqrt(len(paths) / len(stretches))
        least_errors = {name: scale * (error or 0) for name, error in errors.items()}
    differs = {name: _differs(name, data[name], model[name], least_errors.get(name, 0)) for name in data}
    table = pl.DataFrame(
        [(name, length, *data[name], *model[name], differs[name]) for name in data],
        schema={
            "statistic": pl.String,
            "length": pl.Int64,
            **dict.fromkeys(("data", "data_error", "model", "model_error"), pl.Float64),
            "differs": pl.Boolean,
        },
        orient="row",
    )
    spaced = stretches[:: math.ceil(len(stretches) / _PLOTTED_STRETCHES)]
    return Match(
        table=table,
        model=correlations(paths[:_PLOTTED_WALKS], shuffles=1, rng=child_seed(seed, 0)),
        stretches=correlations(spaced, shuffles=1, rng=child_seed(seed, 1)),
    )


def _measured(sequences: list[Codes]) -> dict[str, _Estimate]:
    """Each number that is measured in one sequence at a time, averaged over those in which it is defined."""
    samples = [Sample(codes) for codes in sequences]
    estimates = {}
    for name, number in NUMBERS.items():
        if number.measure is not None:
            values = [value for value in map(number.measure, samples) if value is not None]
            estimates[name] = _mean(np.array(values))
    return estimates


def _mean(values: NDArray[Any]) -> _Estimate:
    """The mean and its standard error, as far as so many values give them."""
    mean = float(values.mean()) if len(values) else None
    error = float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else None
    return mean, error


def _differs(name: str, data: _Estimate, model: _Estimate, least_data_error: float) -> bool | None:
    if data[0] is None or model[0] is None:
        return None
    return NUMBERS[name].differs(
        data[0], model[0], math.hypot(max(data[1] or 0, least_data_error), model[1] or 0)
    )
