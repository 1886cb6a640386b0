"""The report of an inference."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from errw._base.wording import MISSING, bits_text, cell_text, interval_text, parameter_text
from errw._estimation.infer.check import CHECKED
from errw._estimation.infer.ranking import RULES
from errw._estimation.infer.result import Inference, return_text, walked_graph
from errw._estimation.infer.return_ratio import CLEAR_RATIO
from errw._graph.base import is_directed
from errw._io.saved.folders import claimed_for
from errw._io.saved.output import Output, summary_of
from errw._report.attachments import Attachments
from errw._report.page import page_output, text_table
from errw._report.parts import check_rows
from errw._report.python_code import inference_code
from errw.plot import paths, rules


def save_inference(found: Inference, folder: Path) -> Path:
    """`Inference.save`."""
    with claimed_for(folder, "inference"):
        return inference_output(found).write(folder)


def inference_output(
    found: Inference,
    *,
    settings: Mapping[str, object] | None = None,
    notes: Sequence[str] = (),
    command: Sequence[str] | None = None,
) -> Output:
    """An inference's page, figures and tables. Without a `command` that repeats it, Python code is shown."""
    if found.fits is None or found.check is None or found.curves is None:
        raise ValueError("there is nothing to report: no path has a step, or the first release made it")
    attached = Attachments()
    attached.tables |= {
        "parameters": found.parameters,
        "fits": found.fits,
        "check": found.check,
        "curves": found.curves,
    }
    if found.ranking is not None:
        attached.tables["ranking"] = found.ranking
        with attached.panel("ranking", "rows") as ax:
            rules(found, ax=ax)
    for statistic in ("heaps", "gaps"):
        with attached.panel(statistic) as ax:
            paths(found, statistic=statistic, ax=ax)
    context = {
        "found": found,
        "parameters": parameter_table(found),
        "returns": None if math.isnan(found.return_ratio) else return_text(found),
        "clear_ratio": CLEAR_RATIO,
        "fits": fit_table(found.fits),
        "ranking": None if found.ranking is None else _ranking_table(found.ranking),
        "check": check_rows(found.check, CHECKED, "Fitted walk", ("plain", "Plain random walk")),
    }
    summary = _summary(found, attached.tables, settings or {})
    return page_output(
        "inference.html", summary, attached, context, notes=notes, command=command or inference_code(found)
    )


def parameter_table(found: Inference) -> pl.DataFrame:
    """The estimates as text, for the page and the terminal."""
    rows = [
        (parameter_text(name), cell_text(value), interval_text(interval))
        for name, value, *interval in found.parameters.rows()
    ]
    return text_table(["Parameter", "Estimate", f"{100 * found.level:g}% interval"], rows)


def fit_table(fits: pl.DataFrame) -> pl.DataFrame:
    """`Inference.fits` as text, for the page and the terminal."""
    rows = [
        (
            name.replace("dw", "δw"),
            MISSING if math.isnan(dw) else f"{dw:.4g}",
            cell_text(backtrack),
            f"{value:,.1f}",
        )
        for name, dw, backtrack, value in fits.rows()
    ]
    return text_table(["Fitted", "δw", "backtrack", "Log-likelihood"], rows)


def _ranking_table(ranking: pl.DataFrame) -> pl.DataFrame:
    rows = [
        (
            RULES[rule].capitalize(),
            f"{bits:.3f}",
            bits_text(gain),
            f"{bits_text(low)} to {bits_text(high)}",
            is_best,
        )
        for rule, bits, gain, low, high, is_best in ranking.rows()
    ]
    return text_table(["Rule", "Bits a step", "Saved", "95% interval", "Among the best"], rows)


def _summary(
    found: Inference, tables: Mapping[str, pl.DataFrame], settings: Mapping[str, object]
) -> dict[str, Any]:
    graph = walked_graph(found)
    held = {name: getattr(found, name) for name in ("power", "backtrack", "decay") if name not in found.fit}
    results = {
        **{name: getattr(found, name) for name in ("paths", "steps", "off_graph_steps", "dropped_paths")},
        "graph": {"n_nodes": graph.n_nodes, "n_edges": graph.n_edges, "directed": is_directed(graph)},
        **{name: getattr(found, name) for name in ("dw", "interval", "p_value", "log_likelihood")},
        **{name: getattr(found, name) for name in ("return_ratio", "return_interval", "verdict")},
        **{
            name: tables[name].to_dicts() if name in tables else None
            for name in ("parameters", "fits", "ranking")
        },
        "misses": tables["check"].filter("model_differs")["statistic"].to_list(),
        "seed": found.seed,
        "settings": {
            **settings,
            "fit": found.fit,
            "reinforce": found.reinforce,
            "level": found.level,
            **held,
        },
    }
    return summary_of("inference", results)
