"""The report of `errw sweep`."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from errw._base.wording import interval_text, parameter_text, value_text, window_text
from errw._io.saved.output import Output, summary_of
from errw._models.model import parameters_of, traits_of
from errw._report.attachments import Attachments
from errw._report.page import page_output, sentence
from errw._workflows.sweep.plan import Plan
from errw._workflows.sweep.run import SweepResult
from errw.plot._growth import beta_against

_MOST_CURVES, _MOST_PANELS, _MOST_ROWS = 6, 12, 500


def sweep_output(
    result: SweepResult, settings: Mapping[str, Any], *, notes: Sequence[str], command: Sequence[str]
) -> Output:
    """The page, figures and table of a sweep. `settings` are those of the command."""
    plan, table = result.plan, result.table
    cautions = []
    if shares := result.exhausted_shares:
        cautions.append(sentence("run_text.html", "sweep_runs_out", shares, len(table)))
    summary = {
        "results": table.drop("seed").to_dicts(),
        "cautions": cautions,
        "seed": plan.seed,
        "settings": settings,
    }
    attached = Attachments(tables={"table": table})
    by_beta = table.sort("beta")
    context = {
        "plan": plan,
        "traits": traits_of(plan.model),
        "description": describe(plan, settings),
        "lowest": _extreme(plan, by_beta.row(0, named=True)),
        "highest": _extreme(plan, by_beta.row(-1, named=True)),
        "exponents": exponent_table(result).head(_MOST_ROWS),
        **_charts(attached, plan, table),
    }
    return page_output(
        "sweep.html", summary_of("sweep", summary), attached, context, notes=notes, command=command
    )


def describe(plan: Plan, settings: Mapping[str, Any]) -> str:
    """What was swept and what was held fixed, in a sentence."""
    fixed = {name: values[0] for name, values in plan.grid.items() if len(values) == 1}
    fixed |= {} if plan.gain is None else {"gain": plan.gain}
    return sentence("run_text.html", "swept", settings, _varied(plan), fixed)


def exponent_table(result: SweepResult) -> pl.DataFrame:
    """The results as text, beside the parameters that vary, for the page and the terminal."""
    varied, rows = _varied(result.plan), []
    for row in result.table.iter_rows(named=True):
        texts = {parameter_text(name): value_text(row[name]) for name in varied}
        texts["β"] = f"{row['beta']:.3f}"
        texts["95% interval"] = interval_text((row["beta_low"], row["beta_high"]), ".3f")
        texts["Window"] = window_text((row["window_start"], row["window_end"]))
        texts["Distinct at the end"] = f"{row['distinct']:,.1f}"
        rows.append(texts)
    return pl.DataFrame(rows)


def _varied(plan: Plan) -> list[str]:
    return [name for name, values in plan.grid.items() if len(values) > 1]


def _extreme(plan: Plan, row: Mapping[str, Any]) -> dict[str, Any]:
    where = {name: row[name] for name in _varied(plan)}
    return {"beta": row["beta"], "window": (row["window_start"], row["window_end"]), "where": where}


def _across(plan: Plan, table: pl.DataFrame) -> str:
    """The parameter on the horizontal axis: dw if it varies, or else the number that has the most values."""
    numeric = [name for name in _varied(plan) if table[name].dtype.is_numeric()]
    if "dw" in numeric:
        return "dw"
    if numeric:
        return max(numeric, key=lambda name: len(plan.grid[name]))
    return parameters_of(plan.model)[0].name


def _charts(attached: Attachments, plan: Plan, table: pl.DataFrame) -> dict[str, Any]:
    """Of the other parameters that vary, the last tells a chart's curves apart, and the rest the charts."""
    across = _across(plan, table)
    others = [name for name in _varied(plan) if name != across]
    of_charts, of_curves = others[:-1], others[-1:]
    charts = []
    for part in table.partition_by(of_charts) if of_charts else [table]:
        curves = part.partition_by(of_curves) if of_curves else [part]
        for start in range(0, len(curves), _MOST_CURVES):
            charts.append(pl.concat(curves[start : start + _MOST_CURVES]))
    held = {}
    for number, chart in enumerate(charts[:_MOST_PANELS], start=1):
        name = "beta" if number == 1 else f"beta-{number}"
        with attached.panel(name) as ax:
            beta_against(across, chart, of_curves, ax)
        held[name] = {parameter: chart[parameter][0] for parameter in of_charts}
    return {"across": across, "charts": held, "all_charts": len(charts)}
