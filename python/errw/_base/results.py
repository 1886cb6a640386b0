"""What all results share: how they pickle, outlive a fork, and show themselves in a notebook."""

import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, SupportsIndex

from errw._base import pickles
from errw._base.fork import make_fork_safe
from errw._base.wording import cell_text

#: A notebook shows no more rows of a result's table than this.
ROWS_SHOWN = 10
_CALLED_BY_PYTHON = ("__eq__", "__repr__", "__str__", "_display")
_LEFT = ' style="text-align: left"'


@dataclass(frozen=True)
class Display:
    """What a notebook shows of a result. All of it is plain text, and is escaped.

    Attributes:
        facts: The main values, by name. Those that are None are left out.
        remark: A sentence or two on what they mean.
        table: A short data frame.
        closing: More values like `facts`, which stand below the table.
    """

    facts: Mapping[str, object] = field(default_factory=dict)
    remark: str = ""
    table: Any = None
    closing: Mapping[str, object] = field(default_factory=dict)


class Result:
    """The base of the classes that errw's functions return.

    The public methods and properties of a subclass are `fork_safe`, and so are its texts and its comparison.
    A class that keeps no table sets `_runs_queries` to False, and is spared the cost of that.
    """

    __slots__ = ()
    _runs_queries: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls._runs_queries and cls.__module__.startswith("errw."):
            names = [name for name in vars(cls) if not name.startswith("_") or name in _CALLED_BY_PYTHON]
            make_fork_safe(cls, names)

    def _display(self) -> Display:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        display = self._display()
        parts = [f"<p><b>{html.escape(type(self).__name__)}</b></p>", _facts(display.facts)]
        if display.remark:
            parts.append(f"<p>{html.escape(display.remark)}</p>")
        if display.table is not None:
            # By columns, since `rows` can wait for Polars' threads, which a forked child lacks.
            columns = [column.head(ROWS_SHOWN).to_list() for column in display.table]
            rows = [_row("td", row) for row in zip(*columns, strict=True)]
            parts.append(_table([_row("th", display.table.columns), *rows]))
        if display.closing:
            parts.append(_facts(display.closing))
        if origin := self._origin():
            parts.append(f"<p><small>{html.escape(origin)}</small></p>")
        # The classes keep Jupyter from typesetting a user's text between dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _origin(self) -> str:
        """The model, the seed and the version, as far as the result records them."""
        labels = {"model": "", "seed": "seed ", "version": "errw "}
        recorded = {name: getattr(self, name, None) for name in labels}
        return ", ".join(f"{labels[name]}{value}" for name, value in recorded.items() if value is not None)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        return pickles.reduced(self, type(self).__name__) or super().__reduce_ex__(protocol)


def _facts(facts: Mapping[str, object]) -> str:
    known = {name: value for name, value in facts.items() if value is not None}
    return _table(_cell("th", name, _LEFT) + _cell("td", known[name], _LEFT) for name in known)


def _table(rows: Iterable[str]) -> str:
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _row(tag: str, values: Sequence[object]) -> str:
    return "".join(_cell(tag, value) for value in values)


def _cell(tag: str, value: object, style: str = "") -> str:
    return f"<{tag}{style}>{html.escape(cell_text(value))}</{tag}>"
