"""The concepts that a user's own function finds."""

import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

import polars as pl

from errw._base.wording import counted
from errw._corpus.extractors.extractor import FOUND

ExtractorFunction: TypeAlias = Callable[[list[str]], Iterable[Iterable[str]]]


class Custom:
    """Calls a function on the abstracts, checks what it returns, and keeps the concepts as they are."""

    # The function may weigh a word by the whole corpus, and need not be safe in threads.
    takes_batches = False

    def __init__(self, function: ExtractorFunction) -> None:
        if isinstance(function, str):
            raise TypeError(
                f"extractor must be a function, got the name {function!r}. Settings hold only its name, so "
                "pass the function itself, as in corpus.concepts(**settings | {'extractor': function})"
            )
        if not callable(function):
            raise TypeError(
                "extractor must be a function from a list of texts to a list of concepts for each, "
                f"got {reprlib.repr(function)}"
            )
        self._function = function
        name = _qualified_name(function)
        self.settings: dict[str, Any] = {"extractor": name}
        self.definition = f"a string from the extractor {name}"

    def find(self, documents: pl.DataFrame, wanted: Collection[str]) -> pl.DataFrame:
        returned = self._function(documents["abstract"].fill_null("").to_list())
        if not _is_like_a_list(returned):
            raise TypeError(
                f"extractor must return a list with a list of concepts for each text, got {_shown(returned)}"
            )
        lists = list(returned)
        if len(lists) != len(documents):
            raise ValueError(
                f"extractor must return one list of concepts for each text, but it returned {len(lists):,} "
                f"for {counted(len(documents), 'text')}. Give [] for a text without concepts"
            )
        rows: list[int] = []
        concepts: list[str] = []
        for row, (paper, of_text) in enumerate(zip(documents["id"], lists, strict=True)):
            checked = _checked_concepts(of_text, f"text {row} (id {paper!r})")
            rows += [row] * len(checked)
            concepts += checked
        return pl.DataFrame({"document": rows, "concept": concepts}, schema=FOUND)

    def spell(self, texts: list[str]) -> list[str]:
        return [text if text.strip() else "" for text in texts]


def _qualified_name(function: object) -> str:
    """A name that is the same in every run, as a `repr` with its address is not."""
    while isinstance(function, partial):
        function = function.func
    named: Any = function if hasattr(function, "__qualname__") else type(function)
    module = getattr(named, "__module__", None)
    return f"{module}.{named.__qualname__}" if module else str(named.__qualname__)


def _checked_concepts(returned: Any, which_text: str) -> list[str]:
    if not _is_like_a_list(returned):
        # The order of a set changes from run to run, and so would the sequence.
        advice = ". A set has no fixed order, so sort it" if isinstance(returned, set | frozenset) else ""
        raise TypeError(
            f"extractor must give a list of concepts for each text, but for {which_text} it gave "
            f"{_shown(returned)}{advice}"
        )
    concepts = list(returned)
    for concept in concepts:
        if not isinstance(concept, str):
            raise TypeError(
                f"extractor must give concepts as strings, but for {which_text} it gave {_shown(concept)}"
            )
        if not concept.strip():
            raise ValueError(f"extractor gave the blank concept {concept!r} for {which_text}")
    return concepts


def _is_like_a_list(value: object) -> bool:
    """Whether its items come in a fixed order, and are not the letters of a text or the keys of a mapping."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set | frozenset)


def _shown(value: object) -> str:
    return "None" if value is None else f"the {type(value).__name__} {reprlib.repr(value)}"
