"""The section on what each mechanism explains."""

from collections.abc import Mapping
from typing import Any

from errw._base.wording import cell_text, interval_text, parameter_text
from errw._estimation.explain.check import CHECKED
from errw._estimation.explain.result import Explanation
from errw._report.attachments import Attachments
from errw._report.page import text_table
from errw._report.parts import check_rows
from errw._report.sections.view import View
from errw.plot import continuations, gains


def explained(attached: Attachments, found: Explanation | None) -> dict[str, Any] | None:
    """Attach what `explanation.section` shows, and return the rest."""
    if found is None:
        return None
    with attached.panel("gains") as ax:
        gains(found, ax=ax)
    with attached.panel("continuations", "rows") as ax:
        continuations(found, ax=ax)
    return {
        "found": found,
        "has_graph": "clustering" in found.check["statistic"],
        "check": check_rows(found.check, CHECKED, "Open walk", ("frequency", "Frequency alone")),
        "parameters": text_table(
            ["Parameter", "Value", "95% interval"], map(_parameter_row, found.parameters.to_dicts())
        ),
    }


def _parameter_row(row: Mapping[str, Any]) -> tuple[str, str, str]:
    interval = row["status"] if row["low"] is None else interval_text((row["low"], row["high"]))
    return parameter_text(row["parameter"]), cell_text(row["value"]), interval


EXPLANATION = View(
    section="explanation",
    part="model",
    heading="Which mechanisms explain the next concept",
    draw=lambda attached, study: explained(attached, study.explanation),
    template="explanation.html",
)
