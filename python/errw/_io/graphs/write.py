"""Writing a graph for Gephi and other tools: GraphML, GEXF or a CSV edge list."""

from __future__ import annotations

import os
import re
import reprlib
from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from errw._base.atomic import replacing
from errw._base.paths import as_path
from errw._graph.base import BaseGraph, is_directed
from errw._graph.build import checked_weights
from errw._io import formulas
from errw._io.graphs.xml_graphs import VERBATIM

_CHUNK_ROWS = 200_000
# GraphML's ids are XML's name tokens. Every edition of XML allows these letters in one.
_NAME_TOKEN = "^[A-Za-z0-9._:À-ÖØ-öø-ÿА-я\u4e00-\u9fa5-]+$"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_GEXF = "http://www.gexf.net/1.2draft"
# A parser turns a literal tab or line end in an attribute into a space.
_XML_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}


def write_graph(graph: BaseGraph, path: str | os.PathLike[str], weights: ArrayLike | None) -> None:
    """Write `graph` in the format that the suffix of `path` names: .graphml, .gexf or .csv.

    Args:
        graph: The graph. Nodes without labels are written as their numbers.
        path: The file, which is replaced only once the new one is complete.
        weights: One positive weight for each row of `graph.edges`, or None for the graph's own.
    """
    target = as_path(path)
    suffix = target.suffix.lower()
    if suffix not in FORMATS:
        raise ValueError(f"path must end in one of {', '.join(FORMATS)}, got {os.fspath(path)!r}")
    # When the file is read, an edge of weight 0 would be dropped.
    values = graph.weights if weights is None else checked_weights(weights, graph.n_edges, may_be_zero=False)
    labels = _labels(graph)
    with replacing(target) as file:
        for text in FORMATS[suffix](labels, graph.edges, values, pl.DataFrame(), directed=is_directed(graph)):
            file.write(text.encode())


def _labels(graph: BaseGraph) -> pl.Series:
    labels = np.arange(graph.n_nodes) if graph.labels is None else graph.labels
    if labels.dtype.kind in "iu":
        return pl.Series(labels).cast(pl.String)
    texts = pl.Series([str(label) for label in labels], dtype=pl.String)
    _refuse(texts, texts.is_duplicated(), "is the text of two different labels")
    return texts


def _refuse(labels: pl.Series, bad: pl.Series, cause: str) -> None:
    if bad.any():
        raise ValueError(f"the graph cannot be written: {reprlib.repr(labels.filter(bad)[0])} {cause}")


def _xml_text(labels: pl.Series) -> pl.Series:
    illegal = labels.str.contains(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
    _refuse(labels, illegal, "is a label with a control character, which XML cannot hold")
    return labels.str.replace_many(_XML_ESCAPES | {"\ufeff": "&#65279;"})


def _graphml(
    labels: pl.Series,
    edges: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    facts: pl.DataFrame,
    *,
    directed: bool,
) -> Iterator[str]:
    names = _xml_text(labels)
    yield f'{_DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '<key id="label" for="node" attr.name="label" attr.type="string">' + f"{VERBATIM}</key>\n"
    if weights is not None:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    for name, kind in _kinds(facts).items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'<graph edgedefault="{_edge_type(directed)}">\n'
    ids = _graphml_ids(labels)
    data = "".join(f'<data key="{name}">{{{name}}}</data>' for name in facts.columns)
    node = '<node id="{id}"><data key="label">{name}</data>' + data + "</node>\n"
    yield from rows_as(node, name=names, id=ids, **facts.to_dict())
    end = "/>" if weights is None else '><data key="weight">{weight}</data></edge>'
    yield from _edges('<edge source="{source}" target="{target}"' + end + "\n", ids, edges, weights)
    yield "</graph>\n</graphml>\n"


def _edge_type(directed: bool) -> str:
    return "directed" if directed else "undirected"


def _kinds(facts: pl.DataFrame) -> dict[str, str]:
    """The type of each of the nodes' facts, by a name that GraphML and GEXF share."""
    return {
        name: "long" if kind.is_integer() else "double" if kind.is_float() else "string"
        for name, kind in facts.schema.items()
    }


def _graphml_ids(labels: pl.Series) -> pl.Series:
    """Each label if it is a valid id, and otherwise the node's number after a prefix that no label has."""
    is_valid = labels.str.contains(_NAME_TOKEN)
    underscores = labels.str.extract("^n(_*)[0-9]+$").str.len_bytes().max()
    prefix = "n" + "_" * (underscores + 1 if isinstance(underscores, int) else 0)
    return labels.zip_with(is_valid, prefix + pl.int_range(len(labels), eager=True).cast(pl.String))


def gexf(
    labels: pl.Series,
    edges: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    facts: pl.DataFrame,
    *,
    directed: bool,
    places: pl.DataFrame | None = None,
) -> Iterator[str]:
    """The text of a GEXF file. `places` has each node's `x`, `y` and `size`."""
    names = _xml_text(labels)
    viz = "" if places is None else f' xmlns:viz="{_GEXF}/viz"'
    yield f'{_DECLARATION}<gexf xmlns="{_GEXF}"{viz} version="1.2">\n'
    yield f'<graph mode="static" defaultedgetype="{_edge_type(directed)}">\n'
    inner = ""
    if facts.width:
        kinds = (
            f'<attribute id="{name}" title="{name}" type="{kind}"/>' for name, kind in _kinds(facts).items()
        )
        yield f'<attributes class="node">{"".join(kinds)}</attributes>\n'
        values = "".join(f'<attvalue for="{name}" value="{{{name}}}"/>' for name in facts.columns)
        inner = f"<attvalues>{values}</attvalues>"
    columns = facts.with_columns(map(_xml_text, facts.select(pl.col(pl.String)))).to_dict()
    if places is not None:
        inner += '<viz:position x="{x}" y="{y}" z="0.0"/><viz:size value="{size}"/>'
        columns |= places.to_dict()
    node_end = f">{inner}</node>\n" if inner else "/>\n"
    yield "<nodes>\n"
    yield from rows_as('<node id="{name}" label="{name}"' + node_end, name=names, **columns)
    yield "</nodes>\n<edges>\n"
    end = "/>\n" if weights is None else ' weight="{weight}"/>\n'
    yield from _edges('<edge id="{row}" source="{source}" target="{target}"' + end, names, edges, weights)
    yield "</edges>\n</graph>\n</gexf>\n"


def _csv(
    labels: pl.Series,
    edges: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    facts: pl.DataFrame,
    *,
    directed: bool,
) -> Iterator[str]:
    fragile = labels.str.contains(r"^$|^\s|\s$|[\x00-\x1f\ufeff]")
    _refuse(labels, fragile, "is empty or has outer spaces or a control character; use .graphml, not .csv")
    is_integer = labels.str.contains(r"^-?[0-9]+$")
    guarded = formulas.guarded(labels)
    names = labels.zip_with(is_integer, '"' + guarded.str.replace_all('"', '""', literal=True) + '"')
    yield "Source,Target,Type" + ("\n" if weights is None else ",Weight\n")
    end = "\n" if weights is None else ",{weight}\n"
    yield from _edges("{source},{target}," + _edge_type(directed).capitalize() + end, names, edges, weights)
    isolated = np.bincount(edges.ravel(), minlength=len(names)) == 0
    yield from rows_as("{name},," + ("\n" if weights is None else ",\n"), name=names.filter(isolated))


def rows_as(template: str, **columns: pl.Series) -> Iterator[str]:
    """The text of `template` for each row of these columns, in chunks."""
    for chunk in pl.DataFrame(columns).iter_slices(_CHUNK_ROWS):
        yield _fill(template, chunk)


def _edges(
    template: str, names: pl.Series, edges: NDArray[np.int32], weights: NDArray[np.float64] | None
) -> Iterator[str]:
    for start in range(0, len(edges), _CHUNK_ROWS):
        rows = slice(start, start + _CHUNK_ROWS)
        chunk = pl.DataFrame({"source": names.gather(edges[rows, 0]), "target": names.gather(edges[rows, 1])})
        if weights is not None:
            chunk = chunk.with_columns(weight=weights[rows])
        yield _fill(template, chunk.with_row_index("row", offset=start))


def _fill(template: str, table: pl.DataFrame) -> str:
    """`template` once for each row, with that row's values in place of the column names in braces."""
    parts = re.split(r"\{(\w+)\}", template)
    pieces = [pl.col(part) if index % 2 else pl.lit(part) for index, part in enumerate(parts)]
    return str(table.select(pl.concat_str(pieces).str.join("")).item())


#: The writer for each suffix. `facts` has further columns about the nodes, which a CSV file cannot hold.
FORMATS = {".graphml": _graphml, ".gexf": gexf, ".csv": _csv}
