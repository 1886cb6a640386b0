"""What decides a sweep's table, and its work cut into cells whose results depend on nothing else."""

import hashlib
import itertools
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from typing import Any

from errw._base.memory import require_memory
from errw._base.progress import Update
from errw._base.seeds import child_seed
from errw._graph.base import BaseGraph
from errw._graph.family import GraphFamily, Size
from errw._graph.generators import FAMILIES, ring
from errw._graph.graph import nodes_within_reach
from errw._io.saved.sweep import Cell, CellResult
from errw._models.model import (
    Model,
    draw_curves,
    length_after,
    make_model,
    parameters_of,
    require_room_for_curves,
    traits_of,
)
from errw._models.registry import MODELS
from errw._models.reinforced_walk import ReinforcedWalk
from errw._statistics.heaps_fit import Window
from errw._workflows.run_length import check_run

GIVEN_GRAPH = "graph"

_BYTES_PER_CELL = 300
BYTES_PER_ROW = 1500
# What a seed is for.
_GRAPHS, _WALKS, _BOOTSTRAP = range(3)
# A cell's curves are copied on their way to a fit and to a file.
_COPIES_OF_CURVES = 4


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Everything that decides a sweep's table. Its fields are plain values, and are saved as they are.

    A field that is added needs a default with which the sweep is what it was before. It is saved only where
    it has another value, so the folders of earlier releases still hold the same sweeps.

    Attributes:
        source: The name of a generator, or of a model that needs no graph, or `GIVEN_GRAPH`.
        graph_digest: The checksum of the user's graph.
        grid: The values of the source's parameters, then of `steps`, then of those of a model on a graph.
        graph_model: The name of the model that runs on the graph, if there is one.
        sampler: That of the reinforced walk.
        gain: That of the reinforced walk, the same in every row.
    """

    source: str
    graph_digest: str | None
    grid: dict[str, list[Any]]
    realizations: int
    graphs: int
    window: list[float] | None
    seed: int
    graph_model: str = "walk"
    sampler: str = "auto-0.1"
    gain: list[float] | None = None

    @property
    def description(self) -> dict[str, Any]:
        """What is saved of it."""
        values = {field: getattr(self, field.name) for field in fields(self)}
        return {
            field.name: value
            for field, value in values.items()
            if field.default is MISSING or value != field.default
        }

    @property
    def family(self) -> GraphFamily | None:
        return FAMILIES.get(self.source)

    @property
    def model(self) -> type[Model]:
        return MODELS.get(self.source) or MODELS[self.graph_model]

    @property
    def on_graph(self) -> bool:
        return traits_of(self.model).on_graph

    @property
    def walks_on_graph(self) -> bool:
        return traits_of(self.model).walks_on_graph

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Every combination of the grid's values, with the last parameter changing fastest."""
        return list(self._combinations(self.grid))

    @property
    def fit_window(self) -> Window:
        return None if self.window is None else (self.window[0], self.window[1])

    def batches(self) -> Iterator[list[Cell]]:
        """All the cells, those that share a graph together."""
        for _, group in itertools.groupby(range(len(self.rows)), key=self._family_values):
            rows = list(group)
            for graph in range(self.graphs):
                yield [Cell(row, graph) for row in rows]

    def realizations_in(self, cell: Cell) -> int:
        share, extra = divmod(self.realizations, self.graphs)
        return share + 1 if cell.graph < extra else share

    def cost(self, cell: Cell) -> int:
        """The steps that a cell takes in all."""
        steps: int = self.rows[cell.row]["steps"]
        return steps * self.realizations_in(cell)

    def graph_size(self, row: int) -> Size | None:
        """The size of a row's graphs, if they have to be generated."""
        return None if self.family is None else self.family.size_for(self.rows[row])

    def most_edges(self) -> float:
        """About how many edges the largest graph to be generated has."""
        if self.family is None:
            return 0
        return max(self.family.size_for(values).edges for values in self._combinations(self._family_names()))

    def bootstrap_seed(self, row: int) -> int:
        return self._seed(_BOOTSTRAP, self._identity(row), 0)

    def build(self, cell: Cell, update: Update) -> BaseGraph | None:
        """The graph of a cell, if it has to be generated."""
        if self.family is None:
            return None
        values = self._family_values(cell.row)
        graph = self.family.build(values, self._seed(_GRAPHS, values.values(), cell.graph), update)
        if not self.walks_on_graph:
            return graph
        if graph.n_edges == 0:
            raise ValueError(f"{self._call_text(values)} gave a graph with no edge to walk on")
        # The graph remembers this, so the cells that share it need not wait for each other to find it.
        nodes_within_reach(graph)
        return graph

    def run(self, cell: Cell, graph: BaseGraph | None, threads: int, update: Update) -> CellResult:
        """Simulate a cell. `update` gets the fraction done now and then, and stops the work if it raises."""
        row = self.rows[cell.row]
        values = {name: row[name] for name in self._model_names()}
        if self.model is ReinforcedWalk:
            values |= {"sampler": self.sampler, "gain": self.gain}
        model = make_model(self.model, values, graph)
        seed = self._seed(_WALKS, self._identity(cell.row), cell.graph)
        length = length_after(model, row["steps"])
        curves = draw_curves(model, length, self.realizations_in(cell), seed, threads, update)
        share = 1.0 if graph is None or not self.walks_on_graph else nodes_within_reach(graph) / graph.n_nodes
        return CellResult(cell, curves.t, curves.distinct, share)

    def check(self) -> None:
        """Refuse what is wrong only in combination, which would otherwise show hours into the sweep."""
        if self.graphs > 1 and not (self.family and self.family.is_random):
            what = "a given graph" if self.source == GIVEN_GRAPH else self.source
            raise ValueError(f"graphs must be 1 for {what}, which has no fresh graphs, got {self.graphs}")
        if self.graphs > self.realizations:
            raise ValueError(
                f"graphs must be at most realizations = {self.realizations}, which are spread over them, "
                f"got {self.graphs}"
            )
        rows = math.prod(map(len, self.grid.values()))
        size = rows * (BYTES_PER_ROW + self.graphs * _BYTES_PER_CELL)
        require_memory(f"a sweep of {rows:,} rows with graphs = {self.graphs}", size)
        if self.family is not None and self.walks_on_graph:
            for values in self._combinations(self._family_names()):
                if self.family.size_for(values).edges == 0:
                    raise ValueError(f"{self._call_text(values)} gives a graph with no edge to walk on")
        if self.model is not ReinforcedWalk:
            for values in self._combinations(self._model_names()):
                # One step, on any graph, for the engine's own checks.
                model = make_model(self.model, values, ring(3))
                draw_curves(model, length_after(self.model, 1), 1, 0, 1, None)
        elif self.gain is not None or "decay" in self.grid:
            for values in self._combinations(self._model_names()):
                # At dw = 0, which leaves out what depends on the graph's weights.
                make_model(self.model, values | {"dw": 0, "gain": self.gain}, ring(3))
        for steps in self.grid["steps"]:
            check_run(self.model, steps, self.fit_window)
        longest = length_after(self.model, max(self.grid["steps"]))
        require_room_for_curves(longest, self.realizations_in(Cell(0, 0)), copies=_COPIES_OF_CURVES)

    def _combinations(self, names: Iterable[str]) -> Iterator[dict[str, Any]]:
        axes = {name: self.grid[name] for name in names}
        return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))

    def _model_names(self) -> list[str]:
        return [declared.name for declared in parameters_of(self.model) if declared.name in self.grid]

    def _identity(self, row: int) -> list[object]:
        """The values that tell a row from any other. An optional parameter counts only where it is used."""
        optional = {one.name: one.default for one in parameters_of(self.model) if one.is_optional}
        values = self.rows[row]
        used = [
            [name, values[name]] for name in optional if values.get(name, optional[name]) != optional[name]
        ]
        return [*(value for name, value in values.items() if name not in optional), *used]

    def _family_names(self) -> list[str]:
        return [] if self.family is None else [declared.name for declared in self.family.parameters]

    def _family_values(self, row: int) -> dict[str, Any]:
        return {name: self.rows[row][name] for name in self._family_names()}

    def _call_text(self, values: dict[str, Any]) -> str:
        arguments = ", ".join(f"{name}={value}" for name, value in values.items())
        return f"{self.source}({arguments})"

    def _seed(self, purpose: int, values: Iterable[object], graph: int) -> int:
        # From values and not from positions, so that a row is the same in every grid that holds it.
        key = hashlib.sha256(json.dumps(list(values)).encode()).digest()
        return child_seed(self.seed, purpose, graph, int.from_bytes(key[:16]))
