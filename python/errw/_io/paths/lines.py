"""One path to a line of text, or to a row of a sheet with a node in each cell."""

import re
from dataclasses import replace

import polars as pl

from errw._base.names import fold
from errw._base.wording import counted
from errw._io import delimited
from errw._io.graphs.lines import SPACES, read_lines, split_fields
from errw._io.paths import comments, counts, grid, separators
from errw._io.paths.paths import Paths, notice_placeholders, without_padding
from errw._io.paths.request import PathRequest, is_count_name, is_path_name
from errw._io.sequences.log_table import MOMENT
from errw._io.sequences.request import NO_HEADER_ADVICE, is_usual_name
from errw._io.sequences.words import whole_lines
from errw._io.source import Source
from errw._io.tables import excel, read as tables

_ENDS = {"source", "target", "from", "to", "start", "end", "origin", "destination", "id"}
_NUMBERED = re.compile(r"(\D{0,20})([0-9]{1,9})")
_ONE_CELL = r'^"(?:[^"]|"")*"$'
_ROWS_SAMPLED = 200


def read(source: Source, request: PathRequest) -> Paths:
    """The paths in the lines of a text, or in the rows of a workbook."""
    if excel.recognises(source):
        paths = _read_sheet(source, request)
    elif tables.is_container(source) and request.separator is None:
        raise source.unrecognised("it is a table with named columns, so it needs format='table' (--format)")
    else:
        paths = _read_text(source, request)
    paths = _below_header(paths, request.header)
    if paths.nodes.is_empty():
        raise source.unrecognised("it has no path")
    if request.format == "auto":
        _check_not_log(paths)
    notice_placeholders(paths)
    paths = counts.from_last_field(replace(paths, nodes=without_padding(paths.nodes)), request.has_counts)
    if request.format == "auto":
        _notice_ids(paths)
        if request.header is None:
            _notice_title(paths)
    return paths


def _read_sheet(source: Source, request: PathRequest) -> Paths:
    table = grid.read(source, request).table
    rows = pl.DataFrame(dict(table.columns)).select(pl.concat_list(pl.all().fill_null("")))
    return Paths(
        source=source,
        reading="Excel, one path a row",
        nodes=rows.to_series(),
        place=lambda row, position: table.place(row),
    )


def _read_text(source: Source, request: PathRequest) -> Paths:
    lines = read_lines(source.rewritten(whole_lines(source).encode() + b"\n"))
    declared = delimited.declared_separator(source)
    if declared:
        lines = lines.slice(1)
    is_remark = lines["text"].str.contains(comments.REMARK)
    remarks, lines = lines.filter(is_remark), lines.filter(~is_remark)
    if lines.is_empty():
        raise source.unrecognised("it has no path")
    lines = _unquoted(lines)
    separator = request.separator or declared or separators.guess(source, lines["text"])
    rows = _split(source, lines, separator)
    comments.check_remarks(source, remarks, rows, separator)
    comments.notice_marked(source, rows)
    reading = f"one path a line; {separators.describe(separator)}"
    if remarks.height:
        reading += f", {counted(remarks.height, 'comment line')} left out"
    return Paths(
        source=source,
        reading=reading,
        nodes=rows["fields"],
        place=lambda row, position: f"line {rows['line'][row]}",
    )


def _unquoted(lines: pl.DataFrame) -> pl.DataFrame:
    """The lines, without the quotes around each whole path if they are a CSV file of one column."""
    text = pl.col("text")
    is_cell = text.str.contains(_ONE_CELL)
    if not lines.select((is_cell | ~text.str.contains(r'[,;|\t" >→]')).all()).item():
        return lines
    inside = text.str.slice(1).str.strip_suffix('"').str.replace_all('""', '"', literal=True)
    return lines.with_columns(text=pl.when(is_cell).then(inside).otherwise(text))


def _split(source: Source, lines: pl.DataFrame, separator: str) -> pl.DataFrame:
    """The `line` and the `fields` of each path."""
    sign = separator
    if separator not in (*delimited.SEPARATORS, SPACES):
        sign = grid.UNUSED
        lines = lines.with_columns(pl.col("text").str.replace_all(separator, sign, literal=True))
    text = pl.col("text")
    is_open = text.str.contains(f'(?:^|[{sign}]) *"(?:[^"]|"")*$') & (text.str.count_matches('"') % 2 == 1)
    for line in lines.filter(is_open)["line"]:
        source.damaged("a quoted node is never closed", line=line)
    rows = split_fields(source, lines.filter(~is_open), sign)
    broken = rows.filter(pl.col("fields").list.join("").str.contains("\n", literal=True))
    if broken.height:
        raise source.error("a quoted node is never closed", line=broken["line"][0])
    node = pl.element().str.replace_all(sign, separator, literal=True).str.strip_chars()
    return rows.with_columns(pl.col("fields").list.eval(node))


def _below_header(paths: Paths, header: bool | None) -> Paths:
    if header is False or paths.nodes.is_empty():
        return paths
    first, below = paths.nodes[0].to_list(), paths.nodes.slice(1)
    if header is None:
        may_be_header = len(below) > 0 or any(map(is_path_name, first))
        if may_be_header and _could_be_header([cell for cell in first if cell], below):
            raise paths.error(
                0,
                "it may be a path or the names of columns; say which with header=True or False (--header, "
                "--no-header), or if the file is a log of events, pass format='events' (--format)",
            )
        return paths
    reading = f"{paths.reading}, below a header"
    if first[:1] == [""]:  # pandas and R leave the column of row numbers without a name.
        below, reading = below.list.slice(1), f"{reading}, without the first column"
    return replace(paths, nodes=below, reading=reading, place=lambda row, at: paths.place(row + 1, at))


def _could_be_header(cells: list[str], below: pl.Series) -> bool:
    """Whether half of the cells are usual names or count up like step1, step2, and none is a node."""
    named = [
        cell
        for cell in cells
        if is_usual_name(cell) or is_path_name(cell) or is_count_name(cell) or fold(cell) in _ENDS
    ]
    numbered = [(match[1], int(match[2])) for cell in cells if (match := _NUMBERED.fullmatch(cell))]
    counts_up = len(numbered) > 1 and any(
        numbered == [(numbered[0][0], start + at) for at in range(len(numbered))] for start in (0, 1)
    )
    names = [*named, *filter(_NUMBERED.fullmatch, cells)] if counts_up else named
    if not names or 2 * len(names) < len(cells):
        return False
    # The row numbers under pandas' header 0, 1, 2 are no nodes.
    nodes = (below.list.slice(1) if cells[0] == "0" else below).explode()
    return not nodes.is_in(cells).any()


def _check_not_log(paths: Paths) -> None:
    """Raise for even rows of which some fields, but not all, are times."""
    rows = paths.nodes.tail(_ROWS_SAMPLED).to_list()
    rows = rows[1:] or rows
    if len(set(map(len, rows))) > 1:
        return
    are_times = [all(map(MOMENT.fullmatch, column)) for column in zip(*rows, strict=True)]
    if any(are_times) and not all(are_times):
        raise paths.source.unrecognised(
            f"column {are_times.index(True)} seems to hold times. For a log of events, name its columns with "
            f"item=, time= and user= (--item, --time, --user), or if it has no header, {NO_HEADER_ADVICE}; "
            "for a column of paths, pass column= (--column); for one path a line, format='lines' (--format)"
        )


def _notice_ids(paths: Paths) -> None:
    first, others = paths.nodes.list.first(), paths.nodes.list.slice(1).explode().drop_nulls()
    is_numbered = first.str.contains("[0-9]").all() and not others.str.contains("[0-9]").any()
    is_apart = len(first) >= 10 and first.is_unique().all() and not others.is_unique().all()
    if len(first) > 1 and (is_numbered or is_apart) and not others.is_in(first.implode()).any():
        paths.source.notice(
            f"the first field of each line, such as {first[0]!r}, was read as a node, although no step leads "
            "to one. If it is an id, remove it, or name the column of paths with column= (--column)"
        )


def _notice_title(paths: Paths) -> None:
    """Point out a first line that is the only path of one node, if no other path visits that node."""
    first, below = paths.nodes[0], paths.nodes.slice(1)
    is_only_short_path = len(first) == 1 and len(below) > 0 and (below.list.len() > 1).all()
    if is_only_short_path and not below.list.contains(first[0]).any():
        paths.source.notice(
            f"the first line, {first[0]!r}, was read as a path of one node. If it is a title, remove it"
        )
