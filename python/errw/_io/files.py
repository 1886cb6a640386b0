"""From the paths that the user gives to the files in them: in folders, patterns and zip archives."""

import errno
import glob
import os
import re
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, Generic, NamedTuple, TypeVar

from errw._base.errors import FormatError
from errw._base.paths import PathLike, as_path
from errw._base.progress import progress
from errw._io.footprint import Joining
from errw._io.saved.folders import is_own_file
from errw._io.source import IN_ARCHIVE, Notify, Opening, Part, Source, UnrecognisedError, parts_of

# A README often quotes a BibTeX entry, and a script names columns, so their content cannot give them away.
_NOTES = re.compile(
    r"(?i)(read[ _-]?me|licen[cs]e|citation)(\.(txt|rst|cff|html?))?|.*\.(md|rmd|qmd|py|r|ipynb|sh)"
)
# Hidden files, and the locks and thumbnails that Office, Windows and macOS leave behind.
_CLUTTER = re.compile(r"(?s)\..*|~\$.*|__MACOSX|Thumbs\.db|desktop\.ini")
_CAUSES_SHOWN = 5

_Read = TypeVar("_Read")


class File(NamedTuple):
    """A file to read.

    Attributes:
        found_in: The folder, pattern or archive that it was found in, or None if it was named. Only a file
            that was found may be skipped for being of another kind.
    """

    name: str
    found_in: str | None


class Parsed(NamedTuple, Generic[_Read]):
    """What a file, or a member of an archive, holds, or else the error that says why it was not read."""

    name: str
    content: _Read | FormatError
    notices: Sequence[str] = ()


class Reader(Generic[_Read]):
    """Reads many files, and keeps count of those that it has to skip.

    Readers that are given the same dictionary as their `cache` open each file only once between them.

    Attributes:
        skipped: Each skipped file's name, and why.
    """

    def __init__(
        self,
        opening: Opening,
        notify: Notify,
        read: Callable[[Source], _Read],
        memory_to_join: Callable[[_Read], float],
        cache: dict[str, list[Parsed[_Read]]] | None = None,
    ) -> None:
        self.skipped: list[str] = []
        self._cache = cache
        self._opening, self._notify, self._read = opening, notify, read
        self._memory_to_join, self._joining = memory_to_join, Joining()

    def read_all(self, paths: Iterable[PathLike]) -> list[tuple[File, _Read]]:
        """What each file gives: in the order of the paths, and within a folder in the order of the names."""
        files = expand(paths)
        results: list[tuple[File, _Read]] = []
        with progress("Reading") as advance:
            for done, file in enumerate(files):
                advance(done / len(files))
                # A shell turns folder/* into names, so a README among several files counts as found too.
                if is_notes(file.name) and (file.found_in or len(files) > 1):
                    self.skipped.append(f"{file.name}: notes or code, not records")
                else:
                    results.extend(self._read_file(file, is_alone=len(files) == 1))
        return results

    def skip(self, file: File, error: FormatError) -> None:
        """Pass over a file that is of another kind, unless it was named."""
        if file.found_in is None:
            raise FormatError(str(error)) from None
        self.skipped.append(str(error))

    def finish(self, paths: Iterable[PathLike], *, found: bool, wanted: str) -> None:
        """Say what was skipped. If no file was `found` to hold what is `wanted`, raise instead."""
        if not found:
            causes = "".join(f"\n  {cause}" for cause in self.skipped[:_CAUSES_SHOWN])
            if len(self.skipped) > _CAUSES_SHOWN:
                causes += f"\n  and {len(self.skipped) - _CAUSES_SHOWN} more"
            raise FormatError(
                f"{', '.join(os.fspath(path) for path in paths)}: no file of {wanted} was found{causes}"
            )
        for cause in self.skipped:
            self._notify(f"skipped {cause}")

    def _read_file(self, file: File, *, is_alone: bool) -> Iterator[tuple[File, _Read]]:
        for name, content, notices in self._parse_or_recall(file.name):
            part = file if name == file.name else File(name, file.found_in or file.name)
            if isinstance(content, UnrecognisedError):
                self.skip(part, content)
            elif isinstance(content, FormatError):
                # No record can be saved from a zip archive that is cut, but other files can still be read.
                if is_alone or not self._opening.skip_damaged:
                    raise content
                self.skipped.append(str(content))
            else:
                self._joining.add(name, self._memory_to_join(content))
                for notice in notices:
                    self._notify(notice)
                yield part, content

    def _parse_or_recall(self, name: str) -> Iterator[Parsed[_Read]]:
        if self._cache is None:
            yield from self._parse_file(name)
        elif name in self._cache:
            yield from self._cache[name]
        else:
            parts = []
            for part in self._parse_file(name):
                parts.append(part)
                yield part
            self._cache[name] = parts

    def _parse_file(self, name: str) -> Iterator[Parsed[_Read]]:
        try:
            parts = parts_of(name, self._opening)
        except FormatError as error:
            yield Parsed(name, error.with_traceback(None))  # A traceback would keep the file in memory.
            return
        for part in parts:
            if len(parts) > 1 and is_notes(part.name):
                yield Parsed(part.name, UnrecognisedError(f"{part.name}: notes or code, not records"))
            elif len(parts) == 1 or not is_clutter(part.name):
                yield self._parse_part(part)

    def _parse_part(self, part: Part) -> Parsed[_Read]:
        held: list[str] | None = []

        def notify(notice: str) -> None:
            """Holds the notices back until it is known that the file is not skipped."""
            if held is None:
                self._notify(notice)
            else:
                held.append(notice)

        try:
            source = part.open(self._opening, notify)
            content = self._read(source)
        except UnrecognisedError as error:
            return Parsed(part.name, error.with_traceback(None))
        source.notice_losses()
        notices, held = held or [], None
        return Parsed(part.name, content, notices)


def path_list(argument: str, given: object, *, also: Callable[[object], bool] | None = None) -> list[Any]:
    """The value of an argument that takes a path or several, as a list. It may `also` take data frames."""

    def is_one(value: object) -> bool:
        return isinstance(value, str | os.PathLike) or (also is not None and also(value))

    inputs = [given]
    if isinstance(given, Iterable) and not (
        is_one(given) or isinstance(given, dict) or hasattr(given, "read")
    ):
        inputs = list(given)
    if not all(map(is_one, inputs)):
        kinds = "a file, folder, glob or data frame" if also else "a file, folder or glob"
        raise TypeError(f"{argument} must be {kinds}, or a list of them, got {reprlib.repr(given)}")
    if not inputs:
        raise ValueError(f"{argument} must name at least one file, got an empty list")
    return inputs


def expand(paths: Iterable[PathLike]) -> list[File]:
    """The files in these files, folders and glob patterns."""
    files: list[File] = []
    for given in (os.fspath(path) for path in paths):
        name = str(as_path(given)) if given else ""
        if name and Path(name).is_dir():
            files.extend(File(str(path), given) for path in _walk(Path(name), set()))
        elif name and Path(name).exists():
            files.append(File(given, None))
        elif matches := sorted(map(Path, glob.glob(name, recursive=True)), key=_natural):  # noqa: PTH207
            found = (path for match in matches for path in _matched(match))
            files.extend(File(str(path), given) for path in dict.fromkeys(found))
        else:
            cause = "No file matches this pattern" if re.search(r"[*?]", name) else "No such file or folder"
            raise FileNotFoundError(errno.ENOENT, cause, given)
    return files


def own_name(name: str) -> PurePosixPath:
    """The name of a source as a path in which an archive is one more folder."""
    return PurePosixPath(name.replace(IN_ARCHIVE, "/").replace(os.sep, "/"))


def is_notes(name: str) -> bool:
    """Whether a file's name says that it holds notes or code."""
    return _NOTES.fullmatch(own_name(name).name) is not None


def is_clutter(name: str) -> bool:
    """Whether a file's name says that a program left it behind."""
    return _CLUTTER.fullmatch(own_name(name).name) is not None


def _matched(path: Path) -> Iterator[Path]:
    if path.is_dir():
        yield from _walk(path, set())
    elif not is_own_file(path):
        yield path


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir(), key=_natural):
        if is_clutter(path.name):
            continue
        if path.is_dir():
            if path.resolve() not in seen:
                yield from _walk(path, seen)
        # A pipe would wait for ever. A broken link is kept, so that opening it reports the loss.
        elif (path.is_file() and not is_own_file(path)) or not path.exists():
            yield path


def _natural(path: Path) -> tuple[str, str]:
    """Sorts part2 before part10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), str(path)), str(path)
