"""The likelihood of paths under one rule, and its maximum over some of dw, power, backtrack and decay."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from errw._estimation.ascent import NO_GAIN, Point, ascend
from errw._estimation.infer.likelihood_ratio import best_dw
from errw._graph.base import BaseGraph
from errw._models.walk_paths import Paths
from errw._models.walk_steps import Floats, Steps

Values: TypeAlias = Mapping[str, float]

#: In the engine's order.
PARAMETERS = ("dw", "power", "backtrack", "decay")
#: The plain random walk. A parameter that is neither fitted nor given has this value.
PLAIN: Values = {"dw": 0.0, "power": 1.0, "backtrack": 1.0, "decay": 0.0}
HIGHEST_POWER = 8.0
# dw and backtrack are searched in their logarithms, this far to either side. Beyond is as good as 0 or
# infinity.
_FARTHEST = 25.0
# A search starts no further out than this, where the likelihood still has a slope.
_NEAR = 4.0
_MOST_REFINEMENTS, _NEAR_ZERO = 40, 5e-4
# Faded uses below this weigh nothing at any dw that is searched, and would only stretch the scan of dw.
_FORGOTTEN = 1e-20


@dataclass(frozen=True)
class Estimate:
    """The best values of all the parameters, with stand-ins where that is infinite or there is none."""

    values: Values
    log_likelihood: float


class PathLikelihood:
    """The likelihood of `paths` when `reinforce` is reinforced, at a `power` and `decay`, or None for any."""

    def __init__(
        self, graph: BaseGraph, paths: Paths, reinforce: str, power: float | None, decay: float | None
    ) -> None:
        self._counted = paths.counted(graph, reinforce, power, decay)
        # A decay far below 1 / this hardly shows. So it is searched in ln(1 + decay·this), which reaches 0.
        self._longest = int(paths.lengths.max(initial=1))
        weights = None if reinforce == "node" or not graph.n_edges else graph.weights
        #: The dw that doubles a typical weight at its first use.
        self.unit = 1.0 if weights is None else float(weights.mean())

    def steps(self, values: Values) -> Steps:
        steps = Steps.of(self._counted, **{name: values[name] for name in PARAMETERS[1:]})
        if not values["decay"]:
            return steps
        uses, other_uses = (np.where(each < _FORGOTTEN, 0, each) for each in (steps.uses, steps.other_uses))
        return replace(steps, uses=uses, other_uses=other_uses)

    def maximize(self, held: Values, free: Sequence[str]) -> Estimate:
        """The maximum over the `free` parameters, where the others have their `held` values."""
        if "dw" not in free:
            return self._at_zero_if_best(self._ascend(held, free), free)
        if len(free) == 1:
            return self._with_best_dw(held)
        # Going straight back and reinforcement can stand in for each other, so each gets a head start.
        starts = [held]
        if "backtrack" in free:
            starts.append(self._ascend({**held, "dw": 0.0}, ["backtrack"]).values)
        starts = [self._with_best_dw(start).values for start in starts]
        if "decay" in free:
            # A short memory can look like no reinforcement at a decay of 0, where the search would then stay.
            starts.append({**starts[-1], "dw": self.unit, "decay": 0.3})
        reached = [self._ascend(start, free) for start in starts]
        best = max(reached, key=lambda estimate: estimate.log_likelihood)
        return self._with_best_dw(self._at_zero_if_best(best, free).values)

    def interval(self, best: Estimate, free: Sequence[str], name: str, drop: float) -> tuple[float, float]:
        """The values of one parameter at which the best of the others is within `drop` of the maximum."""
        others = [other for other in free if other != name]
        if best.values["backtrack"] == 0 and "backtrack" in others:
            others.remove("backtrack")  # No path goes back, so 0 is best whatever the rest are.

        def excess(position: float) -> float:
            """Above 0 inside the interval. With its square roots, it is nearly linear on either side."""
            profile = self._ascend({**best.values, name: self._value(name, position)}, others)
            return math.sqrt(drop) - math.sqrt(max(best.log_likelihood - profile.log_likelihood, 0.0))

        def end(bound: float, beyond: float) -> float:
            inside, stride = (self._position(name, best.values[name]), math.sqrt(drop)), 0.25
            while inside[0] != bound:
                left = bound - inside[0]
                position = bound if abs(left) <= stride else inside[0] + math.copysign(stride, left)
                if (found := excess(position)) < 0:
                    root = _root(excess, inside, (position, found))
                    # So far out, it is only the other parameter that has met its own bound.
                    return (
                        beyond
                        if math.copysign(1, bound) * root > _FARTHEST - _NEAR and bound
                        else self._value(name, root)
                    )
                inside, stride = (position, found), 2 * stride
            return beyond

        low, high = self._bounds(name)
        return end(low, 0.0), end(high, 1.0 if name == "decay" else math.inf)

    def reported(self, best: Estimate, free: Sequence[str]) -> Estimate:
        """The estimate without stand-ins: infinite at the end of a search, NaN if any value would do."""
        values, steps = dict(best.values), self.steps(best.values)
        if "dw" in free:
            values["dw"], *_ = best_dw(steps)
        for name in set(free) - {"dw"}:
            ends = ({**best.values, name: self._value(name, bound)} for bound in self._bounds(name))
            is_low, is_high = (self._point(end, []).value > best.log_likelihood - NO_GAIN for end in ends)
            if is_high and (is_low or values["dw"] == math.inf):
                values[name] = math.nan
            elif is_high and name == "backtrack":
                values[name] = math.inf
        return Estimate(
            values, steps.log_likelihood(math.inf) if values["dw"] == math.inf else best.log_likelihood
        )

    def backtrack_deviate(self, values: Values) -> float:
        """At the best dw, about how many standard errors backtrack would move if it were fitted too."""
        point = self._point(values, ["dw", "backtrack"])
        (of_dw, shared), (_, own) = point.information.tolist()
        left = own - (shared**2 / of_dw if of_dw > 0 else 0.0)
        return abs(point.gradient[1]) / math.sqrt(left) if left > 0 else 0.0

    def _with_best_dw(self, values: Values) -> Estimate:
        steps = self.steps(values)
        dw, *_ = best_dw(steps)
        dw = 0.0 if math.isnan(dw) else min(dw, self._value("dw", _FARTHEST))
        return Estimate({**values, "dw": dw}, steps.log_likelihood(dw))

    def _at_zero_if_best(self, estimate: Estimate, free: Sequence[str]) -> Estimate:
        """A search in its logarithm only comes near backtrack = 0."""
        if "backtrack" not in free:
            return estimate
        never_back = {**estimate.values, "backtrack": 0.0}
        value = self.steps(never_back).log_likelihood(never_back["dw"])
        return Estimate(never_back, value) if value > estimate.log_likelihood - NO_GAIN else estimate

    def _ascend(self, start: Values, free: Sequence[str]) -> Estimate:
        def values_at(position: Floats) -> Values:
            moved = zip(free, position.tolist(), strict=True)
            return {**start, **{name: self._value(name, place) for name, place in moved}}

        if not free:
            return Estimate(start, self._point(start, free).value)
        low, high = np.transpose([self._bounds(name) for name in free])
        near = np.array([math.inf if name == "decay" else _NEAR for name in free])
        first = np.array([self._position(name, start[name]) for name in free]).clip(-near, near)
        point = ascend(
            lambda position: self._point(values_at(position), free),
            first,
            low=low,
            high=high,
            longest=np.array([{"power": 0.5, "decay": 1.0}.get(name, 3.0) for name in free]),
            evaluations=100,
        )
        return Estimate(values_at(point.position), point.value)

    def _point(self, values: Values, free: Sequence[str]) -> Point:
        return Point.scaled(
            np.array([self._position(name, values[name]) for name in free]),
            self._counted.log_likelihood(*(values[name] for name in PARAMETERS)),
            [PARAMETERS.index(name) for name in free],
            np.array([values[name] + 1 / self._longest if name == "decay" else 1.0 for name in free]),
        )

    def _position(self, name: str, value: float) -> float:
        if name == "power":
            return value
        if name == "decay":
            return math.log1p(value * self._longest)
        relative = value / (self.unit if name == "dw" else 1.0)
        return min(max(math.log(relative), -_FARTHEST), _FARTHEST) if relative else -_FARTHEST

    def _value(self, name: str, position: float) -> float:
        if name == "power":
            return position
        if name == "decay":
            return (
                1.0
                if position >= self._position(name, 1.0)
                else min(math.expm1(position) / self._longest, 1.0)
            )
        return math.exp(position) * (self.unit if name == "dw" else 1.0)

    def _bounds(self, name: str) -> tuple[float, float]:
        if name == "decay":
            return 0.0, self._position(name, 1.0)
        return (0.0, HIGHEST_POWER) if name == "power" else (-_FARTHEST, _FARTHEST)


def _root(
    function: Callable[[float], float], inside: tuple[float, float], outside: tuple[float, float]
) -> float:
    """Where `function` is 0, between a point and value above that and one below, by false position."""
    for _ in range(_MOST_REFINEMENTS):
        # Keeping clear of both ends makes sure of progress where the function bends.
        share = min(max(inside[1] / (inside[1] - outside[1]), 0.1), 0.9)
        position = inside[0] + share * (outside[0] - inside[0])
        value = function(position)
        if abs(value) < _NEAR_ZERO:
            break
        inside, outside = ((position, value), outside) if value > 0 else (inside, (position, value))
    return position
