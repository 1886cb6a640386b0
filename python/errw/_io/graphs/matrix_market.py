"""Matrix Market: an adjacency matrix or, if it is not square, that of a bipartite graph."""

import re

import numpy as np
import polars as pl

from errw._io.cells import numbers_in
from errw._io.graphs.lines import SPACES, field, read_lines, split_fields
from errw._io.graphs.network import Network, in_digits, node_count, node_numbers, refuse, without_nan
from errw._io.source import Source

_BANNER = re.compile(
    r"\s*%+ *MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern)"
    r"\s+(general|symmetric|skew-symmetric)\b",
    re.IGNORECASE,
)


def recognises(head: str) -> bool:
    """Whether a file that starts with `head` is Matrix Market."""
    return re.match(r"\s*%+ *MatrixMarket", head, re.IGNORECASE) is not None


def parse(source: Source) -> Network:
    """The graph whose edges are the entries that are not zero. Nodes are labelled by row, from 1."""
    banner = _BANNER.match(source.head)
    if not banner:
        raise source.error(
            "expected '%%MatrixMarket matrix', then coordinate or array, then real, integer or pattern, "
            "then general, symmetric or skew-symmetric",
            line=1,
        )
    layout, values, symmetry = (word.lower() for word in banner.groups())
    rows = split_fields(source, read_lines(source).filter(~pl.col("text").str.contains(r"^\s*%")), SPACES)
    if rows.is_empty():
        raise source.error("it ends before the size of the matrix, so it is cut")
    line, size = rows.row(0)
    if layout == "coordinate" and (commented := _size_in_comment(source, size, len(rows))):
        size = commented
    else:
        rows = rows[1:]
    size = in_digits(pl.Series(size)).to_list()
    if len(size) != (3 if layout == "coordinate" else 2) or not re.fullmatch("[0-9]{1,18}", size[-1]):
        raise source.error("expected the numbers of rows, of columns and, if sparse, of entries", line=line)
    height, width = (node_count(source, text, line) for text in size[:2])
    if height != width and symmetry != "general":
        raise source.error(f"a {symmetry} matrix cannot be {height} by {width}", line=line)

    if layout == "coordinate":
        edges = _sparse(source, rows, height, width, int(size[2]), has_values=values != "pattern")
    else:
        edges = _dense(source, rows, height, width, symmetry)
    numbers = numbers_in(edges["weight"])
    refuse(source, edges, numbers.is_null() & edges["weight"].is_not_null(), "weight", "{} is not a number")
    if layout == "coordinate" and (zeros := (numbers == 0).sum()):
        source.notice(f"entries that are zero are not edges, and were left out: {zeros:,}")
    edges = edges.filter(numbers.ne_missing(0))

    edges = without_nan(source, edges)
    if height == width:
        labels = pl.int_range(1, height + 1, eager=True)
        return Network(
            reading="Matrix Market",
            labels=labels,
            edges=edges.with_columns(two_way=symmetry != "general"),
            directed=symmetry == "general",
            is_matrix=True,
        )
    source.notice(f"the matrix is {height} by {width}, so it was read as a bipartite graph")
    sides = [
        side + pl.int_range(1, n + 1, eager=True).cast(pl.String)
        for side, n in (("row-", height), ("column-", width))
    ]
    edges = edges.with_columns(pl.col("target") + height, two_way=True)
    return Network(reading="Matrix Market", labels=pl.concat(sides), edges=edges)


def _size_in_comment(source: Source, first: list[str], rows: int) -> list[str] | None:
    """The size that Network Repository gives in a comment, if the `first` of the rows is not the size."""
    comments = "".join(re.findall(r"\A(?:\s*%.*\n)+", source.head))
    sizes = re.findall(r"^[ \t]*%[ \t]*([0-9]+)[ \t]+([0-9]+)[ \t]+([0-9]+)[ \t]*$", comments, re.MULTILINE)
    if not sizes:
        return None
    size = list(sizes[-1])
    # In its edge lists, the number of entries comes first.
    if size[0] == str(rows) != size[2] or size[0] != size[1] == size[2] != str(rows):
        size = [*size[1:], size[0]]
    return size if len(first) == 2 or size[2] == str(rows) else None


def _sparse(
    source: Source, rows: pl.DataFrame, height: int, width: int, count: int, *, has_values: bool
) -> pl.DataFrame:
    _check_count(source, rows, count)
    table = rows.select("line", source=field(rows, 0), target=field(rows, 1), weight=field(rows, 2))
    sizes = rows["fields"].list.len()
    # Some collections write values under a banner that says pattern.
    bad = (sizes > 3) | (sizes < (3 if has_values else 2))
    refuse(source, table, bad, "source", "expected a row, a column" + (" and a value" if has_values else ""))
    return table.with_columns(
        node_numbers(source, table, "source", height), node_numbers(source, table, "target", width)
    )


def _dense(source: Source, rows: pl.DataFrame, height: int, width: int, symmetry: str) -> pl.DataFrame:
    """Entries run down the columns; with a symmetry, only from the diagonal or from just below it."""
    entries = rows.explode("fields").select("line", weight="fields")
    if symmetry == "general":
        _check_count(source, entries, height * width)
        column, row = np.divmod(np.arange(len(entries)), max(height, 1))
    else:
        skip = 1 if symmetry == "skew-symmetric" else 0
        _check_count(source, entries, (height - skip) * (height - skip + 1) // 2)
        column, row = np.triu_indices(height, skip)
    return entries.with_columns(source=row, target=column)


def _check_count(source: Source, entries: pl.DataFrame, count: int) -> None:
    if len(entries) < count:
        raise source.error(f"it ends after {len(entries):,} of its {count:,} entries, so it is cut")
    if len(entries) > count:
        raise source.error(f"there are more entries than the {count:,} declared", line=entries["line"][count])
