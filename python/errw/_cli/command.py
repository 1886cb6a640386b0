"""Parsing the command line, running a subcommand, and writing and showing its result.

A subcommand is a module with `SUMMARY`, `DESCRIPTION`, `EXAMPLES`, `add_arguments(parser)` and
`run(args) -> Outcome`. It imports the rest of errw only inside those functions: help then needs no wait, and
`--threads` is known before Polars starts its pool.
"""

import argparse
import atexit
import dataclasses
import gc
import os
import sys
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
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
from errw._cli.outcome import Outcome
from errw._cli.word_order import sort_words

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
    parser, commands = _parsers(words)
    if not words:
        console.error(parser.format_help().rstrip())
        return _BAD_INPUT
    try:
        args = parser.parse_args(_files_last(commands, words))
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
        # Imports and figures make a million lasting objects, which the collector would scan again and again,
        # and once more at the exit.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        # While one thread draws, another needs the interpreter for a moment between its calls of the engine.
        sys.setswitchinterval(0.0005)


def _run(args: argparse.Namespace) -> None:
    if "polars" not in sys.modules and (threads := address_space.fit_into_limit(args.threads)):
        if args.threads is None:
            os.environ.setdefault("POLARS_MAX_THREADS", str(threads))
        else:
            os.environ["POLARS_MAX_THREADS"] = str(threads)
    folder.check_writable(args.output)
    from errw._io.saved.claim import in_turn
    from errw._io.saved.folders import claimed_for

    with (
        claimed_for(args.output, args.command),
        console.notes(shown=not args.quiet) as args.notes,
        console.readings() as args.readings,
        silenced() if args.quiet else nullcontext(),
    ):
        with in_turn(args.output, "results"):  # Another run of the same sweep may be replacing the files.
            folder.check_before_work(args)
        outcome = _COMMANDS[args.command].run(args)
        try:
            with in_turn(args.output, "results"):
                report = _write(args, outcome)
        except OSError as error:
            # A full disk names no file.
            raise OSError(error.errno, error.strerror, error.filename or str(args.output)) from None
    if args.json:
        console.say(outcome.output.summary_json())
    elif not args.quiet:
        console.show(args.readings, outcome.rows, outcome.remarks, report, opening=outcome.opening)


def _write(args: argparse.Namespace, outcome: Outcome) -> Path:
    """Write the results and any graph, unless either would cost a file. Return the path of the report."""
    from errw._io.saved.names import ARCHIVE, COMMAND
    from errw._io.saved.ownership import record_graph
    from errw._io.saved.study import write_study

    line = command_line(options.repeat_command(args, outcome.output.summary["seed"]))
    files = {**outcome.output.files, COMMAND: os.fsencode(line + "\n")}
    output = dataclasses.replace(outcome.output, files=files)
    names = output.names if outcome.study is None else [*output.names, ARCHIVE]
    folder.check_before_writing(args, names, outcome.inputs)
    if outcome.write_graph is not None:
        folder.check_graph_replaces_nothing(args, outcome.inputs)
        args.write_graph.parent.mkdir(parents=True, exist_ok=True)
        outcome.write_graph(args.write_graph)
        record_graph(args.write_graph)
    if outcome.study is None:
        return output.write(args.output, overwrite=args.overwrite)
    return write_study(outcome.study, output, args.output, overwrite=args.overwrite)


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


def _files_last(commands: Mapping[str, argparse.ArgumentParser], words: list[str]) -> list[str]:
    """The same command line in the order that argparse needs."""
    command = commands.get(words[0])
    if command is None or all(action.option_strings for action in command._actions):
        return words
    found = sort_words(command, words[1:])
    if found.open_ended and not found.files and not {"-h", "--help"} & set(found.options):
        command.error(
            f"no file was given, or {found.open_ended[-1]} took it for one of its values; "
            "put the files first, before the options"
        )
    return [words[0], *found.options, *(["--", *found.files] if found.files else [])]


def _parsers(words: Sequence[str]) -> tuple[argparse.ArgumentParser, Mapping[str, argparse.ArgumentParser]]:
    """The parser for this command line, and each subcommand's. Only one that it names gets its options."""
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
    return parser, commands.choices
