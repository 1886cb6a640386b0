"""Scoring the pairs of terms that no paper has yet brought together."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw._corpus.combinations.wording import Pairs, is_subject, is_symbol, kinship

Floats = NDArray[np.float32]

MOST_RANKED, MOST_LIKELY, MOST_PARTNERS = 1000, 100, 10
#: Only so many terms are paired, which bounds time and memory.
MOST_TERMS = 3000
_FEWEST_PAPERS, _FEWEST_IF_SMALL, _SMALL_CORPUS = 10, 5, 2000
# A term's company is its papers with each of so many terms, those most used of late.
_COMPANY = 1200
# A paper counts half when this share of all the papers has come after it.
_HALF_LIFE_OF_USE, _HALF_LIFE_OF_COMPANY = 0.15, 0.25
# From a logistic regression, which benches/combinations_weights.py repeats.
_OF_RECENT_USE, _OF_ALL_USE, _OF_IMBALANCE, _OF_OVERLAP = 0.99, -0.59, 0.26, 8.4
# Products of whole numbers up to this add up exactly as 32-bit floats, so the threads of BLAS change nothing.
_SCALE = 2048
# The most used terms go with everything, so this share of them is in no list for reading.
_COMMONEST_SHARE = 0.01
# `likely` draws on this share of each group of subjects of one size, and lists each at most so often.
_FOCUSED_SHARE, _IN_A_GROUP, _MOST_LISTINGS = 0.6, 50, 2
# It chooses among the pairs that are most akin: this share of them, up to so many. So does `partners`.
_AKIN_SHARE, _MOST_AKIN, _AKIN_TO_A_TERM = 0.005, 2000, 30
_MOST_VIA, _TRIED_AS_VIA, _IF_VAGUE = 3, 24, 0.1
_BLOCK = 128


class Prediction:
    """What some papers say of the pairs of their terms. A term is known by its place in `rows`.

    Attributes:
        rows: The rows in the table of terms of those that are paired, the most used of late first.
        names: Those terms.
        papers: How many papers have each.
        recent: The same, with more weight on later papers.
        is_open: Whether each two are a candidate: they have not met, and neither is a part of the other.
        overlap: How alike the company of each two is, from 0 to 1.
    """

    def __init__(self, table: pl.DataFrame, uses: csr_array, dates: pl.Series) -> None:
        """`uses` has a row for each of the papers' `dates`, and a column for each row of a `Terms.table`."""
        ages = 1 - dates.rank().to_numpy() / len(dates)
        recent = uses.T @ _weights(ages, _HALF_LIFE_OF_USE) + 0.5
        papers, rows = table["papers"].to_numpy(), np.flatnonzero(can_be_paired(table, len(dates)))
        self.rows = rows[np.argsort(-recent[rows], kind="stable")[:MOST_TERMS]]
        self.recent, self.papers = recent[self.rows].astype(np.float32), papers[self.rows].astype(np.float32)
        table = table[self.rows]
        self.names, self._is_specific = table["term"], table["is_specific"].to_numpy()
        subjects = np.flatnonzero(is_subject(table))
        self._subjects = subjects[subjects >= int(_COMMONEST_SHARE * len(table))]
        self._kin = kinship(table)

        uses = uses[:, self.rows].astype(np.float32)
        weighted = uses.T.tocsr()
        weighted.data = _weights(ages, _HALF_LIFE_OF_COMPANY).astype(np.float32)[weighted.indices]
        self.is_open = np.empty((len(table), len(table)), np.bool_)
        company = np.empty((len(table), min(len(table), _COMPANY)), np.float32)
        for block in _blocks(len(table)):
            together = (weighted[block] @ uses).toarray()
            self.is_open[block], company[block] = together == 0, together[:, :_COMPANY]
        self.is_open[self._kin.nested] = False
        np.fill_diagonal(company, 0)
        self._usual_roots = np.sqrt(company.sum(axis=0) / max(company.sum(), 1))
        company *= _SCALE**2 / np.maximum(company.sum(axis=1, keepdims=True), 1e-3)
        self._roots = np.rint(np.sqrt(company, out=company), out=company)
        self.overlap = self._roots @ self._roots.T
        self.overlap /= _SCALE**2
        # Each term's overlap with the whole corpus.
        self._likeness = self._roots @ np.rint(self._usual_roots * _SCALE) / _SCALE**2

    def scores(self, a: NDArray[np.intp], b: NDArray[np.intp], overlap: Floats | None = None) -> Floats:
        """The higher, the likelier each `a` is to meet its `b`. A block is faster with its `overlap`."""
        recent = np.log(self.recent)
        own = _OF_RECENT_USE * recent + _OF_ALL_USE * np.log(self.papers)
        scores: Floats = _OF_OVERLAP * (self.overlap[a, b] if overlap is None else overlap)
        scores += own[a] + own[b]
        scores += _OF_IMBALANCE * np.abs(recent[a] - recent[b])
        return scores

    def ranked(self, count: int = MOST_RANKED) -> Pairs:
        """The candidates with the highest scores, in order."""
        terms = np.arange(len(self.rows))
        return best_pairs(
            lambda a, b: self.scores(terms[a, None], terms[b], self.overlap[a, b]), self.is_open, count
        )

    def popular(self, use: Floats, count: int) -> Pairs:
        """The candidates with the highest product of their terms' `use`, in order."""
        return best_pairs(lambda a, b: use[a, None] * use[b], self.is_open, count)

    def _focused(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """The terms that `likely` draws on, and whether each two of them may be listed."""
        subjects = self._subjects[np.argsort(self.papers[self._subjects], kind="stable")]
        # Any term with many papers resembles the whole corpus, so each is compared with those of its size.
        groups = np.array_split(subjects, 1 + len(subjects) // _IN_A_GROUP)
        focused = [
            group[np.argsort(self._likeness[group], kind="stable")[: math.ceil(_FOCUSED_SHARE * len(group))]]
            for group in groups
        ]
        terms = np.sort(np.concatenate(focused))
        return terms, self._is_unrelated[terms].take(terms, axis=1)

    def likely(self) -> Pairs:
        """The best of the pairs of focused terms that are most akin, in order. No term fills the list."""
        terms, is_open = self._focused()
        count = min(_MOST_AKIN, MOST_LIKELY + int(_AKIN_SHARE * np.count_nonzero(is_open) / 2))
        a, b = (terms[own] for own in best_pairs(lambda a, b: self._akin(terms[a], terms[b]), is_open, count))
        # "Witness" and "entanglement witness" would give the same row twice.
        forms = defaultdict(list)
        for term, other in zip(*(own.tolist() for own in self._kin.nested), strict=True):
            forms[term].append(other)
        listed: defaultdict[int, list[int]] = defaultdict(list)
        kept = []
        for place in np.argsort(-self.scores(a, b), kind="stable"):
            one, other = int(a[place]), int(b[place])
            if max(len(listed[one]), len(listed[other])) < _MOST_LISTINGS and not any(
                partner in forms[other] for form in forms[one] for partner in listed[form]
            ):
                listed[one].append(other)
                listed[other].append(one)
                kept.append(place)
        return a[kept[:MOST_LIKELY]], b[kept[:MOST_LIKELY]]

    def partners(self) -> Pairs:
        """Each term with the best of the unmet subjects that are most akin to it, in order."""
        terms, subjects = np.arange(len(self.rows)), self._subjects

        def most_akin(block: slice) -> NDArray[np.intp]:
            is_open = self._is_unrelated[block].take(subjects, axis=1)
            return _highest(np.where(is_open, self._akin(terms[block], subjects), -np.inf), _AKIN_TO_A_TERM)

        tried = subjects[np.concatenate([most_akin(block) for block in _blocks(len(terms))])]
        is_open = np.take_along_axis(self._is_unrelated, tried, axis=1)
        best = _highest(np.where(is_open, self.scores(terms[:, None], tried), -np.inf), MOST_PARTNERS)
        a, place = np.nonzero(np.take_along_axis(is_open, best, axis=1))
        return a, tried[a, best[a, place]]

    def table(self, pairs: Pairs) -> pl.DataFrame:
        """`a`, `b` and `score`."""
        a, b = pairs
        scores = self.scores(a, b).astype(np.float64)
        return pl.DataFrame({"a": self.names.gather(a), "b": self.names.gather(b), "score": scores})

    def via(self, pairs: Pairs) -> pl.Series:
        """For each pair, a list of the terms that link it: both go with them more than is usual."""
        if not len(pairs[0]):
            return pl.Series("via", [], pl.List(pl.String))
        # The rarer term has less company, so its strongest links hold those that matter.
        commoner, rarer = np.minimum(*pairs), np.maximum(*pairs)
        links, strongest = self._links
        tried = strongest[rarer]
        strengths = links[commoner[:, None], tried] * links[rarer[:, None], tried]
        best = _highest(strengths, _MOST_VIA)
        names = self.names.gather(np.take_along_axis(tried, best, axis=1).ravel())
        names = names.scatter(np.flatnonzero(np.take_along_axis(strengths, best, axis=1) == 0), None)
        return names.reshape(best.shape).arr.to_list().list.drop_nulls().alias("via")

    @cached_property
    def _links(self) -> tuple[Floats, NDArray[np.intp]]:
        """How far each term's company exceeds the usual, and the columns where it does so most."""
        links = np.outer(self._likeness * -_SCALE, self._usual_roots)
        links += self._roots
        np.maximum(links, 0, out=links)
        width = links.shape[1]
        links *= np.where(self._is_specific[:width], 1, _IF_VAGUE).astype(np.float32)
        term, part = self._kin.nested
        links[term[part < width], part[part < width]] = 0
        return links, np.concatenate([_highest(links[block], _TRIED_AS_VIA) for block in _blocks(len(links))])

    @cached_property
    def _is_unrelated(self) -> NDArray[np.bool_]:
        """`is_open`, without the pairs that share a stem, or where a twin of one has met the other."""
        is_open = self.is_open.copy()
        for term, twin in zip(*self._kin.twins, strict=True):
            if term != twin:
                is_open[term] &= self.is_open[twin]
                is_open[:, term] &= self.is_open[twin]
        is_open[self._kin.related] = False
        return is_open

    def _akin(self, a: NDArray[np.intp], b: NDArray[np.intp]) -> Floats:
        """The overlap of each `a` with each `b`, less what both share with the whole corpus, as a cosine."""
        rest = np.sqrt(np.maximum(1 - self._likeness**2, 1e-3))
        akin: Floats = self.overlap[a].take(b, axis=1)
        akin -= np.outer(self._likeness[a], self._likeness[b])
        akin /= rest[a, None]
        akin /= rest[b]
        return akin


def can_be_paired(table: pl.DataFrame, papers: int) -> NDArray[np.bool_]:
    """Whether each row of the `Terms.table` of so many papers has enough of them, and is no symbol."""
    return np.asarray((table["papers"].to_numpy() >= fewest_papers(papers)) & ~is_symbol(table))


def fewest_papers(papers: int) -> int:
    """How many papers a term needs to be paired, in a corpus of so many."""
    return _FEWEST_IF_SMALL if papers < _SMALL_CORPUS else _FEWEST_PAPERS


def best_pairs(values: Callable[[slice, slice], Floats], is_open: NDArray[np.bool_], count: int) -> Pairs:
    """The open pairs a < b with the highest values, in order. `values` gives a block of rows and columns."""
    a, b, best = np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0, np.float32)
    for some in _blocks(len(is_open)):
        first = some.start
        block = some, slice(first, None)
        own = values(*block)
        floor = best[-1] if len(best) == count else -np.inf
        rows, columns = np.nonzero((own > floor) & is_open[block])
        rows, columns = rows[rows < columns], columns[rows < columns]
        a, b = np.append(a, rows + first), np.append(b, columns + first)
        best = np.append(best, own[rows, columns])
        kept = np.flatnonzero(best >= (np.partition(best, -count)[-count] if len(best) > count else -np.inf))
        kept = kept[np.argsort(-best[kept], kind="stable")[:count]]
        a, b, best = a[kept], b[kept], best[kept]
    return a, b


def _blocks(rows: int) -> list[slice]:
    """A few rows at a time stay in the processor's cache."""
    return [slice(first, first + _BLOCK) for first in range(0, rows, _BLOCK)]


def _highest(values: Floats, count: int) -> NDArray[np.intp]:
    """The columns of the highest values of each row, in order."""
    if values.shape[1] <= count:
        return np.argsort(-values, axis=1, kind="stable")
    columns = np.argpartition(values, -count, axis=1)[:, -count:]
    order = np.argsort(-np.take_along_axis(values, columns, axis=1), axis=1, kind="stable")
    return np.take_along_axis(columns, order, axis=1)


def _weights(ages: NDArray[Any], half_life: float) -> NDArray[np.float64]:
    weights = 2 ** (-ages / half_life)
    return np.asarray(weights / weights.mean())
