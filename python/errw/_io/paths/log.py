"""Cutting a log of events into paths: one for each user, and a new one after each pause."""

from datetime import timedelta

import polars as pl

from errw._base.wording import counted
from errw._io.paths.paths import Paths
from errw._io.paths.request import PathRequest
from errw._io.sequences import path_shapes, timeline
from errw._io.sequences.events import Events, sort_events
from errw._io.sequences.log_table import Log

# Unix times in seconds, from 1973 to 2286.
_UNIX_SECONDS = (1e8, 1e10)


def to_paths(logs: list[Log], request: PathRequest) -> Paths:
    """The paths in logs that have the same columns. Users come in the order of their first events."""
    events = sort_events(logs, request.log)
    source = events.table.source
    path_shapes.notice_column(source, events.frame["item"], logs[0].chosen)
    frame = _by_user(events)
    has_users = "user" in frame.columns
    starts = pl.col("user").is_first_distinct() if has_users else pl.int_range(pl.len()) == 0
    cuts = ["for each user"] if has_users else []
    if request.pause is not None:
        if logs[0].chosen.time is None:
            raise source.error("pause= (--pause) needs a column of times; name it with time= (--time)")
        is_late, length = _after_pause(events, request.pause)
        starts |= is_late.fill_null(False)
        cuts.append(f"after each pause of more than {length}")
    if not cuts:
        source.notice(
            "the whole log was read as one path; to split it, pass user= or pause= (--user, --pause)"
        )
    grouped = frame.group_by(starts.cum_sum().alias("path"), maintain_order=True).agg(pl.exclude("time"))
    names = None
    if has_users:
        users = grouped.select(pl.col("user").list.first())
        name = pl.col("user")
        if request.pause is not None:
            name = pl.format("{}/{}", name, pl.int_range(1, pl.len() + 1).over("user"))
        names = users.select(name).to_series().to_list()
    return Paths(
        source=source,
        reading=f"{events.reading}; a new path {' and '.join(cuts)}" if cuts else events.reading,
        nodes=grouped["item"],
        place=lambda row, position: events.table.place(grouped["row"][row][position]),
        names=names,
    )


def _by_user(events: Events) -> pl.DataFrame:
    """The events, with each user's together and still in the order of time."""
    frame = events.frame
    if "user" not in frame.columns or frame["user"].is_null().all():
        return frame.drop("user", strict=False)
    if len(rows := frame.filter(pl.col("user").is_null())["row"].sort()):
        events.table.source.notice(
            f"left out {counted(len(rows), 'row')} without a user, the first at {events.table.place(rows[0])}"
        )
    numbered = frame.drop_nulls("user").with_row_index("order")
    return numbered.sort(pl.col("order").min().over("user"), "order").drop("order")


def _after_pause(events: Events, pause: float | timedelta) -> tuple[pl.Expr, str]:
    """Whether each event comes more than `pause` after the one above it, and that pause in words."""
    times, time = events.frame["time"], pl.col("time")
    length = pause.total_seconds() if isinstance(pause, timedelta) else pause
    if not times.dtype.is_numeric():
        gaps = (time - time.shift()).dt.total_microseconds() / 1e6
        return gaps > length, f"{length:g} s"
    units = timeline.per_second(times)
    per_second = 1 if units is None else units.drop_nulls()[0]
    if isinstance(pause, timedelta) and units is None and not times.is_between(*_UNIX_SECONDS).all():
        raise events.table.source.error(
            "its times are plain numbers of an unknown unit, so give pause= (--pause) as a number too"
        )
    exact = time.cast(pl.Int128) if times.dtype.is_integer() else time
    steps = (exact - exact.shift()).cast(pl.Float64)
    if isinstance(pause, timedelta):
        return steps > length * per_second, f"{length:g} s"
    if per_second > 1:
        events.table.source.notice(
            f"its times are in {timeline.UNITS[per_second]}, and so is pause= (--pause): {length:.15g} is "
            f"{length / per_second:g} s. For {length:.15g} s, pass {length * per_second:.0f} or a timedelta"
        )
    return steps > length, f"{length:g} in the unit of its times"
