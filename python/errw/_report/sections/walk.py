"""The sections of a study's report on the paper's model, and on the correlations that it is to explain."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from errw._base.wording import MISSING, cell_text, interval_text, window_text
from errw._corpus.omissions import counted_only
from errw._report import parts
from errw._report.attachments import Attachments
from errw._report.page import sentence, text_table
from errw._report.sections.view import View
from errw._statistics.heaps import window_table
from errw._statistics.pooled import described_tables
from errw._statistics.registry import NUMBERS, PLOTS
from errw._workflows.study.result import Study
from errw._workflows.study.table_1 import COLUMNS, PAPER_FIELDS
from errw._workflows.study.walk import at_equal_lengths
from errw.plot import _study as draw


def _draw_walk(attached: Attachments, study: Study) -> dict[str, Any]:
    assert study.horizons is not None
    with attached.panel("heaps") as ax:
        draw.growth(study, ax)
    reached = study.horizons.drop_nulls("dw")
    if len(reached) > 1:
        with attached.panel("horizons") as ax:
            draw.horizons(reached, ax=ax)
    shuffled = None
    if study.model_correlations is not None:
        shuffled = parts.beside_shuffles(attached, study.model_correlations, label="walk", prefix="model_")
    return {
        "counted": counted_only(study.summary["settings"]["concepts"]) or "concepts",
        "table_1": table_1({"This corpus": study}),
        "windows": parts.windows(window_table(study.heaps), study.summary["window"], "The data's β"),
        "reached": reached,
        "horizons": text_table(
            ["Steps", "δw", "95% interval", "The walk's β"], map(_horizon_row, study.horizons.to_dicts())
        ),
        "matched": _matched(attached, study),
        "shuffled": shuffled,
    }


def _rows(study: Study) -> list[tuple[str, str, str]]:
    summary = study.summary
    if summary["dw"] is None:
        return [("Reinforcement δw", MISSING, "could not be calibrated")]
    interval = f"95% interval {interval_text(summary['dw_interval'])}, for {summary['steps']:,} steps"
    rows = [("Reinforcement δw", cell_text(summary["dw"]), interval)]
    if study.match is not None and (tested := study.match["differs"].count()):
        differing = f"{study.match['differs'].sum()} of {tested}"
        rows.append(("Statistics that differ", differing, "between that walk and the data"))
    return rows


def _match_sentence(match: pl.DataFrame) -> str:
    """Where the calibrated walk departs from the data at equal lengths."""
    ways = []
    for name, data, model in _known(match).filter("differs").select("statistic", "data", "model").rows():
        ways.append(NUMBERS[name].if_higher if model > data else NUMBERS[name].if_lower)
    return sentence("walk.html", "match", match["length"][0], ways)


def table_1(studies: Mapping[str, Study]) -> pl.DataFrame:
    """A row of the paper's Table 1 for each study, by name, above the paper's own."""
    own = [(name, [study.summary[key] for key in COLUMNS]) for name, study in studies.items()]
    rows = []
    for name, (papers, nodes, degree, *to_two_places, dw) in [*own, *PAPER_FIELDS.items()]:
        rounded = [MISSING if value is None else f"{value:.2f}" for value in to_two_places]
        rows.append((name, cell_text(papers), cell_text(nodes), cell_text(degree), *rounded, cell_text(dw)))
    return text_table(["Field", "Papers", "N", "⟨k⟩", "C", "L", "β", "δw"], rows)


def _horizon_row(row: Mapping[str, Any]) -> tuple[int, str, str, str]:
    if row["dw"] is None:
        return row["steps"], MISSING, "out of reach", f"at most {row['highest_beta']:.3f}"
    beta = f"{row['beta']:.3f} ({window_text((row['window_start'], row['window_end']))})"
    return row["steps"], cell_text(row["dw"]), interval_text((row["dw_low"], row["dw_high"])), beta


def _matched(attached: Attachments, study: Study) -> dict[str, Any] | None:
    """The walk beside stretches of the data of the same length, if there is a walk."""
    if study.match is None or study.stretch_correlations is None or study.model_correlations is None:
        return None
    headings = {}
    for statistic in described_tables(study.model_correlations):
        name = f"equal_lengths_{statistic}"
        with attached.panel(name) as ax:
            draw.data_and_walk(statistic, at_equal_lengths(study, statistic), ax)
        headings[name] = PLOTS[statistic].heading
    rows = _known(study.match).to_dicts()
    return {
        "sentence": _match_sentence(study.match),
        "table": text_table(["Statistic", "Data", "Walk", "Differ?"], map(_match_row, rows)),
        "differing": [index for index, row in enumerate(rows) if row["differs"]],
        "headings": headings,
    }


def _known(match: pl.DataFrame) -> pl.DataFrame:
    """The rows that can be put into words. A study that a newer release saved may have others."""
    return match.filter(pl.col("statistic").is_in(list(NUMBERS)))


def _match_row(row: Mapping[str, Any]) -> tuple[str, ...]:
    number = NUMBERS[row["statistic"]]
    data, walk = (
        parts.estimate(row[side], row[f"{side}_error"], number.style, missing="no repeats")
        for side in ("data", "model")
    )
    return number.label, data, walk, parts.DIFFERS[row["differs"]]


def _draw_correlations(attached: Attachments, study: Study) -> dict[str, Any]:
    assert study.correlations is not None
    return parts.beside_shuffles(attached, study.correlations, label="data")


WALK = View(
    section="walk",
    part="model",
    heading="The paper's model: a reinforced walk on the corpus's graph",
    draw=_draw_walk,
    template="walk.html",
    rows=_rows,
    remarks=lambda study: [study.summary["dw_reason"]] if study.summary["dw"] is None else [],
)
CORRELATIONS = View(
    section="correlations",
    part="model",
    heading="Whether novelties are correlated",
    draw=_draw_correlations,
    template="correlations.html",
)
