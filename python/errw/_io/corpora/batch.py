"""The records of one table, and how they were read."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from errw._base.names import fold
from errw._io.compression import check_memory
from errw._io.corpora.dialect import Dialect
from errw._io.corpora.records import columns_taken, to_records
from errw._io.corpora.request import CorpusRequest
from errw._io.source import Loss, describe
from errw._io.tables.table import Table, listing

# What a record adds to the peak resident memory, measured on very short ones.
_RECORD_BYTES = 600

# The names that stand for a role's usual column in any format, such as `DE` or `KW` for "keywords".
_GENERIC_NAMES = {"text": "abstract", "date": "date", "id": "id", "title": "title", "keywords": "keywords"}


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The records of one file.

    Attributes:
        reading: Its format, and the columns that were taken.
        place: Where a record is in the file.
        missing_roles: For each named column that the file lacks, the message that says so.
        missing_columns: The same for each column that papers are to be selected or grouped by.
        left_out: How many more records it has, which were not selected.
        advice: If none of its records has the abstract that is needed, what to do about it, which may be "".
    """

    name: str
    format: str
    reading: str
    records: pl.DataFrame
    place: Callable[[int], str]
    losses: list[Loss]
    missing_roles: dict[str, str]
    missing_columns: dict[str, str]
    left_out: int
    advice: str | None


def batch_of(table: Table, dialect: Dialect, request: CorpusRequest) -> Batch:
    """The selected records of `table`."""
    check_room(table)
    chosen = table.filter(request.selection.matches(table))
    records = records_of(chosen, dialect, request).with_row_index("row")
    return described(
        table,
        dialect,
        request,
        records=records.filter(request.selection.in_range(years_of_slack=1)),
        place=chosen.place,
        lacks_abstracts=0 < records.height == records["abstract"].null_count(),
    )


def records_of(table: Table, dialect: Dialect, request: CorpusRequest) -> pl.DataFrame:
    """`to_records`, with the `group` of each."""
    return to_records(table, dialect, request).with_columns(group=request.selection.cells(table))


def described(
    table: Table,
    dialect: Dialect,
    request: CorpusRequest,
    *,
    records: pl.DataFrame,
    place: Callable[[int], str],
    lacks_abstracts: bool,
) -> Batch:
    """The batch of the `records` that were selected from `table`."""

    def has_usual(role: str) -> bool:
        is_generic = fold(request.named[role]) == _GENERIC_NAMES[role]
        return is_generic and bool(dialect.name or getattr(dialect, role))

    is_named = table.format.startswith(dialect.name) or table.format.endswith("XML")
    format = table.format if is_named else f"{dialect.name} {table.format}"
    has_no_text = lacks_abstracts and "keywords" not in request.named
    return Batch(
        name=table.source.name,
        format=format,
        reading=describe(format, columns_taken(table, dialect, request)),
        records=records,
        place=place,
        left_out=table.source.sifted + table.height - records.height,
        advice=(dialect.advice if dialect.name else "") if has_no_text else None,
        missing_columns={
            name: f"there is no column {name!r} among {listing(table.names)}"
            for name in request.selection.columns
            if not table.has(name)
        },
        losses=table.source.losses,
        missing_roles={
            role: request.missing(role, table.names)
            for role, name in request.named.items()
            if not table.has(name) and not has_usual(role)
        },
    )


def check_room(table: Table) -> None:
    """Refuse a table whose records would not fit in memory."""
    check_memory(table.source.name, _RECORD_BYTES * table.height)


def memory_to_join(batch: Batch) -> float:
    """The bytes that a batch adds to the peak of merging all batches."""
    return _RECORD_BYTES * batch.records.height + batch.records.estimated_size()
