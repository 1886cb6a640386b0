"""Novelty in calendar time, and the concepts that are rising."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.axes import Axes

from errw._base import checks
from errw._base.fork import refused_after_fork
from errw._corpus.novelty import Novelty
from errw.plot import _style

# The axis has room for about so many letters of the periods' names, with the gaps between them.
_LETTERS = 34
_LONGEST_LABEL = 32


@refused_after_fork
def novelty(periods: Novelty | pl.DataFrame, *, ax: Axes | None = None) -> Axes:
    """The share of each period's uses that brought something new. An incomplete period is hollow.

    Args:
        periods: A `Novelty`, whose baseline is then shaded, or a table such as `Analysis.periods`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> errw.plot.novelty(errw.novelty(errw.read_corpus("exports/"))).get_ylabel()
        'share of uses that are new'
    """
    ax = _by_period(periods, "novelty_rate", ax)
    ax.set_ylim(0, min(1 + _style.MARGIN, 1.1 * max(ax.dataLim.y1, 0.01)))
    _style.label_percentages(ax.yaxis)
    return _style.finish(ax, "", "share of uses that are new", log="", legend="lower left")


@refused_after_fork
def extent(periods: Novelty | pl.DataFrame, *, ax: Axes | None = None) -> Axes:
    """The number of distinct concepts or items in an equal quota of each period's uses.

    Bars are 95% intervals, and an incomplete period is hollow. The axis starts at 0.

    Args:
        periods: A `Novelty`, or a table such as `Analysis.periods`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> errw.plot.extent(errw.novelty(errw.read_corpus("exports/"))).get_ylabel()
        'distinct in 10 uses'
    """
    ax = _by_period(periods, "extent", ax, has_baseline=False)
    table = _table(periods, "quota")
    low, high = _style.floats(table, "extent_low"), _style.floats(table, "extent_high")
    ax.vlines(start_days(table), low, high, color=_style.BLUE, linewidth=1)
    ax.set_ylim(0, 1.1 * max(ax.dataLim.y1, 1))
    ax.yaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,g}"))
    return _style.finish(ax, "", f"distinct in {table['quota'][0]:,} uses", log="", legend="lower left")


@refused_after_fork
def rising(found: Novelty, *, count: int = 12, ax: Axes | None = None) -> Axes:
    """The share of papers in each period for the clearest rising concepts, each on its own scale.

    Those whose rise is not clear are grey.

    Args:
        found: The result of `errw.novelty`.
        count: How many concepts to draw, up to 100.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> len(errw.plot.rising(errw.novelty(errw.read_corpus("exports/")), count=3).lines)
        3
    """
    require_novelty(found)
    top = found.rising.head(checks.integer("count", count, low=1, high=100))
    names, ax, days = top["concept"], _style.axes(ax), start_days(found.periods)
    for row, (name, is_clear) in enumerate(zip(names, top["is_clear"], strict=True)):
        colour = _style.BLUE if is_clear else _style.GREY
        share = _style.floats(found.trends.filter(concept=name), "share")
        height = 0.8 * share / share.max() - row
        ax.plot(days, height, color=colour, linewidth=1)
        ax.fill_between(days, -row, height, color=colour, alpha=0.16, linewidth=0)
    _style.say_empty(ax, "no rise could be tested" if found.rising_reason else "no rise was found")
    ax.set_yticks(0.3 - np.arange(len(names)), map(short_label, names), fontsize="small")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    name_periods(ax, found.periods)
    remarks = [] if top["is_clear"].all() else ["grey: not clear"]
    if _ends_incomplete(found.periods):
        remarks.append(f"{found.periods['period'][-1]} is incomplete")
    return _style.finish(ax, "; ".join(remarks), "", log="")


def require_novelty(found: object) -> None:
    """Raise unless the argument `found` is what `errw.novelty` returns."""
    if not isinstance(found, Novelty):
        raise TypeError(f"found must be the result of errw.novelty, got {type(found).__name__}")


def short_label(name: str) -> str:
    """A concept as a label of bounded length."""
    return _style.literal(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")


def _table(periods: Any, column: str) -> pl.DataFrame:
    data = periods.periods if isinstance(periods, Novelty) else periods
    return _style.table(data, "periods", [column], "a Novelty or its periods")


def _by_period(periods: Any, column: str, ax: Axes | None, *, has_baseline: bool = True) -> Axes:
    table, ax = _table(periods, column), _style.axes(ax)
    days, values = start_days(table), _style.floats(table, column)
    ax.plot(days, values, color=_style.BLUE, marker="o", markersize=3.5, linewidth=1.3)
    if _ends_incomplete(table) and np.isfinite(values[-1]):
        ax.plot(days[-1], values[-1], "o", color=_style.BLUE, markerfacecolor="white", label="incomplete")
    name_periods(ax, table)
    if has_baseline and isinstance(periods, Novelty) and len(days) > 1:
        last = int((table["start"].cast(pl.String) <= periods.baseline_until).sum()) - 1
        left, right = ax.get_xlim()
        ax.axvspan(
            left, days[last : last + 2].mean(), color=_style.GREY, alpha=0.15, linewidth=0, label="baseline"
        )
        ax.set_xlim(left, right)
    return ax


def _ends_incomplete(periods: pl.DataFrame) -> bool:
    return "is_complete" in periods and not periods["is_complete"][-1]


def start_days(periods: pl.DataFrame) -> Any:
    """The first day of each period, as a number for an axis."""
    return periods["start"].cast(pl.Date).to_physical().to_numpy()


def name_periods(ax: Axes, periods: pl.DataFrame) -> None:
    """Label a few periods, counted back from the last, that are far enough apart to be read."""
    days, rows = start_days(periods), [len(periods) - 1]
    gap = (days[-1] - days[0]) * (len(periods["period"][0]) + 3) / _LETTERS
    for row in reversed(range(len(days) - 1)):
        if days[rows[-1]] - days[row] >= gap:
            rows.append(row)
    ax.margins(x=0.08)
    ax.set_xticks(days[rows], periods["period"].gather(rows))
