"""Dropping the records of JSON Lines that `where` cannot select, so that they are never held in memory."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import Self

from errw._base.names import fold
from errw._io.corpora.request import CorpusRequest
from errw._io.tables.json_records import whole_value
from errw._io.tables.table import as_cell

# JSON writes these characters as they are, so a line can be searched for them without being parsed.
_UNESCAPED = re.compile(r"[A-Za-z0-9 ._:-]+")


class LineSieve:
    """Blanks the lines of one file that are surely not selected. Any line in doubt is left to the reader."""

    def __init__(self, request: CorpusRequest, where: dict[str, tuple[str, ...]]) -> None:
        self.left_out = 0
        self._where = {name: [text.casefold() for text in texts] for name, texts in where.items()}
        self._sought = [b""]  # A line that is to be selected has one of these.
        self._is_header = lru_cache(maxsize=4096)(lambda keys: request.why_unusable(keys) is None)

    @classmethod
    def of(cls, request: CorpusRequest, encoding: str | None) -> Self | None:
        """A new sieve, if there is anything to test. In a named `encoding`, only ASCII is sure to match."""
        where = {
            name: texts
            for name, texts in request.selection.where.items()
            if encoding is None or all(map(str.isascii, texts))
        }
        return cls(request, where) if where else None

    def __call__(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        first, newline, rest = next(chunks, b"").partition(b"\n")
        # The first record stays, to show which columns the file has.
        yield first + newline
        present = [name for name in self._where if newline and _cells(_record(first), name)]
        if not present:
            yield rest
            yield from chunks
            return
        plain = (self._where[name] for name in present if all(map(_UNESCAPED.fullmatch, self._where[name])))
        self._sought = [text.encode() for text in next(plain, [""])]
        unfinished = [rest]
        for chunk in chunks:
            unfinished.append(chunk)
            if b"\n" in chunk:
                whole, _, rest = b"".join(unfinished).rpartition(b"\n")
                yield self._sifted(whole) + b"\n"
                unfinished = [rest]
        yield self._sifted(b"".join(unfinished))

    def _sifted(self, text: bytes) -> bytes:
        lines = text.split(b"\n")
        for number, line in enumerate(lines):
            is_whole = line.startswith(b"{") and line.rstrip().endswith(b"}")
            may_match = any(map(line.lower().__contains__, self._sought))
            if is_whole and (not may_match or self._fails_a_column(_record(line))):
                lines[number] = b""
                self.left_out += 1
        return b"\n".join(lines)

    def _fails_a_column(self, record: dict[str, object]) -> bool:
        # Anything but a record may be a page of them.
        if not self._is_header(tuple(record)):
            return False
        for name, texts in self._where.items():
            cells = _cells(record, name)
            if cells and not any(text in cell for cell in cells for text in texts):
                return True
        return False


def _record(line: bytes) -> dict[str, object]:
    """The object on a line, or an empty one."""
    try:
        value = whole_value(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def _cells(record: dict[str, object], name: str) -> list[str]:
    """What the record has under each spelling of a column's name, without letter case."""
    values = (value for key, value in record.items() if fold(key) == fold(name))
    return [unicodedata.normalize("NFC", as_cell(value) or "").casefold() for value in values]
