"""A sweep on disk: `sweep.json` says which it is, `cells/` fills as it runs, and `table.parquet` ends it."""

import hashlib
import io
import json
import reprlib
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base.atomic import create, remove_abandoned_drafts, replacing
from errw._base.errors import FormatError
from errw._io.saved.versions import FORMAT_VERSIONS, check_version

MANIFEST = "sweep.json"

_FORMAT = "errw sweep"
_TABLE, _CELLS = "table.parquet", "cells"
# This release can turn a seed into the same graphs and walks as these, so it can finish their sweeps.
# Two releases call themselves 0.1.0. A sweep of the second names its sampler, and one of the first does not.
_SAME_STREAMS = ("0.1.0",)
# A file costs milliseconds, which is as much as a short cell, so cells that arrive close together share one.
_SECONDS_BETWEEN_FILES = 0.25


class Cell(NamedTuple):
    """The unit of work: the realizations of one row of the table on one of its graphs."""

    row: int
    graph: int


class CellResult(NamedTuple):
    """The result of a cell.

    Attributes:
        distinct: S(t), of shape (realizations, len(t)).
        share_within_reach: The share of the graph's nodes in its largest component, where the walks run.
    """

    cell: Cell
    t: NDArray[np.int64]
    distinct: NDArray[np.int64]
    share_within_reach: float


def is_sweep(folder: Path) -> bool:
    """Whether `folder` holds a sweep, finished or not."""
    return (folder / MANIFEST).is_file()


def load_sweep(folder: Path) -> pl.DataFrame:
    """The table of the finished sweep in `folder`."""
    manifest = _read_manifest(folder)
    if manifest["table_digest"] is None:
        raise FormatError(f"{folder}: this sweep is unfinished, and has no table yet; run it again to resume")
    path = folder / _TABLE
    content = path.read_bytes() if path.is_file() else b""
    if _digest(content) != manifest["table_digest"]:
        raise FormatError(f"{path}: the file is missing or damaged; run the sweep again to restore it")
    return pl.read_parquet(content)


def saved_plan(folder: Path) -> dict[str, Any] | None:
    """The description of the sweep in `folder`, if it holds one."""
    return dict(_read_manifest(folder)["sweep"]) if is_sweep(folder) else None


def identity(description: Mapping[str, Any]) -> str:
    """A checksum that two sweeps share only if they are the same."""
    return _digest(json.dumps(description, sort_keys=True).encode())


class SweepFolder:
    """The folder of a sweep that is running.

    Attributes:
        table: The result, if another release has finished the sweep. Then nothing may be added to it.
    """

    def __init__(self, path: Path, description: Mapping[str, Any]) -> None:
        """Start a sweep in a new or empty folder, or take up the same one. Anything else is refused."""
        self._path = path
        self._manifest = {
            "format": _FORMAT,
            "format_version": FORMAT_VERSIONS["sweep"],
            "errw_version": _core.__version__,
            "sweep": description,
            "sweep_digest": identity(description),
        }
        self._unsaved: list[CellResult] = []
        self._next_save = time.monotonic()
        self.table: pl.DataFrame | None = None
        self._is_new = False
        if not is_sweep(path):
            _require_vacant(path)
            path.mkdir(parents=True, exist_ok=True)
            # Of several sweeps that found the folder empty, the first to write this has it.
            self._is_new = create(path / MANIFEST, self._manifest_bytes(None))
        if not self._is_new:
            self._take_up(_read_manifest(path), description)

    def saved(self) -> Iterator[CellResult]:
        """The cells that earlier runs finished. Two runs at once can leave a cell in two files."""
        for path in sorted((self._path / _CELLS).glob("[!.]*.parquet")):
            content = path.read_bytes()
            if path.name != self._name(content):
                raise FormatError(
                    f"{path}: the file is damaged, or belongs to another sweep; "
                    "delete it and run again to redo its cells"
                )
            for part in pl.read_parquet(content).partition_by("row", "graph"):
                distinct = part["distinct"].explode().to_numpy().reshape(len(part), -1).T
                cell = Cell(part["row"][0], part["graph"][0])
                yield CellResult(cell, part["t"].to_numpy(), distinct.copy(), part["reach"][0])

    def add(self, finished: CellResult) -> None:
        """Keep a cell for the next file."""
        self._unsaved.append(finished)

    def save_if_due(self) -> None:
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        """Write the cells that were added since the last file, if there are any."""
        if not self._unsaved:
            return
        content = _parquet(_cell_frame(self._unsaved))
        (self._path / _CELLS).mkdir(exist_ok=True)
        _write(self._path / _CELLS / self._name(content), content)
        self._unsaved.clear()
        self._next_save = time.monotonic() + _SECONDS_BETWEEN_FILES

    def give_up_if_unused(self) -> None:
        """Leave the folder free for another sweep, if this run started it and no cell has finished."""
        if self._is_new and not self._unsaved and not (self._path / _CELLS).exists():
            (self._path / MANIFEST).unlink(missing_ok=True)

    def finish(self, table: pl.DataFrame) -> None:
        """Save the table, and then record that the sweep has finished. A finished folder is left as it is."""
        with suppress(FormatError):
            if load_sweep(self._path).equals(table):
                return
        content = _parquet(table)
        _write(self._path / _TABLE, content)
        _write(self._path / MANIFEST, self._manifest_bytes(_digest(content)))
        remove_abandoned_drafts(self._path / _CELLS)

    def _take_up(self, manifest: dict[str, Any], description: Mapping[str, Any]) -> None:
        if difference := _difference(manifest["sweep"], description):
            raise ValueError(
                f"folder {self._path} holds a different sweep: {difference}. "
                "Choose another folder, or delete this one"
            )
        # It is kept as it is, with any field that is not known here, since the cells' names derive from it.
        self._manifest = manifest
        if (version := manifest["errw_version"]) == _core.__version__:
            return
        if manifest["table_digest"] is not None:
            self.table = load_sweep(self._path)
        elif version not in _SAME_STREAMS:
            raise ValueError(
                f"folder {self._path} holds a sweep that errw {version} left unfinished, and errw "
                f"{_core.__version__} may turn its seed into different graphs and walks. "
                f"Finish it with errw {version}, or start again in another folder"
            )

    def _name(self, content: bytes) -> str:
        # Parquet does not notice a changed byte. With the checksum as its name, a file is checked before it
        # is parsed, and there is no index that a crash could leave out of step with it.
        own = str(self._manifest["sweep_digest"]).encode()
        return f"{_digest(own + content)[:20]}.parquet"

    def _manifest_bytes(self, table_digest: str | None) -> bytes:
        manifest = self._manifest | {"table_digest": table_digest}
        return f"{json.dumps(manifest, indent=2)}\n".encode()


def _require_vacant(path: Path) -> None:
    if not path.exists():
        return
    # Hidden files are a file manager's, or the draft of a manifest that was never completed.
    names = sorted(entry.name for entry in path.iterdir() if not entry.name.startswith("."))
    if names and not is_sweep(path):  # Another run may have started one just now.
        raise ValueError(
            f"folder {path} is not empty and holds no sweep (it has {names[0]}, but no {MANIFEST}). "
            "Choose a new or empty folder"
        )


def _read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path}: the file is damaged: {error}") from None
    if not isinstance(manifest, dict) or manifest.get("format") != _FORMAT:
        raise FormatError(f"{path}: the file does not describe a sweep of errw's")
    check_version(str(path), "sweep", manifest)
    kinds: dict[str, Any] = {"errw_version": str, "sweep": dict, "table_digest": str | None}
    for key, kind in kinds.items():
        if key not in manifest or not isinstance(manifest[key], kind):
            raise FormatError(f"{path}: the file is damaged: {key!r} is missing or of the wrong type")
    if identity(manifest["sweep"]) != manifest.get("sweep_digest"):
        raise FormatError(f"{path}: the file is damaged or was edited: 'sweep' does not match its checksum")
    return manifest


def _cell_frame(cells: list[CellResult]) -> pl.DataFrame:
    """A row for each cell and time, with the list of S(t) over the cell's realizations."""
    parts = []
    for realizations in sorted({len(one.distinct) for one in cells}):
        alike = [one for one in cells if len(one.distinct) == realizations]
        times = [len(one.t) for one in alike]
        columns = {
            "row": np.repeat([one.cell.row for one in alike], times),
            "graph": np.repeat([one.cell.graph for one in alike], times),
            "reach": np.repeat([one.share_within_reach for one in alike], times),
            "t": np.concatenate([one.t for one in alike]),
            "distinct": pl.Series(np.concatenate([one.distinct.T for one in alike])).arr.to_list(),
        }
        parts.append(pl.DataFrame(columns))
    return pl.concat(parts)


def _difference(saved: Mapping[str, Any], asked: Mapping[str, Any]) -> str | None:
    """The first thing in which two plans differ, in words. A field that one lacks counts as null."""
    if saved["source"] != asked["source"]:
        there, here = ("a given graph" if p["source"] == "graph" else p["source"] for p in (saved, asked))
        return f"it sweeps {there}, not {here}"
    if saved["graph_digest"] != asked["graph_digest"]:
        return "its graph has other nodes, edges or weights"
    before, now = ({**plan["grid"], **plan} for plan in (saved, asked))
    for key in {**now, **before}:
        if key != "grid" and before.get(key) != now.get(key):
            return f"it has {key} = {reprlib.repr(before.get(key))}, not {reprlib.repr(now.get(key))}"
    return None


def _parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, statistics=False)
    return buffer.getvalue()


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
