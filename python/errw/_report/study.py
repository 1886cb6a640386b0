"""The report of a study."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from errw._base.progress import progress
from errw._base.wording import counted, listed, readable, window_text
from errw._corpus.extractors.keywords import Keywords
from errw._corpus.omissions import counted_only, omission_caution
from errw._io.saved.names import METHODS
from errw._io.saved.output import Output
from errw._report.attachments import Attachments
from errw._report.explorer import explorer
from errw._report.methods import methods
from errw._report.page import page_output, sentence, text_table
from errw._report.python_code import study_code
from errw._report.script import script
from errw._report.sections.registry import VIEWS
from errw._report.sections.view import View
from errw._statistics.heaps import window_table
from errw._workflows.study.registry import SECTIONS
from errw._workflows.study.result import Study, name_of
from errw._workflows.study.table_1 import is_fragmented, is_small

_FREQUENT = 200
_RARE = 30
_MOST_FILES = 30
_MOST_NAMED = 3
#: The headline tells of records without an abstract from this share on.
_MANY_WITHOUT_TEXT = 0.1
_MOST_SET_ASIDE = 50
_LONGEST_TITLE = 200
_REASONS = {
    "duplicate": "duplicate",
    "damaged": "damaged",
    "without_date": "no date",
    "without_text": "no abstract",
}


class Drawing(NamedTuple):
    """The figures of one section, and what else its template shows."""

    attached: Attachments
    shown: object


def draw_section(name: str, study: Study) -> Drawing:
    """Draw the section of this name, which `study` has."""
    view, attached = next(view for view in VIEWS if view.section == name), Attachments()
    return Drawing(attached, view.draw(attached, study))


@progress("Drawing the report")
def study_output(
    study: Study, *, command: Sequence[str] | None = None, drawn: Mapping[str, Drawing] | None = None
) -> Output:
    """A study's page, figures and tables. Without a `command` that repeats it, Python code is shown.

    `drawn` has the sections that were drawn while others were computed.
    """
    summary, attached = study.summary, Attachments()
    attached.tables |= {"heaps": study.heaps, "heaps_windows": window_table(study.heaps)}
    for section in SECTIONS:
        attached.tables |= section.tables_in(study)
    shown = {}
    for view in _views_with_results(study):
        drawing = (drawn or {}).get(view.section) or draw_section(view.section, study)
        attached.add(drawing.attached)
        shown[view.section] = drawing.shown
    text = methods(study)
    attached.files[METHODS] = text.markdown().encode()
    context = {
        "script": script(),
        "explorer": explorer(study),
        "methods": text,
        "study": study,
        "views": VIEWS,
        "shown": shown,
        "name": name_of(study) if study.fields is None else _names(study.fields["field"]),
        # Only years: a database that gives no more than the year leaves 1 January in the date.
        "years": list(dict.fromkeys(date[:4] for date in summary["dates"] or ())),
        "omissions": _omissions(summary),
        "cautions": _cautions(summary),
        "is_small": is_small(summary),
        **_concepts(attached, study),
        "records": _records(summary),
        "set_aside": _set_aside(attached, study.set_aside),
        "files": text_table(
            ["File", "Format", "Records"],
            [(readable(path), *rest) for path, *rest in study.files[:_MOST_FILES]],
        ),
    }
    command = command or study_code(study)
    return page_output("study.html", summary, attached, context, notes=study.notes, command=command)


def terminal_opening(study: Study) -> list[str]:
    """What was studied, and the main findings on the field, as sentences."""
    summary = study.summary
    causes = {"without_text": "without abstract", "without_date": "without date", "duplicates": "duplicate"}
    counts = summary["set_aside"] or {}
    aside = ", ".join(f"{count:,} {causes[name]}" for name, count in counts.items() if count)
    about = [counted(summary["papers"], "paper") + (f" (set aside: {aside})." if aside else ".")]
    if summary["left_out"]:
        about.append(f"Not selected: {summary['left_out']:,}.")
    if summary["year_only"]:
        about.append(f"With only a year: {summary['year_only']:,}.")
    return [" ".join(about), *_omissions(summary), *_remarks(study, "field")]


def terminal_rows(study: Study) -> list[tuple[str, str, str]]:
    """The model's numbers, as rows of a name, a value and a remark."""
    summary = study.summary
    kept = counted_only(summary["settings"]["concepts"])
    about = f"{summary['concepts']:,} concepts, {window_text(summary['window'])}"
    beta = ("β of the data", f"{summary['beta']:.3f}", about + (f"; only {kept}" if kept else ""))
    return [beta, *(row for view in _views_with_results(study) for row in view.rows(study))]


def terminal_remarks(study: Study) -> list[str]:
    """What else must be said of the model."""
    return _remarks(study, "model") + _cautions(study.summary)


def _remarks(study: Study, part: str) -> list[str]:
    return [text for view in _views_with_results(study) if view.part == part for text in view.remarks(study)]


def _views_with_results(study: Study) -> list[View]:
    done = {section.name for section in SECTIONS if section.has_result(study)}
    return [view for view in VIEWS if view.section in done]


def _names(names: pl.Series) -> str:
    return listed(names) if len(names) <= _MOST_NAMED else f"{len(names)} fields"


def _omissions(summary: Mapping[str, Any]) -> list[str]:
    """The records and the concepts that the findings are not about. They are said before the findings."""
    sentences = []
    missing = (summary["set_aside"] or {}).get("without_text")
    if missing and missing >= _MANY_WITHOUT_TEXT * summary["records"]:
        text = "keywords" if summary.get("concept_definition") == Keywords.definition else "abstract"
        sentences.append(
            f"{missing:,} of the {summary['records']:,} records ({missing / summary['records']:.0%}) had no "
            f"{text} and were set aside. What looks new may have appeared in them first."
        )
    if caution := omission_caution(summary["settings"]["concepts"]):
        sentences.append(caution)
    return sentences


def _cautions(summary: Mapping[str, Any]) -> list[str]:
    """What limits the meaning of the numbers for this corpus."""
    applies = {"small_corpus": is_small(summary), "fragmented_graph": is_fragmented(summary)}
    cautions = [sentence("walk.html", macro, summary) for macro in applies if applies[macro]]
    rests_on_order = {"correlations", "explanation", "walk"} & set(summary["settings"].get("sections", ()))
    if summary.get("order_caution") and (rests_on_order or summary["comparison"]):
        return [summary["order_caution"], *cautions]
    return cautions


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
