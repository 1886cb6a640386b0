"""The plot of the leading contributors."""

import polars as pl
import pytest
from matplotlib.figure import Figure

import errw

TABLE = pl.DataFrame(
    {
        "name": [r"$\bad$", "Proceedings of the Society for Very Long Names, Series B", "W" * 200],
        "papers": [1200, 30, 2],
        "pioneered": [4, 20, 0],
        "expected": [6.5, 2.0, 0.1],
        "is_clear": [False, True, False],
        "corpus_set_aside": 7,
    }
)


@pytest.fixture
def ax():
    return Figure().subplots()


def labels(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def test_each_name_has_its_papers_and_pioneered_beside_expected(ax):
    errw.plot.contributors_leading(TABLE, count=2, ax=ax).figure.draw_without_rendering()
    assert labels(ax) == [r"\$\bad\$", "Proceedings of the Society for Very\nLong Names, Series B"]
    bars = {bars.get_label(): [bar.get_width() for bar in bars] for bars in ax.containers}
    assert bars == {"pioneered": [4], "clearly above chance": [20]}
    assert list(ax.lines[0].get_xdata()) == [6.5, 2.0]
    *counts, _, caption = (text.get_text() for text in ax.texts)
    assert counts == ["1,200", "30"] and "7 records set aside" in caption


def test_countries_are_named_and_labels_are_bounded(ax):
    errw.plot.contributors_leading(TABLE.with_columns(name=pl.lit("XX"), country="name"), ax=ax)
    assert labels(ax)[0] == r"\$\bad\$" and len(labels(ax)[2]) < 80


def test_an_empty_table_says_so_and_another_table_is_refused(ax):
    assert errw.plot.contributors_leading(TABLE.clear(), ax=ax).texts[0].get_text() == "The table has no name"
    for column in ("name", "expected"):
        with pytest.raises(TypeError, match=r"a table of errw\.contributors"):
            errw.plot.contributors_leading(TABLE.drop(column), ax=ax)
