"""The result of `infer`."""

import math
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

import polars as pl

from errw._base.fork import fork_safe
from errw._base.paths import PathLike, as_path
from errw._base.results import Display, Result
from errw._base.wording import cell_text, interval_text
from errw._estimation.infer import verdict
from errw._estimation.infer.check import checked
from errw._estimation.infer.fit import Estimate, PathLikelihood
from errw._estimation.infer.nested import Nested, fading_gain
from errw._estimation.infer.ranking import ranking_table
from errw._estimation.infer.return_ratio import ReturnRatio, return_ratio
from errw._graph.base import BaseGraph
from errw._models.reinforced_walk import ReinforcedWalk
from errw._models.walk_paths import Paths


@dataclass(frozen=True, kw_only=True)
class Inference(Result):
    """The maximum-likelihood reinforcement of some paths, as `infer` returns it.

    `return_ratio`, `fits`, `ranking`, `check`, `curves` and `verdict` are worked out when they are first
    asked for. They are NaN or None if there is no step, and in a result that the first release pickled.

    Attributes:
        dw: The estimate. It is 0 if no reinforcement explains the paths best, infinite if every path only
            goes back and forth on its first edge, and NaN if the paths hold no information on it.
        interval: The profile-likelihood interval. Its ends may be 0 and infinity.
        level: The confidence level of the interval.
        p_value: Of the likelihood-ratio test against dw = 0. As dw cannot be negative, it is half that of a
            χ² test with one degree of freedom, and 1 if the estimate is 0. NaN if dw was not fitted. Links
            that everyone prefers make it small too: see `return_ratio`.
        log_likelihood: Its value at the estimate.
        steps: The number of steps in all paths.
        paths: The number of paths, after any were dropped or split.
        fit: The parameters that were fitted.
        reinforce: What is reinforced.
        power: Its estimate, or the value at which it was held. NaN if the paths hold no information on it.
        power_interval: Its profile-likelihood interval, if it was fitted.
        backtrack: The same for the factor on going straight back.
        backtrack_interval: Its interval, if it was fitted.
        decay: The same for the share of every count that fades at each step.
        decay_interval: Its interval, if it was fitted.
        off_graph_steps: How many of the given steps were not edges of the graph.
        dropped_paths: How many paths were left out for that.
        seed: That of `ranking` and `check`.
        version: The version of errw that made it.

    Examples:
        >>> errw.infer(errw.complete(4), [[0, 1, 2, 3, 0, 2]]).dw  # No edge is crossed twice.
        0.0
    """

    _runs_queries = False

    dw: float
    interval: tuple[float, float]
    level: float
    p_value: float
    log_likelihood: float
    steps: int
    paths: int | None = field(default=None, compare=False)
    fit: tuple[str, ...] = ("dw",)
    reinforce: str = "edge"
    power: float = 1.0
    power_interval: tuple[float, float] | None = None
    backtrack: float = 1.0
    backtrack_interval: tuple[float, float] | None = None
    decay: float = 0.0
    decay_interval: tuple[float, float] | None = None
    off_graph_steps: int = 0
    dropped_paths: int = 0
    seed: int | None = field(default=None, compare=False)
    version: str | None = field(default=None, compare=False)

    @property
    def model(self) -> ReinforcedWalk | None:
        """The walk on the graph at the estimate, if that is finite."""
        # It is no field, so that `dataclasses.asdict` gives only what JSON can hold.
        return vars(self).get("_model")

    @property
    def parameters(self) -> pl.DataFrame:
        """Each fitted `parameter`, with its `value` and the interval from `low` to `high`."""
        lows, highs = zip(*map(self._interval_of, self.fit), strict=True)
        values = [getattr(self, name) for name in self.fit]
        return pl.DataFrame({"parameter": self.fit, "value": values, "low": lows, "high": highs})

    @property
    def return_ratio(self) -> float:
        """How often a path returns to its own edges, over how often the other paths' choices predict that.

        It is about 1 if walkers have no memory, however popular some links are. It counts arcs or nodes if
        those are reinforced, and leaves out steps straight back. It is NaN unless ten different paths could
        return at a node that others passed. It does not depend on `seed`.
        """
        return self._returns(self.reinforce).value

    @property
    def return_interval(self) -> tuple[float, float]:
        """The interval of `return_ratio` at `level`. Reinforcement needs it to be above 1.05."""
        returns = self._returns(self.reinforce)
        return returns.low, returns.high

    @cached_property
    def fits(self) -> pl.DataFrame | None:
        """The `dw`, `backtrack` and `log_likelihood` of each `fit`: of either alone, and of both."""
        if (paths := self._paths()) is None:
            return None
        walk = self._stand_in()
        likelihood = PathLikelihood(walk.graph, paths, walk.reinforce, walk.power, walk.decay)
        nested = Nested.of(likelihood, walk.power, walk.decay)
        found = {
            "dw alone": nested.dw_alone,
            "backtrack alone": nested.backtrack_alone,
            "dw and backtrack": nested.both,
        }
        columns = {name: [one.values[name] for one in found.values()] for name in ("dw", "backtrack")}
        return pl.DataFrame(
            {"fit": list(found), **columns, "log_likelihood": [one.log_likelihood for one in found.values()]}
        )

    @cached_property
    def ranking(self) -> pl.DataFrame | None:
        """Each `rule` on held-out paths, the best first. None with under ten different paths of two steps.

        The rules are "none", "backtrack" alone, "fixed" weights that are fitted to each arc, and a reinforced
        "edge", "arc" or "node". The last four have backtrack fitted too.
        `bits` is the mean cost of a step, and `gain` what that saves over "none", with the 95% interval
        `gain_low` to `gain_high`. A rule is `among_best` unless it is clearly behind the first.
        """
        if (paths := self._paths()) is None:
            return None
        walk = self._stand_in()
        power, decay = (None if name in self.fit else getattr(walk, name) for name in ("power", "decay"))
        return ranking_table(walk.graph, paths, power, decay, self.seed or 0)

    @property
    def check(self) -> pl.DataFrame | None:
        """Each `statistic` in the `data`, and in walks with its starts and lengths.

        The walks are by the fitted `model`, and by a `plain` random walk. Each has its mean, a standard
        deviation (`model_sd`) and a judgement (`model_differs`). The statistics are "distinct" nodes in a
        path, the shares of steps that are "returns" and that go "straight_back", and the "median_gap" between
        two visits.
        """
        return self._checked[0]

    @property
    def curves(self) -> pl.DataFrame | None:
        """For each `series` of `check`, the `value` of a `statistic` at each `x`.

        "heaps" is the mean S(t). "gaps" is the share of steps that return to a node after at least x steps.
        """
        return self._checked[1]

    @cached_property
    @fork_safe
    def verdict(self) -> str | None:
        """Whether the paths are reinforced, which rule predicts best and what the fit misses, in words.

        If decay was fitted, it also says whether memory fades.
        """
        if (nested := self._nested()) is None or self.check is None:
            return None
        sentences = []
        if "dw" in self.fit:
            is_held = "backtrack" not in self.fit and self.backtrack != 1
            returns = self._returns(self.reinforce)
            sentences.append(
                verdict.on_reinforcement(
                    self.dw, self.interval, self.level, self.reinforce, nested, returns, is_held
                )
            )
            if vars(self).get("_is_graph_from_paths") and not math.isnan(self.dw):
                sentences.append(verdict.ON_BUILT_GRAPH)
        if self.decay_interval is not None and (paths := self._paths()) is not None:
            gain_of = partial(fading_gain, self._stand_in().graph, paths, self.reinforce)
            sentences.append(verdict.on_decay(self.decay, self.decay_interval, self.level, gain_of))
        sentences += [verdict.on_rules(self.ranking, self._returns), verdict.on_check(self.check)]
        return " ".join(sentences)

    @fork_safe
    def save(self, folder: PathLike) -> Path:
        """Write `report.html`, `summary.json`, the tables and the figures, as `errw infer` does.

        Args:
            folder: Where to write them. It is made if need be. If a file of yours there has the name of a
                result, it is kept as `NAME.bak`, with a `DataWarning`.

        Returns:
            The path of the report.

        Raises:
            ValueError: The paths have no step, or the folder holds a saved study or sweep.
        """
        from errw._report.inference import save_inference

        return save_inference(self, as_path(folder, "folder"))

    def _interval_of(self, name: str) -> tuple[float, float]:
        interval: tuple[float, float] = getattr(self, "interval" if name == "dw" else f"{name}_interval")
        return interval

    def _paths(self) -> Paths | None:
        return Paths(*vars(self)["_arrays"]) if self.steps and "_arrays" in vars(self) else None

    def _stand_in(self) -> ReinforcedWalk:
        """The fitted walk, with finite values for any that are not."""
        walk: ReinforcedWalk = vars(self)["_walk"]
        return walk

    def _returns(self, reinforce: str) -> ReturnRatio:
        if (paths := self._paths()) is None:
            return ReturnRatio()
        # Plain tuples, so that a pickle names no private class.
        known = vars(self).setdefault("_return_ratios", {})
        if reinforce not in known:
            known[reinforce] = tuple(return_ratio(self._stand_in().graph, paths, reinforce, self.level))
        return ReturnRatio(*known[reinforce])

    def _nested(self) -> Nested | None:
        if self.fits is None:
            return None
        rows = self.fits.select("dw", "backtrack", "log_likelihood").rows()
        return Nested(*(Estimate({"dw": dw, "backtrack": backtrack}, value) for dw, backtrack, value in rows))

    @cached_property
    def _checked(self) -> tuple[pl.DataFrame, pl.DataFrame] | tuple[None, None]:
        paths = self._paths()
        return (None, None) if paths is None else checked(self._stand_in(), paths, self.seed or 0)

    def __repr__(self) -> str:
        if math.isnan(self.dw):
            return f"Inference(no information on dw, steps={self.steps})"
        low, high = self.interval
        others = "".join(f"{name}={getattr(self, name):.4g}, " for name in self.fit if name != "dw")
        return (
            f"Inference(dw={self.dw:.4g}, interval=({low:.4g}, {high:.4g}), {others}"
            f"p_value={self.p_value:.2g}, steps={self.steps})"
        )

    def _display(self) -> Display:
        others = {
            name.capitalize(): f"{cell_text(getattr(self, name))} ({interval_text(self._interval_of(name))})"
            for name in self.fit
            if name != "dw"
        }
        return Display(
            {
                "Reinforcement δw": "no information" if math.isnan(self.dw) else self.dw,
                f"{100 * self.level:g}% interval": interval_text(self.interval),
                "p-value against δw = 0": self.p_value,
                **others,
                "Return ratio": return_text(self),
                "Log-likelihood": self.log_likelihood,
                "Steps": self.steps,
            },
            remark="Links that everyone prefers raise δw too, but not the return ratio. See `verdict`.",
        )


def return_text(inference: Inference) -> str:
    """The return ratio with its interval, or why there is none."""
    if math.isnan(inference.return_ratio):
        return "too few paths"
    return f"{cell_text(inference.return_ratio)} ({interval_text(inference.return_interval)})"


def walked_graph(inference: Inference) -> BaseGraph:
    """The graph of an inference that has steps."""
    return inference._stand_in().graph
