"""Authors: from a cell to its people, and from one person's spellings to one name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from errw._base.names import fold
from errw._corpus.metadata.cells import nested, text

_NO_PERSON = re.compile(
    r"(?i)^\[?(?:anonymous|anon|no author name available|others|et al|none|nan)\.?\]?$"
    r"|\b(?:collaborations?|consortium|group|committee|investigators|team|society|association)\b"
)
_INITIALS = re.compile(r"(?:[^\W\d_]\.[ -]?)*[^\W\d_]\.?|[A-Z]{2,4}\.?")
_SUFFIX = re.compile(r"(?:Jr|Sr|II|III)\.?")
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
_ACCENTS |= {"c": "\u0327", "v": "\u030c"}
_TEX_ACCENT = re.compile(r"""\\(['`"^~]|[cv](?=[ {]))[ {]*\\?([A-Za-z])""")


class Person(NamedTuple):
    """An author of one paper. `id` is "" if the export gives none."""

    family: str
    given: str
    id: str = ""

    @property
    def name(self) -> str:
        return f"{self.family}, {self.given}" if self.given else self.family


def authors(cell: str, style: str, ids: str | None) -> list[Person] | None:
    """The people in a cell, in order, with their `ids` where it is certain whose each is."""
    if (items := nested(cell)) is None:
        items = _split(cell, style)
    elif not isinstance(items, list):
        raise ValueError("not a list")
    people = [_person(item) for item in items]
    listed = [item.strip() for item in re.split("[;|]", (ids or "").rstrip(";"))]
    if style == "wos":
        # Its ids are written "Name/id", in an order of their own.
        owners = {fold(name): id for name, _, id in (item.rpartition("/") for item in listed)}
        listed = [owners.get(fold(person.name), "") for person in people]
    if len(listed) == len(people):
        people = [
            person._replace(id=id) if re.search("[0-9]", id) else person
            for person, id in zip(people, listed, strict=True)
        ]
    return [person for person in people if person.family and not _NO_PERSON.search(person.name)] or None


def _split(cell: str, style: str) -> list[str]:
    if style == "bibtex":
        # A name that is wholly in braces is a group's.
        names = re.findall(r"((?:\{[^{}]*\}|.)+?)(?: and |$)", cell)
        return [name for name in names if not re.fullmatch(r"\{[^{}]*\}", name)]
    if re.search(r"[;|\n]", cell) or style not in ("scopus", "plain"):
        return re.split(r"[;|\n]", cell)
    return [name for part in re.split(r",? (?:and|&) ", cell) for name in _split_at_commas(part)]


def _split_at_commas(cell: str) -> list[str]:
    """Commas stand between people, or between the parts of one name."""
    parts = [part for part in map(str.strip, cell.split(",")) if part and not _SUFFIX.fullmatch(part)]
    if len(parts) % 2 == 0 and all(map(_INITIALS.fullmatch, parts[1::2])):
        return [f"{family}, {given}" for family, given in zip(parts[::2], parts[1::2], strict=True)]
    if len(parts) < 2 or all(" " in part for part in parts):
        return parts
    if len(parts) == 2:
        return [cell]
    raise ValueError("its commas may or may not separate people")


def _person(item: Any) -> Person:
    if isinstance(item, list):  # arXiv's family name, given names and suffix.
        return Person(_spelled(item[0]), _spelled(item[1]))
    if isinstance(item, dict):
        if "family" in item:
            return Person(_spelled(item["family"]), _spelled(item.get("given") or ""))
        if "literal" in item or "sequence" in item:  # A group, in CSL and in Crossref.
            return Person("", "")
        author = item.get("author") or item
        name = author.get("display_name") or item.get("raw_author_name") or item["name"]
        return _person(name)._replace(id=text(author.get("id") or ""))
    name = _spelled(item)
    if with_id := re.fullmatch(r"(.*) \(([0-9]+)\)", name):
        return _named(with_id[1])._replace(id=with_id[2])
    return _named(name)


def _named(name: str) -> Person:
    if _NO_PERSON.search(name):
        return Person("", "")
    if "," in name:
        family, *rest = (part.strip() for part in name.split(","))
        return Person(family, " ".join(part for part in rest if part and not _SUFFIX.fullmatch(part)))
    words = [word for word in name.split() if not _SUFFIX.fullmatch(word)]
    end = len(words)
    while end > 1 and words[end - 1].isupper() and _INITIALS.fullmatch(words[end - 1]):
        end -= 1
    if end < len(words):
        return Person(" ".join(words[:end]), " ".join(words[end:]))
    # Particles, as in "van der Waals", belong to the family name.
    start = len(words) - 1
    while start > 1 and words[start - 1].islower():
        start -= 1
    return Person(" ".join(words[start:]), " ".join(words[:start]))


def _spelled(value: object) -> str:
    """A name without TeX's accents and braces."""
    name = _TEX_ACCENT.sub(lambda match: match[2] + _ACCENTS[match[1]], text(value))
    return unicodedata.normalize("NFC", re.sub("[{}]", "", name))


class _Key(NamedTuple):
    """A name without letter case, accents or punctuation. `given` is "" if it has only initials."""

    family: str
    initials: str
    given: str


@lru_cache(maxsize=4096)
def _key(family: str, given: str) -> _Key:
    words = re.findall(r"[^\W\d_]+", given)
    # In a name that is all capitals, "IAN" is no run of initials.
    is_run = given.isupper() and len(given) <= (2 if family.isupper() else 4)
    if is_run or all(len(word) == 1 for word in words):
        return _Key(fold(family), fold("".join(words)), "")
    return _Key(fold(family), fold("".join(word[0] for word in words)), fold(given))


def _fullest(people: Iterable[Person]) -> Person:
    return max(people, key=lambda one: (len(_key(*one[:2]).given), not one.name.isupper(), one.name))


def one_name_each(papers: list[list[Person] | None]) -> list[list[str] | None]:
    """Each paper's authors, with the spellings of one person replaced by the fullest."""
    by_id: defaultdict[str, set[Person]] = defaultdict(set)
    for paper in papers:
        for person in paper or ():
            if person.id:
                by_id[person.id].add(person)
    of_id = {id: _fullest(people) for id, people in by_id.items()}
    spellings: defaultdict[_Key, set[Person]] = defaultdict(set)
    rows: defaultdict[_Key, set[int]] = defaultdict(set)
    keys: list[list[_Key]] = []
    for row, paper in enumerate(papers):
        people = [of_id.get(person.id, person) for person in paper or ()]
        keys.append([_key(person.family, person.given) for person in people])
        for key, person in zip(keys[row], people, strict=True):
            spellings[key].add(person)
            rows[key].add(row)
    names = {key: _fullest(people).name for key, people in spellings.items()}
    in_full: defaultdict[_Key, list[_Key]] = defaultdict(list)
    for key in names:
        if key.given:
            in_full[key._replace(given="")].append(key)

    def coauthors(key: _Key) -> set[tuple[str, str]]:
        return {other[:2] for row in rows[key] for other in keys[row]} - {key[:2]}

    for short, (full, *rivals) in in_full.items():
        if short not in names or rivals or rows[short] & rows[full]:
            continue
        if len(short.initials) > 1 or coauthors(short) & coauthors(full):
            names[short] = names[full]
    return [[names[key] for key in of_paper] or None for of_paper in keys]
