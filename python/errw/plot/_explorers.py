"""The plot of each explorer's own curve in a group."""

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike, NDArray

from errw._base.fork import refused_after_fork
from errw.plot import _style

#: More curves than this add nothing to the picture, and make its file large.
MOST_DRAWN = 1000


@refused_after_fork
def explorers(
    table: pl.DataFrame, *, values: ArrayLike | None = None, label: str = "", ax: Axes | None = None
) -> Axes:
    """Plot each explorer's own S(t).

    Up to six explorers are named in the legend. More are drawn as thin lines under their mean, and of over
    1,000 only so many are drawn, evenly from the slowest to the fastest.

    Args:
        table: Columns `explorer`, `t` and `distinct`, as from a group's `explorers`.
        values: Colour the curves by these numbers, such as the degrees: one for each explorer in the table,
            in ascending order of explorers.
        label: What the `values` are, for the colour bar.
        ax: Where to draw. By default, a new figure.

    Returns:
        The axes.

    Examples:
        >>> network = errw.barabasi_albert(100, m=2, rng=1)
        >>> table = errw.models.CoupledUrns(network, rho=10, nu=1).explorers(300, realizations=5, rng=1)
        >>> errw.plot.explorers(table, values=network.degrees, label="degree").figure.savefig("urns.pdf")
    """
    columns = ("explorer", "t", "distinct")
    frame = _style.table(table, "table", columns, "the table from a group's explorers").select(columns)
    if frame.select("explorer", "t").is_duplicated().any():
        raise ValueError("table has several rows for one explorer and t: filter it to one model's curves")
    frame = frame.sort("explorer", "t")
    numbers, firsts = np.unique(frame["explorer"].to_numpy(), return_index=True)
    points = np.column_stack([_style.floats(frame, "t"), _style.floats(frame, "distinct")])
    curves = np.split(points, firsts[1:])
    shades = None if values is None else _shades(values, len(numbers))

    ax = _style.axes(ax)
    ax.margins(_style.MARGIN)
    if frame.is_empty():
        _style.say_empty(ax, "No explorers")
    elif shades is None and len(curves) <= len(_style.PALETTE):
        for number, curve in zip(numbers, curves, strict=True):
            colour, marker, dashes = _style.next_style(ax)
            name = f"explorer {number}"
            ax.plot(*curve.T, color=colour, ls=dashes, marker=marker, ms=4, markevery=[-1], label=name)
    else:
        _draw_many(ax, curves, shades, label)
        mean = frame.group_by("t").agg(pl.col("distinct").mean()).sort("t")
        name, marker = f"mean of {len(curves):,} explorers", "o" if len(mean) == 1 else ""
        ax.plot(mean["t"], mean["distinct"], color=_style.ink(), ls="--", lw=1.2, marker=marker, label=name)
    return _style.finish(ax, "own items t", "own distinct items S(t)", log="xy", legend="upper left")


def _shades(values: ArrayLike, count: int) -> NDArray[np.float64]:
    shades = np.asarray(values)
    if shades.shape != (count,) or shades.dtype.kind not in "biuf" or not np.isfinite(shades).all():
        raise ValueError(f"values must be a finite number for each of the {count:,} explorers")
    return shades.astype(np.float64)


def _draw_many(
    ax: Axes, curves: list[NDArray[np.float64]], shades: NDArray[np.float64] | None, label: str
) -> None:
    slowest_first = np.argsort([curve[-1, 1] for curve in curves], kind="stable")
    drawn = slowest_first[np.linspace(0, len(curves) - 1, min(len(curves), MOST_DRAWN)).round().astype(int)]
    lines = LineCollection([curves[index] for index in drawn], linewidths=1.2 if len(drawn) <= 30 else 0.6)
    if shades is None:
        lines.set(color=_style.BLUE, alpha=min(0.7, 3 / len(drawn) ** 0.5))
    else:
        is_wide = shades.min() > 0 and shades.max() > 20 * shades.min()
        lines.set(array=shades[drawn], cmap="viridis", norm="log" if is_wide else "linear")
        lines.set_clim(shades.min(), shades.max())
        bar = ax.figure.colorbar(lines, ax=ax, label=_style.literal(label))
        if is_wide and shades.max() < 1000 * shades.min():
            bar.locator = ticker.LogLocator(subs=(1, 2, 5))
            bar.formatter = ticker.FuncFormatter(_style.short_number)
    ax.add_collection(lines)
