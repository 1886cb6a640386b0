"""The list of the files that errw wrote in a folder, by which a later result removes them and no others."""

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from errw._base.atomic import replacing
from errw._io.saved.versions import FORMAT_VERSIONS

INVENTORY = ".errw-files.json"
PLAIN_NAME = re.compile(r"(\w+/)?\w[\w.-]*", re.ASCII)


def checksum(path: Path) -> str:
    """That of a file's content, as an inventory has it."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class Inventory:
    """The checksums that each file may have. While a save `is_unfinished`, old and new are mixed."""

    checksums: Mapping[str, list[str]] = field(default_factory=dict)
    is_unfinished: bool = False

    @classmethod
    def of(cls, contents: Mapping[str, bytes]) -> "Inventory":
        return cls({name: [hashlib.sha256(content).hexdigest()] for name, content in contents.items()})

    @classmethod
    def read(cls, folder: Path) -> "Inventory":
        """That of `folder`. If it has none that can be read, no file is known to be errw's."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            saved = json.loads((folder / INVENTORY).read_bytes())
            if saved["format_version"] == FORMAT_VERSIONS["inventory"]:
                known = {
                    name: list(sums) for name, sums in saved["files"].items() if PLAIN_NAME.fullmatch(name)
                }
                return cls(known, saved["is_unfinished"] is True)
        return cls()

    def write(self, folder: Path) -> None:
        saved = {"format_version": FORMAT_VERSIONS["inventory"], "is_unfinished": self.is_unfinished}
        with replacing(folder / INVENTORY) as file:
            file.write(json.dumps(saved | {"files": self.checksums}, indent=1).encode())

    def on_the_way_to(self, new: "Inventory") -> "Inventory":
        """What the folder holds while the files of `new` take their places."""
        names = {**self.checksums, **new.checksums}
        return Inventory(
            {name: [*self.checksums.get(name, ()), *new.checksums.get(name, ())] for name in names}, True
        )

    def remove_all_but(self, kept: Collection[str], folder: Path) -> None:
        """Remove the other files. One that was changed, or is reached by a link, has become the user's."""
        for name, checksums in self.checksums.items():
            path = folder / name
            with suppress(OSError):
                is_ours = name not in kept and path.is_file() and not path.is_symlink()
                if is_ours and checksum(path) in checksums:
                    path.unlink()
