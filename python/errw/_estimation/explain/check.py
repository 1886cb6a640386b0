"""The real second half of some data, beside continuations of its first half."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from errw._base.seeds import seed_for
from errw._estimation.beside import MEDIAN_GAP, Measured, check_table, simulation_count
from errw._estimation.explain.halves import Halves
from errw._graph.graph import estimates, from_groups
from errw._models.open_walk import OpenWalk, values_of
from errw._sequences.items import Codes
from errw._statistics.registry import NUMBERS
from errw._statistics.sample import Sample
from errw._statistics.statistic import Number


class _Count(Number):
    """A count of events. It scatters at least as Poisson's law says, which one simulation cannot show."""

    def differs(self, data: float, model: float, error: float) -> bool:
        return super().differs(data, model, max(error, math.sqrt(data + model)))


_OF_ORDER = (
    MEDIAN_GAP,
    NUMBERS["entropy"],
    NUMBERS["repeated_pairs"],
)
_NEW_ITEMS = _Count(
    name="new_items",
    label="New items",
    style=",.0f",
    if_lower="finds too little that is new",
    if_higher="finds too much that is new",
    slight_share=0.05,
)
_OF_GRAPH = (
    Number(
        name="mean_degree",
        label="Mean degree ⟨k⟩",
        style=".1f",
        if_lower="builds a sparser graph",
        if_higher="builds a denser graph",
        slight_share=0.05,
    ),
    Number(
        name="clustering",
        label="Clustering C",
        if_lower="builds a less clustered graph",
        if_higher="builds a more clustered graph",
        slight=0.04,
    ),
    Number(
        name="path_length",
        label="Path length L",
        if_lower="builds a graph with shorter paths",
        if_higher="builds a graph with longer paths",
        slight_share=0.05,
    ),
)
CHECKED = {number.name: number for number in (_NEW_ITEMS, *_OF_ORDER, *_OF_GRAPH)}

_MOST_GRAPHS = 3


def continuation_count(halves: Halves) -> int:
    """How many times each model continues the data."""
    return simulation_count(int(halves.second_lengths.sum()))


def measure_real(halves: Halves, seed: int) -> Measured:
    """The statistics of the real second half."""
    second = halves.numbers[halves.is_second]
    return _of_order(halves, second) | _of_graph(halves, second, seed)


def measure_model(halves: Halves, model: OpenWalk, seed: int) -> list[Measured]:
    """The statistics of each of a model's continuations. Only the first few have those of the graph."""
    measured = []
    for index in range(continuation_count(halves)):
        lengths = halves.second_lengths.astype(np.uint32)
        second = halves.first.continuation(values_of(model), lengths, seed_for(seed, index), None)
        of_graph = _of_graph(halves, second, seed) if index < _MOST_GRAPHS else {}
        measured.append(_of_order(halves, second) | of_graph)
    return measured


def table(real: Measured, continued: Mapping[str, Sequence[Measured]]) -> pl.DataFrame:
    """`Explanation.check`."""
    # The fit rests on a first half as long as the second, and carries as much chance into the continuations.
    return check_table(real, continued, CHECKED, fit_variance=1.0)


def _of_order(halves: Halves, second: Codes) -> Measured:
    lengths = halves.runs(halves.second_lengths)
    new = np.maximum(halves.distinct_in(second, lengths) - halves.known, 0).sum()
    sample = Sample.of_several(second, lengths)
    measured = {number.name: number.measure(sample) for number in _OF_ORDER if number.measure}
    return {_NEW_ITEMS.name: float(new), **measured}


def _of_graph(halves: Halves, second: Codes, seed: int) -> Measured:
    """For documents, the statistics of the largest component of both halves' graph. C and L are sampled."""
    if not halves.is_grouped:
        return {}
    items = np.concatenate([halves.numbers[~halves.is_second], second])
    graph = from_groups(int(items.max()) + 1, halves.lengths, items).largest_component()
    values = (2 * graph.n_edges / graph.n_nodes, *estimates(graph, seed))
    return {
        number.name: value if graph.n_edges else None for number, value in zip(_OF_GRAPH, values, strict=True)
    }
