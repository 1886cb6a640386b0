"""What several reports share: estimates, β in other windows, and a sequence beside its shuffles."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from errw._base.wording import MISSING, window_text
from errw._report.attachments import Attachments
from errw._report.page import text_table
from errw._statistics.heaps import is_steady
from errw._statistics.pooled import Correlations, findings
from errw._statistics.registry import PLOTS
from errw._statistics.statistic import Number
from errw.plot._statistics import draw_statistic

DIFFERS = {True: "yes", False: "not clearly", None: "cannot tell"}


def estimate(value: float | None, error: float | None, style: str, *, missing: str) -> str:
    """A value in the format `style`, with its error if that shows."""
    if value is None:
        return missing
    if error is None or format(error, style) == format(0.0, style):
        return format(value, style)
    return f"{value:{style}}\xa0±\xa0{error:{style}}"


def check_rows(
    check: pl.DataFrame, numbers: Mapping[str, Number], model: str, baseline: tuple[str, str]
) -> dict[str, Any]:
    """A `check_table` as text, and the rows that differ. `baseline` is a column, and its heading."""
    # A result that a newer release saved may have other statistics.
    rows = [row for row in check.to_dicts() if row["statistic"] in numbers]
    texts = []
    for row in rows:
        number = numbers[row["statistic"]]
        data, walk, other = (
            estimate(row[side], row.get(f"{side}_sd"), number.style, missing=MISSING)
            for side in ("data", "model", baseline[0])
        )
        texts.append((number.label, data, walk, DIFFERS[row["model_differs"]], other))
    return {
        "table": text_table(["Statistic", "Data", model, "Differ?", baseline[1]], texts),
        "differing": [index for index, row in enumerate(rows) if row["model_differs"]],
    }


def windows(table: pl.DataFrame, used: Sequence[int], heading: str = "β") -> dict[str, Any] | None:
    """What `growth.other_windows` shows of a `window_table`. None if it has no other window to show."""
    if len(table) < 2:
        return None
    rows = [(window_text((start, end)), f"{beta:.3f}") for start, end, beta in table.iter_rows()]
    return {
        "table": text_table(["Window", heading], rows),
        "used": [index for index, (text, _) in enumerate(rows) if text == window_text(used)],
        "low": table["beta"].min(),
        "high": table["beta"].max(),
        "is_steady": is_steady(table),
    }


def beside_shuffles(
    attached: Attachments, result: Correlations, *, label: str, prefix: str = ""
) -> dict[str, Any]:
    """Attach the figures of `correlations.section`, with `prefix` before their names, and return the rest."""
    shown = []
    for name, finding in findings(result).items():
        with attached.panel(prefix + name) as ax:
            draw_statistic(name, result, label=label, ax=ax)
        shown.append((prefix + name, PLOTS[name].heading, finding))
    return {"findings": shown}
