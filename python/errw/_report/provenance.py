"""The closing sections of a report: what was noted on the way, and how to repeat the run."""

from collections.abc import Mapping, Sequence
from typing import Any

from errw._report.page import Page

_MOST_NOTES = 30
_NAMES = {"python": "Python", "numpy": "NumPy", "polars": "Polars"}


def add_notes(page: Page, notes: Sequence[str]) -> None:
    """List what was assumed or skipped, if anything was."""
    if notes:
        more = [f"And {len(notes) - _MOST_NOTES:,} more."] if len(notes) > _MOST_NOTES else []
        page.bullets([*notes[:_MOST_NOTES], *more])


def add_repeat(page: Page, command: str | Sequence[str], summary: Mapping[str, Any]) -> None:
    """Add the section on repeating the run, from a summary with `seed` and `versions`."""
    versions = ", ".join(f"{_NAMES.get(name, name)} {number}" for name, number in summary["versions"].items())
    page.heading("Repeat this run")
    page.command(command)
    page.paragraph(
        f"Made with {versions}. With these versions, seed {summary['seed']} gives the same numbers on any "
        "number of threads. Beside this page, summary.json has the results and settings, the CSV files have "
        "the data of each figure, and figures/ has the figures."
    )


def readable(text: str) -> str:
    """`text` with the bytes of a file name that are not UTF-8 spelled out, so that a table can hold it."""
    return text.encode(errors="backslashreplace").decode()
