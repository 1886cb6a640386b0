import dataclasses
import itertools

import matplotlib.pyplot as plt
import polars as pl
import pytest
from made_up_abstracts import abstracts

import errw
from errw.plot._panels import panel_axes


@pytest.fixture(scope="module")
def found():
    return errw.novelty(errw.read_corpus(abstracts(200)))


@pytest.mark.parametrize(
    ("draw", "column"), [(errw.plot.novelty, "novelty_rate"), (errw.plot.extent, "extent")]
)
def test_periods_are_drawn_as_they_are(found, draw, column):
    ax = draw(found, ax=panel_axes())
    assert ax.lines[0].get_ydata() == pytest.approx(found.periods[column].to_numpy(), nan_ok=True)
    assert ax.get_xticklabels()[0].get_text() == found.periods["period"][-1]


def test_the_extent_has_intervals_on_an_axis_from_zero(found):
    ax = errw.plot.extent(found, ax=panel_axes())
    bars = [tuple(bar[:, 1]) for bar in ax.collections[0].get_segments() if len(bar)]
    assert bars == found.periods.select("extent_low", "extent_high").drop_nulls().rows() != []
    assert ax.get_ylim()[0] == 0


@pytest.mark.parametrize("draw", [errw.plot.novelty, errw.plot.extent])
def test_only_an_incomplete_period_is_marked(found, draw):
    assert "incomplete" in draw(found, ax=panel_axes()).get_legend_handles_labels()[1]
    assert "incomplete" not in draw(found.periods[:-1], ax=panel_axes()).get_legend_handles_labels()[1]


@pytest.mark.slow
def test_no_label_of_the_map_covers_another(found):
    plt.switch_backend("agg")
    ax = errw.plot.concept_map(found)
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    plt.close(ax.figure)
    assert len(boxes) == 100
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    "name",
    ["novelty", "extent", "rising", "concept_map", "forecast", "backtest", "fields", "sizes", "horizons"],
)
def test_another_kind_of_result_is_refused(name):
    with pytest.raises(TypeError, match="must be"):
        getattr(errw.plot, name)([1, 2], ax=panel_axes())


@pytest.mark.slow
def test_the_map_leaves_room_for_wide_characters(found):
    names = {name: chr(0x4E00 + row) * 8 for row, name in enumerate(found.leading["concept"])}
    wide = dataclasses.replace(
        found,
        leading=found.leading.with_columns(pl.col("concept").replace(names)),
        links=found.links.with_columns(pl.col("source", "target").replace(names)),
    )
    texts = errw.plot.concept_map(wide, ax=panel_axes("map")).texts
    # The axes are measured in points, and each character is a square of the font's size.
    size = texts[0].get_fontsize()
    for (x, y), (other_x, other_y) in itertools.combinations([text.get_position() for text in texts], 2):
        assert abs(x - other_x) >= 8 * size or abs(y - other_y) >= size
