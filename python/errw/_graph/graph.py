"""The graph that a walk runs on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from errw import _core
from errw._base import checks
from errw._base.progress import progress
from errw._base.results import Display, Result
from errw._base.seeds import Rng, seed_from
from errw._graph.base import BaseGraph, require_edges
from errw._graph.build import label_array, read_only


@dataclass(frozen=True, kw_only=True)
class GraphSummary(Result):
    """The statistics of the paper's Table 1, as `Graph.summary` returns them.

    Attributes:
        n_nodes: N.
        n_edges: K.
        mean_degree: ⟨k⟩.
        clustering: C, the mean local clustering coefficient, with 0 for degree below 2.
        path_length: L, the mean distance between two nodes of the largest component.
        path_length_error: The standard error of L: 0 up to 5,000 nodes, where L is exact.

    Examples:
        >>> errw.ring(10, m=2).summary().clustering
        0.5
    """

    _runs_queries = False

    n_nodes: int
    n_edges: int
    mean_degree: float
    clustering: float
    path_length: float
    path_length_error: float

    def __repr__(self) -> str:
        return (
            f"GraphSummary(n_nodes={self.n_nodes}, n_edges={self.n_edges}, "
            f"mean_degree={self.mean_degree:.4g}, clustering={self.clustering:.4g}, "
            f"path_length={self.path_length:.4g}, path_length_error={self.path_length_error:.2g})"
        )

    def _display(self) -> Display:
        return Display(
            {
                "Nodes N": self.n_nodes,
                "Edges K": self.n_edges,
                "Mean degree ⟨k⟩": self.mean_degree,
                "Clustering C": self.clustering,
                "Path length L": self.path_length,
                "Standard error of L": self.path_length_error or None,
            }
        )


class Graph(BaseGraph):
    """An undirected, simple, immutable graph on the nodes 0..n-1, with optional weights and labels.

    Make one with a generator such as `small_world`, with `read_graph`, or with a `from_` method.
    Its arrays are read-only. Two graphs are equal if they have the same nodes, edges, weights and labels.

    Examples:
        >>> graph = errw.Graph.from_edges([(0, 1), (1, 2)], labels=["elm", "oak", "ash"])
        >>> graph
        Graph(3 nodes, 2 edges, labelled)
        >>> int(graph.degrees[graph.node("oak")])
        2
    """

    __slots__ = ()
    _directed = False
    _core: _core.Graph

    @property
    def degrees(self) -> NDArray[np.int64]:
        """The degree of each node."""
        if "degrees" not in self._cache:
            self._require_memory("the degrees of", per_node=8)
            self._cache["degrees"] = read_only(self._core.degrees())
        degrees: NDArray[np.int64] = self._cache["degrees"].view()
        return degrees

    def largest_component(self) -> Graph:
        """Keep only the largest connected component.

        Returns:
            That component, renumbered in order. It keeps its labels. If there are none, its labels are the
                numbers that its nodes have in this graph.
        """
        if self._core.largest_component_size() == self.n_nodes:
            return self
        core, nodes = self._core.largest_component()
        return wrap(core, nodes.astype(np.int64) if self._labels is None else self._labels[nodes])

    def summary(self, *, rng: Rng = 0, threads: int | None = None) -> GraphSummary:
        """Measure the graph, ignoring its weights. The path length is that of the largest component.

        Args:
            rng: Picks the sources from which the path length is sampled, above 5,000 nodes.
            threads: How many threads to use. By default, every core.

        Returns:
            Its size, mean degree, clustering and path length.
        """
        if self.n_nodes == 0:
            raise ValueError("graph must have at least one node to be summarized, got an empty graph")
        seed, threads = seed_from(rng), checks.threads(threads)
        with progress("Counting triangles") as update:
            clustering = self._core.clustering(threads, update)
        with progress("Measuring distances") as update:
            path_length, error = self._core.path_length(seed, threads, update)
        return GraphSummary(
            n_nodes=self.n_nodes,
            n_edges=self.n_edges,
            mean_degree=2 * self.n_edges / self.n_nodes,
            clustering=clustering,
            path_length=path_length,
            path_length_error=error,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, self._pickled()


def wrap(core: _core.Graph, labels: NDArray[Any] | None = None) -> Graph:
    """The public face of one of the engine's graphs."""
    return Graph._wrap(core, labels)


def require_undirected(graph: object) -> Graph:
    """Return `graph` if it is a `Graph` on which a walk can take a step."""
    graph = require_edges(graph)
    if not isinstance(graph, Graph):
        raise TypeError("graph must be an undirected errw.Graph here, got a DiGraph; see its to_undirected()")
    return graph


def nodes_within_reach(graph: BaseGraph, start: int | None = None) -> int:
    """How many nodes a walk can visit: the component of `start`, or else the largest, where walks start.

    In a directed graph it is only a bound: every node.
    """
    if not isinstance(graph, Graph):
        return graph.n_nodes
    return graph._core.largest_component_size() if start is None else graph._core.component_size(start)


def with_labels(graph: Graph, labels: Iterable[Hashable]) -> Graph:
    """`graph` with a label for each node."""
    return wrap(graph._core, label_array(labels))


def from_groups(n_nodes: int, sizes: ArrayLike, members: ArrayLike) -> Graph:
    """The graph that links every two nodes in a group. `members` holds the groups one after another."""
    arrays = (np.ascontiguousarray(array, dtype=np.uint32) for array in (sizes, members))
    return wrap(_core.Graph.from_groups(n_nodes, *arrays))


def estimates(graph: Graph, seed: int) -> tuple[float, float]:
    """The clustering and the path length, quickly, from random samples."""
    return graph._core.estimates(seed)


def _unpickle(*state: Any) -> Graph:
    """Pickles name this function, so it stays where it is."""
    return Graph._unpickled(*state)
