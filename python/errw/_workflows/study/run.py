"""Running a study: read, extract, measure, calibrate, and compare."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import polars as pl

from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.progress import progress
from errw._base.seeds import Rng, child_seed, seed_from
from errw._base.threads import on_the_side
from errw._base.wording import counted
from errw._corpus.concepts import Concepts, unlabelled_graph
from errw._corpus.corpus import Corpus
from errw._corpus.incidence import BYTES_PER_PAIR, sequence_codes
from errw._corpus.long_documents import CAP_OPTION, outsized_notice, pair_counts, require_room_for_pairs
from errw._corpus.novelty import Novelty, novelty
from errw._estimation.calibration import FEWEST_STEPS
from errw._estimation.compare.result import comparison_summary
from errw._estimation.explain.result import Explanation, explanation_summary
from errw._estimation.explain.run import explain_if_possible
from errw._estimation.forecast.result import Forecast, forecast_summary
from errw._estimation.forecast.run import forecast_codes
from errw._io.corpora.read import CorpusInput, read_corpus
from errw._io.saved.output import summary_of
from errw._sequences.items import Codes
from errw._statistics.heaps import heaps, thinned
from errw._statistics.heaps_fit import HeapsFit, Window, fit_heaps
from errw._statistics.pooled import Correlations, correlations
from errw._workflows.fields.compare import field_table
from errw._workflows.fields.sample import Papers
from errw._workflows.fields.sizes import smaller_studies
from errw._workflows.optional import optional_comparison
from errw._workflows.study import summary as summaries
from errw._workflows.study.calibration import calibrate_to
from errw._workflows.study.match import match
from errw._workflows.study.result import Study

_FEWEST_CONCEPTS = 3
_FEWEST_DATES = 4
# Drawing a document takes time as the square of its length, or worse. So the open walk is left out if those
# of more than this many concepts have more than so many pairs.
_LONG_TEXT, _MOST_PAIRS_IN_LONG_TEXTS = 200, 1_000_000


class _Stream(IntEnum):
    """The parts of a study that draw random numbers. Each has a seed of its own."""

    PATH_LENGTH = 0
    CALIBRATION = 1
    MATCH = 2
    COMPARISON = 3
    SHUFFLES = 4
    SIZES = 5
    FIELDS = 6
    EXPLANATION = 7


@fork_safe
def study(
    paths: CorpusInput | Corpus | Concepts,
    *,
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
    """
    options = Options.checked(steps=steps, window=window, compare=compare, rng=rng, threads=threads)
    if isinstance(paths, Concepts):
        return complete(begin(None, paths, options), paths, options)
    corpus = usable(paths if isinstance(paths, Corpus) else read_corpus(paths))
    concepts = corpus.concepts()
    corpus = without_texts(corpus)
    return complete(begin(corpus, concepts, options), concepts, options)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `study`."""

    steps: int | None
    window: tuple[int, int] | None
    compare: bool
    seed: int
    threads: int | None

    @classmethod
    def checked(
        cls, *, steps: int | None, window: Window, compare: bool, rng: Rng, threads: int | None
    ) -> Options:
        """Check them, before any file is read."""
        bounds = checks.window(window)
        return cls(
            steps=None if steps is None else checks.integer("steps", steps, low=FEWEST_STEPS),
            window=None if bounds is None else (math.ceil(bounds[0]), math.floor(bounds[1])),
            compare=checks.flag("compare", compare),
            seed=seed_from(rng),
            threads=checks.threads(threads),
        )


def usable(corpus: Corpus) -> Corpus:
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


def without_texts(corpus: Corpus) -> Corpus:
    """What `begin` needs of a corpus. The abstracts would be a third of a study's memory."""
    return dataclasses.replace(corpus, documents=corpus.documents[:, ["date"]])


def begin(
    corpus: Corpus | None,
    concepts: Concepts,
    options: Options,
    *,
    reader: Mapping[str, object] | None = None,
    fields: Mapping[str, Papers] | None = None,
    length: int | None = None,
) -> Study:
    """The study of `concepts`, but for its `sizes` and `explanation`. Most of its report can then be drawn.

    If they are known, `corpus` is where the concepts are from and `reader` how it was read. Any `fields` are
    compared at `length`, as in `compare_fields`.
    """
    _require_concepts(concepts)
    require_room_for_pairs(concepts._sizes, concepts._ids, BYTES_PER_PAIR)
    seeds = {stream: child_seed(options.seed, stream) for stream in _Stream}
    threads = options.threads
    compared_fields = field_table(fields, length, seeds[_Stream.FIELDS], threads) if fields else None
    codes = sequence_codes(concepts)
    curve, fit = _growth(codes, options.window)
    wait_for_data = on_the_side(
        lambda: _of_the_data(concepts, codes, options.seed, seeds[_Stream.SHUFFLES]), threads=threads
    )

    with progress("Linking concepts"):
        graph = unlabelled_graph(concepts).largest_component()
    calibrated = calibrate_to(
        graph, beta=fit.beta, steps=options.steps, seed=seeds[_Stream.CALIBRATION], threads=threads
    )
    wait_for_graph = on_the_side(
        lambda: graph.summary(rng=seeds[_Stream.PATH_LENGTH], threads=threads), threads=threads
    )
    matched = None
    if calibrated.calibration is not None:
        with progress("Matching the walk"):
            matched = match(codes, graph, calibrated.calibration, seed=seeds[_Stream.MATCH], threads=threads)
    notes = summaries.notes_on(corpus)
    if outsized := outsized_notice(concepts._sizes, concepts._ids):
        notes.append(outsized)
    comparison = None
    if options.compare:
        comparison = optional_comparison(codes, graph, seeds[_Stream.COMPARISON], threads, notes)
    with progress("Measuring the graph"):
        graph_facts = summaries.of_graph(wait_for_graph())
    with progress("Finding what is new"):
        observed, found, ahead = wait_for_data()

    summary = {
        "papers": len(concepts.offsets) - 1,
        **summaries.of_corpus(corpus),
        "papers_without_concepts": concepts.empty_documents,
        "sequence_length": len(codes),
        "concepts": len(concepts.vocabulary),
        **graph_facts,
        "beta": fit.beta,
        "window": fit.window,
        **summaries.of_walk(calibrated),
        "mismatches": None if matched is None else matched.table.filter("differs")["statistic"].to_list(),
        "comparison": comparison_summary(comparison),
        "novelty": None if found is None else summaries.of_novelty(found),
        "forecast": forecast_summary(ahead),
        **explanation_summary(None, None),
        "sizes": None,
        "fields": None if compared_fields is None else compared_fields.to_dicts(),
        "seed": options.seed,
        "settings": {
            "steps": options.steps,
            "window": options.window,
            "compare": options.compare,
            "reader": reader or {},
            "concepts": concepts.settings,
        },
    }
    return Study(
        summary=summary_of("study", summary),
        vocabulary=concepts.vocabulary,
        heaps=curve,
        correlations=observed,
        horizons=calibrated.horizons,
        model_heaps=calibrated.calibration.curve if calibrated.calibration else None,
        model_correlations=matched.model if matched else None,
        match=matched.table if matched else None,
        stretch_correlations=matched.stretches if matched else None,
        comparison=comparison,
        files=corpus.report.files if corpus else (),
        notes=tuple(notes),
        readings=corpus.report.readings if corpus else (),
        set_aside=corpus.report.set_aside if corpus else None,
        novelty=found,
        forecast=ahead,
        fields=compared_fields,
    )


def complete(begun: Study, concepts: Concepts, options: Options) -> Study:
    """Add what `begin` left out."""
    seed = child_seed(options.seed, _Stream.EXPLANATION)
    explanation, unexplained = _explain(concepts, seed, options.threads)
    with progress("Studying parts of the corpus"):
        sizes = _sizes(Papers.of(concepts), begun.summary, options)
    summary = {**begun.summary, **explanation_summary(explanation, unexplained), "sizes": sizes.to_dicts()}
    return dataclasses.replace(
        begun, summary=summary_of("study", summary), sizes=sizes, explanation=explanation
    )


def _require_concepts(concepts: Concepts) -> None:
    if len(concepts.sequence) < _FEWEST_CONCEPTS:
        settings = concepts.settings
        raise ValueError(
            f"the {len(concepts.offsets) - 1:,} usable records gave {len(concepts.sequence)} concepts, and "
            f"a study needs at least {_FEWEST_CONCEPTS}. A concept is a phrase of at least "
            f"{settings['min_words']} technical words (min_words=, --min-words) with at least "
            f"{settings['min_frequency']} uses (min_frequency=, --min-frequency)"
        )


def _growth(codes: Codes, window: Window) -> tuple[pl.DataFrame, HeapsFit]:
    """The thinned Heaps' curve, and the fit to the whole one."""
    curve = heaps(codes)
    fit = fit_heaps(curve, window=window)
    return thinned(curve, fit.window), fit


def _of_the_data(
    concepts: Concepts, codes: Codes, seed: int, shuffle_seed: int
) -> tuple[Correlations, Novelty | None, Forecast]:
    """What needs no model."""
    # Concepts that release 0.1.0 pickled do not know their dates.
    found = None if concepts.papers is None else novelty(concepts)
    return correlations(codes, rng=shuffle_seed), found, _forecast(concepts, codes, seed)


def _forecast(concepts: Concepts, codes: Codes, seed: int) -> Forecast:
    found = forecast_codes(codes, seed=seed, noun="concept")
    if concepts.papers is None or math.isnan(found.new):
        return found
    dates = concepts.papers["date"].n_unique()
    if dates >= _FEWEST_DATES:
        return found
    caution = (
        f"But the papers have only {counted(dates, 'distinct date')}, so that rests on an order that is not "
        "time's."
    )
    return dataclasses.replace(found, statement=f"{found.statement} {caution}")


def _explain(concepts: Concepts, seed: int, threads: int | None) -> tuple[Explanation | None, str | None]:
    long_sizes = concepts._sizes[concepts._sizes > _LONG_TEXT]
    if pair_counts(long_sizes).sum() > _MOST_PAIRS_IN_LONG_TEXTS:
        return None, (
            f"The open walk was not fitted: it is slow on texts of up to {long_sizes.max():,} concepts. "
            f"Shorten them with {CAP_OPTION}, or call errw.explain."
        )
    return explain_if_possible(concepts, seed, threads)


def _sizes(papers: Papers, summary: Mapping[str, Any], options: Options) -> pl.DataFrame:
    seed = child_seed(options.seed, _Stream.SIZES)
    smaller = smaller_studies(papers, steps=options.steps, seed=seed, threads=options.threads)
    steps = None if summary["dw"] is None else summary["steps"]
    whole = (len(papers.sizes), len(papers.codes), summary["beta"], summary["dw"], steps)
    return pl.concat([smaller, pl.DataFrame([whole], schema=smaller.schema, orient="row")])
