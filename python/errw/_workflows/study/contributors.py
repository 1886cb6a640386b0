"""The section on a corpus's authors, sources and countries."""

from typing import Any

import polars as pl

from errw._corpus.contributors.result import Contributors
from errw._corpus.contributors.run import all_contributors
from errw._workflows.sections import Section

_NAMED = 10
# A country may have thousands of terms, and a paper thousands of authors: too much for a spreadsheet's cell.
_MOST_IN_CELL = 300


def _summary(found: Contributors) -> dict[str, Any]:
    fields = {
        field: {
            "names": len(table),
            "most_papers": table["name"].head(_NAMED).to_list(),
            "clear": table.filter("is_clear")["name"].head(_NAMED).to_list(),
        }
        for field, table in found._tables().items()
    }
    return {"caught_on": found.pioneers["term"].n_unique(), "verdict": found.verdict, **fields}


def _tables(found: Contributors) -> dict[str, pl.DataFrame]:
    lists = pl.col(pl.List(pl.String))
    cut = pl.when(lists.list.len() > _MOST_IN_CELL).then(pl.lit("; …")).otherwise(pl.lit(""))
    return {
        f"contributors_{name}": table.with_columns(lists.list.head(_MOST_IN_CELL).list.join("; ") + cut)
        for name, table in {**found._tables(), "pioneers": found.pioneers}.items()
    }


CONTRIBUTORS = Section(
    name="contributors",
    group="overview",
    compute=lambda material: all_contributors(material.needed_terms(), material.options.baseline),
    label="Counting contributors",
    leaves_cores_idle=True,
    result_type=Contributors,
    summary=_summary,
    tables=_tables,
    failure="No contributors were counted",
    has_reason_key=True,
)
