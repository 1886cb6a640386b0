"""Tables of grants. Renewals that repeat an abstract merge, and one with a new abstract has its own date."""

from xml.etree.ElementTree import Element

import polars as pl

from errw._io import dates
from errw._io.corpora import values
from errw._io.corpora.formats.dialect import Dialect, read_years
from errw._io.corpora.formats.xml_records import first, texts, xml_format
from errw._io.tables.table import Table

_NSF_LEAD = ("PrincipalInvestigator", "pdPIName")
_NSF_OTHERS = ("Co-PIName(s)", "coPDPI")


def _joined(parts: list[pl.Series], separator: str) -> pl.Series:
    cells = pl.select(pl.concat_str(map(pl.lit, parts), separator=separator, ignore_nulls=True))
    return cells.to_series().replace("", None)


def _read_nsf_investigators(table: Table) -> pl.Series:
    """The principal investigator, and then the others."""
    in_parts = _joined([table.get("piLastName"), table.get("piFirstName")], ", ")
    # The API follows a name with an email address or an id.
    others = table.get(*_NSF_OTHERS).str.replace_all(r" (?:\S+@\S+|~[0-9]+)", "")
    others = others.str.replace_all(",", ";", literal=True)
    written = _joined([table.get(*_NSF_LEAD).fill_null(in_parts), others], ";")
    # In the bulk files, and only there, `pi` is a list of them all.
    return table.get("Investigators").fill_null(table.get("pi") if table.has("awd_id") else written)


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
    fields={
        "authors": (*_NSF_LEAD, *_NSF_OTHERS, "piLastName", "piFirstName", "pi", "Investigators"),
        "countries": ("awardeeCountryCode", "inst", "CountryName"),
        "type": ("AwardInstrument", "transType", "awd_istr_txt"),
    },
    read_fields={"authors": _read_nsf_investigators},
)

#: The folded columns of ExPORTER's files of abstracts, which have no dates.
EXPORTER_ABSTRACTS = frozenset({"applicationid", "abstracttext"})
JOIN_EXPORTER = "join ExPORTER's projects (PRJ) and abstracts (PRJABS) on APPLICATION_ID, and read the result"

_BUDGET_START = ("Budget Start Date", "budget_start")
_PROJECT_START = ("Project Start Date", "PROJECT_START")
_NOTICE = ("Award Notice Date",)
_FISCAL_YEAR = ("Fiscal Year", "FY")
_NIH_ALL = ("principal_investigators", "PI_NAMEs")
_NIH_LEAD = ("Contact PI / Project Leader", "contact_pi_name")
_NIH_OTHERS = "Other PI or Project Leader(s)"
_ACTIVITY = ("Activity", "activity_code")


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


def _read_nih_investigators(table: Table) -> pl.Series:
    """The web export has the contact and the others apart. ExPORTER marks the contact among them all."""
    apart = _joined([table.get(*_NIH_LEAD), table.get(_NIH_OTHERS)], ";")
    return table.get(*_NIH_ALL).fill_null(apart).str.replace_all(r"\(contact\)|Not Applicable", "")


def _read_activity(table: Table) -> pl.Series:
    """A code such as R01. Never the column `Type`, which says whether an award is new or renewed."""
    return table.get(*_ACTIVITY)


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
    fields={
        "authors": (*_NIH_ALL, *_NIH_LEAD, _NIH_OTHERS),
        "countries": ("Organization Country", "ORG_COUNTRY", "organization"),
        "type": _ACTIVITY,
    },
    read_fields={"authors": _read_nih_investigators, "type": _read_activity},
)


def _investigator(person: Element) -> str:
    given = " ".join(texts(person, "FirstName") + texts(person, "PI_MID_INIT"))
    return f"{first(person, 'LastName') or ''}, {given}"


def _award_fields(award: Element) -> dict[str, object]:
    paths = {
        "AwardNumber": "AwardID",
        "Title": "AwardTitle",
        "StartDate": "AwardEffectiveDate",
        "Abstract": "AbstractNarration",
        "AwardInstrument": "AwardInstrument/Value",
        "CountryName": "Institution/CountryName",
    }
    # One whose role changed is listed again.
    investigators = dict.fromkeys(map(_investigator, award.iterfind("Investigator")))
    return {name: first(award, path) for name, path in paths.items()} | {"Investigators": list(investigators)}


NSF_XML = xml_format("NSF XML", mark=r"<Award>\s*<Award", tags=("Award",), fields=_award_fields, dialect=NSF)
