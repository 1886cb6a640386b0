"""`errw simulate`: Heaps' law of a model."""

from __future__ import annotations

import argparse
import dataclasses
from functools import partial
from typing import TYPE_CHECKING, Any

from errw._cli import folder, options
from errw._cli.outcome import Outcome

if TYPE_CHECKING:
    from errw._graph.base import BaseGraph
    from errw._models.model import Model

SUMMARY = "run a model, and fit Heaps' law to it"
DESCRIPTION = (
    "Run many realizations of a model, and fit the exponent beta with which the number of distinct items "
    "grows. With no options, this is the paper's experiment on a small world (its Fig. 2a)."
)
EXAMPLES = (
    "errw simulate",
    "errw simulate --generator erdos-renyi --mean-degree 20 --dw 1 10 100",
    "errw simulate --graph edges.csv --weighted --dw 2 --write-graph walked.gexf",
    "errw simulate --model urn --rho 10 --nu 5 --eta 0.5",
    "errw simulate --model walkers --walkers 10 --sharing 0.5 --dw 1",
    "errw simulate --model coupled-urns --graph friends.csv --rho 10 --nu 1",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this subcommand's options."""
    from errw._cli import runs

    runs.add_options(parser, realizations=200, grid=False)
    group = parser.add_argument_group("the walk")
    group.add_argument(
        "--start", metavar="NODE", help="the first node, by its label if it has one (default: a random one)"
    )
    group.add_argument(
        "--write-graph",
        type=options.path,
        metavar="FILE",
        help="write the graph with the first walk's final weights, for Gephi: .graphml, .gexf or .csv",
    )


def run(args: argparse.Namespace) -> Outcome:
    """Simulate, and lay out the report."""
    from errw._cli import runs
    from errw._graph.graph import nodes_within_reach
    from errw._models.model import make_model, traits_of
    from errw._models.reinforced_walk import ReinforcedWalk, walk
    from errw._report import simulation as report
    from errw._workflows.run_length import check_run, usual_steps
    from errw._workflows.simulation import run_simulation

    kind, given = runs.chosen_model(args)
    fixed, scanned = _split_values(args, kind, given)
    fixed |= options.given(args, ["gain"])
    each = [fixed]
    if scanned:
        each = [fixed | {name: value} for name, values in scanned.items() for value in values]
    if kind is not ReinforcedWalk:
        options.refuse(args, ["write_graph"], f"to --model {args.model}")
    if "start" not in {field.name for field in dataclasses.fields(kind)}:
        options.refuse(args, ["start"], f"to --model {args.model}")
    if args.write_graph:
        _check_graph_target(args, len(each))

    seed = options.seed(args)
    graph = start = reach = None
    settings = {"model": args.model}
    of_generator: dict[str, Any] = {}
    if traits_of(kind).on_graph:
        graph, source, of_generator = _graph(args, seed, runs.usual_nodes(kind))
        start = _start(graph, args.start)
        reach = nodes_within_reach(graph, start) if traits_of(kind).walks_on_graph else None
        settings |= {**source, **of_generator, "start": args.start}
    starting = {} if start is None else {"start": start}
    models = [make_model(kind, values | starting, graph) for values in each]
    steps = args.steps or usual_steps(reach)
    check_run(kind, steps, args.window)

    # This walk is stored whole, so it runs first: it may be refused for its size.
    write_graph = None
    if graph is not None and args.write_graph:
        walked = walk(graph, steps=steps, start=start, rng=seed, **each[0])
        write_graph = partial(walked.graph.write, weights=walked.edge_weights)
    simulation = run_simulation(
        models,
        graph=graph,
        reach=reach,
        steps=steps,
        realizations=args.realizations,
        window=args.window,
        seed=seed,
        threads=args.threads,
        settings=settings | fixed | scanned,
    )
    remarks = [report.describe(simulation, of_generator | fixed), *report.cautions(simulation)]
    if write_graph is not None:
        remarks.append(f"The graph with the first walk's final weights is in {args.write_graph}")
    command, table = options.repeat_command(args, seed), report.exponent_table(simulation)
    return Outcome(
        output=report.simulation_output(
            simulation, of_generator | fixed, notes=[*args.readings, *args.notes], command=command
        ),
        rows=[table.columns, *table.rows()],
        remarks=remarks,
        inputs=[args.graph] if args.graph else [],
        write_graph=write_graph,
    )


def _split_values(
    args: argparse.Namespace, kind: type[Model], given: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, list[float]]]:
    """The parameters that have one value, and the one that is scanned, if any, with its values in order."""
    from errw._models.model import parameters_of

    fixed, scanned = {}, {}
    for declared in parameters_of(kind):
        if declared.name not in given:
            continue
        name, value = declared.name, given[declared.name]
        if declared.scan:
            scanned[name] = sorted(set(map(declared.check, getattr(args, name) or declared.scan)))
        elif not isinstance(value, list):
            fixed[name] = declared.check(value)
        elif len(value) == 1:  # The option takes a list, for the sake of another model.
            fixed[name] = declared.check(value[0])
        else:
            raise ValueError(
                f"{options.option_for(name)} takes one value with --model {args.model}; see errw sweep"
            )
    return fixed, scanned


def _graph(
    args: argparse.Namespace, seed: int, usual_nodes: int | None
) -> tuple[BaseGraph, dict[str, Any], dict[str, Any]]:
    """The graph from a file or a generator, the settings that say which, and the generator's parameters."""
    from errw._cli import graphs

    if args.graph is not None:
        return *graphs.read(args), {}
    name, family, values = graphs.generator(args, usual_nodes)
    return family.make(values, seed), {"generator": name}, values


def _check_graph_target(args: argparse.Namespace, runs: int) -> None:
    from errw._io.graphs.write import FORMATS

    if runs > 1:
        raise ValueError("--write-graph writes the weights of one walk, so it needs a single --dw")
    folder.check_graph_target(args, FORMATS)


def _start(graph: BaseGraph, name: str | None) -> int | None:
    """The node that `name` spells. A label comes first, since that is what the user's file shows."""
    if name is None:
        return None
    if graph.labels is None:
        if name.isdecimal() and int(name) < graph.n_nodes:
            return int(name)
        raise ValueError(f"--start must be a node number from 0 to {graph.n_nodes - 1}, got {name!r}")
    for node, label in enumerate(graph.labels.tolist()):
        if str(label) == name:
            return node
    examples = ", ".join(map(repr, graph.labels[:3].tolist()))
    raise ValueError(f"--start must be one of the graph's labels, such as {examples}, got {name!r}")
