"""What undirected and directed graphs have in common."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from errw import _core
from errw._base import pickles
from errw._base.fork import fork_safe
from errw._base.memory import require_memory
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._graph import convert
from errw._graph.build import build, label_array, read_only
from errw._sequences.parse import Items


class BaseGraph(Result):
    """A simple, immutable graph on the nodes 0..n-1, with optional weights and labels."""

    __slots__ = ("_cache", "_core", "_labels")
    _runs_queries = False
    _directed: ClassVar[bool]
    _cache: dict[str, Any]
    _core: _core.Graph | _core.DiGraph
    _labels: NDArray[Any] | None

    def __init__(self) -> None:
        name = type(self).__name__
        raise TypeError(
            f"make a {name} with {name}.from_edges, another from_ method, a generator or read_graph"
        )

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike,
        *,
        weights: ArrayLike | None = None,
        n_nodes: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> Self:
        """Make a graph from pairs of node numbers.

        Self-loops and edges of weight 0 are dropped, and duplicates merged by adding their weights,
        with a `DataWarning` that counts them.

        Args:
            edges: Integers, of shape (k, 2). In a `DiGraph`, each leads from its first node to its second.
            weights: The initial weight of each edge. By default, 1.
            n_nodes: The number of nodes. By default, that of the labels, or enough for the edges.
            labels: A distinct name for each node.

        Returns:
            The graph.
        """
        names = None if labels is None else label_array(labels)
        if names is not None and n_nodes not in (None, len(names)):
            raise ValueError(
                f"labels must name each of the n_nodes = {n_nodes} nodes, got {len(names)} labels"
            )
        return cls._wrap(
            build(edges, weights, n_nodes if names is None else len(names), cls._directed), names
        )

    @classmethod
    def from_networkx(cls, g: Any, *, weight: str | None = None) -> Self:
        """Convert a NetworkX graph.

        In a `Graph`, a directed graph loses its direction. If all its edges go both ways with the same
        weight, each pair becomes one edge of that weight. Otherwise the weights of the two directions are
        added. In a `DiGraph`, an undirected edge goes both ways.

        Args:
            g: The graph. Its nodes become the labels.
            weight: The edge attribute that holds the initial weights. By default every edge has weight 1,
                and a `DataWarning` says so if an attribute "weight" is left unused.

        Returns:
            The graph.
        """
        return cls._from_parts(convert.from_networkx(g, weight, cls._directed))

    @classmethod
    def from_igraph(cls, g: Any, *, weight: str | None = None) -> Self:
        """Convert an igraph graph.

        In a `Graph`, a directed graph loses its direction. If all its edges go both ways with the same
        weight, each pair becomes one edge of that weight. Otherwise the weights of the two directions are
        added. In a `DiGraph`, an undirected edge goes both ways.

        Args:
            g: The graph. Its `name`s become the labels.
            weight: The edge attribute that holds the initial weights. By default every edge has weight 1,
                and a `DataWarning` says so if an attribute "weight" is left unused.

        Returns:
            The graph.
        """
        return cls._from_parts(convert.from_igraph(g, weight, cls._directed))

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, weighted: bool | None = None, labels: Sequence[Hashable] | None = None
    ) -> Self:
        """Make a graph from a sparse or dense adjacency matrix.

        Args:
            matrix: Square. In a `DiGraph`, entry (i, j) leads from i to j. In a `Graph`, entries (i, j) and
                (j, i) that differ are merged into one edge.
            weighted: Whether the entries are initial weights. By default they are, unless all are 1.
            labels: A distinct name for each row.

        Returns:
            The graph.
        """
        return cls._from_parts(convert.from_scipy(matrix, weighted, labels, cls._directed))

    @classmethod
    def from_frame(
        cls, frame: Any, *, source: str | None = None, target: str | None = None, weight: str | None = None
    ) -> Self:
        """Make a graph from a Polars or pandas table with one row an edge. Its values become the labels.

        Args:
            frame: The table.
            source: The column of one end. By default "source" or "from", or else the first column.
            target: The column of the other end. By default "target" or "to", or else the next column.
            weight: The column of initial weights. By default every edge has weight 1, and a `DataWarning`
                says so if a column "weight" is left unused.

        Returns:
            The graph. In a `Graph`, if the table lists every edge both ways with the same weight, each pair
                is one edge.
        """
        return cls._from_parts(convert.from_frame(frame, source, target, weight, cls._directed))

    @classmethod
    def from_paths(cls, paths: Items) -> Self:
        """Make the graph of the steps that some paths took, for want of the graph that they were on.

        It lacks every way that nobody took, which biases any estimate of dw. A `DataWarning` says so.

        Args:
            paths: One sequence of nodes or several, such as `read_paths` returns. They become the labels.

        Returns:
            The graph, without weights. A step that stays at its node makes no edge.
        """
        graph = cls._from_parts(convert.from_paths(paths, cls._directed))
        graph._cache["is_from_paths"] = True
        return graph

    @classmethod
    def _wrap(cls, core: Any, labels: NDArray[Any] | None = None) -> Self:
        graph = object.__new__(cls)
        graph._core, graph._cache = core, {}
        graph._labels = None if labels is None else read_only(labels)
        return graph

    @classmethod
    def _from_parts(cls, parts: convert.Parts) -> Self:
        return cls.from_edges(parts.edges, weights=parts.weights, n_nodes=parts.n_nodes, labels=parts.labels)

    def _require_memory(self, what: str, *, per_node: int = 0, per_edge: int = 0) -> None:
        """Refuse work that takes so many bytes at its peak."""
        size = self.n_nodes * per_node + self.n_edges * per_edge
        require_memory(f"{what} a graph of {self.n_nodes:,} nodes and {self.n_edges:,} edges", size)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return self._core.n_nodes

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return self._core.n_edges

    @property
    def edges(self) -> NDArray[np.int32]:
        """Each edge once, in ascending order: as a row (i, j) with i < j, or in a `DiGraph` from i to j."""
        if "ends" not in self._cache:
            self._cache["ends"] = read_only(self._core.ends())
        edges: NDArray[np.int32] = self._cache["ends"].reshape(-1, 2)
        return edges

    @property
    def weights(self) -> NDArray[np.float64] | None:
        """The initial weight of each row of `edges`, or None if the graph has none of its own."""
        if "weights" not in self._cache:
            self._cache["weights"] = self._core.weights()
        weights: NDArray[np.float64] | None = self._cache["weights"]
        return None if weights is None else read_only(weights).view()

    @property
    def labels(self) -> NDArray[Any] | None:
        """The name of each node, or None. `graph.labels[walk.nodes]` names the nodes of a walk."""
        return None if self._labels is None else self._labels.view()

    def node(self, label: Hashable) -> int:
        """Find a node by its label.

        Args:
            label: One of `labels`.

        Returns:
            The number of the node.
        """
        if "numbers" not in self._cache:
            self._require_memory("indexing", per_node=0 if self._labels is None else 150)
            labels = [] if self._labels is None else self._labels.tolist()
            self._cache["numbers"] = {name: node for node, name in enumerate(labels)}
        number: int | None = self._cache["numbers"].get(label)
        if number is None:
            lacking = ", and this graph has none" if self._labels is None else ""
            raise ValueError(f"label must be one of the graph's labels{lacking}, got {reprlib.repr(label)}")
        return number

    def to_networkx(self) -> Any:
        """Convert the graph for NetworkX.

        Returns:
            A `networkx.Graph` or `networkx.DiGraph` whose nodes are the labels, with any weights under
                "weight".
        """
        try:
            import networkx
        except ImportError:
            raise ImportError("to_networkx needs NetworkX: pip install networkx") from None
        self._require_memory(
            "NetworkX's copy of", per_node=420, per_edge=360 if self._core.is_weighted else 230
        )
        names = np.arange(self.n_nodes) if self._labels is None else self._labels
        g = networkx.DiGraph() if self._directed else networkx.Graph()
        g.add_nodes_from(names.tolist())
        ends = [names[column].tolist() for column in self.edges.T]
        if self.weights is None:
            g.add_edges_from(zip(*ends, strict=True))
        else:
            g.add_weighted_edges_from(zip(*ends, self.weights.tolist(), strict=True))
        return g

    def to_scipy(self) -> Any:
        """Convert the graph for SciPy.

        Returns:
            The adjacency matrix, as a `scipy.sparse.csr_array`. Row i has the edges out of node i.
        """
        from scipy import sparse

        self._require_memory("the matrix of", per_node=16, per_edge=64)
        weights = np.ones(self.n_edges) if self.weights is None else self.weights
        matrix = sparse.csr_array((weights, tuple(self.edges.T)), shape=(self.n_nodes, self.n_nodes))
        return matrix if self._directed else matrix + matrix.T

    @fork_safe
    def write(self, path: str | os.PathLike[str], *, weights: ArrayLike | None = None) -> None:
        """Write the graph for Gephi and other tools, as `.graphml`, `.gexf` or `.csv`.

        Args:
            path: The file. Its suffix picks the format.
            weights: One for each row of `edges`, such as `walk.edge_weights`. By default, the graph's own.
        """
        from errw._io.graphs.write import write_graph

        self._require_memory("writing", per_node=110, per_edge=16)
        write_graph(self, path, weights)

    @fork_safe
    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the graph, with its weights and labels, for `errw.load` of this or any later release.

        Args:
            path: The file, by custom with the suffix `.errw`.
        """
        from errw._io.saved.graph import save_graph

        self._require_memory("saving", per_edge=36 if self._core.is_weighted else 18)
        save_graph(self, path)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseGraph):
            return NotImplemented
        if self is other:
            return True
        return (
            (self._directed, self.n_nodes, self.n_edges) == (other._directed, other.n_nodes, other.n_edges)
            and _same(self._core.ends(), other._core.ends())
            and _same(self._core.weights(), other._core.weights())
            and _same(self._labels, other._labels)
        )

    def __hash__(self) -> int:
        return hash((self.n_nodes, self.n_edges))

    def __repr__(self) -> str:
        facts = [f"{self.n_nodes} nodes", f"{self.n_edges} edges"]
        if self._core.is_weighted:
            facts.append("weighted")
        if self._labels is not None:
            facts.append("labelled")
        return f"{type(self).__name__}({', '.join(facts)})"

    def _display(self) -> Display:
        labels = None if self._labels is None else reprlib.repr(self._labels[:ROWS_SHOWN].tolist())
        return Display(
            {
                "Nodes": self.n_nodes,
                "Edges": self.n_edges,
                "Weighted": self._core.is_weighted,
                "Labels": labels,
            }
        )

    def _pickled(self) -> tuple[Any, ...]:
        return pickles.FORMAT_VERSION, self.n_nodes, self._core.ends(), self._core.weights(), self._labels

    @classmethod
    def _unpickled(
        cls,
        version: int,
        n: int,
        ends: NDArray[np.int32],
        weights: NDArray[np.float64] | None,
        labels: NDArray[Any] | None,
    ) -> Self:
        pickles.check_version(version)
        return cls._wrap(build(ends.reshape(-1, 2), weights, n, cls._directed), labels)


def unwrap(graph: BaseGraph) -> _core.Graph | _core.DiGraph:
    """The engine's graph, to hand back to the engine."""
    return graph._core


def is_directed(graph: BaseGraph) -> bool:
    """Whether it is a `DiGraph`."""
    return graph._directed


def is_from_paths(graph: BaseGraph) -> bool:
    """Whether `from_paths` made it. A graph that was saved or pickled no longer knows."""
    return "is_from_paths" in graph._cache


def require_graph(graph: object) -> BaseGraph:
    """Return `graph` if it is a `Graph` or a `DiGraph`."""
    if not isinstance(graph, BaseGraph):
        raise TypeError(
            f"graph must be an errw.Graph, got {type(graph).__module__}.{type(graph).__name__} "
            "(see Graph.from_networkx, from_igraph, from_scipy, from_frame, from_edges and read_graph)"
        )
    return graph


def require_edges(graph: object) -> BaseGraph:
    """Return `graph` if it is one on which a walk can take a step."""
    graph = require_graph(graph)
    if graph.n_edges == 0:
        raise ValueError(
            f"graph must have at least one edge, got an empty graph of {graph.n_nodes} nodes, "
            "none with a way out"
        )
    return graph


def _same(one: NDArray[Any] | None, other: NDArray[Any] | None) -> bool:
    if one is None or other is None:
        return one is other
    if object in (one.dtype, other.dtype):
        return bool(one.tolist() == other.tolist())
    return np.array_equal(one, other)
