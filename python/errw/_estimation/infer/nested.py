"""Whether reinforcement is more than a habit of going straight back, and whether decay adds to both."""

import math
from dataclasses import dataclass

import numpy as np

from errw._base.wording import cell_text
from errw._estimation.infer.fit import PARAMETERS, PLAIN, Estimate, PathLikelihood, Values
from errw._estimation.infer.folds import originals
from errw._graph.base import BaseGraph
from errw._models.walk_paths import Paths

# A log-likelihood ratio that chance gives once in 10,000 times, and its standard deviate.
_CLEAR_GAIN, _CLEAR_DEVIATE = 7.57, 3.89
_MATERIAL_FACTOR = 1.5


@dataclass(frozen=True)
class Nested:
    """The best fits of dw with backtrack at 1, of backtrack with dw at 0, and of both."""

    dw_alone: Estimate
    backtrack_alone: Estimate
    both: Estimate

    @classmethod
    def of(cls, likelihood: PathLikelihood, power: float, decay: float) -> "Nested":
        plain = {**PLAIN, "power": power, "decay": decay}
        fits = (["dw"], ["backtrack"], ["dw", "backtrack"])
        return cls(*(likelihood.reported(likelihood.maximize(plain, free), free) for free in fits))

    def caution(self) -> str | None:
        """A sentence, if the estimate of dw alone clearly rests on how often the paths go straight back."""
        alone, together = self.dw_alone.values["dw"], self.both.values["dw"]
        is_clear = self.both.log_likelihood - self.dw_alone.log_likelihood > _CLEAR_GAIN
        if (
            not is_clear
            or math.isnan(alone + together)
            or max(alone, together) <= _MATERIAL_FACTOR * min(alone, together)
        ):
            return None
        backtrack = self.both.values["backtrack"]
        cause = "steps that go straight back" if backtrack else "the absence of steps that go straight back"
        return (
            f"the estimate of dw alone, {alone:.3g}, rests on {cause}: with backtrack fitted too "
            f"({cell_text(backtrack)}), dw is {together:.3g}"
        )


def caution_for(likelihood: PathLikelihood, values: Values) -> str | None:
    """`Nested.caution` for the best dw alone. A quick test spares the other fits where it cannot apply."""
    if not math.isfinite(values["dw"]) or likelihood.backtrack_deviate(values) < _CLEAR_DEVIATE / 2:
        return None
    return Nested.of(likelihood, values["power"], values["decay"]).caution()


def fading_gain(graph: BaseGraph, paths: Paths, reinforce: str) -> float:
    """What decay adds to the log-likelihood where all else is fitted too. Copies of a path count once.

    A habit of going back, or a power below 1, also favours recent ways over those that were used most.
    """
    is_first = np.zeros(len(paths.lengths), bool)
    is_first[np.unique(originals(paths), return_index=True)[1]] = True
    likelihood = PathLikelihood(graph, paths.select(is_first), reinforce, None, None)
    fading, lasting = (
        likelihood.maximize(PLAIN, free) for free in (PARAMETERS, ("dw", "power", "backtrack"))
    )
    return fading.log_likelihood - lasting.log_likelihood
