"""Some of a corpus's papers, in order of date, measured as a study measures all of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base.errors import CalibrationError
from errw._base.progress import progress
from errw._corpus.concepts import Concepts
from errw._corpus.incidence import has_repeats, sequence_codes
from errw._estimation.calibration import FEWEST_STEPS
from errw._estimation.calibration_search import DwSearch
from errw._graph.graph import Graph, from_groups
from errw._sequences.items import Codes
from errw._sequences.sequences import places_within
from errw._statistics.heaps_fit import fit_curve
from errw._statistics.sample import Sample

#: A sample needs this many uses of concepts for its β to mean anything.
SHORTEST = 20


@dataclass(frozen=True, eq=False)
class Papers:
    """The uses of concepts end to end, how many each paper has, and whether any paper repeats one."""

    codes: Codes
    sizes: NDArray[np.int64]
    has_repeats: bool

    @classmethod
    def of(cls, concepts: Concepts) -> Papers:
        return cls(sequence_codes(concepts), np.diff(concepts.offsets), has_repeats(concepts))

    def select(self, is_kept: NDArray[np.bool_]) -> Papers:
        return Papers(self.codes[np.repeat(is_kept, self.sizes)], self.sizes[is_kept], self.has_repeats)

    def draw_papers(self, count: int, random: np.random.Generator) -> Papers:
        """So many random papers. None is drawn twice, which would fake repeats."""
        return self.select(random.permutation(len(self.sizes)) < count)

    def draw_uses(self, length: int, random: np.random.Generator) -> Papers:
        """Random papers until they have `length` uses. The last one drawn is cut to fit."""
        order = random.permutation(len(self.sizes))
        taken = np.empty_like(self.sizes)
        taken[order] = np.diff(self.sizes[order].cumsum().clip(max=length), prepend=0)
        places = places_within(self.sizes)
        return Papers(self.codes[places < np.repeat(taken, self.sizes)], taken[taken > 0], self.has_repeats)

    def growth(self) -> tuple[int, float]:
        """The number of distinct concepts, and β over the last two decades."""
        sample = Sample(self.codes)
        distinct = sample.distinct()
        return int(distinct[-1]), fit_curve(sample.times(), distinct, None).beta

    def graph(self) -> Graph:
        """The largest component of the graph of concepts that share a paper."""
        sizes, nodes = self.sizes, self.codes
        if self.has_repeats:
            uses = pl.DataFrame({"paper": np.repeat(np.arange(len(sizes)), sizes), "node": nodes})
            uses = uses.unique(maintain_order=True)
            sizes, nodes = (
                np.bincount(uses["paper"].to_numpy(), minlength=len(sizes)),
                uses["node"].to_numpy(),
            )
        return from_groups(int(nodes.max()) + 1, sizes, nodes).largest_component()


def dw_for(
    graph: Graph,
    beta: float,
    *,
    steps: int,
    tolerance: float,
    seed: int,
    threads: int | None,
    near: float | None,
) -> float | None:
    """The reinforcement that gives `beta` on a sample's graph, or None if none does. `near` is a guess.

    Only dw is wanted, so the walks that `calibrate` makes afterwards, for its curve, are spared.
    """
    if steps < FEWEST_STEPS or not graph.n_edges:
        return None
    search = DwSearch(
        graph, target=beta, steps=steps, tolerance=tolerance, seed=seed, threads=threads, near=near
    )
    try:
        with progress("Calibrating") as update:
            return search.find(update).dw
    except CalibrationError:
        return None
