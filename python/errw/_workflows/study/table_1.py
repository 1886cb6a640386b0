"""The paper's Table 1, and how far a corpus can be set beside it."""

from collections.abc import Mapping
from typing import Any

from errw._models.reinforced_walk import MOSTLY_CONNECTED

#: The keys of a study's summary that are the table's columns.
COLUMNS = ("papers", "n_nodes", "mean_degree", "clustering", "path_length", "beta", "dw")
PAPER_FIELDS = {
    "Astronomy": (97_255, 103_069, 172, 0.41, 2.48, 0.82, 330),
    "Ecology": (18_272, 289_061, 52, 0.89, 2.98, 0.85, 105),
    "Economy": (7_100, 60_327, 20, 0.91, 3.69, 0.91, 6),
    "Mathematics": (7_874, 48_593, 19, 0.89, 3.69, 0.87, 20),
}

_FEW_PAPERS = 1000


def is_small(summary: Mapping[str, Any]) -> bool:
    """Whether a corpus has so few papers that most concepts have had no time to recur."""
    return bool(summary["papers"] < _FEW_PAPERS)


def is_fragmented(summary: Mapping[str, Any]) -> bool:
    """Whether many concepts lie outside the largest component, which is all that is measured."""
    return summary["n_nodes"] is not None and bool(
        summary["n_nodes"] < MOSTLY_CONNECTED * summary["concepts"]
    )
