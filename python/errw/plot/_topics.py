"""The shares of topics over time, and the map of their terms."""

from collections.abc import Sequence
from typing import Literal

import matplotlib as mpl
import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from errw._base import checks
from errw._base.fork import refused_after_fork
from errw._corpus.topics.result import STABLE, Topics
from errw._statistics.periods import end_of
from errw.plot import _style
from errw.plot._novelty import name_periods, short_label, start_days

# No set of so many suits every eye, so each topic also has its number on the map.
_COLOURS = (
    *_style.PALETTE,
    *("#7B3FB5", "#8C5A2B", "#8DC63F", "#D81B60", "#1A2F80", "#19C9C0", "#E3CF1C", "#801030", "#2F6B1F"),
    *("#FF9B85", "#A99BF5", "#55606B", "#E040E0", "#8A8A1E", "#0B6670", "#C9AE84", "#4455FF", "#86DDA5"),
    "#FF2A1F",
)
_INCHES_A_ROW, _HEIGHT_IN_ROW = 0.26, 0.85
_PAPERS_A_TOPIC, _FEWEST_SPANS = 10, 6
_LONGEST_NAME = 58
_LABELS_TRIED, _MOST_LABELS, _LABEL_POINTS = 140, 100, 6.5
# How far above its point a label may stand, in points.
_SHIFTS = (6, -6, 16, -16, 26, -26)


@refused_after_fork
def topics_shares(topics: Topics, *, count: int = 25, ax: Axes | None = None) -> Axes:
    """Each topic's share of the papers over time, in rows from the most risen to the most fallen.

    A row runs from 0 to the topic's highest share, which stands beside it. An arrow marks a clear trend, and
    an asterisk a topic that is not stable. Small periods are pooled until they have ten papers for each
    topic, or a sixth of all papers.

    Args:
        topics: What `errw.topics` returns.
        count: The most topics to show, up to 100. The largest are taken.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> subjects = ["Parsing treebanks with HPSG and CCG", "Speech recognition with HMM and MFCC"]
        >>> papers = [{"year": 2001 + row // 20, "title": f"{subjects[row % 2]} {row}"} for row in range(100)]
        >>> found = errw.topics(errw.read_corpus(pl.DataFrame(papers), text="title").terms(), count=2, rng=1)
        >>> ax = errw.plot.topics_shares(found)
    """
    _require_topics(topics)
    table = topics.table.head(checks.integer("count", count, low=1, high=100))
    table = table.sort("score", "topic", descending=[False, True])
    ax = _style.axes(ax, inches=(7.0, max(2.4, 0.7 + _INCHES_A_ROW * len(table))))
    days, shares_of = _pooled_shares(topics)
    outlines = []
    for row, (topic, score, is_clear) in enumerate(table.select("topic", "score", "is_clear").iter_rows()):
        highest = shares_of[topic - 1].max()
        heights = row + _HEIGHT_IN_ROW * shares_of[topic - 1] / (highest or 1)
        outlines.append(
            [(days[0], row), *zip(days.repeat(2)[1:-1], heights.repeat(2), strict=True), (days[-1], row)]
        )
        arrow = ("↑" if score > 0 else "↓") if is_clear else ""
        _beside(ax, f"{highest:.1%} {arrow}", row + _HEIGHT_IN_ROW / 2)
    _beside(ax, "highest\nshare", len(table) + 0.35)
    ax.add_collection(PolyCollection(outlines, facecolors=topic_colours(table["topic"]), linewidths=0))
    ax.set_yticks(np.arange(len(table)) + _HEIGHT_IN_ROW / 2, _names(table), fontsize=7.5)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", labelsize="small")
    ax.spines["left"].set_visible(False)
    name_periods(ax, topics.periods)
    ax.set(xlim=(days[0], days[-1]), ylim=(-0.15, len(table)))
    return _style.finish(ax, "", "", log="")


@refused_after_fork
def topics_map(topics: Topics, *, color: Literal["topic", "year"] = "topic", ax: Axes | None = None) -> Axes:
    """The map of terms. Those that share papers lie close together, and a dot's area grows with its papers.

    As many terms are labelled as fit, at whatever size the figure is drawn. The key has the 25 largest
    topics, with an asterisk for one that is not stable. Any further topics are grey.

    Args:
        topics: What `errw.topics` returns.
        color: "topic", or "year" for the mean year of each term's papers.
        ax: The axes to draw on. By default, those of a new figure. The key goes below them.

    Returns:
        The axes.

    Examples:
        >>> subjects = ["Parsing treebanks with HPSG and CCG", "Speech recognition with HMM and MFCC"]
        >>> papers = [{"year": 2001 + row // 20, "title": f"{subjects[row % 2]} {row}"} for row in range(100)]
        >>> found = errw.topics(errw.read_corpus(pl.DataFrame(papers), text="title").terms(), count=2, rng=1)
        >>> ax = errw.plot.topics_map(found, color="year")
    """
    _require_topics(topics)
    checks.choice("color", color, ("topic", "year"))
    ax = _style.axes(ax, inches=(9.0, 7.5))
    ax.set_axis_off()
    terms = topics.map
    if terms.is_empty():
        _style.say_empty(ax, "No specific term is in two papers")
        return ax
    _draw_links(ax, topics)
    ax.margins(0.04)
    if color == "topic":
        _draw_dots(ax, terms, to_rgba_array(topic_colours(terms["topic"])))
        numbers = _add_key(ax, topics)
    else:
        years = terms["mean_year"].to_numpy()
        scale = ScalarMappable(Normalize(*year_range(terms)), "viridis")
        _add_scale(ax, scale)
        _draw_dots(ax, terms, np.asarray(scale.to_rgba(years)))
        numbers = []
    names, first = _term_labels(ax, topics), min(len(topics.table), len(_COLOURS))
    ax.add_artist(_WithoutOverlaps([*names[:first], *numbers, *names[first:]], first + len(numbers)))
    return ax


class _WithoutOverlaps(Artist):
    """Puts each label above or below its point, or hides it if neither is free. It is drawn before them.

    The first `leading` labels may also stand a line further off.
    """

    def __init__(self, labels: Sequence[Text], leading: int) -> None:
        super().__init__()
        self._labels, self._leading = labels, leading
        for artist in (self, *labels):
            artist.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        on_map, room, taken = self.axes.transData, self.axes.bbox.extents, np.empty((0, 4))
        point = float(np.asarray(renderer.points_to_pixels(1.0)))
        for number, label in enumerate(self._labels):
            label.set_visible(len(taken) < _MOST_LABELS)
            if not label.get_visible():
                continue
            label.set_transform(on_map)
            centred = label.get_window_extent(renderer).extents + point * np.array([-2, -1, 2, 1])
            inwards = max(room[0] - centred[0], 0) + min(room[2] - centred[2], 0)
            for shift in _SHIFTS if number < self._leading else _SHIFTS[:2]:
                box = centred + np.array([inwards, shift * point] * 2)
                if not ((taken[:, :2] < box[2:]) & (box[:2] < taken[:, 2:])).all(axis=1).any():
                    # In inches, since vector formats are drawn at another resolution.
                    inches = inwards / point / 72, shift / 72
                    label.set_transform(on_map + ScaledTranslation(*inches, self.axes.figure.dpi_scale_trans))
                    taken = np.vstack([taken, box])
                    break
            else:
                label.set_visible(False)


def _pooled_shares(topics: Topics) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The days at which spans of periods begin and end, and each topic's share of the papers in each span."""
    sizes = topics.periods["papers"].to_numpy()
    needed = min(_PAPERS_A_TOPIC * len(topics.table), sizes.sum() / _FEWEST_SPANS)
    firsts, held = [0], 0
    for row, (size, left) in enumerate(zip(sizes, sizes[::-1].cumsum()[::-1], strict=True)):
        if min(held, left) >= needed:
            firsts.append(row)
            held = 0
        held += size
    papers = topics.shares["papers"].to_numpy().reshape(-1, len(sizes))
    end = end_of(topics.periods["start"], topics.unit).to_physical()[-1] + 1
    shares = np.add.reduceat(papers, firsts, axis=1) / np.add.reduceat(sizes, firsts)
    return np.append(start_days(topics.periods)[firsts], end), shares


def _require_topics(topics: object) -> None:
    if not isinstance(topics, Topics):
        raise TypeError(f"topics must be the result of errw.topics, got {type(topics).__name__}")


def year_range(terms: pl.DataFrame) -> tuple[float, float]:
    """The ends of a map's scale, without the few terms of the very first or last papers."""
    low, high = np.quantile(terms["mean_year"].to_numpy(), [0.03, 0.97])
    return float(low), float(high)


def topic_colours(topics: pl.Series) -> list[str]:
    """The colour of each topic's number."""
    return [_COLOURS[topic - 1] if topic <= len(_COLOURS) else _style.GREY for topic in topics]


def _names(table: pl.DataFrame) -> list[str]:
    return [
        _style.literal(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
        + ("" if stability >= STABLE else " *")
        for name, stability in table.select("name", "stability").iter_rows()
    ]


def _beside(ax: Axes, text: str, height: float) -> None:
    ax.text(1.015, height, text, transform=ax.get_yaxis_transform(), va="center", fontsize=7.5)


def _draw_dots(ax: Axes, terms: pl.DataFrame, colours: NDArray[np.float64]) -> None:
    """In a few sizes, the largest first. A vector file spells out every dot that has a size of its own."""
    points, papers = terms.select("x", "y").to_numpy(), terms["papers"].to_numpy()
    widths = np.rint(np.sqrt((papers / papers.max()) ** 0.6 * 260 + 5))
    for width in np.unique(widths)[::-1]:
        own = widths == width
        ax.scatter(points[own, 0], points[own, 1], width**2, colours[own], linewidths=0, alpha=0.6, zorder=2)


def _add_scale(ax: Axes, scale: ScalarMappable) -> None:
    bar = ax.figure.colorbar(
        scale,
        cax=ax.inset_axes((0.35, -0.03, 0.3, 0.015)),
        orientation="horizontal",
        extend="both",
        alpha=0.8,
        ticks=ticker.MaxNLocator(4, steps=[1, 2, 5, 10]),
        format="{x:g}",
    )
    bar.ax.tick_params(labelsize="small")
    bar.ax.set_xlabel("mean year of the term's papers", fontsize="small")
    bar.outline.set_visible(False)


def _draw_links(ax: Axes, topics: Topics) -> None:
    """The strongest links, as many as there are terms, in one path: a line each is slow to write."""
    links, points = topics.links.sort("strength", descending=True, maintain_order=True), topics.map["x", "y"]
    ends = links.head(len(points)).select(pl.col("a", "b").cast(pl.Enum(topics.map["term"])).to_physical())
    pairs = points.to_numpy()[ends.to_numpy()]
    broken = np.concatenate([pairs, np.full((len(pairs), 1, 2), np.nan)], axis=1).reshape(-1, 2)
    ax.plot(broken[:, 0], broken[:, 1], color=_style.GREY, linewidth=0.3, alpha=0.3, zorder=1)


def _add_key(ax: Axes, topics: Topics) -> list[Text]:
    """Name the topics below the map, and return the labels that number them on it."""
    table = topics.table.head(len(_COLOURS))
    colours = topic_colours(table["topic"])
    ax.legend(
        [Line2D([], [], marker="o", markersize=6, linestyle="", color=colour) for colour in colours],
        [f"{topic}  {name}" for topic, name in zip(table["topic"], _names(table), strict=True)],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3 if len(table) > 8 else 2,
        fontsize=_LABEL_POINTS,
        frameon=False,
        handletextpad=0.1,
        columnspacing=0.6,
    )
    labels = []
    for topic, colour in zip(table["topic"], colours, strict=True):
        points = topics.map.filter(topic=topic).select("x", "y").to_numpy()
        if len(points):
            # The term nearest to the middle, since the middle itself may lie in another topic.
            x, y = points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()]
            ring = {"boxstyle": "round,pad=0.12", "facecolor": mpl.rcParams["axes.facecolor"], "ec": colour}
            labels.append(
                ax.text(x, y, str(topic), ha="center", va="center", size=8, weight="bold", bbox=ring)
            )
    return labels


def _term_labels(ax: Axes, topics: Topics) -> list[Text]:
    """Each topic's leading term, then each one's second, and so on. After the third come its commonest."""
    leading = topics.table.select(term=pl.col("terms").list.head(3)).explode("term").with_row_index("rank")
    ranked = topics.map.join(leading, on="term", how="left", maintain_order="left")
    ranked = ranked.sort("rank", nulls_last=True, maintain_order=True)
    in_turn = ranked.sort(pl.int_range(pl.len()).over("topic"), maintain_order=True).head(_LABELS_TRIED)
    paper = {"facecolor": mpl.rcParams["axes.facecolor"], "alpha": 0.6, "linewidth": 0, "pad": 0.4}
    return [
        ax.text(x, y, short_label(term), ha="center", va="center", size=_LABEL_POINTS, bbox=paper)
        for term, x, y in in_turn.select("term", "x", "y").iter_rows()
    ]
