"""OpenAlex works: pages of the API, lines of the snapshot, and the CSV exports."""

import ast
import json
import warnings
from typing import Any

import polars as pl

from errw._io.corpora.formats.dialect import Dialect
from errw._io.tables.table import Table, from_values

_INDEX = "abstract_inverted_index"
_ADVICE = f'export it again with "Include abstracts?" switched on, or ask the API for {_INDEX}'


def _read_text(table: Table) -> pl.Series:
    abstracts = []
    for row, index in enumerate(table.get(_INDEX)):
        try:
            abstracts.append(_uninvert(_load(index)) if index else None)
        except (ValueError, TypeError, KeyError, AttributeError, SyntaxError, RecursionError, MemoryError):
            raise table.error(row, f"{_INDEX} does not map words to positions: {index[:60]!r}") from None
    return table.get("abstract").fill_null(from_values("abstract", abstracts))


def _load(index: str) -> Any:
    if index.lower() in ("na", "nan", "none", "null"):
        return {}
    try:
        return json.loads(index)
    except json.JSONDecodeError:
        # pandas saves a dictionary to CSV in Python's own spelling.
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(index)


def _uninvert(index: Any) -> str:
    if isinstance(index, list):  # A map column of Parquet.
        index = dict([tuple(pair.values()) if isinstance(pair, dict) else pair for pair in index])
    if isinstance(index.get("InvertedIndex"), dict):  # Older snapshots.
        index = index["InvertedIndex"]
    # Sorting, not filling a list, so that a wild position costs nothing.
    placed = sorted(
        (float(position), word) for word, positions in index.items() for position in positions or ()
    )
    return " ".join(word for _, word in placed)


DIALECT = Dialect(
    name="OpenAlex",
    marks=((_INDEX,), ("display_name", "publication_year"), ("display_name", "publication_date")),
    text=("abstract", _INDEX),
    title=("title", "display_name"),
    date=("publication_date",),
    year=("publication_year",),
    id=("id",),
    pmid=("ids.pmid", "pmid", "ids"),
    keywords=("keywords.display_name", "keywords"),
    pads_years=True,
    advice=_ADVICE,
    read_text=_read_text,
    fields={
        "authors": ("authorships.author.display_name", "authorships"),
        "author_ids": ("authorships.author.id",),
        "source": ("primary_location.source.display_name", "primary_location"),
        "countries": ("authorships.countries", "authorships"),
        "citations": ("cited_by_count",),
        "references": ("referenced_works",),
        "type": ("type",),
    },
)

# Since 2026, the web site heads its columns as it does on the screen.
WEB_CSV = Dialect(
    name="OpenAlex",
    marks=(("Work ID", "Title", "Year"), ("Work ID", "Title", "Date")),
    date=("Date",),
    year=("Year",),
    id=("Work ID",),
    fields={
        "authors": ("Author",),
        "author_ids": ("Author IDs",),
        "source": ("Source",),
        "countries": ("Country",),
        "citations": ("Citation count",),
        "type": ("Type",),
    },
    keywords=("Keyword", "Keywords"),
    pads_years=True,
    advice=_ADVICE,
)
