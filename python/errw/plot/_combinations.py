"""The backtest of the ranking of unmet pairs."""

from matplotlib import ticker
from matplotlib.axes import Axes

from errw._base.fork import refused_after_fork
from errw._corpus.combinations.result import Combinations
from errw.plot import _style

# Each ranking's label, colour, and marker with dashes. Those of popularity have hollow markers.
_CURVES = {
    "ranked": ("best pairs", _style.BLUE, "o-"),
    "popularity": ("most popular", _style.BLUE, "o--"),
    "likely": ("specific pairs", _style.VERMILLION, "D"),
    "equally popular": ("equally popular", _style.VERMILLION, "D"),
}


@refused_after_fork
def combinations_backtest(combinations: Combinations, *, ax: Axes | None = None) -> Axes:
    """The share of the first pairs of each ranking that later met, beside that of popular pairs.

    Args:
        combinations: What `errw.combinations` returns.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> titles = [f"On AB{row % 20} and CD{row * 7 % 20 + row // 150}" for row in range(400)]
        >>> papers = pl.DataFrame({"year": [2001 + row // 50 for row in range(400)], "title": titles})
        >>> found = errw.combinations(errw.read_corpus(papers, text="title").terms(), rng=1)
        >>> ax = errw.plot.combinations_backtest(found)
    """
    if not isinstance(combinations, Combinations):
        raise TypeError(
            f"combinations must be the result of errw.combinations, got {type(combinations).__name__}"
        )
    ax, table = _style.axes(ax), combinations.backtest
    for ranking, (label, colour, form) in _CURVES.items():
        if len(rows := table.filter(ranking=ranking)):
            face = "none" if "popular" in ranking else colour
            (line,) = ax.plot(rows["k"], rows["precision"], form, color=colour, label=label)
            line.set(markerfacecolor=face, markersize=5, linewidth=1.3, clip_on=False)
    chance = table.filter(ranking="all candidates")["precision"][0]
    ax.axhline(chance, color=_style.GREY, linestyle=":", linewidth=1, label="any unmet pair")
    _style.finish(ax, "pairs taken from the top of the list", "share that later met", log="x")
    lengths = table.filter(ranking="ranked")["k"]
    ax.set_xticks(lengths, [f"{length:,}" for length in lengths])
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    _style.label_percentages(ax.yaxis)
    # The legend gets room of its own above the curves.
    highest = max(table["precision"].to_numpy().max(), 0.01)
    ax.set_yticks([tick for tick in ticker.MaxNLocator(5).tick_values(0, highest) if tick <= 1])
    ax.set_ylim(0, 1.42 * highest)
    ax.legend(loc="upper center", ncols=2, frameon=False, fontsize="small", columnspacing=1, handlelength=1.8)
    return ax
