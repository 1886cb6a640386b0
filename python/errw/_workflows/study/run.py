"""`errw.study`: gather the material, and run the sections on it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from errw._base.fork import fork_safe
from errw._base.seeds import Rng
from errw._corpus.baseline import Baseline
from errw._corpus.concepts import Concepts
from errw._corpus.corpus import Corpus
from errw._corpus.omissions import omission_caution
from errw._corpus.terms.thesaurus import Thesaurus
from errw._io.corpora.read import CorpusInput
from errw._io.saved.output import summary_of
from errw._statistics.heaps_fit import Window
from errw._workflows import ties
from errw._workflows.sections import Findings, run_sections
from errw._workflows.study.material import Material, Options, gather
from errw._workflows.study.profiles import profiles_of
from errw._workflows.study.registry import SECTIONS, section_names
from errw._workflows.study.result import Study, study_of

_SET_ASIDE = ("without_text", "without_date", "duplicates")


@fork_safe
def study(
    paths: CorpusInput | Corpus | Concepts | None = None,
    *,
    sections: str | Iterable[str] | None = None,
    by: str | None = None,
    fields: Mapping[str, CorpusInput] | None = None,
    length: int | None = None,
    baseline: Baseline = None,
    thesaurus: Thesaurus | None = None,
    steps: int | None = None,
    window: Window = None,
    compare: bool = False,
    rng: Rng = None,
    threads: int | None = None,
) -> Study:
    """Find what is new in dated abstracts and what to expect next, and calibrate the walk on their concepts.

    If no reinforcement gives the data's exponent, or the corpus is too small to calibrate on, everything
    else is still measured: `summary["dw"]` is None, and `summary["dw_reason"]` says why.

    Args:
        paths: What `read_corpus` takes. To set the options of the reader or of the concepts, pass a
            `Corpus` or `Concepts`; the latter no longer knows the records set aside.
        sections: Those to compute, by default all: the group "overview" ("novelty", "trends", "topics",
            "contributors", "combinations"), the group "model" ("walk", "correlations", "sizes", "forecast",
            "explanation"), or any of their sections. Each gives the same result whichever others run. One
            that is left out is None, as are its keys in `summary`.
        by: A column that names each paper's field, or "year" or "decade". The 8 largest fields of at least 20
            papers are compared at one size, as in `compare_fields`. A column needs the paths of the files.
            Without such a column, or with a `Corpus`, "authors", "source", "countries", "type" and
            "author_keywords" are those of `Corpus.metadata`.
        fields: In place of `paths`, the paths of each field by its name. They are compared likewise, and the
            rest of the study is of all their papers together.
        length: The uses of concepts at which fields are compared. By default, half of the smallest field's.
        baseline: The first papers, which rankings leave out: their last year, month or day, or their share of
            the papers. By default 0.2.
        thesaurus: Corrections of the terms, as in `Corpus.terms`.
        steps: The length of the walks, as in `calibrate`. By default min(10^4, n_nodes / 10).
        window: The first and last t in which the data's β is fitted. By default, its last two decades.
        compare: Whether to rank the walk against the other models, as `errw.compare` does.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads measure the graph and run walks. It never changes the result.

    Returns:
        The novelties, the forecast, what each mechanism explains, and the calibrated walk with how well it
            matches. Its `save` writes the report.

    Raises:
        FormatError: A file cannot be read.
        ValueError: No record is usable, or the records hold almost no concept. The message says why.

    Examples:
        >>> result = errw.study("exports/", rng=1)
        >>> result.summary["papers"], 0 < result.summary["beta"] < 1
        (60, True)
        >>> errw.study("exports/", sections=["novelty"], rng=1).forecast is None
        True
    """
    options = Options.checked(
        sections=section_names(sections),
        by=by,
        fields=fields,
        length=length,
        baseline=baseline,
        thesaurus=thesaurus,
        steps=steps,
        window=window,
        compare=compare,
        rng=rng,
        threads=threads,
    )
    return run_study(gather(paths, options))


def run_study(material: Material, draw: Callable[[str, Study], None] | None = None) -> Study:
    """Run the sections that the options ask for.

    Where a core is idle, `draw` is called with a section's name and a study that has only that section.
    """
    options = material.options
    asked = {
        **dict.fromkeys(options.sections, True),
        "comparison": options.compare,
        "fields": material.fields,
    }
    findings = run_sections(
        SECTIONS,
        material,
        left_out=[section.name for section in SECTIONS if not asked.get(section.name)],
        threads=options.threads,
        draw=(lambda name, found: draw(name, _study(material, found))) if draw else None,
    )
    if material.terms is not None:
        findings.attributes["_profiles"] = profiles_of(material.terms, findings.attributes["topics"])
        # The metadata are parsed only as sections need them, so their notices come last.
        fields = material.terms._corpus._parsed()
        findings.notes += sorted(field.notice for field in fields.values() if field.notice)
    return _study(material, findings)


def _study(material: Material, findings: Findings) -> Study:
    concepts, report = material.concepts, material.corpus.report if material.corpus else None
    summary = {
        "papers": len(concepts.offsets) - 1,
        **_about_records(material.corpus),
        "papers_without_concepts": concepts.empty_documents,
        "sequence_length": len(material.codes),
        "concepts": len(concepts.vocabulary),
        "concept_definition": concepts._definition,
        "concepts_caution": omission_caution(concepts.settings),
        "beta": material.fit.beta,
        "window": material.fit.window,
        **findings.summary,
        "order_caution": ties.caution_for_papers(concepts),
        "seed": material.options.seed,
        "settings": material.settings,
    }
    return study_of(
        {
            "summary": summary_of("study", summary),
            "vocabulary": concepts.vocabulary,
            "heaps": material.heaps,
            "files": report.files if report else (),
            "notes": (*material.notes, *findings.notes),
            "readings": report.readings if report else (),
            "set_aside": report.set_aside if report else None,
            **findings.attributes,
        }
    )


def _about_records(corpus: Corpus | None) -> dict[str, Any]:
    if corpus is None:
        return dict.fromkeys(("dates", "records", "set_aside", "damaged", "left_out", "year_only"))
    dates, report = corpus.documents["date"], corpus.report
    return {
        "dates": [dates.min(), dates.max()],
        "records": report.records,
        "set_aside": {cause: getattr(report, cause) for cause in _SET_ASIDE},
        "damaged": report.damaged,
        "left_out": report.left_out,
        "year_only": report.year_only,
    }
