"""The user's table of spellings that mean one concept."""

import os
import reprlib
from collections.abc import Callable, Mapping
from typing import TypeAlias

from errw._base.paths import PathLike

Synonyms: TypeAlias = Mapping[str, str] | PathLike


def checked(synonyms: object, spell: Callable[[list[str]], list[str]]) -> dict[str, str]:
    """From each spelling to its final concept, both as the extractor would `spell` them.

    A spelling whose concept is blank leads to "", and is to be left out.
    """
    if isinstance(synonyms, str | os.PathLike):
        from errw._io.pairs import read_pairs

        pairs = read_pairs(synonyms)
    elif isinstance(synonyms, Mapping) and all(
        isinstance(text, str) for pair in synonyms.items() for text in pair
    ):
        pairs = list(synonyms.items())
    else:
        raise TypeError(f"synonyms must map strings to strings, or be a file, got {reprlib.repr(synonyms)}")
    texts = [text for pair in pairs for text in pair]
    spelled = spell(texts)
    for row, (text, concept) in enumerate(zip(texts, spelled, strict=True)):
        is_blank_concept = row % 2 == 1 and not text.strip()
        if not concept and not is_blank_concept:
            raise ValueError(f"synonyms must be words, got {text!r}")
    targets: dict[str, str] = {}
    for row in range(0, len(texts), 2):
        spelling, concept = spelled[row], spelled[row + 1]
        if spelling != concept and targets.setdefault(spelling, concept) != concept:
            raise ValueError(
                f"synonyms gives {texts[row]!r} two concepts, {targets[spelling]!r} and {concept!r}"
            )
    return {spelling: _final(spelling, targets) for spelling in sorted(targets)}


def as_setting(targets: dict[str, str], spell: Callable[[list[str]], list[str]]) -> dict[str, str]:
    """The table, written so that it reads the same again: an acronym's last s stays a capital."""
    concepts = [*targets, *targets.values()]
    written = {
        concept: concept[:-1] + "S" if concept.endswith("s") and again != concept else concept
        for concept, again in zip(concepts, spell(concepts), strict=True)
    }
    return {written[spelling]: written[concept] for spelling, concept in targets.items()}


def _final(spelling: str, targets: dict[str, str]) -> str:
    """Follow a chain of synonyms to its end, and shorten it for the next time."""
    passed = set()
    while spelling in targets:
        if spelling in passed:
            raise ValueError(f"synonyms leads in a circle from {spelling!r} back to itself")
        passed.add(spelling)
        spelling = targets[spelling]
    targets.update(dict.fromkeys(passed, spelling))
    return spelling
