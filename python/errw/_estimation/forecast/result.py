"""The result of `forecast`."""

import math
from dataclasses import dataclass
from typing import Any

import polars as pl

from errw._base.results import Display, Result
from errw._base.wording import interval_text


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast(Result):
    """How many new items to expect as the data grow, as `forecast` returns it.

    Attributes:
        new: The expected number of items first seen while the data grow to `factor` times their length. NaN
            if the method is "auto" and the data cannot support a forecast; `statement` then says why.
        interval: Its 90% interval. NaN if there could be too few tests.
        method: The method that was asked for.
        weights: The share of each method in the forecast. With "auto", "catalogue" is the share of the
            forecast for draws from a fixed catalogue.
        curve: The number of `distinct` items at each length `t`, observed and then forecast, with `low` and
            `high` for the forecast part.
        backtest: What the same method would have forecast in this data's past: from a `length` to a `target`,
            the `forecast` of new items with its `low` and `high`, the `actual` number and the relative
            `error`.
        statement: The forecast, or why there is none, in words.
        factor: How many times longer the data become.
        length: The length of the data.
        seed: Pass it as `rng` to repeat the forecast.
        version: The version of errw that made it.

    Examples:
        >>> found = errw.forecast(errw.urn(steps=5000, rho=4, nu=3, rng=1), rng=1)
        >>> found.interval[0] < found.new < found.interval[1], found.backtest["target"].max()
        (True, 5000)
    """

    new: float
    interval: tuple[float, float]
    method: str
    weights: dict[str, float]
    curve: pl.DataFrame
    backtest: pl.DataFrame
    statement: str
    factor: float
    length: int
    seed: int
    version: str | None = None

    def __repr__(self) -> str:
        if math.isnan(self.new):
            return f"Forecast({self.statement})"
        low, high = self.interval
        interval = "untested" if math.isnan(low) else f"interval=({low:.0f}, {high:.0f})"
        return f"Forecast(new={self.new:.1f}, {interval}, factor={self.factor:g}, method={self.method!r})"

    def _display(self) -> Display:
        facts = {
            "New items": self.new,
            "90% interval": interval_text(self.interval),
            "Factor": self.factor,
            "Method": self.method,
        }
        return Display(facts, remark=self.statement, table=self.backtest.tail(4))


def forecast_summary(found: Forecast) -> dict[str, Any]:
    """What a summary keeps of a forecast."""
    has_number = not math.isnan(found.new)
    return {
        "new": found.new,
        "interval": found.interval if has_number else None,
        "factor": found.factor,
        "weights": found.weights if has_number else None,
        "statement": found.statement,
    }
