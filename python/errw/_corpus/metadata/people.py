"""Authors: from a cell to its people.

A person is a line with a family name, given names and an id, between tabs. The last two may be empty.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import polars as pl

from errw._corpus.metadata.cells import UNREADABLE, nested, parse_each, text

_NOBODY = "\t\t"
_PLACEHOLDER = re.compile(r"\[?(?:anonymous|anon|no author name available|others|et al|none|nan)\.?\]?")
_GROUP_WORDS = {"collaboration", "collaborations", "consortium", "group", "committee", "investigators"}
_GROUP_WORDS |= {"team", "society", "association"}
_WORD = re.compile(r"\w+")
_SEPARATOR = re.compile(r"[;|\n]")
_NAME_AND_ID = re.compile(r"(.*) \(([0-9]+)\)")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[ -]?)*[^\W\d_]\.?|[A-Z]{2,4}\.?")
_SUFFIXES = {suffix + stop for suffix in ("Jr", "Sr", "II", "III", "2nd", "3rd", "4th") for stop in ("", ".")}
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
_ACCENTS |= {"c": "\u0327", "v": "\u030c"}
_TEX_ACCENT = re.compile(r"""\\(['`"^~]|[cv](?=[ {]))[ {]*\\?([A-Za-z])""")
# The keys of a family name and of the given names: in Europe PMC, NIH RePORTER and NSF's bulk files.
_NAME_KEYS = {
    "lastName": ("firstName",),
    "last_name": ("first_name", "middle_name"),
    "pi_last_name": ("pi_first_name", "pi_mid_init"),
}
#: A person's name, from the columns of `table`.
NAME = pl.concat_str("family", pl.col("given").replace("", None), separator=", ", ignore_nulls=True)


def authors(records: pl.DataFrame) -> pl.DataFrame:
    """The people in each cell, in order, with their `author_ids` where it is certain whose each is."""
    records = parse_each(records, partial(_people, person_of=cache(_written_person)), "cell", "style")
    value = pl.col("value")
    has_ids = (pl.col("author_ids").is_not_null() & (value != UNREADABLE)).fill_null(False)
    records = pl.concat([records.filter(~has_ids), _with_ids(records.filter(has_ids))])
    # Only now, because groups have their places among the ids.
    without_groups = value.str.replace_all(r"(?m)^\t.*\n?", "").str.strip_chars_end("\n")
    return records.with_columns(without_groups.replace("", None))


def table(records: pl.DataFrame) -> pl.DataFrame:
    """A row for each person in `value`: `id`, `paper` (the record's row), `family`, `given`, `author_id`."""
    lines = records.with_row_index("paper").select("id", "paper", pl.col("value").str.split("\n"))
    parts = pl.col("value").str.split_exact("\t", 2).struct.rename_fields(["family", "given", "author_id"])
    return lines.explode("value").with_columns(parts).unnest("value")


def length_of_given_names(people: pl.Expr) -> pl.Expr:
    """The characters in all given names of a list of people, with one more for each person."""
    return people.str.replace_all(r"(?m)^[^\t]*\t|\t.*$", "").str.len_chars()


def folded(name: pl.Expr) -> pl.Expr:
    """A name without letter case, accents or punctuation."""
    lower = name.str.normalize("NFKD").str.to_lowercase().str.replace_many(["ß", "ς"], ["ss", "σ"])
    return lower.str.replace_all(r"[^\p{L}\p{N}]+", "")


def _with_ids(records: pl.DataFrame) -> pl.DataFrame:
    """The records, in whose `value` each person has the id that `author_ids` gives."""
    listed = pl.col("author_ids").str.strip_chars_end(";").str.replace_all("|", ";", literal=True)
    ids = records.with_row_index("paper").select("paper", "style", "value", listed=listed.str.split(";"))
    people = table(records).with_columns(place=pl.int_range(pl.len()).over("paper"))
    is_named, item = pl.col("style") == "wos", pl.col("listed").str.strip_chars()
    is_aligned = pl.col("listed").list.len() == pl.col("value").str.count_matches("\n") + 1
    by_place = ids.filter(~is_named & is_aligned).select("paper", "listed").explode("listed")
    by_place = by_place.select("paper", place=pl.int_range(pl.len()).over("paper"), by_place=item)
    # Web of Science writes its ids as "Name/id", in an order of their own.
    by_name = ids.filter(is_named).select("paper", "listed").explode("listed")
    by_name = by_name.select(
        "paper", owner=folded(item.str.replace("/?[^/]*$", "")), by_name=item.str.split("/").list.last()
    )
    found = pl.coalesce("by_place", "by_name").str.replace_all(r"\s+", " ")
    id = pl.when(found.str.contains("[0-9]")).then(found).otherwise("author_id")
    lines = (
        people.with_columns(owner=folded(NAME))
        .join(by_place, ["paper", "place"], "left", maintain_order="left")
        .join(
            by_name.unique(["paper", "owner"], keep="last"), ["paper", "owner"], "left", maintain_order="left"
        )
        .select("paper", line=pl.concat_str("family", "given", id, separator="\t"))
        .group_by("paper", maintain_order=True)
        .agg("line")
    )
    return records.with_columns(value=lines["line"].list.join("\n"))


def _people(cell: str, style: str, person_of: Callable[[str], str]) -> str:
    if (items := nested(cell)) is None:
        return "\n".join(map(person_of, _split(cell, style)))
    if not isinstance(items, list):
        raise ValueError("not a list")
    return "\n".join(_listed_person(item, person_of) for item in items)


def _split(cell: str, style: str) -> list[str]:
    if style == "bibtex":
        # A name that is wholly in braces is a group's.
        names = re.findall(r"((?:\{[^{}]*\}|.)+?)(?: and |$)", cell)
        return [name for name in names if not re.fullmatch(r"\{[^{}]*\}", name)]
    if style == "vancouver":
        # "Aaa B, Ccc DE; The X Study." Only a group has several words and no initials.
        names = re.split("[,;]", cell.removesuffix("."))
        return [name for name in names if len(words := _words(name)) < 2 or words[-1].isupper()]
    if style not in ("scopus", "plain") or _SEPARATOR.search(cell):
        return _SEPARATOR.split(cell)
    return [name for part in re.split(r",? (?:and|&) ", cell) for name in _split_at_commas(part)]


def _split_at_commas(cell: str) -> list[str]:
    """Commas stand between people, or between the parts of one name."""
    parts = [part for part in map(str.strip, cell.split(",")) if part and part not in _SUFFIXES]
    if len(parts) % 2 == 0 and all(map(_INITIALS.fullmatch, parts[1::2])):
        return [f"{family}, {given}" for family, given in zip(parts[::2], parts[1::2], strict=True)]
    if len(parts) < 2 or all(" " in part for part in parts):
        return parts
    if len(parts) == 2:
        return [cell]
    raise ValueError("its commas may or may not separate people")


def _listed_person(item: Any, person_of: Callable[[str], str]) -> str:
    if isinstance(item, list):  # arXiv's family name, given names and suffix.
        return _from_parts([item[0]], [item[1]])
    if not isinstance(item, dict):
        return person_of(item)
    if "family" in item:
        return _from_parts([item.get("non-dropping-particle"), item["family"]], [item.get("given")])
    for family, given in _NAME_KEYS.items():
        if family in item:
            return _from_parts([item[family]], [item.get(key) for key in given])
    if item.keys() & {"literal", "sequence", "collectiveName"}:  # A group: CSL, Crossref, Europe PMC.
        return _NOBODY
    author = item.get("author") or item
    name = author.get("display_name") or item.get("raw_author_name") or item.get("fullName") or item["name"]
    return person_of(name).rpartition("\t")[0] + "\t" + text(author.get("id") or "")


def _from_parts(family_parts: list[Any], given_parts: list[Any]) -> str:
    family, given = (_spelled(" ".join(filter(None, parts))) for parts in (family_parts, given_parts))
    return f"{family}\t{given}\t" if _is_person(f"{family}, {given}" if given else family) else _NOBODY


def _written_person(written: str) -> str:
    name, id = _spelled(written), ""
    if name.endswith(")") and (with_id := _NAME_AND_ID.fullmatch(name)):
        name, id = with_id.groups()
    if not _is_person(name):
        return _NOBODY
    family, given = _family_and_given(name)
    return f"{family}\t{given}\t{id}" if given or _is_person(family) else _NOBODY


def _is_person(name: str) -> bool:
    lower = name.lower()
    return _GROUP_WORDS.isdisjoint(_WORD.findall(lower)) and not _PLACEHOLDER.fullmatch(lower)


def _family_and_given(name: str) -> tuple[str, str]:
    if "," in name:
        family, _, given = name.partition(",")
        if "," in given or (given := given.strip()) in _SUFFIXES:
            given = " ".join(
                part for part in map(str.strip, given.split(",")) if part and part not in _SUFFIXES
            )
        return family.strip(), given
    words = _words(name)
    end = len(words)
    while end > 1 and _is_initials(words[end - 1]):
        end -= 1
    if end < len(words):
        return " ".join(words[:end]), " ".join(words[end:])
    # Particles, as in "van der Waals", belong to the family name.
    start = len(words) - 1
    while start > 1 and words[start - 1].islower():
        start -= 1
    return " ".join(words[start:]), " ".join(words[:start])


def _words(name: str) -> list[str]:
    return [word for word in name.split() if word not in _SUFFIXES]


def _is_initials(word: str) -> bool:
    return word.isupper() and _INITIALS.fullmatch(word) is not None


def _spelled(value: object) -> str:
    """A name without TeX's accents and braces."""
    name = text(value)
    if "\\" in name:
        name = _TEX_ACCENT.sub(lambda match: match[2] + _ACCENTS[match[1]], name)
    return unicodedata.normalize("NFC", name.replace("{", "").replace("}", ""))
