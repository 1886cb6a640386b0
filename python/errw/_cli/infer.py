"""`errw infer`: the reinforcement in observed paths."""

from __future__ import annotations

import argparse
import re
from typing import TYPE_CHECKING

from errw._cli import options
from errw._cli.outcome import Outcome

if TYPE_CHECKING:
    from errw._graph.base import BaseGraph
    from errw._sequences.sequences import Sequences

SUMMARY = "estimate the reinforcement in observed paths on a graph"
DESCRIPTION = (
    "Fit a reinforced walk to paths such as clicks or trips, by maximum likelihood. Rank its rules on "
    "held-out paths, and set the paths beside walks with the same starts and lengths."
)
EXAMPLES = (
    "errw infer edges.csv paths.ngram",
    "errw infer links.tsv games.tsv --directed --back drop --off-graph drop",
    "errw infer stations.graphml trips.csv --item station --user card --pause 1800",
)

_READER_OPTIONS = (
    "back",
    "format",
    "separator",
    "column",
    "counts",
    "item",
    "time",
    "user",
    "pause",
    "date_order",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this subcommand's options."""
    from errw._cli import graphs

    parser.add_argument(
        "graph",
        nargs="?",
        metavar="GRAPH",
        help="a graph file in any format; without one, the graph is built from the paths, which lowers dw",
    )
    parser.add_argument(
        "paths", metavar="PATHS", help="one path a line, a table with a column of them, or a log"
    )
    group = parser.add_argument_group("the fit")
    group.add_argument(
        "--fit",
        nargs="+",
        choices=("dw", "backtrack", "power", "decay"),
        default=["dw", "backtrack"],
        metavar="NAME",
        help="which of dw, backtrack, power and decay to fit together (default: dw backtrack)",
    )
    group.add_argument(
        "--reinforce",
        choices=("edge", "arc", "node"),
        default="edge",
        metavar="NAME",
        help="what is reinforced: edge, arc or node (default: %(default)s)",
    )
    for name, default in {"power": 1, "backtrack": 1, "decay": 0}.items():
        group.add_argument(
            f"--{name}",
            type=options.number,
            metavar="X",
            help=f"its value, if it is not fitted (default: {default})",
        )
    group.add_argument(
        "--off-graph",
        choices=("error", "drop", "split"),
        default="error",
        metavar="NAME",
        help="for a step that is no edge: error, drop its path, or split it there (default: %(default)s)",
    )

    group = parser.add_argument_group("reading the paths (by default, the format and the columns are found)")
    group.add_argument(
        "--back",
        choices=("step", "drop"),
        metavar="NAME",
        help="a back-click, written <, is a step (the default), or drop removes its detour",
    )
    group.add_argument(
        "--format",
        choices=("auto", "lines", "table", "events"),
        metavar="NAME",
        help="lines, table, events or auto",
    )
    group.add_argument("--separator", metavar="TEXT", help="what stands between the nodes of a path")
    group.add_argument(
        "--column", metavar="COLUMN", help="a table's column of paths, by name or by number from 0"
    )
    group.add_argument(
        "--counts",
        nargs="?",
        const=True,
        metavar="COLUMN",
        help="each line ends in the number of times that its path was taken, or a table has that in COLUMN",
    )
    group.add_argument(
        "--no-counts", dest="counts", action="store_const", const=False, help="each line ends in a node"
    )
    group.add_argument(
        "--item", action="append", metavar="COLUMN", help="a log's column of nodes; it can be repeated"
    )
    group.add_argument("--time", metavar="COLUMN", help="a log's column to sort by")
    group.add_argument("--user", metavar="COLUMN", help="a log's column of users, each of whom has a path")
    group.add_argument(
        "--pause",
        type=options.number,
        metavar="GAP",
        help="a longer gap starts a new path: in seconds, or if the times are numbers, in their unit",
    )
    group.add_argument(
        "--paths-header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row of PATHS names its columns (default: told from the content)",
    )
    options.add_date_order(group)
    options.add_skip_damaged(group)

    group = parser.add_argument_group("reading the graph (--encoding is that of both files)")
    graphs.add_reader_options(group)
    graphs.add_table_options(group)


def run(args: argparse.Namespace) -> Outcome:
    """Read the graph and the paths, fit the walk, and lay out the report."""
    from errw._estimation.infer.result import return_text
    from errw._estimation.infer.run import infer
    from errw._io.files import expand, path_list
    from errw._io.paths.read import read_paths
    from errw._report import inference as report

    options.refuse(args, set(args.fit) - {"dw"}, "to a parameter that is fitted; see --fit")
    reader = options.given(args, [*_READER_OPTIONS, "encoding", "skip_damaged"])
    try:
        paths = read_paths(args.paths, header=args.paths_header, **reader)
    except ValueError as error:
        # The readers that both files share name the graph's option.
        raise ValueError(re.sub("--(no-)?header", r"--\1paths-header", str(error))) from None
    graph = _graph(args, paths)
    seed = options.seed(args)
    found = infer(
        graph,
        paths,
        fit=args.fit,
        reinforce=args.reinforce,
        off_graph=args.off_graph,
        by="number" if graph.labels is None else "label",
        rng=seed,
        **options.given(args, ["power", "backtrack", "decay"]),
    )
    output = report.inference_output(
        found,
        settings=options.own_settings(args),
        notes=[*args.readings, *args.notes],
        command=options.repeat_command(args, seed),
    )
    fits = report.fit_table(output.tables["fits"])
    estimates = (
        f"{name} = {value} ({interval})" for name, value, interval in report.parameter_table(found).rows()
    )
    return Outcome(
        output=output,
        rows=[fits.columns, *fits.rows()],
        remarks=[
            f"From {found.steps:,} steps, with 95% intervals: {', '.join(estimates)}.",
            f"Return ratio: {return_text(found)}.",
            output.summary["verdict"],
        ],
        inputs=[
            *(file.name for file in expand(path_list("PATHS", args.paths))),
            *([args.graph] if args.graph else []),
        ],
    )


def _graph(args: argparse.Namespace, paths: Sequences) -> BaseGraph:
    from errw._cli import graphs
    from errw._graph.digraph import DiGraph
    from errw._graph.graph import Graph

    if args.graph is not None:
        return graphs.read(args)[0]
    options.refuse(args, set(graphs.FILE_OPTIONS) - {"directed", "encoding"}, "without a GRAPH")
    return (DiGraph if args.directed else Graph).from_paths(paths)
