"""Filling in a template: one page that needs no other file, no network and no script to be read."""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import jinja2
import polars as pl
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup

from errw._base import wording
from errw._base.errors import warn
from errw._base.shell import command_line
from errw._io.saved.output import Output
from errw._report.attachments import Attachments
from errw.plot._panels import columns_for


def page_output(
    template: str,
    summary: Mapping[str, Any],
    attached: Attachments,
    context: Mapping[str, object],
    *,
    notes: Sequence[str],
    command: str | Sequence[str],
    figure_files: Mapping[str, bytes] | None = None,
) -> Output:
    """The folder of results whose page is made from `template`.

    Args:
        summary: Goes to `summary.json`, and to the template.
        attached: Its tables go to CSV files. The template has its panels as `images`.
        context: Whatever else the template uses.
        notes: What was assumed or skipped on the way.
        command: What repeats the run: code as it is, or a list of arguments, which is quoted for a shell.
        figure_files: What goes to `figures/`. By default, each panel as SVG.
    """
    html = (
        _environment()
        .get_template(template)
        .render(
            summary=summary,
            images=_images(attached),
            print_notes=attached.print_notes,
            notes=notes,
            command=command if isinstance(command, str) else command_line(command),
            **context,
        )
    )
    if figure_files is None:
        figure_files = {f"{name}.svg": svg for name, svg in attached.panels.items()}
    files = {f"figures/{name}": content for name, content in figure_files.items()} | attached.files
    for note in (*attached.missing_panels.values(), *attached.print_notes):
        warn(note)
    return Output(summary=summary, html=html, tables=attached.tables, files=files)


def sentence(template: str, macro: str, *arguments: object) -> str:
    """What a template's macro says, as plain text for the terminal or a summary."""
    return _plain(getattr(_environment().get_template(template).module, macro)(*arguments))


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> pl.DataFrame:
    """A table for a page or the terminal. Give a number as a string to choose its digits."""
    return pl.DataFrame(list(rows), schema=list(header), orient="row")


class _Image(NamedTuple):
    """The name and the source of a panel, or else why it is missing."""

    name: str
    source: str = ""
    needs_fonts: bool = False
    why_missing: str = ""


def _images(attached: Attachments) -> dict[str, _Image]:
    # As an image, an SVG keeps its ids and styles to itself.
    drawn = {
        name: _Image(
            name,
            source="data:image/svg+xml;base64," + base64.b64encode(svg).decode(),
            needs_fonts=name in attached.needing_fonts,
        )
        for name, svg in attached.panels.items()
    }
    return drawn | {name: _Image(name, why_missing=why) for name, why in attached.missing_panels.items()}


class _JoinedLines(Extension):
    """Joins the lines into which a template's prose is wrapped. A line end between two tags stays."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "data" and not (stream.name or "").endswith(".css"):
                text = re.sub(r" *\n\s*", "\n", token.value)
                token = Token(token.lineno, "data", re.sub(r"(?<!>)\n|\n(?=[^<])", " ", text))
            yield token


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("errw._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=[_JoinedLines],
    )
    environment.filters |= {
        "cell": wording.cell_text,
        "columns_for": columns_for,
        "counted": wording.counted,
        "digits": format,
        "interval": wording.interval_text,
        "listed": wording.listed,
        "parameter": wording.parameter_text,
        "plain": _plain,
        "readable": wording.readable,
        "value": wording.value_text,
        "window": wording.window_text,
    }
    environment.tests["numeric_column"] = _is_numeric
    return environment


def _plain(html: str) -> str:
    return Markup(html).striptags()


def _is_numeric(column: pl.Series) -> bool:
    if column.dtype == pl.String:
        return bool(column.str.contains(r"^[-−–]?[\d,.]*%?$").all())
    return column.dtype.is_numeric()
