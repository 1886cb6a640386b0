"""A corpus of dated abstracts, and the account of what was set aside."""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True, kw_only=True)
class CorpusReport:
    """What became of every record: `records = kept + without_text + without_date + duplicates`.

    Attributes:
        files: Each file read, as (path, format, records).
        notices: What was assumed or skipped while reading.
    """

    records: int
    kept: int
    without_text: int
    without_date: int
    duplicates: int
    files: tuple[tuple[str, str, int], ...] = ()
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Corpus:
    """Dated abstracts, ordered by date, then id, then text.

    Attributes:
        documents: One row a paper: `id`, `date`, `title`, `abstract`, and `keywords` if that was asked for.
        report: What became of every record.
    """

    documents: pl.DataFrame
    report: CorpusReport

    def __repr__(self) -> str:
        return f"Corpus({self.report.kept} documents of {self.report.records} records)"
