"""What `errw simulate` computes: Heaps' law of a model, for one or more values of one parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from errw._graph.base import BaseGraph, is_directed
from errw._graph.graph import nodes_within_reach
from errw._io.saved.output import summary_of
from errw._models.model import Group, Model, length_after, parameters_of, require_room_for_curves, size_of
from errw._statistics.heaps import window_table
from errw._statistics.heaps_fit import Window
from errw._workflows.run_length import runs_out

_EXPONENTS = {
    **dict.fromkeys(("beta", "beta_low", "beta_high"), pl.Float64),
    **dict.fromkeys(("window_start", "window_end"), pl.Int64),
    "distinct": pl.Float64,
}


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """The result of `run_simulation`.

    Attributes:
        kind: The class of the models.
        scanned: The parameter in which they may differ, if the class has one. Each table starts with it.
        reach: How many nodes a run can visit, if there is a limit.
        tables: `exponents`, with a row for each model; `heaps`, their curves; and `heaps_windows`.
            For a group that completes a round, also `explorers`.
        explorers: How many there are, in a group.
        rounds: How many items each of them has at least.
    """

    kind: type[Model]
    scanned: str | None
    reach: int | None
    summary: dict[str, Any]
    curves: list[pl.DataFrame]
    tables: dict[str, pl.DataFrame]
    explorers: int | None = None
    rounds: int | None = None

    @property
    def exhausting(self) -> dict[str, Any] | None:
        """The result that finds the most nodes, if it finds so many that it runs out of them."""
        most: dict[str, Any] = max(self.summary["results"], key=lambda result: result["distinct"])
        return most if runs_out(most["distinct"], self.reach) else None

    @property
    def slows_down(self) -> bool:
        """Whether β is clearly lower for the last model than for the first."""
        first, last = (self.summary["results"][index]["beta_interval"] for index in (0, -1))
        return first is not None and bool(last[1] < first[0])


def scanned_parameter(kind: type[Model]) -> str | None:
    """The parameter of which `errw simulate` takes several values."""
    return next((declared.name for declared in parameters_of(kind) if declared.scan), None)


def run_simulation(
    models: Sequence[Model],
    *,
    graph: BaseGraph | None,
    reach: int | None,
    steps: int,
    realizations: int,
    window: Window,
    seed: int,
    threads: int | None,
    settings: Mapping[str, Any],
) -> Simulation:
    """Simulate models of one class, on `graph` if they need one. `settings` are only recorded."""
    kind = type(models[0])
    scanned, length = scanned_parameter(kind), length_after(kind, steps)
    require_room_for_curves(length, realizations, copies=len(models) + 1)
    ensembles = [
        model.simulate(length, realizations=realizations, rng=seed, threads=threads) for model in models
    ]
    keys = [{} if scanned is None else {scanned: model.parameters[scanned]} for model in models]
    fits = [ensemble.fit(window) for ensemble in ensembles]
    curves = [ensemble.curve for ensemble in ensembles]

    results, exponents = [], []
    for key, fit, curve in zip(keys, fits, curves, strict=True):
        distinct, (low, high) = curve["distinct"][-1], fit.interval or (None, None)
        results.append(key | {"beta": fit.beta, "beta_interval": fit.interval, "distinct": distinct})
        exponents.append((fit.beta, low, high, *fit.window, distinct))
    summary = {
        "results": results,
        "window": fits[0].window,
        "graph": None if graph is None else _graph_facts(graph, reach),
        "seed": seed,
        "settings": {**settings, "steps": steps, "realizations": realizations, "window": window},
    }
    tables = {
        "exponents": _stacked(
            keys, [pl.DataFrame([row], schema=_EXPONENTS, orient="row") for row in exponents]
        ),
        "heaps": _stacked(keys, curves),
        "heaps_windows": _stacked(keys, [window_table(curve) for curve in curves]),
    }
    groups = [model for model in models if isinstance(model, Group)]
    explorers = size_of(groups[0]) if groups else None
    rounds = length // explorers if explorers else None
    if rounds:
        summary["explorers"] = {"count": explorers, "rounds": rounds}
        own = [one.explorers(rounds, realizations=realizations, rng=seed, threads=threads) for one in groups]
        tables["explorers"] = _stacked(keys, own)
    return Simulation(
        kind=kind,
        scanned=scanned,
        reach=reach,
        summary=summary_of("simulation", summary),
        curves=curves,
        tables=tables,
        explorers=explorers,
        rounds=rounds,
    )


def _stacked(keys: Sequence[Mapping[str, float]], tables: Sequence[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(
        table.select(*(pl.lit(value).alias(name) for name, value in key.items()), pl.all())
        for key, table in zip(keys, tables, strict=True)
    )


def _graph_facts(graph: BaseGraph, reach: int | None) -> dict[str, float | None]:
    return {
        "n_nodes": graph.n_nodes,
        "n_edges": graph.n_edges,
        "mean_degree": (1 if is_directed(graph) else 2) * graph.n_edges / graph.n_nodes,
        "largest_component": None if is_directed(graph) else nodes_within_reach(graph),
        "within_reach": reach,
    }
