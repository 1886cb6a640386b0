"""Keeping a spreadsheet from running text as a formula, which it does even if the cell is quoted."""

import polars as pl

# Apostrophes that the text has of its own count as part of the start, so that `unguarded` can undo `guarded`.
_START = r"('*(?:\s*[-=+@－＝＋＠]|[\t\r\n]))"


def guarded(cells: pl.Series) -> pl.Series:
    """The cells, with an apostrophe before each that starts like a formula."""
    if not cells.str.contains(f"^{_START}").any():
        return cells
    return cells.str.replace(f"^{_START}", "'${1}")


def unguarded(cells: pl.Series) -> pl.Series:
    """The cells as they were before `guarded`."""
    return cells.str.replace(f"^'{_START}", "${1}")


def constants(cells: pl.Series) -> pl.Series:
    """The cells, with 007 for the ="007" by which an export keeps a spreadsheet from changing it."""
    if not cells.str.starts_with('="').any():
        return cells
    return cells.str.replace(r'^="([^"]*)"$', "${1}").replace("", None)
