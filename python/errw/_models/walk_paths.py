"""Reading what a user calls paths: one or several, by node number or by label."""

import numbers
import re
import reprlib
from dataclasses import dataclass
from itertools import repeat
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from errw import _core
from errw._base import checks
from errw._base.memory import require_memory
from errw._graph.base import BaseGraph, require_graph, unwrap
from errw._models.walk_steps import Steps
from errw._sequences.parse import HoldsRows, Items, Rows, end_to_end, split

Integers: TypeAlias = NDArray[np.int64]
Reading: TypeAlias = Literal["auto", "number", "label"]
OffGraph: TypeAlias = Literal["error", "drop", "split"]

_READINGS = ("auto", "number", "label")
_BYTES_PER_NODE = 150
_WHOLE_NUMBER = re.compile("0|-?[1-9][0-9]{0,17}")


@dataclass(frozen=True, eq=False)
class Paths:
    """Paths in a graph, by node number and end to end. None is empty.

    Attributes:
        off_graph: How many of the given steps were no edges, and `dropped` how many paths went with them.
    """

    nodes: NDArray[np.uint32]
    lengths: Integers
    off_graph: int = 0
    dropped: int = 0

    @property
    def steps(self) -> int:
        return len(self.nodes) - len(self.lengths)

    def select(self, is_kept: NDArray[np.bool_]) -> "Paths":
        return Paths(self.nodes[is_kept.repeat(self.lengths)], self.lengths[is_kept])

    def counted(
        self, graph: BaseGraph, reinforce: str, power: float | None, decay: float | None
    ) -> _core.Steps:
        """The counts that their likelihood needs, at this `power` and `decay`. None stands for any."""
        walk = _core.Walk(unwrap(graph), 0, reinforce, 1 if power is None else power, 1, None, "auto")
        lengths = self.lengths.astype(np.uint32)
        if decay == 0:
            return walk.steps(self.nodes, lengths, power is None)
        return walk.fading_steps(self.nodes, lengths)

    def weighed(
        self, graph: BaseGraph, reinforce: str, power: float, backtrack: float, decay: float = 0.0
    ) -> Steps:
        """Their steps under a rule."""
        counted = self.counted(graph, reinforce, power, decay)
        return Steps.of(counted, power=power, backtrack=backtrack, decay=decay)


@dataclass(frozen=True)
class _Joined:
    """All paths, end to end. `items` is of int64 if every node is given as an integer, else of objects."""

    items: NDArray[Any]
    lengths: Integers
    is_single: bool

    def place(self, index: int) -> str:
        """Where `items[index]` is in the caller's argument."""
        path = int(np.searchsorted(self.lengths.cumsum(), index, side="right"))
        name = "the path" if self.is_single else f"path {path}"
        return f"position {index - self.lengths[:path].sum()} of {name}"

    def show(self, index: int) -> str:
        item = self.items[index]
        return reprlib.repr(item.item() if isinstance(item, np.generic) else item)


def paths_in(graph: BaseGraph, paths: Items, by: str, off_graph: str = "error") -> Paths:
    """Check that `paths` are paths in `graph`, and deal with the steps that are not as `off_graph` says."""
    labels = require_graph(graph).labels
    by = checks.choice("by", by, _READINGS)
    off_graph = checks.choice("off_graph", off_graph, ("error", "drop", "split"))
    if by == "label" and labels is None:
        raise ValueError("by='label' needs a graph with labels, and this one has none")
    joined = _join(paths, None if by == "number" else labels)
    if by == "auto" and labels is not None and not _are_own_numbers(labels):
        if joined.items.dtype == object:
            by = "label"
        elif labels.dtype != object or any(issubclass(kind, numbers.Real) for kind in set(map(type, labels))):
            return _only_valid_reading(graph, joined, off_graph)
    return _paths(graph, joined, by, off_graph)


def _only_valid_reading(graph: BaseGraph, joined: _Joined, off_graph: str) -> Paths:
    valid, faults = [], []
    for by in ("label", "number"):
        try:
            valid.append(_paths(graph, joined, by, "error"))
        except ValueError as error:
            faults.append(f"Read by {by}, {error}.")
    advice = "pass by='label' for your own data, or by='number' for errw's walks"
    if not valid and off_graph != "error":
        raise ValueError(f"the graph's labels are integers, so with steps off the graph {advice}")
    if not valid:
        raise ValueError(f"paths are not paths in the graph. {' '.join(faults)}")
    if len(valid) > 1:
        one, other = (reading.weighed(graph, "edge", 1, 1) for reading in valid)
        if not one.same_as(other):
            raise ValueError(
                "the graph's labels are integers, and paths are valid both as labels and as node numbers, "
                f"with different likelihoods: {advice}"
            )
    return valid[0]


def _paths(graph: BaseGraph, joined: _Joined, by: str, off_graph: str) -> Paths:
    found, allowed = _nodes(graph, joined, by)
    hint = "; to go on, see off_graph= (--off-graph) of infer"
    if off_graph == "error" and len(unknown := np.flatnonzero(found < 0)):
        raise ValueError(f"{joined.show(unknown[0])}, at {joined.place(unknown[0])}, is not {allowed}{hint}")
    nodes, lengths = (
        np.where(found < 0, graph.n_nodes, found).astype(np.uint32),
        joined.lengths[joined.lengths > 0],
    )
    is_start = np.zeros(len(nodes), bool)
    is_start[lengths.cumsum() - lengths] = True
    # Each step is marked at the node where it ends.
    is_stray = ~is_start
    is_stray[1:] &= ~_core.Walk(unwrap(graph), 0, "edge", 1, 1, None, "auto").can_step(nodes)
    strays = np.flatnonzero(is_stray)
    if off_graph == "error" and len(strays):
        index = int(strays[0]) - 1
        message = (
            f"the step from {joined.show(index)} to {joined.show(index + 1)}, at {joined.place(index)}, "
            "is not an edge of the graph"
        )
        if nodes[index] == nodes[index + 1]:
            message += ": a walk never stays where it is"
        if len(strays) > 1:
            message += f" ({len(strays):,} of the {len(nodes) - len(lengths):,} steps are not)"
        raise ValueError(message + hint)

    if off_graph == "split":
        is_start |= is_stray
    starts = np.flatnonzero(is_start)
    pieces = Paths(nodes, np.diff(starts, append=len(nodes)))
    is_kept = found[starts] >= 0
    if off_graph == "drop":
        is_kept[np.searchsorted(starts, strays, side="right") - 1] = False
    kept = pieces.select(is_kept)
    return Paths(kept.nodes, kept.lengths, len(strays), int((~is_kept).sum()) if off_graph == "drop" else 0)


def _nodes(graph: BaseGraph, joined: _Joined, by: str) -> tuple[Integers, str]:
    """The node of each item, or a negative number; and what an item must be."""
    items, labels = joined.items, graph.labels
    if by == "label" and labels is not None:
        return _numbers_of(items, labels), "one of the graph's labels"
    if items.dtype == object:
        whole = map(_as_whole, items)
        items = np.array([int(item) if _is_whole(item) else -1 for item in whole], dtype=np.int64)
    return np.where(items < graph.n_nodes, items, -1), f"a node number from 0 to {graph.n_nodes - 1}"


def _numbers_of(items: NDArray[Any], labels: NDArray[Any]) -> Integers:
    """The node that has each item as its label, or -1."""
    if items.dtype == labels.dtype == np.int64 and len(labels):
        order = np.argsort(labels)
        nearest = order[np.searchsorted(labels[order[:-1]], items)]
        return np.where(labels[nearest] == items, nearest, -1)
    number = {label: node for node, label in enumerate(labels.tolist())}
    if labels.dtype == np.int64:  # Paths from a file spell their numbers as text.
        number |= {str(label): node for label, node in number.items()}
    try:
        return np.fromiter(map(number.get, items.tolist(), repeat(-1)), np.int64, len(items))
    except TypeError as error:
        raise TypeError(f"paths must hold node numbers or labels, got an item of {error}") from None


def _as_whole(item: Any) -> Any:
    """An integer in place of its text."""
    return int(item) if isinstance(item, str) and _WHOLE_NUMBER.fullmatch(item) else item


def _join(paths: Items, labels: NDArray[Any] | None) -> _Joined:
    def is_label(item: object) -> bool:
        """Labels may be tuples, as on a grid."""
        return labels is not None and isinstance(item, tuple | frozenset) and item in labels.tolist()

    if isinstance(paths, np.ndarray) and paths.ndim > 2:
        raise ValueError(f"paths must have one or two dimensions, got shape {paths.shape}")
    if isinstance(paths, HoldsRows):
        items, lengths = paths._end_to_end()
        parsed = split([items], "paths")
    else:
        parsed = split(paths, "paths", expected="a sequence of nodes, or a list of them", is_item=is_label)
        lengths = np.fromiter(map(len, parsed.rows), np.int64, len(parsed.rows))
    if len(lengths) == 0:
        raise ValueError("paths is empty: pass at least one path")
    require_memory(f"paths of {lengths.sum():,} nodes", _BYTES_PER_NODE * float(lengths.sum()))
    return _Joined(_concatenate(parsed), lengths, parsed.is_single)


def _concatenate(parsed: Rows) -> NDArray[Any]:
    rows = parsed.rows
    if _is_integer_array(rows):
        return np.ravel(rows).astype(np.int64)
    if all(_is_integer_array(row) and row.ndim == 1 for row in rows):
        return np.concatenate(rows, dtype=np.int64)
    items, _ = end_to_end(parsed)
    if set(map(type, items)) == {int} and min(items) >= -(2**63) and max(items) < 2**63:
        return np.array(items, dtype=np.int64)
    return np.fromiter(items, np.int64 if all(map(_is_whole, items)) else object, len(items))


def _is_integer_array(value: object) -> bool:
    if not isinstance(value, np.ndarray) or np.ma.is_masked(value):
        return False
    return value.dtype.kind in "iu" and np.can_cast(value.dtype, np.int64)


def _is_whole(item: Any) -> bool:
    is_number = isinstance(item, int | float | np.integer | np.floating) and not isinstance(item, bool)
    return is_number and -(2.0**63) <= item < 2.0**63 and int(item) == item


def _are_own_numbers(labels: NDArray[Any]) -> bool:
    return labels.dtype != object and np.array_equal(labels, np.arange(len(labels)))
