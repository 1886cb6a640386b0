"""A column of paths in a table."""

from dataclasses import replace

import polars as pl

from errw._io.paths import counts, grid, separators
from errw._io.paths.grid import Grid
from errw._io.paths.paths import Paths, notice_placeholders, without_padding
from errw._io.paths.request import PathRequest, is_count_name, is_path_name
from errw._io.sequences.log_table import MOMENT, has_header_row
from errw._io.sequences.path_shapes import usual_separator
from errw._io.sequences.request import Column, find_column
from errw._io.source import Source, describe
from errw._io.tables import excel, read as tables
from errw._io.tables.table import Table, listing

# The share of a column's cells that must have several nodes. A name like "path" is half the evidence.
_SHARE_IF_NAMED, _SHARE_IF_UNNAMED = 0.1, 0.5


def read(source: Source, request: PathRequest) -> Paths:
    """The paths in the column that was asked for, or in the only one that can hold them."""
    if request.header is False and tables.is_container(source) and not excel.recognises(source):
        raise source.error("its columns have names, so header=False (--no-header) does not apply")
    cells = with_names(grid.read(source, request), request)
    if not cells.has_names and _starts_with_header(cells, request):
        cells = _below_header(cells, 0)
    table = cells.table
    if not table.height:
        raise source.unrecognised("it has no path")
    column = _path_column(table, request)
    count_column = _count_column(cells, column, request)
    nodes, separator = separators.split_cells(source, table.columns[column], request.separator)
    taken = {"paths": [column], "counts": [count_column] if count_column else []}
    shown = {role: [name if cells.has_names else int(name) for name in taken[role]] for role in taken}
    paths = Paths(
        source=source,
        reading=f"{describe(table.format, shown)}, {separators.describe(separator)}",
        nodes=without_padding(nodes),
        place=lambda row, position: table.place(row),
    )
    notice_placeholders(paths)
    if len(table.columns) == 1:
        return counts.from_last_field(paths, bool(request.has_counts))
    return counts.with_counts(paths, table.columns[count_column]) if count_column else paths


def with_names(cells: Grid, request: PathRequest) -> Grid:
    """The table below its header, if one was asked for or a name like "path" shows it."""
    if cells.has_names or request.header is False:
        return cells
    rows = cells.first_rows()
    first_full = next((at for at, row in enumerate(rows) if sum(map(bool, row)) > 1), 0)
    if rows and any(map(request.names_a_column, rows[first_full])):
        return _below_header(cells, first_full)
    return _below_header(cells, 0) if rows and request.header else cells


def likely_columns(table: Table, separator: str | None) -> list[str]:
    """The columns whose cells have several nodes. If any is named like "path", only those that are."""
    found = []
    for name, cells in table.columns.items():
        share = _SHARE_IF_NAMED if is_path_name(name) else _SHARE_IF_UNNAMED
        if _has_several_nodes(cells, separator, share):
            found.append(name)
    return [name for name in found if is_path_name(name)] or found


def _has_several_nodes(cells: pl.Series, separator: str | None, share: float) -> bool:
    cells = cells.drop_nulls()
    if separator is not None:
        return cells.str.contains(separator, literal=True).sum() >= max(1, share * len(cells))
    is_list = cells.str.contains(separators.BRACKETED) & ~cells.str.contains(r"^\[\s*\{")
    if is_list.sum() >= max(1, len(cells) - 1):
        return True
    return usual_separator(cells.filter(~cells.str.contains(r"^\[?\s*\{")), share) is not None


def _starts_with_header(cells: Grid, request: PathRequest) -> bool:
    rows = cells.first_rows()
    if request.header is False or not rows:
        return False
    if any(_has_several_nodes(pl.Series([cell, cell]), request.separator, 1) for cell in rows[0]):
        return False
    return has_header_row(cells.table.source, rows)


def _below_header(cells: Grid, at: int) -> Grid:
    table, header = cells.table, cells.first_rows()[at]
    frame = pl.DataFrame(dict(table.columns))
    # Sheets, and files joined end to end, repeat their header.
    is_header = pl.all_horizontal(pl.nth(index).fill_null("") == name for index, name in enumerate(header))
    is_below = pl.int_range(pl.len()) > at
    table = table.filter(frame.select(is_below & ~is_header if len(header) > 1 else is_below).to_series())
    columns: dict[str, pl.Series] = {}
    for name, column in zip(header, table.columns.values(), strict=True):
        if name in columns:
            table.source.notice(f"more than one column is named {name!r}; only the first is looked at")
        elif name:
            columns[name] = column
    return Grid(replace(table, names=header, columns=columns), has_names=True)


def _given(table: Table, option: str, column: Column) -> str:
    name = find_column(column, table.names)
    if name is None or name not in table.columns:
        raise table.source.unrecognised(
            f"there is no column {column!r} ({option}=, --{option}) among {listing(table.names)}"
        )
    if name != column and str(column).isdigit() and table.format.startswith("JSON"):
        raise table.source.error("the keys of JSON have no order, so give its columns by name")
    return name


def _path_column(table: Table, request: PathRequest) -> str:
    if request.column is not None:
        return _given(table, "column", request.column)
    names = list(table.columns)
    found = likely_columns(table, request.separator) or list(filter(is_path_name, names)) or names
    if len(found) != 1:
        raise table.source.unrecognised(
            f"it is not clear which column has the paths, among {listing(found)}; name it with column= "
            "(--column), or for a log of events, pass item= (--item)"
        )
    return found[0]


def _count_column(cells: Grid, column: str, request: PathRequest) -> str | None:
    table = cells.table
    if request.count_column is not None:
        return _given(table, "counts", request.count_column)
    others = [name for name in table.columns if name != column]
    if request.has_counts is False or not others:
        return None
    found = list(filter(is_count_name, others))
    if not cells.has_names and int(others[-1]) == int(column) + 1:
        last = table.columns[others[-1]].drop_nulls()
        if len(last) and counts.are_numbers(last).all() and not MOMENT.fullmatch(last[0]):
            found = others[-1:]
    if request.has_counts and len(found) != 1:
        raise table.source.error(
            f"name the column of counts with counts= (--counts), among {listing(others)}"
        )
    if found and not request.has_counts:
        shown = repr(found[0]) if cells.has_names else found[0]
        raise table.source.error(
            f"column {shown} may say how often each path was seen. If so, pass counts={shown} (--counts); if "
            "not, counts=False (--no-counts)"
        )
    return found[0] if found else None
