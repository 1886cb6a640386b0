"""A record's date: the finest date of publication that agrees with its year."""

import polars as pl

from errw._base.names import fold
from errw._io import dates
from errw._io.corpora import values
from errw._io.corpora.formats import plain
from errw._io.corpora.formats.dialect import Dialect, read_within_year, read_years
from errw._io.tables.table import Table, listing

_WITHOUT_YEAR = r"^(?:\p{L}+\.?(?:[- /](?:\p{L}+|[0-9]{1,2}))?|[0-9]{1,2}[- ]\p{L}+)$"


def columns(table: Table, dialect: Dialect, named: str | None) -> list[str]:
    """The columns that `read` takes dates from."""
    if named and not _is_own(dialect, named):
        return table.present(named)
    return table.present(
        *dialect.date, *dialect.year, *((*plain.MONTHS, *plain.DAYS) if dialect.year else ())
    )


def read(table: Table, dialect: Dialect, named: str | None, order: str | None) -> pl.DataFrame:
    """The parts of each record's date, from the column that the user `named` or else from the dialect's."""
    names = [named] if named else table.present(*dialect.date)
    spelled = [values.spelled_dates(table.get(name)) for name in names] or [table.get()]
    year = values.spelled_dates(table.get(*(() if named else dialect.year)))
    if dialect.read_date and (named is None or _is_own(dialect, named)):
        parts = dialect.read_date(table, order)
        unread, shown = parts["year"].is_null(), year
        for column in spelled:
            shown = shown.fill_null(column)
    else:
        if order is None and dialect.date_order:
            order = dates.usual_order(pl.concat(spelled), dialect.date_order)
        parts, stated = _read_plain(table, spelled, year, order)
        is_rest_of_year = spelled[0].str.contains(_WITHOUT_YEAR) & parts["month"].is_not_null()
        is_nonsense = spelled[0].is_not_null() & stated["year"].is_null() & ~is_rest_of_year
        unread = parts["year"].is_null() | is_nonsense
        # In a database's own export, a paper is often online in the year before its issue.
        if not dialect.name and len(rows := (parts["year"] != stated["year"]).arg_true()):
            table.source.notice(
                f"{len(rows)} of {table.height} dates, such as {spelled[0][rows[0]][:40]!r} "
                f"({table.place(rows[0])}), lie outside their record's year, which was used instead; to use "
                f"only one of {listing(columns(table, dialect, named))}, name it with date= (--date)"
            )
        shown = spelled[0].fill_null(year)
    if len(rows := (unread & shown.is_not_null()).arg_true()):
        has_years = parts["year"].gather(rows).is_not_null().any()
        table.source.notice(
            f"{len(rows)} of {table.height} dates could not be read, such as {shown[rows[0]][:40]!r} "
            f"({table.place(rows[0])}); those records "
            + ("are dated by their year where they have one" if has_years else "count as without date")
        )
    return parts


def _is_own(dialect: Dialect, named: str) -> bool:
    """Whether the dialect has its own way to read the column that was named."""
    return dialect.read_date is not None and fold(named) in map(fold, dialect.date)


def _read_plain(
    table: Table, spelled: list[pl.Series], year: pl.Series, order: str | None
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The parts of each date, and those that its first column alone gives."""
    main, *others = spelled
    needs_year = (main.str.contains(_WITHOUT_YEAR) & year.is_not_null()).fill_null(False)
    whole = dates.spell_out_numbers(table, main.set(needs_year, None))
    stated = dates.read_parts(table, whole, order)
    candidates = [stated]
    for other in others:
        candidates.append(
            dates.read_parts(table, dates.spell_out_numbers(table, other), order, secondary=True)
        )
    if year.null_count() < len(year):
        by_year = _read_year(
            table, year, main.zip_with(needs_year, table.get(*plain.MONTHS).str.strip_suffix(".0")), order
        )
        # The year comes first so that it rules, but without its month and day, so that a date wins a tie.
        only_year = by_year.with_columns(pl.lit(None, pl.Int8).alias(part) for part in ("month", "day"))
        candidates = [only_year, *candidates, by_year]
    return dates.finest(*candidates), stated


def _read_year(table: Table, year: pl.Series, within: pl.Series, order: str | None) -> pl.DataFrame:
    """The parts from a year, the rest of its date, and any column of days."""
    month = read_within_year(table, within, order)
    day = table.get(*plain.DAYS).str.strip_suffix(".0").cast(pl.Int8, strict=False)
    month = month.with_columns(
        day=pl.coalesce("day", pl.when(pl.col("month").is_not_null(), day.is_between(1, 31)).then(day))
    )
    # A column called "year" often holds whole dates.
    in_year = dates.read_parts(table, dates.spell_out_numbers(table, year), order, secondary=True)
    return dates.refine(read_years(table, year), in_year, month)
