"""Adjacency lists: each row is a node, followed by its neighbours."""

import re

import polars as pl

from errw._base.names import fold
from errw._io import files
from errw._io.graphs.comments import UNSPACED
from errw._io.graphs.edge_header import names_ends
from errw._io.graphs.edge_nodes import number_nodes
from errw._io.graphs.lines import field, is_number
from errw._io.graphs.network import Network, refuse
from errw._io.source import Source

OPTION = "format='adjacency' (--graph-format)"
_SAMPLE_ROWS = 200
_HEAD_AND_COLON = re.compile(r"(?m)^[ \t]*([^\s:#%,;]+) *:(?=[ \t]|$)")
_HEAD_AFTER_GAP = r"\n[ \t]*\n\s*({}) *:(?=\s|$)"
_ARROW_ROW = re.compile(r"[^\s,:]+ -> [^\s,]+(?:, ?[^\s,]+)*\s*")
# House of Graphs can follow a list with properties, such as "Average Degree: 3".
_ROWS_ABOVE_WORDS = re.compile(r"(?:\s*+[0-9]+ *:[0-9 ]*\n)++\s*+(?=[A-Za-z])")
_PROPERTY = re.compile(r"(?m)^[A-Za-z][^\s:]* [^\s:][^:\n]*: ")
_TIGHT_ROW = re.compile(r"[0-9]+:[0-9, ]*")
_PAIRS = re.compile(r"[:,\[] *\(|\{[^}]*:")
_PYTHON_MARKS = re.compile(r"(?m)[][{}]|(?<=[ \[{])'([^',\n]*)'(?=[],}]|$)")
_HEADS = ("source", "from", "node", "vertex", "id", "name")
_NEIGHBOURS = re.compile(r"(?i)neighbou?rs?|adjacent|adjacency.?list")


def without_colons(source: Source, *, is_sure: bool) -> Source | None:
    """The list with one separator only, if its rows are written like "1: 2, 3" or "1 -> 2,3".

    Unless it `is_sure` to be one, rows like "1:2,3" are refused, since a label may hold a colon.
    """
    source = _without_properties(source)
    lines = [line for line in source.head.split("\n")[:_SAMPLE_ROWS] if line.strip() and line[0] not in "#%"]
    if not lines:
        return None
    text = source.text if all(map(_HEAD_AND_COLON.match, lines)) else None
    if text is None and all(map(_ARROW_ROW.fullmatch, lines)):
        text = source.text.replace(" -> ", ": ")
    if text is None and all(map(_TIGHT_ROW.fullmatch, lines)):
        if not is_sure:
            raise source.error(f"this may be an adjacency list, or edges; pass {OPTION} or 'edges'")
        text = source.text.replace(":", ": ")
    if text is None:
        return None
    if any(map(_PAIRS.search, lines)):
        raise source.error("its neighbours come in pairs, as with weights; write it as an edge list")
    text = _first_graph(source, text)
    separator = "," if any("," in line for line in lines) else " "
    return source.rewritten(_PYTHON_MARKS.sub(r"\1", _HEAD_AND_COLON.sub(rf"\1{separator}", text)).encode())


def _without_properties(source: Source) -> Source:
    if not _HEAD_AND_COLON.match(source.head.lstrip()):
        return source
    rows = _ROWS_ABOVE_WORDS.match(source.text)
    if rows is None or not _PROPERTY.search(source.text, rows.end()):
        return source
    line = rows[0].count("\n") + 1
    source.notice(f"the text from line {line} on was taken for the graph's properties, and passed over")
    return source.rewritten(rows[0].encode())


def _first_graph(source: Source, text: str) -> str:
    """The text up to a blank line after which the first node has a row again, as another graph would."""
    first = _HEAD_AND_COLON.search(text)
    again = first and re.compile(_HEAD_AFTER_GAP.format(re.escape(first[1]))).search(text, first.end())
    if not again:
        return text
    line = text.count("\n", 0, again.start(1)) + 1
    source.notice(f"only the first graph was read; another starts on line {line}")
    return text[: again.start() + 1]


def is_adjlist(source: Source) -> bool:
    """Whether the file has the suffix of NetworkX's adjacency lists."""
    return ".adjlist" in files.own_name(source.name).name.lower()


def without_remarks(source: Source) -> Source:
    """NetworkX's list without its comments, which start at any `#`.

    NetworkX also writes labels that hold a `#`. Those are kept, and known by having a row of their own.
    """
    lines = source.text.split("\n")
    sample = "".join(line.partition("#")[0].strip() for line in lines[:_SAMPLE_ROWS])
    separator = next((mark for mark in "\t;|," if mark in sample), None)

    def fields(line: str) -> list[str]:
        return [cell.strip(' "') for cell in line.split(separator)]

    marked = {number: fields(line) for number, line in enumerate(lines) if "#" in line}
    heads = {
        head for line in lines for head in fields(line)[:1] if head.strip("#") and not head.startswith("# ")
    }
    neighbours = {cell for cells in marked.values() if cells[0] in heads for cell in cells[1:]}
    doubtful = []
    for number, (head, *others) in marked.items():
        line = lines[number]
        is_node = head in heads and (head in neighbours or (bool(others) and heads.issuperset(others)))
        if head.startswith("#") and not is_node:
            lines[number] = ""
            continue
        end = 0
        for cell in (head, *others):
            start = line.index(cell, end)
            end = start + len(cell)
            if "#" in cell and cell not in heads:
                cut = start + cell.index("#")
                lines[number] = line[:cut].rstrip()
                if not line[cut - 1].isspace():
                    doubtful.append(number)
                break
    # In quotes, a row's first label cannot be taken for a comment later on.
    first_cell = re.compile(rf"{UNSPACED}[^{separator or ' '}]*")
    lines = [first_cell.sub(r'"\g<0>"', line) for line in lines]
    if doubtful:
        source.notice(
            f"the # within line {doubtful[0] + 1} was taken to start a comment, as NetworkX takes it"
        )
    return source.rewritten("\n".join(lines).encode())


def from_one_cell(rows: pl.DataFrame) -> pl.DataFrame | None:
    """The rows with a field for each neighbour, if they have all of a node's neighbours in one cell."""
    if (
        rows["fields"].list.len().max() != 2
        or not field(rows.head(_SAMPLE_ROWS), 1).str.contains("[,;|]").any()
    ):
        return None
    heads = field(rows, 0)
    parts = (
        field(rows, 1)
        .fill_null("")
        .str.replace_all(r"[\[\]']", "")
        .str.replace_all(" *[,;|] *", ",")
        .str.split(",")
    )
    named = parts[1:].explode().drop_nulls()
    if heads.is_duplicated().any() or 2 * named.is_in(heads.implode()).sum() <= (named != "").sum():
        return None
    return rows.with_columns(fields=pl.concat_list(heads, parts))


def recognises(source: Source, rows: pl.DataFrame, header: bool | None) -> bool:
    """Whether the rows are an adjacency list: each node has one row, and only nodes follow it.

    Raises if they may as well be edges with further columns.
    """
    if is_adjlist(source):
        return True
    first = rows["fields"][0].to_list()
    is_named = ".adj" in source.name.lower()
    if not is_named and (rows["fields"].list.len().max() == 2 or (header is not False and names_ends(first))):
        return False
    rows = _below_header(rows, header)
    if field(rows.head(_SAMPLE_ROWS), 0).is_duplicated().any() or field(rows, 0).is_duplicated().any():
        return False
    if is_named:
        return True
    pairs = _pairs(rows).drop_nulls("target")
    if pairs.is_empty() or pairs.select("source", "target").is_duplicated().any():
        return False
    degrees: set[int] = set(pairs["source"].value_counts()["count"])
    if pairs["source"].n_unique() < len(rows):
        degrees.add(0)
    if not pairs["target"].is_in(field(rows, 0).implode()).all():
        return _is_ragged_like_one(source, rows, degrees)
    both_ways = pairs.join(pairs, left_on=["source", "target"], right_on=["target", "source"], how="semi")
    has_words = not all(map(is_number, pairs["target"].head(_SAMPLE_ROWS)))
    if (
        len(both_ways) == len(pairs)
        or (has_words and max(degrees) > 1)
        or (len(degrees) > 1 and degrees != {1, 2})
    ):
        return max(degrees) > 1
    if max(degrees) > 2:
        raise source.error(
            f"this may be an adjacency list, or edges with further columns; pass {OPTION} or 'edges'"
        )
    return False


def _is_ragged_like_one(source: Source, rows: pl.DataFrame, degrees: set[int]) -> bool:
    """Whether it is a list in which only some nodes have a row, as in Gephi's. That is less sure."""
    if len(degrees) < 3 or max(degrees) < 3:
        return False
    later = rows["fields"].list.slice(2).explode().drop_nulls()
    early = pl.concat([field(rows, 0), field(rows, 1)]).drop_nulls()
    is_one_kind = pl.concat([early, later.filter(later != "")]).str.contains("^[0-9]+$").n_unique() == 1
    if not is_one_kind or (0 not in degrees and 2 * later.is_in(early.implode()).sum() < len(later)):
        return False
    source.notice("its rows differ in length, so each was read as a node and its neighbours")
    return True


def parse(source: Source, rows: pl.DataFrame, header: bool | None) -> Network:
    """The graph of the list. An edge may be listed under both of its ends."""
    body = _below_header(rows, header)
    if body.is_empty():
        raise source.error("it has a header but no edges")
    first = rows["fields"][0].to_list()
    is_two_words = len(first) == 2 and all(len(cell) > 1 and not is_number(cell) for cell in first)
    if header is None and len(body) == len(rows) and is_two_words and _is_apart(rows):
        source.notice(
            f"line {rows['line'][0]}, {first}, was read as an edge; pass header=True or False to settle it"
        )
    if (body["fields"].list.last() == "-1").all() and not (field(body, 0) == "-1").any():
        source.notice("every row ends in -1, which was taken for the end of the row and not for a node")
        body = body.with_columns(pl.col("fields").list.head(pl.col("fields").list.len() - 1))
    pairs = _pairs(body)
    refuse(source, pairs, pairs["source"].is_null(), "target", "the edge to {} has no source")
    labels, edges = number_nodes(source, pairs.with_columns(weight=pl.lit(None, pl.String), two_way=False))
    return Network(reading="an adjacency list", labels=labels, edges=edges, is_matrix=True)


def _below_header(rows: pl.DataFrame, header: bool | None) -> pl.DataFrame:
    if header is None:
        first, *below = rows["fields"].head(_SAMPLE_ROWS).to_list()
        is_above_numbers = (
            bool(below) and all(is_number(row[0]) for row in below) and not any(map(is_number, first))
        )
        has_names = names_ends(first) or fold(first[0]) in _HEADS
        # A single letter, such as u or v, is more likely a node.
        is_named = has_names and min(map(len, first[:2])) > 1 and _is_apart(rows)
        header = is_above_numbers or is_named or any(map(_NEIGHBOURS.match, first[1:2]))
    return rows[1:] if header else rows


def _is_apart(rows: pl.DataFrame) -> bool:
    """Whether there are rows below the first, and none of its cells comes again in them."""
    return len(rows) > 1 and not rows["fields"][1:].explode().is_in(rows["fields"][0].to_list()).any()


def _pairs(rows: pl.DataFrame) -> pl.DataFrame:
    """The `line`, `source` and `target` of each edge. A node without neighbours has one with no target."""
    neighbours = pl.col("fields").list.slice(1).list.filter(~pl.element().is_in(["", "NA"]))
    or_none = (
        pl.when(neighbours.list.len() > 0).then(neighbours).otherwise(pl.lit([None], pl.List(pl.String)))
    )
    return rows.select("line", source=field(rows, 0), target=or_none).explode("target")
