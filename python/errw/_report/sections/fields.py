"""The sections of a study's report on size: fields at one size, and the corpus at several."""

from collections.abc import Mapping
from typing import Any, Literal

import polars as pl

from errw import plot
from errw._base.wording import MISSING, cell_text, interval_text
from errw._report.attachments import Attachments
from errw._report.page import text_table
from errw._report.sections.view import View
from errw._workflows.fields.compare import differ_in_variety
from errw._workflows.study.result import Study

_STYLES: dict[Literal["distinct", "beta", "dw"], str | None] = {"distinct": ",.0f", "beta": ".3f", "dw": None}


def _draw_fields(attached: Attachments, study: Study) -> dict[str, Any]:
    table = study.fields
    assert table is not None
    measures = [name for name in _STYLES if table[name].is_not_null().any()]
    for name in measures:
        with attached.panel(f"fields_{name}") as ax:
            plot.fields(table, measure=name, ax=ax)
    ranked = table.sort("distinct", maintain_order=True)
    return {
        "table": _field_rows(table),
        "panels": [f"fields_{name}" for name in measures],
        "differ": differ_in_variety(table),
        "least": ranked.row(0, named=True),
        "most": ranked.row(-1, named=True),
    }


def _field_rows(table: pl.DataFrame) -> pl.DataFrame:
    """The table of `compare_fields` as text, for a page or the terminal."""
    rows = [
        (
            row["field"],
            cell_text(row["papers"]),
            *(_with_interval(row, name, style) for name, style in _STYLES.items()),
        )
        for row in table.to_dicts()
    ]
    return text_table(["Field", "Papers", "Distinct concepts", "β", "δw"], rows)


def _field_remarks(study: Study) -> list[str]:
    assert study.fields is not None
    return [
        f"{name}, at {study.fields['length'][0]:,} uses: {distinct} concepts, β {beta}, δw {dw}."
        for name, _, distinct, beta, dw in _field_rows(study.fields).rows()
    ]


def _draw_sizes(attached: Attachments, study: Study) -> pl.DataFrame | None:
    """Attach how β and δw move with the number of papers, and return that as text. None for a single size."""
    table = study.sizes
    if table is None or len(table) < 2:
        return None
    with attached.panel("sizes_beta") as ax:
        plot.sizes(table, ax=ax)
    if table["dw"].count() > 1:
        with attached.panel("sizes_dw") as ax:
            plot.sizes(table, measure="dw", ax=ax)
    rows = [
        (cell_text(papers), cell_text(length), f"{beta:.3f}", cell_text(dw), cell_text(steps))
        for papers, length, beta, dw, steps in table.select("papers", "length", "beta", "dw", "steps").rows()
    ]
    return text_table(["Papers", "Uses", "β", "δw", "Steps"], rows)


def _with_interval(row: Mapping[str, Any], name: str, style: str | None) -> str:
    if row[name] is None:
        return MISSING
    value = cell_text(row[name]) if style is None else format(row[name], style)
    return f"{value} ({interval_text((row[f'{name}_low'], row[f'{name}_high']), style)})"


FIELDS = View(
    section="fields",
    heading="The fields at equal size",
    draw=_draw_fields,
    template="fields.html",
    remarks=_field_remarks,
)
SIZES = View(
    section="sizes",
    part="model",
    heading="How β and δw depend on the number of papers",
    draw=_draw_sizes,
    template="sizes.html",
)
