"""The plots of topics."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from topic_papers import on_subjects

import errw


@pytest.fixture(scope="module")
def found():
    subjects = np.concatenate([np.tile([0, 0, 0, 1], 50), np.tile([0, 1, 1, 1, 2], 40)])
    terms = on_subjects(
        np.random.default_rng(0), subjects, dates=np.repeat([2001, 2002, 2003], [5, 195, 200])
    )
    return errw.topics(terms, count=3, rng=1)


@pytest.mark.parametrize("color", ["topic", "year"])
def test_labels_do_not_overlap_at_any_size(found, color):
    canvas = FigureCanvasAgg(Figure())
    ax, shown = errw.plot.topics_map(found, color=color, ax=canvas.figure.add_subplot()), []
    for inches in (2, 7):
        canvas.figure.set_size_inches(inches, inches)
        canvas.draw()
        boxes = [text.get_window_extent() for text in ax.texts if text.get_visible()]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        shown.append(len(boxes))
    assert 5 < shown[0] < shown[1]


def test_shares_go_from_risen_to_fallen_and_pool_a_small_period(found):
    ax = errw.plot.topics_shares(found, ax=Figure().add_subplot())
    assert ax.get_yticklabels()[0].get_text().startswith("s0")
    share, arrow = ax.texts[0].get_text().split()
    assert (float(share[:-1]), arrow) == (pytest.approx(75, abs=2), "↓")
    assert len(set(ax.collections[0].get_paths()[0].vertices[:, 0])) == 3


def test_wrong_arguments_are_named(found):
    with pytest.raises(ValueError, match="color"):
        errw.plot.topics_map(found, color="red")
    with pytest.raises(TypeError, match=r"errw\.topics"):
        errw.plot.topics_shares(found.table)
