"""The declaration of a parameter. Checks, sweeps, comparisons and the command's options all read it."""

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from errw._base import checks
from errw._base.memory import gathered

_BYTES_PER_SIDE = 100


@dataclass(frozen=True)
class Whole:
    """A whole number from `low` to `high`."""

    low: int = 0
    high: int = checks.LARGEST

    def check(self, name: str, value: object) -> int:
        return checks.integer(name, value, low=self.low, high=self.high)


@dataclass(frozen=True)
class Real:
    """A finite number from `low` to `high`. One of those two may be `excluded`."""

    low: float = 0.0
    high: float = math.inf
    excluded: float | None = None

    def check(self, name: str, value: object) -> float:
        number = checks.real(name, value, low=self.low, high=self.high)
        if number == self.excluded:
            side = "above" if number == self.low else "below"
            raise ValueError(f"{name} must be {side} {number:g}, got {number}")
        return number


@dataclass(frozen=True)
class Flag:
    """True or False."""

    def check(self, name: str, value: object) -> bool:
        return checks.flag(name, value)


@dataclass(frozen=True)
class Word:
    """One of a few words."""

    allowed: tuple[str, ...]

    def check(self, name: str, value: object) -> str:
        return checks.choice(name, value, self.allowed)


@dataclass(frozen=True)
class Sides:
    """The lengths of a box's sides, such as (100, 100). In a table they are the text "100x100"."""

    def check(self, name: str, value: object) -> tuple[int, ...]:
        if isinstance(value, str) and all(side.isdecimal() for side in value.split("x")):
            value = [int(side) for side in value.split("x")]
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise TypeError(f"{name} must be a tuple of sides, such as (100, 100), got {reprlib.repr(value)}")
        return tuple(checks.integer(name, side, low=1) for side in gathered(name, value, _BYTES_PER_SIDE))


Kind: TypeAlias = Whole | Real | Flag | Word | Sides


@dataclass(frozen=True)
class Search:
    """Where `compare` looks for a parameter's value: from `low` to `high`.

    Attributes:
        fixed_by: The statistic that decides the value. It must be one that is not scored.
        per_weight: The range is in units of the graph's mean weight.
        is_linear: The scale is linear, as suits a share. Otherwise it is logarithmic.
    """

    low: float
    high: float
    fixed_by: str = "heaps"
    per_weight: bool = False
    is_linear: bool = False


@dataclass(frozen=True)
class Parameter:
    """A parameter of a model or of a graph generator.

    Attributes:
        name: That of the argument, of a sweep's column and, with hyphens, of the command's option.
        kind: What values it may have.
        help: Its meaning, for the command's help.
        default: Its value if a program gives none. None if a program must give one, unless it
            `is_optional`: then the model works the value out.
        usual: Its value if the command is given none.
        scan: If there are any, `errw simulate` takes several values, and these are the usual ones.
        search: The range in which `compare` fits it. Without one, it keeps its usual value there.
        is_optional: While it has its default, sweeps and reports leave it out, as they did before it existed.
    """

    name: str
    kind: Kind
    help: str
    usual: Any
    default: Any = None
    scan: tuple[float, ...] = ()
    search: Search | None = None
    is_optional: bool = False

    def check(self, value: object) -> Any:
        """Return `value` in its plain Python type, or raise an error that names the parameter."""
        if value is None and self.default is None and self.is_optional:
            return None
        return self.kind.check(self.name, value)
