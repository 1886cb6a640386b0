"""The `gain` of a reinforced walk: a list or a function, as the values that the engine looks up."""

import math
import pickle
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from errw._base import checks
from errw._base.memory import gathered, require_memory
from errw._models.walk_steps import Floats

Gain: TypeAlias = Iterable[float] | Callable[[Floats], ArrayLike] | None

# A function is evaluated for so many counts when the model is made. Only a longer run needs more.
_FIRST_COUNTS = 2**17
_BYTES_PER_COUNT = 40


class GainFunction:
    """A user's function, with its values for the counts from 1. Pickles name this class, so it stays here.

    A function that cannot be pickled, such as a lambda, is left out of a pickle, which then has its values.
    """

    def __init__(self, function: Callable[[Floats], ArrayLike]) -> None:
        self._function: Callable[[Floats], ArrayLike] | None = function
        self._name: str = getattr(function, "__name__", type(function).__name__)
        self._values = np.empty(0)
        self.up_to(_FIRST_COUNTS)

    def __call__(self, counts: ArrayLike) -> Floats:
        whole = np.asarray(counts, np.int64)
        return np.append(0.0, self.up_to(int(whole.max(initial=0))))[whole]

    def up_to(self, count: int) -> Floats:
        """Its values for the counts from 1 to this one."""
        if count > len(self._values):
            self._values = self._evaluated(count)
        return self._values[:count]

    def _evaluated(self, count: int) -> Floats:
        if self._function is None:
            raise ValueError(
                f"gain is known only up to the count {len(self._values):,}, since {self._name} could not be "
                f"pickled, and this needs {count:,}: define the function in a module, or pass a list"
            )
        what = f"the values of gain for {count:,} counts (a list needs only its own)"
        require_memory(what, _BYTES_PER_COUNT * count)
        try:
            # What is not finite is refused by the run that could reach its count.
            with np.errstate(all="ignore"):
                values = np.asarray(self._function(np.arange(1.0, count + 1)))
        except Exception as error:
            raise ValueError(
                f"gain must take an array of counts, as floats, but for 1 to {count:,} it raised {error!r}"
            ) from error
        if values.dtype.kind not in "biuf" or values.shape not in ((), (count,)):
            raise ValueError(
                f"gain must return a real number for each of the {count:,} counts, "
                f"got an array of {values.dtype} with shape {values.shape}"
            )
        return np.broadcast_to(values, count).astype(np.float64)

    def __getstate__(self) -> dict[str, Any]:
        try:
            pickle.dumps(self._function)
        except (pickle.PicklingError, AttributeError, TypeError):
            return vars(self) | {"_function": None}
        return vars(self) | {"_values": self.up_to(_FIRST_COUNTS)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GainFunction) and np.array_equal(
            self.up_to(_FIRST_COUNTS), other.up_to(_FIRST_COUNTS), equal_nan=True
        )

    def __hash__(self) -> int:
        return hash(GainFunction)

    def __repr__(self) -> str:
        return self._name


def checked_gain(gain: object) -> tuple[float, ...] | GainFunction | None:
    """A gain as a model keeps it."""
    if gain is None or isinstance(gain, GainFunction):
        return gain
    if callable(gain):
        return GainFunction(gain)
    if isinstance(gain, np.ndarray):
        gain = gain.tolist()
    if isinstance(gain, str | bytes | Mapping | Set) or not isinstance(gain, Iterable):
        raise TypeError(
            "gain must be a list of numbers for the counts 1, 2 and so on, or a function of an array of "
            f"counts, got {reprlib.repr(gain)}"
        )
    return tuple(
        checks.real(f"gain at the count {count}", value, low=-math.inf)
        for count, value in enumerate(gathered("gain", gain, _BYTES_PER_COUNT), start=1)
    )


def gain_values(gain: Gain, count: int) -> Floats | None:
    """The values of a checked gain that a walk needs if no count passes this one."""
    if isinstance(gain, GainFunction):
        return gain.up_to(max(count, 1))
    return np.array(gain[: max(count, 1)], np.float64) if isinstance(gain, tuple) else None
