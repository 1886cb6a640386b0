"""Everything that the command prints: results on stdout, and notes and errors on stderr."""

import logging
import os
import re
import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from errw._base.errors import DataWarning

_IN_ASCII = {"β": "beta", "δ": "d", "⟨": "<", "⟩": ">", "–": "-", "−": "-", "±": "+-", "×": "x", "→": "->"}
_IN_ASCII |= {"≤": "<=", "≥": ">=", "√": "sqrt", "π": "pi", "“": '"', "”": '"', "’": "'"}
# A file or its name can hold codes that a terminal would obey.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_NUMERIC_CELL = re.compile(r"[\d,.–-]*")


def say(text: str) -> None:
    """Print on stdout."""
    _print(text, sys.stdout)


def error(text: str) -> None:
    """Print on stderr."""
    _print(text, sys.stderr)


def show(
    readings: Sequence[str],
    rows: Sequence[Sequence[str]],
    remarks: Sequence[str],
    report: Path,
    *,
    opening: Sequence[str],
) -> None:
    """Print a table between sentences, how the files were read, and where the report is."""
    width = min(100, shutil.get_terminal_size().columns)
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    above, below = (
        [wrapper.fill(_printable(text, sys.stdout)) for text in own] for own in (opening, remarks)
    )
    say("\n\n".join(filter(None, [*above, _table(rows), *below, "\n".join(readings), f"Report: {report}"])))


@contextmanager
def notes(*, shown: bool) -> Iterator[list[str]]:
    """Yield a list that collects each `DataWarning` once. If `shown`, each is also printed as one line."""
    seen: list[str] = []

    def note(message: Warning | str, category: type[Warning], *_: object) -> None:
        text = " ".join(str(message).split())
        if not issubclass(category, DataWarning):
            text = f"{category.__name__}: {text}"
        elif text in seen:
            return
        else:
            seen.append(text)
        if shown:
            error(f"note: {text}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = note  # type: ignore[assignment]
        yield seen


@contextmanager
def readings() -> Iterator[list[str]]:
    """Yield a list that collects the lines in which the readers say how they read their files."""
    lines: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            lines.append(" ".join(record.getMessage().split()))

    logger, collector = logging.getLogger("errw.read"), Collector()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(collector)
    try:
        yield lines
    finally:
        logger.removeHandler(collector)
        logger.setLevel(level)


def _table(rows: Sequence[Sequence[str]]) -> str:
    columns = []
    for cells in zip(*rows, strict=True):
        texts = [_printable(cell, sys.stdout) for cell in cells]
        width = max(map(len, texts))
        align = str.rjust if all(_NUMERIC_CELL.fullmatch(text) for text in texts[1:]) else str.ljust
        columns.append([align(text, width) for text in texts])
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))


def _printable(text: str, stream: TextIO | None) -> str:
    text = _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for symbol, spelled in _IN_ASCII.items():
        if not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelled)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _print(text: str, stream: TextIO | None) -> None:
    if stream is None:
        return
    try:
        print(_printable(text, stream), file=stream, flush=True)
    except OSError as error:
        # Python flushes again at exit, and would report the same failure with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A closed pipe, as in `errw ... | head`, means that the reader has seen enough.
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise
