"""The paper's model: the edge-reinforced random walk, and its family.

Its law is stated in `ReinforcedWalk`. The plainest code that draws from it is `next` in the crate's
`models/walk/fenwick.rs`, and `walk_steps.py` has its likelihood.
"""

import numbers
import reprlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.parameters import Real, Search, Word
from errw._base.results import Display, Result
from errw._base.seeds import Rng, seed_from
from errw._graph.base import BaseGraph, require_edges, unwrap
from errw._graph.build import read_only
from errw._graph.graph import nodes_within_reach
from errw._models.model import (
    Ensemble,
    Model,
    Traits,
    Variant,
    length_after,
    parameter,
    sample_rows,
    walk_display,
)
from errw._models.walk_gain import Gain, checked_gain, gain_values
from errw._models.walk_paths import Reading, paths_in
from errw._models.walk_steps import Steps
from errw._sequences.parse import HoldsSequence, Items

Sampler: TypeAlias = Literal["auto", "fenwick", "auto-0.1"]
Reinforce: TypeAlias = Literal["edge", "arc", "node"]

REINFORCE = Word(("edge", "arc", "node"))
DECAY = Real(high=1)

#: A graph is fragmented if its largest component has less than this share of its nodes.
MOSTLY_CONNECTED = 0.9


@dataclass(frozen=True, kw_only=True, repr=False)
class ReinforcedWalk(Model):
    """The edge-reinforced random walk of Iacopini, Milojević and Latora (2018).

    From node i it moves to neighbour j with probability w_ij / Σ_l w_il (the paper's Eq. 1), then adds
    `dw` to the weight of that edge in both directions (Eq. 2). Its items are the numbers of the nodes
    visited.

    `reinforce`, `power`, `backtrack`, `decay` and `gain` give the rest of its family. With an initial weight
    w and a count c, let g = dw·c^power, and g = 0 where c = 0.

    Args:
        graph: A `Graph` or a `DiGraph`. Its weights, or else 1, are the initial weights.
        dw: The reinforcement, 0 or more.
        reinforce: With "edge", c counts an edge's crossings in either direction, and it weighs w + g. "arc"
            counts those in the direction of the step, as "edge" does in a `DiGraph`. "node" counts the visits
            of the node ahead, and the step weighs w·(1 + g).
        power: 0 or more. At 0 the walk is once-reinforced, and above 1 it ends on one edge.
        backtrack: Multiplies the weight of going straight back, unless there is no other way. At 0 the walk
            is non-backtracking.
        decay: From 0 to 1. Each step multiplies every count by 1 − decay, and then adds its own use.
        gain: Replaces c^power, and excludes `power` and `decay`. It is a list for c = 1, 2 and so on, whose
            last value goes on, or a function of an array of counts, such as `np.log1p`. It may be negative
            while every weight stays positive.
        start: The first node. An integer is a node's number and anything else a label; for a label that
            is an integer, pass `graph.node(label)`. By default, uniform over the largest component, or in a
            `DiGraph` over the nodes that have a way out.
        sampler: "auto" or "fenwick", for the paper's rule; or "auto-0.1", which repeats the walks of
            the first release. All are exact, and they can turn a seed into different walks.

    Examples:
        >>> model = errw.models.ReinforcedWalk(errw.small_world(10_000, p=0.1, rng=1), dw=0.1)
        >>> 0 < model.simulate(1000, realizations=50, rng=1).fit().beta < 1
        True
    """

    _traits = Traits(
        name="walk",
        title="edge-reinforced walk",
        items="nodes",
        first_items=1,
        on_graph=True,
        variants=(Variant("walk", "reinforced walk"),),
    )

    graph: BaseGraph = field(kw_only=False)
    dw: float = field(
        metadata=parameter(
            Real(),
            "what a step adds to the weight of its edge",
            usual=1.0,
            scan=(0.001, 0.1, 0.3, 1.0, 10.0),
            search=Search(1e-3, 1e4, per_weight=True),
        )
    )
    reinforce: Reinforce = field(
        default="edge",
        metadata=parameter(REINFORCE, "what is reinforced: edge, arc or node", is_optional=True),
    )
    power: float = field(
        default=1.0, metadata=parameter(Real(), "the power to which counts are raised", is_optional=True)
    )
    backtrack: float = field(
        default=1.0,
        metadata=parameter(Real(), "multiplies the weight of going straight back", is_optional=True),
    )
    decay: float = field(
        default=0.0,
        metadata=parameter(DECAY, "the share of every count that fades at each step", is_optional=True),
    )
    gain: Gain = None
    start: Hashable | None = None
    sampler: Sampler = "auto"

    def __post_init__(self) -> None:
        require_edges(self.graph)
        super().__post_init__()
        checks.choice("sampler", self.sampler, ("auto", "fenwick", "auto-0.1"))
        object.__setattr__(self, "gain", checked_gain(self.gain))
        start_node(self)
        if self.gain is not None or self.decay:
            # A function is checked further by each run, as far as its counts could get.
            counts = len(self.gain) if isinstance(self.gain, tuple) else 1
            engine_walk(self, counts).check(counts)

    def log_likelihood(self, paths: Items, *, by: Reading = "auto") -> float:
        """The exact probability that this walk takes some paths, given where each starts.

        Args:
            paths: One path or several, as in `errw.log_likelihood`.
            by: Whether nodes are given by "number" or by "label", as in `errw.log_likelihood`.

        Returns:
            Its natural logarithm.
        """
        found = paths_in(self.graph, paths, by)
        if self.gain is None:
            steps = found.weighed(self.graph, self.reinforce, self.power, self.backtrack, self.decay)
        else:
            walk = engine_walk(self, int(found.lengths.max(initial=1)))
            counted = walk.steps(found.nodes, found.lengths.astype(np.uint32), False)
            steps = Steps.of(counted, power=1, backtrack=self.backtrack, decay=0)
        return steps.log_likelihood(self.dw)

    def _engine(self) -> _core.Model:
        return self._engine_for(self._longest)

    def _engine_for(self, length: int) -> _core.Model:
        return _core.Model.walk(engine_walk(self, length))

    def _warn_of_limits(self) -> None:
        if self.start is None:
            warn_if_fragmented(self.graph)


@dataclass(frozen=True, kw_only=True, eq=False)
class Walk(Result, HoldsSequence):
    """One edge-reinforced random walk, as `walk` returns it. Every statistic takes it as its sequence.

    Attributes:
        nodes: The steps + 1 nodes visited, in order. Read-only.
        graph: The graph it ran on.
        dw: The reinforcement.
        model: The model that was run, with its parameters.
        seed: Pass it as `rng` to repeat the walk.
        version: The version of errw that made it.

    Examples:
        >>> walk = errw.walk(errw.ring(10), steps=100, dw=0.5, rng=1)
        >>> float(walk.edge_weights.sum())  # 10 edges of weight 1, and 100 steps that each add 0.5.
        60.0
    """

    _runs_queries = False

    nodes: NDArray[np.int32]
    graph: BaseGraph
    dw: float
    seed: int
    model: ReinforcedWalk | None = None
    version: str | None = None

    @cached_property
    def edge_weights(self) -> NDArray[np.float64]:
        """The final weight of each row of `graph.edges`. An error if each direction has its own."""
        model = self.model or ReinforcedWalk(self.graph, dw=self.dw)
        return engine_walk(model, len(self.nodes)).edge_weights(np.require(self.nodes, np.uint32, ["C", "A"]))

    def _sequence(self) -> NDArray[np.int32]:
        return self.nodes

    def __repr__(self) -> str:
        return f"Walk({len(self.nodes) - 1} steps, dw={self.dw:g}, seed={self.seed})"

    def _display(self) -> Display:
        return walk_display(self.nodes)


def walk(
    graph: BaseGraph,
    *,
    steps: int,
    dw: float,
    reinforce: Reinforce = "edge",
    power: float = 1.0,
    backtrack: float = 1.0,
    decay: float = 0.0,
    gain: Gain = None,
    start: Hashable | None = None,
    rng: Rng = None,
    sampler: Sampler = "auto",
) -> Walk:
    """Run one edge-reinforced random walk. Its nodes are `models.ReinforcedWalk(...).sample(steps + 1)`.

    Args:
        graph: A `Graph` or a `DiGraph`. Its weights, or else 1, are the initial weights.
        steps: The number of steps.
        dw: The reinforcement, 0 or more.
        reinforce: "edge", "arc" or "node", as in `models.ReinforcedWalk`.
        power: The power to which counts are raised.
        backtrack: Multiplies the weight of going straight back.
        decay: The share of every count that fades at each step.
        gain: A list or a function in place of the power, as in `models.ReinforcedWalk`.
        start: The first node. An integer is a node's number and anything else a label; for a label that
            is an integer, pass `graph.node(label)`. By default, uniform over the largest component.
        sampler: As in `models.ReinforcedWalk`.
        rng: A seed, a NumPy generator, or None to draw a seed.

    Returns:
        The walk: its nodes, its final weights, its model and its seed.

    Examples:
        >>> errw.walk(errw.small_world(1000, p=0.1, rng=1), steps=500, dw=0.5, rng=1)
        Walk(500 steps, dw=0.5, seed=1)
    """
    model = ReinforcedWalk(
        graph,
        dw=dw,
        reinforce=reinforce,
        power=power,
        backtrack=backtrack,
        decay=decay,
        gain=gain,
        start=start,
        sampler=sampler,
    )
    seed = seed_from(rng)
    nodes = read_only(model.sample(length_after(model, steps), rng=seed))
    return Walk(nodes=nodes, graph=graph, dw=model.dw, seed=seed, model=model, version=_core.__version__)


def walks(
    graph: BaseGraph,
    *,
    steps: int,
    dw: float,
    realizations: int,
    reinforce: Reinforce = "edge",
    power: float = 1.0,
    backtrack: float = 1.0,
    decay: float = 0.0,
    gain: Gain = None,
    start: Hashable | None = None,
    rng: Rng = None,
    sampler: Sampler = "auto",
    threads: int | None = None,
) -> NDArray[np.int32]:
    """Run independent edge-reinforced walks in parallel, and keep their nodes.

    Args:
        graph: A `Graph` or a `DiGraph`. Its weights, or else 1, are the initial weights.
        steps: The number of steps of each walk.
        realizations: The number of walks.
        dw: The reinforcement, 0 or more.
        reinforce: "edge", "arc" or "node", as in `models.ReinforcedWalk`.
        power: The power to which counts are raised.
        backtrack: Multiplies the weight of going straight back.
        decay: The share of every count that fades at each step.
        gain: A list or a function in place of the power, as in `models.ReinforcedWalk`.
        start: The first node. An integer is a node's number and anything else a label; for a label that
            is an integer, pass `graph.node(label)`. By default, uniform over the largest component.
        sampler: As in `models.ReinforcedWalk`.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads to use. By default, every core. It never changes the result.

    Returns:
        An array of shape (realizations, steps + 1). Row 0 is the nodes of `walk` with the same seed.

    Examples:
        >>> errw.walks(errw.ring(100), steps=50, dw=1, realizations=3, rng=1).shape
        (3, 51)
    """
    model = ReinforcedWalk(
        graph,
        dw=dw,
        reinforce=reinforce,
        power=power,
        backtrack=backtrack,
        decay=decay,
        gain=gain,
        start=start,
        sampler=sampler,
    )
    return sample_rows(model, length_after(model, steps), realizations, seed_from(rng), threads)


def simulate(
    graph: BaseGraph,
    *,
    steps: int,
    dw: float,
    realizations: int,
    reinforce: Reinforce = "edge",
    power: float = 1.0,
    backtrack: float = 1.0,
    decay: float = 0.0,
    gain: Gain = None,
    start: Hashable | None = None,
    rng: Rng = None,
    sampler: Sampler = "auto",
    threads: int | None = None,
) -> Ensemble:
    """Run independent edge-reinforced walks in parallel, and keep only their curves S(t).

    This is `models.ReinforcedWalk(...).simulate(steps + 1, ...)`.

    Args:
        graph: A `Graph` or a `DiGraph`. Its weights, or else 1, are the initial weights.
        steps: The number of steps of each walk.
        realizations: The number of walks.
        dw: The reinforcement, 0 or more.
        reinforce: "edge", "arc" or "node", as in `models.ReinforcedWalk`.
        power: The power to which counts are raised.
        backtrack: Multiplies the weight of going straight back.
        decay: The share of every count that fades at each step.
        gain: A list or a function in place of the power, as in `models.ReinforcedWalk`.
        start: The first node. An integer is a node's number and anything else a label; for a label that
            is an integer, pass `graph.node(label)`. By default, uniform over the largest component.
        sampler: As in `models.ReinforcedWalk`.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads to use. By default, every core. It never changes the result.

    Returns:
        The curves of the rows that `walks` gives with the same seed. Their `fit()` gives β.

    Examples:
        >>> ensemble = errw.simulate(errw.ring(10_000), steps=5000, dw=0, realizations=200, rng=1)
        >>> round(ensemble.fit().beta, 1)
        0.5
    """
    model = ReinforcedWalk(
        graph,
        dw=dw,
        reinforce=reinforce,
        power=power,
        backtrack=backtrack,
        decay=decay,
        gain=gain,
        start=start,
        sampler=sampler,
    )
    return model.simulate(length_after(model, steps), realizations=realizations, rng=rng, threads=threads)


def engine_walk(model: ReinforcedWalk, length: int) -> _core.Walk:
    """The engine's walk by the same rule, for paths of up to `length` nodes."""
    rule = (model.dw, model.reinforce, model.power, model.backtrack)
    start, gain = start_node(model), gain_values(model.gain, length)
    return _core.Walk(unwrap(model.graph), *rule, start, model.sampler, decay=model.decay, gain=gain)


def warn_if_fragmented(graph: BaseGraph) -> None:
    """Warn if walks that start at random leave much of the graph out of reach."""
    if (size := nodes_within_reach(graph)) < MOSTLY_CONNECTED * graph.n_nodes:
        warn(
            f"walks start in the largest component, which holds only {size:,} of the {graph.n_nodes:,} "
            "nodes; to start elsewhere, pass start= (--start)"
        )


def start_node(model: ReinforcedWalk) -> int | None:
    """The number of the node at which the walks start, or None if they start at random."""
    return None if model.start is None else node_named(model.graph, model.start)


def node_named(graph: BaseGraph, start: Hashable) -> int:
    """The number of a first node that is given by its number or by its label."""
    if isinstance(start, numbers.Integral) and 0 <= int(start) < graph.n_nodes:
        return checks.integer("start", start)
    allowed = f"a node number from 0 to {graph.n_nodes - 1}"
    if graph.labels is not None and isinstance(start, numbers.Integral):
        allowed += " (graph.node(label) gives the number of a label)"
    elif graph.labels is not None:
        allowed += " or one of the graph's labels"
        try:
            return graph.node(start)
        except (TypeError, ValueError):
            pass
    raise ValueError(f"start must be {allowed}, got {reprlib.repr(start)}")
