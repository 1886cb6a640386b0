"""Telling errw's own earlier output, which it may replace, from every other file."""

import json
import re
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from errw._base.atomic import replacing
from errw._base.paths import as_path
from errw._io.saved.archive import read_archive
from errw._io.saved.claim import in_turn
from errw._io.saved.inventory import PLAIN_NAME, Inventory, checksum
from errw._io.saved.names import ARCHIVE, COMMAND, REPORT, SUMMARY, names_taken
from errw._io.saved.versions import FORMAT_VERSIONS

_GRAPHS = ".errw-graphs.json"
# A key that only this command's summary has. A sweep's has "results" too, so it comes first.
_SUMMARY_KEYS = {
    "study": "papers",
    "analyze": "distinct",
    "infer": "off_graph_steps",
    "reproduce": "claims",
    "sweep": "cautions",
    "simulate": "results",
}
_SECONDS_OF_ONE_SAVE = 60
_GRAPH_OPENING = re.compile(
    rb'Source,Target,Type(,Weight)?\n|\{"network": \{"items": \[|<\?xml [^\n]*\n<(gexf|graphml) xmlns='
)


def earlier_result(folder: Path, names: Iterable[str]) -> Inventory:
    """The files of the result in `folder`, which a new one with these `names` may replace or remove."""
    inventory = Inventory.read(folder)
    if inventory.checksums:
        return inventory
    # The first release kept no inventory, and a copy of a folder may have lost it. A study's archive still
    # lists its files. Those of other results are known only by their names, too little to remove one by.
    command, parts = _summarised(folder)
    if command == "study":
        own = {SUMMARY, REPORT, COMMAND, *_listed_by_study(folder)}
    else:
        own = set() if command is None else set(names_taken(folder, command, parts)) & set(names)
    return Inventory({name: [checksum(folder / name)] for name in own if _is_as_old_as_summary(folder, name)})


def foreign_files(folder: Path, names: Iterable[str]) -> list[str]:
    """Those of `names` that are files in `folder` which errw did not write, or which have changed since."""
    taken = [name for name in names if (folder / name).is_file()]
    own = earlier_result(folder, taken).checksums
    return [name for name in taken if name not in own or checksum(folder / name) not in own[name]]


def record_graph(path: Path) -> None:
    """Note beside the graph at `path` that a command wrote it, since a CSV file has no place for a mark."""
    with in_turn(path.parent, "graphs"):
        files = _recorded_graphs(path.parent) | {path.name: checksum(path)}
        with replacing(path.with_name(_GRAPHS)) as file:
            record = {"format_version": FORMAT_VERSIONS["graph record"], "files": files}
            file.write(json.dumps(record, indent=1).encode())


def is_own_graph(path: Path, folder: Path) -> bool:
    """Whether the file at `path` is as `--write-graph` left it. `folder` is that of the command's results."""
    recorded = _recorded_graphs(path.parent)
    if path.name in recorded:
        return checksum(path) == recorded[path.name]
    # The first two releases recorded only their command, which they wrote after the graph.
    if path.resolve() not in _graphs_named_in(folder / COMMAND):
        return False
    with path.open("rb") as file:
        opens_like_ours = _GRAPH_OPENING.match(file.read(200)) is not None
    return opens_like_ours and path.stat().st_mtime <= (folder / COMMAND).stat().st_mtime


def _summarised(folder: Path) -> tuple[str | None, list[str]]:
    """The command whose summary is in `folder`, if any, and the parts that the summary says it has."""
    summary = json_object(folder / SUMMARY)
    versions = summary.get("versions")
    if not (isinstance(versions, dict) and "errw" in versions):
        return None, []
    command = next((command for command, key in _SUMMARY_KEYS.items() if key in summary), None)
    figures = summary.get("figures")
    return command, figures if isinstance(figures, list) else [key for key in summary if summary[key]]


def _listed_by_study(folder: Path) -> list[str]:
    try:
        written = read_archive(folder / ARCHIVE, kinds=["study"]).values["written"]
        return [ARCHIVE, *filter(PLAIN_NAME.fullmatch, written)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _is_as_old_as_summary(folder: Path, name: str) -> bool:
    """Without a checksum, only its time shows that a file was changed, or was put there by someone else."""
    if not (folder / name).is_file():
        return False
    return abs((folder / name).stat().st_mtime - (folder / SUMMARY).stat().st_mtime) <= _SECONDS_OF_ONE_SAVE


def _recorded_graphs(folder: Path) -> dict[str, str]:
    record = json_object(folder / _GRAPHS)
    is_known = record.get("format_version") == FORMAT_VERSIONS["graph record"]
    return record["files"] if is_known and isinstance(record.get("files"), dict) else {}


def _graphs_named_in(command: Path) -> list[Path]:
    """The targets of `--write-graph` in a `command.txt`."""
    try:
        line = command.read_text(sys.getfilesystemencoding(), "surrogateescape")
        words = shlex.split(line.replace("\\", "/") if sys.platform == "win32" else line)
    except (OSError, ValueError):
        return []
    joined = (
        f"{word}={after}" if word == "--write-graph" else word for word, after in pairwise([*words, ""])
    )
    targets = (word.removeprefix("--write-graph=") for word in joined if word.startswith("--write-graph="))
    return [as_path(target).resolve() for target in targets if target]


def json_object(path: Path) -> dict[str, Any]:
    """The object in a JSON file. It is empty if there is no such file, or the file holds anything else."""
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and isinstance(content := json.loads(path.read_bytes()), dict):
            return content
    return {}
