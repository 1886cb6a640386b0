"""Plots of errw's results. Each function draws on matplotlib axes and returns them.

With `ax=None` a new pyplot figure is made. Colours are safe for colour-blind readers, matplotlib's settings
are respected and never changed, and labels are drawn as they are: a `$` does not start a formula.
"""

from errw.plot._growth import beta, heaps
from errw.plot._statistics import entropy, interevent_times, subsequence_counts, zipf
from errw.plot._walk import walk

__all__ = ["beta", "entropy", "heaps", "interevent_times", "subsequence_counts", "walk", "zipf"]
