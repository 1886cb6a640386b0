"""The figures of a comparison, drawn from its tables."""

from collections.abc import Iterable

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from errw._base import checks
from errw._estimation.compare.scores import OBSERVED, YARDSTICK
from errw._estimation.compare.verdict import series_title
from errw._models.registry import variant_titles
from errw._statistics.registry import SCORES
from errw.plot import _style

# Models that fit well lie on top of each other, so neighbours in the legend differ in their dashes too.
_DASHES = ("-", "-.", "-", "--")


def scores(ranking: pl.DataFrame, ax: Axes | None) -> Axes:
    """Each model's score and its spread, beside the shuffle's. The best models have filled markers."""
    ax = _style.axes(ax)
    for row in ranking.iter_rows(named=True):
        colour, y = _line_style(row["model"], ranking["model"])[0], -row["rank"]
        factor = 1 + row["sd"] / row["score"]
        ax.plot([row["score"] / factor, row["score"] * factor], [y, y], color=colour)
        ax.plot(row["score"], y, "o", color=colour, markerfacecolor=colour if row["among_best"] else "white")
    ax.axvline(1, color=_style.GREY, linestyle=":")
    ax.annotate(" shuffle", (1, 0.99), xycoords=ax.get_xaxis_transform(), va="top", color=_style.GREY)
    ax.set_xscale("log")
    low, high = ax.get_xlim()
    ax.set(xlim=(min(low, 0.5), max(high, 2)), ylim=(-len(ranking) - 0.5, -0.3))
    ax.set_yticks(
        -ranking["rank"].to_numpy(),
        ["\n".join(_style.literal(series_title(model)).rsplit(" ", 1)) for model in ranking["model"]],
        fontsize="small",
    )
    return _style.finish(ax, "distance from the sequence (shuffle = 1)", "", log="x")


def curves(table: pl.DataFrame, statistic: str, ax: Axes | None) -> Axes:
    """One statistic of the sequence, and its mean and standard deviation for each model."""
    score = SCORES[checks.choice("statistic", statistic, SCORES)]
    ax = _style.axes(ax)
    for (series,), part in table.filter(statistic=statistic).group_by("series", maintain_order=True):
        x, y, sd = (_style.floats(part, column) for column in ("x", "value", "sd"))
        label = _style.literal(series_title(series))
        if series == OBSERVED:
            ax.plot(x, y, "o", color=_style.ink(), markersize=2.5, zorder=3, label=label)
        else:
            colour, dashes = _line_style(series, table["series"].unique())
            ax.plot(x, y, color=colour, linestyle=dashes, linewidth=1.3, label=label)
            _style.band(ax, x, np.maximum(y - sd, y / 10), y + sd, colour)
    if not score.is_count:
        ax.set_ylim(-_style.MARGIN, 1 + _style.MARGIN)
    # Over a narrow range a logarithmic axis looks the same, but has hardly a label.
    low, high = ax.dataLim.intervaly
    return _style.finish(
        ax, score.x_label, score.y_label, log="xy" if score.is_count and high > 2 * low else "x"
    )


def _line_style(model: str, compared: Iterable[str]) -> tuple[str, str]:
    """A model's colour and dashes, which are the same in every figure."""
    if model == YARDSTICK:
        return _style.GREY, ":"
    models = list(variant_titles())
    models += sorted(set(compared) - {*models, OBSERVED, YARDSTICK})
    number = models.index(model)
    return _style.nth_style(number)[0], _DASHES[number % len(_DASHES)]
