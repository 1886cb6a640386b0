"""Where a database keeps each part of a record."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from errw._base.names import fold
from errw._io import dates
from errw._io.tables.table import Table

Names = tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The columns or tags of one kind of export. Of several names, a record uses the first that it fills.

    Attributes:
        marks: A table is of this dialect if it has all the columns of any one of these.
        date: The columns of dates. The first gives the date, unless a later one is finer within its year.
        year: The year of publication. A date in another year is not used.
        online: Those of `date` that say when a paper came online. If earlier, they count in any year.
        pads_years: Whether the database writes 1 January where it knows only the year.
        is_renewed: Whether the same text comes again year after year, so that its earliest copy dates it.
        date_order: How the database writes dates like 01/02/2020, if it does.
        id: The database's own identifier, and `id_pattern` what a valid one looks like.
        label: A name that need not be unique, such as a citation key.
        link: A web address that may hold a Scopus identifier.
        keywords: What `keywords=` reads by default, whoever chose them.
        fields: The columns of each of `fields.FIELDS` and `fields.RAW_FIELDS` that it has, by name.
        style: How it writes lists of authors and references, for `_corpus.metadata`.
        deletions: A row that fills this is no record, but lists the PubMed ids of records to leave out.
        has_keyword_per_line: Whether each keyword has its own line, so that a comma never separates two.
        advice: What to do about a file without abstracts.
        has_file_per_record: Whether it comes as thousands of files of one record, all written alike.
        read_text: Replaces the plain reading of `text`.
        read_date: Replaces the plain reading of `date` and `year`. It gives what `dates.read_parts` does.
        read_fields: Replaces the plain reading of a field's columns. It gives a cell for each row.
    """

    name: str
    marks: tuple[Names, ...] = ()
    text: Names = ("abstract",)
    title: Names = ("title",)
    date: Names = ()
    year: Names = ()
    online: Names = ()
    pads_years: bool = False
    is_renewed: bool = False
    date_order: str | None = None
    id: Names = ()
    id_pattern: str = r"(?s)^(.+)$"
    label: Names = ()
    link: Names = ()
    doi: Names = ("doi",)
    pmid: Names = ("pmid", "pubmed id")
    keywords: Names = ("keywords",)
    fields: Mapping[str, Names] = field(default_factory=dict, hash=False)
    style: str = "separated"
    deletions: Names = ()
    has_keyword_per_line: bool = False
    advice: str = "export it again with abstracts"
    has_file_per_record: bool = False
    read_text: Callable[[Table], pl.Series] | None = None
    read_date: Callable[[Table, str | None], pl.DataFrame] | None = None
    read_fields: Mapping[str, Callable[[Table], pl.Series]] = field(default_factory=dict, hash=False)

    @cached_property
    def columns(self) -> frozenset[str]:
        """The folded names of all that is read without being asked for."""
        groups = (self.text, self.title, self.date, self.year, self.id, self.label, self.link, self.doi)
        others = (self.pmid, self.deletions, *self.fields.values())
        return frozenset(fold(name) for group in (*groups, *others) for name in group)

    def recognises(self, folded: Collection[str]) -> bool:
        """Whether a table with these folded column names is of this dialect."""
        return any(all(fold(name) in folded for name in mark) for mark in self.marks)


def read_years(table: Table, values: pl.Series) -> pl.DataFrame:
    """The date parts of a field that is meant to hold a year, whatever else it says: "2020 (in press)"."""
    ungrouped = values.str.replace(r"^([12])[,.\s]([0-9]{3})$", "${1}${2}")  # A spreadsheet's "2,020".
    return dates.read_parts(table, ungrouped.str.extract(r"(?:^|[^0-9])([0-9]{4})(?:[^0-9]|$)"), None)


def read_within_year(table: Table, values: pl.Series, order: str | None) -> pl.DataFrame:
    """The date parts of a field that accompanies a year: "JAN 15", "Aug-29", "SPR" or a whole date."""
    return dates.read_parts(table, values, order, yearless=True, secondary=True)


def read_spelled_year(table: Table, values: pl.Series, order: str | None) -> pl.DataFrame:
    """The date parts of a field that always has a year, and may have more: "2020 Mar-Apr", "20200317"."""
    return dates.refine(read_years(table, values), read_within_year(table, values, order))


def year_and_date(year: str, date: str) -> Callable[[Table, str | None], pl.DataFrame]:
    """A `read_date` for a year, and a field of free text that may hold the rest of the date or all of it."""

    def read_date(table: Table, order: str | None) -> pl.DataFrame:
        return dates.refine(*(read_spelled_year(table, table.get(name), order) for name in (year, date)))

    return read_date
