"""A folder of results as one value, and writing it."""

import datetime
import errno
import itertools
import json
import math
import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from errw._base.atomic import Draft, remove_abandoned_drafts, replacing
from errw._base.errors import warn
from errw._base.versions import versions
from errw._io.saved.claim import claimed
from errw._io.saved.inventory import Inventory
from errw._io.saved.names import REPORT, SUMMARY
from errw._io.saved.ownership import earlier_result, foreign_files
from errw._io.saved.tables import csv_bytes
from errw._io.saved.versions import FORMAT_VERSIONS


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Output:
    """Everything that a command writes.

    Attributes:
        summary: Goes to `summary.json`. It is the result of `summary_of`.
        html: Goes to `report.html`.
        tables: Each goes to `NAME.csv`.
        files: The figures and any other files, by their path within the folder.
    """

    summary: Mapping[str, Any]
    html: str
    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The path of each file within the folder."""
        return [SUMMARY, REPORT, *(f"{name}.csv" for name in self.tables), *self.files]

    def summary_json(self) -> str:
        """The content of `summary.json`."""
        return json.dumps(self.summary, indent=2, allow_nan=False)

    def write(self, folder: Path, *, overwrite: bool = False) -> Path:
        """Write every file, creating `folder` if need be, and return the path of the page.

        Nothing is replaced until all of it is on disk, so a failure leaves an earlier result whole. What is
        left of that result is then removed. Other files in the folder are left alone, unless the result needs
        the name of one. Then a copy is kept, with a warning, unless `overwrite` is true.
        """
        contents = self._contents()
        with claimed(folder), ExitStack() as stack:
            for parent in {(folder / name).parent for name in contents}:
                parent.mkdir(parents=True, exist_ok=True)
                remove_abandoned_drafts(parent)
            drafts = []
            for name, content in contents.items():
                if (folder / name).is_dir():
                    raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(folder / name))
                drafts.append(stack.enter_context(closing(Draft(folder / name))))
                drafts[-1].file.write(content)
                drafts[-1].flush()
            if not overwrite:
                for name in foreign_files(folder, contents):
                    _keep_a_copy(folder / name)
            old, new = earlier_result(folder, contents), Inventory.of(contents)
            old.on_the_way_to(new).write(folder)
            try:
                _take_places(drafts, old, new, folder)
            except KeyboardInterrupt:
                _take_places(drafts, old, new, folder)  # It takes a moment, and half of it is no result.
                raise
        return folder / REPORT

    def _contents(self) -> dict[str, bytes]:
        # Files take their places in the reverse of this order, so a new summary means a complete result.
        contents = {
            SUMMARY: f"{self.summary_json()}\n".encode(),
            # A file name that is not valid UTF-8 reaches the page as lone surrogates.
            REPORT: self.html.encode(errors="backslashreplace"),
        }
        contents |= {f"{name}.csv": csv_bytes(table) for name, table in self.tables.items()}
        return contents | dict(self.files)


def _keep_a_copy(path: Path) -> None:
    names = (f"{path.name}.bak{number if number > 1 else ''}" for number in itertools.count(1))
    copy = next(path.with_name(name) for name in names if not os.path.lexists(path.with_name(name)))
    with path.open("rb") as original, replacing(copy) as file:
        shutil.copyfileobj(original, file)
    with suppress(OSError):  # Some file systems have no permissions.
        shutil.copystat(path, copy)
    warn(f"the results replace {path}, which errw did not write or which was changed; kept as {copy.name}")


def _take_places(drafts: Sequence[Draft], old: Inventory, new: Inventory, folder: Path) -> None:
    for draft in reversed(drafts):
        draft.commit()
    old.remove_all_but(new.checksums, folder)
    new.write(folder)


def summary_of(kind: str, results: Mapping[str, Any]) -> dict[str, Any]:
    """`results` as the summary of a `kind` of run, with its format version and the versions of the code.

    It has JSON's own types, so that it equals what is read back. A number that is not finite is None.
    """
    summary = {"format_version": FORMAT_VERSIONS[f"{kind} summary"], **results, "versions": versions()}
    return {key: _plain(value) for key, value in summary.items()}


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path | datetime.date) else value
