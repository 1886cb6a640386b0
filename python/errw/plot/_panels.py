"""Figures for reports: made without pyplot, and rendered to the same bytes every time."""

import io
import math
import re
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

from errw.plot._style import without_glyphs
from errw.plot._svg import svg
from errw.plot._ticks import stamped_ticks, tick_labels

_PANEL_INCHES, _TITLE_INCHES = (4.2, 3.2), 0.3
# The axes within a panel, as shares of it. They are fixed, since an automatic layout draws everything twice.
_LEFT, _BOTTOM, _WIDTH, _HEIGHT, _HEIGHT_UNDER_TITLE = 0.175, 0.15, 0.79, 0.82, 0.755
_LONGEST_TITLE = 44
_SHAPES = {
    "panel": (_PANEL_INCHES, (_LEFT, _BOTTOM, _WIDTH, _HEIGHT)),
    "rows": (_PANEL_INCHES, (0.33, _BOTTOM, 0.635, 0.77)),
    "map": ((10.5, 7.5), (0.005, 0.07, 0.99, 0.925)),
}

_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,  # Journals refuse matplotlib's default, Type 3.
    "savefig.bbox": "standard",
    "svg.fonttype": "none",
    "svg.hashsalt": "errw",
}
_NO_DATES: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MISSING_GLYPH = r"Glyph \d+ .* missing from|Matplotlib currently does not support"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

# matplotlib's settings and the warning filters belong to the whole process, so threads take turns with them.
_SETTINGS_LOCK = threading.RLock()


@contextmanager
def default_settings() -> Iterator[None]:
    """Put matplotlib's own defaults in the place of the user's settings, and restore those afterwards.

    A figure reads the settings as it is made, drawn on and rendered, so all three belong inside.
    """
    with _SETTINGS_LOCK:
        # No figure here uses the backend, and to read that setting would choose one.
        defaults: dict[Any, Any] = {
            name: mpl.rcParamsDefault[name] for name in mpl.rcParamsDefault if name != "backend"
        }
        with mpl.rc_context(defaults):
            yield


def panel_axes(shape: str = "panel") -> Axes:
    """The axes of a new figure.

    A "panel" is legible at the width of a phone, "rows" is one with room for a name beside each row and a
    legend above, and a "map" is large.
    """
    inches, place = _SHAPES[shape]
    return Figure(figsize=inches).add_axes(place)


def columns_for(panels: int) -> int:
    """How many of so many panels go in a row, where there is room."""
    if panels <= 4:
        return 2 if panels == 4 else panels
    return 4 if panels % 4 == 0 else 3


def figure_of(ax: Axes) -> Figure:
    """The figure that holds these axes."""
    assert isinstance(ax.figure, Figure)
    return ax.figure


def make_room_for_rows(
    ax: Axes, rows: float, *, below: float, above: float, left: float, width: float
) -> None:
    """Size a panel for a list. The heights are in inches, and `left` and `width` are shares of the figure."""
    height = below + rows + above
    figure_of(ax).set_size_inches(7.5, height)
    ax.set_position((left, below / height, width, rows / height))


def side_by_side(panels: Sequence[tuple[str, Callable[[Axes], object]]]) -> Figure:
    """One figure for print, from the title of each panel and the function that draws it."""
    columns = columns_for(len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(_PANEL_INCHES[0] * columns, (_PANEL_INCHES[1] + _TITLE_INCHES) * rows))
    for index, (title, draw) in enumerate(panels):
        row, column = divmod(index, columns)
        left, bottom = (column + _LEFT) / columns, (rows - 1 - row + _BOTTOM) / rows
        ax = figure.add_axes((left, bottom, _WIDTH / columns, _HEIGHT_UNDER_TITLE / rows))
        draw(ax)
        if len(title) > _LONGEST_TITLE:
            title = title[: _LONGEST_TITLE - 1] + "…"
        ax.set_title(title, loc="left", fontsize="medium", parse_math=False)
    return figure


def missing_characters(figure: Figure) -> str:
    """The characters in the labels of `figure` that the font cannot draw, each once."""
    return without_glyphs(dict.fromkeys(_text_in(figure).replace("\n", "")))


def _text_in(artist: Artist) -> str:
    if isinstance(artist, Text):
        return artist.get_text()
    if isinstance(artist, Axis):
        # To ask for its children would make all its ticks.
        return artist.get_label_text() + "".join(tick_labels(artist))
    return "".join(map(_text_in, artist.get_children()))


def render(figure: Figure, suffix: str, *, missing: str) -> bytes:
    """`figure` as the content of a file: "svg", "pdf" or "png".

    `missing` is its `missing_characters`. An SVG leaves those to the fonts of its viewer. The other formats
    have boxes for them.
    """
    with _SETTINGS_LOCK:
        if not missing:
            return _save(figure, suffix, missing)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", _MISSING_GLYPH, UserWarning)
            content = _save(figure, suffix, missing)
    if suffix == "svg":
        return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", content.decode()).encode()
    return content


def _save(figure: Figure, suffix: str, missing: str) -> bytes:
    if suffix == "svg" and not missing:
        with stamped_ticks(figure):
            return svg(figure)
    buffer = io.BytesIO()
    with mpl.rc_context(_SETTINGS):
        figure.savefig(buffer, format=suffix, dpi=200, metadata=_NO_DATES.get(suffix))
    return buffer.getvalue()
