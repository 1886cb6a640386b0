"""Options that several subcommands share, and helpers to read them."""

import argparse
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from errw._base.paths import as_path

_MOST_STEPS = 10**11
# The common options, and what the command itself adds to the parsed arguments.
_NOT_SETTINGS = (
    "output",
    "overwrite",
    "seed",
    "threads",
    "json",
    "quiet",
    "command",
    "version",
    "words",
    "notes",
    "readings",
)


def add_common(parser: argparse.ArgumentParser, command: str) -> None:
    """Add the options of every subcommand."""
    group = parser.add_argument_group("common options")
    group.add_argument(
        "-o",
        "--output",
        type=path,
        default=Path(f"errw-{command}"),
        metavar="FOLDER",
        help="where to write the results (default: %(default)s)",
    )
    group.add_argument(
        "--overwrite",
        action="store_true",
        help="let the results replace files that errw did not write, or that you changed; never an input",
    )
    group.add_argument(
        "--seed", type=whole, metavar="N", help="the same seed gives the same results (default: a new one)"
    )
    group.add_argument(
        "--threads", type=_threads, metavar="N", help="the most cores to use; never changes a result"
    )
    group.add_argument("--json", action="store_true", help="print summary.json, and nothing else, on stdout")
    group.add_argument("--quiet", action="store_true", help="print no table, note or progress bar")


def add_window(group: argparse._ActionsContainer) -> None:
    """Add `--window`."""
    group.add_argument(
        "--window",
        type=positive,
        nargs=2,
        action=_Window,
        metavar=("FIRST", "LAST"),
        help="the range of t in which beta is fitted (default: the last two decades)",
    )


def add_date_order(group: argparse._ActionsContainer) -> None:
    """Add `--date-order`."""
    group.add_argument(
        "--date-order", choices=("dmy", "mdy"), help="how to read dates like 01/02/2020 that could be either"
    )


def add_encoding(group: argparse._ActionsContainer) -> None:
    """Add `--encoding`."""
    group.add_argument(
        "--encoding",
        metavar="NAME",
        help="that of files which are not UTF-8 or UTF-16, such as gbk, cp1251 or cp932",
    )


def add_skip_damaged(group: argparse._ActionsContainer) -> None:
    """Add `--skip-damaged`."""
    group.add_argument(
        "--skip-damaged",
        action="store_true",
        default=None,
        help="keep the whole records of a file that is cut or damaged, and count the rest",
    )


def short_usage(parser: argparse.ArgumentParser) -> str:
    """A usage line with only the positional arguments, since the options are listed right below it."""
    shapes = {None: "{}", "+": "{} ...", "*": "[{} ...]", "?": "[{}]"}
    positionals = [action for action in parser._actions if not action.option_strings]
    names = [shapes.get(action.nargs, "{}").format(action.metavar) for action in positionals]  # type: ignore[arg-type]
    return " ".join(["%(prog)s", *names, "[options]"])


def seed(args: argparse.Namespace) -> int:
    """The seed that was given, or a new one."""
    from errw._base.seeds import seed_from

    return seed_from(args.seed)


def repeat_command(args: argparse.Namespace, seed: int) -> list[str]:
    """The command as it was typed, with the seed added if it had none."""
    if args.seed is not None:
        return ["errw", *args.words]
    end = args.words.index("--") if "--" in args.words else len(args.words)
    return ["errw", *args.words[:end], "--seed", str(seed), *args.words[end:]]


def option_for(name: str) -> str:
    """The option that sets an argument of this name."""
    return "--" + name.replace("_", "-")


def own_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The value of every option that only this subcommand has, for its summary."""
    return {name: value for name, value in vars(args).items() if name not in _NOT_SETTINGS}


def given(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the options that were given. Their default must be None."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def refuse(args: argparse.Namespace, names: Iterable[str], context: str) -> None:
    """Raise if one of the options was given: it does not apply `context`, such as "to --model urn"."""
    for name, value in given(args, names).items():
        typed = option_for(f"no_{name}" if value is False else name)
        raise ValueError(f"{typed} does not apply {context}")


def whole(text: str) -> int:
    """A whole number from 0, which may be written like 1e5 or 100_000."""
    return _integer(text, 0, 2**64 - 1)


def positive(text: str) -> int:
    """A whole number from 1."""
    return _integer(text, 1, 2**64 - 1)


def steps(text: str) -> int:
    """A length of run from 1, short of what would take days."""
    return _integer(text, 1, _MOST_STEPS)


def number(text: str) -> float:
    """A number. Whatever it is for checks its range."""
    try:
        return float(text)
    except ValueError:
        hint = "; use a decimal point, and spaces between values" if "," in text else ""
        raise argparse.ArgumentTypeError(f"must be a number, got {text!r}{hint}") from None


def path(text: str) -> Path:
    """A path, with `~` expanded, which a shell leaves alone in `--output=~/results`."""
    if not text:
        raise argparse.ArgumentTypeError("must be a path, got an empty string")
    return as_path(text)


def pair(text: str) -> tuple[str, str]:
    """A name and a value, written with = between them."""
    name, _, value = text.partition("=")
    if not (name.strip() and value):
        raise argparse.ArgumentTypeError(f"must be a name and a value with = between them, got {text!r}")
    return name.strip(), value


def by_name(pairs: Iterable[tuple[str, str]] | None) -> dict[str, list[str]]:
    """The values of an option of pairs that can be repeated, gathered under their names."""
    values: dict[str, list[str]] = {}
    for name, value in pairs or ():
        values.setdefault(name, []).append(value)
    return values


def _threads(text: str) -> int:
    return _integer(text, 1, 4096)


def _integer(text: str, low: int, high: int) -> int:
    try:
        value = Decimal(text)
        if not low <= value <= high:
            allowed = f"at least {low}" if value < low else f"at most {high}"
            raise argparse.ArgumentTypeError(f"must be {allowed}, got {text}")
        if value == int(value):
            return int(value)
    except ArithmeticError:
        pass
    raise argparse.ArgumentTypeError(f"must be a whole number, got {text!r}")


class _Window(argparse.Action):
    def __call__(self, _: object, args: argparse.Namespace, values: Any, flag: str | None = None) -> None:
        from errw._base import checks

        try:
            checks.window(values)
        except ValueError:
            raise argparse.ArgumentError(
                self, "FIRST must be below LAST, got {} and {}".format(*values)
            ) from None
        setattr(args, self.dest, tuple(values))
