"""The section of a study's report on the pairs of terms."""

from typing import Any

import polars as pl

from errw import plot
from errw._corpus.combinations.result import Combinations
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._workflows.study.result import Study

_MOST_ROWS, _MOST_AUTHORS = 50, 3


def _draw(attached: Attachments, study: Study) -> dict[str, Any]:
    found: Combinations = study.combinations
    with attached.panel("combinations_backtest") as ax:
        plot.combinations_backtest(found, ax=ax)
    authors = pl.col("authors")
    others = pl.when(authors.list.len() > _MOST_AUTHORS).then(pl.lit(" and others")).otherwise(pl.lit(""))
    caught_on = found.caught_on.head(_MOST_ROWS).select(
        pl.col("a").alias("Term"),
        pl.col("b").alias("Other term"),
        Papers="papers",
        Expected="expected",
        Clear=pl.when("is_clear").then(pl.lit("yes")).otherwise(pl.lit("no")),
        Since=pl.col("first_date").dt.year().cast(pl.String),
        **{"First paper": pl.coalesce("title", "first_paper")},
        By=authors.list.head(_MOST_AUTHORS).list.join("; ") + others,
    )
    return {
        "caught_on": caught_on.drop("By") if caught_on["By"].is_null().all() else caught_on,
        "likely": found.likely.select(
            pl.col("a").alias("Term"), pl.col("b").alias("Other term"), Via=pl.col("via").list.join("; ")
        ),
        "precision": dict(found.backtest.select("ranking", "precision").iter_rows()),
    }


COMBINATIONS = View(
    section="combinations",
    heading="Combinations of terms",
    draw=_draw,
    template="combinations.html",
)
