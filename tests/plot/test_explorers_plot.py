"""The plot of each explorer's own curve."""

import numpy as np
import polars as pl
import pytest
from matplotlib.figure import Figure

import errw


def curves(count):
    """Explorer k has found k + 1 items by t = 5000. The rows are in no order."""
    rows = [(k, t, 1.0 if t == 1 else k + 1.0) for t in (5000, 1) for k in reversed(range(count))]
    return pl.DataFrame(rows, schema=["explorer", "t", "distinct"], orient="row")


def plotted(table, **options):
    return errw.plot.explorers(table, ax=Figure().subplots(), **options)


def test_a_few_explorers_are_named():
    lines = plotted(curves(2)).lines
    assert {line.get_label(): list(line.get_ydata()) for line in lines} == {
        "explorer 0": [1, 1],
        "explorer 1": [1, 2],
    }


def test_of_very_many_the_extremes_and_the_mean_of_all_are_drawn_in_their_own_colours():
    ax = plotted(curves(1501), values=-np.arange(1.0, 1502), label="minus $S$")
    (lines,), (mean,) = ax.collections, ax.lines
    ends = [segment[-1, 1] for segment in lines.get_segments()]
    assert (len(ends), min(ends), max(ends)) == (1000, 1, 1501)
    assert (-lines.get_array()).tolist() == ends
    assert mean.get_ydata()[-1] == 751
    assert ax.get_ylim()[1] > 1501


def test_wrong_input_is_named():
    with pytest.raises(ValueError, match="for each of the 3 explorers"):
        plotted(curves(3), values=[1, 2])
    with pytest.raises(ValueError, match="several rows"):
        plotted(pl.concat([curves(3)] * 2))
    assert plotted(curves(1).clear()).texts[0].get_text() == "No explorers"
