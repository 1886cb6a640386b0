"""The section of a study's report on the rise and fall of terms."""

from typing import Any

import polars as pl

from errw import plot
from errw._corpus.trends.result import Trends
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._workflows.study.result import Study
from errw.plot._panels import make_room_for_rows

_MOST_ROWS, _MOST_FOLDED, _CURVES, _BURSTS = 50, 3, 4, 25


def _draw(attached: Attachments, study: Study) -> dict[str, Any]:
    found: Trends = study.trends
    if len(found.bursts):
        with attached.panel("trends_timeline") as ax:
            rows = 0.21 * min(len(found.bursts), _BURSTS) + 0.1
            make_room_for_rows(ax, rows, below=0.55, above=0.25, left=0.32, width=0.59)
            plot.trends_timeline(found, count=_BURSTS, ax=ax)
    for name in ("rising", "falling"):
        if leaders := study.summary["trends"][name][:_CURVES]:
            with attached.panel(f"trends_{name}") as ax:
                plot.trends_shares(found, leaders, ax=ax)
    frequent = found.terms.filter("is_specific").head(_MOST_ROWS)
    return {
        **{name: _rows(found, getattr(found, name)) for name in ("rising", "falling", "emerging")},
        "frequent": frequent.select(
            Term="term",
            Papers="papers",
            Spellings=pl.col("spellings").list.head(_MOST_FOLDED).list.join("; "),
        ),
    }


def _rows(found: Trends, table: pl.DataFrame) -> pl.DataFrame:
    top = table.head(_MOST_ROWS)
    grid = top.select("term").join(found.periods.select("period"), how="cross", maintain_order="left_right")
    shares = grid.join(found.shares, on=["term", "period"], how="left", maintain_order="left")
    lines = shares.group_by("term").agg(pl.col("share").fill_null(0))
    return top.join(lines, on="term", maintain_order="left").select(
        Term="term",
        Trend="share",
        Earlier="early",
        Later="late",
        Papers="papers",
        Clear=pl.when("is_clear").then(pl.lit("yes")).otherwise(pl.lit("no")),
        Also=pl.col("also").list.head(_MOST_FOLDED).list.join("; "),
    )


TRENDS = View(
    section="trends",
    heading="Terms that have risen and fallen",
    draw=_draw,
    template="trends.html",
    remarks=lambda study: [study.trends.verdict],
)
