"""The user's corrections of the terms: a thesaurus merges, renames, drops and adds them."""

import os
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import polars as pl

from errw._base.errors import FormatError, warn
from errw._base.paths import PathLike
from errw._base.pickles import Part
from errw._base.wording import counted, listed
from errw._corpus.terms.find import Counted
from errw._corpus.terms.texts import keys_of

Thesaurus: TypeAlias = Mapping[str, str] | PathLike

_MOST_NAMED = 5


@dataclass(frozen=True)
class Rule(Part):
    """One line of a thesaurus, and `where` it stands. A blank `replacement` drops the term."""

    where: str
    label: str
    replacement: str


def read_rules(thesaurus: Thesaurus | None) -> list[Rule]:
    """The lines of a file, or the items of a mapping."""
    if thesaurus is None:
        return []
    if isinstance(thesaurus, str | os.PathLike):
        from errw._io.pairs import read_pairs

        name = os.fspath(thesaurus)
        rules = [Rule(f"{name}, line {line}", *pair) for line, pair in read_pairs(thesaurus).items()]
    elif isinstance(thesaurus, Mapping) and all(
        isinstance(text, str) for item in thesaurus.items() for text in item
    ):
        rules = [
            Rule("thesaurus", label.strip(), replacement.strip()) for label, replacement in thesaurus.items()
        ]
    else:
        raise TypeError(f"thesaurus must be a path, or map texts to texts, got {reprlib.repr(thesaurus)}")
    for rule in rules:
        for text in filter(None, (rule.label or " ", rule.replacement)):
            if not any(map(str.isalnum, text)):
                raise FormatError(f"{rule.where}: a term must have a word, got {text!r}")
    return rules


def keys_in(rules: list[Rule], own_names: pl.Series) -> dict[str, list[str]]:
    """The keys that each text of the rules can have. VOSviewer writes even an acronym in lower case."""
    texts = pl.Series(
        [text for rule in rules for text in (rule.label, rule.replacement) if text], dtype=pl.String
    )
    as_written, in_capitals = keys_of(texts, own_names), keys_of(texts.str.to_uppercase(), own_names)
    return {
        text: [key, *([other] if text.isalpha() else [])]
        for text, key, other in zip(texts, as_written, in_capitals, strict=True)
    }


def corrected(found: Counted, rules: list[Rule], keys: Mapping[str, list[str]], *, notify: bool) -> Counted:
    """The candidates after the rules. Every term that they name is chosen, unless it is dropped."""
    term_of_key, used = dict(found.keys.iter_rows()), set(found.terms["term"])

    def term_of(text: str) -> int:
        terms: list[int] = [term_of_key[key] for key in keys[text]]
        return next((term for term in terms if term in used), terms[0])

    targets = _targets(rules, {text: term_of(text) for text in keys})
    # A new name that one line gives, another may replace.
    known = used | {term_of(rule.replacement) for rule in rules if rule.replacement not in ("", rule.label)}
    if notify and (idle := [rule for rule in rules if term_of(rule.label) not in known]):
        named = listed(f"{rule.label!r} ({rule.where})" for rule in idle[:_MOST_NAMED])
        warn(f"no paper has the term of {counted(len(idle), 'line')} of the thesaurus: {named}")

    labels = {term_of(rule.label): rule.label for rule in rules}
    labels |= {
        term_of(rule.replacement): rule.replacement
        for rule in rules
        if rule.replacement not in ("", rule.label)
    }
    kept = {term: label for term, label in labels.items() if term not in targets}
    # A line that leaves a term as it is, as each does in a file that errw wrote, does not make it specific.
    changed = [target for target in targets.values() if target is not None]
    term = pl.col("term")

    def merged(table: pl.DataFrame) -> pl.DataFrame:
        return table.with_columns(term.replace(targets)).drop_nulls("term")

    uses = merged(found.uses).unique(maintain_order=True)
    terms = (
        merged(found.terms)
        .group_by("term")
        .agg(pl.col("label").first(), pl.col("is_chosen", "is_specific").any())
    )
    is_named = term.is_in(list(kept))
    terms = terms.join(uses.group_by("term").len("papers"), on="term").with_columns(
        label=term.replace_strict(kept, default=pl.col("label"), return_dtype=pl.String),
        is_chosen=pl.col("is_chosen") | is_named,
        is_specific=pl.col("is_specific") | term.is_in(changed) | (is_named & ~pl.col("is_chosen")),
    )
    return Counted(found.keys, uses, merged(found.spellings), terms.sort("term"))


def _targets(rules: list[Rule], term_of: Mapping[str, int]) -> dict[int, int | None]:
    """The term that each merged one ends up in, or None for one that is dropped."""
    steps: dict[int, tuple[int | None, Rule]] = {}
    for rule in rules:
        term, target = term_of[rule.label], term_of[rule.replacement] if rule.replacement else None
        if target != term and (other := steps.setdefault(term, (target, rule)))[0] != target:
            raise FormatError(
                f"{rule.where}: {rule.label!r} is the term {other[1].label!r}, which already has another "
                f"replacement ({other[1].where})"
            )
    targets = {}
    for term, (target, rule) in steps.items():
        passed = {term}
        while target is not None and target in steps:
            if target in passed:
                raise FormatError(f"{rule.where}: the replacements of {rule.label!r} go round in a circle")
            passed.add(target)
            target = steps[target][0]
        targets[term] = target
    return targets
