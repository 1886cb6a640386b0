"""Paths as steps, each with the four numbers on which its probability depends."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from errw import _core

Floats: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Steps:
    """The way that a step took weighed weight + dw·uses, and all others other_weight + dw·other_uses.

    Under the paper's rule, these are its Eq. 1 and 2: `weight` is the edge's initial weight, and `uses` how
    often the path had crossed it before. Every other rule has the same form, once all but dw is fixed.
    Under a negative gain, the uses are negative.
    """

    weight: Floats
    uses: Floats
    other_weight: Floats
    other_uses: Floats

    @classmethod
    def of(cls, counted: _core.Steps, *, power: float, backtrack: float, decay: float) -> "Steps":
        weight, uses, other_weight, other_uses = counted.weights(power, backtrack, decay).reshape(-1, 4).T
        return cls(weight=weight, uses=uses, other_weight=other_weight, other_uses=other_uses)

    def log_probabilities(self, dw: float) -> Floats:
        """That of each step, or its limit if `dw` is infinite."""
        # Each step is ln(1 + weight of the other edges / weight of this one), which keeps its digits even
        # when the step is all but certain. Dividing through by a large dw keeps the weights finite.
        initial: float | Floats = 1.0
        added = dw
        if dw > 1:
            initial, added = np.where((self.uses != 0) | (self.other_uses != 0), 1 / dw, 1.0), 1.0
        taken = initial * self.weight + added * self.uses
        others = (initial * self.other_weight + added * self.other_uses).clip(0)
        with np.errstate(divide="ignore", over="ignore"):
            logarithms: Floats = -np.log1p(others / taken)
            overflowed = np.isinf(logarithms)
            logarithms[overflowed] = np.log(taken[overflowed]) - np.log(others[overflowed])
        return logarithms

    def log_likelihood(self, dw: float) -> float:
        """The sum of the `log_probabilities`."""
        return 0.0 + float(self.log_probabilities(dw).sum())  # Adding 0.0 turns -0.0 into 0.0.

    def are_informative(self) -> bool:
        """Whether the likelihood depends on dw at all: some choice was made where a weight had changed."""
        return bool((self.uses * self.other_weight != self.other_uses * self.weight).any())

    def same_as(self, other: "Steps") -> bool:
        """Whether both have the same probability at each step, whatever dw is."""
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))
