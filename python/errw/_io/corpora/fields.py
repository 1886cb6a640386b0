"""The columns of `Corpus.metadata`: how each is read from a file, and which copy of a paper supplies it.

`FIELDS` are parsed at once. `RAW_FIELDS` are kept as cells, which `_corpus.metadata` parses on first use.
A `Dialect` says under which names a format keeps each. None of them has a say in which records are copies, or
in the ids and the order of the documents.
"""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from errw._base.wording import counted
from errw._io.corpora import values
from errw._io.corpora.formats.dialect import Dialect
from errw._io.tables.table import Table

# A list that is cut, a list of dictionaries in Python's spelling, or a spreadsheet's error.
_GARBLED = r"""^\[\s*["'{][^\]]*$|^\[\s*\{\s*'|^#(?:NAME\?|VALUE!|REF!)$"""
_OBJECT = r"""^(?:\[\s*)?\{\s*["'][^"']*["']\s*:"""
_EUROPE_PMC_LIST = r'(?s)^\{"keyword": \[.*\]\}$'


@dataclass(frozen=True)
class Field:
    """A column of `Corpus.metadata`.

    Attributes:
        parse: From a table's cells to a value for each, or null. It gives the table's source a notice of any
            cell that it cannot read, and never raises.
        merge: From the values of a paper's copies, without nulls, to the one to keep. It must not depend on
            their order.
    """

    name: str
    dtype: pl.DataType
    parse: Callable[[pl.Series, Table, Dialect], pl.Series]
    merge: Callable[[pl.Expr], pl.Expr]

    @property
    def column(self) -> str:
        """Its name among the columns of records, which have a `doi` and so on of their own."""
        return f"metadata.{self.name}"

    def read(self, table: Table, dialect: Dialect) -> pl.Series:
        """Its value for each row of `table`."""
        cells = _cells(self.name, table, dialect)
        if cells.null_count() == len(cells):
            return pl.Series(dtype=self.dtype).clear(len(cells))
        return self.parse(cells, table, dialect)


def _cells(name: str, table: Table, dialect: Dialect) -> pl.Series:
    read_cells = dialect.read_fields.get(name)
    return read_cells(table) if read_cells else table.get(*dialect.fields.get(name, ()))


def raw_cells(table: Table, dialect: Dialect) -> dict[str, pl.Series]:
    """The `RAW_COLUMNS` of each row of `table`."""
    cells = {name: _cells(name, table, dialect) for name in RAW_FIELDS}
    # Where semicolons separate some paper's authors, a comma is part of a name.
    is_separated = dialect.style == "plain" and cells["authors"].str.contains(r"[;|\n]").any()
    cells["style"] = pl.repeat("separated" if is_separated else dialect.style, table.height, eager=True)
    return {column: cells[name] for name, column in RAW_COLUMNS.items()}


def _parse_keywords(cells: pl.Series, table: Table, dialect: Dialect) -> pl.Series:
    is_object = cells.str.contains(_OBJECT) & ~cells.str.contains(_EUROPE_PMC_LIST)
    is_garbled = cells.str.contains(_GARBLED) | (is_object & cells.str.starts_with("{"))
    readable = cells.set(is_garbled.fill_null(False), None)
    lists = values.keywords(readable, commas_may_separate=not dialect.has_keyword_per_line)
    is_empty = lists.list.len() == 0
    # A list of objects is read only if they have names.
    if len(lost := (is_garbled | (is_object & is_empty)).arg_true()):
        table.source.notice(
            f"the authors' keywords of {counted(len(lost), 'record')} could not be read and were left out, "
            f"such as {cells[lost[0]][:60]!r} ({table.place(lost[0])})"
        )
    return pl.select(pl.when(~is_empty).then(lists)).to_series()


def _longest(lists: pl.Expr) -> pl.Expr:
    """The list with most items. Of equally long ones, the last in sorted order, which avoids capitals."""
    return lists.sort_by(lists.list.len(), lists.list.join("\n")).last()


FIELDS = (Field("author_keywords", pl.List(pl.String), _parse_keywords, _longest),)
RAW_FIELDS = ("authors", "author_ids", "source", "countries", "citations", "references", "type")
#: Their names among the columns of records, with that of the `style` in which they are written.
RAW_COLUMNS = {name: f"raw.{name}" for name in (*RAW_FIELDS, "style")}
