"""Pajek networks (.net), and the first network of a Pajek project (.paj)."""

import re
import reprlib

import polars as pl

from errw._base.entities import decode_entities
from errw._io.graphs.lines import SPACES, field, read_lines, split_fields
from errw._io.graphs.network import Network, choose_labels, node_count, node_numbers, refuse, without_nan
from errw._io.source import Source

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_NOT_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_NO_EDGES = pl.DataFrame(
    schema={
        "line": pl.UInt32,
        "source": pl.String,
        "target": pl.String,
        "weight": pl.String,
        "two_way": pl.Boolean,
    }
)


def recognises(head: str) -> bool:
    """Whether a file that starts with `head` is Pajek's."""
    return (
        re.search(r"^[ \t]*\*(?:vertices|network)(?![\w,;])", head, re.IGNORECASE | re.MULTILINE) is not None
    )


def parse(source: Source) -> Network:
    """The network, with all its relations together."""
    lines = read_lines(source).filter(~pl.col("text").str.contains(r"^\s*[%#]"))
    starts = lines["text"].str.contains(r"^\s*\*").arg_true().to_list()
    labels: pl.Series | None = None
    first_mode = 0
    parts, directed, skipping = [_NO_EDGES], False, False
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        line, text = lines.row(start)
        name, *arguments = text.lower().split()
        name, body = name.partition(":")[0], lines[start + 1 : stop]
        if name in ("*network", *_NOT_NETWORKS):
            skipping = name != "*network"
        elif skipping:
            continue
        elif name == "*vertices":
            if labels is not None:
                source.notice(f"only the first network was read; another starts on line {line}")
                break
            count = node_count(source, "".join(arguments[:1]), line)
            labels = _labels(source, body, count)
            if arguments[1:] and arguments[1].isdigit():
                first_mode = min(count, node_count(source, arguments[1], line))
        elif name not in _LINKS:
            raise source.error(f"unknown section {reprlib.repr(name)}", line=line)
        elif labels is None:
            raise source.error(f"{name} comes before *vertices", line=line)
        elif name == "*matrix":
            entries = _matrix(source, body, len(labels), first_mode, line)
            parts.append(entries.with_columns(two_way=first_mode > 0))
            directed |= not first_mode
        elif len(body):
            links = _lists(source, body) if name.endswith("list") else _pairs(source, body)
            parts.append(links.with_columns(two_way=name.startswith("*edges")))
            directed |= name.startswith("*arcs")
    if labels is None:
        raise source.error("it has no *vertices line")
    if len(parts) == 1 and not re.search(
        r"^[ \t]*\*(?:edges|arcs)", source.text, re.IGNORECASE | re.MULTILINE
    ):
        raise source.error("it ends before any *edges, *arcs or *matrix, so it is cut")
    edges = pl.concat(parts)
    ends = (node_numbers(source, edges, end, len(labels)) for end in ("source", "target"))
    return Network(reading="Pajek", labels=labels, edges=edges.with_columns(ends), directed=directed)


def _labels(source: Source, body: pl.DataFrame, count: int) -> pl.Series:
    """Each vertex's label, or its number if it has none."""
    ids = pl.int_range(1, count + 1, eager=True)
    if body.is_empty():
        return ids
    # A label's closing quote is the first that is followed by a space, so quotes may stand inside it.
    parts = body["text"].str.extract_groups(r'^\s*(\S*)\s*(?:"(.*?)"(?:\s|$)|(\S+))?').struct.unnest()
    # NetworkX leaves the quotes around a word as they are, and the second of those ends no label.
    paired = body["text"].str.extract(r'^\s*\S+\s+"((?:[^"]|"[^"\s][^"]*")*?)"(?:\s|$)')
    # Some programs put a backslash before a quote, and then before a backslash too.
    escaped = body["text"].str.extract(r'^\s*\S+\s+"((?:[^"\\]|\\.)*)"(?:\s|$)')
    # A line with three bare quotes has the middle one in its label, as in "7" single".
    lone = body["text"].str.extract(r'^\s*\S+\s+"([^"]*[^"\\]"[^"]*)"(?:\s[^"]*)?$')
    name = pl.coalesce(lone, escaped.str.replace_all(r'\\(["\\])', "${1}"), paired, parts["2"], parts["3"])
    table = body.with_columns(number=parts["1"], name=name)
    refuse(source, table, parts["3"].str.starts_with('"'), "name", "the label {} has no closing quote")
    numbers = node_numbers(source, table, "number", count)
    refuse(source, table, ~numbers.is_first_distinct(), "number", "vertex {} is declared twice")
    given = [decode_entities(name) if name else None for name in table["name"]]
    names = pl.repeat(None, count, dtype=pl.String, eager=True).scatter(
        numbers, pl.Series(given, dtype=pl.String)
    )
    return choose_labels(source, ids.cast(pl.String), names)


def _pairs(source: Source, body: pl.DataFrame) -> pl.DataFrame:
    # A line may start with its relation ("2:"), and end with times ("[1-5]") or drawing options ("c Blue").
    bare = (
        pl.col("text").str.replace(r"^\s*[0-9]+:\s*", "").str.replace(r"\s+(?:\[|[a-zA-Z]+[12]?\s+\S).*", "")
    )
    rows = split_fields(source, body.with_columns(bare), SPACES)
    return rows.select("line", source=field(rows, 0), target=field(rows, 1), weight=field(rows, 2))


def _lists(source: Source, body: pl.DataFrame) -> pl.DataFrame:
    rows = split_fields(source, body, SPACES).filter(pl.col("fields").list.len() > 1)
    table = rows.select("line", source=field(rows, 0), target=pl.col("fields").list.slice(1))
    return table.explode("target").with_columns(weight=pl.lit(None, pl.String))


def _matrix(source: Source, body: pl.DataFrame, count: int, first_mode: int, line: int) -> pl.DataFrame:
    """In a two-mode network the rows are the first mode and the columns the second."""
    height, width = first_mode or count, count - first_mode
    cells = split_fields(source, body, SPACES).explode("fields").with_row_index("cell")
    if len(cells) != height * width:
        raise source.error(f"the matrix has {len(cells):,} entries, not {height} by {width}", line=line)
    cells = without_nan(source, cells.with_columns(weight="fields"))
    numbers = cells["fields"].cast(pl.Float64, strict=False)
    refuse(source, cells, numbers.is_null(), "fields", "{} is not a number")
    return cells.filter(numbers != 0).select(
        "line",
        source=(pl.col("cell") // width + 1).cast(pl.String),
        target=(pl.col("cell") % width + 1 + first_mode).cast(pl.String),
        weight="fields",
    )
