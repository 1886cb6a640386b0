"""The section of a report that compares the models."""

from typing import Any

import polars as pl

from errw._estimation.compare.result import Comparison
from errw._estimation.compare.scores import YARDSTICK
from errw._estimation.compare.verdict import series_title, statistic_title
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._statistics.registry import SCORES


def compared(attached: Attachments, comparison: Comparison | None) -> dict[str, Any] | None:
    """Attach the figures of `comparison.section`, and return what else it shows."""
    if comparison is None:
        return None
    with attached.panel("comparison") as ax:
        comparison.plot(ax=ax)
    closest = []
    for statistic in SCORES:
        models = comparison.table.filter(pl.col("model") != YARDSTICK, statistic=statistic).sort("distance")
        if len(models):
            name = f"comparison_{statistic}"
            with attached.panel(name) as ax:
                comparison.plot(statistic, ax=ax)
            closest.append((name, statistic_title(statistic), series_title(models["model"][0])))
    scored = comparison.table.filter("scored")["statistic"].unique(maintain_order=True)
    return {
        "comparison": comparison,
        "scored": [statistic_title(name) for name in scored],
        "on_small_world": not comparison.parameters.filter(model="walk", parameter="p").is_empty(),
        "ranking": _ranking(comparison),
        "best": comparison.ranking["among_best"].arg_true().to_list(),
        "closest": closest,
        "distances": _distances(comparison),
    }


def _ranking(comparison: Comparison) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "Model": series_title(row["model"]).capitalize(),
            "Score": f"{row['score']:.2f}\u00a0±\u00a0{row['sd']:.2f}",
            "Beats the shuffle": row["beats_shuffle"],
            "Parameters": _parameters(comparison.parameters.filter(model=row["model"])),
        }
        for row in comparison.ranking.iter_rows(named=True)
    )


def _parameters(parameters: pl.DataFrame) -> str:
    groups: dict[str, list[str]] = {}
    for _, name, value, statistic in parameters.iter_rows():
        groups.setdefault(statistic, []).append(f"{name} = {value:g}")
    return "; ".join(
        f"{', '.join(values)} from the {statistic_title(name)}" for name, values in groups.items()
    )


def _distances(comparison: Comparison) -> pl.DataFrame:
    rows: dict[str, dict[str, str]] = {}
    for row in comparison.table.iter_rows(named=True):
        distance = f"({row['distance']:.3f})" if row["fitted"] else f"{row['distance']:.3f}"
        cells = rows.setdefault(row["model"], {"Model": series_title(row["model"]).capitalize()})
        cells[statistic_title(row["statistic"]).capitalize()] = (
            f"{distance}\u00a0{'✓' if row['matches'] else '✗'}"
        )
    order = [*comparison.ranking["model"]]
    return pl.DataFrame([rows.pop(model) for model in order] + list(rows.values()))


COMPARISON = View(
    section="comparison",
    part="model",
    heading="Which model comes closest",
    draw=lambda attached, study: compared(attached, study.comparison),
    template="comparison.html",
    remarks=lambda study: [study.summary["comparison"]["verdict"]],
)
