"""Paths as a file writes them: what every format is read into."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from errw._base.errors import FormatError
from errw._base.wording import counted
from errw._io.cells import placeholder
from errw._io.missing import MISSING_WORDS
from errw._io.source import Source


@dataclass(frozen=True, kw_only=True, eq=False)
class Paths:
    """The paths of one file or log, with their back-clicks still in them.

    Attributes:
        reading: How the file was read, for `say_reading`.
        nodes: A list of strings for each path.
        place: Where a path, or the node at some position in it, is in the file, such as "line 12".
        counts: How often each path was seen, if the file says so.
    """

    source: Source
    reading: str
    nodes: pl.Series
    place: Callable[[int, int], str]
    counts: pl.Series | None = None
    names: list[str] | None = None

    def error(self, row: int, cause: str, position: int = 0) -> FormatError:
        """Return the error to raise for `cause`, naming the file and the place of a path."""
        return FormatError(f"{self.source.name}, {self.place(row, position)}: {cause}")

    def notice(self, is_affected: pl.Series, what: str) -> None:
        """Count the paths that something was done to, if there are any."""
        if len(rows := is_affected.arg_true()):
            self.source.notice(f"{counted(len(rows), 'path')} {what}, the first at {self.place(rows[0], 0)}")


def notice_placeholders(paths: Paths) -> None:
    """R writes NA for a missing node and pads short rows with it, but it may also be Namibia."""
    has_word = paths.nodes.list.eval(pl.element().is_in(MISSING_WORDS)).list.any()
    if paths.nodes.list.len().n_unique() == 1:
        has_word |= paths.nodes.list.last().str.contains(placeholder())
    paths.notice(has_word, "with a word like NA, which was read as a node and not as an empty cell")


def filled(nodes: pl.Series) -> pl.Series:
    """Each list without its empty strings."""
    return nodes.list.eval(pl.element().filter(pl.element() != ""))


def without_padding(nodes: pl.Series) -> pl.Series:
    """Each list without the empty strings at its end, with which a spreadsheet evens out its rows."""
    if not (nodes.list.last() == "").any():
        return nodes
    last_filled = nodes.list.eval((pl.element() != "").arg_true()).list.last()
    return nodes.list.head(pl.lit((last_filled + 1).fill_null(0)))
