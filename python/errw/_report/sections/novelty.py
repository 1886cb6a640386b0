"""The sections of a report on what is new and what comes next."""

import math
from typing import Any

import polars as pl

from errw import plot
from errw._base.wording import listed
from errw._corpus.novelty import Novelty
from errw._estimation.forecast.result import Forecast
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._workflows.study.result import Study

MOST_ROWS = 100
_LONGEST_TITLE = 200
# The extent at a smaller quota is too noisy for a sentence on how it has changed.
_SMALLEST_QUOTA_QUOTED = 200


def _draw_novelty(attached: Attachments, study: Study) -> dict[str, Any]:
    """Attach the figures of a corpus's novelties, and return what `novelty.html` shows."""
    found = study.novelty
    assert found is not None
    with attached.panel("concept_map", "map") as ax:
        plot.concept_map(found, ax=ax)
    trends = found.trends.group_by("concept", maintain_order=True).agg("share")
    rising = found.rising.head(MOST_ROWS).join(trends, on="concept", maintain_order="left")
    ranked = found.papers.filter(~pl.col("baseline"), pl.col("reuses") > 0).sort(
        -pl.col("reuses"), "date", "id"
    )
    title = pl.when(pl.col("title") != "").then("title").otherwise("id").str.head(_LONGEST_TITLE)
    return {
        "periods": calendar(attached, found),
        "rising": rising.select(
            Concept="concept", Trend="share", Before="before", Recently="recently", Score="score"
        ),
        "beyond_chance": found.rising["is_clear"].sum(),
        "papers": ranked.head(MOST_ROWS).select(
            title.alias("Paper"),
            pl.col("reuses").alias("Reuses"),
            pl.col("most_reused").alias("Most reused"),
            pl.col("date").alias("Date"),
            pl.col("new_concepts").alias("New concepts"),
            pl.col("new_pairs").alias("New pairs"),
        ),
    }


def calendar(attached: Attachments, source: Novelty | pl.DataFrame | None) -> dict[str, Any] | None:
    """Attach the figures of novelty by period, and return the two periods to quote. None for a single one."""
    if source is None:
        return None
    periods = (source.periods if isinstance(source, Novelty) else source).drop_nulls("novelty_rate")
    if len(periods) < 2:
        return None
    with attached.panel("novelty") as ax:
        plot.novelty(source, ax=ax)
    with attached.panel("extent") as ax:
        plot.extent(source, ax=ax)
    # A period that has only just begun says little, and the first ones are new by construction.
    full = periods.drop_nulls("extent")
    latest, settled = full.row(-1, named=True), full.slice(1)
    if isinstance(source, Novelty):
        settled = full.filter(pl.col("start").cast(pl.String) > source.baseline_until)
    can_compare = len(settled) > 1 and latest["quota"] >= _SMALLEST_QUOTA_QUOTED
    return {"latest": latest, "earlier": settled.row(0, named=True) if can_compare else None}


def forecast(attached: Attachments, found: Forecast | None, noun: str) -> dict[str, Any] | None:
    """Attach a forecast's figures, and return what else is shown. None if it has no number."""
    if found is None or math.isnan(found.new):
        return None
    with attached.panel("forecast") as ax:
        plot.forecast(found, ax=ax).set_ylabel(f"distinct {noun} S(t)")
    with attached.panel("backtest") as ax:
        plot.backtest(found, ax=ax)
    tested = found.backtest.drop_nulls("low")
    return {
        "tested": len(tested),
        "covered": tested["actual"].is_between(tested["low"], tested["high"]).sum(),
        "weights": [f"{name.title()} {weight:.0%}" for name, weight in found.weights.items()],
    }


def _risers(study: Study) -> list[str]:
    rising = study.summary["novelty"]["rising"]
    return [f"Rising most clearly: {listed(rising[:5])}."] if rising else []


NOVELTY = View(
    section="novelty",
    heading="Novelty over time",
    draw=_draw_novelty,
    template="novelty.html",
    remarks=_risers,
)
FORECAST = View(
    section="forecast",
    heading="What comes next",
    draw=lambda attached, study: {"backtest": forecast(attached, study.forecast, "concepts")},
    template="forecast.html",
    remarks=lambda study: [study.summary["forecast"]["statement"]],
)
