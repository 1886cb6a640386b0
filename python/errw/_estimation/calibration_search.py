"""The search for the dw that gives an exponent: scan ln dw, fit a curve and add walks, and check."""

import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from errw._base.errors import CalibrationError
from errw._base.progress import Update
from errw._base.seeds import child_seed
from errw._estimation.calibration_point import Batch, Horizon, Point
from errw._estimation.calibration_response import Response
from errw._graph.graph import Graph
from errw._models.model import Ensemble, draw_curves
from errw._models.reinforced_walk import ReinforcedWalk
from errw._statistics.heaps_fit import fit_curve, standard_error

# The scan covers these powers of ten of dw, in units of a node's mean strength.
_SCAN = (-5, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3, 4, 6, 9)
_LARGEST_LOG_DW = 700.0  # Its exponential is still finite.
_SAME_LOG_DW = 1e-6

# A rough point has this many walks, or more if they are short, and so noisier and cheaper.
_ROUGH_WALKS = 32
_ROUGH_STEPS_IN_ALL = 200_000
# Trapping times are heavy-tailed, so the error of fewer walks than this many rough points' is not trusted.
_TRUSTED_MULTIPLE = 4
_UNTRUSTED_ERRORS = 2
_MOST_WALKS = 2**18
# When walks are added, a few more are taken than the error asks for, and their number grows within bounds.
_SPARE_WALKS = 1.03
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 3.0

# For each whole walk, so many in all get as far as the time that lies so many twentieths of a decade before
# the end. They cost as much as 3.3 whole walks, and give the precision of 4 to 8.
_SHORTER_WALKS = ((4, 6), (7, 15), (24, 35))
_USUAL_WORTH = 7
_SHORTEST_WALK = 4
_MOST_WHOLE_WALKS = _MOST_WALKS // 4

# While scanning, in standard errors: a rough point this far below the target may still reach it, and one that
# is this far from it needs no more walks. The highest point of all reaches it if it is this near.
_SCAN_DOUBT, _SCAN_DECISIVE, _SCAN_NEAR = 4, 3, 2
# A rough point this far above the target is so even if its error is much too small.
_SCAN_CERTAIN = 10

# A new point aims this many tolerances to one side of the target, which shows the slope. Farther than
# _FARTHEST_ASIDE in β, or _FARTHEST_BELOW in ln dw, it would say more about the bend than about the answer.
_AIM_ASIDE = 4
_FARTHEST_ASIDE, _FARTHEST_BELOW = 0.01, 1.0
# The width of the interval rests on the slope. So the second and third points are flanks, which aim so many
# of their own errors aside, if the error is still over so many tolerances and most walks are yet to come.
_FLANKS = {1: 6, 2: -6}
_FLANK_ABOVE = 2
# A point adds at most this share to what is known.
_MOST_GAIN = 0.7
_MOST_POINTS = 60
# The curve is fitted again around its own answer, until that moves less than this in ln dw.
_REFITS, _SETTLED = 4, 0.05
# Walks that are all alike have no error. It then counts as this share of the tolerance.
_LEAST_ERROR = 0.05

# The answer is checked on fresh seeds: first roughly, to this many tolerances, which is cheaper. It passes
# within this many tolerances of the target, and otherwise the search goes on with those walks, so many times.
_ROUGH_CHECK = 1.6
_CHECK_MARGIN = 3
_ATTEMPTS = 6

# The length of the search is unknown, so the progress bar covers this share of what is left with each batch.
_PROGRESS_PER_BATCH = 0.015
_PROGRESS_AT_CHECK = 0.6


class Answer(NamedTuple):
    """A dw, and its 95% interval."""

    dw: float
    interval: tuple[float, float]


class _Fit(NamedTuple):
    """The curve, the `x` at which it meets the target, and the `lowest` x from which it falls."""

    response: Response
    x: float
    lowest: float


class DwSearch:
    """The search for the dw at which walks of `steps` on `graph` have the exponent `target`.

    The scan starts at the dw `near`, if there is a guess. `earlier` are the `points` of another search on
    this graph, whose walks are used as far as they go.
    """

    def __init__(
        self,
        graph: Graph,
        *,
        target: float,
        steps: int,
        tolerance: float,
        seed: int,
        threads: int | None,
        near: float | None = None,
        earlier: Iterable[Point] = (),
    ) -> None:
        self.graph, self.target, self.steps, self.seed = graph, target, steps, seed
        self._tolerance, self._threads, self._near = tolerance, threads, near
        self._update: Update | None = None
        self._progress = 0.0
        self._seeds = (child_seed(seed, index) for index in itertools.count())
        self._rough_walks = max(_ROUGH_WALKS, _ROUGH_STEPS_IN_ALL // steps)
        self._trusted_walks = _TRUSTED_MULTIPLE * self._rough_walks
        weight = 1.0 if graph.weights is None else float(np.median(graph.weights))
        unit = math.log(weight) + math.log(2 * graph.n_edges / graph.n_nodes)
        self._grid = [min(unit + power * math.log(10), _LARGEST_LOG_DW) for power in _SCAN]
        self._horizon = Horizon(steps)
        times = self._horizon.t[::-1].tolist()
        self._shorter = [
            (multiple, times[back])
            for multiple, back in _SHORTER_WALKS
            if back < len(times) and times[back] >= _SHORTEST_WALK
        ]
        self._points = {
            point.x: Point(point.x, point.batches, self._horizon)
            for point in earlier
            if point.walks_reaching(steps + 1)
        }

    @property
    def points(self) -> list[Point]:
        """Every measurement so far, in order of dw."""
        return [self._points[x] for x in sorted(self._points)]

    def find(self, update: Update | None) -> Answer:
        """Return the answer, unchecked."""
        self._update = update
        return self._close_in(self._scan())

    def find_and_check(self, update: Update | None) -> tuple[Answer, Ensemble]:
        """Return the answer, and whole walks at that dw which played no part in finding it."""
        answer = self.find(update)
        for _ in range(_ATTEMPTS):
            self._progress = _PROGRESS_AT_CHECK
            check, has_passed = self._check(answer.dw)
            point = self._add(math.log(answer.dw), [_batch(check)])
            if has_passed:
                return answer, check
            answer = self._close_in(point.x)
        raise self._out_of_reach("could not be held on fresh seeds")

    def _scan(self) -> float:
        """A first x, near the last place in the scan where β falls through the target.

        The last, because β can also rise with dw, where unreinforced walks exhaust the graph.
        """
        grid, target = self._grid, self.target
        if self._near is not None:
            higher = (x for x in grid if x > math.log(self._near))
            start = next((x for x in higher if not self._may_reach(self._rough(x))), None)
            if start is not None and (found := self._first_clear_crossing(start)) is not None:
                return found
        if target <= self._rough(grid[-1]).beta:
            raise self._out_of_reach("is out of reach")
        if (found := self._first_clear_crossing(grid[-1])) is not None:
            return found
        for x in reversed(grid[:-1]):
            if not self._may_reach(self._rough(x)):
                continue
            if self._refine(x, self._tolerance, decisive=_SCAN_DECISIVE).beta >= target:
                return x
        best = max(map(self._rough, grid), key=lambda point: point.beta)
        if best.beta + _SCAN_NEAR * min(best.error, self._tolerance) >= target:
            return best.x
        raise self._out_of_reach("is out of reach")

    def _first_clear_crossing(self, start: float) -> float | None:
        """Go down the scan from `start` to a β that is clearly above the target, and interpolate."""
        below = self._rough(start)
        for x in reversed([x for x in self._grid if x < start]):
            point = self._rough(x)
            if point.beta < self.target:
                below = point
                continue
            if self._is_above(point, _SCAN_DECISIVE) and not self._is_above(point, _SCAN_CERTAIN):
                point = self._refine(x, math.inf)
            if self._is_above(point, _SCAN_DECISIVE):
                return x + (below.x - x) * (point.beta - self.target) / (point.beta - below.beta)
        return None

    def _may_reach(self, point: Point) -> bool:
        return point.beta + _SCAN_DOUBT * point.error >= self.target

    def _is_above(self, point: Point, errors: float) -> bool:
        return point.beta - errors * point.error > self.target

    def _close_in(self, x: float) -> Answer:
        """Add points on either side of the answer, until the curve's β there is known to the tolerance."""
        fit, added = self._fit(x), 0
        for number in range(_MOST_POINTS):
            spread = min(self._points.values(), key=lambda point: abs(point.x - fit.x)).spread
            trusted_error = max(spread / math.sqrt(self._trusted_walks), _LEAST_ERROR * self._tolerance)
            error, goal = fit.response.error_at(fit.x), min(self._tolerance, trusted_error)
            if error <= goal or added >= _MOST_WHOLE_WALKS:
                break
            gain = min(_SPARE_WALKS * (error / goal) ** 2 - 1, _MOST_GAIN)
            walks = math.ceil(gain * (spread / error) ** 2 / _USUAL_WORTH)
            walks = min(max(walks, _ROUGH_WALKS, self._rough_walks // 2), _MOST_WHOLE_WALKS // 2)
            if number in _FLANKS and error > _FLANK_ABOVE * goal:
                aside = _FLANKS[number] * spread / math.sqrt(_USUAL_WORTH * walks)
            else:
                aside = (-1 if fit.response.leans_high else 1) * min(_AIM_ASIDE * goal, _FARTHEST_ASIDE)
            aim = self.target + aside
            x = self._crossing(fit.response, aim, max(fit.lowest, fit.x - _FARTHEST_BELOW))
            self._grow(x, walks + self._whole_walks(x))
            fit, added = self._fit(fit.x), added + walks
        crossings = fit.response.crossings(self.target).clip(self._grid[0], self._grid[-1])
        low, high = np.quantile(crossings, [0.025, 0.975])
        reaches_zero = low < self._grid[0] + _SAME_LOG_DW
        interval = (0.0 if reaches_zero else math.exp(min(low, fit.x)), math.exp(max(high, fit.x)))
        return Answer(math.exp(fit.x), interval)

    def _fit(self, x: float) -> _Fit:
        """Fit the curve around `x`, and then around its answer, to the points from which β falls."""
        points = self.points
        xs, betas = np.array([(point.x, point.beta) for point in points]).T
        errors = np.array([self._cautious_error(point) for point in points])
        peak = int(np.argmax(betas - _SCAN_DECISIVE * errors))
        is_lower = betas[peak] - betas > _SCAN_DECISIVE * np.hypot(errors, errors[peak])
        rises = is_lower[:peak].any()
        kept, lowest = (slice(peak, None), xs[peak]) if rises else (slice(None), self._grid[0])
        seed = next(self._seeds)
        for _ in range(_REFITS):
            response = Response(xs[kept], betas[kept], errors[kept], target=self.target, centre=x, seed=seed)
            centre, x = x, self._crossing(response, self.target, lowest)
            if abs(x - centre) < _SETTLED:
                break
        return _Fit(response, x, lowest)

    def _crossing(self, response: Response, beta: float, lowest: float) -> float:
        return float(np.median(response.crossings(beta).clip(lowest, self._grid[-1])))

    def _cautious_error(self, point: Point) -> float:
        is_rough = len(point.batches) == 1 and point.walks_reaching(1) < self._trusted_walks
        return max(point.error * (_UNTRUSTED_ERRORS if is_rough else 1), _LEAST_ERROR * self._tolerance)

    def _check(self, dw: float) -> tuple[Ensemble, bool]:
        """Whole walks on fresh seeds, and whether their β is near enough to the target."""
        walks = self._walk(dw, self.steps + 1, self._trusted_walks)
        for goal in (_ROUGH_CHECK * self._tolerance, self._tolerance):
            while (error := standard_error(walks.t, walks.distinct)) > goal:
                if (have := len(walks.distinct)) >= _MOST_WALKS:
                    break
                more = self._walk(dw, self.steps + 1, min(_grown(have, error / goal), _MOST_WALKS) - have)
                walks = Ensemble(
                    t=walks.t, distinct=np.concatenate([walks.distinct, more.distinct]), seed=self.seed
                )
            beta = fit_curve(walks.t, walks.distinct.mean(axis=0), None).beta
            if abs(beta - self.target) <= _CHECK_MARGIN * max(self._tolerance, error / _ROUGH_CHECK):
                return walks, True
        return walks, False

    def _rough(self, x: float) -> Point:
        """A point of the scan, made on demand: those of small dw are dear and seldom needed."""
        if (missing := self._rough_walks - self._whole_walks(x)) > 0:
            self._add(x, [_batch(self._walk(math.exp(x), self.steps + 1, missing))])
        return self._points[x]

    def _refine(self, x: float, error: float, *, decisive: float = math.inf) -> Point:
        """Add walks until the error is trusted and this small, or β is `decisive` errors from the target."""
        point = self._grow(x, self._whole_walks(x))
        while (have := self._whole_walks(x)) < _MOST_WHOLE_WALKS:
            if point.error <= error or abs(point.beta - self.target) > decisive * point.error:
                break
            point = self._grow(x, min(_grown(have, point.error / error), _MOST_WHOLE_WALKS))
        return point

    def _grow(self, x: float, whole: int) -> Point:
        """Bring a point to so many whole walks, and to the shorter ones that go with them."""
        batches: list[Batch] = []
        for multiple, length in [(1, self.steps + 1), *self._shorter]:
            have = self._points[x].walks_reaching(length) if x in self._points else 0
            missing = multiple * whole - have - sum(len(batch.distinct) for batch in batches)
            if missing > 0:
                batches.append(_batch(self._walk(math.exp(x), length, missing)))
        return self._add(x, batches)

    def _whole_walks(self, x: float) -> int:
        return self._points[x].walks_reaching(self.steps + 1) if x in self._points else 0

    def _add(self, x: float, batches: list[Batch]) -> Point:
        earlier = self._points[x].batches if x in self._points else []
        self._points[x] = Point(x, earlier + batches, self._horizon)
        return self._points[x]

    def _walk(self, dw: float, length: int, walks: int) -> Ensemble:
        model = ReinforcedWalk(self.graph, dw=dw)
        ensemble = draw_curves(model, length, walks, next(self._seeds), self._threads, self._report)
        self._progress += _PROGRESS_PER_BATCH * (1 - self._progress)
        self._report(1)
        return ensemble

    def _report(self, _share_of_batch: float) -> None:
        if self._update is not None:
            self._update(self._progress)

    def _out_of_reach(self, why: str) -> CalibrationError:
        scan = [self._rough(x) for x in self._grid]
        best = self._refine(max(scan, key=lambda point: point.beta - point.error).x, self._tolerance)
        low, high = max(0.0, min(point.beta for point in scan)), best.beta
        return CalibrationError(
            f"beta = {self.target:.3f} {why}: on this graph, walks of {self.steps:,} steps give exponents "
            f"between {low:.3f} and {high:.3f} (exclusive), whatever dw is",
            (low, high),
        )


def _grown(walks: int, excess: float) -> int:
    """The number of walks to go on to, if the error of so many is `excess` times too large."""
    return math.ceil(walks * min(max(_SPARE_WALKS * excess**2, _LEAST_GROWTH), _MOST_GROWTH))


def _batch(ensemble: Ensemble) -> Batch:
    # A search keeps all its walks, and this halves their memory.
    return Batch(ensemble.t, ensemble.distinct.astype(np.float32))
