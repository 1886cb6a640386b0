"""What the sections of a study work on: its options, and a corpus that is read once."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import polars as pl

from errw._base import checks
from errw._base.errors import warn
from errw._base.progress import progress
from errw._base.seeds import Rng, child_seed, seed_from
from errw._base.threads import in_background
from errw._base.wording import counted, listed
from errw._corpus.baseline import Baseline, checked_baseline, last_baseline_date
from errw._corpus.concepts import Concepts, what_a_concept_is
from errw._corpus.contributors.names import GROUPING_FIELDS, names_of_papers
from errw._corpus.corpus import Corpus
from errw._corpus.incidence import BYTES_PER_PAIR, dated_papers, sequence_codes
from errw._corpus.long_documents import outsized_notice, require_room_for_pairs
from errw._corpus.terms.result import Terms
from errw._corpus.terms.thesaurus import Thesaurus, read_rules
from errw._estimation.calibration import FEWEST_STEPS
from errw._io.corpora.read import CorpusInput, read_fields, read_with_groups
from errw._io.corpora.selection import Selection
from errw._io.source import file_of
from errw._io.tables.table import check_name
from errw._sequences.items import Codes
from errw._statistics.heaps import heaps, thinned
from errw._statistics.heaps_fit import HeapsFit, Window, fit_heaps
from errw._workflows.fields.sample import SHORTEST, Papers

_FEWEST_CONCEPTS = 3
_MOST_FIELDS, _FEWEST_PAPERS = 8, 20
_MOST_PAPERS_AT_ONCE = 100_000
_SECTIONS_OF_TERMS = frozenset(["trends", "topics", "contributors", "combinations"])


class Stream(IntEnum):
    """The released parts that draw random numbers. A new one takes `seed_for(options.seed, its_name)`."""

    PATH_LENGTH = 0
    CALIBRATION = 1
    MATCH = 2
    COMPARISON = 3
    SHUFFLES = 4
    SIZES = 5
    FIELDS = 6
    EXPLANATION = 7


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `study`."""

    sections: tuple[str, ...]
    by: str | None
    fields: Mapping[str, CorpusInput] | None
    length: int | None
    baseline: str | float | None
    thesaurus: Thesaurus | None
    steps: int | None
    window: tuple[int, int] | None
    compare: bool
    seed: int
    threads: int | None

    @classmethod
    def checked(
        cls,
        *,
        sections: tuple[str, ...],
        by: str | None,
        fields: Mapping[str, CorpusInput] | None,
        length: int | None,
        baseline: Baseline,
        thesaurus: Thesaurus | None,
        steps: int | None,
        window: Window,
        compare: bool,
        rng: Rng,
        threads: int | None,
    ) -> Options:
        """Check them, before any file is read."""
        if by is not None and fields is not None:
            raise ValueError("give by or fields, not both")
        if by is None and fields is None and length is not None:
            raise ValueError("length applies only with by or fields")
        if thesaurus is not None and _SECTIONS_OF_TERMS.isdisjoint(sections):
            raise ValueError("a thesaurus corrects the terms, which none of these sections uses: add trends")
        read_rules(thesaurus)
        bounds = checks.window(window)
        return cls(
            sections=sections,
            by=None if by is None else check_name("by", by),
            fields=None if fields is None else _checked_fields(fields),
            length=None if length is None else checks.integer("length", length, low=SHORTEST),
            baseline=checked_baseline(baseline),
            thesaurus=thesaurus,
            steps=None if steps is None else checks.integer("steps", steps, low=FEWEST_STEPS),
            window=None if bounds is None else (math.ceil(bounds[0]), math.floor(bounds[1])),
            compare=checks.flag("compare", compare),
            seed=seed_from(rng),
            threads=checks.threads(threads),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Material:
    """The data that every section's `compute` is given.

    Attributes:
        corpus: Without the texts of its documents, since the abstracts would be a third of a study's
            memory. None if the study was given `Concepts`.
        terms: Found while the abstracts were there, if a section needs them.
        codes: The sequence of concepts, as rows of their vocabulary.
        heaps: Its curve at log-spaced times, and `fit` the fit to the whole curve.
        fields: The papers of each field that is to be compared.
        settings: What the summary records of the options.
        notes: What was assumed or skipped so far.
    """

    options: Options
    corpus: Corpus | None
    concepts: Concepts
    terms: Terms | None
    codes: Codes
    heaps: pl.DataFrame
    fit: HeapsFit
    fields: Mapping[str, Papers]
    settings: Mapping[str, object]
    notes: tuple[str, ...]

    def seed(self, stream: Stream) -> int:
        return child_seed(self.options.seed, stream)

    def needed_terms(self) -> Terms:
        """`terms`, for a section that cannot run without them."""
        if self.terms is None:
            raise ValueError("the study was given ready concepts, and terms need the texts")
        return self.terms


def gather(
    source: CorpusInput | Corpus | Concepts | None,
    options: Options,
    *,
    reader: Mapping[str, Any] | None = None,
    extraction: Mapping[str, Any] | None = None,
) -> Material:
    """Read `source` or the fields, and find the concepts. `reader` and `extraction` hold those options."""
    reader, extraction = reader or {}, extraction or {}
    corpus, groups, field_corpora = _read(source, options, reader)
    terms = None
    if isinstance(source, Concepts):
        if options.thesaurus is not None:
            raise ValueError("a thesaurus needs the texts, which Concepts lack: pass the corpus")
        concepts = source
    else:
        assert corpus is not None
        concepts, terms = _concepts_and_terms(_usable(corpus), options, extraction)
        corpus = dataclasses.replace(
            corpus, documents=corpus.documents.drop("title", "abstract", strict=False)
        )
        terms = terms and dataclasses.replace(terms, _corpus=corpus)
    _require_concepts(concepts)
    if options.baseline is not None:
        # A date outside the corpus is the user's error, and not a section that could not run.
        last_baseline_date(dated_papers(concepts)["date"], options.baseline)

    notes = _notes(corpus, concepts)
    for notice in (notice for one in field_corpora.values() for notice in one.report.notices):
        if notice not in notes:
            notes.append(notice)
            warn(notice)
    # A field's concepts are found afresh, since `min_frequency` counts the uses within it.
    fields = {name: Papers.of(_usable(one).concepts(**extraction)) for name, one in field_corpora.items()}
    if options.by is not None:
        fields = _largest_groups(Papers.of(concepts), groups, options.by, notes)
    files = {
        name: list(dict.fromkeys(file_of(path) for path, _, _ in one.report.files))
        for name, one in field_corpora.items()
    }
    settings = {
        **{
            name: getattr(options, name)
            for name in ("steps", "window", "compare", "sections", "by", "length", "baseline", "thesaurus")
        },
        "fields": files or None,
        "reader": reader,
        "concepts": concepts.settings,
    }
    codes = sequence_codes(concepts)
    curve = heaps(codes)
    fit = fit_heaps(curve, window=options.window)
    return Material(
        options=options,
        corpus=corpus,
        concepts=concepts,
        terms=terms,
        codes=codes,
        heaps=thinned(curve, fit.window),
        fit=fit,
        fields=fields,
        settings=settings,
        notes=tuple(notes),
    )


def require_memory_for_pairs(material: Material) -> None:
    """The guard of a step that lists the pairs of concepts within each paper."""
    require_room_for_pairs(material.concepts._sizes, material.concepts._ids, BYTES_PER_PAIR)


def _checked_fields(fields: object) -> dict[str, CorpusInput]:
    if not isinstance(fields, Mapping):
        raise TypeError(f"fields must map each name to its paths, got {type(fields).__name__}")
    named = {str(name): paths for name, paths in fields.items()}
    if len(named) < max(2, len(fields)):
        raise ValueError(f"fields must have at least two fields, with different names, got {list(fields)}")
    if any(isinstance(paths, Corpus | Concepts) for paths in named.values()):
        raise TypeError(
            "fields must map each name to its paths; for a Corpus or Concepts, use compare_fields"
        )
    return named


def _read(
    source: CorpusInput | Corpus | Concepts | None, options: Options, reader: Mapping[str, Any]
) -> tuple[Corpus | None, pl.Series, dict[str, Corpus]]:
    """The corpus, each paper's values of `by`, and the corpus of each of the `fields`."""
    if (source is None) == (options.fields is None):
        raise ValueError("give either paths or fields")
    if source is None:
        corpus, field_corpora = read_fields(options.fields or {}, reader)
        return corpus, pl.Series(), field_corpora
    if not isinstance(source, Corpus | Concepts):
        return *read_with_groups(source, reader, by=options.by), {}
    groups = pl.Series()
    if options.by is not None:
        selection = Selection.checked(where=None, since=None, until=None, by=options.by)
        if isinstance(source, Corpus) and selection.metadata_field:
            return source, names_of_papers(_usable(source).metadata, selection.metadata_field), {}
        if selection.columns:
            raise ValueError(
                f"by={options.by!r} needs the paths of the files: what was read from them no longer has that "
                "column. Only 'year' and 'decade' work without, and with a Corpus also "
                + listed(map(repr, GROUPING_FIELDS))
            )
        groups = selection.groups(source.documents if isinstance(source, Corpus) else dated_papers(source))
    return source if isinstance(source, Corpus) else None, groups, {}


def _concepts_and_terms(
    corpus: Corpus, options: Options, extraction: Mapping[str, Any]
) -> tuple[Concepts, Terms | None]:
    """The terms are found only if a section needs them."""
    if _SECTIONS_OF_TERMS.isdisjoint(options.sections):
        return corpus.concepts(**extraction), None
    of_keywords = "keywords" in corpus.documents.columns
    # Each leaves a core idle for much of its time, but a large corpus has memory for only one at once.
    wait_for_terms = in_background(
        lambda: corpus.terms(source="keywords" if of_keywords else "text", thesaurus=options.thesaurus),
        threads=1 if len(corpus.documents) > _MOST_PAPERS_AT_ONCE else options.threads,
    )
    concepts = corpus.concepts(**extraction)
    with progress("Finding terms"):
        return concepts, wait_for_terms()


def _usable(corpus: Corpus) -> Corpus:
    """Return `corpus` if it has a document, and otherwise raise an error that says why it has none."""
    report = corpus.report
    if not corpus.documents.is_empty():
        return corpus
    where = report.files[0][0] if len(report.files) == 1 else "the corpus"
    if report.records == 0 and report.left_out:
        raise ValueError(
            f"none of the {report.left_out:,} records of {where} was selected (--where, --since, --until)"
        )
    if report.records == 0 or report.kept:
        raise ValueError(f"{where} holds no record")
    if report.without_text == report.records:
        cause = (
            "none has an abstract. It was probably exported without abstracts: export it again with them, "
            "or name the column to use with text= or keywords= (--text, --keywords)"
        )
    else:
        among = "of those with an abstract, " if report.without_text else ""
        cause = (
            f"{among}none has a date. Export it again with dates, or name their column with date= (--date)"
        )
    raise ValueError(f"{where} has no usable record among the {report.records:,} read: {cause}")


def _require_concepts(concepts: Concepts) -> None:
    if len(concepts.sequence) < _FEWEST_CONCEPTS:
        raise ValueError(
            f"the {len(concepts.offsets) - 1:,} usable records gave {len(concepts.sequence)} concepts, and "
            f"a study needs at least {_FEWEST_CONCEPTS}. {what_a_concept_is(concepts)}"
        )


def _notes(corpus: Corpus | None, concepts: Concepts) -> list[str]:
    notes = list(corpus.report.notices) if corpus else []
    if outsized := outsized_notice(concepts._sizes, concepts._ids):
        notes.append(outsized)
    return notes


def _largest_groups(papers: Papers, groups: pl.Series, column: str, notes: list[str]) -> dict[str, Papers]:
    """The largest fields, by name. `groups` lists each paper's fields, which may be several or none."""
    members = groups.to_frame("field").with_row_index("paper").explode("field").drop_nulls().unique()
    counts = members.group_by("field").len().sort(pl.col("len").cast(pl.Int64).neg(), "field")
    chosen = counts.filter(pl.col("len") >= _FEWEST_PAPERS)["field"].head(_MOST_FIELDS).sort()
    if len(chosen) < 2:
        raise ValueError(
            f"a comparison needs two fields of at least {_FEWEST_PAPERS} papers each, and {column!r} gives "
            f"{len(chosen)} among its {counted(len(counts), 'value')}"
        )
    outside = len(groups) - members.filter(pl.col("field").is_in(chosen.implode()))["paper"].n_unique()
    if outside or len(chosen) < len(counts):
        notes.append(
            f"the {len(chosen)} largest of the {len(counts):,} values of {column!r} are compared, which "
            f"leaves out {counted(outside, 'paper')}; choose others with --where, or with --field"
        )
        warn(notes[-1])
    rows = pl.int_range(len(groups), dtype=pl.UInt32, eager=True)
    return {
        name: papers.select(rows.is_in(members.filter(field=name)["paper"].implode()).to_numpy())
        for name in chosen
    }
