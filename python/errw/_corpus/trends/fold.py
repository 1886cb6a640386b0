"""One row for each idea in a list of terms."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from errw._corpus.terms.texts import everyday_words

# Of the papers of the commoner of two terms, the part that they must share to be one idea.
_WITH_SHARED_WORD, _WITHOUT_SHARED_WORD = 0.3, 0.5
# A term is also one with an extension that lies nearly all within its papers and gives half of its change.
_NEARLY_ALL, _OF_THE_CHANGE = 0.8, 0.5
_TO_NAME_THE_ROW, _MUCH_RARER = 0.6, 0.4
# So many rows are compared with the rest at once, which bounds the memory.
_BLOCK = 256
_LINKING_WORDS = frozenset(["a", "and", "for", "in", "of", "on", "the", "to"])
# What makes a term an adjective (LLM-based), a verb (jailbreaking) or an edition (SemEval-2019, Gaia DR3).
_ENDING = re.compile(
    r"(?<=\w)(-([a-z]{3,}ed|driven|like)\b|(?<=[a-z]{5})ing$|(?<=ic)s$|([- ]?(?<!\d)(19|20)\d\d| E?DR\d)$)"
)
# How a long word and an acronym are shortened: generative AI is GenAI.
_BEFORE_AN_ACRONYM = re.compile(r"^([a-z]{3})[a-z]{4,} (?=[A-Z]{2,}$)")
# Model-labelled groups of nouns that authors exchange within a term: word vector, word embedding.
_EXCHANGEABLE = (
    ("method", "approach", "technique", "procedure"),
    ("theory", "mechanic", "physic", "formalism"),
    ("data", "dataset", "corpus", "corpora"),
    ("detection", "identification", "recognition"),
    ("embedding", "vector", "representation"),
)
_USUAL_WORD = {form: group[0] for group in _EXCHANGEABLE for word in group for form in (word, word + "s")}
_PARTICIPLE = re.compile(r"[a-z-]{3,}[^e]ed")


def folded(table: pl.DataFrame, papers_of: csr_array) -> pl.DataFrame:
    """`table`, the highest `score` first, without the rows that repeat a higher one, and with `also`.

    It has `term`, `spellings`, `is_clear`, and the size of the term's `change`. Its column `row` is the
    term's row in `papers_of`, which has a 1 for each of the term's papers.
    """
    table = table.sort("score", "term", descending=[True, False])
    names, is_clear, changes = (table[column].to_list() for column in ("term", "is_clear", "change"))
    matrix = papers_of[table["row"].to_numpy()]
    sizes = np.diff(matrix.indptr).tolist()
    words = cache(lambda row: _words(names[row]))

    def is_one_idea(high: int, low: int, shared: int) -> bool:
        needed = _WITH_SHARED_WORD if words(high) & words(low) else _WITHOUT_SHARED_WORD
        if shared >= needed * max(sizes[high], sizes[low]):
            return True
        part, whole = (high, low) if sizes[high] > sizes[low] else (low, high)
        return bool(words(part) < words(whole) and changes[whole] >= _OF_THE_CHANGE * changes[part])

    # The rows of each idea, by the highest of them. The first in the list names the idea.
    ideas = {row: [row] for row in range(len(names))}
    for high, low, shared in _overlaps(matrix):
        if high in ideas and low in ideas and is_one_idea(high, low, shared):
            rows = ideas[high]
            is_fuller = words(low) > words(rows[0]) and shared >= _TO_NAME_THE_ROW * sizes[high]
            rows.insert(0 if is_fuller and is_clear[low] == is_clear[high] else len(rows), ideas.pop(low)[0])
    spellings = table["spellings"].to_list()
    _join_derived(ideas, names, spellings)
    _join_qualified(ideas, names, spellings, sizes)
    _join_reordered(ideas, names)

    also = pl.Series([[names[row] for row in rows[1:]] for rows in ideas.values()], dtype=pl.List(pl.String))
    kept = table[pl.Series([rows[0] for rows in ideas.values()], dtype=pl.UInt32)].with_columns(also=also)
    return kept.sort("score", "term", descending=[True, False])


def _overlaps(matrix: csr_array) -> Iterator[tuple[int, int, int]]:
    """In order, each row and lower row that may be one idea by their papers, and how many they share."""
    sizes, by_paper = np.diff(matrix.indptr), matrix.T.tocsr()
    for first in range(0, len(sizes), _BLOCK):
        pairs = (matrix[first : first + _BLOCK] @ by_paper).tocoo()
        high, low, shared = pairs.row + first, pairs.col, pairs.data
        fewer, more = np.minimum(sizes[high], sizes[low]), np.maximum(sizes[high], sizes[low])
        near = (high < low) & (shared >= np.minimum(_WITH_SHARED_WORD * more, _NEARLY_ALL * fewer))
        yield from sorted(zip(high[near].tolist(), low[near].tolist(), shared[near].tolist(), strict=True))


def _join_derived(ideas: dict[int, list[int]], names: list[str], spellings: list[list[str]]) -> None:
    """Join each idea to a higher one with the same name but for an ending, an acronym or a like noun."""
    long_forms = {
        spelling: name
        for name, own in zip(names, spellings, strict=True)
        for spelling in own
        if spelling.isupper()
    }
    idea_of: dict[str, int] = {}
    for high, rows in list(ideas.items()):
        name = _ENDING.sub("", names[rows[0]])
        first, *others = (long_forms.get(word, word) for word in name.split() or [name])
        stem = " ".join([first, *(_USUAL_WORD.get(word, word) for word in others)])
        short = _BEFORE_AN_ACRONYM.sub(lambda found: found[1].title(), name)
        owner = idea_of.setdefault(stem, idea_of.get(short, high))
        if owner != high:
            ideas[owner] += ideas.pop(high)
        for spelling in (short, *spellings[rows[0]]):
            idea_of.setdefault(spelling, owner)


def _join_qualified(
    ideas: dict[int, list[int]], names: list[str], spellings: list[list[str]], sizes: list[int]
) -> None:
    """Join an idea that only adds an everyday word, or a participle in front, to a much commoner one."""
    everyday = set(everyday_words())
    idea_of: dict[frozenset[str], int] = {}
    for high, rows in list(ideas.items()):
        words = names[rows[0]].split()
        rests = []
        if words[0] in everyday or _PARTICIPLE.fullmatch(words[0]):
            rests.append(words[1:])
        if words[-1].removesuffix("s") in everyday:
            rests.append(words[:-1])
        for owner in (idea_of.get(_words(" ".join(rest))) for rest in rests):
            if owner is not None and sizes[rows[0]] <= _MUCH_RARER * sizes[ideas[owner][0]]:
                ideas[owner] += ideas.pop(high)
                break
        else:
            for name in (names[rows[0]], *filter(str.isupper, spellings[rows[0]])):
                idea_of.setdefault(_words(name), high)


def _join_reordered(ideas: dict[int, list[int]], names: list[str]) -> None:
    """Join a name of three words with one that has them in another order: large multimodal model."""
    words = {high: tuple(names[rows[0]].lower().split()) for high, rows in ideas.items()}
    of_three = {frozenset(own): high for high, own in words.items() if len(own) == 3}
    for high, own in words.items():
        for three in combinations(own, 3):
            other = of_three.get(frozenset(three), high)
            if other != high and three != words[other] and other in ideas and high in ideas:
                ideas[min(high, other)] += ideas.pop(max(high, other))


def _words(term: str) -> frozenset[str]:
    words = set(re.findall(r"\w+", term.lower())) - _LINKING_WORDS
    return frozenset(word.removesuffix("s") for word in words)
