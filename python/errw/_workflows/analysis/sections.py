"""The sections of an analysis. Those that a study has too differ only in the data that they are given."""

from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from errw._estimation.compare.result import Comparison
from errw._estimation.compare.run import compare
from errw._estimation.explain.result import Explanation
from errw._estimation.explain.run import explain, explain_in_time
from errw._estimation.forecast.result import Forecast
from errw._estimation.forecast.run import forecast_codes, in_one_order, with_omissions
from errw._graph.graph import Graph
from errw._sequences.items import Codes
from errw._sequences.sequences import HoldsDocuments, Sequences
from errw._statistics.pooled import Correlations, correlations, described_tables, findings
from errw._statistics.registry import DESCRIPTIONS
from errw._workflows.analysis import calendar, users
from errw._workflows.sections import Section
from errw._workflows.study import sequence

# Each sequence costs some milliseconds however short it is, and the longest have the most to show.
_MOST_SEQUENCES = 200


@dataclass(frozen=True)
class Parsed:
    """What was given, in the forms that are measured.

    Attributes:
        items: All of them, and `codes` their codes.
        whole: What is measured as a whole: the codes, or the sequences if they share no order of time.
        by_user: The sequence of each user, if there are users.
        times: For a log with times, that of each item of `by_user`, or without users of `items`.
    """

    items: pl.Series
    codes: Codes
    whole: Codes | Sequences
    by_user: Sequences | None
    times: pl.Series | None = None


@dataclass(frozen=True)
class Material:
    """What each section's `compute` is given: the `data` as they came and `parsed`, and the options."""

    data: Any
    parsed: Parsed
    max_length: int
    graph: Graph | None
    seed: int
    threads: int | None
    notes: list[str]


def _correlations(material: Material) -> Correlations:
    measured = _longest(material.parsed.whole, material.notes)
    return correlations(measured, max_length=material.max_length, rng=material.seed)


def _longest(data: Codes | Sequences, notes: list[str]) -> Codes | Sequences:
    if not isinstance(data, Sequences) or len(data) <= _MOST_SEQUENCES:
        return data
    notes.append(
        f"the correlations are those within the {_MOST_SEQUENCES} longest of the {len(data):,} sequences"
    )
    return Sequences([data[index] for index in users.by_activity(data)[:_MOST_SEQUENCES]])


def _correlations_summary(observed: Correlations) -> dict[str, Any]:
    numbers = {DESCRIPTIONS[name].key: finding.values for name, finding in findings(observed).items()}
    return {"verdict": observed.verdict, **numbers}


def _forecast(material: Material) -> Forecast:
    whole = material.parsed.whole
    in_order = in_one_order(whole, material.seed) if isinstance(whole, Sequences) else whole
    return with_omissions(forecast_codes(in_order, seed=material.seed), material.data)


def _explain(material: Material) -> Explanation:
    """Documents are explained as such, and users each by themselves."""
    if isinstance(material.data, HoldsDocuments):
        return explain(material.data, rng=material.seed, threads=material.threads)
    parsed = material.parsed
    sequences = parsed.codes if parsed.by_user is None else parsed.by_user
    return explain_in_time(sequences, parsed.times, rng=material.seed, threads=material.threads)


def _compare(material: Material) -> Comparison:
    return compare(material.parsed.codes, graph=material.graph, rng=material.seed, threads=material.threads)


SECTIONS: list[Section[Any]] = [
    # Each of these takes memory in proportion to the data, so none runs beside another.
    replace(
        sequence.CORRELATIONS, compute=_correlations, summary=_correlations_summary, leaves_cores_idle=False
    ),
    Section(
        name="users",
        compute=lambda material: users.user_table(material.parsed.by_user),
        result_type=pl.DataFrame,
        summary=users.user_summary,
    ),
    Section(
        name="user_correlations",
        compute=lambda material: users.correlations_within(
            material.parsed.by_user, max_length=material.max_length, rng=material.seed
        ),
        result_type=Correlations,
        tables=lambda within: {f"users_{name}": table for name, table in described_tables(within).items()},
    ),
    replace(sequence.FORECAST, compute=_forecast, leaves_cores_idle=False),
    replace(sequence.EXPLANATION, compute=_explain),
    replace(sequence.COMPARISON, compute=_compare, needs=()),
    Section(
        name="periods",
        compute=lambda material: calendar.periods_of(material.data, material.parsed.codes, material.notes),
        result_type=pl.DataFrame,
        failure="Novelty by period was not measured",
    ),
]
