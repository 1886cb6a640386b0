"""Plots of errw's results. Each function draws on matplotlib axes and returns them.

With `ax=None` a new pyplot figure is made. Colours are safe for colour-blind readers, matplotlib's settings
are respected and never changed, and labels are drawn as they are: a `$` does not start a formula.
"""

from errw.plot._combinations import combinations_backtest
from errw.plot._concept_map import concept_map
from errw.plot._contributors import contributors_leading
from errw.plot._explanation import continuations, gains
from errw.plot._explorers import explorers
from errw.plot._fields import fields, sizes
from errw.plot._forecast import backtest, forecast
from errw.plot._growth import beta, heaps
from errw.plot._inference import paths, rules
from errw.plot._novelty import extent, novelty, rising
from errw.plot._statistics import entropy, interevent_times, subsequence_counts, zipf
from errw.plot._study import horizons
from errw.plot._topics import topics_map, topics_shares
from errw.plot._trends import trends_shares, trends_timeline
from errw.plot._walk import walk

__all__ = [
    "backtest",
    "beta",
    "combinations_backtest",
    "concept_map",
    "continuations",
    "contributors_leading",
    "entropy",
    "explorers",
    "extent",
    "fields",
    "forecast",
    "gains",
    "heaps",
    "horizons",
    "interevent_times",
    "novelty",
    "paths",
    "rising",
    "rules",
    "sizes",
    "subsequence_counts",
    "topics_map",
    "topics_shares",
    "trends_shares",
    "trends_timeline",
    "walk",
    "zipf",
]
