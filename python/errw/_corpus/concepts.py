"""The concepts of a corpus: their sequence in time, and the graph of those that share a document."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.fork import fork_safe
from errw._base.paths import PathLike
from errw._base.progress import progress
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import listed
from errw._corpus import synonyms as spellings
from errw._corpus.batches import in_threads, plan_batches
from errw._corpus.extractors import registry
from errw._corpus.extractors.custom import ExtractorFunction
from errw._corpus.extractors.extractor import FOUND, Extractor
from errw._corpus.extractors.phrases import Phrases
from errw._corpus.long_documents import outsized_notice, require_room_for_pairs
from errw._corpus.omissions import counted_only
from errw._corpus.web_pages import without_pages
from errw._graph.graph import Graph, from_groups, with_labels
from errw._sequences.items import distinct_texts
from errw._sequences.sequences import HoldsDocuments, Sequences, from_joined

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

_BYTES_PER_EDGE = 16


@dataclass(frozen=True, kw_only=True, eq=False)
class Concepts(Result, HoldsDocuments):
    """The concepts of a corpus, as `Corpus.concepts` finds them. Every statistic takes it as its `sequence`.

    Attributes:
        sequence: Every use of a concept, such as `stellar-wind`, in corpus order.
        vocabulary: One row a concept, in order of first appearance: `concept`, its `count` in the
            sequence, and the number of `documents` that use it. Row i is node i of `graph()`.
        offsets: Document i of the corpus gave `sequence[offsets[i]:offsets[i + 1]]`.
        settings: The options used. `corpus.concepts(**settings)` gives this result again. If a function of
            your own found the concepts, "extractor" is its name, and you must pass the function instead.
        papers: The `id`, `date` and `title` of each document. None if the first release pickled these.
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
    # The extractor's `definition`. None in the pickles of releases that did not record it.
    _definition: str | None = field(default=None, repr=False)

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
        weight is the number of papers that have both concepts. A `DataWarning` says if the network is too
        large for a viewer; `Topics.write` gives a map that is not.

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

    def _dates(self) -> pl.Series | None:
        return None if self.papers is None else self.papers["date"]

    def _counted_only(self) -> str | None:
        return counted_only(self.settings)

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
        limits = {name: concepts.settings.get(name) for name in ("extractor", "min_words", "min_frequency")}
        shown = ", ".join(f"{name}={value}" for name, value in limits.items() if value is not None)
        raise ValueError(
            f"none of the {len(concepts._sizes):,} documents gave a concept, so there is no graph ({shown})"
        )
    require_room_for_pairs(concepts._sizes, concepts._ids, _BYTES_PER_EDGE)
    return from_groups(len(concepts.vocabulary), concepts._sizes, concepts._members)


def what_a_concept_is(concepts: Concepts) -> str:
    """A sentence, without its full stop, that names the options to relax if there are too few concepts."""
    settings = concepts.settings
    definition = concepts._definition or Phrases(settings).definition
    return (
        f"A concept is {definition} with at least {settings['min_frequency']} uses "
        "(min_frequency=, --min-frequency)"
    )


def extract(
    documents: pl.DataFrame,
    *,
    function: ExtractorFunction | None,
    about_words: Mapping[str, Any],
    once_per_document: bool,
    min_frequency: int,
    max_concepts: int | None,
    synonyms: spellings.Synonyms | None,
) -> Concepts:
    """Check the options of `Corpus.concepts`, and carry it out."""
    if function is not None:
        _refuse_options(about_words)
    extractor = registry.choose(documents, function, about_words)
    settings = extractor.settings | {
        "once_per_document": checks.flag("once_per_document", once_per_document),
        "min_frequency": checks.integer("min_frequency", min_frequency, low=1, high=2**32 - 1),
    }
    # Summaries list the settings in the order of the defaults.
    settings = {name: settings[name] for name in (*DEFAULT_SETTINGS, *settings) if name in settings}
    if max_concepts is not None:
        settings["max_concepts"] = checks.integer("max_concepts", max_concepts, low=1, high=2**32 - 1)
    targets: dict[str, str] = {}
    if synonyms is not None:
        targets = spellings.checked(synonyms, extractor.spell)
        settings["synonyms"] = spellings.as_setting(targets, extractor.spell)
    if isinstance(extractor, Phrases):
        documents = without_pages(documents, sought="concepts")
    uses = _uses(documents, extractor, settings, targets)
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
        _definition=extractor.definition,
    )


def _refuse_options(about_words: Mapping[str, Any]) -> None:
    """Refuse those that are not at their defaults, since a user's extractor would ignore them."""

    def is_default(name: str, value: object) -> bool:
        value = list(value) if isinstance(value, tuple) else value
        return isinstance(value, Integral | list | None) and bool(value == DEFAULT_SETTINGS[name])

    if changed := [name for name, value in about_words.items() if not is_default(name, value)]:
        raise ValueError(
            f"{listed(changed)} cannot be used with extractor=, whose concepts are kept as it gives them"
        )


def _uses(
    documents: pl.DataFrame, extractor: Extractor, settings: dict[str, Any], synonyms: dict[str, str]
) -> pl.DataFrame:
    """Columns `document`, `concept` and `is_first`, which marks a document's first use of a concept."""
    unused = set(synonyms)

    def find(start: int, length: int) -> pl.DataFrame:
        found = extractor.find(documents.slice(start, length), wanted={*synonyms, *synonyms.values()})
        if synonyms:
            unused.difference_update(found["concept"].unique())
            found = found.with_columns(pl.col("concept").replace(synonyms)).filter(pl.col("concept") != "")
        found = found.with_columns(
            pl.col("document") + start, is_first=pl.struct("document", "concept").is_first_distinct()
        )
        if "max_concepts" in settings:
            found = found.filter(pl.col("is_first").cum_sum().over("document") <= settings["max_concepts"])
        return found.filter("is_first") if settings["once_per_document"] else found

    lengths, threads = (
        plan_batches(documents["abstract"], "concepts")
        if extractor.takes_batches
        else (pl.Series([len(documents)]), 1)
    )
    parts = [pl.DataFrame(schema={**FOUND, "is_first": pl.Boolean})]
    found = in_threads(
        lambda rows: find(*rows), zip(lengths.cum_sum() - lengths, lengths, strict=True), threads
    )
    with closing(found), progress("Finding concepts") as update:
        for done, part in enumerate(found, start=1):
            parts.append(part)
            update(done / len(lengths))
    if unused:
        warn(
            f"{len(unused):,} of the {len(synonyms):,} synonyms match no concept, such as {min(unused)!r}; "
            "a spelling must be a whole concept, as in the vocabulary"
        )
    return pl.concat(parts, rechunk=True)
