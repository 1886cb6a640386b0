"""`errw sweep`: the exponent β over a grid of parameters."""

from __future__ import annotations

import argparse
import itertools
import math
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from errw._cli import console, options
from errw._cli.outcome import Outcome

if TYPE_CHECKING:
    from errw._graph.base import BaseGraph
    from errw._graph.family import GraphFamily

SUMMARY = "measure beta over a grid of parameters, here or on a cluster"
DESCRIPTION = (
    "Measure the exponent beta for every combination of the values given. Work is saved in the output folder "
    "as it finishes, and the same command resumes it. A folder that holds anything else is refused."
)
EXAMPLES = (
    "errw sweep --p 0.001 0.02 0.5 --graphs 10",
    "errw sweep --generator watts-strogatz --n 1e6 --dw-range 0.1 10 21 --steps 1e5",
    "errw sweep --graph edges.csv --dw 0 1 10 --scheduler tcp://HOST:8786",
    "errw sweep --model urn --rho 5 10 20 --nu 2 4",
    "errw sweep --model walkers --dw 1 --walkers 1 10 100 --sharing 0 0.5 1",
)

_DW_RANGE = (0.1, 10.0, 21)
_MOST_DW = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this subcommand's options."""
    from errw._cli import runs

    groups = runs.add_options(parser, realizations=100, grid=True)
    groups["run"].add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster at this address; --threads is then for each task (default: run here)",
    )
    groups["model"].add_argument(
        "--dw-range",
        type=options.number,
        nargs=3,
        metavar=("FIRST", "LAST", "COUNT"),
        help="in place of --dw, values evenly spaced on a logarithmic axis (default: {:g} {:g} {})".format(
            *_DW_RANGE
        ),
    )
    groups["generated"].add_argument(
        "--graphs",
        type=options.positive,
        metavar="N",
        help="spread the realizations over this many fresh graphs (default: 1)",
    )


def run(args: argparse.Namespace) -> Outcome:
    """Run or resume the sweep in the output folder, and lay out the report."""
    from errw._cli import graphs, runs
    from errw._models.model import parameters_of, traits_of
    from errw._report import sweep as report
    from errw._workflows.run_length import usual_steps
    from errw._workflows.sweep.arguments import Subject, make_plan
    from errw._workflows.sweep.run import run_sweep, sweep_seed

    kind, grid = runs.chosen_model(args, "graphs")
    settings: dict[str, Any] = {"model": args.model}
    for declared in parameters_of(kind):
        if declared.scan and getattr(args, declared.name) is None:
            grid[declared.name] = _log_spaced(*_DW_RANGE) if declared.name == "dw" else list(declared.scan)
    if "dw" in grid:
        settings["dw"] = _reinforcements(args, grid.pop("dw"))
    else:
        options.refuse(args, ["dw_range"], f"to --model {args.model}")

    if not traits_of(kind).on_graph:
        subject, steps = Subject(kind), usual_steps(None)
    elif args.graph is not None:
        graph, source = graphs.read(args)
        subject, steps = Subject(kind, graph=graph, gain=args.gain), _steps_on(graph, args)
        settings |= {**source, "graphs": 1}
    else:
        name, family, values = graphs.generator(args, runs.usual_nodes(kind))
        subject = Subject(kind, family=family, gain=args.gain)
        steps, grid = usual_steps(_fewest_nodes(family, values)), values | grid
        settings |= {"generator": name, "graphs": args.graphs or 1}
    if traits_of(kind).nodes_are_explorers:
        steps = usual_steps(None)
    settings |= options.given(args, ["gain"])
    if grid:
        settings["grid"] = grid
    settings |= {"steps": args.steps or [steps], "realizations": args.realizations, "window": args.window}

    plan = make_plan(
        subject,
        grid=grid,
        dw=settings.get("dw"),
        steps=settings["steps"],
        realizations=args.realizations,
        graphs=args.graphs or 1,
        window=args.window,
        seed=sweep_seed(args.seed, args.output),
    )
    with ExitStack() as stack:
        client = None if args.scheduler is None else _connect(args, stack)
        result = run_sweep(plan, subject.graph, threads=args.threads, client=client, folder=args.output)
    output = report.sweep_output(
        result, settings, notes=[*args.readings, *args.notes], command=options.repeat_command(args, plan.seed)
    )
    shown = report.exponent_table(result)
    return Outcome(
        output=output,
        rows=[shown.columns, *shown.rows()],
        remarks=[report.describe(plan, settings), *output.summary["cautions"]],
        inputs=[args.graph] if args.graph else [],
    )


def _reinforcements(args: argparse.Namespace, otherwise: object) -> object:
    if args.dw_range is None:
        return otherwise
    if args.dw is not None:
        raise ValueError("argument --dw-range: not allowed with argument --dw")
    return _log_spaced(*args.dw_range)


def _steps_on(graph: BaseGraph, args: argparse.Namespace) -> int:
    """The steps on a given graph if there is no `--steps`."""
    from errw._graph.graph import nodes_within_reach
    from errw._io.saved.sweep import saved_plan
    from errw._workflows.run_length import usual_steps

    # The first release counted the nodes out of reach too, and the same command must resume its sweeps.
    saved = saved_plan(args.output)
    if saved and saved["grid"].get("steps") == [usual_steps(graph.n_nodes)]:
        return usual_steps(graph.n_nodes)
    return usual_steps(nodes_within_reach(graph))


def _fewest_nodes(family: GraphFamily, values: dict[str, Any]) -> int:
    """The nodes of the smallest graph. How many are within reach is not known until it is made."""
    from errw._base.parameters import Sides

    axes = []
    for declared in family.parameters:
        value = values[declared.name]
        is_several = isinstance(value, list) and not isinstance(declared.kind, Sides)
        axes.append(value if is_several else [value])
    return min(family.size_for(dict(zip(values, row, strict=True))).nodes for row in itertools.product(*axes))


def _log_spaced(first: float, last: float, count: float) -> list[float]:
    if not (0 < first < last < math.inf and 2 <= count <= _MOST_DW and count == int(count)):
        raise ValueError(
            f"--dw-range needs 0 < FIRST < LAST and a whole COUNT from 2 to {_MOST_DW}, "
            f"got {first:g} {last:g} {count:g}"
        )
    # Rounded, since the last bit of a power differs between machines, and a sweep may resume on another.
    shares = (index / (count - 1) for index in range(int(count)))
    return [float(f"{first ** (1 - share) * last**share:.4g}") for share in shares]


def _connect(args: argparse.Namespace, stack: ExitStack) -> Any:
    from errw._workflows.sweep.cluster import connected

    client = stack.enter_context(connected(args.scheduler))
    if not args.quiet and not client.nthreads():
        console.error("note: the scheduler has no workers yet; the sweep starts when one joins")
    return client
