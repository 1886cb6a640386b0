"""An inference in plain words."""

import math
from collections.abc import Callable

import polars as pl

from errw._base.wording import bits_text, cell_text, interval_text, listed
from errw._estimation.beside import misses
from errw._estimation.infer.check import CHECKED
from errw._estimation.infer.folds import FEWEST_PATHS
from errw._estimation.infer.nested import Nested
from errw._estimation.infer.ranking import REINFORCED, RULES
from errw._estimation.infer.return_ratio import ReturnRatio

_NORMAL_95_GAIN = 1.92
# Chance gives this once in 200 times. It is strict, since at dw = 0 every decay gets a try.
_CLEAR_FADING = 3.32

ON_BUILT_GRAPH = (
    "The graph was built from the paths and lacks any link that nobody took, so δw is too low. The return "
    "ratio does not suffer from that."
)


def on_reinforcement(
    dw: float,
    interval: tuple[float, float],
    level: float,
    reinforce: str,
    nested: Nested,
    ratio: ReturnRatio,
    is_held: bool,
) -> str:
    """Whether the paths are reinforced, or whether going straight back or popular links would do as well.

    If backtrack `is_held` at a value other than 1, nothing is said of dw alone.
    """
    if math.isnan(dw):
        return "The paths hold no information on reinforcement."
    estimate = f"δw = {cell_text(dw)} ({100 * level:g}% interval {interval_text(interval)})"
    caution = None if is_held else nested.caution()
    ending = f" Note that {caution.replace('dw', 'δw')}." if caution else ""
    is_above_zero = interval[0] > 0 or dw == math.inf
    rests_on_back = nested.both.log_likelihood - nested.backtrack_alone.log_likelihood < _NORMAL_95_GAIN
    if is_above_zero and rests_on_back:
        finding = (
            f"The estimate, {estimate}, rests on steps that go straight back. A habit of doing so "
            "would give it too, with no reinforcement."
        )
        ending = ""
    elif not is_above_zero:
        finding = f"The fitted walk has no clear reinforcement of {reinforce}s: {estimate}."
    elif ratio.shows_reinforcement:
        finding = f"The paths favour {reinforce}s that they have used before: {estimate}."
    else:
        finding = f"The estimate, {estimate}, may only reflect links that everyone prefers."
    returns = _on_returns(ratio, level, reinforce, is_above_zero and not rests_on_back)
    return f"{finding} {returns}{ending}"


def _on_returns(ratio: ReturnRatio, level: float, reinforce: str, has_clear_dw: bool) -> str:
    if math.isnan(ratio.value):
        return (
            f"Reinforcement and popular links cannot be told apart here: that takes {FEWEST_PATHS} different "
            "paths that come back to nodes which other paths pass too."
        )
    measured = (
        f"a path returns to its own {reinforce}s {cell_text(ratio.value)} times as often as the other paths' "
        f"choices predict ({100 * level:g}% interval {interval_text((ratio.low, ratio.high))})"
    )
    if not ratio.shows_reinforcement:
        return f"Steps straight back aside, {measured}, which is no clear sign of reinforcement."
    lead = "Steps straight back aside," if has_clear_dw else "Yet, steps straight back aside,"
    return f"{lead} {measured}, which is more than popular links explain."


def on_decay(decay: float, interval: tuple[float, float], level: float, gain_of: Callable[[], float]) -> str:
    """Whether memory fades. `gain_of` gives what decay adds to the best fit of all the other parameters."""
    if math.isnan(decay):
        return "The paths hold no information on decay."
    estimate = f"decay = {cell_text(decay)} ({100 * level:g}% interval {interval_text(interval)})"
    if interval[0] == 0:
        return f"There is no clear sign that memory fades: {estimate}."
    if gain_of() < _CLEAR_FADING:
        return (
            f"The estimate {estimate} is no clear sign that memory fades: a walk that never forgets does "
            "nearly as well, once backtrack and power are fitted and any copies of a path count as one."
        )
    if decay >= 0.5:
        return f"Memory fades: {estimate}, so a use loses at least half its count at each step."
    half_life = float(f"{math.log(0.5) / math.log1p(-decay):.2g}")
    return f"Memory fades: {estimate}, so a use counts half after about {cell_text(half_life)} steps."


def on_rules(ranking: pl.DataFrame | None, ratio_of: Callable[[str], ReturnRatio]) -> str:
    """Which rule predicts best. Of those that cannot be told apart, a simpler one is named."""
    if ranking is None:
        return f"The rules were not ranked, which takes {FEWEST_PATHS} different paths of at least two steps."
    first, *others = ranking.filter("among_best").to_dicts()
    rule, rivals = first["rule"], [row["rule"] for row in others]
    for simple in ("none", "backtrack"):
        if simple in (rule, *rivals):
            return f"On held-out paths, no rule clearly beats {RULES[simple]}."
    if "fixed" in rivals:
        return "On held-out paths, no rule clearly beats fixed weights that are fitted to the other paths."
    doubt = (
        f", though not clearly better than {listed(map(RULES.__getitem__, rivals), 'or')}" if rivals else ""
    )
    best = (
        f"On held-out paths, {RULES[rule]} predict best{doubt}: they save {bits_text(first['gain'])} bits a "
        "step over a plain random walk."
    )
    if rule not in REINFORCED:
        return f"{best} So some links are more popular than the graph says, which distorts the estimates."
    if ratio_of(rule).shows_reinforcement:
        return best
    # With few paths to fit weights to, a path's own past is the best guide to which links are popular.
    return (
        f"{best} Popular links could give that gain too: the return ratio of {rule}s does not rule them out."
    )


def on_check(check: pl.DataFrame) -> str:
    """Where the fitted walk departs from the paths."""
    if ways := misses(check, CHECKED):
        return f"From the same starts, the fitted walk {listed(ways)}."
    return "From the same starts, the fitted walk matches the paths in every statistic checked."
