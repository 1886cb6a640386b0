"""The section on a corpus's topics and the map of its terms."""

from typing import Any

import polars as pl

from errw._base.seeds import seed_for
from errw._corpus.topics.result import Topics
from errw._corpus.topics.run import topics
from errw._workflows.sections import Section


def _summary(found: Topics) -> dict[str, Any]:
    return {"names": found.table["name"].to_list(), "is_stable": found.is_stable, "verdict": found.verdict}


def _tables(found: Topics) -> dict[str, pl.DataFrame]:
    others = {
        f"topics_{name}": getattr(found, name) for name in ("papers", "shares", "map", "links", "references")
    }
    # A cell of a CSV file cannot hold a list.
    table = found.table.with_columns(pl.col("terms").list.join("; "))
    return {"topics_table": table} | {name: other for name, other in others.items() if len(other)}


TOPICS = Section(
    name="topics",
    group="overview",
    compute=lambda material: topics(material.needed_terms(), rng=seed_for(material.options.seed, "topics")),
    label="Finding topics",
    leaves_cores_idle=True,
    result_type=Topics,
    summary=_summary,
    tables=_tables,
    failure="No topics were sought",
    has_reason_key=True,
)
