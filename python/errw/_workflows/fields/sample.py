"""Some of a corpus's papers, in order of date, measured as a study measures all of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base.errors import CalibrationError
from errw._corpus.concepts import Concepts
from errw._corpus.incidence import has_repeats, sequence_codes
from errw._estimation.calibration import FEWEST_STEPS, calibrate
from errw._graph.graph import Graph, from_groups
from errw._sequences.items import Codes
from errw._sequences.sequences import places_within
from errw._statistics.heaps import heaps
from errw._statistics.heaps_fit import fit_heaps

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
        curve = heaps(self.codes)
        return curve["distinct"][-1], fit_heaps(curve).beta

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
    graph: Graph, beta: float, *, steps: int, tolerance: float, seed: int, threads: int | None
) -> float | None:
    """The reinforcement that gives `beta` on a sample's graph, or None if none does."""
    if steps < FEWEST_STEPS or not graph.n_edges:
        return None
    try:
        return calibrate(graph, beta=beta, steps=steps, rng=seed, tolerance=tolerance, threads=threads).dw
    except CalibrationError:
        return None
