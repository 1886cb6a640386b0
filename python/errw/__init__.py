"""Discovery and innovation as edge-reinforced random walks."""

import importlib as _importlib
import typing as _typing

from errw import _fork as _fork  # It must be loaded before any fork.

if _typing.TYPE_CHECKING:
    from errw import plot
    from errw._calibration import Calibration, calibrate
    from errw._compare import Comparison, compare
    from errw._core import __version__ as __version__
    from errw._corpus.concepts import Concepts
    from errw._corpus.corpus import Corpus, CorpusReport
    from errw._corpus.read import read_corpus
    from errw._ensemble import Ensemble
    from errw._errors import CalibrationError, DataWarning, FormatError
    from errw._fit import HeapsFit, fit_heaps
    from errw._graph.generators import (
        barabasi_albert,
        complete,
        erdos_renyi,
        lattice,
        ring,
        small_world,
        watts_strogatz,
    )
    from errw._graph.graph import Graph, GraphSummary
    from errw._inference import Inference, infer, log_likelihood
    from errw._load import load
    from errw._models import TriggeredWalk, simulate_triggered_walk, simulate_urn, triggered_walk, urn
    from errw._readers.graphs import read_graph
    from errw._readers.sequences import read_events, read_sequence
    from errw._statistics import (
        Correlations,
        correlations,
        entropy,
        heaps,
        interevent_times,
        shuffle,
        subsequence_counts,
        zipf,
    )
    from errw._study import Study, study
    from errw._sweep import sweep
    from errw._walks import Walk, simulate, walk, walks

__all__ = [
    "Calibration",
    "CalibrationError",
    "Comparison",
    "Concepts",
    "Corpus",
    "CorpusReport",
    "Correlations",
    "DataWarning",
    "Ensemble",
    "FormatError",
    "Graph",
    "GraphSummary",
    "HeapsFit",
    "Inference",
    "Study",
    "TriggeredWalk",
    "Walk",
    "barabasi_albert",
    "calibrate",
    "compare",
    "complete",
    "correlations",
    "entropy",
    "erdos_renyi",
    "fit_heaps",
    "heaps",
    "infer",
    "interevent_times",
    "lattice",
    "load",
    "log_likelihood",
    "plot",
    "read_corpus",
    "read_events",
    "read_graph",
    "read_sequence",
    "ring",
    "shuffle",
    "simulate",
    "simulate_triggered_walk",
    "simulate_urn",
    "small_world",
    "study",
    "subsequence_counts",
    "sweep",
    "triggered_walk",
    "urn",
    "walk",
    "walks",
    "watts_strogatz",
    "zipf",
]

# A name is imported on first use, so that `import errw` waits for neither Polars nor matplotlib.
_HOMES = {
    "errw._core": "__version__",
    "errw._calibration": "Calibration calibrate",
    "errw._compare": "Comparison compare",
    "errw._corpus.concepts": "Concepts",
    "errw._corpus.corpus": "Corpus CorpusReport",
    "errw._corpus.read": "read_corpus",
    "errw._ensemble": "Ensemble",
    "errw._errors": "CalibrationError DataWarning FormatError",
    "errw._fit": "HeapsFit fit_heaps",
    "errw._graph.generators": "barabasi_albert complete erdos_renyi lattice ring small_world watts_strogatz",
    "errw._graph.graph": "Graph GraphSummary",
    "errw._inference": "Inference infer log_likelihood",
    "errw._load": "load",
    "errw._models": "TriggeredWalk simulate_triggered_walk simulate_urn triggered_walk urn",
    "errw._readers.graphs": "read_graph",
    "errw._readers.sequences": "read_events read_sequence",
    "errw._statistics": (
        "Correlations correlations entropy heaps interevent_times shuffle subsequence_counts zipf"
    ),
    "errw._study": "Study study",
    "errw._sweep": "sweep",
    "errw._walks": "Walk simulate walk walks",
}

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _importlib.import_module("errw.plot")
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(_importlib.import_module(home), name)
                return globals()[name]
        raise AttributeError(f"module 'errw' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
