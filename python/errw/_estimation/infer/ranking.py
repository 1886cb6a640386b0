"""Ranking the rules on paths that they were not fitted to."""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl

from errw._base.fork import fork_safe
from errw._estimation.infer.fit import PLAIN, PathLikelihood
from errw._estimation.infer.fixed_weights import Choices, held_out_log_probabilities
from errw._estimation.infer.folds import FEWEST_PATHS, dealt, long_count, originals, totals
from errw._estimation.normal import NORMAL_95
from errw._graph.base import BaseGraph, is_directed
from errw._models.walk_paths import Integers, Paths
from errw._models.walk_steps import Floats

#: How a sentence calls each rule, the simplest first.
RULES = {
    "none": "no reinforcement",
    "backtrack": "backtracking alone",
    "fixed": "fixed weights",
    "edge": "reinforced edges",
    "arc": "reinforced arcs",
    "node": "reinforced nodes",
}
REINFORCED = ("edge", "arc", "node")
_NEGLIGIBLE_BITS = 1e-4


@fork_safe
def ranking_table(
    graph: BaseGraph, paths: Paths, power: float | None, decay: float | None, seed: int
) -> pl.DataFrame | None:
    """`Inference.ranking`, at this `power` and `decay`. One that is None is fitted."""
    original = originals(paths)
    if long_count(paths, original) < FEWEST_PATHS:
        return None
    # Each half of the paths is scored by the fit to the other.
    quarter = dealt(paths, original, 4, seed)
    in_half = quarter % 2 == 0, quarter % 2 == 1
    halves = [paths.select(is_in) for is_in in in_half]
    scores = {
        rule: _with_fixed_weights(graph, paths, quarter)
        if rule == "fixed"
        else _with_rule(graph, halves, rule, power, decay)
        for rule in RULES
        if rule != "edge" or not is_directed(graph)
    }
    owners = np.concatenate([original[is_in].repeat(paths.lengths[is_in] - 1) for is_in in in_half])
    bits = {rule: totals(owners, _bits(each, scores["none"])) for rule, each in scores.items()}
    steps = np.bincount(owners)

    ranked = sorted(bits, key=lambda rule: bits[rule].sum())
    rows = []
    for rule in ranked:
        behind_low = _per_step(bits[rule] - bits[ranked[0]], steps)[1]
        rows.append(
            (
                rule,
                bits[rule].sum() / paths.steps,
                *_per_step(bits["none"] - bits[rule], steps),
                behind_low <= _NEGLIGIBLE_BITS,
            )
        )
    numbers = dict.fromkeys(("bits", "gain", "gain_low", "gain_high"), pl.Float64)
    return pl.DataFrame(rows, schema={"rule": pl.String, **numbers, "among_best": pl.Boolean}, orient="row")


def _with_rule(
    graph: BaseGraph, halves: Sequence[Paths], rule: str, power: float | None, decay: float | None
) -> list[Floats]:
    """For each half, the log-probabilities of its steps under the fit to the other."""
    reinforce, free = "edge", ["backtrack"] if rule == "backtrack" else []
    shape = {"power": power, "decay": decay}
    if rule in REINFORCED:
        reinforce, free = rule, ["dw", "backtrack", *(name for name in shape if shape[name] is None)]
    held = {**PLAIN, **{name: value for name, value in shape.items() if value is not None}}
    likelihoods = [PathLikelihood(graph, half, reinforce, power, decay) for half in halves]
    fits = [likelihood.maximize(held, free).values for likelihood in reversed(likelihoods)]
    return [
        scored.steps(values).log_probabilities(values["dw"])
        for scored, values in zip(likelihoods, fits, strict=True)
    ]


def _with_fixed_weights(graph: BaseGraph, paths: Paths, quarter: Integers) -> list[Floats]:
    """The same for a weight fitted to each arc. It is NaN for a jump, which no weight bears on."""
    choices = Choices.of(graph, paths)
    of_step = quarter[choices.path]
    return [held_out_log_probabilities(choices, of_step % 2 != half, of_step < 2) for half in (0, 1)]


def _bits(scores: Sequence[Floats], plain_scores: Sequence[Floats]) -> Floats:
    """The cost of each step in both halves."""
    mixed = []
    for score, plain in zip(scores, plain_scores, strict=True):
        # What never happened in one half may still happen once in the other, as it would in a plain walk.
        doubt, known = 1 / len(score), np.where(np.isnan(score), plain, score)
        mixed.append(np.logaddexp(known + math.log1p(-doubt), plain + math.log(doubt)))
    bits: Floats = np.concatenate(mixed) / -math.log(2)
    return bits


def _per_step(sums: Floats, steps: Integers) -> tuple[float, float, float]:
    """The `sums` of independent paths over their `steps`, with a 95% interval."""
    mean = sums.sum() / steps.sum()
    reach = NORMAL_95 * math.sqrt(((sums - mean * steps) ** 2).sum()) / steps.sum()
    return float(mean), float(mean - reach), float(mean + reach)
