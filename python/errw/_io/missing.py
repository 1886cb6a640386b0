"""R's NA among labels, where it may as well be Namibia, sodium or North America."""

import re
from collections.abc import Callable

import polars as pl

from errw._io.source import Source

# In these spellings only: "None", "Nan" and "Null" are names and titles.
MISSING_WORDS = ["NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "\\N"]


def without_na(
    source: Source, labels: pl.Series, noun: str, place: Callable[[int], str], *, is_text: bool = True
) -> pl.Series:
    """Null for each NA that the file shows to be missing. Other such words stay, with a notice.

    Args:
        noun: What a label is, such as "an item".
        place: Where a row is in the file.
        is_text: Whether the file is plain text, whose quotes can be looked at.
    """
    is_doubtful = labels.is_in(MISSING_WORDS)
    if not is_doubtful.any():
        return labels
    is_na = labels.eq_missing("NA")
    if is_text and is_na.any() and _is_na_missing(source, labels.filter(~is_doubtful)):
        labels, is_doubtful = labels.set(is_na, None), is_doubtful & ~is_na
    if len(rows := is_doubtful.arg_true()):
        source.notice(
            f"{labels[rows[0]]!r} ({place(rows[0])}) was read as {noun}; if it stands for a missing value, "
            f"empty such cells ({len(rows):,} in all)"
        )
    return labels


def _is_na_missing(source: Source, others: pl.Series) -> bool:
    """R quotes its header and every text, but not NA. Nor is NA one of a column of numbers."""
    if others.is_empty() or b'"NA"' in source.utf8:
        return False
    if others.str.contains("^[0-9]+$").all():
        return True
    # Any writer quotes a label that holds a separator or a quote.
    plain = others.filter(~others.str.contains('[,;\t|"\n]')).head(1)
    has_quoted_header = re.search(r'(?m)^"[^"\n]*"(?:[,;\t| ]"[^"\n]*")*[,;\t|]*$', source.head) is not None
    return has_quoted_header and any(f'"{label}"'.encode() in source.utf8 for label in plain)
