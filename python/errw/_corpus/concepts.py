"""The concepts of a corpus: their sequence in time, and the graph of those that share a document."""

from __future__ import annotations

import os
import re
import reprlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.fork import fork_safe
from errw._base.memory import require_memory
from errw._base.paths import PathLike
from errw._base.progress import progress
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._corpus import phrases, synonyms as spellings
from errw._corpus.long_documents import outsized_notice, require_room_for_pairs
from errw._corpus.words import Lexicon
from errw._graph.graph import Graph, from_groups, with_labels
from errw._sequences.items import distinct_texts
from errw._sequences.sequences import HoldsDocuments, Sequences, from_joined

WordList: TypeAlias = Iterable[str] | os.PathLike[str]

#: The `settings` of concepts that were found with no option.
DEFAULT_SETTINGS: dict[str, Any] = {
    "min_words": 2,
    "max_words": 3,
    "fold_plurals": True,
    "once_per_document": True,
    "min_frequency": 1,
    "general_words": None,
    "extra_general_words": [],
}

# Each batch judges its own words, so large ones take less time for each byte, and small ones less memory.
_BATCH_BYTES, _BYTES_UNDER_WAY = 16_000_000, 64_000_000
# Less text than this is not worth a thread, which must compile the patterns again.
_BYTES_FOR_A_THREAD = 1_000_000
# Roughly, the peak memory for each byte of text: of a batch under way, and of the whole result.
_BYTES_IN_A_BATCH, _BYTES_IN_THE_RESULT = 20, 3
_MOST_THREADS = 8
_BYTES_PER_EDGE = 16


@dataclass(frozen=True, kw_only=True, eq=False)
class Concepts(Result, HoldsDocuments):
    """The concepts of a corpus, as `Corpus.concepts` finds them. Every statistic takes it as its `sequence`.

    Attributes:
        sequence: Every use of a concept, such as `stellar-wind`, in corpus order.
        vocabulary: One row a concept, in order of first appearance: `concept`, its `count` in the
            sequence, and the number of `documents` that use it. Row i is node i of `graph()`.
        offsets: Document i of the corpus gave `sequence[offsets[i]:offsets[i + 1]]`.
        settings: The options used. `corpus.concepts(**settings)` gives this result again.
        papers: The `id`, `date` and `title` of each document. None if release 0.1.0 pickled these concepts.
        version: The version of errw that made it.

    Examples:
        >>> papers = pl.DataFrame({"year": [2001, 2002], "abstract": ["Stellar winds.", "The stellar wind."]})
        >>> errw.read_corpus(papers).concepts().vocabulary.rows()
        [('stellar-wind', 2, 2)]
    """

    sequence: pl.Series
    vocabulary: pl.DataFrame
    offsets: NDArray[np.int64]
    settings: dict[str, Any]
    papers: pl.DataFrame | None = None
    version: str | None = None
    _ids: pl.Series = field(repr=False)
    _sizes: NDArray[np.uint32] = field(repr=False)
    _members: NDArray[np.uint32] = field(repr=False)

    @property
    def empty_documents(self) -> int:
        """The number of documents that gave no concept."""
        return int(np.count_nonzero(self._sizes == 0))

    def graph(self) -> Graph:
        """Link every two concepts that share a document.

        Returns:
            The graph, labelled by concept.

        Raises:
            ValueError: No document gave a concept, or the graph cannot fit in memory. A document with
                k concepts makes k(k-1)/2 edges.
        """
        return with_labels(unlabelled_graph(self), self.vocabulary["concept"])

    @fork_safe
    def write_graph(self, path: PathLike) -> None:
        """Write the network of concepts for another program.

        Each node has its `count`, its number of `papers`, and its `first_date` and `first_year`. An edge's
        weight is the number of papers that have both concepts.

        Args:
            path: The file: .gexf or .graphml for Gephi, .json for VOSviewer, or .csv for the edges alone.
        """
        from errw._io.graphs.concept_network import write_concept_network

        write_concept_network(self, path)

    def _sequence(self) -> pl.Series:
        return self.sequence

    def _documents(self) -> Sequences:
        if repeats := len(self.sequence) - len(self._members):
            raise ValueError(
                f"a document may not repeat an item, and these concepts have {repeats:,} repeats within "
                "papers: find them with once_per_document=True"
            )
        return from_joined(self.sequence, self._members, self._sizes)

    def _display(self) -> Display:
        facts = {
            "Distinct concepts": len(self.vocabulary),
            "Uses": len(self.sequence),
            "Documents": len(self._sizes),
        }
        most_used = np.argsort(-self.vocabulary["count"].to_numpy(), kind="stable")[:ROWS_SHOWN]
        return Display(facts, remark="The most frequent:", table=self.vocabulary[most_used])

    def __repr__(self) -> str:
        return (
            f"Concepts({len(self.vocabulary):,} distinct in a sequence of {len(self.sequence):,}, "
            f"from {len(self._sizes):,} documents)"
        )


def unlabelled_graph(concepts: Concepts) -> Graph:
    """`Concepts.graph` without the labels, which take longer than the edges."""
    if concepts.vocabulary.is_empty():
        settings = concepts.settings
        raise ValueError(
            f"none of the {len(concepts._sizes):,} documents gave a concept, so there is no graph "
            f"(min_words={settings['min_words']}, min_frequency={settings['min_frequency']})"
        )
    require_room_for_pairs(concepts._sizes, concepts._ids, _BYTES_PER_EDGE)
    return from_groups(len(concepts.vocabulary), concepts._sizes, concepts._members)


def extract(
    documents: pl.DataFrame,
    *,
    min_words: int,
    max_words: int,
    fold_plurals: bool,
    once_per_document: bool,
    min_frequency: int,
    max_concepts: int | None,
    general_words: WordList | None,
    extra_general_words: WordList,
    synonyms: spellings.Synonyms | None,
) -> Concepts:
    """Check the options of `Corpus.concepts`, and carry it out."""
    min_words = checks.integer("min_words", min_words, low=1, high=1000)
    settings: dict[str, Any] = {
        "min_words": min_words,
        "max_words": checks.integer("max_words", max_words, low=min_words, high=1000),
        "fold_plurals": checks.flag("fold_plurals", fold_plurals),
        "once_per_document": checks.flag("once_per_document", once_per_document),
        "min_frequency": checks.integer("min_frequency", min_frequency, low=1, high=2**32 - 1),
        "general_words": None if general_words is None else _word_list("general_words", general_words),
        "extra_general_words": _word_list("extra_general_words", extra_general_words),
    }
    if max_concepts is not None:
        settings["max_concepts"] = checks.integer("max_concepts", max_concepts, low=1, high=2**32 - 1)
    if synonyms is not None:
        settings["synonyms"] = spellings.checked(synonyms, fold_plurals=settings["fold_plurals"])
    uses = _uses(documents, settings)
    with progress("Counting concepts"):
        if settings["min_frequency"] > 1:
            uses = uses.filter(pl.len().over("concept") >= settings["min_frequency"])
        names, nodes = distinct_texts(uses["concept"])
    owners, is_first = uses["document"].to_numpy(), uses["is_first"].to_numpy()
    offsets = np.searchsorted(owners, np.arange(len(documents) + 1)).astype(np.int64)
    offsets.flags.writeable = False
    sizes = np.bincount(owners[is_first], minlength=len(documents)).astype(np.uint32)
    if notice := outsized_notice(sizes, documents["id"]):
        warn(notice)
    return Concepts(
        sequence=uses["concept"],
        vocabulary=pl.DataFrame(
            {"concept": names, "count": np.bincount(nodes), "documents": np.bincount(nodes[is_first])}
        ),
        offsets=offsets,
        settings=settings,
        papers=documents.select(name for name in ("id", "date", "title") if name in documents.columns),
        version=_core.__version__,
        _ids=documents["id"],
        _sizes=sizes,
        _members=nodes[is_first],
    )


def _uses(documents: pl.DataFrame, settings: dict[str, Any]) -> pl.DataFrame:
    """Columns `document`, `concept` and `is_first`, which marks a document's first use of a concept."""
    lexicon = Lexicon.build(settings["general_words"], settings["extra_general_words"])
    synonyms: dict[str, str] = settings.get("synonyms", {})
    unused = set(synonyms)

    def find(start: int, length: int) -> pl.DataFrame:
        batch = documents.slice(start, length)
        if "keywords" in batch.columns:
            found = phrases.from_keywords(batch["keywords"], fold_plurals=settings["fold_plurals"])
        else:
            found = phrases.from_abstracts(
                batch["abstract"],
                lexicon,
                min_words=settings["min_words"],
                max_words=settings["max_words"],
                fold_plurals=settings["fold_plurals"],
                short={*synonyms, *synonyms.values()},
            )
        if synonyms:
            unused.difference_update(found["concept"].unique())
            found = found.with_columns(pl.col("concept").replace(synonyms))
        found = found.with_columns(
            pl.col("document") + start, is_first=pl.struct("document", "concept").is_first_distinct()
        )
        if "max_concepts" in settings:
            found = found.filter(pl.col("is_first").cum_sum().over("document") <= settings["max_concepts"])
        return found.filter("is_first") if settings["once_per_document"] else found

    sizes = documents["abstract"].str.len_bytes().fill_null(0).cast(pl.Int64)
    text = int(sizes.sum())
    # Polars runs a string kernel on one thread, so the batches share the cores instead.
    threads = max(1, min(pl.thread_pool_size(), _MOST_THREADS, text // _BYTES_FOR_A_THREAD))
    rounds = 1 + text // min(threads * _BATCH_BYTES, _BYTES_UNDER_WAY)
    batch_bytes = 1 + text // (rounds * threads)
    lengths = (sizes.cum_sum() // batch_bytes).rle().struct.field("len")
    parts = [pl.DataFrame(schema={"document": pl.UInt32, "concept": pl.String, "is_first": pl.Boolean})]
    under_way = min(text, threads * (batch_bytes + int(sizes.to_numpy().max(initial=0))))
    require_memory(
        f"finding the concepts of {len(documents):,} documents",
        under_way * _BYTES_IN_A_BATCH + text * _BYTES_IN_THE_RESULT,
    )
    pool = ThreadPoolExecutor(threads)
    apply = pool.map if threads > 1 else map
    try:
        with progress("Finding concepts") as update:
            for done, part in enumerate(apply(find, lengths.cum_sum() - lengths, lengths), start=1):
                parts.append(part)
                update(done / len(lengths))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    if unused:
        warn(
            f"{len(unused):,} of the {len(synonyms):,} synonyms match no concept, such as {min(unused)!r}; "
            "a spelling must be a whole concept, as in the vocabulary"
        )
    return pl.concat(parts, rechunk=True)


def _word_list(name: str, value: WordList) -> list[str]:
    """The words themselves, sorted, so that the settings repeat a run without the file."""
    if isinstance(value, os.PathLike):
        from errw._io.source import open_source

        value = re.sub("#.*", "", open_source(value).text).replace(",", " ").split()
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise TypeError(f"{name} must be a list of words or a pathlib.Path, got {reprlib.repr(value)}")
    words = set()
    for word in value:
        if not isinstance(word, str):
            raise TypeError(f"{name} must hold only strings, got {reprlib.repr(word)}")
        if len(word.split()) > 1:
            raise ValueError(f"{name} must hold single words, got {reprlib.repr(word)}")
        words.update(word.lower().split())
    return sorted(words)
