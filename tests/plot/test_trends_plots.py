"""The timeline of bursts, and the shares of named terms."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import binomtest
from term_papers import terms_of

import errw

YEARS = np.repeat(np.arange(2001, 2011), 100)
ROWS_OF = {"key distribution": range(800, 1000, 2), r"$\bad$": range(0, 200, 4), "_fad": range(400, 500, 3)}


@pytest.fixture(scope="module")
def found():
    papers = [[term for term, rows in ROWS_OF.items() if row in rows] for row in range(1000)]
    return errw.trends(terms_of(YEARS, papers, acronyms={"key distribution": "QKD"}))


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_timeline_has_the_strongest_bursts_in_order_of_time(found, ax):
    errw.plot.trends_timeline(found, count=2, ax=ax).figure.draw_without_rendering()
    assert [label.get_text() for label in ax.get_yticklabels()] == [r"\$\bad\$", "key distribution"]
    spans = [(np.datetime64(int(bar.get_x()), "D"), bar.get_width()) for bar in ax.patches]
    assert spans == [(np.datetime64("2001-01-01"), 730), (np.datetime64("2009-01-01"), 730)]


@pytest.mark.parametrize(
    ("dates", "text"), [(YEARS, "No term had a clear burst"), ([2001] * 1000, "No trend was tested")]
)
def test_an_empty_timeline_says_why(ax, dates, text):
    steady = errw.trends(terms_of(dates, [["qubit"] * (row % 2) for row in range(1000)]))
    assert [one.get_text() for one in errw.plot.trends_timeline(steady, ax=ax).texts] == [text]


def test_shares_are_drawn_with_their_zeros_and_intervals(found, ax):
    errw.plot.trends_shares(found, ["QKD", "Key-Distributions"], ax=ax)
    (line,) = ax.lines
    assert (line.get_label(), list(line.get_ydata())) == ("key distribution", [0] * 8 + [0.5] * 2)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    for day, papers in zip(line.get_xdata()[[0, -1]], (0, 50), strict=True):
        assert (y[x == day].min(), y[x == day].max()) == pytest.approx(binomtest(papers, 100).proportion_ci())


def test_any_term_is_in_the_legend_as_text(found, ax):
    errw.plot.trends_shares(found, list(ROWS_OF), ax=ax).figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 3


@pytest.mark.parametrize(
    ("terms", "error", "message"),
    [
        ("qubit", ValueError, "no term is spelt 'qubit'"),
        ([], ValueError, "is empty"),
        (3, TypeError, "got int"),
    ],
)
def test_bad_terms_are_named_before_anything_is_drawn(found, ax, terms, error, message):
    with pytest.raises(error, match=message):
        errw.plot.trends_shares(found, terms, ax=ax)
    assert not ax.has_data()
