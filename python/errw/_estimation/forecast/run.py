"""`errw.forecast`."""

import dataclasses
import math
from typing import Literal

import numpy as np
import polars as pl

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.fork import fork_safe
from errw._base.memory import require_memory_for_items
from errw._base.seeds import Rng, seed_from
from errw._base.wording import counted
from errw._estimation.forecast.backtest import FEWEST_TESTS, Backtests
from errw._estimation.forecast.methods import METHODS, Floats, Past
from errw._estimation.forecast.result import Forecast
from errw._sequences.items import Codes, encode
from errw._sequences.parse import Items
from errw._sequences.sequences import HoldsDocuments, Sequences, joined_codes, places_within

#: Even a long past says little of a future that is more than this many times longer.
LARGEST_FACTOR = 10
_LARGEST_ALLOWED = 1e6
_POINTS = 50
_BYTES_PER_ITEM = 40


@fork_safe
def forecast(
    data: Items,
    *,
    factor: float = 2.0,
    method: Literal["auto", "pitman-yor", "good-toulmin", "chao", "heaps"] = "auto",
    rng: Rng = None,
) -> Forecast:
    """Forecast how many new items will appear while the data grow to `factor` times their length.

    The interval follows the errors that the same method would have made in this data's own past, and how
    many items are left if the data look like draws from a fixed catalogue. If there is too little past to
    test on, or `factor` is above 10, a `DataWarning` says so. "auto" then gives no number, and any other
    method gives one without an interval.

    Args:
        data: One sequence, `Concepts`, or a `Sequences`, all of which are taken to grow side by side.
        factor: How many times longer the data become. It must be above 1.
        method: "pitman-yor" fits the order of new and known items. "good-toulmin" and "chao" use only how
            often each item occurs. "heaps" extends the power law. "auto" blends the four by how well each
            did, and gives way to a fixed catalogue as far as the data look like one.
        rng: A seed, a NumPy generator, or None to draw a seed. It only serves to interleave a `Sequences`.

    Returns:
        The number with its 90% interval, the curve that leads to it, and the backtest.

    Raises:
        ValueError: The data is empty or has missing items.

    Examples:
        >>> round(errw.forecast(range(1000), factor=1.5).new)
        500
    """
    factor = checks.real("factor", factor, low=1, high=_LARGEST_ALLOWED)
    if factor == 1:
        raise ValueError("factor must be above 1: it is the final length over the present one")
    name, seed = checks.choice("method", method, ("auto", *METHODS)), seed_from(rng)
    found = forecast_codes(in_one_order(data, seed), factor=factor, method=name, seed=seed)
    if math.isnan(found.interval[0]):
        warn(found.statement)
    return with_omissions(found, data)


def with_omissions(found: Forecast, data: object) -> Forecast:
    """The forecast for `data`, whose statement says so if options left some of its concepts out."""
    kept = data._counted_only() if isinstance(data, HoldsDocuments) else None
    if kept is None or math.isnan(found.new):
        return found
    caution = f"That counts only {kept}, and is no forecast of all concepts."
    return dataclasses.replace(found, statement=f"{found.statement} {caution}")


def in_one_order(data: Items, seed: int) -> Codes:
    """The codes of one sequence, or of several interleaved so that all are equally far along at any time."""
    if not isinstance(data, Sequences):
        return encode(data, "data")
    codes, lengths = joined_codes(data), data.lengths
    places = places_within(lengths)
    progress = (places + np.random.default_rng(seed).random(len(codes))) / np.repeat(lengths, lengths)
    return codes[np.argsort(progress, kind="stable")]


def forecast_codes(
    codes: Codes, *, seed: int, factor: float = 2.0, method: str = "auto", noun: str = "item"
) -> Forecast:
    """`forecast` for checked arguments, with no warning. Its statement calls an item `noun`."""
    if not len(codes):
        raise ValueError("data is empty: there is nothing to forecast from")
    require_memory_for_items("a forecast from", len(codes), _BYTES_PER_ITEM)
    past, methods = Past.of(codes), list(METHODS) if method == "auto" else [method]
    tests = Backtests(past, factor, methods)
    more = np.linspace(0, (factor - 1) * past.length, _POINTS + 1)[1:]
    outlook, backtest = tests.outlook(more), tests.table()
    new, low, high = outlook.new, outlook.low, outlook.high

    doubt = _doubt(past.length, factor, len(backtest))
    if doubt:
        low = high = new * math.nan
    if doubt and method == "auto":
        new, statement = new * math.nan, f"There is no forecast: {doubt}."
    elif doubt:
        statement = (
            f"The {method} rule gives {counted(round(new[-1]), f'new {noun}')}, but do not rely on it: "
            f"{doubt}."
        )
    else:
        statement = _statement(new[-1], low[-1], high[-1], factor, noun)
    return Forecast(
        new=float(new[-1]),
        interval=(float(low[-1]), float(high[-1])),
        method=method,
        weights=outlook.weights,
        curve=_curve(past, more, {"distinct": new, "low": low, "high": high}),
        backtest=backtest,
        statement=statement,
        factor=factor,
        length=past.length,
        seed=seed,
        version=_core.__version__,
    )


def _doubt(length: int, factor: float, tests: int) -> str | None:
    if factor > LARGEST_FACTOR:
        return f"a factor of {factor:g} is far beyond the {LARGEST_FACTOR} up to which forecasts are tested"
    if tests < FEWEST_TESTS and (factor - 1) * length < 1:
        return f"a factor of {factor} adds less than one item to the {length:,} that there are"
    if tests < FEWEST_TESTS:
        return f"with a length of {length:,}, the data have too little past to test a factor of {factor:g} on"
    return None


def _statement(new: float, low: float, high: float, factor: float, noun: str) -> str:
    growth = "double" if factor == 2 else f"grow to {factor:g} times their length"
    return (
        f"If the data {growth}, expect about {counted(_rounded(new), f'new {noun}')} "
        f"(90% interval {_rounded(low):,} to {_rounded(high):,})."
    )


def _rounded(count: float) -> int:
    """To three significant digits, which is more than a forecast can know."""
    return round(count if count < 1000 else float(f"{count:.3g}"))


def _curve(past: Past, more: Floats, new: dict[str, Floats]) -> pl.DataFrame:
    t = np.unique(np.linspace(1, past.length, 2 * _POINTS).round().astype(int))
    observed = pl.DataFrame({"t": t, "distinct": past.distinct[t]}).cast(pl.Float64)
    ahead = pl.DataFrame(
        {"t": past.length + more} | {name: past.distinct[-1] + values for name, values in new.items()}
    )
    return pl.concat([observed, ahead], how="diagonal").fill_nan(None).drop_nulls("distinct")
