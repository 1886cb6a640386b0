"""A builder for report.html: one page with no script, which needs no other file and no network."""

import base64
import html
import math
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from importlib import resources

import polars as pl
from matplotlib.figure import Figure

from errw._report.figures import Panel, columns_for, render

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Page:
    """A page, built from top to bottom. Every argument is plain text, and is escaped.

    Attributes:
        figures: The figure of each panel so far, by name.
    """

    def __init__(self, title: str, *, subtitle: str = "") -> None:
        self.figures: dict[str, Figure] = {}
        self._title = title
        self._blocks: list[str | Panel] = [_tag("h1", title)]
        self._svgs: dict[Figure, bytes] = {}
        if subtitle:
            self._blocks.append(_tag("p", subtitle, "subtitle"))

    def lead(self, *paragraphs: str) -> None:
        """Add the answer, in plain words and set apart."""
        self._blocks.append(f'<div class="lead">{"".join(_tag("p", text) for text in paragraphs)}</div>')

    def heading(self, text: str) -> None:
        """Start a section."""
        self._blocks.append(_tag("h2", text))

    def paragraph(self, text: str) -> None:
        """Add a paragraph."""
        self._blocks.append(_tag("p", text))

    def caution(self, text: str) -> None:
        """Add a paragraph that must not be missed, such as where a model fails."""
        self._blocks.append(_tag("p", text, "caution"))

    def bullets(self, items: Iterable[str]) -> None:
        """Add a list."""
        self._blocks.append(f"<ul>{''.join(_tag('li', item) for item in items)}</ul>")

    def facts(self, facts: Mapping[str, object]) -> None:
        """Add a row of headline numbers, each over its name."""
        tiles = (
            f"<div>{_tag('dt', name)}{_tag('dd', cell_text(value))}</div>" for name, value in facts.items()
        )
        self._blocks.append(f'<dl class="facts">{"".join(tiles)}</dl>')

    def table(
        self, frame: pl.DataFrame, *, caption: str = "", highlight: Collection[int] = (), prose: bool = False
    ) -> None:
        """Add a table, with the column names as its header and numbers written by `cell_text`.

        Args:
            frame: The rows. Give a number as a string to choose its digits.
            caption: A line above the table.
            highlight: The indices of rows to mark.
            prose: The cells are sentences, so on a phone each row becomes a card. Otherwise it scrolls.
        """
        kinds = ["number" if _is_numeric(column) else "text" for column in frame.iter_columns()]
        header = "".join(
            f'<th scope="col" class="{kind}">{html.escape(name)}</th>'
            for name, kind in zip(frame.columns, kinds, strict=True)
        )
        rows = []
        for index, row in enumerate(frame.iter_rows()):
            cells = "".join(
                f'<td class="{kind}" data-name="{html.escape(name)}">{html.escape(cell_text(value))}</td>'
                for name, kind, value in zip(frame.columns, kinds, row, strict=True)
            )
            rows.append(('<tr class="marked">' if index in highlight else "<tr>") + cells + "</tr>")
        if caption:
            self._blocks.append(_tag("p", caption, "caption"))
        self._blocks.append(
            f'<div class="{"table prose" if prose else "table"}" tabindex="0"><table>'
            f"<thead><tr>{header}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
        )

    def figure(self, panels: Sequence[Panel], *, title: str, reading: str) -> None:
        """Add panels that wrap to the width of the screen, with a line on how to read them."""
        for panel in panels:
            if panel.name in self.figures:
                raise ValueError(f"the page already has a panel named {panel.name!r}")
            self.figures[panel.name] = panel.figure
        columns = columns_for(len(panels))
        self._blocks += [
            f'<figure>{_tag("p", title, "caption") if title else ""}<div class="panels of-{columns}">',
            *panels,
            f"</div><figcaption><b>How to read it.</b> {html.escape(reading)}</figcaption></figure>",
        ]

    def command(self, command: str | Sequence[str]) -> None:
        """Add something to copy and run: code as it is, or a list of arguments, quoted for a shell."""
        text = command if isinstance(command, str) else shlex.join(command)
        self._blocks.append(f"<pre>{_tag('code', text)}</pre>")

    def svg(self, figure: Figure) -> bytes:
        """`figure` as SVG, drawn once for both the page and its own file."""
        if figure not in self._svgs:
            self._svgs[figure] = render(figure, "svg")
        return self._svgs[figure]

    def html(self) -> str:
        """The whole document."""
        style = resources.files("errw._report").joinpath("page.css").read_text(encoding="utf-8")
        body = "\n".join(block if isinstance(block, str) else self._image(block) for block in self._blocks)
        return (
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
            f"{_tag('title', self._title)}\n<style>\n{style}</style>\n</head>\n"
            f"<body>\n<main>\n{body}\n</main>\n</body>\n</html>\n"
        )

    def _image(self, panel: Panel) -> str:
        # As an image, an SVG keeps its ids and styles to itself.
        source = "data:image/svg+xml;base64," + base64.b64encode(self.svg(panel.figure)).decode()
        title = _tag("p", panel.title) if panel.title else ""
        return f'<div>{title}<img alt="{html.escape(panel.alt)}" src="{source}"></div>'


def cell_text(value: object) -> str:
    """A value for a reader: thousands separated, floats to three significant digits, a dash if missing."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _is_numeric(column: pl.Series) -> bool:
    if column.dtype == pl.String:
        return bool(column.str.contains(r"^[-−–]?[\d,.]*%?$").all())
    return column.dtype.is_numeric()


def _tag(name: str, text: str, style: str = "") -> str:
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{html.escape(text)}</{name}>"
