"""`errw.topics`."""

import numpy as np
import polars as pl

from errw import _core
from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.progress import progress
from errw._base.seeds import Rng, seed_for, seed_from
from errw._corpus.terms.matrix import checked_terms, terms_of_papers
from errw._corpus.terms.result import Terms
from errw._corpus.topics import cluster
from errw._corpus.topics.cluster import NO_GROUP, Labels
from errw._corpus.topics.features import features
from errw._corpus.topics.names import named, with_topics
from errw._corpus.topics.result import Topics
from errw._corpus.topics.term_map import term_map
from errw._corpus.trends import scores
from errw._statistics import periods

_FEWEST_PAPERS, _FEWEST_A_TOPIC = 50, 5
_MOST_CHOSEN, _MOST_TOPICS = 25, 100
_MOST_FITTED = 40_000
_REFERENCES = 10


@fork_safe
def topics(terms: Terms, *, count: int | None = None, rng: Rng = None) -> Topics:
    """Group the papers into named topics, follow those over time, and lay out a map of their terms.

    Papers are grouped by their terms and the words of their titles. Dates play no part in that.

    Args:
        terms: What `Corpus.terms` returns.
        count: The number of topics, from 2 to 100. By default it is the cube root of the number of papers,
            and at most 25. A topic that ends without a paper is left out.
        rng: A seed or a NumPy generator. One seed gives one result.

    Returns:
        The topics with their stability and trends, each paper's topic, and the map.

    Raises:
        ValueError: If fewer than 50 papers share a term with others, or fewer than five for each topic.

    Examples:
        >>> subjects = ["Parsing treebanks with HPSG and CCG", "Speech recognition with HMM and MFCC"]
        >>> papers = [{"year": 2001 + row // 20, "title": f"{subjects[row % 2]} {row}"} for row in range(100)]
        >>> corpus = errw.read_corpus(pl.DataFrame(papers), text="title")
        >>> errw.topics(corpus.terms(), count=2, rng=1).table["papers"].to_list()
        [50, 50]
    """
    checked_terms(terms)
    if count is not None:
        count = checks.integer("count", count, low=2, high=_MOST_TOPICS)
    seed = seed_from(rng)
    draw = {part: np.random.default_rng(seed_for(seed, part)) for part in ("fit", "halves", "map")}
    with progress("Finding topics") as update:
        uses, dates = terms_of_papers(terms), terms.papers["date"]
        vectors = features(uses, terms.papers["title"])
        is_shared = (terms.table["papers"] > 1) & (terms.table["papers"] < len(dates))
        # By date and id, so that the order of the records cannot matter.
        order = terms.papers.select(pl.arg_sort_by("date", "id")).to_series().to_numpy()
        usable = order[np.diff(vectors.indptr)[order] > 0]
        count = _checked_count(count, int(np.count_nonzero((uses @ is_shared.to_numpy())[usable])))
        fitted = usable[np.sort(draw["fit"].permutation(len(usable))[:_MOST_FITTED])]
        sample = vectors[fitted]
        update(0.15)
        groups = cluster.assign(vectors, cluster.fit(sample, count, draw["fit"]))
        update(0.45)
        stability = cluster.stability(sample, groups[fitted], count, draw["halves"])
        update(0.7)

        labels, by_size = _numbered_by_size(groups, count)
        count, papers_of = len(by_size), uses.T.tocsr()
        placed = with_topics(terms.table, uses, labels, count)
        table = named(placed, papers_of, labels, count).select(
            topic=pl.int_range(1, count + 1),
            name="name",
            papers=np.bincount(labels[labels != NO_GROUP]),
            terms="terms",
            stability=stability[by_size],
        )
        mapped, links = term_map(placed, papers_of, dates, draw["map"])
        update(0.95)
        papers = terms.papers.select("id", topic=pl.Series(labels + 1).replace(NO_GROUP + 1, None))
        unit = periods.unit_for(dates)
        calendar, period_of = periods.calendar(dates, unit)
        return Topics(
            table=table.hstack(_trends(labels, dates, count)),
            papers=papers,
            shares=_shares(labels, count, period_of, calendar),
            map=mapped,
            links=links,
            references=_references(papers["topic"], terms._corpus._metadata_of("references").to_series()),
            periods=calendar,
            unit=unit,
            has_dates=dates.n_unique() > 1,
            seed=seed,
            version=_core.__version__,
        )


def _checked_count(count: int | None, papers: int) -> int:
    if papers < _FEWEST_PAPERS:
        raise ValueError(
            f"the corpus is too small for topics: they need {_FEWEST_PAPERS} papers that share terms with "
            f"some of the others, and it has {papers}"
        )
    if count is None:
        return min(round(float(np.cbrt(papers))), _MOST_CHOSEN)
    if count * _FEWEST_A_TOPIC > papers:
        raise ValueError(
            f"the corpus is too small for {count} topics: with {papers} papers that share terms, count can "
            f"be at most {papers // _FEWEST_A_TOPIC}"
        )
    return count


def _numbered_by_size(groups: Labels, count: int) -> tuple[Labels, Labels]:
    """Each paper's group, numbered from the largest, and the old number of each group that has a paper."""
    sizes = np.bincount(groups[groups != NO_GROUP], minlength=count)
    by_size = np.argsort(-sizes, kind="stable")
    return np.where(groups == NO_GROUP, NO_GROUP, by_size.argsort()[groups]), by_size[sizes[by_size] > 0]


def _trends(labels: Labels, dates: pl.Series, count: int) -> pl.DataFrame:
    """Each topic's signed `score`, among the papers that have a topic, and whether it `is_clear`."""
    has_topic = labels != NO_GROUP
    labels = labels[has_topic]
    _, date_of, counts = np.unique(dates.to_numpy()[has_topic], return_inverse=True, return_counts=True)
    # Papers of one date share their middle rank. Sums of halves are exact, in whatever order.
    ranks, total = counts.cumsum() - counts / 2, len(labels)
    papers, weights = np.bincount(labels), counts[None] / total
    means = np.bincount(labels, ranks[date_of]) / (papers * total)
    risen = scores.trend_scores(means, papers, ranks / total, weights)
    score = risen - scores.trend_scores(1 - means, papers, 1 - ranks / total, weights)
    return pl.DataFrame({"score": score, "is_clear": np.abs(score) > scores.clear_score(2 * count)})


def _shares(labels: Labels, count: int, period_of: Labels, calendar: pl.DataFrame) -> pl.DataFrame:
    cells = (labels * len(calendar) + period_of)[labels != NO_GROUP]
    grid = pl.select(topic=pl.int_range(1, count + 1)).join(
        calendar, how="cross", maintain_order="left_right"
    )
    papers = pl.Series(np.bincount(cells, minlength=len(grid)))
    return grid.select("topic", "period", papers=papers, share=papers / pl.col("papers"))


def _references(topic: pl.Series, references: pl.Series) -> pl.DataFrame:
    cited = pl.DataFrame({"topic": topic, "reference": references}).drop_nulls()
    cited = cited.with_columns(pl.col("reference").list.unique()).explode("reference").drop_nulls()
    return (
        cited.group_by("topic", "reference")
        .agg(papers=pl.len().cast(pl.Int64))
        .filter(pl.col("papers") > 1)
        .sort("topic", "papers", "reference", descending=[False, True, False])
        .filter(pl.int_range(pl.len()).over("topic") < _REFERENCES)
    )
