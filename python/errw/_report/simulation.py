"""The report of `errw simulate`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from errw._base.wording import interval_text, parameter_text, value_text, window_text
from errw._io.saved.output import Output
from errw._models.model import traits_of
from errw._report import parts
from errw._report.attachments import Attachments
from errw._report.page import page_output, sentence
from errw._workflows.simulation import Simulation
from errw.plot._explorers import MOST_DRAWN, explorers
from errw.plot._growth import beta_against, growth_of

_MOST_CURVES = 6
# With fewer items each, a group's curve is mostly that of its first round.
_FEWEST_ROUNDS = 10
_PAPERS_GRAPH = {"model": "walk", "generator": "small-world", "n": 100_000, "m": 1, "p": 0.02}
_OTHER_RULES = {"reinforce", "power", "backtrack", "decay", "gain"}


def simulation_output(
    simulation: Simulation, fixed: Mapping[str, Any], *, notes: Sequence[str], command: Sequence[str]
) -> Output:
    """The page, figures and tables of a simulation. `fixed` has the parameters that all its runs share."""
    summary, traits = simulation.summary, traits_of(simulation.kind)
    attached = Attachments(tables=dict(simulation.tables))
    context: dict[str, object] = {
        "simulation": simulation,
        "traits": traits,
        "description": describe(simulation, fixed),
        "is_papers_graph": summary["settings"].items() >= _PAPERS_GRAPH.items()
        and not summary["settings"].keys() & _OTHER_RULES,
        "cautions": cautions(simulation),
        "exponents": exponent_table(simulation),
    }
    if simulation.scanned is None or len(simulation.curves) == 1:
        with attached.panel("heaps") as ax:
            growth_of(simulation.curves[0], traits.items, summary["window"], ax)
        windows = simulation.tables["heaps_windows"].select("start", "end", "beta")
        context["windows"] = parts.windows(windows, summary["window"])
    else:
        context |= _several_curves(attached, simulation, simulation.scanned)
    if "explorers" in simulation.tables:
        context |= {"explorers": _own_curves(attached, simulation), "most_drawn": MOST_DRAWN}
    return page_output("simulation.html", summary, attached, context, notes=notes, command=command)


def describe(simulation: Simulation, fixed: Mapping[str, Any]) -> str:
    """What was simulated, in a sentence."""
    return sentence("run_text.html", "simulated", simulation.summary["settings"], fixed)


def cautions(simulation: Simulation) -> list[str]:
    """What makes β hard to interpret in this run."""
    found = []
    if (result := simulation.exhausting) is not None:
        at = {} if simulation.scanned is None else {simulation.scanned: result[simulation.scanned]}
        who = "walk" if simulation.explorers is None else "group"
        seen = (result["distinct"], simulation.reach)
        found.append(sentence("run_text.html", "simulation_runs_out", at, *seen, who))
    if simulation.rounds is not None and simulation.rounds < _FEWEST_ROUNDS and simulation.explorers != 1:
        found.append(sentence("run_text.html", "few_rounds", simulation.explorers, simulation.rounds))
    return found


def exponent_table(simulation: Simulation) -> pl.DataFrame:
    """The results as text, for the page and the terminal."""
    rows = []
    for result in simulation.summary["results"]:
        row = {}
        if simulation.scanned is not None:
            row[parameter_text(simulation.scanned)] = value_text(result[simulation.scanned])
        row["β"] = f"{result['beta']:.3f}"
        row["95% interval"] = interval_text(result["beta_interval"], ".3f")
        row["Window"] = window_text(simulation.summary["window"])
        row[f"Distinct {traits_of(simulation.kind).items}"] = f"{result['distinct']:,.1f}"
        rows.append(row)
    return pl.DataFrame(rows)


def _own_curves(attached: Attachments, simulation: Simulation) -> dict[str, dict[str, Any]]:
    """Draw the explorers of the first model and of the last. Returns what each figure shows, by its name."""
    table, scanned = simulation.tables["explorers"], simulation.scanned
    models = [table] if scanned is None else table.partition_by(scanned)
    shown = {"explorers": models[0]} | ({"explorers-2": models[-1]} if len(models) > 1 else {})
    figures = {}
    for name, own in shown.items():
        with attached.panel(name) as ax:
            explorers(own, ax=ax).set_ylabel(f"own distinct {traits_of(simulation.kind).items} S(t)")
        final = own.filter(t=simulation.rounds)["distinct"]
        at = {} if scanned is None else {scanned: own[scanned][0]}
        figures[name] = {"at": at, "fewest": final.min(), "mean": final.mean(), "most": final.max()}
    return figures


def _several_curves(attached: Attachments, simulation: Simulation, scanned: str) -> dict[str, object]:
    label, exponents = parameter_text(scanned), simulation.tables["exponents"]
    evenly = (
        np.linspace(0, len(exponents) - 1, min(len(exponents), _MOST_CURVES)).round().astype(int).tolist()
    )
    drawn = {f"{label} = {value_text(exponents[scanned][row])}": simulation.curves[row] for row in evenly}
    with attached.panel("heaps") as ax:
        growth_of(drawn, traits_of(simulation.kind).items, simulation.summary["window"], ax)
    with attached.panel("exponents") as ax:
        beta_against(scanned, exponents, [], ax)
    rows = []
    for (value,), windows in simulation.tables["heaps_windows"].group_by(scanned, maintain_order=True):
        betas = {f"t ≥ {start:,}": f"{beta:.2f}" for start, beta in windows.select("start", "beta").rows()}
        rows.append({label: value_text(value)} | betas)
    return {"curves_drawn": len(drawn), "windows": pl.DataFrame(rows)}
