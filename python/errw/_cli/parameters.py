"""Options made from the parameters that models and generators declare."""

import argparse
from collections.abc import Mapping, Sequence
from typing import Any

from errw._base.parameters import Flag, Parameter, Sides, Whole, Word
from errw._base.wording import listed, value_text
from errw._cli import options

#: The parameters of each model, or of each generator, by its name on the command line.
Declared = Mapping[str, Sequence[Parameter]]


def add_options(group: argparse._ActionsContainer, declared: Declared, *, grid: bool) -> None:
    """Add an option for each name of a parameter. With `grid`, each number may be a list."""
    for name in names(declared):
        owners = {
            owner: one for owner, parameters in declared.items() for one in parameters if one.name == name
        }
        kinds = {type(one.kind) for one in owners.values()}
        settings: dict[str, Any] = {"help": _help(owners, len(declared), grid)}
        if Flag in kinds:
            settings["action"] = argparse.BooleanOptionalAction
        elif Sides in kinds:
            settings |= {"type": options.positive, "nargs": "+", "metavar": "SIDE"}
        else:
            if kinds == {Word}:
                settings["metavar"] = "NAME"
            elif kinds == {Whole}:
                settings |= {"type": options.whole, "metavar": "N"}
            else:
                settings |= {"type": options.number, "metavar": "X"}
            if grid or any(one.scan for one in owners.values()):
                settings |= {"nargs": "+", "action": "extend"}
        group.add_argument(options.option_for(name), **settings)


def names(declared: Declared) -> list[str]:
    """The name of every parameter, once."""
    return list(dict.fromkeys(one.name for parameters in declared.values() for one in parameters))


def values(args: argparse.Namespace, declared: Declared, chosen: str, option: str) -> dict[str, Any]:
    """The parameters of what was `chosen` with `option`: as given, or else usual unless optional."""
    usual = {one.name: one.usual for one in declared[chosen]}
    takes = ", ".join(map(options.option_for, usual))
    options.refuse(
        args,
        [name for name in names(declared) if name not in usual],
        f"to {option} {chosen}, which takes {takes}",
    )
    always = {one.name: one.usual for one in declared[chosen] if not one.is_optional}
    return always | options.given(args, usual)


def _help(owners: Mapping[str, Parameter], everyone: int, grid: bool) -> str:
    """Each meaning of the option, with those to whom it means that, and their defaults."""
    meanings: dict[str, dict[str, list[str]]] = {}
    for owner, one in owners.items():
        meanings.setdefault(one.help, {}).setdefault(_default_text(one, grid), []).append(owner)
    parts = []
    for meaning, defaults in meanings.items():
        usual, *others = defaults
        exceptions = "".join(f", or {other} for {listed(defaults[other])}" for other in others)
        who = [owner for sharing in defaults.values() for owner in sharing]
        subject = "" if len(who) == everyone else f"{', '.join(who)}: "
        parts.append(f"{subject}{meaning} (default: {usual}{exceptions})")
    return "; ".join(parts)


def _default_text(one: Parameter, grid: bool) -> str:
    if one.scan and grid and one.name == "dw":
        return "see --dw-range"
    if one.usual is None:
        return "none"
    if isinstance(one.usual, bool | str):
        return value_text(one.usual)
    usual = one.scan or one.usual
    return " ".join(f"{value:g}" for value in (usual if isinstance(usual, tuple) else [usual]))
