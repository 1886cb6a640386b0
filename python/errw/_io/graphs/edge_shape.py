"""Checks that a table has the shape of an edge list, so that no other table is read as one."""

import re
import reprlib

import polars as pl

from errw._io.graphs import adjacency
from errw._io.graphs.edge_header import Columns, is_measure
from errw._io.graphs.lines import SPACES, field
from errw._io.graphs.network import FAILED_NUMBER, NO_WEIGHT, refuse
from errw._io.source import Source

WEIGHT_LIKE = f"^[-+.0-9]|{NO_WEIGHT}|{FAILED_NUMBER}"
_NO_TIE = r"(?i)^(?:0(?:\.0+)?|false|no)$"
_SIGN = r"^(?:<?[-=]{1,2}>?|[:→↔])$"
_SAMPLE_ROWS = 5000
_DATE = r"^(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}/[0-9]{1,2}/[0-9]{2,4}|[0-9]{1,2}:[0-9]{2})"
# The years 1985 to 2039, in seconds or in milliseconds.
_UNIX_TIME = r"^(?:[5-9][0-9]{8}|1[0-9]{9}|2[01][0-9]{8})(?:[0-9]{3})?(?:\.[0-9]+)?$"


def holds_times(cells: pl.Series) -> bool:
    """Whether a column is one of dates, times of day or Unix times."""
    sample = cells.head(_SAMPLE_ROWS).drop_nulls()
    return bool(len(sample)) and sample.str.contains(f"{_DATE}|{_UNIX_TIME}").all()


def check_first_is_no_time(source: Source, rows: pl.DataFrame) -> None:
    """Lists of contacts have a time and then the two ends, which would give a node for every moment."""
    sample = rows.head(_SAMPLE_ROWS)
    first, second, third = (field(sample, column) for column in range(3))
    if third.has_nulls() or first.has_nulls() or second.has_nulls():
        return
    is_time = holds_times(first) and not holds_times(second)
    numbers = first.cast(pl.Float64, strict=False)
    if not is_time and not numbers.has_nulls() and (second == third).sum() <= len(sample) // 100:
        # The two ends of the edges are drawn from the same nodes. A time or a row number is not.
        are_ends = _overlap(second, third) > max(0.2, 2 * _overlap(first, second))
        labels = pl.concat([second, third]).cast(pl.Float64, strict=False)
        is_beyond = labels.has_nulls() or (labels < numbers.max()).all()
        is_time = are_ends and (len(sample) >= 20 or (is_beyond and numbers.is_sorted() and len(sample) > 2))
    if is_time:
        raise source.error(
            f"its first column, with {reprlib.repr(first[0])}, looks like a time or a row number. If the "
            "ends of each edge come next, pass columns=[1, 2] (--columns 1 2); if not, columns=[0, 1]",
            line=rows["line"][0],
        )


def check_second_is_no_sign(source: Source, rows: pl.DataFrame) -> None:
    """Rows like "a -> b 3" would all lead to one node, the arrow."""
    second = field(rows.head(_SAMPLE_ROWS), 1)
    if second.str.contains(_SIGN).fill_null(False).all() and not field(rows.head(1), 2).has_nulls():
        raise source.error(
            f"its second column, with {second[0]!r}, is a sign between the ends of each edge; "
            "pass columns=[0, 2] (--columns 0 2)",
            line=rows["line"][0],
        )


def check_no_column_of_ties(
    source: Source, rows: pl.DataFrame, layout: Columns, *, has_all_pairs: bool
) -> None:
    """A table of all pairs says in some column which of them are edges, and would give a complete graph."""
    ties = [
        name
        for at, name in enumerate(layout.names)
        if at not in (layout.source, layout.target)
        and (is_measure(name) if has_all_pairs else re.search(r"(?i)[\W_](?:tie|edge|link)$", name))
        and field(rows, at).str.contains(_NO_TIE).any()
    ]
    if ties:
        ends = [layout.names[layout.source], layout.names[layout.target]]
        raise source.error(
            f"not every row need be an edge, and one of {reprlib.repr(ties)} may say which are edges; name "
            f"that column after the two ends, as in columns={[*ends, ties[0]]} (--columns)"
        )


def check_widths(
    source: Source, rows: pl.DataFrame, layout: Columns, separator: str, *, is_chosen: bool
) -> None:
    """A row of another width is mostly a cut, or a label with the separator in it."""
    sizes = rows["fields"].list.len()
    advice = f"; for an adjacency list, pass {adjacency.OPTION}"
    if (short := sizes <= max(layout.source, layout.target)).any():
        line, cells = rows.filter(short).row(0)
        raise source.error(
            f"expected the two ends of an edge, found {reprlib.repr(' '.join(cells))}{advice}", line=line
        )
    width = len(layout.names) or sizes[0]
    if (sizes == width).all():
        return
    if (
        sizes[-1] < width
        and (sizes[:-1] == width).all()
        and len(rows) + layout.start > 1
        and not source.utf8.endswith(b"\n")
    ):
        raise source.error("the last row is short, so the file is cut", line=rows["line"][-1])
    if layout.names:
        uneven = rows["fields"].list.slice(width).list.join("") != ""
    else:
        filled = rows["fields"].list.eval(pl.element() != "").list.sum()
        # Only a weight may come and go.
        plain = (filled <= 3) & field(rows, 2).str.contains(WEIGHT_LIKE).fill_null(True)
        uneven = (sizes != width) & (filled != filled[0]) & ~(plain & plain[0])
    if uneven.any() and not _has_ragged_attributes(rows, layout, separator, is_chosen=is_chosen):
        cause = (
            f"found {{}} fields where the first row has {width}; quote any label that holds the "
            f"separator{advice}"
        )
        refuse(source, rows.with_columns(size=sizes), uneven, "size", cause)


def _has_ragged_attributes(rows: pl.DataFrame, layout: Columns, separator: str, *, is_chosen: bool) -> bool:
    """Whether rows differ in width only by attributes at their end, and not by a label that was split."""
    labels = pl.concat([field(rows, layout.source), field(rows, layout.target)]).drop_nulls()
    last = max(layout.source, layout.target)
    following = field(rows, last + 1)
    is_weight = following.str.contains(WEIGHT_LIKE).drop_nulls()
    beyond = field(rows, last + 2).drop_nulls()
    # Words that follow numbers, and name no node, are neither neighbours nor the rest of a label.
    are_other_words = (
        len(beyond) and not (beyond.str.contains(WEIGHT_LIKE) | beyond.is_in(labels.implode())).any()
    )
    if len(is_weight) and is_weight.all() and are_other_words:
        return True
    if not labels.str.contains("^[0-9]+$").all() and separator != "\t":
        # A split label would push a word into a column of numbers.
        is_steady = not following.has_nulls() and (is_weight.all() or not is_weight.any())
        if layout.names and not is_weight.all():
            return False
        if (
            separator == SPACES
            or not is_steady
            or (not is_weight.any() and following.is_in(labels.implode()).any())
        ):
            return False
    # More nodes at the end of a row make it a path, or a node's neighbours.
    further = rows["fields"].list.slice(
        last + 2 if is_weight.all() and not following.has_nulls() else last + 1
    )
    cells = further.explode().drop_nulls()
    return is_chosen or 4 * cells.is_in(labels.implode()).sum() <= len(cells)


def _overlap(one: pl.Series, other: pl.Series) -> float:
    """The share of all their values that two columns have in common."""
    first, second = set(one), set(other)
    return len(first & second) / len(first | second)
