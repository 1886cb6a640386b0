"""Reinforced walkers who take turns on one graph."""

import reprlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from errw import _core
from errw._base.memory import gathered
from errw._base.parameters import Real, Whole
from errw._graph.base import BaseGraph, require_edges, unwrap
from errw._models.model import Group, Traits, parameter
from errw._models.reinforced_walk import node_named, warn_if_fragmented

_BYTES_PER_START = 100


@dataclass(frozen=True, kw_only=True, repr=False)
class Walkers(Group):
    """Edge-reinforced walkers who take turns on one graph, and share some or all of their reinforcement.

    For each walker, an edge with the initial weight w weighs w + dw·(its own crossings + sharing·the
    others' crossings). One walker has the law of `ReinforcedWalk`. The rule for several is errw's own, and
    is not in the paper.

    Item t, counted from 0, is the node that walker t mod `walkers` reaches. The first items are the starts.

    Args:
        graph: A `Graph` or a `DiGraph`. Its weights, or else 1, are the initial weights.
        dw: The reinforcement, 0 or more.
        walkers: How many there are.
        sharing: From 0, for independent walks, to 1, where all see the same weights.
        start: One node for all, as in `ReinforcedWalk`, or a list with one for each. By default, each starts
            independently, where a `ReinforcedWalk` would.

    Examples:
        >>> pair = errw.models.Walkers(errw.ring(100), dw=1, walkers=2, sharing=0.5, start=[0, 50])
        >>> pair.sample(10, rng=1)[:2].tolist()
        [0, 50]
        >>> pair.explorers(100, realizations=20, rng=1).columns
        ['explorer', 't', 'distinct']
    """

    _traits = Traits(
        name="walkers", title="group of walkers", items="nodes", first_items=1, on_graph=True, is_rival=False
    )

    graph: BaseGraph = field(kw_only=False)
    dw: float = field(
        metadata=parameter(
            Real(), "what a step adds to the weight of its edge", usual=1.0, scan=(0.001, 0.1, 0.3, 1.0, 10.0)
        )
    )
    walkers: int = field(metadata=parameter(Whole(1), "how many take turns", usual=10))
    sharing: float = field(
        default=1.0, metadata=parameter(Real(high=1), "what another walker's crossing counts, from 0 to 1")
    )
    start: Hashable | Sequence[Hashable] | NDArray[Any] | None = None

    def __post_init__(self) -> None:
        require_edges(self.graph)
        super().__post_init__()
        nodes = self._start_nodes()
        if nodes is not None and self._lists_starts():
            # A tuple keeps the model frozen. Where nodes have labels such as (0, 1), it must not read as one.
            starts = tuple(nodes)
            if self.graph.labels is not None and _is_label(self.graph, starts):
                starts = tuple(self.graph.labels[nodes].tolist())
            object.__setattr__(self, "start", starts)

    def _lists_starts(self) -> bool:
        if isinstance(self.start, str | bytes) or _is_label(self.graph, self.start):
            return False
        return isinstance(self.start, Sequence) or np.ndim(np.asarray(self.start)) > 0

    def _start_nodes(self) -> list[int] | None:
        start: Any = self.start
        if start is None:
            return None
        if not self._lists_starts():
            return [node_named(self.graph, start)]
        starts = gathered("start", start, _BYTES_PER_START)
        if len(starts) != self.walkers:
            raise ValueError(
                f"start must be one node, or a list with one for each of the {self.walkers} walkers, "
                f"got {len(starts)}: {reprlib.repr(starts)}"
            )
        return [node_named(self.graph, one) for one in starts]

    @property
    def _size(self) -> int:
        return self.walkers

    def _engine(self) -> _core.Model:
        graph = unwrap(self.graph)
        return _core.Model.walkers(graph, self.dw, self.walkers, self.sharing, self._start_nodes())

    def _warn_of_limits(self) -> None:
        if self.start is None:
            warn_if_fragmented(self.graph)


def _is_label(graph: BaseGraph, value: Any) -> bool:
    try:
        graph.node(value)
    except (TypeError, ValueError):
        return False
    return True
