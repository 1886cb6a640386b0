"""The parts of a study's summary, and its notes."""

from typing import Any

import polars as pl

from errw._base.wording import counted
from errw._corpus.corpus import Corpus
from errw._corpus.novelty import Novelty
from errw._graph.graph import GraphSummary
from errw._workflows.study.calibration import Calibrated

_SET_ASIDE = ("without_text", "without_date", "duplicates")
_PAPERS_PER_DATE = 20
_RISING_NAMED = 10


def of_novelty(found: Novelty) -> dict[str, Any]:
    latest = found.periods.drop_nulls("novelty_rate").row(-1, named=True)
    return {
        "baseline_until": found.baseline_until,
        "recent_from": found.recent_from,
        "latest_period": latest["period"],
        "latest_rate": latest["novelty_rate"],
        "rising": found.rising.filter("is_clear")["concept"].head(_RISING_NAMED).to_list(),
    }


def of_corpus(corpus: Corpus | None) -> dict[str, Any]:
    if corpus is None:
        return {
            "dates": None,
            "records": None,
            "set_aside": None,
            "damaged": None,
            "left_out": None,
            "year_only": None,
        }
    dates = corpus.documents["date"]
    return {
        "dates": [dates.min(), dates.max()],
        "records": corpus.report.records,
        "set_aside": {cause: getattr(corpus.report, cause) for cause in _SET_ASIDE},
        "damaged": corpus.report.damaged,
        "left_out": corpus.report.left_out,
        "year_only": corpus.report.year_only,
    }


def of_graph(measured: GraphSummary) -> dict[str, Any]:
    return {
        "n_nodes": measured.n_nodes,
        "n_edges": measured.n_edges,
        "mean_degree": measured.mean_degree,
        "clustering": measured.clustering,
        "path_length": measured.path_length if measured.n_edges else None,
        "path_length_error": measured.path_length_error if measured.n_edges else None,
    }


def of_walk(calibrated: Calibrated) -> dict[str, Any]:
    found = calibrated.calibration
    return {
        "dw": found.dw if found else None,
        "dw_interval": found.interval if found else None,
        "dw_reason": calibrated.reason,
        "steps": calibrated.steps,
        "model_beta": found.beta if found else None,
        "model_window": found.window if found else None,
        "realizations": found.realizations if found else None,
    }


def notes_on(corpus: Corpus | None) -> list[str]:
    if corpus is None:
        return []
    notes = list(corpus.report.notices)
    dates = corpus.documents.select(pl.col("date").n_unique()).item()
    if len(corpus.documents) > _PAPERS_PER_DATE * dates:
        notes.append(
            f"The {len(corpus.documents):,} papers have only {counted(dates, 'distinct date')}. "
            "Papers of one date are ordered by id, so short-range correlations reflect that order and not "
            "time."
        )
    return notes
