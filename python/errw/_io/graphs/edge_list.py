"""Edge lists: one edge a row, as SNAP, KONECT, Gephi, NetworkX, R and spreadsheets write them."""

import dataclasses
import re
import reprlib
from collections.abc import Sequence

import polars as pl

from errw._base.names import fold
from errw._base.wording import counted
from errw._graph.edge_columns import end_columns
from errw._io.cells import numbers_in
from errw._io.graphs import matrix
from errw._io.graphs.edge_header import COLUMNS_OPTION, Columns, find_columns, named_ends, names_ends
from errw._io.graphs.edge_nodes import KONECT, number_nodes
from errw._io.graphs.edge_rows import Rows
from errw._io.graphs.edge_shape import (
    WEIGHT_LIKE,
    check_first_is_no_time,
    check_no_column_of_ties,
    check_second_is_no_sign,
    check_widths,
    holds_times,
)
from errw._io.graphs.lines import field, is_number
from errw._io.graphs.network import Network, refuse
from errw._io.missing import without_na
from errw._io.source import Source, describe

_YES_OR_NO = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_UNDIRECTED_COMMENT = re.compile(
    r"^[#%] *undirected(?: graph| network|[ \t,;]*$)", re.IGNORECASE | re.MULTILINE
)
# For each name of a column of directions: its words for one way, and its words for both ways.
_DIRECTIONS = {
    "type": (["directed"], ["undirected", "mutual"]),
    "directed": (["directed", "true", "yes", "1", "1.0"], ["undirected", "false", "no", "0", "0.0"]),
}


def parse(
    source: Source,
    text: Rows,
    *,
    header: bool | None,
    columns: Sequence[str | int] | None,
    is_sure: bool,
    to_directed: bool,
) -> Network:
    """The graph of an edge list. Integer labels are sorted, and others come in order of appearance.

    Unless it `is_sure` to be one, a table whose edges look like the entries of a matrix is refused.
    """
    rows = text.table
    layout = find_columns(source, rows, text.comment, header, columns)
    titles = layout.start - 1 if layout.names else layout.start
    if titles > 0:
        source.notice(f"the text above line {rows['line'][titles]} was passed over")
    rows = _without_counts(source, rows[layout.start :])
    if layout.names and not is_number(layout.names[layout.source]):
        # Files joined end to end repeat their header.
        rows = rows.filter(
            field(rows, layout.source).ne_missing(layout.names[layout.source])
            | field(rows, layout.target).ne_missing("".join(layout.names[layout.target :][:1]))
        )
    if rows.is_empty():
        raise source.error("it has a header but no edges")

    check_widths(source, rows, layout, text.separator, is_chosen=columns is not None)
    if columns is None and (layout.source, layout.target) == (0, 1) and not names_ends(list(layout.names)):
        check_first_is_no_time(source, rows)
        check_second_is_no_sign(source, rows)
    if not layout.is_weight_sure and layout.weight is not None and holds_times(field(rows, layout.weight)):
        layout = dataclasses.replace(layout, weight=None)
    if to_directed and columns is None and _is_backwards(layout):
        layout = dataclasses.replace(layout, source=layout.target, target=layout.source)
    edges = _edges(source, rows, layout).with_columns(two_way=_two_way(source, rows, layout))
    edges = _with_both_ends(source, edges, has_header=bool(layout.names))
    if not is_sure and len(rows["fields"][-1]) > 2 and not named_ends(layout.names):
        matrix.check_is_none(source, edges)
    if text.attributes is not None:
        edges = edges.drop("weight").join(text.attributes, on="line", how="left", maintain_order="left")
    if header is None and not layout.names:
        _doubt_first_row(source, edges)
    directed = re.search(r"^[#%] *(?:Directed|asym\b)", source.head, re.MULTILINE) is not None
    if layout.direction is not None:
        directed |= field(rows, layout.direction).str.contains("(?i)^(?:directed|true)$").any()
    labels, edges = number_nodes(source, edges)
    reading = _reading(layout, has_weights=text.attributes is None and edges["weight"].is_not_null().any())
    has_all_pairs = 2 * len(edges) >= len(labels) * (len(labels) - 1)
    if layout.weight is None and columns is None:
        check_no_column_of_ties(source, rows, layout, has_all_pairs=has_all_pairs and len(labels) > 3)
    edges = _without_zeros(source, edges, layout, has_all_pairs=has_all_pairs)
    # Where edges repeat, as contacts do, the repeats are the weights.
    rivals = (
        ()
        if not layout.rival_weights or edges.select("source", "target").is_duplicated().any()
        else layout.rival_weights
    )
    choices = tuple([layout.names[at] for at in (layout.source, layout.target, rival)] for rival in rivals)
    return Network(reading=reading, labels=labels, edges=edges, directed=directed, weight_choices=choices)


def _is_backwards(layout: Columns) -> bool:
    """Whether a header that names only one end, such as "target, regulator", has the target first."""
    named_source, named_target = end_columns(layout.names)
    return named_source == layout.target or named_target == layout.source


def _two_way(source: Source, rows: pl.DataFrame, layout: Columns) -> pl.Series:
    """Whether each row is called undirected: by a cell of its own, or else by a comment at the top."""
    konect = KONECT.match(source.head)
    by_default = konect[1] != "asym" if konect else _UNDIRECTED_COMMENT.search(source.head) is not None
    two_way = pl.repeat(by_default, len(rows), eager=True)
    for place, name in enumerate(map(fold, layout.names)):
        if name in _DIRECTIONS and place not in (layout.source, layout.target):
            one_way_words, two_way_words = _DIRECTIONS[name]
            cells = field(rows, place).fill_null("").str.to_lowercase()
            two_way = (two_way | cells.is_in(two_way_words)) & ~cells.is_in(one_way_words)
    return two_way


def _reading(layout: Columns, *, has_weights: bool) -> str:
    places = {
        "source": layout.source,
        "target": layout.target,
        "weight": layout.weight if has_weights else None,
    }
    names = dict(enumerate(layout.names))
    return describe(
        "an edge list", {role: [names.get(at) or at] for role, at in places.items() if at is not None}
    )


def _without_zeros(
    source: Source, edges: pl.DataFrame, layout: Columns, *, has_all_pairs: bool
) -> pl.DataFrame:
    """A row of weight 0 is no edge, even where weights are not used. But a 0 may also be a time or a kind."""
    if not edges["weight"].str.contains(r"^[-+]?[0.,]+(?:[eE]|$)").any():
        return edges
    numbers = numbers_in(edges["weight"])
    is_zero = (numbers == 0).fill_null(False)
    is_binary = numbers.is_in([0.0, 1.0]).all()
    is_weight = not layout.names and (is_binary or (numbers != numbers.floor()).any())
    if not is_zero.any() or is_zero.all():
        return edges
    if layout.is_weight_sure or is_weight or (has_all_pairs and (is_binary or not numbers.is_sorted())):
        source.notice(f"a row of weight 0 is no edge, so {counted(int(is_zero.sum()), 'row')} gave none")
        return edges.filter(~is_zero)
    source.notice(
        f"line {edges['line'].filter(is_zero)[0]} has a 0 in what may be a column of weights; "
        f"if such rows are no edges, name that column as the third of {COLUMNS_OPTION}"
    )
    return edges


def _without_counts(source: Source, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` without a first one that gives the numbers of nodes and edges, where that is plain."""
    if len(rows) < 3:
        return rows
    line, cells = rows.row(0)
    if len(cells) <= 3 and all(map(str.isdigit, cells)):
        is_count = cells[-1] == str(len(rows) - 1)
        has_both_counts = is_count and cells[0] == str(rows["fields"][1:].explode().n_unique())
        widths = rows["fields"][1:].list.len()
        if (len(cells) == 1 or is_count) and (widths != len(cells)).all():
            source.notice(f"line {line} was taken for the size of the graph, and passed over")
            return rows[1:]
        if (
            is_count
            and len(cells) == 2
            and (has_both_counts or (len(rows) > 10 and not (field(rows[1:], 1) == cells[1]).any()))
        ):
            source.notice(f"line {line} was read as an edge; if it is the graph's size, pass header=True")
    return rows


def _edges(source: Source, rows: pl.DataFrame, layout: Columns) -> pl.DataFrame:
    """The `line`, `source`, `target` and `weight` of each row."""
    no_weight = pl.lit(None, pl.String)
    edges = rows.select(
        "line",
        source=field(rows, layout.source),
        target=field(rows, layout.target),
        weight=no_weight if layout.weight is None else field(rows, layout.weight),
    )
    if layout.is_weight_sure and edges["weight"].head(1).str.contains("(?i)^(?:true|false|yes|no)$").any():
        edges = edges.with_columns(pl.col("weight").str.to_lowercase().replace(_YES_OR_NO))
    if not layout.names:
        has_words = (
            edges["weight"].is_not_null().any() and not edges["weight"].str.contains(WEIGHT_LIKE).any()
        )
        if has_words and not layout.is_weight_sure:
            source.notice(f"only the first two columns were read; {COLUMNS_OPTION} picks others")
            return edges.with_columns(weight=no_weight)
    return edges


def _with_both_ends(source: Source, edges: pl.DataFrame, *, has_header: bool) -> pl.DataFrame:
    """The rows without those that lost an end. Below a header, a row without a target may be a lone node."""
    count, lines = len(edges), edges["line"]
    was_empty = edges["target"].is_null()
    # `Graph.write` leaves a missing target empty, so its NA is a label.
    if not source.head.startswith("Source,Target,Type,Weight\n"):
        ends = pl.concat([edges["source"], edges["target"]])
        ends = without_na(source, ends, "a node", lambda row: f"line {lines[row % count]}")
        edges = edges.with_columns(source=ends[:count], target=ends[count:])
    no_source, no_target = edges["source"].is_null(), edges["target"].is_null()
    if has_header and no_target.any():
        # A lone node is declared once, with no weight. Anything else is an edge that lost its target.
        no_target &= ~was_empty | edges["weight"].is_not_null() | edges["source"].is_duplicated()
    is_broken = no_source | no_target
    if 2 * is_broken.sum() > count:  # The columns are probably the wrong ones.
        refuse(source, edges, no_source, "target", "the edge to {} has no source")
        refuse(source, edges, no_target, "source", "the edge from {} has no target")
    if not is_broken.any():
        return edges
    source.notice(
        f"left out {counted(int(is_broken.sum()), 'row')} without a source or a target, the first at line "
        f"{lines.filter(is_broken)[0]}"
    )
    return edges.filter(~is_broken)


def _doubt_first_row(source: Source, edges: pl.DataFrame) -> None:
    """Words above words may be a header. That is likely if, unlike other labels, they never come again."""
    line, *ends = edges.select("line", "source", "target").row(0)
    if len(edges) < 10 or any(map(is_number, ends)):
        return
    labels = pl.concat([edges["source"][1:], edges["target"][1:]])
    if not labels.is_in(ends).any() and 3 * labels.n_unique() < 2 * len(labels):
        source.notice(
            f"line {line}, {reprlib.repr(ends)}, was read as an edge; pass header=True or False to settle it"
        )
