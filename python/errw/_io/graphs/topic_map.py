"""Writing the map of a corpus's topics, with its positions and clusters, for VOSviewer or Gephi."""

import json
import os
from collections.abc import Iterator

import polars as pl

from errw._base.atomic import replacing
from errw._base.paths import PathLike, as_path
from errw._corpus.topics.result import Topics
from errw._io.graphs.write import gexf

# Gephi draws positions and sizes in the same unit, and starts with a view about this wide.
_GEPHI_WIDTH, _SMALLEST, _LARGEST = 2000, 3, 30


def write_topic_map(topics: Topics, path: PathLike) -> None:
    """Carry out `Topics.write`. The file is replaced only once the new one is complete."""
    target = as_path(path)
    suffix = target.suffix.lower()
    if suffix not in (".json", ".gexf"):
        raise ValueError(f"path must end in .json (VOSviewer) or .gexf (Gephi), got {os.fspath(path)!r}")
    with replacing(target) as file:
        for text in [for_vosviewer(topics)] if suffix == ".json" else _for_gephi(topics):
            file.write(text.encode())


def for_vosviewer(topics: Topics) -> str:
    """The map as JSON. A link's strength is its papers, which VOSviewer normalises by itself."""
    items = [
        {
            "id": number,
            "label": row["term"],
            "x": row["x"],
            "y": row["y"],
            "cluster": row["topic"],
            "weights": {"Papers": row["papers"]},
            "scores": {"Mean year": round(row["mean_year"], 2)},
        }
        for number, row in enumerate(topics.map.iter_rows(named=True), 1)
    ]
    links = _numbered_links(topics).select(
        source_id=pl.col("a") + 1, target_id=pl.col("b") + 1, strength="papers"
    )
    clusters = topics.table.select(cluster="topic", label="name")
    network = {"items": items, "links": links.to_dicts(), "clusters": clusters.to_dicts()}
    return json.dumps({"network": network}) + "\n"


def _for_gephi(topics: Topics) -> Iterator[str]:
    terms, links = topics.map, _numbered_links(topics)
    name = topics.table["name"].gather(terms["topic"] - 1)
    facts = terms.select("topic", "papers", pl.col("mean_year").round(2), topic_name=name)
    size = _SMALLEST + (_LARGEST - _SMALLEST) * (pl.col("papers") / pl.col("papers").max()).sqrt()
    places = terms.select((pl.col("x", "y") * _GEPHI_WIDTH / 2).round(2), size=size.round(2))
    edges, weights = links.select("a", "b").to_numpy(), links["strength"].to_numpy()
    return gexf(terms["term"], edges, weights, facts, directed=False, places=places)


def _numbered_links(topics: Topics) -> pl.DataFrame:
    """The links, with rows of the map for their ends."""
    rows = pl.col("a", "b").cast(pl.Enum(topics.map["term"])).to_physical().cast(pl.Int32)
    return topics.links.with_columns(rows)
