"""The report of a study."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from errw._base.progress import progress
from errw._base.wording import MISSING, cell_text, interval_text, listed, readable, window_text
from errw._io.saved.output import Output
from errw._report import fields, novelty, sections
from errw._report.attachments import Attachments
from errw._report.comparison import compared
from errw._report.explanation import explained
from errw._report.page import page_output, sentence, text_table
from errw._report.python_code import study_code
from errw._statistics.heaps import window_table
from errw._statistics.registry import NUMBERS, PLOTS
from errw._workflows.study.result import Study, name_of
from errw._workflows.study.table_1 import COLUMNS, PAPER_FIELDS, is_fragmented, is_small
from errw.plot import _study as draw

_FREQUENT = 200
_RARE = 30
_MOST_FILES = 30
_MOST_NAMED = 3
_MOST_SET_ASIDE = 50
_LONGEST_TITLE = 200
_REASONS = {
    "duplicate": "duplicate",
    "damaged": "damaged",
    "without_date": "no date",
    "without_text": "no abstract",
}


class Sections(NamedTuple):
    """Some sections of the page: their figures and tables, and what else the template shows of them."""

    attached: Attachments
    context: dict[str, object]


@progress("Drawing the report")
def study_output(
    study: Study, *, command: Sequence[str] | None = None, drawn: Sections | None = None
) -> Output:
    """A study's page, figures and tables. Without a `command` that repeats it, Python code is shown.

    Its `first_sections` may already be `drawn`.
    """
    attached, context = drawn or first_sections(study)
    context = context | {
        "study": study,
        "explained": explained(attached, study.explanation),
        "sizes": fields.sizes(attached, study.sizes),
    }
    command = command or study_code(study)
    return page_output("study.html", study.summary, attached, context, notes=study.notes, command=command)


def first_sections(study: Study) -> Sections:
    """The sections that need neither the study's `sizes` nor its `explanation`."""
    summary, attached = study.summary, Attachments()
    with attached.panel("heaps") as ax:
        draw.growth(study, ax)
    attached.tables |= {"heaps": study.heaps, "heaps_windows": window_table(study.heaps)}
    if study.model_heaps is not None:
        attached.tables["model_heaps"] = study.model_heaps
    reached = study.horizons.drop_nulls("dw")
    if len(study.horizons):
        attached.tables["horizons"] = study.horizons
    if len(reached) > 1:
        with attached.panel("horizons") as ax:
            draw.horizons(reached, ax=ax)
    walk_shuffled = None
    if study.model_correlations is not None:
        walk_shuffled = sections.beside_shuffles(
            attached, study.model_correlations, label="walk", prefix="model_"
        )

    context = {
        "name": name_of(study) if study.fields is None else _names(study.fields["field"]),
        # Only years: a database that gives no more than the year leaves 1 January in the date.
        "years": list(dict.fromkeys(date[:4] for date in summary["dates"] or ())),
        "cautions": cautions(summary),
        "new": novelty.corpus_sections(attached, study.novelty),
        "ahead": novelty.forecast(attached, study.forecast, "concepts"),
        "fields": fields.fields(attached, study.fields),
        "table_1": table_1({"This corpus": study}),
        "windows": sections.windows(attached.tables["heaps_windows"], summary["window"], "The data's β"),
        "reached": reached,
        "horizons": text_table(
            ["Steps", "δw", "95% interval", "The walk's β"], map(_horizon_row, study.horizons.to_dicts())
        ),
        "matched": _matched(attached, study),
        "data_shuffled": sections.beside_shuffles(attached, study.correlations, label="data"),
        "walk_shuffled": walk_shuffled,
        "compared": compared(attached, study.comparison),
        **_concepts(attached, study),
        "records": _records(summary),
        "set_aside": _set_aside(attached, study.set_aside),
        "files": text_table(
            ["File", "Format", "Records"],
            [(readable(path), *rest) for path, *rest in study.files[:_MOST_FILES]],
        ),
    }
    return Sections(attached, context)


def _names(names: pl.Series) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else f"{len(names)} fields"


def match_sentence(match: pl.DataFrame) -> str:
    """Where the calibrated walk departs from the data at equal lengths."""
    ways = []
    for name, data, model in _known(match).filter("differs").select("statistic", "data", "model").rows():
        ways.append(NUMBERS[name].if_higher if model > data else NUMBERS[name].if_lower)
    return sentence("study_text.html", "match", match["length"][0], ways)


def cautions(summary: Mapping[str, Any]) -> list[str]:
    """What limits the meaning of the numbers for this corpus."""
    applies = {"small_corpus": is_small(summary), "fragmented_graph": is_fragmented(summary)}
    return [sentence("study_text.html", macro, summary) for macro in applies if applies[macro]]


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
    attached.tables["equal_lengths"] = study.match
    sides, headings = {"data": study.stretch_correlations, "walk": study.model_correlations}, {}
    for statistic in sections.described(study.model_correlations):
        name = f"equal_lengths_{statistic}"
        attached.tables[name] = pl.concat(
            result.tables[statistic].filter(series="observed").with_columns(series=pl.lit(side))
            for side, result in sides.items()
        )
        with attached.panel(name) as ax:
            draw.data_and_walk(statistic, attached.tables[name], ax)
        headings[name] = PLOTS[statistic].heading
    rows = _known(study.match).to_dicts()
    return {
        "sentence": match_sentence(study.match),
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
        sections.estimate(row[side], row[f"{side}_error"], number.style, missing="no repeats")
        for side in ("data", "model")
    )
    return number.label, data, walk, sections.DIFFERS[row["differs"]]


def _concepts(attached: Attachments, study: Study) -> dict[str, Any]:
    ranked = attached.tables["concepts"] = study.vocabulary.sort(
        "count", descending=True, maintain_order=True
    )
    frequent = ranked.head(_FREQUENT).with_row_index("Rank", offset=1)
    once = ranked.filter(count=1)["concept"]
    evenly = np.linspace(0, len(once) - 1, min(_RARE, len(once))).astype(int)
    shown = frequent.select("Rank", Concept="concept", Papers="documents")
    if study.novelty is not None:
        first_seen = study.novelty.concepts.select(Concept="concept", **{"First seen": "first_date"})
        shown = shown.join(first_seen, on="Concept", how="left", maintain_order="left")
    return {
        "frequent": shown,
        "rare": once.gather(evenly).to_list(),
        "share_seen_once": (ranked["count"] == 1).mean(),
    }


def _records(summary: Mapping[str, Any]) -> pl.DataFrame | None:
    if not (aside := summary["set_aside"]):
        return None
    rows = [
        ("Read", summary["records"]),
        ("Set aside: no abstract", aside["without_text"]),
        ("Set aside: no date", aside["without_date"]),
        ("Set aside: duplicate of another record", aside["duplicates"]),
        ("Studied", summary["papers"]),
    ]
    return text_table(["Records", "Number"], rows)


def _set_aside(attached: Attachments, records: pl.DataFrame | None) -> pl.DataFrame | None:
    """The first records set aside for each reason. Duplicates come first, being the ones to check."""
    if records is None or records.is_empty():
        return None
    attached.tables["set_aside"] = records
    first = pl.concat(records.filter(reason=reason).head(_MOST_SET_ASIDE) for reason in _REASONS)

    def named(title: str, id: str) -> pl.Expr:
        return pl.concat_str(
            pl.col(title).str.head(_LONGEST_TITLE), pl.format("[{}]", id), separator=" ", ignore_nulls=True
        )

    return first.select(
        Record=named("title", "id"),
        Where=pl.concat_str(
            pl.col("file").str.extract(r"([^/\\]*)$"), "place", separator=", ", ignore_nulls=True
        ),
        Reason=pl.col("reason").replace(_REASONS),
        **{"Copy kept": named("kept_title", "kept")},
    )
