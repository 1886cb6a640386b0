"""The options that `errw simulate` and `errw sweep` share: the model, its graph and the run."""

import argparse
from typing import Any

from errw._cli import graphs, options, parameters
from errw._models.model import Model, parameters_of, traits_of
from errw._models.registry import MODELS, model_named
from errw._workflows.run_length import USUAL_STEPS

_USUAL_MODEL = "walk"
# On a graph of the usual size, the usual steps would not give each node one draw.
_USUAL_EXPLORERS = 100


def add_options(
    parser: argparse.ArgumentParser, *, realizations: int, grid: bool
) -> dict[str, argparse._ArgumentGroup]:
    """Add them, and return their groups by name. With `grid`, each number may be a list."""
    titles = {
        "run": "the run",
        "model": "the model's parameters",
        "generated": "a generated graph, for a model that runs on one",
        "file": "a graph from a file",
    }
    groups = {name: parser.add_argument_group(title) for name, title in titles.items()}
    groups[
        "generated"
    ].description = f"Where each node is an explorer, the default --n is {_USUAL_EXPLORERS}."
    models = ", ".join(f"{_name(kind)} (the {traits_of(kind).title})" for kind in MODELS.values())
    groups["run"].add_argument(
        "--model",
        type=_spelled,
        choices=list(_declared()),
        default=_USUAL_MODEL,
        metavar="NAME",
        help=f"{models} (default: %(default)s)",
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend"} if grid else {}
    groups["run"].add_argument(
        "--steps",
        type=options.steps,
        metavar="N",
        help=f"steps of each realization, for a group those of all together (default: {USUAL_STEPS}; on a "
        "small graph, half of the nodes that a walk can reach, as far as that is known beforehand, but at "
        "least 100)",
        **several,
    )
    of_what = " for each combination, over all its graphs" if grid else ""
    groups["run"].add_argument(
        "--realizations",
        type=options.positive,
        default=realizations,
        metavar="N",
        help=f"how many{of_what} (default: %(default)s)",
    )
    options.add_window(groups["run"])
    parameters.add_options(groups["model"], _declared(), grid=grid)
    groups["model"].add_argument(
        "--gain",
        type=options.number,
        nargs="+",
        metavar="X",
        help="walk: one list in place of the power, for the counts 1, 2 and so on; its last value goes on",
    )
    graphs.add_generator_options(groups["generated"], grid=grid)
    graphs.add_file_options(groups["file"])
    return groups


def chosen_model(args: argparse.Namespace, *of_graphs: str) -> tuple[type[Model], dict[str, Any]]:
    """The class that `--model` names, and its parameters. `of_graphs` are more options that need a graph."""
    kind = next(kind for kind in MODELS.values() if _name(kind) == args.model)
    values = parameters.values(args, _declared(), args.model, "--model")
    if args.model != "walk":
        options.refuse(args, ["gain"], f"to --model {args.model}")
    if not traits_of(kind).on_graph:
        about_graphs = ["graph", *of_graphs, *graphs.generator_options(), *graphs.FILE_OPTIONS]
        options.refuse(args, about_graphs, f"to --model {args.model}")
    elif args.graph is not None:
        options.refuse(args, [*of_graphs, *graphs.generator_options()], "with --graph FILE")
    if traits_of(kind).nodes_are_explorers:
        options.refuse(args, ["weighted"], f"to --model {args.model}")
    return kind, values


def usual_nodes(kind: type[Model]) -> int | None:
    """The nodes of a generated graph for this model, if they are not the generator's usual ones."""
    return _USUAL_EXPLORERS if traits_of(kind).nodes_are_explorers else None


def _declared() -> parameters.Declared:
    return {_name(kind): parameters_of(kind) for kind in MODELS.values()}


def _name(kind: type[Model]) -> str:
    return traits_of(kind).short_name or traits_of(kind).name


def _spelled(name: str) -> str:
    """Any spelling of a model's name, as the command spells it."""
    kind = model_named(name)
    return name if kind is None else _name(kind)
