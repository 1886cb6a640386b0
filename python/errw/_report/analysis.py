"""The report of an analysis."""

import math
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import polars as pl

from errw._base.wording import readable, window_text
from errw._io.saved.output import Output
from errw._report import parts
from errw._report.attachments import Attachments
from errw._report.page import page_output, text_table
from errw._report.python_code import analysis_code
from errw._report.sections import novelty
from errw._report.sections.comparison import compared
from errw._report.sections.explanation import explained
from errw._workflows.analysis.result import Analysis
from errw._workflows.analysis.sections import SECTIONS
from errw._workflows.analysis.users import FEWEST_EVENTS, MOST_ACTIVE
from errw.plot import zipf
from errw.plot._growth import growth_of
from errw.plot._users import user_exponents

_FREQUENT = 20
_LONGEST_ITEM_SHOWN = 200
_MOST_USERS_DRAWN = 2000


def analysis_output(analysis: Analysis, *, command: Sequence[str] | None = None) -> Output:
    """An analysis's page, figures and tables. Without a `command` that repeats it, Python code is shown."""
    summary, attached = analysis.summary, Attachments()
    attached.tables |= {"heaps": analysis.heaps, "items": analysis.items}
    if summary["beta"] is not None:
        with attached.panel("heaps") as ax:
            growth_of(analysis.heaps, "items", summary["window"], ax)
        attached.tables["heaps_windows"] = analysis.windows
    for section in SECTIONS:
        attached.tables |= section.tables_in(analysis)
    with attached.panel("zipf") as ax:
        zipf(analysis.items.select("rank", "count"), ax=ax)
    item = pl.col("item").cast(pl.String).str.head(_LONGEST_ITEM_SHOWN)
    is_mean = "sequences" in analysis.heaps
    name = "these sequences" if is_mean else "this sequence"
    if "file" in summary["settings"]:
        files = summary["settings"]["file"]
        name = readable(PurePath(files).name) if isinstance(files, str) else f"{len(files)} files"

    context = {
        "name": name,
        "is_mean": is_mean,
        "periods": novelty.calendar(attached, analysis.periods),
        "forecast": analysis.forecast,
        "ahead": novelty.forecast(attached, analysis.forecast, "items"),
        "explained": explained(attached, analysis.explanation),
        "longest": analysis.heaps["t"][-1],
        "windows": parts.windows(analysis.windows, summary["window"]),
        "shuffled": parts.beside_shuffles(attached, analysis.correlations, label="observed"),
        "fewest_events": FEWEST_EVENTS,
        "users": _users(attached, analysis),
        "compared": compared(attached, analysis.comparison),
        "frequent": analysis.items.head(_FREQUENT).select(Rank="rank", Item=item, Occurrences="count"),
    }
    return page_output(
        "analysis.html",
        summary,
        attached,
        context,
        notes=analysis.notes,
        command=command or analysis_code(analysis),
    )


def _users(attached: Attachments, analysis: Analysis) -> dict[str, Any] | None:
    """The users' exponents and correlations. None if no user has enough events."""
    if analysis.users is None or (within := analysis.user_correlations) is None:
        return None
    fitted = analysis.users.drop_nulls("beta")
    drawn = fitted.gather_every(math.ceil(len(fitted) / _MOST_USERS_DRAWN))
    with attached.panel("users") as ax:
        user_exponents(drawn, ax)
    rows = [
        (
            row["user"],
            row["events"],
            row["distinct"],
            f"{row['beta']:.2f}",
            window_text((row["window_start"], row["window_end"])),
        )
        for row in fitted.head(MOST_ACTIVE).to_dicts()
    ]
    return {
        "drawn": len(drawn),
        "most_active": text_table(["User", "Events", "Distinct", "β", "Window"], rows),
        "compared": within.realizations,
        "length": within.heaps["t"].max(),
        "shuffled": parts.beside_shuffles(attached, within, label="users", prefix="users_"),
    }
