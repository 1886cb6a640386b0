"""Words: how text splits into them, how they are spelled in a concept, and what role each one has."""

import functools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import IntEnum
from importlib import resources

import polars as pl

from errw._corpus.extractors.clean import GREEK
from errw._corpus.extractors.plurals import singular, singular_as_written


class Role(IntEnum):
    """Where in a concept a word may stand."""

    PLAIN = 0  # anywhere
    GENERAL = 1  # nowhere
    CLOSING = 2  # only last
    QUALIFIER = 3  # anywhere but last


_LETTER = r"\p{L}\p{M}\p{N}"
_APOSTROPHE = "['’ʼ´]"
POSSESSIVE = rf"{_APOSTROPHE}[sS](?-u:\b)"
# What is left of "can't" and "won't" is no word, so they go whole.
_CONTRACTION = (
    rf"(?:(?i-u:(?:\b(?:ca|wo|sha|ai))?n){_APOSTROPHE}[tT]|{_APOSTROPHE}(?i-u:ll|ve|re|d|m))(?-u:\b)"
)
_HYPHENS = "‐‑–"
_PUNCTUATION = rf"[^{_LETTER} _{_HYPHENS}-]+|[{_HYPHENS}-]{{2,}}|[{_HYPHENS}-] | [{_HYPHENS}-]"
# Letters whose accent Unicode does not split off, and a name that is as often typed without its umlaut.
_SPELLINGS = {
    **dict(zip("øłđıµ", "oldiμ", strict=True)),
    **{"ß": "ss", "æ": "ae", "œ": "oe", "schroedinger": "schrodinger"},
    **dict.fromkeys(_HYPHENS, "-"),
}
_ADVERB = r"^[a-z]{3,}ly$"
_ADJECTIVE = r"(?:[a-z][a-df-z]ed|ous|[ai]ble|less|ical|ional|ful|like|wise)$"
# A number, a lone letter, a quantity such as 10km, a symbol such as x_i, or something too long to be a word.
_SYMBOL = r"^(?:[^\p{L}]*|\p{L}(?:-\p{L})*|[0-9]+[a-ce-rt-z][a-z0-9]*|[0-9-]+-.{1,2})$|_"
# Names that look like quantities: generations of mobile networks, and the usual isotopes.
_NUMBERED_NAME = r"^(?:[2-6]G|1H|1[34]C|15N|18[FO]|31P|[34]He|8[57]Rb)$"
_LONGEST_WORD = 80


@dataclass(frozen=True)
class Lexicon:
    """The roles of words, and the fixed terms that override them.

    Attributes:
        idioms: Whole phrases that are no concepts, spelled as concepts are.
        by_ending: Whether words that are not listed take a role from their ending, as English words do.
    """

    roles: dict[str, int]
    terms: tuple[tuple[str, ...], ...]
    idioms: list[str]
    by_ending: bool

    @classmethod
    def build(cls, general: Collection[str] | None, extra: Collection[str]) -> "Lexicon":
        """The built-in lexicon, or one with only the `general` words; then `extra` general words."""
        own = spell(pl.Series([*(general or ()), *extra], dtype=pl.String))
        added = dict.fromkeys([*own, *singular(own)], Role.GENERAL.value)
        if general is not None:
            return cls(added, (), [], by_ending=False)
        base = _built_in()
        terms = tuple(term for term in base.terms if added.keys().isdisjoint(term))
        return cls(base.roles | added, terms, base.idioms, by_ending=True)

    def describe(self, words: pl.Series) -> pl.DataFrame:
        """For each of `words`, as written: its spelling (`word`), its `singular` and its `role`."""
        spelled = spell(words)
        folded = singular_as_written(spelled, words)
        table = pl.DataFrame({"written": words, "word": spelled, "singular": folded})
        word = pl.col("word")
        table = table.with_columns(tail=self._listed(word.str.extract(r"-([a-z]+)$")))
        is_general = self._listed(pl.col("singular")) == Role.GENERAL.value
        # AIDS is not the plural of the closing word "aid".
        is_acronym = (self._listed(word) == Role.CLOSING.value) & pl.col("written").str.ends_with("S")
        rules = [
            pl.when(is_acronym & (word == pl.col("singular"))).then(Role.PLAIN.value),
            self._listed(word),
            pl.when(is_general).then(Role.GENERAL.value),
        ]
        if self.by_ending:
            rules += self._guesses()
        else:
            rules.append(pl.when(~word.str.contains(r"\p{L}")).then(Role.GENERAL.value))
        return table.select("word", "singular", role=pl.coalesce(*rules, Role.PLAIN.value).cast(pl.UInt8))

    def _listed(self, word: pl.Expr) -> pl.Expr:
        return word.replace_strict(*self._words_and_roles, default=None)

    @functools.cached_property
    def _words_and_roles(self) -> tuple[pl.Series, pl.Series]:
        return pl.Series(list(self.roles), dtype=pl.String), pl.Series(
            list(self.roles.values()), dtype=pl.Int32
        )

    def _guesses(self) -> list[pl.Expr]:
        word, tail = pl.col("word"), pl.col("tail")
        # A capital suggests a name, whose ending says nothing: Williams syndrome, southern Sicily.
        common = pl.col("written").str.contains(r"^\p{Ll}")
        cases = (
            (pl.col("written").str.contains(_NUMBERED_NAME), Role.QUALIFIER),
            (word.str.contains(_SYMBOL) | (word.str.len_chars() > _LONGEST_WORD), Role.GENERAL),
            (common & word.str.contains(_ADVERB), Role.GENERAL),
            (word.str.contains("^[a-z]{3,}ly-") & (tail == Role.GENERAL.value), Role.GENERAL),
            # What follows a plural is mostly a verb: "stellar winds sweep interstellar gas".
            (common & (word != pl.col("singular")), Role.CLOSING),
            (word.str.contains(_ADJECTIVE) & (tail != Role.PLAIN.value).fill_null(True), Role.QUALIFIER),
            (tail.is_in([Role.GENERAL.value, Role.QUALIFIER.value]), Role.QUALIFIER),
            (word.str.contains(r"^[0-9]"), Role.QUALIFIER),
        )
        return [pl.when(case).then(role.value) for case, role in cases]


def split(pieces: pl.Series) -> pl.Series:
    """Each piece of text between two spaces as a list of words, with "." for any punctuation."""
    padded = (" " + pieces + " ").str.replace_all(POSSESSIVE, "").str.replace_all(r"s['’] ", "s ")
    # The version in "Industry 4.0" stays one word, so that a fixed term can hold it.
    padded = padded.str.replace(r"^ ([1-6])\.0([.,;:)”]* )", " ${1}-0${2}")
    rows = padded.str.contains(_APOSTROPHE).arg_true()
    padded = padded.scatter(rows, padded.gather(rows).str.replace_all(_CONTRACTION, " . "))
    return padded.str.replace_all(_PUNCTUATION, " . ").str.extract_all("[^ ]+")


def spell(words: pl.Series) -> pl.Series:
    """Each word in lower case, without accents, and with a Greek letter in a Latin word by its name."""
    words = words.str.to_lowercase()
    rows = words.str.contains(r"[^ -~]|schroe").arg_true()
    if rows.is_empty():
        return words.str.strip_chars("-")
    odd = words.gather(rows).str.normalize("NFKD").str.to_lowercase()
    # In other scripts a mark may be what tells two letters apart.
    odd = odd.str.replace_all(r"(\p{Latin})\p{M}+", "${1}").str.normalize("NFC").str.replace_many(_SPELLINGS)
    named = odd.str.replace_many({letter: f"-{name}-" for letter, name in GREEK.items()})
    odd = named.str.replace_all("-+", "-").zip_with(odd.str.contains("[a-z]{2}|[a-z]α"), odd)
    return words.scatter(rows, odd).str.strip_chars("-")


@functools.cache
def _built_in() -> Lexicon:
    text = resources.files("errw._corpus").joinpath("general_words.txt").read_text(encoding="utf-8")
    parts = re.split(r"\[(\w+)\]", re.sub("#.*", "", text))
    sections = {name: body.split() for name, body in zip(parts[1::2], parts[2::2], strict=True)}
    roles = {form: Role.GENERAL.value for verb in sections["verbs"] for form in _forms(verb)}
    roles |= dict.fromkeys(sections["general"], Role.GENERAL.value)
    roles |= {form: Role.CLOSING.value for noun in sections["closing"] for form in (noun, _with_s(noun))}
    roles |= dict.fromkeys(sections["qualifiers"], Role.QUALIFIER.value)
    roles |= {_with_s(noun): Role.CLOSING.value for noun in sections["plain"]}
    roles |= dict.fromkeys(sections["plain"], Role.PLAIN.value)
    terms = tuple(tuple(term.split("_")) for term in sections["terms"])
    idioms = [form for idiom in sections["idioms"] for form in (idiom, _with_s(idiom))]
    return Lexicon(roles, terms, idioms, by_ending=True)


def _forms(verb: str) -> Iterator[str]:
    """The regular forms of `verb`. Both "modeled" and "modelled" are made: a spare form matches nothing."""
    yield from (verb, _with_s(verb), verb.removesuffix("e") + "ing", verb + "ing")
    yield re.sub("ie$", "ying", verb)
    yield re.sub("(?<=[^aeiou])y$", "i", verb).removesuffix("e") + "ed"
    if re.search("[^aeiou][aeiou][^aeiouwxy]$|quip$", verb):
        yield from (verb + verb[-1] + "ed", verb + verb[-1] + "ing")


def _with_s(word: str) -> str:
    if re.search("[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if word.endswith(("s", "x", "z", "ch", "sh", "go")) else "s")
