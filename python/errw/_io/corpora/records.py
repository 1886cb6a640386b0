"""From a table in any dialect to a batch of records of one shape, with an account of how they were read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from errw._base.names import fold
from errw._base.wording import counted
from errw._io import dates
from errw._io.cells import without
from errw._io.compression import check_memory
from errw._io.corpora import publication_dates, values
from errw._io.corpora.fields import FIELDS, raw_cells
from errw._io.corpora.formats import plain
from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.request import CorpusRequest
from errw._io.source import Loss, Notify, Source, describe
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
        records: Those that were selected: their `row`, and the columns of `_to_records`.
        place: Where a record is in the file.
        missing_roles: For each named column that the file lacks, the message that says so.
        missing_columns: The same for each column that papers are to be selected or grouped by.
        left_out: How many more records it has, which were not selected.
        deleted: The PubMed ids of the records that it says to leave out, of this or any other file.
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
    deleted: list[str]
    advice: str | None


class Single(NamedTuple):
    """A file of one record, which is converted together with the others of its dialect."""

    table: Table
    dialect: Dialect


def batch_of(table: Table, dialect: Dialect, request: CorpusRequest) -> Batch:
    """The selected records of `table`."""
    _require_room(table)
    deletions = table.get(*dialect.deletions)
    deleted = " ".join(deletions.drop_nulls()).split()
    table = table.filter(deletions.is_null())
    if not (table.height or deleted or table.source.sifted or table.source.losses):
        table.source.notice(f"no record was found in this file, which was read as {table.format}")
    chosen = table.filter(request.selection.matches(table))
    records = _to_records(chosen, dialect, request).with_row_index("row")
    return _describe_batch(
        table,
        dialect,
        request,
        records=records.filter(request.selection.in_range(years_of_slack=1)),
        place=chosen.place,
        lacks_abstracts=0 < records.height == records["abstract"].null_count(),
        deleted=deleted,
    )


def memory_to_join(batch: Batch) -> float:
    """The bytes that a batch adds to the peak of merging all batches."""
    return _RECORD_BYTES * batch.records.height + batch.records.estimated_size()


def batches_of_singles(
    tables: list[Table], dialect: Dialect, request: CorpusRequest, notify: Notify
) -> list[Batch]:
    """A batch for each of these tables of one row.

    A conversion takes milliseconds however short its table, so they are converted together.
    """
    joined = _joined(tables, notify)
    _require_room(joined)
    is_chosen = request.selection.matches(joined)
    records = _to_records(joined.filter(is_chosen), dialect, request)
    records = records.select(pl.repeat(0, pl.len(), dtype=pl.get_index_type()).alias("row"), pl.all())
    is_in_range = records.select(request.selection.in_range(years_of_slack=1)).to_series()
    row_of = {number: row for row, number in enumerate(is_chosen.arg_true())}
    batches = []
    for number, table in enumerate(tables):
        row = row_of.get(number)
        batch = _describe_batch(
            table,
            dialect,
            request,
            records=records.slice(row, 1) if row is not None and is_in_range[row] else records.clear(),
            place=table.place,
            lacks_abstracts=row is not None and records["abstract"][row] is None,
            deleted=[],
        )
        batches.append(batch)
    return batches


def _describe_batch(
    table: Table,
    dialect: Dialect,
    request: CorpusRequest,
    *,
    records: pl.DataFrame,
    place: Callable[[int], str],
    lacks_abstracts: bool,
    deleted: list[str],
) -> Batch:
    """The batch of the `records` that were selected from `table`."""

    def names_usual_column(role: str) -> bool:
        is_generic = fold(request.named[role]) == _GENERIC_NAMES[role]
        return is_generic and bool(dialect.name or getattr(dialect, role))

    format_names_database = table.format.startswith(dialect.name) or table.format.endswith("XML")
    format = table.format if format_names_database else f"{dialect.name} {table.format}"
    has_no_text = lacks_abstracts and "keywords" not in request.named
    return Batch(
        name=table.source.name,
        format=format,
        reading=describe(format, _columns_taken(table, dialect, request)),
        records=records,
        place=place,
        left_out=table.source.sifted + table.height - records.height,
        deleted=deleted,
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
            if not table.has(name) and not names_usual_column(role)
        },
    )


def _require_room(table: Table) -> None:
    """Refuse a table whose records would not fit in memory."""
    check_memory(table.source.name, _RECORD_BYTES * table.height)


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


def _to_records(table: Table, dialect: Dialect, request: CorpusRequest) -> pl.DataFrame:
    """One row a record, with null for what it lacks.

    The columns are `id`, `is_label` (the id need not be unique), `doi`, `pmid`, `date`, `precision` (1 for
    a year, 2 for a month, 3 for a day), `is_renewed` (as in `Dialect`), `title`, `abstract`, `keywords` if
    they were asked for, the `column` of each of `FIELDS`, the `RAW_COLUMNS`, and `group` (the cell by
    which papers are to be grouped).
    """
    named = _named_and_present(table, request)

    def get(role: str, default: tuple[str, ...]) -> pl.Series:
        return table.get(*((named[role],) if role in named else default))

    if not dialect.name and "text" not in named and len(rivals := plain.rival_texts(table.names)) > 1:
        table.source.notice(
            f"of {listing(rivals)}, the first was read as the text; choose with text= (--text)"
        )
    if "id" in named:
        identifier = table.get(named["id"])
    else:
        identifier = table.get(*dialect.id).str.extract(dialect.id_pattern)
        identifier = identifier.fill_null(values.scopus_ids(table.get(*dialect.link)))
    identifier = without(identifier, values.NO_ID)
    doi, pmid = table.get(), table.get()
    for name in filter(table.has, dialect.doi):
        doi = doi.fill_null(values.dois(table.get(name)))
    for name in filter(table.has, dialect.pmid):
        pmid = pmid.fill_null(values.pmids(table.get(name)))
    parts = publication_dates.read(table, dialect, named.get("date"), request.date_order)
    columns = {
        "id": identifier.fill_null(table.get(*dialect.label)),
        "is_label": identifier.is_null(),
        "doi": doi,
        "pmid": pmid,
        "date": dates.instants(parts).dt.date(),
        "precision": parts.select(dates.precision()).to_series(),
        "is_renewed": pl.repeat(dialect.is_renewed, table.height, eager=True),
        "title": values.plain_text(get("title", dialect.title)),
        "abstract": _read_text(table, dialect, named.get("text")),
    }
    if "keywords" in request.named:
        columns["keywords"] = values.keywords(
            get("keywords", dialect.keywords), commas_may_separate=not dialect.has_keyword_per_line
        )
        if table.height and not columns["keywords"].list.len().sum():
            table.source.notice("no record in this file has keywords")
    columns |= {field.column: field.read(table, dialect) for field in FIELDS} | raw_cells(table, dialect)
    return pl.DataFrame(columns).with_columns(group=request.selection.cells(table))


def _read_text(table: Table, dialect: Dialect, named: str | None) -> pl.Series:
    if dialect.read_text and (named is None or named in dialect.text):
        return values.abstracts(dialect.read_text(table))
    usual = dialect.text or ("",)  # No column has an empty name, so that one reads as all null.
    first, *others = (named,) if named else usual
    text = values.abstracts(table.get(first))
    for name in filter(table.has, others):
        text = text.fill_null(values.abstracts(table.get(name)))
    return text


def _columns_taken(table: Table, dialect: Dialect, request: CorpusRequest) -> dict[str, list[str]]:
    """The columns that `_to_records` reads for each role."""
    named = _named_and_present(table, request)
    roles = ["text", "date", "title", "id", *(["keywords"] if "keywords" in request.named else [])]
    taken = {
        role: table.present(*((named[role],) if role in named else getattr(dialect, role))) for role in roles
    }
    return taken | {"date": publication_dates.columns(table, dialect, named.get("date"))}


def _named_and_present(table: Table, request: CorpusRequest) -> dict[str, str]:
    return {role: name for role, name in request.named.items() if table.has(name)}
