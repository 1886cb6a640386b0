"""The sections on the sequence of concepts: what is new in it, what comes next, and what explains it."""

import dataclasses
import math
from typing import Any

import polars as pl

from errw._base.wording import counted
from errw._corpus.long_documents import CAP_OPTION, pair_counts
from errw._corpus.novelty import Novelty, novelty
from errw._estimation.compare.result import Comparison, comparison_summary
from errw._estimation.compare.run import compare
from errw._estimation.explain.result import Explanation, explanation_summary
from errw._estimation.explain.run import explain
from errw._estimation.forecast.result import Forecast, forecast_summary
from errw._estimation.forecast.run import forecast_codes, with_omissions
from errw._graph.graph import Graph
from errw._statistics.periods import latest_period
from errw._statistics.pooled import Correlations, correlations, described_tables
from errw._workflows.sections import Section
from errw._workflows.study.material import Material, Stream, require_memory_for_pairs
from errw._workflows.study.walk import GRAPH

_RISING_NAMED = 10
_FEWEST_DATES = 4
# Drawing a document takes time as the square of its length, or worse. So the open walk is left out if those
# of more than this many concepts have more than so many pairs.
_LONG_TEXT, _MOST_PAIRS_IN_LONG_TEXTS = 200, 1_000_000


def _novelty_summary(found: Novelty) -> dict[str, Any]:
    latest = latest_period(found.periods)
    return {
        "baseline_until": found.baseline_until,
        "recent_from": found.recent_from,
        "latest_period": latest["period"],
        "latest_rate": latest["novelty_rate"],
        "latest_is_complete": latest["is_complete"],
        "rising": found.rising.filter("is_clear")["concept"].head(_RISING_NAMED).to_list(),
        "rising_reason": found.rising_reason,
        "verdict": found.verdict,
    }


def _novelty_tables(found: Novelty) -> dict[str, pl.DataFrame]:
    return {
        "novelty_papers": found.papers,
        "novelty_concepts": found.concepts,
        "novelty_periods": found.periods,
        "rising": found.rising,
        "concept_map": found.links,
    }


NOVELTY = Section(
    name="novelty",
    group="overview",
    compute=lambda material: novelty(material.concepts, baseline=material.options.baseline),
    label="Finding what is new",
    leaves_cores_idle=True,
    require_memory=require_memory_for_pairs,
    result_type=Novelty,
    summary=_novelty_summary,
    tables=_novelty_tables,
    failure="What is new was not measured",
)

CORRELATIONS = Section(
    name="correlations",
    group="model",
    compute=lambda material: correlations(material.codes, rng=material.seed(Stream.SHUFFLES)),
    label="Measuring correlations",
    leaves_cores_idle=True,
    result_type=Correlations,
    tables=described_tables,
)


def _forecast(material: Material) -> Forecast:
    found = forecast_codes(material.codes, seed=material.options.seed, noun="concept")
    if math.isnan(found.new):
        return found
    sentences = [with_omissions(found, material.concepts).statement]
    papers = material.concepts.papers
    if papers is not None and (dates := papers["date"].n_unique()) < _FEWEST_DATES:
        sentences.append(
            f"But the papers have only {counted(dates, 'distinct date')}, so that rests on an order that is "
            "not time's."
        )
    return dataclasses.replace(found, statement=" ".join(sentences))


def _forecast_tables(found: Forecast) -> dict[str, pl.DataFrame]:
    return {} if math.isnan(found.new) else {"forecast": found.curve, "backtest": found.backtest}


FORECAST = Section(
    name="forecast",
    group="model",
    compute=_forecast,
    label="Forecasting",
    leaves_cores_idle=True,
    result_type=Forecast,
    summary=forecast_summary,
    tables=_forecast_tables,
)


def _explain(material: Material) -> Explanation:
    concepts = material.concepts
    long_sizes = concepts._sizes[concepts._sizes > _LONG_TEXT]
    if pair_counts(long_sizes).sum() > _MOST_PAIRS_IN_LONG_TEXTS:
        raise ValueError(
            f"it is slow on texts of up to {long_sizes.max():,} concepts. Shorten them with {CAP_OPTION}, or "
            "call errw.explain"
        )
    return explain(concepts, rng=material.seed(Stream.EXPLANATION), threads=material.options.threads)


EXPLANATION = Section(
    name="explanation",
    group="model",
    compute=_explain,
    result_type=Explanation,
    summary=explanation_summary,
    failure="The open walk was not fitted",
    has_reason_key=True,
)


def _compare(material: Material, graph: Graph) -> Comparison:
    seed = material.seed(Stream.COMPARISON)
    return compare(material.codes, graph=graph, rng=seed, threads=material.options.threads)


COMPARISON = Section(
    name="comparison",
    compute=_compare,
    needs=(GRAPH,),
    result_type=Comparison,
    summary=comparison_summary,
    failure="The models were not compared",
)
