"""Whether paths return to their own ways more often than the other paths' choices predict.

Under fixed weights, however unequal, a walker's own past says no more of its next step than other paths do.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from errw._estimation.infer.fixed_weights import Choices, Counts, Mask
from errw._estimation.infer.folds import FEWEST_PATHS, dealt, long_count, originals, totals
from errw._graph.base import BaseGraph, is_directed
from errw._graph.digraph import DiGraph
from errw._models.walk_paths import Integers, Paths
from errw._models.walk_steps import Floats

_FOLDS = 10
# The ratio is an estimate that people quote, so its folds do not depend on the caller's seed.
_SEED = 0
# A share or a chance below this is rounding.
_ROUNDING = 1e-9
#: Reinforcement needs an interval above this. Where few paths pass each node, the fitted weights are rough,
#: and popular links alone raise the ratio by about so much.
CLEAR_RATIO = 1.05


class ReturnRatio(NamedTuple):
    """The ratio and its interval, which are NaN if too few paths could return."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def shows_reinforcement(self) -> bool:
        return self.low > CLEAR_RATIO


def return_ratio(graph: BaseGraph, paths: Paths, reinforce: str, level: float) -> ReturnRatio:
    """The steps onto an edge, arc or node that their path had used, over the number that others predict."""
    original = originals(paths)
    if long_count(paths, original) < FEWEST_PATHS:
        return ReturnRatio()
    choices, fold_of = Choices.of(graph, paths), dealt(paths, original, _FOLDS, _SEED)
    is_onward = choices.is_onward
    if not is_onward.any():
        return ReturnRatio()
    returned, chance = np.zeros((2, len(is_onward)))
    for fold in range(_FOLDS):
        is_held = (fold_of == fold)[choices.path]
        shares = Counts(choices, is_onward & ~is_held).onward_shares()
        if reinforce == "node":
            is_return, used = _to_visited_nodes(graph.n_nodes, choices, paths.select(fold_of == fold), shares)
        else:
            both_ways = reinforce == "edge" and not is_directed(graph)
            is_return, used = _along_crossed_arcs(choices, is_held, shares, both_ways)
        # Where no other path went on from a node, nothing predicts the step, so it is left out.
        ahead = choices.at_node(shares)[choices.taken[is_held]] - shares[choices.back[is_held]]
        counts = is_onward[is_held] & (ahead > _ROUNDING)
        steps = np.flatnonzero(is_held)[counts]
        returned[steps], chance[steps] = is_return[counts], (used[counts] / ahead[counts]).clip(0, 1)

    owner = original[choices.path]
    # A step that was sure to return and did, as on a ring, or sure not to, is no evidence either way.
    if len(np.unique(owner[abs(returned - chance) > 100 * _ROUNDING])) < FEWEST_PATHS:
        return ReturnRatio()
    return _with_interval(totals(owner, returned), totals(owner, chance), level)


def _along_crossed_arcs(
    choices: Choices, is_held: Mask, shares: Floats, both_ways: bool
) -> tuple[Mask, Floats]:
    """For each held step, whether its path had crossed its arc, and the share of such arcs ahead of it."""
    path, taken, back = choices.path[is_held], choices.taken[is_held], choices.back[is_held]
    # In the order of time: each step's way back, its arc, and the opposite arc. The first is only looked up.
    arcs = np.column_stack([back, taken, choices.reverse[is_held]]).ravel() % len(shares)
    is_crossed = np.tile([False, True, both_ways], len(path))
    paths_arcs = path.repeat(3) * len(shares) + arcs
    was_crossed = _sums_before(paths_arcs, is_crossed.astype(np.float64)) > 0
    paths_nodes = path.repeat(3) * len(shares) + choices.source[arcs]
    used = _sums_before(paths_nodes, shares[arcs] * (is_crossed & ~was_crossed))
    return was_crossed[1::3], used[1::3] - shares[back] * was_crossed[::3]


def _sums_before(groups: Integers, values: Floats) -> Floats:
    """For each value, the sum of the earlier ones in its group."""
    order = np.argsort(groups, kind="stable")
    before = np.append(0, values[order].cumsum())[:-1]
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    sums = np.empty(len(values))
    sums[order] = before - before[starts].repeat(np.diff(starts, append=len(order)))
    return sums


def _to_visited_nodes(n_nodes: int, choices: Choices, held: Paths, shares: Floats) -> tuple[Mask, Floats]:
    """For each held step, whether its path had visited its end, and the share of such arcs ahead of it."""
    # The engine adds these up for a walk that reinforces nodes once and never goes back. Its graph would drop
    # an arc of weight 0.
    weights = shares[: len(choices.ends)].clip(_ROUNDING**2)
    steps = held.weighed(DiGraph.from_edges(choices.ends, weights=weights, n_nodes=n_nodes), "node", 0, 0)
    return steps.uses > 0, steps.uses + steps.other_uses


def _with_interval(counts: Floats, expected: Floats, level: float) -> ReturnRatio:
    """The ratio of two sums over independent paths, with Fieller's interval.

    That holds each r for which a t test finds the mean of counts − r·expected to be 0.
    """
    both = np.array([counts, expected])[:, counts + expected > 0]
    size, sums = both.shape[1], both.sum(axis=1)
    # Each sum is uncertain by at least one step, also where it is 0 and so has no spread.
    covariance = size * np.cov(both) + np.eye(2)
    reach = stdtrit(size - 1, (1 + level) / 2)
    # The ends are the roots of a·r² − 2·b·r + c.
    (c, b), (_, a) = (np.outer(sums, sums) - reach**2 * covariance).tolist()
    root, (count, total) = b + math.sqrt(max(b * b - a * c, 0)), sums.tolist()
    return ReturnRatio(
        count / total if total > _ROUNDING else math.inf,
        c / root if c > 0 else 0.0,
        root / a if a > 0 else math.inf,
    )
