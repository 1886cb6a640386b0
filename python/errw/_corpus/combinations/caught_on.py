"""The pairs of known terms that first met after the baseline, and then recurred beyond chance."""

import datetime
from collections import Counter
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import gammainc

from errw._corpus.combinations.predict import MOST_TERMS
from errw._corpus.combinations.wording import is_subject, kinship
from errw._corpus.terms.result import Terms

_LEVEL = 0.05
# Chance is reckoned within so many stretches of time, so two terms that merely rise together are no pair.
_STEPS = 40
# A pair needs so many papers, so many independent ones after its first date, and each term so many before.
_FEWEST_TOGETHER, _FEWEST_REPEATS, _FEWEST_BEFORE = 5, 3, 5
# Two very common terms can be beyond chance by a margin too slight to be of interest.
_TIMES_CHANCE = 2
_MOST_EXAMINED, _MOST_READ, _MOST_SPELLINGS = 1000, 10, 3
# A pair is left out if one higher in the list has this share of its papers.
_SAME_PAPERS = 0.5
# A source with under this share of the corpus and this share of a pair's papers has set them a shared task.
_SMALL_SOURCE, _FROM_ONE_SOURCE = 0.2, 2 / 3
# The parts of a series share what stands before a colon, a full stop or their number.
_SERIES = r"^(.+?)(?:[:.] | - | [IVX]+\b)"


class _Paper(NamedTuple):
    series: str | None
    small_source: str | None
    authors: list[str] | None
    abstract: str


def caught_on(terms: Terms, uses: csr_array, baseline_until: datetime.date) -> pl.DataFrame:
    """`Combinations.caught_on`. `uses` has a row for each paper, and a column for each term."""
    is_common = terms.table["papers"].to_numpy() >= _FEWEST_TOGETHER + _FEWEST_BEFORE
    rows = np.flatnonzero(is_subject(terms.table) & is_common)[:MOST_TERMS]
    table, dates = terms.table[rows], terms.papers["date"]
    sizes, uses = np.diff(uses.indptr), uses[:, rows]
    pairs, level = _new_pairs(table, uses, sizes, dates, int((dates <= baseline_until).sum()))
    pairs = pairs.sort("score", "a", "b", descending=[True, False, False]).head(_MOST_EXAMINED)

    papers_of, days = uses.T.tocsr(), dates.to_physical().to_numpy()
    shared = [
        np.intersect1d(_row(papers_of, a), _row(papers_of, b), assume_unique=True)
        for a, b in pairs.select("a", "b").iter_rows()
    ]
    metadata = terms._corpus._metadata_of("source", "authors")
    about, spellings = _about(terms, metadata, shared), table["spellings"]
    kept, rows_of_paper = [], dict[int, list[int]]()
    for row, (a, b, expected) in enumerate(pairs.select("a", "b", "expected").iter_rows()):
        papers = shared[row].tolist()
        higher = Counter(other for paper in papers for other in rows_of_paper.get(paper, ()))
        if max(higher.values(), default=0) >= _SAME_PAPERS * len(papers):
            continue
        repeats = _independent([about[paper] for paper in papers if days[paper] > days[papers[0]]])
        if repeats < _FEWEST_REPEATS or gammainc(repeats, expected) >= level:
            continue
        if not _are_one_phrase(spellings[a], spellings[b], [about[paper] for paper in papers[:_MOST_READ]]):
            kept.append(row)
            for paper in papers:
                rows_of_paper.setdefault(paper, []).append(row)

    pairs = pairs[pl.Series(kept, dtype=pl.UInt32)]
    firsts = pl.Series([shared[row][0] for row in kept], dtype=pl.UInt32)
    return pl.DataFrame(
        {
            "a": table["term"].gather(pairs["a"]),
            "b": table["term"].gather(pairs["b"]),
            "first_date": dates.gather(firsts),
            "first_paper": terms.papers["id"].gather(firsts),
            "papers": pairs["papers"].cast(pl.Int64),
            "expected": pairs["expected"],
            "score": pairs["score"],
            "is_clear": pairs["is_clear"],
            "title": terms.papers["title"].gather(firsts),
            "authors": metadata["authors"].gather(firsts),
        }
    )


def _new_pairs(
    table: pl.DataFrame, uses: csr_array, sizes: NDArray[Any], dates: pl.Series, baseline: int
) -> tuple[pl.DataFrame, float]:
    """The pairs that pass by their counts, and the level of significance for each one's recurrence."""
    days, count = dates.to_physical().to_numpy(), len(table)
    marks = np.searchsorted(days, days[np.arange(_STEPS) * len(days) // _STEPS])
    edges = np.unique([*marks, baseline, len(days)])
    steps = [uses[start:stop] for start, stop in pairwise(edges)]
    together, first_step = np.zeros((count, count), np.int32), np.zeros((count, count), np.uint8)
    for step in reversed(range(len(steps))):
        met = (steps[step].T @ steps[step]).tocoo()
        is_upper = met.row < met.col
        cells = met.row[is_upper] * np.intp(count) + met.col[is_upper]
        together.ravel()[cells] += met.data[is_upper]
        first_step.ravel()[cells] = step
    is_new = first_step >= np.searchsorted(edges, baseline)
    is_new[kinship(table).related] = False
    level = _LEVEL / max(1, int(np.count_nonzero(is_new)))

    is_frequent = together >= _FEWEST_TOGETHER
    a, b = np.nonzero(is_new & is_frequent)
    papers, first = together[a, b], first_step[a, b]
    expected, earlier = np.zeros(len(a)), np.zeros((2, len(a)))
    for step, (start, stop) in enumerate(pairwise(edges)):
        own, lengths = steps[step].sum(axis=0), sizes[start:stop].astype(np.float64)
        # Any two terms meet more often where some papers have many terms and others few.
        chance = (lengths**2).sum() / max(lengths.sum(), 1) ** 2 * own[a] * own[b]
        expected += chance * (step >= first)
        earlier += np.array([own[a], own[b]]) * (step < first)
    # With the dates shuffled, this is -ln of the chance that so many papers all come so late.
    score = -papers * np.log1p(-np.cumsum(np.append(0, sizes))[edges[first]] / sizes.sum())
    tested = int(np.count_nonzero(is_frequent))
    is_clear = score > np.log(max(1, tested) / _LEVEL)
    pairs = pl.DataFrame(
        {"a": a, "b": b, "papers": papers, "expected": expected, "score": score, "is_clear": is_clear}
    )
    recurs = (earlier.min(axis=0) >= _FEWEST_BEFORE) & (gammainc(papers - 1, expected) < level)
    recurs &= papers >= _TIMES_CHANCE * expected
    return pairs.filter(recurs & (score > -np.log(_LEVEL))), level


def _row(matrix: csr_array, row: int) -> NDArray[Any]:
    return np.asarray(matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]])


def _about(terms: Terms, metadata: pl.DataFrame, shared: list[NDArray[Any]]) -> dict[int, _Paper]:
    """Each paper that has one of the pairs, by its row."""
    rows = np.unique(np.concatenate([np.empty(0, np.intp), *shared]))
    is_small = pl.len().over("source") < _SMALL_SOURCE * pl.len()
    papers = terms.papers[rows].select(
        pl.col("title").str.extract(_SERIES),
        *metadata.select(pl.when(is_small).then("source"), "authors")[rows],
        abstract=pl.Series(terms._words.of_papers(rows).abstracts(), dtype=pl.String).str.to_lowercase(),
    )
    return dict(zip(rows.tolist(), map(_Paper._make, papers.iter_rows()), strict=True))


def _independent(papers: list[_Paper]) -> int:
    """How many papers these are, if a series counts as one, or those of one author or of one shared task."""
    series = [paper.series for paper in papers]
    of_author = Counter(name for paper in papers for name in set(paper.authors or ()))
    of_source = Counter(paper.small_source for paper in papers if paper.small_source)
    of_task = [count for count in of_source.values() if count >= _FROM_ONE_SOURCE * len(papers)]
    as_one = max([1, *of_author.values(), *of_task])
    return min(series.count(None) + len(set(series) - {None}), len(papers) + 1 - as_one)


def _are_one_phrase(a: pl.Series, b: pl.Series, papers: list[_Paper]) -> bool:
    """Whether most of the papers put a spelling of one term straight after the other: "key-value cache"."""
    forms = [{spelling.lower() for spelling in own.to_list()[:_MOST_SPELLINGS]} for own in (a, b)]
    phrases = [" ".join(words) for order in (forms, forms[::-1]) for words in product(*order)]
    return 2 * sum(any(phrase in paper.abstract for phrase in phrases) for paper in papers) > len(papers)
