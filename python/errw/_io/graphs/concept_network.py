"""Writing the network of a corpus's concepts, with their counts and first dates, for Gephi or VOSviewer."""

import json
import os
from collections.abc import Iterator

import polars as pl

from errw._base.atomic import replacing
from errw._base.errors import warn
from errw._base.paths import PathLike, as_path
from errw._corpus import incidence
from errw._corpus.concepts import Concepts
from errw._io.graphs.write import FORMATS, rows_as
from errw._io.saved.names import TOPIC_MAP

SUFFIXES = (*FORMATS, ".json")
# Beyond either, a viewer takes long to lay the network out, and draws a blur.
_MOST_ITEMS, _MOST_LINKS = 10_000, 500_000


def write_concept_network(concepts: Concepts, path: PathLike) -> None:
    """Carry out `Concepts.write_graph`. The file is replaced only once the new one is complete."""
    target = as_path(path)
    suffix = target.suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(f"path must end in one of {', '.join(SUFFIXES)}, got {os.fspath(path)!r}")
    uses, labels = incidence.incidence(concepts), concepts.vocabulary["concept"]
    first = incidence.dated_papers(concepts)["date"].gather(incidence.first_papers(uses))
    facts = concepts.vocabulary.select(
        "count", papers="documents", first_date=first, first_year=first.dt.year()
    )
    links = incidence.links(uses)
    if suffix == ".json":
        texts = _for_vosviewer(labels, facts, links)
    else:
        edges = links.select("concept", "other").to_numpy()
        texts = FORMATS[suffix](
            labels, edges, links["papers"].cast(pl.Float64).to_numpy(), facts, directed=False
        )
    with replacing(target) as file:
        for text in texts:
            file.write(text.encode())
    if suffix != ".csv" and (len(labels) > _MOST_ITEMS or len(links) > _MOST_LINKS):
        warn(
            f"{target.name} has {len(labels):,} concepts and {len(links):,} links, too many for VOSviewer or "
            "Gephi to open comfortably. For a map of up to 2,000 terms, use topics.write, or a study's "
            f"{TOPIC_MAP}. To shrink this network, raise min_frequency (--min-frequency)"
        )


def _for_vosviewer(labels: pl.Series, facts: pl.DataFrame, links: pl.DataFrame) -> Iterator[str]:
    """VOSviewer sizes its items by their `weights`, and can colour them by their `scores`."""
    items = [
        {
            "id": number,
            "label": label,
            "weights": {"Papers": row["papers"], "Uses": row["count"]},
            "scores": {"First year": row["first_year"]},
        }
        for number, (label, row) in enumerate(zip(labels, facts.iter_rows(named=True), strict=True), 1)
    ]
    yield f'{{"network": {{"items": {json.dumps(items)}, "links": ['
    yield from rows_as(
        '{comma}\n{"source_id": {source}, "target_id": {target}, "strength": {papers}}',
        comma=pl.Series([""]).extend_constant(",", len(links)).head(len(links)),
        source=links["concept"] + 1,
        target=links["other"] + 1,
        papers=links["papers"],
    )
    yield "]}}\n"
