"""The section on the pairs of a corpus's terms."""

from typing import Any

import polars as pl

from errw._base.seeds import seed_for
from errw._corpus.combinations.result import Combinations
from errw._corpus.combinations.run import combinations
from errw._workflows.sections import Section
from errw._workflows.study.material import Material

_NAMED = 10


def _compute(material: Material) -> Combinations:
    seed = seed_for(material.options.seed, "combinations")
    return combinations(material.needed_terms(), baseline=material.options.baseline, rng=seed)


def _summary(found: Combinations) -> dict[str, Any]:
    def pairs(table: pl.DataFrame) -> list[list[str]]:
        return [list(pair) for pair in table.head(_NAMED).select("a", "b").iter_rows()]

    return {
        "verdict": found.verdict,
        "beats_popularity": found.beats_popularity,
        "caught_on": pairs(found.caught_on.filter("is_clear")),
        "likely": pairs(found.likely) if found.beats_popularity else [],
    }


def _tables(found: Combinations) -> dict[str, pl.DataFrame]:
    # A cell of a CSV file cannot hold a list.
    return {
        f"combinations_{name}": getattr(found, name).with_columns(pl.col(pl.List(pl.String)).list.join("; "))
        for name in ("caught_on", "ranked", "likely", "partners", "backtest")
    }


COMBINATIONS = Section(
    name="combinations",
    group="overview",
    compute=_compute,
    label="Pairing terms",
    leaves_cores_idle=True,
    result_type=Combinations,
    summary=_summary,
    tables=_tables,
    failure="No combinations were sought",
    has_reason_key=True,
)
