"""A graph as a file states it, and the rules, common to all formats, that make a simple graph of it."""

from __future__ import annotations

import reprlib
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._graph.digraph import DiGraph
from errw._graph.direction import both_ways, drop_direction
from errw._graph.graph import Graph
from errw._io.cells import numbers_in, without
from errw._io.source import Source

# A few bytes can declare any number of nodes, and each one costs memory.
MAX_UNLISTED_NODES = 10_000_000
# NaN is not among these: it is mostly the result of a calculation that went wrong.
NO_WEIGHT = r"(?i)^(?:n/?a|#n/a|<na>|null|none|\\N)$"
_NAN = r"(?i)^[-+]?nan$"
#: What a failed calculation leaves in the place of a number: NaN, infinity, or a spreadsheet's error value.
FAILED_NUMBER = r"(?i)^(?:[-+]?(?:nan|inf|infinity)|#[^\s#]+[!?]|#div/0|#nv|#n/[bd]|#{3,}|err:[0-9]{3})$"
_EDGES = {
    "line": pl.Int64,
    "source": pl.String,
    "target": pl.String,
    "weight": pl.String,
    "two_way": pl.Boolean,
}


@dataclass(frozen=True, kw_only=True)
class Network:
    """What a parser found.

    Attributes:
        reading: The format, and the columns that were taken.
        labels: One distinct label a node, all integers or all strings.
        edges: The `line` of each edge, its `source` and `target` as node numbers, and its `weight` as
            written, or null. Weights stay text so that a bad one matters only if weights are asked for.
            `two_way` is whether the file calls the edge undirected; a plain list calls it neither.
        directed: Whether the file calls any edge directed.
        is_matrix: Whether the edges are a matrix's entries, where an undirected edge is naturally two.
        weight_choices: For each of several columns that may hold the weights, the `columns=` that picks it.
    """

    reading: str
    labels: pl.Series
    edges: pl.DataFrame
    directed: bool = False
    is_matrix: bool = False
    weight_choices: tuple[list[str], ...] = ()


class Declarations:
    """Collects the nodes and edges of a format in which edges refer to the ids of declared nodes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._labels: dict[str, str | None] = {}
        self._edges: list[tuple[int, str, str, str | None, bool | None]] = []

    def node(self, line: int, key: str | None, label: str | None) -> None:
        """Declare the node whose id is `key`."""
        if key is None:
            raise self._source.error("a node has no id", line=line)
        if key in self._labels:
            raise self._source.error(f"the node id {reprlib.repr(key)} is declared twice", line=line)
        self._labels[key] = label or None

    def label(self, key: str, label: str | None) -> None:
        """Give a declared node its label."""
        self._labels[key] = label

    def edge(
        self, line: int, source: str | None, target: str | None, weight: str | None, *, two_way: bool | None
    ) -> None:
        """Declare an edge between two ids, whose nodes may come later.

        If `two_way` is None, the edge is directed if the whole network is.
        """
        if source is None or target is None:
            raise self._source.error("an edge lacks its source or its target", line=line)
        self._edges.append((line, source, target, weight or None, two_way))

    def network(self, format: str, *, directed: bool) -> Network:
        """Everything declared, with the nodes in the order of the file."""
        ids = pl.Series(list(self._labels), dtype=pl.String)
        edges = pl.DataFrame(self._edges, schema=_EDGES, orient="row")
        edges = edges.with_columns(pl.col("two_way").fill_null(not directed))
        for end in ("source", "target"):
            numbers = edges[end].cast(pl.Enum(ids), strict=False).to_physical().cast(pl.Int64)
            refuse(self._source, edges, numbers.is_null(), end, "an edge names {}, which is no declared node")
            edges = edges.with_columns(numbers)
        names = pl.Series(list(self._labels.values()), dtype=pl.String)
        return Network(
            reading=format, labels=choose_labels(self._source, ids, names), edges=edges, directed=directed
        )


def refuse(source: Source, table: pl.DataFrame, bad: pl.Series, column: str, cause: str) -> None:
    """Raise for the first `bad` row, if any, with its value in `column` in place of the {} in `cause`."""
    if bad.any():
        row = table.filter(bad).row(0, named=True)
        raise source.error(cause.format(reprlib.repr(row[column] or "")), line=row["line"])


def without_nan(source: Source, entries: pl.DataFrame) -> pl.DataFrame:
    """A matrix's entries without those whose `weight` is NaN. Any other failed number is an error."""
    is_failed = entries["weight"].str.contains(FAILED_NUMBER).fill_null(False)
    if not is_failed.any():
        return entries
    is_nan = entries["weight"].str.contains(_NAN).fill_null(False)
    refuse(source, entries, is_failed & ~is_nan, "weight", "{} is not a finite number; write 0 for no edge")
    source.notice(
        f"entries that are NaN are no edges: {is_nan.sum():,}, from line {entries['line'].filter(is_nan)[0]}"
    )
    return entries.filter(~is_nan)


def node_count(source: Source, text: str, line: int) -> int:
    """The number of nodes that a file declares, if it is one and is within the limit."""
    if not (text.isascii() and text.isdigit()):
        raise source.error(f"expected a number of nodes, found {reprlib.repr(text)}", line=line)
    limit = MAX_UNLISTED_NODES + len(source.data)
    if len(text) > 18 or int(text) > limit:
        raise source.error(
            f"it declares {text[:30]} nodes; the limit is {MAX_UNLISTED_NODES:,} plus one a byte of the file",
            line=line,
        )
    return int(text)


def node_numbers(source: Source, table: pl.DataFrame, column: str, count: int) -> pl.Series:
    """A column that numbers nodes from 1 to `count`, counted from 0 instead."""
    numbers = in_digits(table[column]).cast(pl.Int64, strict=False)
    bad = ~numbers.is_between(1, count).fill_null(False)
    refuse(source, table, bad, column, f"expected a node number from 1 to {count}, found {{}}")
    return numbers - 1


def in_digits(names: pl.Series) -> pl.Series:
    """`names`, with 100000 for R's 1e+05 and for 100000.0. One file can have several spellings of a node."""
    if names.dtype != pl.String or not names.str.contains(r"[eE]\+|\.0").any():
        return names
    numbers = names.cast(pl.Float64, strict=False)
    # A spreadsheet's 1.23457E+11 has lost digits, so it is left as it is.
    spellings = r"^[0-9](?:\.[0-9]+)?(?:e\+(?:0[0-9]|1[0-4])|E\+0[0-9])$|^(?:0|[1-9][0-9]{0,14})\.0+$"
    is_short = names.str.contains(spellings) & (numbers == numbers.floor())
    return numbers.cast(pl.Int64, strict=False).cast(pl.String).zip_with(is_short.fill_null(False), names)


def integers_if_plain(labels: pl.Series) -> pl.Series:
    """`labels` as integers if nothing is lost by it. "007" and "+7" stay text, and so then do all."""
    numbers = labels.cast(pl.Int64, strict=False)
    plain = not numbers.has_nulls() and not labels.str.contains(r"^(?:\+|-0|0.)").any()
    return numbers if plain else labels


def choose_labels(source: Source, ids: pl.Series, names: pl.Series) -> pl.Series:
    """Distinct labels for nodes with distinct `ids`, and `names` that may be null or repeated."""
    labels = names.fill_null(ids)
    repeated = labels.is_duplicated()
    if repeated.any():
        example = f"{repeated.sum():,} nodes share labels, such as {reprlib.repr(labels.filter(repeated)[0])}"
        labels = (labels + " (" + ids + ")").zip_with(repeated, labels)
        # Labels that mostly repeat are classes, not names.
        if 2 * names.n_unique() <= len(names) or labels.is_duplicated().any():
            source.notice(f"{example}, so the ids are the labels")
            return integers_if_plain(ids)
        source.notice(f"{example}, so their ids were added in brackets")
    return integers_if_plain(labels)


def to_graph(network: Network, source: Source, *, weighted: bool, directed: bool) -> Graph | DiGraph:
    """The simple graph of `network`, with a notice for each thing that is lost or added."""
    if network.labels.is_empty():
        raise source.error("the graph has no nodes")
    ends = network.edges.select(pl.col("source", "target").cast(pl.UInt32)).to_numpy(order="c")
    edges = network.edges.with_columns(without(network.edges["weight"], NO_WEIGHT).alias("weight"))
    weights = None
    if weighted and network.weight_choices:
        names = [choice[-1] for choice in network.weight_choices]
        raise source.error(
            f"any of {reprlib.repr(names)} may hold the weights; name "
            f"one after the two ends, as in columns={network.weight_choices[0]} (--columns)"
        )
    if weighted:
        weights = _weights(source, edges)
    elif (numbers_in(edges["weight"]) != 1).any():
        source.notice("it has edge weights, which are not used; pass weighted=True (--weighted) to use them")

    if directed:
        ends, weights = _directed_edges(source, ends, weights, edges["two_way"].to_numpy())
    else:
        ends, weights, notice = drop_direction(
            ends, weights, directed=network.directed, is_matrix=network.is_matrix
        )
        if notice and network.directed:
            source.notice(f"{notice}; directed=True (--directed) keeps the directions")
        elif notice:
            source.notice(notice)
    if weighted and weights is None:
        weights = _counts_as_weights(source, ends if directed else np.sort(ends, axis=1))

    labels = network.labels.to_numpy() if network.labels.dtype.is_integer() else network.labels.to_list()
    kind = DiGraph if directed else Graph
    try:
        return kind.from_edges(ends, weights=weights, n_nodes=len(labels), labels=labels)
    except ValueError as error:
        raise source.error(str(error)) from None


def _directed_edges(
    source: Source, ends: NDArray[np.uint32], weights: NDArray[np.float64] | None, two_way: NDArray[np.bool_]
) -> tuple[NDArray[np.uint32], NDArray[np.float64] | None]:
    """The edges as they are listed, and those that are `two_way` in the other direction as well."""
    if not two_way.any():
        return ends, weights
    if two_way.all():
        source.notice("the graph is undirected, so each edge goes both ways")
    else:
        source.notice(f"undirected edges go both ways: {two_way.sum():,} of its {len(ends):,} edges")
    # A file that already lists them both ways must not have their weights doubled.
    once = drop_direction(ends[two_way], None if weights is None else weights[two_way], directed=False)
    pairs, pair_weights = both_ways(once.ends, once.weights)
    ends = np.concatenate([ends[~two_way], pairs])
    if weights is None or pair_weights is None:
        return ends, None
    return ends, np.concatenate([weights[~two_way], pair_weights])


def _weights(source: Source, edges: pl.DataFrame) -> NDArray[np.float64] | None:
    texts = edges["weight"]
    if texts.null_count() == len(texts):
        return None
    commas = texts.str.contains("^[0-9]*,[0-9]+$").fill_null(False)
    if commas.any() and texts.filter(commas).str.contains(r"^[1-9][0-9]{0,2},[0-9]{3}$").all():
        cause = "the comma in the weight {} may mark decimals or thousands; write 1.5 or 1500"
        refuse(source, edges, commas, "weight", cause)
    numbers = numbers_in(texts.fill_null("1"))
    bad = ~(numbers.is_finite() & (numbers >= 0)).fill_null(False)
    refuse(source, edges, bad, "weight", "a weight must be a finite number and not negative, found {}")
    if texts.has_nulls():
        first = edges["line"].filter(texts.is_null())[0]
        source.notice(f"edges without a weight were given 1: {texts.null_count():,}, from line {first}")
    return numbers.to_numpy()


def _counts_as_weights(source: Source, ends: NDArray[np.uint32]) -> NDArray[np.float64] | None:
    """The weights of a list without any, as of contacts: ones, which add up where an edge repeats."""
    if pl.DataFrame(ends, orient="row").is_duplicated().any():
        source.notice(
            "it has no edge weights, so each edge weighs as much as the number of times it is listed"
        )
        return np.ones(len(ends))
    source.notice("it has no edge weights, so every edge has weight 1")
    return None
