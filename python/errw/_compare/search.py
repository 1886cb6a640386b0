"""Fitting a model to a sequence by simulation, and drawing realizations that follow its Heaps' curve."""

import heapq
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from operator import itemgetter

import numpy as np

from errw import _core
from errw._compare.candidates import Candidate, Values
from errw._compare.profile import DISTANCES, Floats, Profile

_GENERATIONS = 6
_POINTS_PER_PARAMETER = 16
_ELITE_PER_PARAMETER = 4
_FIRST_GENERATION_FACTOR = 2
_FINALISTS = 5
_RUNS_PER_FINALIST = 9
_RUNS_PER_REALIZATION = 4
# Keeps the cloud from collapsing, say onto one side of the step between two whole numbers.
_JITTER = 0.01
# The curve comes first: a model that cannot match both statistics must not give it up for the other.
_WEIGHTS = {"heaps": 3}


class Search:
    """The search for the parameters under which `candidate` gives sequences most like `target`.

    It is the cross-entropy method on the unit cube: try a cloud of points with one realization each, keep
    the best so far, and draw the next cloud from their mean and covariance. That needs no gradient, takes
    whole numbers in its stride, and follows the ridges along which parameters trade off.
    """

    def __init__(self, candidate: Candidate, target: Profile, seed: int, pool: Executor) -> None:
        self._candidate, self._target, self._pool = candidate, target, pool
        self._rng = np.random.default_rng(seed)

    def fit(self, advance: Callable[[float], None]) -> Values:
        """The best parameters found. `advance` is told the fraction done."""
        dimension = len(self._candidate.parameters)
        size = _POINTS_PER_PARAMETER * dimension
        cloud = self._latin_hypercube(_FIRST_GENERATION_FACTOR * size, dimension)
        elite, losses = np.empty((0, dimension)), np.empty(0)
        for generation in range(1, _GENERATIONS + 1):
            points, losses = np.vstack([elite, cloud]), np.append(losses, self._losses(cloud))
            best = np.argsort(losses, kind="stable")[: _ELITE_PER_PARAMETER * dimension]
            elite, losses = points[best], losses[best]
            cloud = self._around(elite, size)
            advance(generation / (_GENERATIONS + 1))

        # One lucky realization can put a poor point among the best, so the finalists run again. They are
        # judged by their better runs, as it is the realizations nearest the curve that get scored.
        finalists = np.vstack([elite.mean(axis=0), elite[: _FINALISTS - 1]])
        runs = self._losses(finalists.repeat(_RUNS_PER_FINALIST, axis=0)).reshape(_FINALISTS, -1)
        return self._values(finalists[np.sort(runs)[:, : _RUNS_PER_FINALIST // 3].sum(axis=1).argmin()])

    def realizations(self, values: Values, count: int) -> list[Profile]:
        """The `count` realizations nearest to the target's Heaps' curve, out of several times as many.

        Early luck makes the curves of one model differ severalfold, and every other statistic moves with
        them. Without this choice a model would be marked down for the spread of its curve.
        """
        models = [self._candidate.build(values)] * (count * _RUNS_PER_REALIZATION)
        return [run for _, run in heapq.nsmallest(count, self._run(models, ["heaps"]), key=itemgetter(0))]

    def _losses(self, points: Floats) -> Floats:
        models = [self._candidate.build(self._values(point)) for point in points]
        return np.array([loss for loss, _ in self._run(models, self._candidate.fitted_to)])

    def _run(self, models: list[_core.Model], statistics: list[str]) -> Iterator[tuple[float, Profile]]:
        """One realization of each model, after its summed distance from the target on these statistics."""

        def realize(model: _core.Model, seed: int) -> tuple[float, Profile]:
            run = Profile(model.sequences(self._candidate.steps, 1, seed, 1, None))
            return sum(_WEIGHTS.get(name, 1) * DISTANCES[name](run, self._target) for name in statistics), run

        # Seeds are drawn here and not in the threads, so that their number changes nothing.
        return self._pool.map(realize, models, self._rng.integers(2**63, size=len(models)).tolist())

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
