"""What a subcommand hands back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from errw._io.saved.output import Output


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The outcome of a subcommand, not yet written or shown.

    Attributes:
        output: What goes to the folder. Its summary has the `seed`.
        rows: The table for the terminal, as text. The first row may be a header.
        remarks: Sentences to print under the table.
        opening: Sentences to print above it.
        inputs: The files that were read, which the output must not replace.
        study: The fields of a study, which are saved with the output.
        write_graph: Writes the graph of `--write-graph` to a file.
    """

    output: Output
    rows: Sequence[Sequence[str]]
    remarks: Sequence[str] = ()
    opening: Sequence[str] = ()
    inputs: Sequence[str] = ()
    study: Mapping[str, Any] | None = None
    write_graph: Callable[[Path], None] | None = None
