"""Finding the reinforcement that gives a Heaps' exponent."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from errw import _core
from errw._base import checks
from errw._base.errors import CalibrationError
from errw._base.progress import progress
from errw._base.results import Display, Result
from errw._base.seeds import Rng, seed_from
from errw._base.wording import interval_text, window_text
from errw._estimation.calibration_search import DwSearch
from errw._graph.graph import Graph, require_undirected
from errw._models.reinforced_walk import ReinforcedWalk, warn_if_fragmented
from errw._statistics.heaps_fit import fit_curve

if TYPE_CHECKING:
    import polars as pl

FEWEST_STEPS = 10
TOLERANCE = 0.0025
_LONGEST_DEFAULT = 10_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibration(Result):
    """The reinforcement with which the walk has a given Heaps' exponent, as `calibrate` returns it.

    Attributes:
        dw: The reinforcement. It depends on `steps`, so quote the two together.
        interval: Its 95% interval, from the noise of the simulation alone. It starts at 0 where β is flat.
        beta: The walk's exponent at `dw`, measured on seeds that the search did not use.
        target: The exponent that was asked for.
        steps: The horizon: the length of each walk.
        window: The first and last t of the fit.
        curve: The mean curve from which `beta` comes: `t`, `distinct`, `sd`.
        realizations: The number of walks in that curve.
        model: The walk on the graph, at `dw`.
        seed: Pass it as `rng` to repeat the calibration.
        version: The version of errw that made it.

    Examples:
        >>> found = errw.calibrate(errw.ring(5000), beta=0.3, tolerance=0.01, rng=1)
        >>> len(found.model.sample(found.steps + 1, rng=1))
        501
    """

    dw: float
    interval: tuple[float, float]
    beta: float
    target: float
    steps: int
    window: tuple[int, int]
    curve: pl.DataFrame
    realizations: int
    seed: int
    model: ReinforcedWalk | None = None
    version: str | None = None

    def __repr__(self) -> str:
        return (
            f"Calibration(dw={self.dw:.4g}, interval=({self.interval[0]:.4g}, {self.interval[1]:.4g}), "
            f"beta={self.beta:.4f}, steps={self.steps}, window={self.window})"
        )

    def _display(self) -> Display:
        return Display(
            {
                "Reinforcement δw": self.dw,
                "95% interval": interval_text(self.interval),
                "Steps": self.steps,
                "β asked for": f"{self.target:.3f}",
                "β on fresh seeds": f"{self.beta:.3f}",
                "Window": window_text(self.window),
            }
        )


def calibrate(
    graph: Graph,
    *,
    beta: float,
    steps: int | None = None,
    rng: Rng = None,
    tolerance: float = TOLERANCE,
    threads: int | None = None,
) -> Calibration:
    """Find the `dw` with which walks on `graph` have the exponent `beta` over their last two decades.

    Args:
        graph: The graph.
        beta: The exponent to reach.
        steps: The horizon. By default min(10^4, n_nodes / 10), since longer walks run out of new nodes.
        rng: A seed, a NumPy generator, or None to draw a seed.
        tolerance: Walks are added until the standard error of β at the answer is this small, or until they
            are worth about 262,144 walks of the full length.
        threads: How many threads to use. By default, every core.

    Returns:
        The reinforcement with its interval, and the walk's curve at that value.

    Raises:
        CalibrationError: No `dw` gives `beta`. The error's `reachable` is the range that some `dw` gives.

    Examples:
        >>> found = errw.calibrate(errw.small_world(5000, p=0.1, rng=1), beta=0.5, tolerance=0.01, rng=1)
        >>> round(found.beta, 1)
        0.5
    """
    require_undirected(graph)
    target = checks.real("beta", beta, low=-math.inf)
    tolerance = checks.real("tolerance", tolerance, low=1e-4, high=0.1)
    seed, threads = seed_from(rng), checks.threads(threads)
    warn_if_fragmented(graph)
    if steps is not None:
        steps = checks.integer("steps", steps, low=FEWEST_STEPS)
    elif (steps := default_steps(graph)) < FEWEST_STEPS:
        raise CalibrationError(
            f"a graph of {graph.n_nodes} nodes is too small to calibrate on: the default horizon is a tenth "
            f"of its nodes, and a fit needs {FEWEST_STEPS} steps; pass steps to choose another",
            (math.nan, math.nan),
        )
    return calibration_by(
        DwSearch(graph, target=target, steps=steps, tolerance=tolerance, seed=seed, threads=threads)
    )


def calibration_by(search: DwSearch) -> Calibration:
    """Run a search, with its check."""
    with progress("Calibrating") as update:
        answer, check = search.find_and_check(update)
    fit = fit_curve(check.t, check.distinct.mean(axis=0), None)
    return Calibration(
        dw=answer.dw,
        interval=answer.interval,
        beta=fit.beta,
        target=search.target,
        steps=search.steps,
        window=fit.window,
        curve=check.curve,
        realizations=len(check.distinct),
        model=ReinforcedWalk(search.graph, dw=answer.dw),
        seed=search.seed,
        version=_core.__version__,
    )


def default_steps(graph: Graph) -> int:
    """The horizon of a calibration that is given none."""
    return min(_LONGEST_DEFAULT, graph.n_nodes // 10)
