"""Telling what a folder already holds."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from errw._io.saved.claim import claimed
from errw._io.saved.inventory import INVENTORY, Inventory
from errw._io.saved.names import ARCHIVE, METHODS, SUMMARY, TOPIC_MAP
from errw._io.saved.ownership import json_object
from errw._io.saved.sweep import MANIFEST

_MARKS = {"study": ARCHIVE, "sweep": MANIFEST}
# The names that the first two releases give to results. Any later table is known by the folder's inventory.
_OWN_FILE = re.compile(r"summary\.json|report\.html|command\.txt|study\.errw|sweep\.json|table\.parquet")
_OWN_TABLE = re.compile(
    r"((model|users|equal_lengths)_)?(heaps|entropy|interevent_times|subsequence_counts)\.csv"
    r"|(heaps_windows|horizons|equal_lengths|concepts|items|users|claims|exponents|set_aside|table1?)\.csv"
    r"|(novelty_(papers|concepts|periods)|rising|concept_map|forecast|backtest|sizes|fields|periods)\.csv"
    r"|(parameters|fits|ranking|check|curves)\.csv"
    r"|explanation(_parameters|_check)?\.csv"
    r"|(figS?[0-9][a-c]?_\w+|comparison(_curves|_parameters|_ranking)?)\.csv"
)
_OWN_IN_SUBFOLDER = re.compile(r"figures/[\w-]+\.(svg|pdf|png)|cells/[0-9a-f]+\.parquet")
# A user's table may have the name of one of errw's, but then it has such a column, which errw's never have.
_DATA_COLUMN = re.compile(rb"(?i)abstract|text|summary|description|time|\bAB\b")


@contextmanager
def claimed_for(folder: Path, kind: str) -> Iterator[None]:
    """Claim `folder`, unless it holds a saved result of another `kind`, which would be spoiled."""
    # Several runs may work on one sweep.
    with claimed(folder, shared=kind == "sweep"):
        for other, name in _MARKS.items():
            if other != kind and (folder / name).is_file():
                raise ValueError(f"{folder} holds a saved {other}; choose another folder for the results")
        yield


def could_be_result(path: Path, folder: Path, sections: Iterable[str]) -> bool:
    """Whether a result in `folder`, with `sections` of these names, could have a file at `path`."""
    path, folder = path.resolve(), folder.resolve()
    if not path.is_relative_to(folder):
        return False
    name = path.relative_to(folder).as_posix()
    of_a_section = re.compile(rf"({'|'.join(sections)})(_\w+)?\.csv")
    return any(
        pattern.fullmatch(name) for pattern in (_OWN_FILE, _OWN_TABLE, _OWN_IN_SUBFOLDER, of_a_section)
    )


def is_own_file(path: Path) -> bool:
    """Whether errw wrote this file, as part of a folder of results."""
    if _OWN_IN_SUBFOLDER.fullmatch(f"{path.parent.name}/{path.name}"):
        return _holds_results(path.parent.parent)
    if _OWN_FILE.fullmatch(path.name) or path.name in (INVENTORY, METHODS, TOPIC_MAP):
        return _holds_results(path.parent)
    if not (path.suffix == ".csv" and path.is_file() and _holds_results(path.parent)):
        return False
    if not (_OWN_TABLE.fullmatch(path.name) or path.name in Inventory.read(path.parent).checksums):
        return False
    with path.open("rb") as table:
        return _DATA_COLUMN.search(table.readline(1 << 16)) is None


def _holds_results(folder: Path) -> bool:
    return any("format_version" in json_object(folder / mark) for mark in (SUMMARY, MANIFEST))
