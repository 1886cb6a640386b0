"""Choosing records as they are read: by what a column holds, and by date."""

import datetime
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Self, TypeAlias

import polars as pl

from errw._base.days import first_and_last_day
from errw._base.names import fold
from errw._corpus.contributors.names import GROUPING_FIELDS
from errw._io.tables.table import Table, check_name, composed

Where: TypeAlias = Mapping[str, str | int | Iterable[str | int]]

_FROM_DATE = {"year": 1, "decade": 10}


@dataclass(frozen=True, kw_only=True)
class Selection:
    """The options `where`, `since` and `until`, and the column `by` which papers are to be grouped.

    Attributes:
        where: For each column, the texts in lower case of which it must hold one.
    """

    where: Mapping[str, tuple[str, ...]]
    since: datetime.date
    until: datetime.date
    by: str | None

    @classmethod
    def checked(cls, *, where: object, since: object, until: object, by: str | None) -> Self:
        """Check the arguments of a public function."""
        if not isinstance(where, Mapping | None):
            raise TypeError(
                f"where must map columns to texts, as in {{'journal': 'Nature'}}, got {reprlib.repr(where)}"
            )
        texts = {
            check_name("each key of where", name): _texts(name, held) for name, held in (where or {}).items()
        }
        first = datetime.date.min if since is None else first_and_last_day("since", since)[0]
        last = datetime.date.max if until is None else first_and_last_day("until", until)[1]
        if first > last:
            raise ValueError(f"since must not be after until, got {first} and {last}")
        return cls(where=texts, since=first, until=last, by=by)

    @property
    def columns(self) -> list[str]:
        """The columns that a file should have."""
        has_own_column = self.by is not None and fold(self.by) not in _FROM_DATE
        return [*self.where, *([str(self.by)] if has_own_column else [])]

    @property
    def metadata_field(self) -> str | None:
        """The field of `Corpus.metadata` that `by` stands for if there is no column of that name."""
        return next((field for field in GROUPING_FIELDS if fold(field) == fold(self.by or "")), None)

    def matches(self, table: Table) -> pl.Series:
        """Whether each row is selected by `where`."""
        is_selected = pl.repeat(True, table.height, eager=True)
        for name, texts in self.where.items():
            is_selected &= (
                composed(table.get(name)).str.to_lowercase().str.contains_any(list(texts)).fill_null(False)
            )
        return is_selected

    def in_range(self, *, years_of_slack: int = 0) -> pl.Expr:
        """Whether a record's date is selected or missing. Slack keeps the copies that may redate it."""
        date = pl.col("date")
        if not years_of_slack:
            return date.is_between(self.since, self.until).fill_null(True)
        return (
            date.dt.year()
            .is_between(self.since.year - years_of_slack, self.until.year + years_of_slack)
            .fill_null(True)
        )

    def cells(self, table: Table) -> pl.Series:
        """What each row has in the column `by`."""
        return table.get(*([self.by] if self.by else []))

    def groups(self, papers: pl.DataFrame) -> pl.Series:
        """The list of each paper's groups, from its `date` or from its column `group`."""
        if years := _FROM_DATE.get(fold(self.by or "")):
            name = (pl.col("date").dt.year() // years * years).cast(pl.String) + ("s" if years > 1 else "")
            return papers.select(pl.concat_list(name)).to_series()
        # arXiv lists categories with spaces between them. A comma is more often part of a name.
        between = r"\s+" if fold(self.by or "") == "categories" else r"\s*[;|\n]\s*"
        listed = papers["group"].str.replace_all(between, "\n").str.split("\n")
        return listed.list.filter(pl.element() != "")


def _texts(name: str, held: object) -> tuple[str, ...]:
    choices = list(held) if isinstance(held, list | tuple | set | frozenset) else [held]
    if not all(isinstance(text, str | Integral) and not isinstance(text, bool) for text in choices):
        raise TypeError(f"where[{name!r}] must be a text or a list of texts, got {reprlib.repr(held)}")
    texts = tuple(unicodedata.normalize("NFC", str(text)).strip().lower() for text in choices)
    if not texts or not all(texts):
        raise ValueError(f"where[{name!r}] must not be empty, got {reprlib.repr(held)}")
    return texts
