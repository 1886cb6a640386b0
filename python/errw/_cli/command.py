"""Parsing the command line, running a subcommand, and writing and showing its result.

A subcommand is a module with `SUMMARY`, `DESCRIPTION`, `EXAMPLES`, `add_arguments(parser)` and
`run(args) -> Outcome`. It imports the rest of errw only inside those functions: help then needs no wait, and
`--threads` is known before Polars starts its pool.
"""

import argparse
import dataclasses
import gc
import os
import sys
import textwrap
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, NoReturn

from errw._base.progress import silenced
from errw._base.shell import command_line
from errw._cli import (
    address_space,
    analyze,
    console,
    folder,
    infer,
    options,
    reproduce,
    simulate,
    study,
    sweep,
)

_COMMANDS = {
    "simulate": simulate,
    "study": study,
    "analyze": analyze,
    "infer": infer,
    "reproduce": reproduce,
    "sweep": sweep,
}
_BAD_INPUT, _INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    _prepare_process()
    parser = _parser(words)
    if not words:
        console.error(parser.format_help().rstrip())
        return _BAD_INPUT
    try:
        args = parser.parse_args(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    args.words = words
    try:
        _run(args)
    except KeyboardInterrupt:
        console.error("errw: interrupted")
        return _INTERRUPTED
    except (ValueError, OSError, MemoryError, ImportError) as error:
        console.error(f"errw {args.command}: error: {_message(error)}")
        return _BAD_INPUT
    return 0


def _prepare_process() -> None:
    """Set the process up for errw, unless a program that has work of its own is calling."""
    if "numpy" not in sys.modules:
        # errw does no linear algebra to speak of, and an idle BLAS pool spins on the cores that it needs.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Imports and figures make a million lasting objects, which the collector would scan again and again.
        gc.set_threshold(200_000)
        # While one thread draws, another needs the interpreter for a moment between its calls of the engine.
        sys.setswitchinterval(0.0005)


def _run(args: argparse.Namespace) -> None:
    if "polars" not in sys.modules and (threads := address_space.fit_into_limit(args.threads)):
        if args.threads is None:
            os.environ.setdefault("POLARS_MAX_THREADS", str(threads))
        else:
            os.environ["POLARS_MAX_THREADS"] = str(threads)
    folder.check_writable(args.output)
    from errw._io.saved.folders import claimed_for

    with (
        claimed_for(args.output, args.command),
        console.notes(shown=not args.quiet) as args.notes,
        console.readings() as args.readings,
        silenced() if args.quiet else nullcontext(),
    ):
        outcome = _COMMANDS[args.command].run(args)
        line = command_line(options.repeat_command(args, outcome.output.summary["seed"]))
        files = {**outcome.output.files, "command.txt": os.fsencode(line + "\n")}
        output = dataclasses.replace(outcome.output, files=files)
        folder.check_inputs_survive(outcome.inputs, output, args.output)
        try:
            report = outcome.write(output, args.output)
        except OSError as error:
            # A full disk names no file.
            raise OSError(error.errno, error.strerror, error.filename or str(args.output)) from None
    if args.json:
        console.say(output.summary_json())
    elif not args.quiet:
        console.show(args.readings, outcome.rows, outcome.remarks, report)


def _message(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return str(error) or "out of memory"
    return str(error) or type(error).__name__


class _Parser(argparse.ArgumentParser):
    """Reports a mistake in one message, as the rest of the command does."""

    def error(self, message: str) -> NoReturn:
        console.error(f"{self.prog}: error: {message} (see {self.prog} --help)")
        raise SystemExit(_BAD_INPUT)


class _Layout(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=30)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> NoReturn:
        from errw import _core

        console.say(f"errw {_core.__version__}")
        parser.exit()


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """The parser for this command line. Only a subcommand that it names gets its options."""
    # No abbreviations: a new option would break the scripts that relied on one.
    parser = _Parser(
        prog="errw",
        description="Discovery and innovation as edge-reinforced random walks.",
        epilog="Each command writes report.html, summary.json and its tables to a folder.\n"
        "For its options and examples: errw COMMAND --help",
        formatter_class=_Layout,
        allow_abbrev=False,
    )
    parser.add_argument("-V", "--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=module.SUMMARY,
            description=textwrap.fill(module.DESCRIPTION, 78),
            epilog="examples:\n" + "\n".join(f"  {example}" for example in module.EXAMPLES),
            formatter_class=_Layout,
            allow_abbrev=False,
        )
        if name in words[:2]:
            module.add_arguments(command)
        options.add_common(command, name)
        command.usage = options.short_usage(command)
    return parser
