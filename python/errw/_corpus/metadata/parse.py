"""Parsing the raw cells of every copy of each paper, and keeping the best value of each field."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import polars as pl

from errw._base.errors import warn
from errw._base.wording import counted
from errw._corpus.metadata import cells, people
from errw._corpus.metadata.countries import countries

_MISSING = re.compile(r"(?i)n/a|#n/a|nan|null|none|unknown|[-.?]+")
_SPREADSHEET_ERROR = re.compile(r"#(?:NAME\?|VALUE!|REF!)")


class _Field(NamedTuple):
    """`parse` takes a record's `arguments`. `merge` must not depend on the order of the copies' values."""

    dtype: pl.DataType
    parse: Callable[..., Any]
    merge: Callable[[list[Any]], Any]
    arguments: tuple[str, ...] = ("style",)


def _most_authors(lists: list[list[people.Person]]) -> list[people.Person]:
    return max(lists, key=lambda listed: (len(listed), sum(len(one.given) for one in listed), listed))


def _fullest_name(names: list[str]) -> str:
    return max(names, key=lambda name: (len(name), name))


_TEXTS = pl.List(pl.String)
_FIELDS = {
    "doi": _Field(pl.String(), cells.label, min),
    "authors": _Field(_TEXTS, people.authors, _most_authors, ("style", "author_ids")),
    "source": _Field(pl.String(), cells.label, _fullest_name),
    "countries": _Field(_TEXTS, countries, lambda lists: sorted(set().union(*lists))),
    "citations": _Field(pl.Int64(), cells.citations, max),
    "references": _Field(_TEXTS, cells.references, lambda lists: max(lists, key=lambda x: (len(x), x))),
    "type": _Field(pl.String(), cells.label, _fullest_name),
}
#: The columns of `Corpus.metadata`, which it has even if no reader filled them.
SCHEMA = pl.Schema(
    {"id": pl.String()}
    | {name: field.dtype for name, field in _FIELDS.items() if name != "type"}
    | {"author_keywords": _TEXTS, "type": pl.String()}
)


def parse_cells(copies: pl.DataFrame) -> pl.DataFrame:
    """A row for each `id` among `copies`, which has a row of raw cells for each record of a paper."""
    ids = copies["id"].unique(maintain_order=True)
    columns = [ids]
    for name, field in _FIELDS.items():
        found = _values_by_id(copies, name, field)
        values = [field.merge(found[id]) if id in found else None for id in ids]
        if name == "authors":
            values = people.one_name_each(values)
        columns.append(pl.Series(name, values, field.dtype))
    return pl.DataFrame(columns)


def _values_by_id(copies: pl.DataFrame, name: str, field: _Field) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    lost = []
    for id, cell, *arguments in copies.select("id", name, *field.arguments).drop_nulls(name).iter_rows():
        if cell == cells.SHIFTED or _SPREADSHEET_ERROR.fullmatch(cell):
            lost.append((id, cell))
        elif not _MISSING.fullmatch(cell):
            try:
                if (value := field.parse(cell, *arguments)) is not None:
                    found.setdefault(id, []).append(value)
            # JSON can have any shape in place of the one that is expected.
            except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
                lost.append((id, cell))
    if lost:
        id, cell = min(lost)
        warn(
            f"the field {name!r} of {counted(len(lost), 'record')} could not be read and was left out, "
            f"such as {cell[:60]!r} (paper {id!r})"
        )
    return found
