"""Checks of the output folder, made before the work and before anything is replaced."""

from __future__ import annotations

import errno
import os
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from errw._base.paths import as_path

if TYPE_CHECKING:
    from errw._io.saved.output import Output


def check_writable(folder: Path) -> None:
    """Raise unless files can be written in `folder`, once it is made. Nothing is left behind."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise NotADirectoryError(
            errno.ENOTDIR, "Expected a folder for the results, found a file", str(nearest)
        )
    try:
        # Permissions do not tell: the disk may be full or read-only.
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"errw")
        folder.exists()  # Raises if the name is too long.
    except OSError as error:
        raise OSError(
            error.errno, f"Cannot write the results there ({error.strerror})", str(folder)
        ) from None


def check_not_a_corpus(inputs: Iterable[str], folder: Path) -> None:
    """Raise if `folder` is itself read as a corpus, where the next run would take the results for data."""
    for name in inputs:
        if folder.is_dir() and as_path(name).is_dir() and folder.samefile(as_path(name)):
            raise ValueError(
                f"{name} holds the corpus; put the results elsewhere, as in -o {folder / 'results'}"
            )


def check_inputs_survive(inputs: Iterable[str], output: Output, folder: Path) -> None:
    """Raise if writing `output` would replace a file that was read."""
    targets = {(folder / name).resolve() for name in output.names}
    for name in inputs:
        if as_path(name).resolve() in targets:
            raise ValueError(f"the results would replace the input {name}; choose another folder with -o")


def check_graph_target(target: Path, suffixes: Collection[str], inputs: Iterable[str], folder: Path) -> None:
    """Raise unless `--write-graph` can write `target`, and it is no input and no result in `folder`."""
    from errw._io.saved.folders import could_be_result
    from errw._workflows.study.registry import SECTIONS

    if could_be_result(target, folder, [section.name for section in SECTIONS]):
        raise ValueError(f"--write-graph {target} has the name of one of the results; choose another")
    if target.suffix.lower() not in suffixes:
        raise ValueError(f"--write-graph must end in one of {', '.join(suffixes)}, got {target}")
    for name in inputs:
        if target.resolve() == as_path(name).resolve():
            raise ValueError(f"--write-graph would replace the input {name}")
    check_writable(target.parent)
