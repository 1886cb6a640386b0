"""The figures and tables of a page. A figure that fails becomes a note, and the rest is still saved."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import polars as pl
from matplotlib.axes import Axes

from errw.plot._panels import (
    default_settings,
    figure_of,
    missing_characters,
    panel_axes,
    render,
    side_by_side,
)

_MOST_CHARACTERS_NAMED = 10


@dataclass
class Attachments:
    """What the sections of a page add to it.

    Attributes:
        panels: The SVG of each panel that was drawn, by name.
        tables: By name.
        files: The content of any other files of the folder, by name.
        for_print: The content of each PDF and PNG, by the name of its file.
        missing_panels: A sentence on why, for each panel that failed.
        needing_fonts: The panels with labels that are left to the viewer's fonts.
        print_notes: What is wrong with the figures for print.
    """

    panels: dict[str, bytes] = field(default_factory=dict)
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    for_print: dict[str, bytes] = field(default_factory=dict)
    missing_panels: dict[str, str] = field(default_factory=dict)
    needing_fonts: set[str] = field(default_factory=set)
    print_notes: list[str] = field(default_factory=list)

    def add(self, other: "Attachments") -> None:
        """Add all that `other` has."""
        self.panels |= other.panels
        self.tables |= other.tables
        self.files |= other.files
        self.for_print |= other.for_print
        self.missing_panels |= other.missing_panels
        self.needing_fonts |= other.needing_fonts
        self.print_notes += other.print_notes

    @contextmanager
    def panel(self, name: str, shape: str = "panel") -> Iterator[Axes]:
        """Yield the axes of a new panel, in one of the shapes of `panel_axes`, and then render it."""
        if name in self.panels or name in self.missing_panels:
            raise ValueError(f"the page already has a panel named {name!r}")
        with default_settings():
            ax = panel_axes(shape)
            try:
                yield ax
                missing = missing_characters(figure_of(ax))
                self.panels[name] = render(figure_of(ax), "svg", missing=missing)
            except Exception as error:
                self.missing_panels[name] = _why_missing(name, error)
                return
            if missing:
                self.needing_fonts.add(name)

    def add_for_print(self, name: str, panels: Sequence[tuple[str, Callable[[Axes], object]]]) -> None:
        """Add the figure that `side_by_side` makes of `panels`, as PDF and PNG."""
        files = f"{name}.pdf and {name}.png"
        with default_settings():
            try:
                figure = side_by_side(panels)
                missing = missing_characters(figure)
                self.for_print |= {
                    f"{name}.{suffix}": render(figure, suffix, missing=missing) for suffix in ("pdf", "png")
                }
            except Exception as error:
                self.print_notes.append(_why_missing(f"in {files}", error))
                return
            if missing:
                self.print_notes.append(
                    f"{files} have boxes for characters that their font lacks, such as "
                    f"{missing[:_MOST_CHARACTERS_NAMED]}. The report's page shows those labels as text."
                )


def _why_missing(figure: str, error: Exception) -> str:
    cause = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    return f"The figure {figure} is missing, because it could not be drawn ({cause})."
