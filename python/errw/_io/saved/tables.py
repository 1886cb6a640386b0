"""CSV that is safe to open in a spreadsheet."""

import io

import polars as pl

from errw._io.formulas import guarded


def csv_bytes(frame: pl.DataFrame) -> bytes:
    """`frame` as UTF-8 CSV. Text that would be a formula gets an apostrophe first; numbers are untouched."""
    columns = [
        guarded(column.cast(pl.String)) if column.dtype in (pl.String, pl.Categorical, pl.Enum) else column
        for column in frame.iter_columns()
    ]
    names = guarded(pl.Series(frame.columns, dtype=pl.String))
    safe = pl.DataFrame([column.alias(name) for column, name in zip(columns, names, strict=True)])
    safe.write_csv(content := io.BytesIO())
    return content.getvalue()
