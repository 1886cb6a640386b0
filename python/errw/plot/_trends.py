"""The bursts of terms, and their shares over time."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy.special import betaincinv

from errw._base import checks
from errw._base.fork import refused_after_fork
from errw._corpus.terms.result import Spellings
from errw._corpus.trends.result import Trends
from errw._statistics.periods import end_of
from errw.plot import _style
from errw.plot._novelty import name_periods, short_label, start_days

_INCHES_A_ROW = 0.19
_MOST_ROWS = 200
#: Whether a period is drawn. A share of a handful of papers, where a corpus begins, would dwarf the rest.
HAS_A_SHARE = pl.col("papers") >= pl.min_horizontal(20, pl.col("papers").median() / 20)


@refused_after_fork
def trends_timeline(trends: Trends, *, count: int = 25, ax: Axes | None = None) -> Axes:
    """The terms with the strongest bursts, in order of time.

    A bar spans the burst, beside the term's share of the papers in it. A thin line runs from the first period
    that has the term to the last.

    Args:
        trends: What `errw.trends` returns.
        count: The most terms to show, up to 200.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> years = [2001 + row // 20 for row in range(200)]
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 160 else 'BERT'}" for row in range(200)]
        >>> corpus = errw.read_corpus(pl.DataFrame({"year": years, "title": titles}), text="title")
        >>> ax = errw.plot.trends_timeline(errw.trends(corpus.terms()))
    """
    _require_trends(trends)
    count = checks.integer("count", count, low=1, high=_MOST_ROWS)
    top = trends.bursts.head(count).sort("start", "end", maintain_order=True)
    ax = _style.axes(ax, inches=(6.0, max(2.0, 0.9 + _INCHES_A_ROW * len(top))))
    if top.is_empty():
        _style.say_empty(ax, "No trend was tested" if trends.reason else "No term had a clear burst")
        ax.set(xticks=[], yticks=[])
        return _style.finish(ax, "", "", log="")

    present = trends.shares.join(top, on="term", how="semi").join(trends.periods, on="period")
    lives = present.group_by("term").agg(first=pl.col("start").min(), last=pl.col("start").max())
    top = top.join(lives, on="term", maintain_order="left")
    top = top.with_columns(last=end_of(top["last"], trends.unit))
    first, start, end, last = top.select(pl.col("first", "start", "end", "last").to_physical()).to_numpy().T
    rows = -np.arange(len(top))
    ax.hlines(rows, first, last + 1, color=_style.GREY, linewidth=0.7, zorder=1)
    ax.barh(rows, end + 1 - start, left=start, height=0.6, color=_style.BLUE, zorder=2)
    beside = partial(ax.annotate, xytext=(4, 0), textcoords="offset fontsize", ha="right", fontsize="small")
    for row, share in zip(rows, top["share"], strict=True):
        beside(f"{share:.1%}", (1, row), xycoords=ax.get_yaxis_transform(), va="center")
    beside("share", (1, 1), xycoords="axes fraction", va="bottom")
    ax.set_yticks(rows, map(short_label, top["term"]), fontsize="small")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    name_periods(ax, trends.periods)
    ends = end_of(trends.periods["start"], trends.unit).to_physical()
    ax.set(xlim=(start_days(trends.periods)[0], ends[-1] + 1), ylim=(rows[-1] - 0.7, 0.6))
    return _style.finish(ax, "bar: the burst; line: first to last use", "", log="")


@refused_after_fork
def trends_shares(trends: Trends, terms: str | Iterable[str], *, ax: Axes | None = None) -> Axes:
    """The share of each period's papers that mention each term, with its 95% interval (Clopper and Pearson).

    A period is left out if it has under 20 papers and under a twentieth of the median period's. One has no
    band if it lacks the term and is too small to rule out the term's highest share.

    Args:
        trends: What `errw.trends` returns.
        terms: A term or several, each by any of its spellings or its acronym.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> years = [2001 + row // 20 for row in range(200)]
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 160 else 'BERT'}" for row in range(200)]
        >>> corpus = errw.read_corpus(pl.DataFrame({"year": years, "title": titles}), text="title")
        >>> ax = errw.plot.trends_shares(errw.trends(corpus.terms()), ["BERT", "HPSG"])
    """
    _require_trends(trends)
    names = _named(trends, terms)
    ax = _style.axes(ax)
    periods = trends.periods.filter(HAS_A_SHARE)
    days, totals = start_days(periods), periods["papers"].to_numpy()
    for name in names:
        own = periods.select("period").join(
            trends.shares.filter(term=name), on="period", how="left", maintain_order="left"
        )
        papers = own["papers"].fill_null(0).to_numpy()
        colour, marker, dashes = _style.next_style(ax)
        label = short_label(name)
        ax.plot(
            days, papers / totals, marker + dashes, color=colour, markersize=3, linewidth=1.3, label=label
        )
        low, high = _lowest_share(papers, totals), 1 - _lowest_share(totals - papers, totals)
        # A small period without the term would only have a band from top to bottom.
        is_large = totals >= np.median(totals)
        is_blank = ~is_large & (papers == 0) & (high > (papers / totals).max())
        _style.band(ax, days, low, np.where(is_blank, np.nan, high), colour)
        # The wide interval of a period with few papers would flatten the curves, so it may run off the top.
        ax.update_datalim(np.column_stack([days, high])[is_large])
    name_periods(ax, periods)
    ax.autoscale(axis="y")
    ax.set_ylim(bottom=0)
    _style.label_percentages(ax.yaxis)
    return _style.finish(ax, "", "share of papers", log="")


def _require_trends(trends: object) -> None:
    if not isinstance(trends, Trends):
        raise TypeError(f"trends must be the result of errw.trends, got {type(trends).__name__}")


def _named(trends: Trends, spellings: str | Iterable[str]) -> list[str]:
    """The terms that have these spellings, each once."""
    given = (
        list(spellings) if isinstance(spellings, Iterable) and not isinstance(spellings, str) else [spellings]
    )
    if not given:
        raise ValueError("terms is empty; name at least one term")
    if all(isinstance(spelling, str) and spelling in trends.terms["term"] for spelling in given):
        # The index of all spellings takes longer to build than the figure.
        return list(dict.fromkeys(given))
    known = Spellings(trends.terms)
    names = []
    for spelling in given:
        if not isinstance(spelling, str):
            raise TypeError(f"terms must be a text or a list of texts, got {type(spelling).__name__}")
        if (name := known.find(spelling)) is None:
            raise ValueError(
                f"no term is spelt {spelling!r}; trends.terms lists them all, and a thesaurus can add one"
            )
        names.append(name)
    return list(dict.fromkeys(names))


def _lowest_share(papers: NDArray[np.int64], totals: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.where(papers > 0, betaincinv(np.maximum(papers, 1), totals - papers + 1, 0.025), 0.0)
