"""`errw.infer` and `errw.log_likelihood`."""

import math
import reprlib
from collections.abc import Iterable
from statistics import NormalDist

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.seeds import Rng, seed_from
from errw._base.wording import counted
from errw._estimation.ascent import NO_GAIN
from errw._estimation.infer.fit import PARAMETERS, PLAIN, Estimate, PathLikelihood
from errw._estimation.infer.likelihood_ratio import best_dw
from errw._estimation.infer.nested import caution_for
from errw._estimation.infer.result import Inference
from errw._graph.base import BaseGraph, is_from_paths
from errw._models.reinforced_walk import DECAY, REINFORCE, Reinforce, ReinforcedWalk
from errw._models.walk_gain import Gain
from errw._models.walk_paths import OffGraph, Paths, Reading, paths_in
from errw._sequences.parse import Items

_Interval = tuple[float, float]


def log_likelihood(
    graph: BaseGraph,
    paths: Items,
    *,
    dw: float,
    reinforce: Reinforce = "edge",
    power: float = 1.0,
    backtrack: float = 1.0,
    decay: float = 0.0,
    gain: Gain = None,
    by: Reading = "auto",
) -> float:
    """The exact log-probability that the reinforced walk takes these paths, given where each starts.

    Args:
        graph: A `Graph` or a `DiGraph`. Its weights, or else 1, are the initial weights.
        paths: One sequence of nodes, or several: a list of them, a `Sequences`, or a 2-D array such as
            `walks` returns. Each is an independent walk that starts from the initial weights.
        dw: The reinforcement, from 0 to infinity. With a `gain`, it must be finite.
        reinforce: "edge", "arc" or "node", as in `models.ReinforcedWalk`.
        power: The power to which counts are raised.
        backtrack: Multiplies the weight of going straight back.
        decay: The share of every count that fades at each step.
        gain: A list or a function in place of the power, as in `models.ReinforcedWalk`.
        by: Whether nodes are given by "number" or by "label". "auto" takes the reading under which the
            paths are valid; if the labels are integers that can be both, which is an error where it matters.

    Returns:
        The natural logarithm of the probability.

    Raises:
        ValueError: A node is not in the graph, or a step is not an edge.

    Examples:
        >>> round(1 / np.exp(errw.log_likelihood(errw.complete(3), [[0, 1, 2, 0]], dw=1)))
        18
    """
    if gain is not None:
        model = ReinforcedWalk(
            graph, dw=dw, reinforce=reinforce, power=power, backtrack=backtrack, decay=decay, gain=gain
        )
        return model.log_likelihood(paths, by=by)
    dw = math.inf if isinstance(dw, float) and dw == math.inf else checks.real("dw", dw)
    rule = (
        REINFORCE.check("reinforce", reinforce),
        checks.real("power", power),
        checks.real("backtrack", backtrack),
        DECAY.check("decay", decay),
    )
    return paths_in(graph, paths, by).weighed(graph, *rule).log_likelihood(dw)


def infer(
    graph: BaseGraph,
    paths: Items,
    *,
    fit: str | Iterable[str] = ("dw",),
    reinforce: Reinforce = "edge",
    off_graph: OffGraph = "error",
    power: float = 1.0,
    backtrack: float = 1.0,
    decay: float = 0.0,
    level: float = 0.95,
    by: Reading = "auto",
    rng: Rng = 0,
) -> Inference:
    """Estimate the reinforcement dw from observed paths, by maximum likelihood over all of 0 to infinity.

    The intervals and the test are asymptotic. What narrows them is mostly the number of nodes and of paths,
    so one path on a small graph leaves them wide however long that path is. Links that everyone prefers
    raise dw too. The result's `return_ratio` and `verdict` tell them from reinforcement.

    Args:
        graph: As in `log_likelihood`.
        paths: As in `log_likelihood`.
        fit: Which of "dw", "backtrack", "power" and "decay" to fit, all together. Without "dw", dw is 0.
        reinforce: "edge", "arc" or "node", as in `models.ReinforcedWalk`.
        off_graph: What to do with a step that is not an edge: raise an "error", "drop" its path, or "split"
            the path there. Each piece then starts afresh.
        power: Its value, if it is not fitted.
        backtrack: Its value, if it is not fitted.
        decay: Its value, if it is not fitted.
        level: The confidence level of the intervals.
        by: As in `log_likelihood`.
        rng: The seed of the result's `ranking` and `check`. The estimates do not depend on it.

    Returns:
        The estimates with their intervals, and the test against no reinforcement. It also ranks the rules,
            checks the fit and writes a report.

    Raises:
        ValueError: A step is off the graph and `off_graph` is "error", or no step is left on it.

    Warns:
        DataWarning: Steps were off the graph; the paths are equally likely under every dw, as single steps
            are; or the estimate of dw alone rests on steps that go straight back.

    Examples:
        >>> graph = errw.small_world(1000, m=2, p=0.1, rng=1)
        >>> paths = errw.walks(graph, steps=200, dw=2, backtrack=0.5, realizations=200, rng=1)
        >>> errw.infer(graph, paths, fit=["dw", "backtrack"]).parameters["value"].round(1).to_list()
        [1.9, 0.5]
    """
    level = checks.real("level", level, high=1)
    if not 0 < level < 1:
        raise ValueError(f"level must be above 0 and below 1, such as 0.95, got {level}")
    free, seed = _checked_fit(fit), seed_from(rng)
    REINFORCE.check("reinforce", reinforce)
    held = {
        "dw": 0.0,
        "power": checks.real("power", power),
        "backtrack": checks.real("backtrack", backtrack),
        "decay": DECAY.check("decay", decay),
    }
    for name in free:
        if held[name] != PLAIN[name]:
            raise ValueError(f"{name} must be left out where it is fitted, got {held[name]}")
    usable = _usable(paths_in(graph, paths, by, off_graph))
    shape = (None if name in free else held[name] for name in ("power", "decay"))
    likelihood = PathLikelihood(graph, usable, reinforce, *shape)
    if held["backtrack"] == 0 and (back := int((likelihood.steps(held).weight == 0).sum())):
        raise ValueError(
            f"backtrack must be above 0, since the paths go straight back in {counted(back, 'step')}"
        )

    best = likelihood.maximize(held, free)
    drop = NormalDist().inv_cdf((1 - level) / 2) ** 2 / 2
    found, (intervals, gain) = likelihood.reported(best, free), _intervals(likelihood, best, free, drop)
    values = found.values
    if math.isnan(values["dw"]):
        warn("the paths hold no information on dw: none makes a choice at a node whose weights have changed")
    elif free == ("dw",) and held["backtrack"] == 1 and (caution := caution_for(likelihood, values)):
        warn(f"{caution}; see fit=('dw', 'backtrack') (--fit)")
    inference = Inference(
        dw=values["dw"],
        interval=intervals.get("dw", (0.0, 0.0)),
        level=level,
        p_value=1.0 if gain <= 0 else math.erfc(math.sqrt(gain)) / 2,
        log_likelihood=found.log_likelihood,
        steps=usable.steps,
        paths=len(usable.lengths),
        fit=free,
        reinforce=reinforce,
        power=values["power"],
        power_interval=intervals.get("power"),
        backtrack=values["backtrack"],
        backtrack_interval=intervals.get("backtrack"),
        decay=values["decay"],
        decay_interval=intervals.get("decay"),
        off_graph_steps=usable.off_graph,
        dropped_paths=usable.dropped,
        seed=seed,
        version=_core.__version__,
    )
    if usable.steps:
        dw, power, backtrack, decay = (best.values[name] for name in PARAMETERS)
        walk = ReinforcedWalk(
            graph, dw=dw, reinforce=reinforce, power=power, backtrack=backtrack, decay=decay
        )
        vars(inference).update(
            _walk=walk, _arrays=(usable.nodes, usable.lengths), _is_graph_from_paths=is_from_paths(graph)
        )
        if math.isfinite(values["dw"]):
            vars(inference)["_model"] = walk
    return inference


def _checked_fit(fit: str | Iterable[str]) -> tuple[str, ...]:
    if not isinstance(fit, Iterable):
        raise TypeError(
            f"fit must be a list of parameters, such as ['dw', 'backtrack'], got {reprlib.repr(fit)}"
        )
    names = [
        checks.choice("each of fit", name, PARAMETERS) for name in ([fit] if isinstance(fit, str) else fit)
    ]
    if not names or ({"power", "decay"} & set(names) and "dw" not in names):
        raise ValueError(f"fit must name a parameter, and 'dw' if it names 'power' or 'decay', got {names}")
    return tuple(dict.fromkeys(names))


def _usable(paths: Paths) -> Paths:
    """Say what was off the graph, or raise if that was everything."""
    if not (paths.off_graph or paths.dropped):
        return paths
    strays = f"{counted(paths.off_graph, 'step')} {'is' if paths.off_graph == 1 else 'are'} off the graph"
    if not paths.steps:
        raise ValueError(
            f"none of the paths is usable: {strays}, and no step is left. Check that they name their "
            "nodes as the graph does"
        )
    if not paths.off_graph:
        warn(f"left out {counted(paths.dropped, 'path')} of one node that is not in the graph")
    elif paths.dropped:
        warn(f"{strays}; left out {counted(paths.dropped, 'path')} with such a step or an unknown node")
    else:
        warn(f"{strays}, so the paths were split there")
    return paths


def _intervals(
    likelihood: PathLikelihood, best: Estimate, free: tuple[str, ...], drop: float
) -> tuple[dict[str, _Interval], float]:
    """The intervals of the `free` parameters, and the log-likelihood's gain over dw = 0."""
    if free == ("dw",):
        _, gain, interval = best_dw(likelihood.steps(best.values), drop)
        return {"dw": interval}, gain
    intervals = {name: likelihood.interval(best, free, name, drop) for name in free}
    if "dw" not in free:
        return intervals, math.nan
    without = likelihood.maximize({**best.values, "dw": 0.0}, [name for name in free if name == "backtrack"])
    gain = best.log_likelihood - without.log_likelihood
    return intervals, gain if gain > NO_GAIN else 0.0
