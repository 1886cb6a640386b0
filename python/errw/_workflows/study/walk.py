"""The section on the paper's model: the graph of concepts, and the walk that is calibrated on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from errw._base.errors import CalibrationError
from errw._base.seeds import child_seed
from errw._corpus.concepts import unlabelled_graph
from errw._estimation.calibration import FEWEST_STEPS, TOLERANCE, Calibration, calibration_by, default_steps
from errw._estimation.calibration_search import DwSearch
from errw._graph.graph import Graph, GraphSummary
from errw._statistics.pooled import Correlations, described_tables
from errw._workflows.sections import Section, Step
from errw._workflows.study.match import Match, match
from errw._workflows.study.material import Material, Stream, require_memory_for_pairs

_OTHER_HORIZONS = (0.03, 0.1, 0.3, 3)
_MOST_OTHERS = 3
# A longer horizon than this would cost more than the rest of the study.
_LONGEST_OTHER = 10_000
# They only show a trend, and a third of the precision takes a ninth of the walks.
_ROUGH = 0.006
_COLUMNS = {
    "steps": pl.Int64,
    **dict.fromkeys(("dw", "dw_low", "dw_high", "beta"), pl.Float64),
    **dict.fromkeys(("window_start", "window_end"), pl.Int64),
    "highest_beta": pl.Float64,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibrated:
    """The `calibration` for walks of `steps`, or the `reason` that there is none, and `Study.horizons`."""

    steps: int | None
    calibration: Calibration | None
    reason: str | None
    horizons: pl.DataFrame


def _calibrate(material: Material, graph: Graph) -> Calibrated:
    """Calibrate the walk to the data's β, at the chosen horizon and at others around it."""
    beta, seed = material.fit.beta, material.seed(Stream.CALIBRATION)
    steps, threads = material.options.steps, material.options.threads
    if graph.n_edges == 0:
        return _impossible("No two concepts share a paper, so there is no graph to walk on.")
    steps = steps or default_steps(graph)
    if steps < FEWEST_STEPS:
        return _impossible(
            f"The graph is too small: only {graph.n_nodes:,} concepts are connected. A walk is given a "
            f"tenth as many steps, so that it does not run out of new ones, and a fit needs {FEWEST_STEPS}."
        )
    search = DwSearch(graph, target=beta, steps=steps, tolerance=TOLERANCE, seed=seed, threads=threads)
    main = neighbour = _outcome(search)
    outcomes = {steps: main}
    # From the longest down, so that each can use the starts of all the walks made so far.
    points = search.points
    for other in reversed(_other_horizons(steps)):
        search = DwSearch(
            graph,
            target=beta,
            steps=other,
            tolerance=_ROUGH,
            seed=child_seed(seed, 1, other),
            threads=threads,
            near=neighbour.dw if isinstance(neighbour, Calibration) else None,
            earlier=points,
        )
        outcomes[other] = _outcome(search)
        if other < steps:
            neighbour, points = outcomes[other], search.points
    horizons = pl.DataFrame([_row(*item) for item in sorted(outcomes.items())], schema=_COLUMNS, orient="row")
    if isinstance(main, Calibration):
        return Calibrated(steps=steps, calibration=main, reason=None, horizons=horizons)
    return Calibrated(
        steps=steps, calibration=None, reason=_out_of_reach(main, beta, steps), horizons=horizons
    )


def _outcome(search: DwSearch) -> Calibration | CalibrationError:
    try:
        return calibration_by(search)
    except CalibrationError as error:
        return error


def _other_horizons(steps: int) -> list[int]:
    others = (round(factor * steps) for factor in _OTHER_HORIZONS)
    return [other for other in others if FEWEST_STEPS <= other <= max(steps, _LONGEST_OTHER)][-_MOST_OTHERS:]


def _impossible(reason: str) -> Calibrated:
    return Calibrated(steps=None, calibration=None, reason=reason, horizons=pl.DataFrame(schema=_COLUMNS))


def _row(steps: int, outcome: Calibration | CalibrationError) -> tuple[float | None, ...]:
    if isinstance(outcome, Calibration):
        return (steps, outcome.dw, *outcome.interval, outcome.beta, *outcome.window, None)
    return (steps, None, None, None, None, None, None, outcome.reachable[1])


def _out_of_reach(error: CalibrationError, beta: float, steps: int) -> str:
    low, high = error.reachable
    walks = f"walks of {steps:,} steps on this graph have exponents from {low:.3f} to {high:.3f}"
    if low < beta < high:
        return f"No reinforcement held the data's β = {beta:.3f} on fresh seeds, though {walks}."
    return f"No reinforcement gives the data's β = {beta:.3f}: {walks}."


def _match(material: Material, graph: Graph, calibrated: Calibrated) -> Match | None:
    if calibrated.calibration is None:
        return None
    seed, threads = material.seed(Stream.MATCH), material.options.threads
    return match(material.codes, graph, calibrated.calibration, seed=seed, threads=threads)


def _measure_graph(material: Material, graph: Graph) -> GraphSummary:
    return graph.summary(rng=material.seed(Stream.PATH_LENGTH), threads=material.options.threads)


GRAPH = Step(
    compute=lambda material: unlabelled_graph(material.concepts).largest_component(),
    label="Linking concepts",
    require_memory=require_memory_for_pairs,
)
CALIBRATION = Step(compute=_calibrate, needs=(GRAPH,))
_MATCH = Step(compute=_match, needs=(GRAPH, CALIBRATION), label="Matching the walk")
_GRAPH_SUMMARY = Step(compute=_measure_graph, needs=(GRAPH,), label="Measuring the graph")


@dataclass(frozen=True, eq=False)
class _Walk:
    graph: GraphSummary
    calibrated: Calibrated
    matched: Match | None


class _WalkSection(Section[_Walk]):
    """The walk was released with several attributes of a study, and with the top keys of its summary."""

    def attribute_types(self) -> Mapping[str, type]:
        tables = dict.fromkeys(("horizons", "model_heaps", "match"), pl.DataFrame)
        return {**tables, "model_correlations": Correlations, "stretch_correlations": Correlations}

    def attributes(self, result: _Walk | None) -> dict[str, Any]:
        if result is None:
            return dict.fromkeys(self.attribute_types())
        found, matched = result.calibrated.calibration, result.matched
        return {
            "horizons": result.calibrated.horizons,
            "model_heaps": found and found.curve,
            "match": matched and matched.table,
            "model_correlations": matched and matched.model,
            "stretch_correlations": matched and matched.stretches,
        }

    def summary_entries(self, result: _Walk | None) -> dict[str, Any]:
        graph = result.graph if result else None
        calibrated = result.calibrated if result else None
        found = calibrated.calibration if calibrated else None
        matched = result.matched if result else None
        return {
            "n_nodes": graph and graph.n_nodes,
            "n_edges": graph and graph.n_edges,
            "mean_degree": graph and graph.mean_degree,
            "clustering": graph and graph.clustering,
            "path_length": graph.path_length if graph and graph.n_edges else None,
            "path_length_error": graph.path_length_error if graph and graph.n_edges else None,
            "dw": found and found.dw,
            "dw_interval": found and found.interval,
            "dw_reason": calibrated and calibrated.reason,
            "steps": calibrated and calibrated.steps,
            "model_beta": found and found.beta,
            "model_window": found and found.window,
            "realizations": found and found.realizations,
            "mismatches": matched and matched.table.filter("differs")["statistic"].to_list(),
        }

    def tables_in(self, study: Any) -> Mapping[str, pl.DataFrame]:
        if study.horizons is None or study.horizons.is_empty():
            return {}
        tables = {"horizons": study.horizons}
        if study.match is not None:
            tables |= {"model_heaps": study.model_heaps, "equal_lengths": study.match}
            for statistic, table in described_tables(study.model_correlations).items():
                tables[f"model_{statistic}"] = table
                tables[f"equal_lengths_{statistic}"] = at_equal_lengths(study, statistic)
        return tables


WALK = _WalkSection(
    name="walk",
    group="model",
    compute=lambda _, *parts: _Walk(*parts),
    needs=(_GRAPH_SUMMARY, CALIBRATION, _MATCH),
    result_type=_Walk,
)


def at_equal_lengths(study: Any, statistic: str) -> pl.DataFrame:
    """One statistic of a study's stretches and of its walks, with `series` "data" or "walk"."""
    sides: dict[str, Correlations] = {"data": study.stretch_correlations, "walk": study.model_correlations}
    return pl.concat(
        result.tables[statistic].filter(series="observed").with_columns(series=pl.lit(side))
        for side, result in sides.items()
    )
