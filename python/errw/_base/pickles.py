"""Keeping pickles valid when code moves.

An ordinary pickle names the private module that defines its class. errw's results name `restore` and their
public name instead. The pickles of the first release are ordinary ones, so their modules have stand-ins.
"""

import dataclasses
import sys
from importlib import import_module
from operator import attrgetter
from types import ModuleType
from typing import Any

FORMAT_VERSION = 1

#: The modules that the pickles of the first release name, and that are gone.
_FORMER_MODULES = (
    "_calibration",
    "_compare",
    "_compare.result",
    "_corpus.read",
    "_ensemble",
    "_errors",
    "_fit",
    "_inference",
    "_load",
    "_readers",
    "_readers.graphs",
    "_readers.sequences",
    "_readers.source",
    "_statistics.measures",
    "_study",
    "_study.result",
    "_study.run",
    "_sweep",
    "_sweep.run",
    "_walks",
)
_FORMER_NAMES = {"UnrecognisedError": "FormatError"}
#: The module of each private class that results hold. Pickles have only these names, which must stay.
_PARTS = {
    "Batch": "errw._corpus.terms.numbered",
    "Numbered": "errw._corpus.terms.numbered",
    "Profiles": "errw._workflows.study.profiles",
    "Rule": "errw._corpus.terms.thesaurus",
}


class Part:
    """The base of a private dataclass that results hold. It must be listed in `_PARTS`."""

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (FORMAT_VERSION, type(self).__name__, dict(vars(self)))


def reduced(value: Any, name: str) -> tuple[Any, ...] | None:
    """What `__reduce__` returns for the dataclass `errw.NAME`. None for any other kind of object.

    The attributes that its class lists as `_caches` are left out.
    """
    if not (dataclasses.is_dataclass(type(value)) and type(value).__module__.startswith("errw.")):
        return None
    kept = {key: own for key, own in vars(value).items() if key not in getattr(value, "_caches", ())}
    return restore, (FORMAT_VERSION, name, kept)


def restore(version: int, name: str, fields: dict[str, Any]) -> object:
    """Undo `reduced`. Pickles name this function, so it stays where it is.

    A field that was added since the pickle was made has the default of its class.
    """
    check_version(version)
    value = object.__new__(attrgetter(name)(import_module(_PARTS.get(name, "errw"))))
    vars(value).update(fields)
    return value


def check_version(version: int) -> None:
    """Raise unless this release can open a pickle in this format."""
    if version > FORMAT_VERSION:
        raise ValueError(f"this was pickled in format {version} by a newer errw; upgrade to open it")


def public_name(name: str) -> object:
    """The class or function that `errw` exports under this name, wherever it is defined now."""
    package = sys.modules["errw"]
    name = _FORMER_NAMES.get(name, name)
    if name not in package.__all__:
        raise AttributeError(f"errw exports nothing called {name!r}")
    return getattr(package, name)


def stand_in_for_former_modules() -> None:
    """Let `pickle` import each former module, and find the public names in it."""
    for former in _FORMER_MODULES:
        module = ModuleType(f"errw.{former}")
        vars(module)["__getattr__"] = public_name
        sys.modules[module.__name__] = module
