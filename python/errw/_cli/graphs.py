"""The options that choose a graph: a file, or a generator and its parameters."""

import argparse
from pathlib import Path
from typing import Any

from errw._cli import options, parameters
from errw._graph.digraph import DiGraph
from errw._graph.family import GraphFamily
from errw._graph.generators import FAMILIES
from errw._graph.graph import Graph

GRAPH_OPTIONS = ("weighted", "directed", "columns", "graph_format")
FILE_OPTIONS = (*GRAPH_OPTIONS, "header", "encoding")

_USUAL_GENERATOR = "small-world"


def add_file_options(group: argparse._ActionsContainer) -> None:
    """Add `--graph FILE` and all the options of its reader."""
    add_graph_options(group)
    add_table_options(group)


def add_graph_options(group: argparse._ActionsContainer) -> None:
    """Add `--graph FILE` and the options that only its reader has."""
    group.add_argument(
        "--graph",
        metavar="FILE",
        help="an edge list, an adjacency list, a matrix, a Matrix Market, GraphML, GEXF, GML or Pajek file, "
        "or a graph saved by errw",
    )
    add_reader_options(group)


def add_reader_options(group: argparse._ActionsContainer) -> None:
    """Add the options that only the reader of graphs has. `read` also needs those of `add_table_options`."""
    group.add_argument(
        "--weighted", action="store_true", default=None, help="use the file's weights as initial weights"
    )
    group.add_argument(
        "--directed",
        action="store_true",
        default=None,
        help="keep the edges' directions: from source to target, or from a matrix's row to its column",
    )
    group.add_argument(
        "--columns",
        nargs="+",
        metavar="COLUMN",
        help="an edge list's source, target and weight columns, by name or by number from 0",
    )
    group.add_argument(
        "--graph-format",
        choices=("edges", "adjacency", "matrix"),
        metavar="NAME",
        help="what a plain table holds: edges, adjacency (lists) or matrix (default: told from the content)",
    )


def add_table_options(group: argparse._ActionsContainer) -> None:
    """Add the options that the readers of graphs and of logs share."""
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether a table's first row names its columns (default: told from the content)",
    )
    options.add_encoding(group)


def add_generator_options(group: argparse._ActionsContainer, *, grid: bool) -> None:
    """Add `--generator` and its parameters. With `grid`, each number may be a list."""
    group.add_argument(
        "--generator",
        type=_with_hyphens,
        choices=list(_declared()),
        metavar="NAME",
        help=f"{', '.join(_declared())} (default: {_USUAL_GENERATOR})",
    )
    parameters.add_options(group, _declared(), grid=grid)


def generator_options() -> list[str]:
    """The names of the options that `add_generator_options` adds."""
    return ["generator", *parameters.names(_declared())]


def generator(
    args: argparse.Namespace, usual_nodes: int | None = None
) -> tuple[str, GraphFamily, dict[str, Any]]:
    """The generator that was asked for: its name on the command line, itself, and all its parameters.

    `usual_nodes` takes the place of the generator's usual `n`.
    """
    name = args.generator or _USUAL_GENERATOR
    options.refuse(args, FILE_OPTIONS, "without --graph FILE")
    values = parameters.values(args, _declared(), name, "--generator")
    if usual_nodes is not None and "n" in values and args.n is None:
        values["n"] = usual_nodes
    return name, FAMILIES[name.replace("-", "_")], values


def read(args: argparse.Namespace) -> tuple[Graph | DiGraph, dict[str, Any]]:
    """The graph in the file `args.graph`, and the settings that describe it."""
    from errw._io.graphs.read import read_graph
    from errw._io.saved.archive import is_archive, read_archive
    from errw._io.saved.graph import GRAPH_KINDS, load_graph

    if _with_hyphens(args.graph) in _declared() and not Path(args.graph).exists():
        raise ValueError(f"there is no file {args.graph!r}; to generate it, use --generator {args.graph}")
    is_comparison = args.command == "analyze"
    if is_comparison:
        options.refuse(args, ["directed"], "to --compare, which needs an undirected graph")
    settings = options.given(args, ["graph", *FILE_OPTIONS])
    if not is_archive(args.graph):
        given = {
            name.removeprefix("graph_"): value for name, value in options.given(args, FILE_OPTIONS).items()
        }
        return read_graph(args.graph, **given), settings
    graph = load_graph(read_archive(args.graph, kinds=GRAPH_KINDS))
    own = list(GRAPH_OPTIONS if is_comparison else FILE_OPTIONS)
    if isinstance(graph, DiGraph):
        if is_comparison:
            raise ValueError(
                f"{args.graph}: this graph is directed, and --compare needs an undirected one; "
                "save its to_undirected() instead"
            )
        own.remove("directed")
    options.refuse(args, own, "to a graph saved by errw, which is opened as it was saved")
    return graph, settings


def _declared() -> parameters.Declared:
    return {_with_hyphens(name): family.parameters for name, family in FAMILIES.items()}


def _with_hyphens(name: str) -> str:
    return name.replace("_", "-")
