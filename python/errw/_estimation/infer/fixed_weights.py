"""Walks with no memory, on arcs whose weights are fitted to paths: the rival of reinforcement."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from errw._graph.base import BaseGraph
from errw._models.walk_paths import Integers, Paths
from errw._models.walk_steps import Floats

Mask: TypeAlias = NDArray[np.bool_]

#: In place of an arc, for a jump and for a step with no way back. It indexes a last arc, which weighs 0.
NO_ARC = -1
_ROUNDS = 4
# The graph's own weights count for one of these numbers of steps along each arc.
_PRIOR_STEPS = (1 / 16, 1 / 4, 1, 4, 16, 256)


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The steps of some paths, as choices among arcs.

    Only arcs that a step took or had behind it are listed. A node's other arcs follow them, merged into one.

    Attributes:
        ends: The two nodes of each listed arc.
        source: For each arc, its node, numbered from 0 among those that a step left.
        initial: Each arc's share of its node's weight in the graph.
        degree: The number of arcs out of each arc's node.
        path: For each step, its path.
        taken: The arc that each step took.
        back: The arc by which it could have gone straight back, unless that was the only one.
        reverse: The arc opposite to the one that it took.
        is_onward: Whether it was neither a jump nor a step straight back.
    """

    ends: Integers
    source: Integers
    initial: Floats
    degree: Integers
    path: Integers
    taken: Integers
    back: Integers
    reverse: Integers
    is_onward: Mask

    @classmethod
    def of(cls, graph: BaseGraph, paths: Paths) -> "Choices":
        nodes, starts = paths.nodes.astype(np.int64), paths.lengths.cumsum() - paths.lengths
        here, there = np.delete(nodes, starts + paths.lengths - 1), np.delete(nodes, starts)
        path = np.arange(len(starts)).repeat(paths.lengths - 1)
        pairs, pair_of = np.unique(
            np.append(here * graph.n_nodes + there, there * graph.n_nodes + here), return_inverse=True
        )
        ends, matrix = np.column_stack(np.divmod(pairs, graph.n_nodes)), graph.to_scipy()
        weight = matrix[ends[:, 0], ends[:, 1]]
        exists = weight > 0
        taken, reverse = np.where(exists, exists.cumsum() - 1, NO_ARC)[pair_of].reshape(2, -1)
        degree = np.diff(matrix.indptr)
        behind = np.where(np.diff(path, prepend=-1) == 0, np.roll(reverse, 1), NO_ARC)

        ends = ends[exists]
        sources, source = np.unique(ends[:, 0], return_inverse=True)
        share = weight[exists] / matrix.sum(axis=1)[ends[:, 0]]
        rest = (1 - np.bincount(source, share)).clip(0)
        return cls(
            ends=ends,
            source=np.append(source, np.arange(len(sources) + 1)),
            initial=np.concatenate([share, rest, [0]]),
            degree=np.concatenate([degree[ends[:, 0]], degree[sources], [0]]),
            path=path,
            taken=taken,
            back=np.where(degree[here] > 1, behind, NO_ARC),
            reverse=reverse,
            is_onward=(taken != NO_ARC) & (taken != behind),
        )

    def at_node(self, values: Floats) -> Floats:
        """For each arc, the sum of `values` over the arcs of its node."""
        return np.bincount(self.source, values)[self.source].astype(np.float64, copy=False)


class Counts:
    """How often the steps that `are_counted` took each arc, and had it behind them."""

    def __init__(self, choices: Choices, are_counted: Mask) -> None:
        self._choices, size = choices, len(choices.source)
        are_counted = are_counted & (choices.taken != NO_ARC)
        taken, back = choices.taken[are_counted], choices.back[are_counted]
        self._taken = np.bincount(taken, minlength=size).astype(np.float64)
        self._behind = np.bincount(back[back != NO_ARC], minlength=size).astype(np.float64)
        self._gone_back = int((taken == back).sum())

    def onward_shares(self) -> Floats:
        """Each arc's share of its node's weight by maximum likelihood, for steps that never go straight back.

        An arc that no step took has none. Smoothing would understate the popular arcs.
        """
        shares = _divided(self._taken, self._choices.at_node(self._taken))
        for _ in range(_ROUNDS):
            shares = self._improved(shares, self._taken, 0)
        return shares

    def smoothed(self, prior_steps: float) -> tuple[Floats, float]:
        """The shares and backtrack, where the graph's own weights count for `prior_steps` along each arc."""
        taken = self._taken + prior_steps * self._choices.degree * self._choices.initial
        shares, backtrack = _divided(taken, self._choices.at_node(taken)), 1.0
        for _ in range(_ROUNDS):
            back = backtrack * shares
            expected = float((self._behind * back / (1 - shares + back)).sum())
            backtrack *= self._odds_of_back(self._gone_back) / self._odds_of_back(expected)
            shares = self._improved(shares, taken, backtrack)
        return shares, backtrack

    def _odds_of_back(self, count: float) -> float:
        return (count + 0.5) / (float(self._behind.sum()) - count + 0.5)

    def _improved(self, shares: Floats, taken: Floats, backtrack: float) -> Floats:
        """One fixed-point update: the times that an arc was taken, over the chances that it had."""
        at_node = self._choices.at_node
        chances_behind = _divided(self._behind, 1 - shares + backtrack * shares)
        # A step with no way back has all of its node's weight before it, which is 1.
        chances = at_node(taken - self._behind + chances_behind) - (1 - backtrack) * chances_behind
        weights = _divided(taken, chances)
        return _divided(weights, at_node(weights))


def held_out_log_probabilities(choices: Choices, is_fitted: Mask, is_trial: Mask) -> Floats:
    """That of each other step, under weights and a backtrack from the fitted ones. NaN for a jump.

    How far the weights may leave the graph's own is settled among the fitted steps alone: those on trial are
    predicted from the rest.
    """
    rest, tried = Counts(choices, is_fitted & ~is_trial), is_fitted & is_trial
    best = max(_PRIOR_STEPS, key=lambda prior: np.nansum(_scored(choices, tried, *rest.smoothed(prior))))
    return _scored(choices, ~is_fitted, *Counts(choices, is_fitted).smoothed(best))


def _scored(choices: Choices, are_scored: Mask, shares: Floats, backtrack: float) -> Floats:
    taken, back = choices.taken[are_scored], choices.back[are_scored]
    weight = shares[taken] * np.where(taken == back, backtrack, 1)
    with np.errstate(divide="ignore"):
        logarithms = np.log(weight / (1 - shares[back] + backtrack * shares[back]))
    return np.where(taken == NO_ARC, np.nan, logarithms)


def _divided(values: Floats, by: Floats) -> Floats:
    """The quotients, and 0 where there is nothing to divide by."""
    quotients: Floats = np.divide(values, by, out=np.zeros(len(values)), where=by > 0)
    return quotients
