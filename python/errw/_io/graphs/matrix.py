"""A matrix as a plain table: the adjacency matrix of a graph, or that between the two sides of one."""

import re
from dataclasses import dataclass

import polars as pl

from errw._base.names import fold
from errw._io.cells import numbers_in, without
from errw._io.graphs.edge_header import named_ends, names_ends
from errw._io.graphs.lines import field, is_number
from errw._io.graphs.network import (
    FAILED_NUMBER,
    NO_WEIGHT,
    Network,
    in_digits,
    integers_if_plain,
    refuse,
    without_nan,
)
from errw._io.source import Source

_SAMPLE_ROWS = 200
_TOTALS = ("sum", "total", "totals", "grandtotal")
_ASK = "this may be a matrix or a list of edges; say which with format='matrix' or 'edges' (--graph-format)"


@dataclass(frozen=True)
class _Shape:
    """A table's names, where it has them, and its first rows of cells without them."""

    columns: list[str] | None
    labels: pl.Series | None
    cells: list[list[str]]
    height: int

    @property
    def width(self) -> int:
        return len(self.cells[0])


def recognises(source: Source, rows: pl.DataFrame, header: bool | None) -> bool:
    """Whether the rows are a matrix. Raises if they may as well be edges."""
    rows = _trimmed(rows)
    first = rows["fields"][0].to_list()
    if len(rows) < 2 or len(rows["fields"][-1]) < 3:
        return False
    if header is not False and named_ends(first):
        return False
    if (turned := _with_last_names_first(rows)) is not None and _is_matrix_named_last(source, turned, header):
        return True
    # V1 and V2 start the names of a matrix's columns as well as an edge list's.
    is_narrow = len(first) <= 4 and len(first) != len(rows) - 1
    if header is not False and is_narrow and names_ends(first):
        return False
    shape = _shape(rows, header)
    if len({len(row) for row in shape.cells}) > 1 or (shape.columns and len(shape.columns) != shape.width):
        return False
    values = [[_value(cell) for cell in row] for row in shape.cells]
    if any(None in row for row in values) or (
        shape.labels is not None and shape.labels.is_duplicated().any()
    ):
        return False
    return _is_matrix(source, shape, values, has_corner=rows["fields"][0][0] == "")


def parse(source: Source, rows: pl.DataFrame, header: bool | None) -> Network:
    """The graph whose edges are the entries that are neither zero nor empty."""
    trimmed = _trimmed(rows)
    if len(trimmed) < len(rows):
        source.notice(f"the text above line {trimmed['line'][0]} was passed over")
    turned = _with_last_names_first(trimmed)
    rows = trimmed if turned is None else turned
    shape = _shape(rows, header)
    if not shape.cells or not shape.width:
        raise source.error("the matrix has no entries")
    body = rows[len(rows) - shape.height :].with_columns(
        pl.col("fields").list.slice(int(shape.labels is not None))
    )
    width = len(shape.columns) if shape.columns else shape.width
    sized = body.with_columns(size=pl.col("fields").list.len())
    refuse(source, sized, sized["size"] != width, "size", f"expected {width} entries, found {{}}")
    cells = body.explode("fields").with_row_index("cell").filter(~pl.col("fields").is_in(["", "0"]))
    cells = cells.with_columns(weight=without(cells["fields"], NO_WEIGHT)).drop_nulls("weight")
    cells = without_nan(source, cells)
    numbers = numbers_in(cells["weight"])
    refuse(source, cells, numbers.is_null(), "weight", "{} is not a number")
    edges = cells.filter(numbers != 0).select(
        "line", "weight", source=pl.col("cell") // width, target=pl.col("cell") % width
    )
    if shape.labels is not None:
        named = body.with_columns(label=shape.labels)
        refuse(
            source,
            named,
            shape.labels.is_null() | shape.labels.is_duplicated(),
            "label",
            "a row needs a name of its own, found {}",
        )
    if shape.columns and len(set(shape.columns)) < width:
        raise source.error("two columns of the matrix have one name", line=rows["line"][0])

    last_names = [*(shape.columns or [])[-1:], *([] if shape.labels is None else shape.labels.tail(1))]
    if totals := [name for name in last_names if fold(name) in _TOTALS]:
        source.notice(f"{totals[0]!r} was read as a node; if it holds totals, remove that row or column")

    if (rows_of := _rows_of_columns(shape)) is not None:
        has_word_columns = shape.columns and not re.fullmatch("[XV]?[0-9]+", shape.columns[0])
        is_index = shape.labels is None or (has_word_columns and shape.labels.str.contains("^[0-9]+$").all())
        labels = _names(shape.columns if is_index else shape.labels, width)
        edges = edges.with_columns(
            target=pl.Series(rows_of, dtype=pl.UInt32).gather(edges["target"]), two_way=False
        )
        return Network(
            reading="an adjacency matrix", labels=labels, edges=edges, directed=True, is_matrix=True
        )
    if shape.labels is not None and shape.columns is not None:
        both = [
            name for name in shape.labels.filter(shape.labels.is_in(shape.columns)) if not is_number(name)
        ]
        if 2 * len(both) > min(shape.height, width):
            odd = sorted(set(shape.labels).symmetric_difference(shape.columns))[0]
            raise source.error(
                f"its rows and columns have mostly the same names, but only one of them has {odd!r}"
            )
    source.notice(
        f"its {shape.height} rows and {width} columns are different nodes, so it was read as a bipartite "
        "graph"
    )
    sides = [_names(shape.labels, shape.height).cast(pl.String), _names(shape.columns, width).cast(pl.String)]
    if shape.labels is None or shape.columns is None or pl.concat(sides).is_duplicated().any():
        sides = ["row-" + sides[0], "column-" + sides[1]]
    edges = edges.with_columns(pl.col("target") + shape.height, two_way=True)
    return Network(reading="a two-mode matrix", labels=pl.concat(sides), edges=edges)


def check_is_none(source: Source, ends: pl.DataFrame) -> None:
    """A matrix that a stray row or cell kept from being recognised gives edges among 0 and 1."""
    sample = ends.head(_SAMPLE_ROWS)
    loops = ((sample["source"] == "0") & (sample["target"] == "0")).sum()
    binary = (sample["source"].is_in(["0", "1"]) & sample["target"].is_in(["0", "1"])).sum()
    # Each row's name, followed by its first entry.
    names = sample["source"].filter(sample["target"].is_in(["0", "1"]))
    is_numbers_under_names = (
        4 * len(names) >= 3 * len(sample) and names.is_unique().all() and not any(map(is_number, names))
    )
    if len(sample) > 2 and (
        5 * loops > len(sample) or 4 * binary >= 3 * len(sample) or is_numbers_under_names
    ):
        raise source.error(_ASK)


def _trimmed(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows without a title above them, or a separator at the end of each."""
    filled = rows["fields"].head(_SAMPLE_ROWS).list.eval(pl.element() != "").list.sum()
    rows = rows[(filled > 1).arg_max() or 0 :]
    first, below = rows["fields"][0].to_list(), rows["fields"][1:]
    if not (below.list.last() == "").all():
        return rows
    if not first[-1]:
        return rows.with_columns(pl.col("fields").list.head(pl.col("fields").list.len() - 1))
    # The header alone may lack it. Without a corner, the empty cells are the matrix's last column.
    has_corner = not first[0] or first[1:2] == below.head(1).list.first().to_list()
    if has_corner and (below.list.len() == len(first) + 1).all():
        return rows.with_columns(pl.col("fields").list.head(len(first)))
    return rows


def _with_last_names_first(rows: pl.DataFrame) -> pl.DataFrame | None:
    """If each row is numbers and then a name of its own, the rows with that name in front."""
    first, *below = rows["fields"].head(_SAMPLE_ROWS).to_list()
    if len(below) < 2 or any(len(row) != len(below[0]) for row in below):
        return None
    # The header shows that the first column has the names, so the last holds remarks.
    if not is_number(first[0]) and [row[0] for row in below] == first[1 : len(below) + 1]:
        return None
    names = [row[-1] for row in below]
    are_words = all(_value(name) is None for name in names)
    are_in_header = _value(first[-1]) is None and set(names) == set(first[:-1])
    if len(set(names)) < len(names) or not (are_words or are_in_header):
        return None
    if any(_value(cell) is None for row in below for cell in row[:-1]):
        return None
    fields = pl.col("fields")
    turned = pl.concat_list(fields.list.tail(1), fields.list.head(len(below[0]) - 1))
    # A header may have no cell above the names.
    return rows.with_columns(
        fields=pl.when(fields.list.len() == len(below[0])).then(turned).otherwise(fields)
    )


def _is_matrix_named_last(source: Source, turned: pl.DataFrame, header: bool | None) -> bool:
    """Numbers before a word may be named edges, so only a header of the same names makes them a matrix."""
    shape = _shape(turned, header)
    if shape.columns is not None and _rows_of_columns(shape) is not None:
        return True
    is_binary = all(_value(cell) in (0, 1) for row in shape.cells for cell in row)
    is_hollow = shape.height == shape.width and all(
        _value(row[i]) == 0 for i, row in enumerate(shape.cells) if i < len(row)
    )
    if shape.width > 2 and (is_binary or is_hollow):
        raise source.error(_ASK)
    return False


def _shape(rows: pl.DataFrame, header: bool | None) -> _Shape:
    first, *below = rows["fields"].head(_SAMPLE_ROWS).to_list()
    lacks_corner = bool(below) and len(first) == len(below[0]) - 1
    is_counting = first == [str(number) for number in range(len(first))] and len(rows) == len(first) + 1
    if header is None:
        header = (
            lacks_corner or is_counting or not first[0] or any(_value(cell) is None for cell in first[1:])
        )
        # A named corner, followed by the numbers that name the rows.
        header |= len(below) > 1 and _value(first[0]) is None and first[1:] == [row[0] for row in below]
    body = below if header else [first, *below]
    heads = [row[0] for row in body]
    has_labels = any(_value(cell) is None for cell in heads)
    if header:
        has_labels |= lacks_corner or not first[0] or (len(heads) > 1 and heads == first[1 : len(heads) + 1])
        # A named corner above numbers that never repeat is a column of ids.
        has_labels |= fold(first[0]) in ("id", "node", "name", "label") and len(set(heads)) == len(heads)
    return _Shape(
        columns=first[int(has_labels and not lacks_corner) :] if header else None,
        labels=field(rows[int(header) :], 0) if has_labels else None,
        cells=[row[int(has_labels) :] for row in body],
        height=len(rows) - int(header),
    )


def _value(cell: str) -> float | None:
    """The number in a cell, which is 0 if it is empty or a failed number; None for a word."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    return 0.0 if not cell or re.match(NO_WEIGHT, cell) or re.match(FAILED_NUMBER, cell) else None


def _is_matrix(source: Source, shape: _Shape, values: list[list[float | None]], *, has_corner: bool) -> bool:
    is_binary = all(value in (0, 1) for row in values for value in row)
    has_word_labels = shape.labels is not None and not all(
        map(is_number, shape.labels.head(_SAMPLE_ROWS).fill_null(""))
    )
    if _rows_of_columns(shape) is not None:
        size = len(values)
        is_symmetric = all(values[i][j] == values[j][i] for i in range(size) for j in range(i))
        has_zero_diagonal = all(values[i][i] == 0 for i in range(size))
        has_both_names = shape.labels is not None and shape.columns is not None
        # A small square of numbers may be an edge list, so the weaker a sign, the more rows it needs.
        if has_both_names and has_word_labels:
            return True
        if size > 2 and (has_zero_diagonal or is_binary):
            return True
        if size > 3 and (has_both_names or is_symmetric):
            return True
    # In an edge list, the first cells of a row are nodes, and so are seldom zero.
    ends = 1 if has_word_labels else 2
    zeros = sum(not any(row[:ends]) for row in values) / len(values)
    if shape.labels is not None and shape.columns is not None:
        if (has_corner and has_word_labels) or (shape.width > 2 and is_binary):
            return True
        if shape.width > 2 and (has_word_labels or zeros > 0.2):
            if zeros > 0.2 and len(values) > 2:
                return True
            raise source.error(_ASK)
        return False
    if shape.width > 2 and len(values) > 2 and is_binary and any(row[0] == row[1] for row in values):
        return True
    if shape.width > 3 and len(values) > 2 and (zeros > 0.2 or shape.width == shape.height > 6):
        raise source.error(_ASK)
    return False


def _rows_of_columns(shape: _Shape) -> list[int] | None:
    """For each column, the row of the same node. None if rows and columns are different nodes."""
    if shape.height != shape.width:
        return None
    in_order = list(range(shape.height))
    if shape.labels is None or shape.columns is None:
        return in_order
    labels = shape.labels.fill_null("").to_list()
    if set(labels) == set(shape.columns):
        row_of = {label: row for row, label in enumerate(labels)}
        return [row_of[name] for name in shape.columns]
    # R writes "New.York" for "New York", X1 for 1, and V1 for a first column without a name.
    pairs = zip(map(fold, labels), map(fold, shape.columns), strict=True)
    if all(column in (label, f"x{label}", f"v{label}") for label, column in pairs):
        return in_order
    # A data frame's index counts its rows, whatever its columns are called.
    is_index = labels in ([str(row + first) for row in in_order] for first in (0, 1))
    is_hollow = all(_value(row[i]) == 0 for i, row in enumerate(shape.cells))
    return in_order if is_index and is_hollow else None


def _names(names: pl.Series | list[str] | None, count: int) -> pl.Series:
    if names is None:
        return pl.int_range(1, count + 1, eager=True)
    return integers_if_plain(in_digits(pl.Series(names, dtype=pl.String)))
