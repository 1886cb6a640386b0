"""The format version of each kind of thing that errw saves.

Adding a field needs no new version: a reader ignores what it does not know, and has a default for what an
older file lacks. A version rises only when a reader of the old one would misread the file.
"""

import reprlib
from collections.abc import Mapping
from typing import Any

from errw._base.errors import FormatError

FORMAT_VERSIONS = {
    "graph": 1,
    "digraph": 1,
    "inventory": 1,
    "graph record": 1,
    "study": 1,
    "sweep": 1,
    "analysis summary": 1,
    "inference summary": 1,
    "reproduction summary": 1,
    "simulation summary": 1,
    "study summary": 1,
    "sweep summary": 1,
}


def check_version(name: str, kind: str, content: Mapping[str, Any]) -> None:
    """Raise unless this release can read `content`, which is of this `kind` and from the file `name`."""
    version, newest = content.get("format_version"), FORMAT_VERSIONS[kind]
    if type(version) is not int or version < 1:
        raise FormatError(
            f"{name}: the file is cut or damaged (its format_version is {reprlib.repr(version)})"
        )
    if version > newest:
        raise FormatError(
            f"{name}: it was saved in format version {version} by a newer errw, and this one reads a "
            f"{kind} up to version {newest}; upgrade errw to open it"
        )
