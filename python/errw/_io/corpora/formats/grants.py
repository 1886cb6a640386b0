"""Tables of grants. A grant is dated by its start, and its renewals repeat its abstract, and so merge."""

from xml.etree.ElementTree import Element

from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.xml_records import first, xml_format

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
    has_file_per_record=True,
)

#: The folded columns of ExPORTER's files of abstracts, which have no dates.
EXPORTER_ABSTRACTS = frozenset({"applicationid", "abstracttext"})
JOIN_EXPORTER = "join ExPORTER's projects (PRJ) and abstracts (PRJABS) on APPLICATION_ID, and read the result"

NIH = Dialect(
    name="NIH RePORTER",
    marks=(
        ("Project Number", "Project Title"),
        ("appl_id", "project_title"),
        ("APPLICATION_ID", "PROJECT_TITLE"),
    ),
    text=("Project Abstract", "abstract_text"),
    title=("Project Title",),
    date=(
        "Project Start Date",
        "PROJECT_START",
        "Budget Start Date",
        "budget_start",
        "Award Notice Date",
        "Fiscal Year",
        "FY",
    ),
    date_order="mdy",
    id=("Application ID", "appl_id", "Project Number"),
    keywords=("Project Terms", "pref_terms"),
    advice=f"export it again with abstracts, or {JOIN_EXPORTER}",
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
