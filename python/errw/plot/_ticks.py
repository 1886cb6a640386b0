"""Draws the axes of a finished figure with one tick each, moved from place to place.

matplotlib makes five artists for each tick, even for one out of view, and measures each label three times.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis, XAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter
from matplotlib.transforms import Bbox
from numpy.typing import NDArray


@contextmanager
def stamped_ticks(figure: Figure) -> Iterator[None]:
    """Within, each axis of `figure` is drawn the quick way, and all its ticks look like the first."""
    with ExitStack() as undo:
        for ax in figure.axes:
            for axis in (ax.xaxis, ax.yaxis):
                if ax.axison and axis.get_visible() and _is_plain(axis):
                    undo.callback(ax.add_artist(_StampedAxis(axis)).remove)
                    undo.callback(axis.set_visible, True)
                    axis.set_visible(False)
        yield


def tick_labels(axis: Axis) -> list[str]:
    """The labels of the major ticks, without making those."""
    return axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))


def _is_plain(axis: Axis) -> bool:
    """Whether it is labelled on the usual side, and without a factor such as 1e6 at its end."""
    # A formatter knows its factor only once it has seen the ticks.
    tick_labels(axis)
    return axis.get_label_position() in ("bottom", "left") and not axis.get_major_formatter().get_offset()


class _StampedAxis(Artist):
    """Draws the ticks and the label of an axis in its stead."""

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self._axis = axis
        self.set_zorder(axis.get_zorder())

    def draw(self, renderer: RendererBase) -> None:
        axis, label = self._axis, self._axis.label
        taken = [axis.axes.bbox]
        for (tick,), places, formatter in (
            (axis.get_major_ticks(1), axis.get_majorticklocs(), axis.get_major_formatter()),
            (axis.get_minor_ticks(1), axis.get_minorticklocs(), axis.get_minor_formatter()),
        ):
            for place, text in self._in_view(places, formatter):
                tick.update_position(place)
                tick.label1.set_text(text)
                tick.label2.set_text(text)
                tick.draw(renderer)
                if text and label.get_text() and tick.label1.get_visible():
                    taken.append(tick.label1.get_window_extent(renderer))
        room = Bbox.union(taken).padded(float(np.asarray(renderer.points_to_pixels(axis.labelpad))))
        if isinstance(axis, XAxis):
            label.set_y(room.y0)
        else:
            label.set_x(room.x0)
        label.draw(renderer)

    def _in_view(self, places: NDArray[np.float64], formatter: Formatter) -> list[tuple[float, str]]:
        """The place and the label of each tick between the ends of the axis, or on one."""
        scale = self._axis.get_transform()
        low, high = sorted(scale.transform(self._axis.get_view_interval()))
        slack = 1e-10 * (high - low)
        ticks = zip(places, formatter.format_ticks(list(places)), scale.transform(places), strict=True)
        return [(place, text) for place, text, scaled in ticks if low - slack <= scaled <= high + slack]
