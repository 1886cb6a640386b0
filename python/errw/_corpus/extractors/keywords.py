"""The keywords of a document as its concepts."""

from collections.abc import Collection
from typing import Any

import polars as pl

from errw._corpus.extractors.clean import strip_markup
from errw._corpus.extractors.plurals import restore_names, singular
from errw._corpus.extractors.words import POSSESSIVE, spell


class Keywords:
    """Each keyword is one concept, whatever its words. Of the `settings`, only `fold_plurals` applies."""

    definition = "a keyword"
    takes_batches = True

    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings = settings

    def find(self, documents: pl.DataFrame, wanted: Collection[str]) -> pl.DataFrame:
        table = pl.DataFrame({"concept": documents["keywords"]}).with_row_index("document").explode("concept")
        return table.with_columns(concept=self._spelled(table["concept"])).filter(pl.col("concept") != "")

    def spell(self, texts: list[str]) -> list[str]:
        return self._spelled(pl.Series(texts, dtype=pl.String)).to_list()

    def _spelled(self, keywords: pl.Series) -> pl.Series:
        """Each keyword as a concept is written: "Stellar Winds" as `stellar-wind`."""
        text = strip_markup(keywords).str.replace_all(POSSESSIVE, "")
        # The signs in C++ and C# tell keywords apart.
        concepts = spell(text.str.replace_all(r"[^\p{L}\p{M}\p{N}+#]+", "-"))
        return restore_names(singular(concepts)) if self.settings["fold_plurals"] else concepts
