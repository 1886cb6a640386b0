"""The leading authors, sources or countries."""

import textwrap
from functools import partial

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.axes import Axes

from errw._base import checks
from errw._base.fork import refused_after_fork
from errw._base.wording import counted
from errw._corpus.contributors.result import shown_names
from errw.plot import _style

INCHES_A_ROW = 0.27
_MOST_ROWS = 200
_LONGEST_LINE = 36
_LIGHT_BLUE = "#A6CEE8"


@refused_after_fork
def contributors_leading(contributors: pl.DataFrame, *, count: int = 15, ax: Axes | None = None) -> Axes:
    """The first names of the table, with their papers, and what they pioneered beside what chance gives.

    A bar is dark if it is clearly above chance. A caption says how many records were set aside.

    Args:
        contributors: What `errw.contributors` returns, which has those with most papers first. Sort or
            filter it to show others.
        count: The most names to show, up to 200.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 20 else 'BERT'}" for row in range(40)]
        >>> authors = ["Doe, Jane" if row < 30 else "Roe, Richard" for row in range(40)]
        >>> papers = pl.DataFrame({"year": range(1981, 2021), "title": titles, "authors": authors})
        >>> terms = errw.read_corpus(papers, text="title").terms()
        >>> ax = errw.plot.contributors_leading(errw.contributors(terms))
    """
    numbers = ["papers", "pioneered", "expected", "corpus_set_aside"]
    table = _style.table(contributors, "contributors", numbers, "a table of errw.contributors")
    if missing := {"name", "is_clear"} - set(table.columns):
        raise TypeError(f"contributors must be a table of errw.contributors, but lacks {sorted(missing)}")
    top = table.head(checks.integer("count", count, low=1, high=_MOST_ROWS))
    ax = _style.axes(ax, inches=(6.5, max(2.0, 1.1 + INCHES_A_ROW * len(top))))
    if top.is_empty():
        _style.say_empty(ax, "The table has no name")
        ax.set(xticks=[], yticks=[])
        return _style.finish(ax, "", "", log="")

    rows, is_clear = -np.arange(len(top)), top["is_clear"].to_numpy()
    pioneered, expected = _style.floats(top, "pioneered"), _style.floats(top, "expected")
    for chosen, colour, label in (
        (~is_clear, _LIGHT_BLUE, "pioneered"),
        (is_clear, _style.BLUE, "clearly above chance"),
    ):
        if chosen.any():
            ax.barh(rows[chosen], pioneered[chosen], height=0.62, color=colour, label=label)
    ax.plot(
        expected,
        rows,
        "|",
        color=_style.ink(),
        label="expected",
        markersize=13,
        markeredgewidth=1.8,
        clip_on=False,
    )
    beside = partial(ax.annotate, xytext=(4, 0), textcoords="offset fontsize", ha="right", fontsize="small")
    for row, papers in zip(rows, top["papers"], strict=True):
        beside(f"{papers:,}", (1, row), xycoords=ax.get_yaxis_transform(), va="center")
    beside("papers", (1, 1), xycoords="axes fraction", va="bottom")
    ax.set_yticks(rows, map(_label, shown_names(top)), fontsize="small", linespacing=0.95)
    ax.tick_params(axis="y", length=0)
    ax.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.set(xlim=(0, 1.04 * max(1, pioneered.max(), expected.max())), ylim=(rows[-1] - 0.7, 0.6))
    _style.finish(ax, "first uses of terms that caught on", "", log="")
    style = {"frameon": False, "fontsize": "small", "handlelength": 1.2, "handletextpad": 0.4}
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0, columnspacing=1, **style)
    ax.annotate(
        _caption(top["corpus_set_aside"][0]),
        (0.5, 0),
        xycoords=ax.xaxis.label,
        xytext=(0, -0.5),
        textcoords="offset fontsize",
        ha="center",
        va="top",
        fontsize="x-small",
    )
    return ax


def _label(name: str) -> str:
    """A name on up to two lines, since those of journals often differ only near their end."""
    return _style.literal(textwrap.fill(name, _LONGEST_LINE, max_lines=2, placeholder="…"))


def _caption(set_aside: int) -> str:
    aside = (
        f"Not counted: {counted(set_aside, 'record')} set aside" if set_aside else "No record was set aside"
    )
    return f"First in this corpus. {aside}."
