"""Parsing the raw cells of every copy of each paper, and keeping the best value of each field."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from errw._base.errors import warn
from errw._base.wording import counted
from errw._corpus.metadata import cells, people, spellings
from errw._corpus.metadata.countries import countries

_MISSING = r"^(?i:n/a|#n/a|nan|null|none|unknown|[-.?]+)$"
_LOST = (cells.SHIFTED, "#NAME?", "#VALUE!", "#REF!")
_VALUE = pl.col("value")


class _Field(NamedTuple):
    """How a column is made.

    Attributes:
        parse: A parser as `cells` describes it. Its records also have the columns in `needs`.
        merge: From the records that were read to each paper's `id` and `value`, whatever their order.
    """

    dtype: pl.DataType
    parse: Callable[[pl.DataFrame], pl.DataFrame]
    merge: Callable[[pl.DataFrame], pl.DataFrame]
    needs: tuple[str, ...] = ()


def _best_copy(records: pl.DataFrame, *merits: pl.Expr) -> pl.DataFrame:
    """Of each paper's records, the one that is highest in `merits`, and then in `value`."""
    has_copies = records["id"].is_duplicated()
    best = records.filter(has_copies).sort(*merits, _VALUE).unique("id", keep="last")
    return pl.concat([records.filter(~has_copies), best])


def _first(records: pl.DataFrame) -> pl.DataFrame:
    return records.group_by("id").agg(_VALUE.min())


def _highest(records: pl.DataFrame) -> pl.DataFrame:
    return records.group_by("id").agg(_VALUE.cast(pl.Int64).max())


def _longest_name(records: pl.DataFrame) -> pl.DataFrame:
    return _best_copy(records, _VALUE.str.len_chars())


def _longest_list(records: pl.DataFrame) -> pl.DataFrame:
    return _best_copy(records, _VALUE.str.count_matches("\n")).with_columns(_VALUE.str.split("\n"))


def _all_items(records: pl.DataFrame) -> pl.DataFrame:
    return records.unique().sort("value").group_by("id").agg(_VALUE)


def _most_authors(records: pl.DataFrame) -> pl.DataFrame:
    best = _best_copy(records, _VALUE.str.count_matches("\n"), people.length_of_given_names(_VALUE))
    return spellings.one_name_each(people.table(best))


_TEXTS = pl.List(pl.String)
_FIELDS = {
    "doi": _Field(pl.String(), lambda records: records.with_columns(value="cell"), _first),
    "authors": _Field(_TEXTS, people.authors, _most_authors, ("author_ids",)),
    "source": _Field(pl.String(), cells.labels, _longest_name),
    "countries": _Field(_TEXTS, countries, _all_items),
    "citations": _Field(pl.Int64(), cells.citations, _highest),
    "references": _Field(_TEXTS, cells.references, _longest_list),
    "type": _Field(pl.String(), cells.labels, _longest_name),
}
#: The columns of `Corpus.metadata`, which it has even if no reader filled them.
SCHEMA = pl.Schema(
    {"id": pl.String()}
    | {name: field.dtype for name, field in _FIELDS.items() if name != "type"}
    | {"author_keywords": _TEXTS, "type": pl.String()}
)
# Not a corpus's own, since a lock cannot be pickled.
_LOCKS = {name: threading.Lock() for name in _FIELDS}


class Parsed(NamedTuple):
    """The `id` and one field of each paper that has it, and a notice if some cells could not be read."""

    table: pl.DataFrame
    notice: str | None


def parsed(copies: pl.DataFrame, name: str, known: dict[str, Parsed]) -> pl.DataFrame:
    """The table of the field `name`. `copies` has a row of raw cells for each record of a paper.

    The result is kept in `known`, so that a field is parsed and warned of once, however many threads ask.
    """
    with _LOCKS[name]:
        if name not in known:
            known[name] = _parse(copies, name, _FIELDS[name])
            if notice := known[name].notice:
                warn(notice)
        return known[name].table


def _parse(copies: pl.DataFrame, name: str, field: _Field) -> Parsed:
    cell = pl.col("cell")
    records = copies.select("id", "style", *field.needs, cell=name).filter(~cell.str.contains(_MISSING))
    if name != "countries":
        records = records.filter(cell != "NA")  # R's word for a gap, but also Namibia's code.
    read = field.parse(records.filter(~cell.is_in(_LOST)))
    lost = pl.concat(
        rows.select("id", "cell")
        for rows in (records.filter(cell.is_in(_LOST)), read.filter(_VALUE == cells.UNREADABLE))
    )
    notice = None
    if lost.height:
        id, example = lost.sort("id", "cell").row(0)
        notice = (
            f"the field {name!r} of {counted(lost.height, 'record')} could not be read and was left out, "
            f"such as {example[:60]!r} (paper {id!r})"
        )
    merged = field.merge(read.select("id", "value").filter(_VALUE != cells.UNREADABLE))
    return Parsed(merged.select("id", _VALUE.alias(name)), notice)
