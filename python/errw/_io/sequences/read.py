"""`read_sequence` and `read_events`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import polars as pl

from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.paths import PathLike, as_path
from errw._io.files import path_list
from errw._io.footprint import Footprint
from errw._io.missing import without_na
from errw._io.sequences import detect, events, log_table, path_shapes, words
from errw._io.sequences.request import Column, EventRequest
from errw._io.source import Opening, Source, UnrecognisedError, open_source, parts_of, say_reading
from errw._io.tables.read import is_container

_TEXT_FOOTPRINT = Footprint(per_byte=8, per_field=10, per_line=20)
_LOG_FOOTPRINT = Footprint(per_byte=9, per_line=95)
_READINGS = {"text": "running text, one item a word", "lines": "a list, one item a line"}


@fork_safe
def read_sequence(
    path: PathLike | Iterable[PathLike],
    *,
    format: Literal["auto", "text", "lines", "events"] = "auto",
    item: Column | Sequence[Column] | None = None,
    time: Column | None = None,
    date_order: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    skip_damaged: bool = False,
) -> pl.Series:
    """Read a file as a sequence of strings, for `heaps`, `zipf` and the other statistics.

    Args:
        path: The file, compressed or not. An event log may be in several, as for `read_events`.
        format: "text" gives the lower-cased words of running text in any alphabet, without Project
            Gutenberg's header and licence. In scripts written without spaces, such as Chinese or Thai, each
            character is an item. "lines" gives each line that is not blank. "events" gives the items of
            `read_events`. "auto" tells them apart by content.
        item: For an event log, the column or columns of items, as in `read_events`.
        time: For an event log, the column to sort by.
        date_order: "dmy" or "mdy", for a log in which dates like 01/02/2020 could be either.
        header: Whether a log's first row names its columns. By default that is told from the content.
        encoding: That of a file which is not UTF-8 or UTF-16, such as "gbk", "cp1251" or "cp932".
        skip_damaged: Whether to keep the whole rows of a file that is cut or damaged, and count the rest.

    Returns:
        The items, as a Series of strings.

    Raises:
        FormatError: The file holds no item, is a table that cannot be read as a log, or holds paths, which
            are for `read_paths`.

    Examples:
        >>> errw.read_sequence("novel.txt").head(3).to_list()
        ['the', 'tide', 'came']
    """
    options = {"item": item, "time": time, "date_order": date_order, "header": header}
    return read_items(path, format=format, encoding=encoding, skip_damaged=skip_damaged, **options)["item"]


def read_items(
    path: PathLike | Iterable[PathLike],
    *,
    format: str,
    encoding: str | None = None,
    skip_damaged: bool = False,
    **of_log: Any,
) -> pl.DataFrame:
    """`read_sequence` as a table with the column `item` and, for a log, the others of `read_events`."""
    kind = checks.choice("format", format, ("auto", "text", "lines", "events"))
    request = EventRequest.of(**of_log)
    opening, paths = Opening.checked(encoding, skip_damaged, _TEXT_FOOTPRINT), path_list("path", path)
    is_log = bool(request.named) or request.header is not None
    if kind in _READINGS:
        if is_log or len(paths) > 1:
            cause = (
                "several files are read only as one log"
                if len(paths) > 1
                else "item, time and header are for a log"
            )
            raise ValueError(f"{cause}, so they need format='events', got {format!r}")
        return _read_one(open_source(paths[0], opening), kind, request)
    is_one_file = len(paths) == 1 and as_path(paths[0]).exists() and not as_path(paths[0]).is_dir()
    if kind == "auto" and not is_log and is_one_file and len(parts := parts_of(paths[0], opening)) == 1:
        source = parts.pop().open(opening)
        kind = detect.format_of(source, request)
        if kind == "events" and not is_container(source):
            _LOG_FOOTPRINT.check(source.name, source.data)
        return _read_one(source, kind, request)
    return events.read_files(paths, request, replace(opening, footprint=_LOG_FOOTPRINT))


@fork_safe
def read_events(
    path: PathLike | Iterable[PathLike],
    *,
    item: Column | Sequence[Column] | None = None,
    time: Column | None = None,
    user: Column | None = None,
    date_order: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    skip_damaged: bool = False,
) -> pl.DataFrame:
    """Read a log of events from a CSV, Excel, Parquet or JSON table, sorted by time.

    The usual exports of Spotify, Last.fm, Netflix, Foursquare, Gowalla and MovieLens need no option. Events
    at the same time keep the order of the file, or the reverse if the file runs newest first. Rows without an
    item or a time are left out, with a `DataWarning` that counts them.

    Args:
        path: The file, compressed or not. For a log that is split over files, a folder, a zip archive, a glob
            pattern or a list.
        item: The column of items, by name or by number from 0. By default it is found by its name, as are the
            next two. With a list of columns, such as ["artist", "track"], an item is their cells together.
        time: The column of times: numbers, or dates with or without a time of day.
        user: The column that says whose event it is.
        date_order: "dmy" or "mdy", for a log in which dates like 01/02/2020 could be either.
        header: Whether a log's first row names its columns. By default that is told from the content.
        encoding: That of a file which is not UTF-8 or UTF-16, such as "gbk", "cp1251" or "cp932".
        skip_damaged: Whether to keep the whole rows of a file that is cut or damaged, and count the rest.

    Returns:
        A table with the columns `item` (String), `time` and, if the log has one, `user` (String). Numbers
            stay numbers, and dates become a Datetime, in UTC where they give an offset.

    Raises:
        FormatError: A column cannot be found, a time cannot be read, or the log holds no event.

    Examples:
        >>> errw.read_events("log.csv", time="played").columns
        ['item', 'time', 'user']
    """
    request = EventRequest.of(item=item, time=time, user=user, date_order=date_order, header=header)
    opening = Opening.checked(encoding, skip_damaged, _LOG_FOOTPRINT)
    return events.read_files(path_list("path", path), request, opening)


def _read_log(source: Source, request: EventRequest) -> log_table.Log:
    try:
        return log_table.read(source, request)
    except UnrecognisedError as error:
        if not is_container(source) and (cells := path_shapes.column_of_paths(source)) is not None:
            raise path_shapes.refusal(source, cells) from None
        raise UnrecognisedError(f"{error}; {path_shapes.ADVICE}") from None


def _read_one(source: Source, kind: str, request: EventRequest) -> pl.DataFrame:
    if kind == "events":
        table = events.to_events([_read_log(source, request)], request)
    else:
        items = words.read_words(source) if kind == "text" else words.read_lines(source)
        if items.is_empty():
            raise source.error("it has no word; for one item a line, pass format='lines' (--format)")
        if kind == "lines":
            # A list of items has no quotes to show that an NA is missing, so this only gives a notice.
            without_na(source, items, "an item", lambda row: f"item {row + 1}", is_text=False)
        say_reading([source.name], _READINGS[kind])
        table = items.to_frame("item")
    source.notice_losses()
    return table
