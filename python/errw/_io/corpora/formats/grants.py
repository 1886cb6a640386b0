"""Tables of grants. Renewals that repeat an abstract merge, and one with a new abstract has its own date."""

from xml.etree.ElementTree import Element

import polars as pl

from errw._io import dates
from errw._io.corpora import values
from errw._io.corpora.formats.dialect import Dialect, read_years
from errw._io.corpora.formats.xml_records import first, xml_format
from errw._io.tables.table import Table

# Each has the names of its web export, its API and its bulk files.
NSF = Dialect(
    name="NSF",
    marks=(
        ("AwardNumber", "StartDate"),
        ("abstractText", "startDate"),
        ("awardeeName", "fundsObligatedAmt"),
        ("awd_id", "awd_eff_date"),
    ),
    text=("Abstract", "abstractText", "awd_abstract_narration"),
    title=("Title", "awd_titl_txt"),
    date=("StartDate", "awd_eff_date"),
    date_order="mdy",
    id=("AwardNumber", "awd_id", "id"),
    is_renewed=True,
    has_file_per_record=True,
)

#: The folded columns of ExPORTER's files of abstracts, which have no dates.
EXPORTER_ABSTRACTS = frozenset({"applicationid", "abstracttext"})
JOIN_EXPORTER = "join ExPORTER's projects (PRJ) and abstracts (PRJABS) on APPLICATION_ID, and read the result"

_BUDGET_START = ("Budget Start Date", "budget_start")
_PROJECT_START = ("Project Start Date", "PROJECT_START")
_NOTICE = ("Award Notice Date",)
_FISCAL_YEAR = ("Fiscal Year", "FY")


def _read_award_date(table: Table, order: str | None) -> pl.DataFrame:
    """The date of each award. All awards of a project have its start, which may be decades before."""
    spelled = [values.spelled_dates(table.get(*names)) for names in (_BUDGET_START, _PROJECT_START, _NOTICE)]
    order = order or dates.usual_order(pl.concat(spelled), "mdy")
    budget, project, notice = (
        dates.read_parts(table, dates.spell_out_numbers(table, column), order) for column in spelled
    )
    fiscal = read_years(table, table.get(*_FISCAL_YEAR))
    # A fiscal year begins on 1 October of the year before.
    first_year = project["year"] + (project["month"] >= 10).fill_null(False).cast(pl.Int32)
    is_renewal = (first_year < fiscal["year"].fill_null(notice["year"])).fill_null(False)
    parts = budget
    for other in (project.select(pl.when(~is_renewal).then(pl.all()).name.keep()), notice, fiscal):
        is_known = parts["year"].is_not_null()
        parts = pl.DataFrame([parts[name].zip_with(is_known, other[name]) for name in parts.columns])
    return parts


NIH = Dialect(
    name="NIH RePORTER",
    marks=(
        ("Project Number", "Project Title"),
        ("appl_id", "project_title"),
        ("APPLICATION_ID", "PROJECT_TITLE"),
    ),
    text=("Project Abstract", "abstract_text"),
    title=("Project Title",),
    date=(*_BUDGET_START, *_PROJECT_START, *_NOTICE, *_FISCAL_YEAR),
    is_renewed=True,
    date_order="mdy",
    id=("Application ID", "appl_id", "Project Number"),
    keywords=("Project Terms", "pref_terms"),
    advice=f"export it again with abstracts, or {JOIN_EXPORTER}",
    read_date=_read_award_date,
)


def _award_fields(award: Element) -> dict[str, object]:
    paths = {
        "AwardNumber": "AwardID",
        "Title": "AwardTitle",
        "StartDate": "AwardEffectiveDate",
        "Abstract": "AbstractNarration",
    }
    return {name: first(award, path) for name, path in paths.items()}


NSF_XML = xml_format("NSF XML", mark=r"<Award>\s*<Award", tags=("Award",), fields=_award_fields, dialect=NSF)
