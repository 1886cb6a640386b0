"""The columns that a corpus needs: those the user names, and those the file's dialect knows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from errw._base.names import fold
from errw._io.corpora.formats import grants, plain
from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.registry import DIALECTS, TAGGED_FORMATS, XML_FORMATS
from errw._io.corpora.selection import Selection
from errw._io.tables.table import listing

_ALL_DIALECTS = (*DIALECTS, *(tagged.dialect for tagged in (*TAGGED_FORMATS, *XML_FORMATS)))
_KNOWN = frozenset(name for dialect in _ALL_DIALECTS for name in dialect.columns)
_KEYWORDS = frozenset(fold(name) for dialect in _ALL_DIALECTS for name in dialect.keywords)
_UNRECOGNISED = (
    "not a format that errw reads. It reads the usual exports of bibliographic databases, such as RIS, "
    "BibTeX and MEDLINE, and CSV, Excel, Parquet or JSON tables with a text and a date column, which text= "
    "and date= (--text, --date) can name"
)


@dataclass(frozen=True)
class CorpusRequest:
    """The options of `read_corpus`.

    Attributes:
        named: The column given for each of "text", "date", "id", "title" and "keywords", where one was.
    """

    named: Mapping[str, str]
    date_order: str | None
    selection: Selection

    def wants(self, name: str) -> bool:
        folded = fold(name)
        if "keywords" in self.named and (folded in _KEYWORDS or plain.dialect([folded]).keywords):
            return True
        given = (*self.named.values(), *self.selection.columns)
        return folded in _KNOWN or plain.may_use(folded) or folded in map(fold, given)

    def why_unusable(self, names: Sequence[str]) -> str | None:
        folded = {fold(name) for name in names if name}
        dialect = dialect_of(names)
        if dialect.name:
            return None
        if not folded:
            return _UNRECOGNISED
        if folded == grants.EXPORTER_ABSTRACTS:
            return f"these abstracts have no dates; {grants.JOIN_EXPORTER}"
        found = {role for role, name in self.named.items() if fold(name) in folded}
        has_keywords = "keywords" in found or ("keywords" in self.named and dialect.keywords)
        if not (dialect.text or "text" in found or has_keywords):
            return self.missing(
                "text" if "text" in self.named or "keywords" not in self.named else "keywords", names
            )
        if not (dialect.date or dialect.year or "date" in found):
            return self.missing("date", names)
        return None

    def missing(self, role: str, names: Sequence[str]) -> str:
        """The message for a table in which no column plays `role`."""
        if role in self.named:
            return f"there is no column {self.named[role]!r} ({role}=, --{role}) among {listing(names)}"
        return f"no {role} column was found among {listing(names)}; name it with {role}= (--{role})"


def dialect_of(names: Sequence[str]) -> Dialect:
    """The database that writes these columns, or else what their names suggest."""
    folded = {fold(name) for name in names}
    usual = plain.dialect(folded)
    known = next((dialect for dialect in DIALECTS if dialect.recognises(folded)), None)
    if known is None:
        return usual
    # People rename columns, so a part that has none of the database's names is sought under the usual ones.
    renamed: dict[str, Any] = {
        role: getattr(usual, role)
        for role in ("text", "title", "date", "year", "keywords")
        if getattr(usual, role) and not any(fold(name) in folded for name in getattr(known, role))
    }
    # Only for the fields that the database has: OpenAlex's "keywords" are not the authors'.
    # Nor is a database's column "Source" the journal: it has the name of the database.
    others = {
        field: tuple(name for name in names if name != "source") for field, names in usual.fields.items()
    }
    fields = {
        field: names if any(fold(name) in folded for name in names) else others.get(field, ())
        for field, names in known.fields.items()
    }
    return replace(known, fields=fields, **renamed)
