"""Statistics of any sequence. They know nothing of where it came from."""

from errw._statistics.measures import entropy, heaps, interevent_times, subsequence_counts, zipf
from errw._statistics.null_models import shuffle
from errw._statistics.pooled import Correlations, correlations

__all__ = [
    "Correlations",
    "correlations",
    "entropy",
    "heaps",
    "interevent_times",
    "shuffle",
    "subsequence_counts",
    "zipf",
]
