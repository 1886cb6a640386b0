"""Files of one record each. A conversion takes milliseconds however short its table, so they share one."""

from typing import NamedTuple

import polars as pl

from errw._base.wording import counted
from errw._io.corpora.batch import Batch, check_room, described, records_of
from errw._io.corpora.dialect import Dialect
from errw._io.corpora.request import CorpusRequest
from errw._io.source import Notify, Source
from errw._io.tables.table import Table


class Single(NamedTuple):
    """A file of one record, which waits for the others."""

    table: Table
    dialect: Dialect


def batches_of_singles(
    tables: list[Table], dialect: Dialect, request: CorpusRequest, notify: Notify
) -> list[Batch]:
    """A batch for each of these tables of one row, which are converted together."""
    joined = _joined(tables, notify)
    check_room(joined)
    is_chosen = request.selection.matches(joined)
    records = records_of(joined.filter(is_chosen), dialect, request)
    records = records.select(pl.repeat(0, pl.len(), dtype=pl.get_index_type()).alias("row"), pl.all())
    is_in_range = records.select(request.selection.in_range(years_of_slack=1)).to_series()
    row_of = {number: row for row, number in enumerate(is_chosen.arg_true())}
    batches = []
    for number, table in enumerate(tables):
        row = row_of.get(number)
        batch = described(
            table,
            dialect,
            request,
            records=records.slice(row, 1) if row is not None and is_in_range[row] else records.clear(),
            place=table.place,
            lacks_abstracts=row is not None and records["abstract"][row] is None,
        )
        batches.append(batch)
    return batches


def _joined(tables: list[Table], notify: Notify) -> Table:
    """Tables of one row as one table, in which the place of a row names its file."""
    first, *others = tables
    name = first.source.name + (f" and {counted(len(others), 'more file')}" if others else "")
    columns = {
        column: pl.Series(
            column,
            [table.columns[column][0] if column in table.columns else None for table in tables],
            pl.String,
        )
        for column in sorted({column for table in tables for column in table.columns})
    }
    return Table(
        source=Source(name, b"", notify=notify),
        format=first.format,
        names=list(columns),
        columns=columns,
        height=len(tables),
        place=(lambda row: tables[row].source.name) if others else first.place,
    )
