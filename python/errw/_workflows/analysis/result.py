"""The result of `analyze`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from errw._base.fork import fork_safe
from errw._base.paths import PathLike, as_path
from errw._base.results import Display, Result
from errw._base.wording import cell_text, window_text
from errw._estimation.compare.result import Comparison
from errw._estimation.explain.result import Explanation
from errw._estimation.forecast.result import Forecast
from errw._io.saved.folders import claimed_for
from errw._statistics.pooled import Correlations
from errw._statistics.registry import DESCRIPTIONS


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis(Result):
    """How novelties appear in some data, and whether they are correlated, as `analyze` returns it.

    Attributes:
        summary: The main numbers, with the seed, the settings and the versions. It is what `summary.json`
            holds.
        heaps: S(t) at log-spaced times: `t`, `distinct`.
        windows: β over the last decade, the last two and so on: `start`, `end`, `beta`.
        correlations: The data beside its shuffles.
        items: Every item, the most frequent first: `rank`, `item`, `count`.
        users: If the data has users or several sequences, a row for each, the most active first: `user`,
            `events`, `distinct`, `median_gap` and, from 20 events, `beta`, `window_start` and `window_end`.
        user_correlations: The correlations within the most active users, all cut to one length.
        comparison: The ranking of models, if it was asked for.
        forecast: How many new items to expect if the data double.
        periods: If the events have dates, what each year, quarter or month brought: `period`, `start`,
            `uses`, `distinct`, `new_items`, `novelty_rate`, `extent`, `quota`, `extent_low`, `extent_high`
            and `is_complete`, as in `Novelty.periods`.
        explanation: What frequency, recency and links each explain: within each user, if there are
            users. If it is None, `summary["explanation_reason"]` says why.
        notes: What was assumed or skipped.

    Examples:
        >>> result = errw.analyze("the tide came in and the tide went out".split(), rng=1)
        >>> result.items.row(0)
        (1, 'the', 2)
        >>> result.save("tide").name
        'report.html'
    """

    summary: dict[str, Any]
    heaps: pl.DataFrame
    windows: pl.DataFrame
    correlations: Correlations
    items: pl.DataFrame
    users: pl.DataFrame | None = None
    user_correlations: Correlations | None = None
    comparison: Comparison | None = None
    notes: tuple[str, ...] = ()
    forecast: Forecast | None = None
    periods: pl.DataFrame | None = None
    explanation: Explanation | None = None

    @property
    def verdict(self) -> str:
        """Whether the order of the items matters, with a caution if many of them have the same time."""
        sentences = [self.summary["correlations"]["verdict"], self.summary.get("order_caution")]
        return " ".join(filter(None, sentences))

    @property
    def seed(self) -> int:
        """Pass it as `rng` to repeat the analysis."""
        return int(self.summary["seed"])

    @property
    def version(self) -> str:
        """The version of errw that made it."""
        return str(self.summary["versions"]["errw"])

    @fork_safe
    def save(self, folder: PathLike) -> Path:
        """Write `report.html`, `summary.json`, the tables and the figures, as `errw analyze` does.

        Args:
            folder: Where to write them. It is made if need be. If a file of yours there has the name of a
                result, it is kept as `NAME.bak`, with a `DataWarning`.

        Returns:
            The path of the report.

        Raises:
            ValueError: The folder holds a saved study or sweep.
        """
        from errw._report.analysis import analysis_output

        target = as_path(folder, "folder")
        with claimed_for(target, "analysis"):
            return analysis_output(self).write(target)

    def __repr__(self) -> str:
        summary = self.summary
        beta = "None"
        if summary["beta"] is not None:
            beta = f"{summary['beta']:.3f} in window {tuple(summary['window'])}"
        return f"Analysis({summary['sequence_length']} items, beta={beta}, seed={self.seed})"

    def _display(self) -> Display:
        facts = {name: f"{value} ({remark})" for name, value, remark in headlines(self.summary)}
        return Display(facts, remark=self.verdict)


def headlines(summary: dict[str, Any]) -> list[tuple[str, str, str]]:
    """The main numbers, as rows of a name, a value and a remark."""
    rows = [("Items", f"{summary['sequence_length']:,}", f"{summary['distinct']:,} distinct")]
    if summary["beta"] is not None:
        rows.append(("Exponent β", f"{summary['beta']:.3f}", window_text(summary["window"])))
    for description in DESCRIPTIONS.values():
        if values := summary["correlations"].get(description.key):
            shuffled = (
                f"shuffled: {cell_text(values['global'])} globally, {cell_text(values['local'])} locally"
            )
            rows.append((description.label, cell_text(values["observed"]), shuffled))
    if users := summary["users"]:
        rows.append(("Users", f"{users['count']:,}", f"{users['fitted']:,} with enough events for a fit"))
        if users["fitted"]:
            rows.append(("Median β of a user", f"{users['median_beta']:.3f}", "each in its last two decades"))
    return rows
