"""The one place that opens input: every parser starts from a `Source`."""

import copy
import logging
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, Self, TypeAlias

from errw._base import checks
from errw._base.errors import FormatError, warn
from errw._base.paths import PathLike
from errw._base.wording import counted, listed
from errw._io import compression, encoding
from errw._io.compression import Content, Sieve
from errw._io.footprint import Footprint
from errw._io.saved.archive import is_archive_start

Notify: TypeAlias = Callable[[str], None]

#: Stands between the path of a zip archive and the name of a file in it.
IN_ARCHIVE = "::"
SKIP_OPTION = "skip_damaged=True (--skip-damaged)"
_HEAD_BYTES = 256 << 10
_PLAIN_TEXT = Footprint(per_byte=3)
_READINGS = logging.getLogger("errw.read")


class UnrecognisedError(FormatError):
    """A file is of no kind that the reader knows, as opposed to a damaged file of a known kind."""


@dataclass(frozen=True)
class Opening:
    """The options that all readers share.

    Attributes:
        encoding: That of any text which is not UTF-8 and has no byte-order mark.
        skip_damaged: Whether to leave out damaged records. None for a reader that has no such option.
        new_sieve: Makes what takes unwanted records out of one file while it is read, if anything does.
        footprint: The memory that the reader takes. A text is not decoded unless that much is free.
    """

    encoding: str | None = None
    skip_damaged: bool | None = None
    new_sieve: Callable[[], Sieve | None] = lambda: None
    footprint: Footprint = _PLAIN_TEXT

    @classmethod
    def checked(cls, name: object, skip_damaged: object, footprint: Footprint) -> Self:
        """Check the arguments of a public function."""
        return cls(encoding.check_name(name), checks.flag("skip_damaged", skip_damaged), footprint=footprint)


_DEFAULTS = Opening()


class Loss(NamedTuple):
    """A damaged record that was left out."""

    cause: str
    line: int | None


class Source:
    """The content of a file, decompressed, with its name for messages.

    Attributes:
        name: The path as the user gave it.
        data: The bytes after decompression. Text formats use `text` or `utf8` instead.
        is_cut: Whether the file is known to end early, so that even a last record that looks whole may not
            be.
        losses: The damaged records that have been left out.
        sifted: How many records were taken out before `data` was kept.
    """

    def __init__(
        self, name: str, data: bytes, *, notify: Notify = warn, opening: Opening = _DEFAULTS
    ) -> None:
        self.name = name
        self.data = data
        self.opening = opening
        self.is_cut = False
        self.sifted = 0
        self.losses: list[Loss] = []
        self._notify = notify

    @cached_property
    def utf8(self) -> bytes:
        """The content as valid UTF-8, with LF line ends and no byte-order mark."""
        self.opening.footprint.check(self.name, self.data)
        try:
            content = encoding.to_utf8(self.data, self.opening.encoding, self.notice, self.ends_early)
        except encoding.NotTextError as error:
            raise self.unrecognised(str(error)) from None
        except encoding.UndecodableError as error:
            raise self.error(str(error)) from None
        if not content or content.isspace():
            raise self.unrecognised("the file is empty")
        return content

    @cached_property
    def text(self) -> str:
        """`utf8` as a string. Split it at "\\n": `splitlines` also splits at characters that end no line."""
        return self.utf8.decode()

    @cached_property
    def head(self) -> str:
        """The start of `text`, enough to tell its format without decoding the rest."""
        return self.utf8[:_HEAD_BYTES].decode(errors="ignore")

    def rewritten(self, utf8: bytes) -> Self:
        """This file with another text on the same lines. Notices and losses still count for this one."""
        other = copy.copy(self)
        vars(other).pop("text", None)
        vars(other).pop("head", None)
        other.utf8 = utf8
        return other

    def error(self, cause: str, *, line: int | None = None) -> FormatError:
        """Return the error to raise for `cause`, naming this file and the line."""
        return FormatError(f"{self.name}{'' if line is None else f', line {line}'}: {cause}")

    def unrecognised(self, cause: str) -> UnrecognisedError:
        """Return the error to raise when this file is not of the kind asked for."""
        return UnrecognisedError(f"{self.name}: {cause}")

    def notice(self, message: str) -> None:
        """Tell the user what was assumed or left out in this file."""
        self._notify(f"{self.name}: {message}")

    def damaged(self, cause: str, *, line: int | None = None) -> None:
        """Raise for a damaged record, unless such records are to be left out. The caller then skips it."""
        self._require_skipping(cause, line)
        self.losses.append(Loss(cause, line))

    def ends_early(self, cause: str) -> None:
        """Raise for a file that is cut at an unknown place in a record, unless its start is to be kept."""
        self._require_skipping(cause, None)
        self.is_cut = True
        self.notice(f"{cause}; only its whole records were read")

    def notice_losses(self) -> None:
        """Count the damaged records in one notice, once the file has been read."""
        if self.losses:
            cause, line = self.losses[0]
            where = "" if line is None else f" is on line {line}"
            self.notice(f"left out {counted(len(self.losses), 'damaged record')}. The first{where}: {cause}")

    def _require_skipping(self, cause: str, line: int | None) -> None:
        if self.opening.skip_damaged is None:
            raise self.error(cause, line=line)
        if not self.opening.skip_damaged:
            raise self.error(f"{cause}; {SKIP_OPTION} keeps the whole records", line=line)


class Part(NamedTuple):
    """A file, or one of several in a zip archive, that is yet to be opened."""

    name: str
    load: Callable[[Sieve | None], Content]
    sieve: Sieve | None

    def open(self, opening: Opening, notify: Notify = warn) -> Source:
        """The source, unless it is empty or a result that errw saved."""
        content = self.load(self.sieve)
        source = Source(self.name, content.data, notify=notify, opening=opening)
        source.sifted = self.sieve.left_out if self.sieve else 0
        if content.is_cut:
            source.ends_early("the compressed data ends early, so the file is cut")
        if compression.Zip.of(self.name, content.data):
            raise source.unrecognised("this is a zip archive within another archive; unpack it")
        if not content.data:
            raise source.unrecognised("the file is empty")
        return source


def parts_of(path: PathLike, opening: Opening) -> list[Part]:
    """A file as its one part, or each file of a zip archive. Compression is told from the content.

    Raises:
        OSError: The file is missing, is a folder or may not be read.
        FormatError: It is too large, or is a damaged archive.
    """
    name, sieve, keep_cut = os.fspath(path), opening.new_sieve(), bool(opening.skip_damaged)
    data = compression.read_file(path, sieve)
    if is_archive_start(data):
        raise UnrecognisedError(f"{name}: errw saved this file, and errw.load opens it")
    archive = compression.Zip.of(name, data)
    if archive is None:
        return [Part(name, partial(compression.decompress, name, data, keep_cut=keep_cut), sieve)]
    if not archive.members:
        raise UnrecognisedError(f"{name}: this zip archive is empty")
    return [
        Part(
            name if len(archive.members) == 1 else f"{name}{IN_ARCHIVE}{member.filename}",
            partial(archive.read, member, keep_cut=keep_cut),
            opening.new_sieve(),
        )
        for member in sorted(archive.members, key=lambda member: member.filename)
    ]


def open_source(path: PathLike, opening: Opening = _DEFAULTS) -> Source:
    """Read one file, which may be compressed or alone in a zip archive."""
    parts = parts_of(path, opening)
    if len(parts) > 1:
        raise UnrecognisedError(f"{os.fspath(path)}: this is a zip archive of {len(parts)} files; unpack it")
    return parts[0].open(opening)


def file_of(name: str) -> str:
    """The path on disk of the source with this name."""
    return name.partition(IN_ARCHIVE)[0]


def describe(format: str, columns: Mapping[str, Sequence[str | int]]) -> str:
    """How a file was read: its format, and the columns taken for each role, by name or by number."""
    taken = [
        f"{role} from {listed(map(_column_text, names))}" for role, names in columns.items() if len(names)
    ]
    return f"{format}; {', '.join(taken)}" if taken else format


def reading_line(names: Sequence[str], description: str) -> str:
    """The line that says how these files were read."""
    others = f" and {counted(len(names) - 1, 'more file')}" if len(names) > 1 else ""
    return f"Read {names[0]}{others} as {description}."


def log_reading(line: str) -> None:
    """Give a `reading_line` to whoever listens, such as the command."""
    _READINGS.info("%s", line)


def say_reading(names: Sequence[str], description: str) -> None:
    """Log how these files were read."""
    log_reading(reading_line(names, description))


def _column_text(column: str | int) -> str:
    return f"column {column}" if isinstance(column, int) else repr(column[:40])
