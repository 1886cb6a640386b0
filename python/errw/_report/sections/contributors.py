"""The section of a study's report on authors, sources and countries."""

from typing import Any

import polars as pl

from errw import plot
from errw._corpus.contributors.names import NOUNS
from errw._corpus.contributors.result import Contributors, shown_names
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._workflows.study.result import Study
from errw.plot._contributors import INCHES_A_ROW
from errw.plot._panels import make_room_for_rows

_MOST_ROWS, _DRAWN, _MOST_TERMS, _MOST_AUTHORS = 50, 10, 4, 3


def _draw(attached: Attachments, study: Study) -> dict[str, Any]:
    found: Contributors = study.contributors
    tables = found._tables()
    for field, table in tables.items() if len(found.pioneers) else ():
        with attached.panel(f"contributors_{field}") as ax:
            rows = INCHES_A_ROW * min(len(table), _DRAWN) + 0.1
            make_room_for_rows(ax, rows, below=0.7, above=0.3, left=0.39, width=0.53)
            plot.contributors_leading(table, count=_DRAWN, ax=ax)
    return {
        "fields": [
            (field, NOUNS[field][1], _rows(table, NOUNS[field][0])) for field, table in tables.items()
        ],
        "lacking": [NOUNS[field][1] for field in NOUNS if field not in tables],
        "records": found._about_records(),
        "caught_on": found.pioneers["term"].n_unique(),
        "pioneers": _first_papers(found.pioneers),
    }


def _rows(table: pl.DataFrame, noun: str) -> pl.DataFrame:
    """The names with most papers, and the clearest pioneers, whom the verdict names."""
    place_by_score = pl.col("score").rank("ordinal", descending=True)
    top = table.filter(
        (pl.int_range(pl.len()) < _MOST_ROWS) | (pl.col("is_clear") & (place_by_score <= _MOST_ROWS))
    )
    rows = top.select(
        shown_names(top).alias(noun.capitalize()),
        Papers="papers",
        Citations="citations",
        Pioneered="pioneered",
        Expected="expected",
        Clear=pl.when("is_clear").then(pl.lit("yes")).when(pl.col("score") >= 0).then(pl.lit("no")),
        Terms=pl.col("terms").list.head(_MOST_TERMS).list.join("; "),
    )
    return rows if rows["Citations"].count() else rows.drop("Citations")


def _first_papers(pioneers: pl.DataFrame) -> pl.DataFrame:
    """One of the earliest papers of each leading term, and how many tie with it."""
    earliest = pioneers.filter("is_specific", pl.col("date") == pl.col("first_date"))
    top = earliest.group_by("term", maintain_order=True).agg(pl.all().first(), tied=pl.len()).head(_MOST_ROWS)
    authors = pl.col("authors")
    more = pl.when(authors.list.len() > _MOST_AUTHORS).then(pl.lit(" et al.")).otherwise(pl.lit(""))
    rows = top.select(
        pl.col("term").alias("Term"),
        pl.col("papers").alias("Papers"),
        pl.col("first_date").cast(pl.String).alias("First date"),
        pl.col("tied").alias("Papers of that date"),
        pl.when(pl.col("title") != "").then("title").otherwise("id").alias("One of them"),
        (authors.list.head(_MOST_AUTHORS).list.join("; ") + more).alias("Its authors"),
    )
    return rows if rows["Its authors"].count() else rows.drop("Its authors")


CONTRIBUTORS = View(
    section="contributors",
    heading="Who wrote the papers, and who was first",
    draw=_draw,
    template="contributors.html",
)
