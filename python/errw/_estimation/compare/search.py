"""Fitting a model to a sequence by simulation."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from errw._estimation.compare.candidates import Candidate, Values
from errw._estimation.compare.profile import Profile
from errw._models.model import Model, draw_sequences
from errw._statistics.registry import SCORES
from errw._statistics.statistic import Floats

_GENERATIONS = 6
_POINTS_PER_PARAMETER = 16
_ELITE_PER_PARAMETER = 4
_FIRST_GENERATION_FACTOR = 2
RUNS_PER_REALIZATION = 5
# Keeps the cloud from collapsing, say onto one side of the step between two whole numbers.
_JITTER = 0.01


@dataclass(frozen=True)
class FittedModel:
    """A fitted model: its best parameters, and the realizations to score."""

    values: Values
    runs: list[Profile]


class ParameterSearch:
    """The search for the parameters under which `candidate` gives sequences most like `target`.

    It is the cross-entropy method on the unit cube: try a cloud of points with one realization each, keep
    the best so far, and draw the next cloud from their mean and covariance. That needs no gradient, takes
    whole numbers in its stride, and follows the ridges along which parameters trade off.
    """

    def __init__(self, candidate: Candidate, target: Profile, seed: int, pool: Executor) -> None:
        self._candidate, self._target, self._pool = candidate, target, pool
        self._rng = np.random.default_rng(seed)

    def fit(self, realizations: int, advance: Callable[[float], None]) -> FittedModel:
        """Search, then run the best points again and keep the `realizations` nearest to the target.

        The runs come from all the best points, as one sequence seldom singles out one, and their spread has
        to show that doubt. Only the nearest are kept, as early luck makes the curves of one model differ
        severalfold, and every other statistic moves with them. `advance` is told the fraction done.
        """
        elite = self._elite(advance)
        repeats = math.ceil(RUNS_PER_REALIZATION * realizations / len(elite))
        losses, runs = zip(*self._run(elite.repeat(repeats, axis=0)), strict=True)
        # One lucky run must not decide which point is reported.
        best = np.median(np.reshape(losses, (len(elite), repeats)), axis=1).argmin()
        nearest = np.argsort(losses, kind="stable")[:realizations]
        return FittedModel(self._values(elite[best]), [runs[index] for index in nearest])

    def _elite(self, advance: Callable[[float], None]) -> Floats:
        dimension = len(self._candidate.parameters)
        size = _POINTS_PER_PARAMETER * dimension
        cloud = self._latin_hypercube(_FIRST_GENERATION_FACTOR * size, dimension)
        elite, losses = np.empty((0, dimension)), np.empty(0)
        for generation in range(1, _GENERATIONS + 1):
            losses = np.append(losses, [loss for loss, _ in self._run(cloud)])
            best = np.argsort(losses, kind="stable")[: _ELITE_PER_PARAMETER * dimension]
            elite, losses = np.vstack([elite, cloud])[best], losses[best]
            cloud = self._around(elite, size)
            advance(generation / (_GENERATIONS + 1))
        return elite

    def _run(self, points: Floats) -> Iterator[tuple[float, Profile]]:
        """The loss and the profile of one realization at each point."""
        models = [self._candidate.build(self._values(point)) for point in points]
        # Seeds are drawn here and not in the threads, so that their number changes nothing.
        return self._pool.map(self._realize, models, self._rng.integers(2**63, size=len(models)).tolist())

    def _realize(self, model: Model, seed: int) -> tuple[float, Profile]:
        run = Profile(draw_sequences(model, len(self._target), 1, seed, 1, None)[0])
        loss = sum(
            SCORES[name].weight * run.distance(self._target, name) for name in self._candidate.fitted_to
        )
        return loss, run

    def _values(self, point: Floats) -> Values:
        pairs = zip(self._candidate.parameters, point.tolist(), strict=True)
        return {parameter.name: parameter.at(position) for parameter, position in pairs}

    def _latin_hypercube(self, size: int, dimension: int) -> Floats:
        strata = self._rng.permuted(np.tile(np.arange(size), (dimension, 1)), axis=1).T
        points: Floats = (strata + self._rng.random(strata.shape)) / size
        return points

    def _around(self, elite: Floats, size: int) -> Floats:
        """Normal draws with the mean and covariance of `elite`, as random sums of its deviations."""
        centre = elite.mean(axis=0)
        mix = self._rng.normal(size=(size, len(elite))) / np.sqrt(len(elite) - 1)
        jitter = self._rng.normal(scale=_JITTER, size=(size, len(centre)))
        points: Floats = (centre + np.einsum("pe,ed->pd", mix, elite - centre) + jitter).clip(0, 1)
        return points
