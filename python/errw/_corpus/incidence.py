"""Which papers have which concepts, and which pairs of them, as tables of numbers."""

import numpy as np
import polars as pl

from errw._corpus.concepts import Concepts
from errw._corpus.long_documents import require_room_for_pairs
from errw._sequences.items import Codes

#: What a table of the pairs within papers needs at its peak.
BYTES_PER_PAIR = 80


def dated_papers(concepts: Concepts) -> pl.DataFrame:
    """The `id`, `date` and `title` of each paper."""
    if concepts.papers is None or "date" not in concepts.papers.columns:
        raise ValueError("these concepts do not know their papers' dates; call corpus.concepts() again")
    return concepts.papers


def has_repeats(concepts: Concepts) -> bool:
    """Whether any paper has a concept in the sequence more than once."""
    return len(concepts._members) < len(concepts.sequence)


def sequence_codes(concepts: Concepts) -> Codes:
    """For each use in the sequence, the row of its concept in the vocabulary."""
    if not has_repeats(concepts):
        return concepts._members
    rows = concepts.sequence.cast(pl.Enum(concepts.vocabulary["concept"])).to_physical()
    return rows.cast(pl.UInt32).to_numpy()


def incidence(concepts: Concepts) -> pl.DataFrame:
    """One row for each `paper` and each `concept` that it has, both as row numbers, in order of papers."""
    papers = np.repeat(np.arange(len(concepts._sizes), dtype=np.uint32), concepts._sizes)
    return pl.DataFrame({"paper": papers, "concept": concepts._members})


def first_papers(uses: pl.DataFrame) -> pl.Series:
    """For each concept of an `incidence`, the first paper that has it."""
    return uses.group_by("concept").agg(pl.col("paper").min()).sort("concept")["paper"]


def pairs_within_papers(uses: pl.DataFrame) -> pl.DataFrame:
    """Each row of an incidence, with every `other` concept of its paper that has a higher number."""
    sizes = np.bincount(uses["paper"].to_numpy(), minlength=1)
    require_room_for_pairs(sizes, None, BYTES_PER_PAIR)
    others = uses.lazy().select("paper", other="concept")
    return uses.lazy().join(others, on="paper").filter(pl.col("concept") < pl.col("other")).collect()


def links(uses: pl.DataFrame) -> pl.DataFrame:
    """Each `concept` and `other` that share a paper, in order, with how many `papers` they share."""
    shared = pairs_within_papers(uses).group_by("concept", "other").len("papers")
    return shared.sort("concept", "other").cast({"papers": pl.Int64})
