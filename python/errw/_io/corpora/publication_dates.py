"""A record's date: the finest date of publication that agrees with its year, or an earlier one online."""

import datetime
from dataclasses import replace

import polars as pl

from errw._base.names import fold
from errw._base.wording import counted, listed
from errw._io import date_spellings, dates
from errw._io.corpora import values
from errw._io.corpora.formats import plain
from errw._io.corpora.formats.dialect import Dialect, read_within_year, read_years
from errw._io.tables.table import Table, listing

_WITHOUT_YEAR = r"^(?:\p{L}+\.?(?:[- /](?:\p{L}+|[0-9]{1,2}))?|[0-9]{1,2}[- ]\p{L}+)$"
_UP_TO_YEAR = r"^(.{0,40}?\b(?:1[5-9]|20)[0-9]{2})(?:[^0-9]|$)"
_PLACEHOLDER = r"^(?:0+|9999)$"
# Day 0 of Unix in any time zone, and days 0 and 1 of spreadsheets.
_EPOCHS = tuple(
    map(datetime.date.fromisoformat, ("1970-01-01", "1969-12-31", "1899-12-30", "1899-12-31", "1900-01-01"))
)
# A stray date is so many years from the next, among at least so many papers, and few of them share it.
_STRAY_YEARS, _FEWEST_PAPERS, _STRAY_SHARE = 10, 5, 0.05
_STRAYS_NAMED = 3


def columns(table: Table, dialect: Dialect, named: str | None) -> list[str]:
    """The columns that `read` takes dates from."""
    if named and not (_is_own(dialect, named) and dialect.year):
        return table.present(named)
    return table.present(
        *dialect.date, *dialect.year, *((*plain.MONTHS, *plain.DAYS) if dialect.year else ())
    )


def read(table: Table, dialect: Dialect, named: str | None, order: str | None) -> pl.DataFrame:
    """The parts of each record's date, from the column that the user `named` or else from the dialect's."""
    if named and not dialect.year:  # Each of the dialect's columns is then a whole date.
        rivals = set(table.present(*dialect.date)) - set(table.present(named))
        table = replace(table, columns={name: table.columns[name] for name in table.columns.keys() - rivals})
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
    for name in () if named else table.present(*dialect.online):
        written = values.spelled_dates(table.get(name))
        online = dates.read_parts(table, dates.spell_out_numbers(table, written), order, secondary=True)
        parts = dates.earlier(parts, online)
        if len(rows := (written.is_not_null() & online["year"].is_null() & ~unread).arg_true()):
            table.source.notice(
                f"{len(rows)} of {table.height} online dates could not be read, such as "
                f"{written[rows[0]][:40]!r} ({table.place(rows[0])}); those records keep their other date"
            )
    if dialect.pads_years:
        is_padded = ((pl.col("month") == 1) & (pl.col("day") == 1)).fill_null(False)
        parts = parts.with_columns(pl.when(~is_padded).then(pl.col("month", "day")).name.keep())
    if len(rows := (unread & shown.is_not_null()).arg_true()):
        parts = parts.with_columns(pl.col("year").fill_null(_years_before_junk(shown.set(~unread, None))))
        has_years = parts["year"].gather(rows).is_not_null().any()
        table.source.notice(
            f"{len(rows)} of {table.height} dates could not be read, such as {shown[rows[0]][:40]!r} "
            f"({table.place(rows[0])}); those records "
            + ("are dated by their year where they have one" if has_years else "count as without date")
        )
    if parts["year"].has_nulls():
        _notice_undated(table, parts["year"].is_null() & shown.is_null(), columns(table, dialect, named))
    return parts


def stray_notice(papers: pl.DataFrame) -> str | None:
    """Names the few `papers`, which are sorted by date, whose dates lie far from those of the others."""
    year, date = pl.col("year"), pl.col("date")
    papers = papers.select("id", "date", year=date.dt.year())
    papers = papers.with_columns(run=(year.diff() >= _STRAY_YEARS).fill_null(False).cum_sum())
    if papers["run"].n_unique() < 2:
        return None
    main = papers.filter(pl.col("run") == pl.col("run").mode().max())
    first, last = main["year"][0], main["year"][-1]
    # A field often has a few forerunners, so an early date must be further off than the main run is long.
    is_far = (year > last) | (year < first - (last - first))
    is_few = is_far.sum() <= max(1, _STRAY_SHARE * papers.height)
    is_epoch = date.is_in(_EPOCHS).all().over("run")
    strays = papers.filter(~year.is_between(first, last), is_epoch | (is_far & is_few))
    if strays.is_empty() or main.height < _FEWEST_PAPERS:
        return None
    examples = strays.unique("year", keep="first", maintain_order=True).head(_STRAYS_NAMED)
    named = listed(f"{day} (id {id!r})" for id, day in examples.select("id", "date").iter_rows())
    return (
        f"a date far from the years {first} to {last} may be mistyped or a placeholder, but was kept for "
        f"{counted(strays.height, 'paper')}, such as {named}; correct it, or leave such papers out with "
        "since= and until= (--since, --until)"
    )


def _years_before_junk(spelled: pl.Series) -> pl.Series:
    """The year of each text that is a date as far as its year: "2020 (in press)", but not "not set 2020"."""
    starts = spelled.str.extract(_UP_TO_YEAR)
    years = {
        start: parts.year
        for start in starts.drop_nulls().unique()
        if (parts := date_spellings.parse(start, day_first=None))
    }
    return starts.replace_strict(years, default=None, return_dtype=pl.Int32)


def _notice_undated(table: Table, is_undated: pl.Series, names: list[str]) -> None:
    written = table.get(*names)
    if len(rows := (is_undated & written.str.contains(_PLACEHOLDER)).arg_true()):
        table.source.notice(
            f"a placeholder such as {written[rows[0]][:40]!r} ({table.place(rows[0])}) leaves "
            f"{counted(len(rows), 'record')} without date"
        )
    elif is_undated.all():
        table.source.notice("no record in this file has a date; name its column with date= (--date)")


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
