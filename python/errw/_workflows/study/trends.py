"""The section on the rise and fall of a corpus's terms."""

from typing import Any

import polars as pl

from errw._corpus.trends.result import Trends
from errw._corpus.trends.run import trends
from errw._io.pairs import thesaurus_table
from errw._workflows.sections import Section

_NAMED = 10


def _summary(found: Trends) -> dict[str, Any]:
    lists = {name: getattr(found, name).filter("is_clear") for name in ("rising", "falling", "emerging")}
    named = {
        name: table["term"].head(_NAMED).to_list()
        for name, table in {**lists, "bursts": found.bursts}.items()
    }
    return {"terms": len(found.terms), "verdict": found.verdict, **named}


def _tables(found: Trends) -> dict[str, pl.DataFrame]:
    tables = {
        name: getattr(found, name) for name in ("rising", "falling", "emerging", "bursts", "terms", "periods")
    }
    # Those of every term would be larger than all the other files together. The study has them.
    is_listed = pl.col("term").is_in(
        pl.concat(tables[name]["term"] for name in ("rising", "falling", "emerging", "bursts")).implode()
    )
    tables |= {"shares": found.shares.filter(is_listed), "thesaurus": thesaurus_table(found.terms["term"])}
    # A cell of a CSV file cannot hold a list.
    return {
        f"trends_{name}": table.with_columns(pl.col(pl.List(pl.String)).list.join("; "))
        for name, table in tables.items()
    }


TRENDS = Section(
    name="trends",
    group="overview",
    compute=lambda material: trends(material.needed_terms()),
    label="Testing trends",
    leaves_cores_idle=True,
    result_type=Trends,
    summary=_summary,
    tables=_tables,
    failure="No terms were sought",
    has_reason_key=True,
)
