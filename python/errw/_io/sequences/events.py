"""A log of events: a table with an item, a time and perhaps a user, in one file or split over several."""

import dataclasses
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import polars as pl

from errw._base.errors import FormatError, warn
from errw._base.names import fold
from errw._base.paths import PathLike
from errw._base.wording import counted
from errw._io.files import File, Reader
from errw._io.missing import without_na
from errw._io.sequences import log_table, path_shapes, times
from errw._io.sequences.log_table import Log
from errw._io.sequences.request import EventRequest
from errw._io.sequences.services import SERVICES
from errw._io.sequences.words import as_items
from errw._io.source import Opening, Source, describe, say_reading
from errw._io.tables.table import Table, listing, text_bytes

#: Stands between the columns of an item that has several.
JOINER = " | "
# A log runs newest first even if a few rows, such as plays that were logged late, go the other way.
_STEPS_BACK_PER_STEP_FORWARD = 20
# The measured peak of joining and sorting: for a cell and a byte of text, and more for a time's bytes.
_CELL_MEMORY, _TEXT_MEMORY, _TIME_MEMORY = 40, 2, 8


class Events(NamedTuple):
    """The events of a log, and where they came from.

    Attributes:
        frame: The columns of `read_events`, and each event's `row` in `table`.
        reading: How the log was read, for `say_reading`.
    """

    frame: pl.DataFrame
    table: Table
    reading: str


def read_files(paths: Sequence[PathLike], request: EventRequest, opening: Opening) -> pl.DataFrame:
    """The events of these files, folders, patterns and archives, sorted by time."""
    reader = Reader(opening, warn, lambda source: log_table.read(source, request), memory_to_join)
    found = reader.read_all(paths)
    logs = of_one_kind(found, reader) if found else []
    reader.finish(paths, found=bool(logs), wanted="events")
    return to_events(logs, request)


def memory_to_join(log: Log) -> int:
    """The bytes that a log adds to the peak of `sort_events`."""
    columns = [log.table.get(name) for names in log.chosen.by_role.values() for name in names]
    size = sum(len(cells) * _CELL_MEMORY + text_bytes(cells) * _TEXT_MEMORY for cells in columns)
    if log.chosen.time is None:
        return size + log.table.height * _CELL_MEMORY
    return size + text_bytes(log.table.get(log.chosen.time)) * _TIME_MEMORY


def to_events(logs: list[Log], request: EventRequest) -> pl.DataFrame:
    """The events of logs that have the same columns, sorted by time."""
    events = sort_events(logs, request)
    path_shapes.notice_column(events.table.source, events.frame["item"], logs[0].chosen)
    say_reading([log.table.source.name for log in logs], events.reading)
    return events.frame.drop("row")


def sort_events(logs: list[Log], request: EventRequest) -> Events:
    """`to_events`, for a caller that has more to say of how the log was read."""
    log = logs[0]
    table = _unnested(_joined([_without_na(each) for each in logs]), log)
    if not table.height:
        raise table.source.error("the table has no rows")
    taken = log.chosen.by_role
    item, needs_artist = _items(table, log, request)
    columns = {"item": item, "time": pl.int_range(table.height, eager=True)}
    if not needs_artist:
        taken.pop("artist", None)
    others = [name for name in table.names if not any(name in names for names in log.chosen.by_role.values())]
    if log.chosen.time is not None:
        is_sure = "time" in request.named or log.chosen.service is not None
        columns["time"], used = times.read(
            table, log.chosen.time, others, request.date_order, is_sure=is_sure
        )
        taken["time"] = tuple(used)
    elif others:
        table.source.notice(
            "no time column was found, so the rows keep their order; name one with time= (--time)"
        )
    if log.chosen.user is not None:
        columns["user"] = as_items(table.get(log.chosen.user))
    events = pl.DataFrame(columns).with_row_index("row")
    _check_complete(table, events, [name for names in taken.values() for name in names])

    starts = [0, *accumulate(log.table.height for log in logs)]
    parts = [events[start:end].drop_nulls(["item", "time"]) for start, end in pairwise(starts)]
    backwards = _run_backwards(parts, log)
    parts = [
        part.reverse() if is_backward else part
        for part, is_backward in zip(parts, backwards, strict=True)
        if len(part)
    ]
    # Ties between files then go to the file that starts first, however the files are named.
    parts.sort(key=lambda part: (part["time"].min(), part["time"].max()))
    _notice_overlap(table, [part.drop("row") for part in parts])

    shown = {role: [name if log.has_names else int(name) for name in names] for role, names in taken.items()}
    service = log.chosen.service
    reading = describe(f"{service.name} {table.format}" if service else table.format, shown)
    if any(backwards):
        reading += ", newest first"
    return Events(pl.concat(parts).sort("time", maintain_order=True), table, reading)


def of_one_kind(found: list[tuple[File, Log]], reader: Reader[Any]) -> list[Log]:
    """The logs that belong together. A service's archive has other tables too, such as searches."""

    def kind(log: Log) -> object:
        return list(map(fold, (*log.chosen.item, log.chosen.time or "")))

    def rank(log: Log) -> int:
        return SERVICES.index(log.chosen.service) if log.chosen.service else len(SERVICES)

    main = min((log for _, log in found), key=rank)
    for file, log in found:
        if kind(log) == kind(main):
            continue
        cause = (
            f"{file.name}: it would be read as {describe('a log', log.chosen.by_role)}, unlike "
            f"{main.table.source.name}"
        )
        if main.chosen.service is None:
            raise FormatError(
                f"{cause}; choose the files, or name the columns with item= and time= (--item, --time)"
            )
        reader.skip(file, FormatError(cause))
    return [log for _, log in found if kind(log) == kind(main)]


def _without_na(log: Log) -> Table:
    """The table, with null for each item or user that R wrote as missing."""
    table = log.table
    if table.format.startswith(("JSON", "Parquet")):  # These have a null of their own.
        return table
    nouns = dict.fromkeys(log.chosen.item, "an item")
    if log.chosen.user is not None:
        nouns[log.chosen.user] = "a user"
    is_text = table.format != "Excel"
    labels = {
        name: without_na(table.source, table.get(name), noun, table.place, is_text=is_text)
        for name, noun in nouns.items()
    }
    return dataclasses.replace(table, columns={**table.columns, **labels})


def _joined(tables: list[Table]) -> Table:
    """Tables end to end, so that the order of day and month is settled once for all of them."""
    first = tables[0]
    if len(tables) == 1:
        return first
    starts = [0, *accumulate(table.height for table in tables)]

    def place(row: int) -> str:
        index = bisect_right(starts, row) - 1
        return f"{tables[index].source.name}, {tables[index].place(row - starts[index])}"

    return Table(
        source=Source(f"the log in {len(tables)} files", b""),
        format=first.format,
        names=first.names,
        columns={
            name: pl.concat([table.get(name).alias(name) for table in tables]) for name in first.columns
        },
        height=starts[-1],
        place=place,
    )


def _unnested(table: Table, log: Log) -> Table:
    """The table, with the value that a service keeps inside a JSON object in place of that object."""
    columns = dict(table.columns)
    for name, keys in log.chosen.service.inner.items() if log.chosen.service else ():
        if name in columns:
            cells = columns[name]
            inner = pl.coalesce(cells.str.json_path_match(f"$['{key}']") for key in keys)
            columns[name] = pl.select(
                pl.when(cells.str.starts_with("{")).then(inner).otherwise(cells)
            ).to_series()
    return dataclasses.replace(table, columns=columns)


def _items(table: Table, log: Log, request: EventRequest) -> tuple[pl.Series, bool]:
    """Each row's item, and whether its artist was needed to tell it from others of that name."""
    parts = [as_items(table.get(name)) for name in log.chosen.item]
    if len(parts) > 1 or log.chosen.artist is None:
        return (_join(parts) if len(parts) > 1 else parts[0]), False
    title, artist = parts[0], as_items(table.get(log.chosen.artist))
    works = pl.DataFrame({"title": title, "artist": artist}).drop_nulls().unique()
    shared = works["title"].filter(works["title"].is_duplicated()).unique()
    if shared.is_empty():
        return title, False
    if "item" in request.named:
        table.source.notice(
            f"several artists share {counted(len(shared), 'title')}, such as {shared.min()!r}; to tell them "
            f"apart, pass item={[*log.chosen.item, log.chosen.artist]} (--item, once for each)"
        )
        return title, False
    return _join([title, artist]).zip_with(title.is_in(shared.implode()).fill_null(False), title), True


def _join(parts: list[pl.Series]) -> pl.Series:
    """One item of several columns. A bar within a cell is doubled, so that different rows stay different."""
    frame = pl.DataFrame(
        {str(at): part.str.replace_all("|", "||", literal=True) for at, part in enumerate(parts)}
    )
    joined = pl.concat_str(pl.all().fill_null(""), separator=JOINER)
    return frame.select(pl.when(pl.any_horizontal(pl.all().is_not_null())).then(joined)).to_series()


def _check_complete(table: Table, events: pl.DataFrame, names: list[str]) -> None:
    incomplete = (events["item"].is_null() | events["time"].is_null()).arg_true()
    if len(incomplete) == table.height:
        raise table.source.error(
            f"no row has both an item and a time, in {listing(names)}; choose other columns with item= and "
            "time= (--item, --time)"
        )
    if len(incomplete):
        table.source.notice(
            f"{len(incomplete)} of {table.height} rows were left out for want of an item or a time, "
            f"the first at {table.place(incomplete[0])}"
        )


def _run_backwards(parts: list[pl.DataFrame], log: Log) -> list[bool]:
    """Whether each file runs newest first. One whose times are all equal runs as the others do."""
    shown = [_runs_backwards(part) for part in parts]
    usual = True in shown and False not in shown
    if log.chosen.service and log.chosen.time == log.chosen.service.time:
        usual |= log.chosen.service.newest_first
    return [usual if is_backward is None else is_backward for is_backward in shown]


def _runs_backwards(events: pl.DataFrame) -> bool | None:
    time = events["time"].to_physical()
    forward, back = time > time.shift(), time < time.shift()
    if not forward.any():
        return True if back.any() else None
    if "user" in events.columns:
        # In a log that is grouped by user, time starts again with each.
        same_user = events["user"].eq_missing(events["user"].shift())
        if (~same_user).sum() <= events["user"].n_unique():
            forward, back = forward & same_user, back & same_user
    return bool(back.sum() > _STEPS_BACK_PER_STEP_FORWARD * forward.sum())


def _notice_overlap(table: Table, parts: list[pl.DataFrame]) -> None:
    if len(parts) > 1 and (repeats := pl.concat(part.unique() for part in parts).is_duplicated().sum()):
        table.source.notice(
            f"{repeats} rows have the same item and time as a row of another file, and were all kept; "
            "if the files overlap, remove those rows"
        )
