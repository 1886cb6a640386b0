"""What the words of terms tell: which are worth listing, and which pairs say the same thing twice."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw._corpus.terms.texts import everyday_words, word_keys

Pairs = tuple[NDArray[np.intp], NDArray[np.intp]]

_LINKING_WORDS = frozenset(["a", "and", "de", "for", "in", "non", "of", "on", "the", "to", "von"])
_WORD = re.compile(r"\w+")
_ENDING = re.compile(r"(?<=\w{3})(ation|ion|ing|ies|ed|er|al|ic|e|y)?s?$")
_STEM_LETTERS = 6
_CAPITALISED = r"\p{Lu}\p{Ll}+"
_WHERE = (
    r"(?:(?:north|south|east|west)[a-z]*|central|upper|lower|middle|early|late|ancient|coastal|de|of|von)"
)
_WHAT = r"(?:area|basin|coast|island|language|peninsula|period|region|river|site|valley)s?"
# Places, peoples, languages, periods and bare surnames: "southern Levant", "Nile valley", "Hardy".
_PROPER_NAME = rf"^(?:(?:{_WHERE}|{_CAPITALISED})[ -])*{_CAPITALISED}(?: {_WHAT})?$"
# Eras, bare adjectives, and what is left of a phrase such as "first order phase transition".
_NO_SUBJECT = r"^(?:BCE?|CE|AD|BP|\p{Ll}+(?:ical|opic|etric)|(?:order|level|body) \S+ .+)$"
_SYMBOL = r"^(?:..?|alpha|beta|gamma|delta|epsilon|lambda|sigma|tau|phi|chi|psi|omega)$"


class Kinship(NamedTuple):
    """Pairs of terms, each in both orders, and each term with itself.

    Attributes:
        nested: One has all the words of the other.
        twins: They have the same stems, as "geographic data" and "geographical data" do.
        related: They share a stem, or one is the initials of the other.
    """

    nested: Pairs
    twins: Pairs
    related: Pairs


def is_symbol(table: pl.DataFrame) -> NDArray[np.bool_]:
    """Whether each row of a `Terms.table` is a symbol or a stray short word, which means many things."""
    return (table["term"].str.contains(_SYMBOL) & ~table["is_specific"]).to_numpy()


def is_subject(table: pl.DataFrame) -> NDArray[np.bool_]:
    """Whether each row of a `Terms.table` is specific, and no everyday word or name of a place."""
    names = table["term"]
    is_vague = names.str.contains(r"^\p{Ll}+$") & word_keys(names).is_in(everyday_words().implode())
    is_vague |= names.str.contains(_NO_SUBJECT)
    # Authors' keywords often all have capitals, which then tell nothing.
    if 2 * names.str.contains(r"^\p{Ll}").sum() >= names.str.contains(f"^{_CAPITALISED}").sum():
        is_vague |= names.str.contains(_PROPER_NAME)
    return (table["is_specific"] & ~is_vague).to_numpy()


def kinship(table: pl.DataFrame) -> Kinship:
    """Compare the rows of a `Terms.table` by their words. An acronym also stands for its long form."""
    names = table["term"].to_list()
    spelt = table.select("term", "spellings").explode("spellings")
    acronyms = spelt.filter(pl.col("spellings").str.contains(r"^\p{Lu}{2,}$"))
    long_forms = dict(acronyms.select("spellings", "term").reverse().iter_rows())

    @cache
    def stems_of(word: str) -> list[str]:
        words = (
            one for one in _WORD.findall(long_forms.get(word, word).lower()) if one not in _LINKING_WORDS
        )
        return [_ENDING.sub("", one)[:_STEM_LETTERS] if one.isalpha() else one for one in words]

    stems, initials = [], []
    for name in names:
        own = [stem for word in _WORD.findall(name) for stem in stems_of(word)]
        stems.append(set(own) or {name})
        letters = "".join([stem[0] for stem in own]), "".join(filter(str.isupper, name)).lower()
        initials.append({short for short in letters if len(short) > 2})
    sizes = np.array([len(own) for own in stems])
    a, b, shared = _shared(stems)
    is_nested = shared == np.minimum(sizes[a], sizes[b])
    related = _shared([own | short for own, short in zip(stems, initials, strict=True)])
    is_twin = is_nested & (sizes[a] == sizes[b])
    return Kinship((a[is_nested], b[is_nested]), (a[is_twin], b[is_twin]), related[:2])


def _shared(sets: list[set[str]]) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.int32]]:
    """Each two sets that overlap, and by how much."""
    numbers: dict[str, int] = {}
    columns = [numbers.setdefault(item, len(numbers)) for own in sets for item in own]
    starts = np.cumsum([0, *map(len, sets)])
    matrix = csr_array((np.ones(len(columns), np.int32), columns, starts), shape=(len(sets), len(numbers)))
    overlaps = (matrix @ matrix.T).tocoo()
    return overlaps.row, overlaps.col, overlaps.data
