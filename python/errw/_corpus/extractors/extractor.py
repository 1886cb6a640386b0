"""What every way of finding concepts provides."""

from collections.abc import Collection
from typing import Any, Protocol

import polars as pl

#: The columns of what an extractor finds. A `document` is a row of the documents that it was given.
FOUND = pl.Schema({"document": pl.UInt32(), "concept": pl.String()})


class Extractor(Protocol):
    """Finds each use of a concept. Merging synonyms, and leaving out repeats and rare concepts, come after.

    Attributes:
        settings: Its part of `Concepts.settings`, which JSON must be able to hold.
        definition: What a concept is, in words that can follow "A concept is".
        takes_batches: Whether the documents may be given in several batches, from several threads at once.
    """

    settings: dict[str, Any]
    definition: str
    takes_batches: bool

    def find(self, documents: pl.DataFrame, wanted: Collection[str]) -> pl.DataFrame:
        """Every use in these rows of `Corpus.documents`, in order, with the columns `FOUND`.

        The user named the `wanted` concepts among the synonyms, so none is to be left out for being short.
        """

    def spell(self, texts: list[str]) -> list[str]:
        """Each of the user's synonyms as `find` would write it, or "" if it could be no concept."""
