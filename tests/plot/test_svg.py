"""The SVG of a report's figure has what matplotlib would draw."""

import io
import re
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_svg import RendererSVG

from errw.plot._panels import missing_characters, panel_axes, render
from errw.plot._svg import svg

SVG, LINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}href"


def bare_axes():
    """Axes without a frame, in which a unit is a point."""
    ax = panel_axes()
    ax.figure.set_size_inches(2, 1)
    ax.set(position=(0, 0, 1, 1), xlim=(0, 144), ylim=(0, 72))
    ax.set_axis_off()
    return ax


def elements(ax, tag):
    """Those that are drawn, other than the figure's background."""
    drawing = ElementTree.fromstring(svg(ax.figure)).find(SVG + "g")
    return [element for part in drawing[1:] for element in part.iter(SVG + tag)]


def test_a_line_breaks_at_a_gap_and_keeps_its_style():
    ax = bare_axes()
    ax.plot([1, 2, np.nan, 4, 5, 9], [6, 7, 8, 9, 1.234, 3], color="#0072b2", alpha=0.5, dashes=(2, 1), lw=2)
    (line,) = elements(ax, "path")
    assert line.get("d") == "M1 6L2 7M4 9L5 1.23 9 3"
    style = [line.get(name) for name in ("fill", "stroke", "stroke-opacity", "stroke-dasharray")]
    assert style == ["none", "#0072b2", "0.5", "4,2"]
    edge = ElementTree.fromstring(svg(ax.figure)).find(f".//{SVG}clipPath")
    assert line.get("clip-path") == f"url(#{edge.get('id')})"
    assert edge[0].get("d") == "M0.00 0.00H144.00V72.00H0.00z"


def test_dots_of_one_size_share_a_shape_and_keep_their_colours():
    ax = bare_axes()
    ax.scatter([10, 20], [30, 40], 16, ["#ff0000", "#0000ff"], linewidths=0, alpha=0.6)
    dots = elements(ax, "use")
    assert [[dot.get(name) for name in ("x", "y", "fill", "fill-opacity")] for dot in dots] == [
        ["10", "30", "#ff0000", "0.6"],
        ["20", "40", "#0000ff", "0.6"],
    ]
    (shape,) = ElementTree.fromstring(svg(ax.figure)).findall(f"{SVG}defs/{SVG}path")
    assert {dot.get(LINK) for dot in dots} == {"#" + shape.get("id")}
    assert shape.get("d").startswith("M0 -2C")


@pytest.mark.skipif(mpl.__version_info__ < (3, 11), reason="earlier versions leave out the outer margins")
@pytest.mark.parametrize("label", ["AVATAR To", "β = 0.93 (t ≥ 1,255)", "10⁻³", "jumpy -- <&> ---"])
def test_a_label_is_as_wide_as_matplotlib_sets_it(label):
    ax = bare_axes()
    text = ax.text(140, 30, label, ha="right", va="baseline")
    (line,) = elements(ax, "g")
    left, baseline = map(float, re.match(r"translate\((\S+) (\S+)\)", line.get("transform")).groups())
    theirs = RendererSVG(144, 72, io.StringIO())
    width = theirs.get_text_width_height_descent(label, text.get_fontproperties(), False)[0]
    assert (left, baseline) == pytest.approx((140 - width, 30), abs=0.1)
    assert len(line) == len(label.replace(" ", ""))


@pytest.mark.parametrize("label", ["שלום", "e\u0301", "$M_l$"])
def test_letters_that_depend_on_their_neighbours_are_set_by_matplotlib(label):
    ax = bare_axes()
    ax.text(10, 30, label)
    assert len(elements(ax, "path")) == 1 and not elements(ax, "use")


@pytest.mark.parametrize(
    "settings",
    [
        {"xlim": (0, 0.3), "ylim": (7, -2)},
        {"xscale": "log", "xlim": (2, 90), "ylim": (0, 1)},
        {"xscale": "symlog", "xlim": (-1, 50), "ylim": (0, 3e9)},
        {"xticks": [0.2, 0.9, 4], "xticklabels": ["a", "two\nlines", "out"], "xlim": (0, 1)},
    ],
)
def test_ticks_are_those_that_matplotlib_draws(settings):
    ax = panel_axes()
    ax.set(xlabel="across", ylabel="up", **settings)
    quick = render(ax.figure, "svg", missing="")
    # The order in which shapes are first used gives them their names.
    ours, theirs = (sorted(re.sub(rb'"#?s\d+"', b"", one).splitlines()) for one in (quick, svg(ax.figure)))
    assert ours == theirs
    assert render(ax.figure, "svg", missing="") == quick


def test_a_missing_character_is_found_in_a_tick_and_in_a_legend():
    ax = panel_axes()
    ax.set_xticks([0, 1], ["a", "量"])
    ax.plot([0, 1], label="子\nβ")
    ax.legend()
    assert set(missing_characters(ax.figure)) == set("量子")
