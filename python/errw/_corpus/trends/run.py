"""`errw.trends`."""

from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw import _core
from errw._base.fork import fork_safe
from errw._corpus import rising
from errw._corpus.terms.matrix import checked_terms, groups_of_papers, sizes_of_papers, terms_of_papers
from errw._corpus.terms.result import Terms
from errw._corpus.trends import scores
from errw._corpus.trends.fold import folded
from errw._corpus.trends.result import Trends
from errw._corpus.trends.scores import Floats
from errw._statistics import periods

_EMERGING_GROWTH = 1.5
# In a large corpus, a rarer term that has fallen is mostly one author's series of papers that came to an end.
_FEWEST_TO_FALL, _SHARE_TO_FALL = 20, 1 / 2000
_ON_ONE_DATE, _SMALL_DATE = 2 / 3, 0.02
# The time to find bursts grows as the square of the number of periods, so more than these are joined.
_MOST_STEPS = 60


class _Tested(NamedTuple):
    """The terms that are tested, and the papers."""

    terms: pl.DataFrame  # `row` of `papers_of`, `term`, `spellings` and `papers`
    papers_of: csr_array
    dates: pl.Series
    sizes: NDArray[Any]

    def weights(self, groups: NDArray[Any]) -> Floats:
        """The part of the papers, and of their sizes, in each group. `groups` numbers each paper's."""
        totals = np.array([np.bincount(groups), np.bincount(groups, self.sizes)])
        return np.asarray(totals / totals.sum(axis=1, keepdims=True))

    def papers_among(self, is_chosen: NDArray[np.bool_]) -> NDArray[Any]:
        """How many of the chosen papers have each term."""
        return np.asarray(self.papers_of @ is_chosen.astype(np.int32))


@fork_safe
def trends(terms: Terms) -> Trends:
    """Find which terms have risen, fallen or lately emerged, and when each had a burst.

    Specific terms in at least five papers are tested. A change must show both in a term's share of the papers
    and in its share of the words (or of the keywords), so texts that merely grow longer give no trend.

    Args:
        terms: What `Corpus.terms` returns.

    Returns:
        The lists, and every term's share of the papers in each period.

    Examples:
        >>> years = [2001 + row // 20 for row in range(200)]
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 160 else 'BERT'}" for row in range(200)]
        >>> corpus = errw.read_corpus(pl.DataFrame({"year": years, "title": titles}), text="title")
        >>> errw.trends(corpus.terms()).rising["term"].to_list()
        ['BERT']
    """
    dates = checked_terms(terms).papers["date"]
    unit = periods.unit_for(dates)
    calendar, period_of = periods.calendar(dates, unit)

    tested = _tested(terms)
    recent_from = rising.first_recent_date(dates.sort())
    risen, fallen, could_be_clear = _over_the_span(tested)
    reason = None
    if dates.n_unique() == 1:
        reason = "all the papers have one date"
    elif not could_be_clear:
        reason = "no specific term is in enough papers for a change to be told from chance"
    lists = {
        "rising": risen,
        "falling": fallen,
        "emerging": _emerging(tested, (dates >= recent_from).to_numpy()),
        "bursts": _bursts(tested, period_of, calendar, unit),
    }
    return Trends(
        **{name: table.clear() if reason else table for name, table in lists.items()},
        shares=_shares(terms, period_of, calendar),
        terms=terms.table,
        periods=calendar,
        unit=unit,
        recent_from=str(recent_from) if dates.n_unique() > 1 else None,
        reason=reason,
        version=_core.__version__,
    )


def _numbered(values: pl.Series) -> NDArray[np.int64]:
    return values.rank("dense").to_numpy().astype(np.int64) - 1


def _tested(terms: Terms) -> _Tested:
    uses = terms_of_papers(terms)
    is_tested = terms.table["is_specific"] & (terms.table["papers"] >= rising.FEWEST_TESTED)
    sizes = sizes_of_papers(terms, uses)
    return _Tested(
        terms.table.filter(is_tested).select("term", "spellings", "papers").with_row_index("row"),
        uses.T.tocsr()[is_tested.arg_true().to_numpy()],
        terms.papers["date"],
        sizes if sizes.any() else np.ones_like(sizes),
    )


def _over_the_span(tested: _Tested) -> tuple[pl.DataFrame, pl.DataFrame, bool]:
    """`rising`, `falling`, and whether any term has enough papers to be clear in either."""
    date_of, papers = _numbered(tested.dates), tested.terms["papers"].to_numpy()
    counts, weights = np.bincount(date_of), tested.weights(date_of)
    # Papers of one date share their middle rank. Sums of halves are exact, in whatever order.
    ranks, total = counts.cumsum() - counts / 2, len(date_of)
    means = tested.papers_of @ ranks[date_of] / (papers * total)
    is_late = date_of > np.abs(2 * counts.cumsum() - total).argmin()

    tables, could_be_clear = [], False
    for own, of_dates in ((means, ranks / total), (1 - means, 1 - ranks / total)):
        tables.append(_listed(tested, scores.trend_scores(own, papers, of_dates, weights), is_late))
        # At best, a term's papers are the very last ones, or the very first.
        sizes = np.unique(papers)
        best_means = np.sort(of_dates[date_of])[::-1].cumsum()[sizes - 1] / sizes
        best = scores.trend_scores(best_means, sizes, of_dates, weights)
        could_be_clear |= bool((best > scores.clear_score(len(papers))).any())
    fewest = min(_FEWEST_TO_FALL, total * _SHARE_TO_FALL)
    return tables[0], tables[1].filter(pl.col("papers") >= fewest), could_be_clear


def _emerging(tested: _Tested, is_recent: NDArray[np.bool_]) -> pl.DataFrame:
    portion = tested.weights(is_recent.astype(np.int64))[:, -1].max()
    papers = tested.terms["papers"].to_numpy()
    found = scores.span_scores(tested.papers_among(is_recent), papers, portion, _EMERGING_GROWTH)
    return _listed(tested, found, is_recent)


def _listed(tested: _Tested, found: Floats, is_late: NDArray[np.bool_]) -> pl.DataFrame:
    """The folded list of the terms whose scores are clear, or come near it on more than a few papers."""
    papers, score, late = pl.col("papers"), pl.col("score"), pl.col("late")
    table = tested.terms.with_columns(score=found, late=tested.papers_among(is_late)).with_columns(
        is_clear=score > scores.clear_score(len(found)),
        early=(papers - late) / int((~is_late).sum()),
        late=late / int(is_late.sum()),
    )
    is_lead = (papers >= rising.FEWEST_SHOWN) & (score >= rising.LOWEST_SCORE_SHOWN)
    table = table.filter(pl.col("is_clear") | is_lead).with_columns(change=(late - pl.col("early")).abs())
    table = folded(table.filter(~_is_special_issue(tested, table)), tested.papers_of)
    return table.select("term", "papers", "score", "is_clear", "also", "early", "late")


def _is_special_issue(tested: _Tested, table: pl.DataFrame) -> NDArray[np.bool_]:
    """Whether most of each row's papers have one date that few others have. That is a burst, and no trend."""
    date_of = _numbered(tested.dates)
    is_small = np.bincount(date_of) < _SMALL_DATE * len(date_of)
    on_dates = tested.papers_of[table["row"].to_numpy()] @ groups_of_papers(date_of)
    most = on_dates.multiply(is_small).max(axis=1).toarray().ravel()
    return np.asarray(most >= _ON_ONE_DATE * table["papers"].to_numpy())


def _bursts(tested: _Tested, period_of: NDArray[np.int64], calendar: pl.DataFrame, unit: str) -> pl.DataFrame:
    sizes, total = calendar["papers"].to_numpy(), len(period_of)
    step_of_period = np.arange(len(sizes))
    if len(sizes) > _MOST_STEPS:
        step_of_period = _numbered(pl.Series((sizes.cumsum() - sizes) * _MOST_STEPS // total))
    step_of = step_of_period[period_of]
    weights = tested.weights(step_of)
    counts = (tested.papers_of @ groups_of_papers(step_of)).T.toarray(order="C")

    spans = scores.burst_spans(weights)
    best, chosen = scores.strongest_bursts(counts, spans, weights)
    rows = np.flatnonzero(best > scores.clear_score(len(best) * len(spans)))
    first, stop = np.array(spans, dtype=np.int64).reshape(-1, 2)[chosen[rows]].T
    steps = np.arange(len(counts))[:, None]
    is_inside = (first <= steps) & (steps < stop)
    inside, of_all = (counts[:, rows] * is_inside).sum(axis=0), np.bincount(step_of) @ is_inside
    last_starts = calendar["start"].gather(np.searchsorted(step_of_period, stop) - 1)
    table = tested.terms[rows].with_columns(
        start=calendar["start"].gather(np.searchsorted(step_of_period, first)),
        end=periods.end_of(last_starts, unit),
        score=best[rows],
        is_clear=True,
        papers=pl.Series(inside, dtype=pl.Int64),
        share=inside / of_all,
        usual=(pl.col("papers") - pl.Series(inside)) / pl.Series(total - of_all),
    )
    beyond_usual = pl.col("papers") * (1 - pl.col("usual") / pl.col("share"))
    table = folded(table.with_columns(change=beyond_usual), tested.papers_of)
    return table.select("term", "start", "end", "score", "also", "papers", "share", "usual")


def _shares(terms: Terms, period_of: NDArray[np.int64], calendar: pl.DataFrame) -> pl.DataFrame:
    uses = terms._uses.select("term", period=pl.Series(period_of).gather(terms._uses["paper"]))
    counts = uses.group_by("term", "period").len().sort("term", "period")
    return pl.DataFrame(
        {
            "term": terms.table["term"].gather(counts["term"]),
            "period": calendar["period"].gather(counts["period"]),
            "papers": counts["len"].cast(pl.Int64),
            "share": counts["len"] / calendar["papers"].gather(counts["period"]),
        }
    )
