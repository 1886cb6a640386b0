"""The sections of a report on what is new and what comes next."""

import math
from typing import Any

import polars as pl

from errw import plot
from errw._corpus.extractors.keywords import Keywords
from errw._corpus.novelty import Novelty
from errw._corpus.omissions import drops_rare
from errw._corpus.rising import worth_showing
from errw._estimation.forecast.result import Forecast
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._statistics.periods import extent_change, latest_period
from errw._workflows.study.result import Study

MOST_ROWS = 100
_LONGEST_TITLE = 200


def _draw_novelty(attached: Attachments, study: Study) -> dict[str, Any]:
    """Attach the figures of a corpus's novelties, and return what `novelty.html` shows."""
    found = study.novelty
    assert found is not None
    with attached.panel("concept_map", "map") as ax:
        plot.concept_map(found, ax=ax)
    trends = found.trends.group_by("concept", maintain_order=True).agg("share")
    rising = worth_showing(found.rising).head(MOST_ROWS).join(trends, on="concept", maintain_order="left")
    return {
        "noun": _noun(study.summary),
        "drops_rare": drops_rare(study.summary["settings"]["concepts"]),
        "periods": calendar(attached, found),
        "rising": rising.select(
            Concept="concept",
            Trend="share",
            Before="before",
            Recently="recently",
            **{"Recent papers": "papers_recently"},
            Score="score",
            Clear=pl.when("is_clear").then(pl.lit("yes")).otherwise(pl.lit("no")),
        ),
        "beyond_chance": found.rising["is_clear"].sum(),
        "papers": _top_papers(found.papers),
        "dates_after_baseline": found.papers.filter(~pl.col("baseline"))["date"].n_unique(),
    }


def _noun(summary: dict[str, Any]) -> str:
    """What the concepts are, for a reader who meets the word for the first time."""
    if summary.get("concept_definition") == Keywords.definition:
        return "keywords (“concepts”)"
    return "concepts" if "extractor" in summary["settings"]["concepts"] else "technical phrases (“concepts”)"


def _top_papers(papers: pl.DataFrame) -> pl.DataFrame:
    title = pl.when(pl.col("title") != "").then("title").otherwise("id").str.head(_LONGEST_TITLE)
    columns = {
        "title": "Paper",
        "reuses": "Reuses",
        "most_reused": "Most reused",
        "date": "Date",
        "expected_reuses": "Expected",
        "new_concepts": "New concepts",
        "new_share": "Share new",
        "new_pair_share": "Pairs new",
    }
    if "rank" in papers:
        top = papers.drop_nulls("rank").sort("rank").with_columns(pl.col("new_pair_share").fill_null(0))
    else:  # An earlier release made the table, with counts alone.
        top = papers.filter(~pl.col("baseline"), pl.col("reuses") > 0).sort(-pl.col("reuses"), "date", "id")
    top = top.head(MOST_ROWS).with_columns(title=title)
    return top.select(pl.col(name).alias(heading) for name, heading in columns.items() if name in top)


def calendar(attached: Attachments, source: Novelty | pl.DataFrame | None) -> dict[str, Any] | None:
    """Attach the figures of novelty by period, and return what is said of them. None for a single period."""
    if source is None or (quoted := quoted_periods(source)) is None:
        return None
    with attached.panel("novelty") as ax:
        plot.novelty(source, ax=ax)
    with attached.panel("extent") as ax:
        plot.extent(source, ax=ax)
    return quoted


def quoted_periods(source: Novelty | pl.DataFrame) -> dict[str, Any] | None:
    """The `latest` period, the `change` of the extent since an `earlier` one, and any `incomplete` one."""
    table = source.periods if isinstance(source, Novelty) else source
    rows = table.drop_nulls("novelty_rate").to_dicts()
    if len(rows) < 2:
        return None
    latest = latest_period(table)
    before = [row for row in rows if row["start"] < latest["start"] and row.get("extent_low") is not None]
    # The beginning of the data is often unlike the rest, so it serves only if nothing else does.
    beginning = source.baseline_until if isinstance(source, Novelty) else str(rows[0]["start"])
    earlier = next((row for row in before if str(row["start"]) > beginning), before[-1] if before else None)
    last = table.row(-1, named=True)
    return {
        "latest": latest,
        "earlier": earlier,
        "change": None if earlier is None else extent_change(earlier, latest),
        "incomplete": None if last.get("is_complete", True) else last["period"],
    }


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
    """Concepts are split more finely than terms, so the terminal only names them if it has no terms."""
    assert study.novelty is not None
    return [study.novelty.verdict] if study.trends is None else []


NOVELTY = View(
    section="novelty",
    heading="Novelty over time",
    draw=_draw_novelty,
    template="novelty.html",
    remarks=_risers,
)
FORECAST = View(
    section="forecast",
    part="model",
    heading="What comes next",
    draw=lambda attached, study: {"backtest": forecast(attached, study.forecast, "concepts")},
    template="forecast.html",
)
