"""What the plots share: colours, axes, legends, and the check of a table."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import polars as pl
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import NDArray

# The palette of Okabe and Ito, without its yellow, which is faint on white.
BLUE, VERMILLION, GREEN = "#0072B2", "#D55E00", "#009E73"
PALETTE = (BLUE, VERMILLION, GREEN, "#E69F00", "#CC79A7", "#56B4E9")
GREY = "#8C8C8C"
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES = ("-", "-.", ":")
#: An axis from 0 to 1 runs this far beyond each, so that a marker at either end is drawn whole.
MARGIN = 0.03

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def axes(ax: Axes | None, *, inches: tuple[float, float] = (4.8, 3.6)) -> Axes:
    """`ax`, or the axes of a new pyplot figure."""
    if ax is None:
        # Imported late: reports draw without pyplot, which picks a backend and keeps every figure alive.
        from matplotlib import pyplot

        return pyplot.subplots(figsize=inches, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes or None, got {type(ax).__name__}")
    return ax


def ink() -> Any:
    """The colour of text, which is not black under a dark style."""
    return mpl.rcParams["text.color"]


def literal(text: object) -> str:
    """`text` such that matplotlib shows it as it is, even in a legend that the user redraws."""
    escaped = str(text).replace("$", r"\$")
    # A legend skips labels that start with an underscore, so an invisible character goes first.
    return "\u200b" + escaped if escaped.startswith("_") else escaped


def next_style(ax: Axes) -> tuple[str, str, str]:
    """The colour, marker and dashes for one more curve on `ax`."""
    colours = [line.get_color() for line in ax.lines]
    return nth_style(sum(isinstance(colour, str) and colour in PALETTE for colour in colours))


def nth_style(number: int) -> tuple[str, str, str]:
    """The colour, marker and dashes of a curve, counted from 0. Dashes change when colours run out."""
    lap, index = divmod(number, len(PALETTE))
    return PALETTE[index], MARKERS[number % len(MARKERS)], DASHES[lap % len(DASHES)]


def band(ax: Axes, x: NDArray[Any], low: NDArray[Any], high: NDArray[Any], colour: str) -> None:
    """Shade from `low` to `high`. The limits ignore it, since a log axis has no room for mean − sd ≤ 0."""
    if np.isfinite(low).any():
        limits = ax.dataLim.frozen()
        ax.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0)
        ax.dataLim = limits


def finish(ax: Axes, x: str, y: str, *, log: Literal["x", "y", "xy", ""], legend: Any = "best") -> Axes:
    """Label and scale the axes, and add a legend if any curve has a label."""
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)
    for name in log:
        ax.set(**{f"{name}scale": "log"})
        axis = ax.xaxis if name == "x" else ax.yaxis
        low, high = sorted(axis.get_view_interval())
        if high > 100 * low:
            # Minor ticks add nothing over several decades, and take most of the time to draw.
            axis.set_minor_locator(ticker.NullLocator())
            label_decades(axis)
        else:
            steps = (1, 2, 5) if high > 4 * low else range(1, 10)
            axis.set_major_locator(ticker.LogLocator(subs=steps))
            axis.set_major_formatter(ticker.FuncFormatter(short_number))
            axis.set_minor_formatter(ticker.NullFormatter())
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc=legend, frameon=False, fontsize="small", handlelength=1.6, labelspacing=0.35)
    return ax


def without_glyphs(characters: Iterable[str]) -> str:
    """Those that the font of the present settings cannot draw."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return "".join(character for character in characters if not font.get_char_index(ord(character)))


def label_percentages(axis: Axis) -> None:
    """Write shares as percentages, without a needless decimal, which would leave no room for the label."""
    axis.set_major_formatter(lambda share, _: f"{round(100 * share, 6) + 0:g}%".replace("-", "−"))


def label_decades(axis: Axis) -> None:
    """Write powers of ten with the font's own superscripts, if it has them: formulas are slow to typeset."""
    if not mpl.rcParams["text.usetex"] and not without_glyphs("⁻⁰⁴⁹"):
        axis.set_major_formatter(ticker.FuncFormatter(_power_of_ten))


def _power_of_ten(value: float, position: object) -> str:
    if value <= 0 or not np.isclose(exponent := np.log10(value), round(exponent)):
        return short_number(value, position)
    return "10" + str(round(exponent)).translate(_SUPERSCRIPTS)


def short_number(value: float, _position: object) -> str:
    """A tick label with k for thousands and M for millions."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def say_empty(ax: Axes, reason: str) -> None:
    """Explain why there is nothing to see, unless something else is drawn there."""
    if not ax.has_data():
        ax.text(0.5, 0.5, reason, transform=ax.transAxes, ha="center", va="center", color=GREY)


def table(data: Any, name: str, columns: Sequence[str], source: str) -> pl.DataFrame:
    """`data` as a Polars table with numbers in `columns`. Errors call it `name`, and suggest `source`."""
    present = list(getattr(data, "columns", ()))
    if not set(columns) <= set(present):
        got = f"columns {present}" if present else type(data).__name__
        raise TypeError(f"{name} must be {source}, with columns {list(columns)}, got {got}")
    frame = data
    if not isinstance(frame, pl.DataFrame):
        frame = pl.DataFrame({str(column): data[column].tolist() for column in present}, strict=False)
    for column in columns:
        if not (frame[column].dtype.is_numeric() or frame[column].dtype == pl.Null):
            raise TypeError(f"{name}'s column {column!r} must hold numbers, got {frame[column].dtype}")
    return frame


def floats(frame: pl.DataFrame, column: str) -> NDArray[np.float64]:
    """A column as floats, with NaN for a null, or all NaN if there is no such column."""
    return frame[column].cast(pl.Float64).to_numpy() if column in frame else np.full(len(frame), np.nan)
