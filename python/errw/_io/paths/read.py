"""`read_paths`."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Literal

from errw._base.errors import FormatError, warn
from errw._base.fork import fork_safe
from errw._base.paths import PathLike
from errw._io.files import Reader, path_list
from errw._io.footprint import Footprint
from errw._io.paths import assemble, detect, json_lists, lines, log, separators, table
from errw._io.paths.paths import Paths
from errw._io.paths.request import PathRequest
from errw._io.sequences import events, log_table
from errw._io.sequences.log_table import Log
from errw._io.sequences.request import Column, EventRequest
from errw._io.source import Opening, Source
from errw._sequences.sequences import Sequences

_FOOTPRINT = Footprint(per_byte=8, per_field=58, per_line=40)


@fork_safe
def read_paths(
    path: PathLike | Iterable[PathLike],
    *,
    back: Literal["step", "drop"] = "step",
    format: Literal["auto", "lines", "table", "events"] = "auto",
    separator: str | None = None,
    column: Column | None = None,
    counts: bool | Column | None = None,
    header: bool | None = None,
    item: Column | Sequence[Column] | None = None,
    time: Column | None = None,
    user: Column | None = None,
    pause: float | timedelta | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_damaged: bool = False,
) -> Sequences:
    """Read observed paths, such as clicks, trips or lists of words.

    Args:
        path: The file, compressed or not, or a folder, a zip archive, a glob pattern or a list of files.
        back: What to do with a back-click, written "<". "step" makes it a step to the node that a browser
            would go back to. "drop" removes it, with the node that it leaves.
        format: "lines" has one path a line, as in pathpy's .ngram files, or one a list in JSON. "table" has a
            column of paths. "events" is a log, as for `read_events`. "auto" tells them apart by the other
            options, and then by content.
        separator: What is between two nodes. By default it is found: a comma, a semicolon, a tab, spaces, a
            bar or an arrow.
        column: A table's column of paths, by name or by number from 0. By default it is found.
        counts: Whether each line ends with the number of times that its path was seen, or a table's column of
            such numbers. A path is repeated that often. By default this is told from the content.
        header: Whether the first row names the columns. By default that is told from the content.
        item: A log's column or columns of nodes, as in `read_events`.
        time: A log's column of times.
        user: A log's column of users, each of whom has a path.
        pause: In a log, a gap longer than this starts a new path. It is a timedelta or a number of seconds,
            or if the times are plain numbers, a number in their unit.
        date_order: "dmy" or "mdy", for a log in which dates like 01/02/2020 could be either.
        encoding: That of a file which is not UTF-8 or UTF-16, such as "gbk", "cp1251" or "cp932".
        skip_damaged: Whether to keep the whole rows of a file that is cut or damaged, and count the rest.

    Returns:
        The paths, whose items are strings. Those of a log with users are named "ann", or with `pause`,
            "ann/1", "ann/2" and so on.

    Raises:
        FormatError: The file holds no path, or can be read in two ways; a count is not a whole number; or a
            back-click has nowhere to go back to.
        ValueError: The options contradict each other, or the counts add up to more than fits in memory.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("clicks.txt").write_text("home;news;<;shop\\nshop;cart\\n")
        >>> [nodes.to_list() for nodes in errw.read_paths("clicks.txt")]
        [['home', 'news', 'home', 'shop'], ['shop', 'cart']]
        >>> errw.read_paths("clicks.txt", back="drop")[0].to_list()
        ['home', 'shop']
    """
    of_log = EventRequest.of(item=item, time=time, user=user, date_order=date_order, header=header)
    request = PathRequest.of(
        back=back, format=format, separator=separator, column=column, counts=counts, pause=pause, log=of_log
    )
    given = path_list("path", path)
    opening = Opening.checked(encoding, skip_damaged, _FOOTPRINT)
    reader = Reader(opening, warn, lambda source: _read_file(source, request), _memory_to_join)
    found = reader.read_all(given)
    logs = [(file, content) for file, content in found if isinstance(content, Log)]
    written = [([file.name], content) for file, content in found if isinstance(content, Paths)]
    if logs and written:
        raise FormatError(
            f"{logs[0][0].name}: it is a log of events, but {written[0][1].source.name} has whole paths; "
            "choose the files, or pass format= (--format)"
        )
    alike = events.of_one_kind(logs, reader) if logs else []
    reader.finish(given, found=bool(found), wanted="paths")
    if alike:
        written = [([each.table.source.name for each in alike], log.to_paths(alike, request))]
    return assemble.to_sequences(written, request.back)


def _memory_to_join(content: Paths | Log) -> float:
    return events.memory_to_join(content) if isinstance(content, Log) else assemble.memory_to_join(content)


def _read_file(source: Source, request: PathRequest) -> Paths | Log:
    format = request.format
    may_be_lists = format != "events" and request.separator is None and request.count_column is None
    if may_be_lists and json_lists.recognises(source):
        return json_lists.read(source, request)
    if format == "auto":
        format = detect.format_of(source, request)
    if format == "events":
        return log_table.read(source, request.log)
    paths = lines.read(source, request) if format == "lines" else table.read(source, request)
    if request.separator is None and not (paths.nodes.list.len() > 1).any():
        raise source.unrecognised(
            f"no path has more than one node; say what is between the nodes with {separators.OPTION}. "
            "For one node a line, use errw.read_sequence, or for a log, pass item= (--item)"
        )
    return paths
