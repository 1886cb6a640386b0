"""Dropping the records of JSON Lines that `where` cannot select, so that they are never held in memory."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import Self

from errw import _core
from errw._base.names import fold
from errw._io.corpora.request import CorpusRequest
from errw._io.tables.json_records import whole_value
from errw._io.tables.table import as_cell

# JSON seldom escapes these characters, so a line can be searched for them without being parsed.
_UNESCAPED = re.compile(r"[A-Za-z0-9 ._:-]+")
_FILLED_LINE = re.compile(rb"[^\n]+")


class LineSieve:
    """Blanks the lines of one file that are surely not selected. Any line in doubt is left to the reader."""

    def __init__(self, request: CorpusRequest, where: dict[str, tuple[str, ...]]) -> None:
        self.left_out = 0
        self._request, self._where = request, where
        self._spellings = lru_cache(maxsize=4096)(self._find_spellings)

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
        keys = {fold(key) for key in _record(first)} if newline else set()
        present = [texts for name, texts in self._where.items() if fold(name) in keys]
        if not present:
            yield rest
            yield from chunks
            return
        sought = next((texts for texts in present if all(map(_UNESCAPED.fullmatch, texts))), [""])
        columns = [list(map(_unescaped_part, texts)) for texts in self._where.values()]
        sifter = _core.Sifter(list(sought), columns, lambda keys: self._spellings(tuple(keys)))
        for chunk in chain([rest], chunks):
            yield self._sifted(sifter, chunk, is_last=False)
        yield self._sifted(sifter, b"", is_last=True)

    def _sifted(self, sifter: _core.Sifter, chunk: bytes, *, is_last: bool) -> bytes:
        """The `sifter` blanks the lines that their bytes rule out, and the others are parsed here."""
        lines, blanked = sifter.sift(chunk, is_last)
        self.left_out += blanked
        return _FILLED_LINE.sub(self._kept_or_blank, lines)

    def _kept_or_blank(self, match: re.Match[bytes]) -> bytes:
        line = match[0]
        record = _record(line) if line.startswith(b"{") else {}
        for keys, texts in zip(self._spellings(tuple(record)), self._where.values(), strict=True):
            cells = [unicodedata.normalize("NFC", as_cell(record[key]) or "").casefold() for key in keys]
            if cells and not any(text.casefold() in cell for cell in cells for text in texts):
                self.left_out += 1
                return b""
        return line

    def _find_spellings(self, keys: tuple[str, ...]) -> list[list[str]]:
        """For each column of `where`, which of an object's keys name it."""
        # Anything but a record may be a page of them, and is not judged by its own fields.
        judged = keys if self._request.why_unusable(keys) is None else ()
        return [[key for key in judged if fold(key) == fold(name)] for name in self._where]


def _unescaped_part(text: str) -> str:
    """A part of `text`, perhaps empty, that is in the JSON of any value that holds the whole."""
    return text if _UNESCAPED.fullmatch(text) else max(re.findall("[a-z0-9]+", text), key=len, default="")


def _record(line: bytes) -> dict[str, object]:
    """The object on a line, or an empty one."""
    try:
        value = whole_value(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
