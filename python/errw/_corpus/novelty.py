"""What is new in a corpus: in each paper, of each concept and in each period."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from errw import _core
from errw._base.fork import fork_safe
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import listed
from errw._corpus import incidence
from errw._corpus.baseline import Baseline, last_baseline_date
from errw._corpus.concepts import Concepts
from errw._corpus.corpus import Corpus, as_concepts
from errw._corpus.omissions import omission_caution
from errw._corpus.ranking import ranked
from errw._corpus.rising import find_rising, worth_showing
from errw._statistics import periods

_RISING_IN_VERDICT = 5
_LEADING, _RISING_AMONG_LEADING, _TRENDS = 100, 30, 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Novelty(Result):
    """What is new in a corpus, as `novelty` returns it.

    Attributes:
        papers: One row a paper, in order: `id`, `date`, `title`; its numbers of `concepts`, `new_concepts`
            and `new_pairs`; `reuses`, the later papers that use each of its new concepts, summed; `baseline`;
            and `most_reused`, the new concept that gave most of those. `new_share` is the share of its
            concepts that are new, and `new_pair_share` that of its `possible_pairs` of known concepts.
            Counts favour long and early papers, so each paper is set beside as many concepts drawn at random
            from the `unit` of time around it: they have `expected_reuses` on average, and fewer than it in
            `reuse_percentile` of 100 draws. `rank` orders by that, from 1, and is null in the baseline and
            without reuses.
        concepts: One row a concept, in order of appearance: `concept`, `first_date`, `first_paper`, `papers`.
        periods: One row for each period that has a paper: `period`, its `start`, `papers`, `uses`,
            `distinct`, `new_concepts`, `novelty_rate` (new concepts for each use), and `extent`, the expected
            number of distinct concepts in a `quota` of its uses, or null if it has fewer. `extent_low` and
            `extent_high` are its 95% interval, and `extent_with_repeats` estimates it with every mention in
            a paper counted. `is_complete` is False if the data seem to stop within the period.
        rising: The concepts whose share of papers has grown, the clearest first: `concept`, the shares
            `before` and `recently`, `score` in standard errors, `papers_before`, `papers_recently`, and
            `is_clear`, which allows for the number of concepts tested. It and `score` also allow for
            abstracts that grow longer.
        trends: For the first 100 of those, and any others that a report shows, in each period: `concept`,
            `period`, `start`, `papers`, `share`.
        leading: The rows of `concepts` for the 100 that are most used, or most clearly rising.
        links: Those that share papers: `source`, `target`, `papers`.
        unit: "year", "quarter" or "month".
        baseline_until: The last date of the baseline, as YYYY-MM-DD.
        recent_from: The first date that `rising` counts as recent.
        compared_from: The first date of the papers that the recent ones are compared with.
        rising_reason: Why no rise could be tested, or None.
        caution: Which concepts the options left out, and what that does to the numbers, or None.
        version: The version of errw that made it.

    Examples:
        >>> found = errw.novelty(errw.read_corpus("exports/"))
        >>> found.unit, found.papers["baseline"].sum()
        ('month', 12)
    """

    papers: pl.DataFrame
    concepts: pl.DataFrame
    periods: pl.DataFrame
    rising: pl.DataFrame
    trends: pl.DataFrame
    leading: pl.DataFrame
    links: pl.DataFrame
    unit: str
    baseline_until: str
    recent_from: str
    compared_from: str | None = None
    rising_reason: str | None = None
    caution: str | None = None
    version: str | None = None

    @property
    def verdict(self) -> str:
        """A sentence on which concepts have clearly risen, or on why that was not tested."""
        if names := self._clear(_RISING_IN_VERDICT):
            subject, verb = ("concept that has", "is") if len(names) == 1 else ("concepts that have", "are")
            return f"The {subject} risen most clearly since {self.recent_from} {verb} {listed(names)}."
        if self.rising_reason:
            return f"Whether any concept has risen could not be tested, because {self.rising_reason}."
        if self.compared_from is None and self.rising.is_empty():  # An earlier release kept no reason.
            return "Whether any concept has risen is not known: the papers may have had too few dates."
        return (
            f"No concept has risen since {self.recent_from} by more than chance could explain in a corpus of "
            "this size."
        )

    def _clear(self, most: int) -> list[str]:
        return self.rising.filter("is_clear")["concept"].head(most).to_list()

    def __repr__(self) -> str:
        return (
            f"Novelty({len(self.papers):,} papers, {len(self.concepts):,} concepts, "
            f"{len(self.periods):,} periods, rising={'not tested' if self.rising_reason else self._clear(3)})"
        )

    def _display(self) -> Display:
        facts = {
            "Papers": len(self.papers),
            "Concepts": len(self.concepts),
            "Baseline until": self.baseline_until,
            "Recent from": self.recent_from,
            "Caution": self.caution,
        }
        shown = worth_showing(self.rising).head(ROWS_SHOWN)
        table = shown[:, ["concept", "before", "recently", "score", "is_clear"]] if len(shown) else None
        return Display(facts, remark=self.verdict, table=table)


@fork_safe
def novelty(concepts: Concepts | Corpus, *, baseline: Baseline = None) -> Novelty:
    """Find which concepts and pairs of concepts were new, when, in which papers, and which are rising.

    A concept is new in every paper of the earliest date on which it appears. A new pair is two of a paper's
    concepts, both known before its date, that no earlier paper had together. So the order of papers within a
    date changes nothing. Everything looks new where a corpus begins, so its first papers are a baseline
    that rankings leave out.

    Args:
        concepts: The concepts of a corpus.
        baseline: Its last year, month or day, such as 2005 or "2005-03"; or its share of the papers, which is
            extended to a whole date. By default 0.2.

    Returns:
        A table each of papers, concepts, periods and rising concepts.

    Raises:
        ValueError: No paper has a concept, or the date of `baseline` leaves no paper on one side of it.

    Examples:
        >>> texts = ["Dark matter.", "Stellar winds.", "Dark matter and stellar winds."]
        >>> corpus = errw.read_corpus(pl.DataFrame({"year": [2001, 2002, 2003], "abstract": texts}))
        >>> errw.novelty(corpus).papers.select("new_concepts", "new_pairs", "reuses").rows()
        [(1, 0, 1), (1, 0, 1), (0, 1, 0)]
    """
    concepts = as_concepts(concepts, "concepts")
    papers, names = incidence.dated_papers(concepts), concepts.vocabulary["concept"]
    if names.is_empty():
        raise ValueError(f"none of the {len(papers):,} papers has a concept, so nothing is new")
    dates = papers["date"]
    if not dates.is_sorted():
        raise ValueError("the papers are not in order of date, as read_corpus gives them")
    baseline_until = last_baseline_date(dates, baseline)
    uses = incidence.incidence(concepts)
    firsts = papers[incidence.first_papers(uses)]
    uses = uses.with_columns(
        date=dates.gather(uses["paper"]), first_date=firsts["date"].gather(uses["concept"])
    )
    about_concepts = pl.DataFrame(
        {
            "concept": names,
            "first_date": firsts["date"],
            "first_paper": firsts["id"],
            "papers": concepts.vocabulary["documents"],
        }
    )

    rising, compared_from, recent_from, rising_reason = find_rising(uses, names, dates, baseline_until)
    unit = periods.unit_for(dates)
    by_period = _periods(concepts, dates, unit)
    leading = _leading(about_concepts, rising)
    with_trends = pl.concat([rising.head(_TRENDS), worth_showing(rising).head(_TRENDS)])["concept"]
    with_trends = with_trends.unique(maintain_order=True)
    return Novelty(
        papers=_papers(papers.with_columns(baseline=dates <= baseline_until), uses, about_concepts, unit),
        concepts=about_concepts,
        periods=by_period,
        rising=rising,
        trends=_trends(uses, names, with_trends, by_period, unit),
        leading=about_concepts[leading],
        links=_links(uses.filter(pl.col("concept").is_in(leading.implode())), names),
        unit=unit,
        baseline_until=str(baseline_until),
        recent_from=str(recent_from),
        compared_from=str(compared_from),
        rising_reason=rising_reason,
        caution=omission_caution(concepts.settings),
        version=_core.__version__,
    )


def _papers(papers: pl.DataFrame, uses: pl.DataFrame, concepts: pl.DataFrame, unit: str) -> pl.DataFrame:
    is_new = pl.col("date") == pl.col("first_date")
    known = uses.filter(~is_new).select("paper", "concept", "date")
    # A concept that never returns on a later date is in no new pair, and most concepts are such.
    recurring = uses.filter(pl.col("concept").is_in(known["concept"].unique().implode()))
    pairs = incidence.pairs_within_papers(recurring.select("paper", "concept", "date"))
    first_dates, names = concepts["first_date"], concepts["concept"]
    are_known = (pairs["date"] > first_dates.gather(pairs["concept"])) & (
        pairs["date"] > first_dates.gather(pairs["other"])
    )
    new_pairs = pairs.filter(are_known, pl.col("date") == pl.col("date").min().over("concept", "other"))

    later_papers = np.bincount(known["concept"].to_numpy(), minlength=len(names))
    uses = uses.with_columns(reuses=is_new * pl.Series(later_papers).gather(uses["concept"]))
    new = uses.filter(is_new)
    best = new.filter(pl.col("reuses") > 0).with_columns(name=pl.lit(names).gather("concept"))
    best = best.sort(-pl.col("reuses"), "name").unique("paper", keep="first")

    def in_each_paper(rows: pl.DataFrame, weights: pl.Series | None = None) -> pl.Series:
        return pl.Series(np.bincount(rows["paper"].to_numpy(), weights, minlength=len(papers))).cast(pl.Int64)

    table = papers.select(
        "id",
        "date",
        "title",
        concepts=in_each_paper(uses),
        new_concepts=in_each_paper(new),
        new_pairs=in_each_paper(new_pairs),
        reuses=in_each_paper(new, new["reuses"]),
        baseline="baseline",
        most_reused=names.clear(len(papers)).scatter(best["paper"], best["name"]),
    )
    known_concepts = pl.col("concepts") - pl.col("new_concepts")
    possible_pairs = known_concepts * (known_concepts - 1) // 2
    table = table.with_columns(
        new_share=(pl.col("new_concepts") / pl.col("concepts")).fill_nan(None),
        possible_pairs=possible_pairs,
        new_pair_share=(pl.col("new_pairs") / possible_pairs).fill_nan(None),
    )
    return ranked(table, uses["reuses"].to_numpy(), unit)


def _periods(concepts: Concepts, dates: pl.Series, unit: str) -> pl.DataFrame:
    owners = pl.Series(np.repeat(np.arange(len(dates)), np.diff(concepts.offsets)))
    of_uses, codes = dates.gather(owners), pl.Series(incidence.sequence_codes(concepts))
    table = periods.period_table(of_uses, codes, unit, new="new_concepts", papers=owners)
    if concepts.settings["once_per_document"]:
        uses = pl.DataFrame({"start": periods.start_of(of_uses, unit), "concept": codes, "paper": owners})
        table = table.with_columns(extent_with_repeats=_extents_with_repeats(uses, table["quota"][0]))
    else:
        table = table.with_columns(extent_with_repeats="extent")
    papers = (
        periods.start_of(dates, unit).alias("start").value_counts(name="papers").cast({"papers": pl.Int64})
    )
    # A period whose papers gave no concept still has those papers.
    table = papers.join(table, on="start", how="left").sort("start")
    return table.select(
        periods.period_name(unit).alias("period"),
        "start",
        "papers",
        pl.col("uses", "distinct", "new_concepts").fill_null(0),
        "novelty_rate",
        "extent",
        pl.col("quota").fill_null(pl.col("quota").max()),
        "extent_low",
        "extent_high",
        pl.when(pl.col("extent").is_not_null()).then("extent_with_repeats"),
        periods.completeness(dates, unit),
    )


def _extents_with_repeats(uses: pl.DataFrame, quota: int) -> pl.Series:
    """Counted once in a paper, a common concept loses more of its share of uses the longer papers are."""
    extents = []
    for period in uses.partition_by("start"):
        counts = period["concept"].unique_counts().to_numpy().astype(np.int64)
        mentions = periods.with_repeats(counts, period["paper"].n_unique())
        extents.append(periods.extent_of(mentions.round().astype(np.int64), quota))
    return pl.Series(extents, dtype=pl.Float64)


def _trends(
    uses: pl.DataFrame, names: pl.Series, chosen: pl.Series, by_period: pl.DataFrame, unit: str
) -> pl.DataFrame:
    rows = uses.filter(pl.col("concept").is_in(names.is_in(chosen.implode()).arg_true().implode()))
    counts = pl.DataFrame(
        {"concept": names.gather(rows["concept"]), "start": periods.start_of(rows["date"], unit)}
    )
    grid = chosen.to_frame().join(
        by_period.select("period", "start", all="papers"), how="cross", maintain_order="left_right"
    )
    table = grid.join(
        counts.group_by("concept", "start").len("papers"),
        on=["concept", "start"],
        how="left",
        maintain_order="left",
    )
    papers = pl.col("papers").fill_null(0).cast(pl.Int64)
    return table.select("concept", "period", "start", papers, share=papers / pl.col("all"))


def _leading(concepts: pl.DataFrame, rising: pl.DataFrame) -> pl.Series:
    """The rows of the concepts for a map. The most used are all old, so some rising ones join them."""
    risers = rising.filter("is_clear")["concept"].head(_RISING_AMONG_LEADING)
    ranked = concepts.with_row_index("row").top_k(
        _LEADING, by=[pl.col("concept").is_in(risers.implode()), "papers", "concept"]
    )
    return ranked.sort(-pl.col("papers"), "concept")["row"]


def _links(uses: pl.DataFrame, names: pl.Series) -> pl.DataFrame:
    shared = incidence.links(uses.select("paper", "concept"))
    return shared.select(
        source=names.gather(shared["concept"]), target=names.gather(shared["other"]), papers="papers"
    )
