"""How often `explain` makes each of its claims, on data without the signal and on data with it."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest
from claim_rates import DATA_SETS, check_rate

import errw
from errw._estimation.explain import check
from errw._estimation.explain.run import explain_in_time

pytestmark = pytest.mark.slow

WALK = errw.models.OpenWalk(alpha=0.6, theta=20, rarity=0.4, recency=0.4, memory=-0.3, dw=0.5, discount=0.6)
ITEMS, PAPERS = 3000, 400
SIZES = np.full(PAPERS, 6)


def zipf(random, kinds, count):
    weights = 1 / np.arange(1, kinds + 1)
    return random.choice(kinds, count, p=weights / weights.sum())


def of_items(items, times=None):
    return explain_in_time(items, None if times is None else pl.Series(times), rng=1, threads=1)


def of_papers(papers, dates=None):
    return explain_in_time(
        papers, None if dates is None else pl.Series(dates), grouped=True, rng=1, threads=1
    )


def unrelated_papers(random, sizes, kinds):
    return [list(dict.fromkeys(zipf(random, kinds, size).tolist())) for size in sizes]


def papers_on(random, topics, sizes=SIZES):
    """Each topic has 50 concepts of its own."""
    papers = unrelated_papers(random, sizes, 50)
    return [[50 * topic + concept for concept in paper] for topic, paper in zip(topics, papers, strict=True)]


def growing(random):
    return 1 + random.poisson(np.linspace(2, 12, PAPERS))


def fixed_links(random):
    graph = errw.small_world(100, m=3, p=0.2, rng=random)
    popular = errw.Graph.from_edges(graph.edges, weights=random.lognormal(0, 1, graph.n_edges))
    return of_items(errw.walk(popular, steps=ITEMS, dw=0, rng=random))


def log_sorted_within_days(random, drift=0):
    days = np.arange(ITEMS) // 300
    items = zipf(random, 100, ITEMS) + drift * days
    return of_items(items[np.lexsort((items, days))], days)


def papers_sorted_within_years(random, years):
    topics = np.sort(random.integers(10, size=(years, PAPERS // years))).ravel()
    return of_papers(papers_on(random, topics), np.arange(PAPERS) // (PAPERS // years))


def passing_topics(random, sizes=SIZES, dates=None):
    return of_papers(
        papers_on(random, np.arange(PAPERS) // 40 + random.integers(3, size=PAPERS), sizes), dates
    )


def tightening_company(random):
    """A third of the earlier papers keep to one topic, and all of the later ones."""
    topics = random.permutation(120).reshape(10, 12)
    is_focused = (np.arange(PAPERS) >= PAPERS // 2) | (random.random(PAPERS) < 1 / 3)
    pools = [random.choice(topics) if focused else topics.ravel() for focused in is_focused]
    return of_papers([random.permutation(pool)[:6] for pool in pools])


def shuffled_dates(random):
    papers = list(WALK.sample_documents(SIZES, rng=random))
    return of_papers([papers[index] for index in random.permutation(PAPERS)])


DATA = {
    "independent items of unequal popularity": lambda r: of_items(zipf(r, 3000, 9000)),
    "independent items from a catalogue of 100": lambda r: of_items(r.integers(100, size=ITEMS)),
    "users with fixed tastes of their own": lambda r: of_items(
        [r.permutation(300)[zipf(r, 300, 150)] for _ in range(20)]
    ),
    "independent items, sorted within each day": log_sorted_within_days,
    "items that drift, sorted within each day": lambda r: log_sorted_within_days(r, drift=20),
    "a walk on fixed links of unequal popularity": fixed_links,
    "an open walk": lambda r: of_items(WALK.sample(ITEMS, rng=r)),
    "an open walk without links": lambda r: of_items(replace(WALK, dw=0).sample(ITEMS, rng=r)),
    "an open walk by frequency alone": lambda r: of_items(
        replace(WALK, dw=0, recency=0).sample(ITEMS, rng=r)
    ),
    "independent concepts of unequal popularity": lambda r: of_papers(unrelated_papers(r, SIZES, 3000)),
    "independent concepts from a vocabulary of 100": lambda r: of_papers(unrelated_papers(r, SIZES, 100)),
    "independent concepts, in abstracts that grow longer": lambda r: of_papers(
        unrelated_papers(r, growing(r), 3000)
    ),
    "fixed topics, in abstracts that grow longer": lambda r: of_papers(
        papers_on(r, r.integers(10, size=PAPERS), growing(r))
    ),
    "fixed topics, sorted within each year": lambda r: papers_sorted_within_years(r, 4),
    "topics that come and go, with years only": lambda r: passing_topics(r, dates=np.arange(PAPERS) // 50),
    "topics that come and go, in abstracts that grow longer": lambda r: passing_topics(r, growing(r)),
    "papers that keep ever closer to one topic": tightening_company,
    "papers of an open walk": lambda r: of_papers(WALK.sample_documents(SIZES, rng=r)),
    "papers of an open walk without links": lambda r: of_papers(
        replace(WALK, dw=0).sample_documents(SIZES, rng=r)
    ),
    "papers of an open walk, with shuffled dates": shuffled_dates,
}

CLAIMS = {
    "Recency saves bits": lambda found: "Recency saves" in found.verdict,
    "An item helps to tell the next": lambda found: "helps to tell which comes next" in found.verdict,
    "Concepts keep company": lambda found: "company that items keep" in found.verdict,
    "Concepts' links need the order in time": lambda found: found.table["needs_order"][-1],
    "The open walk differs from the data": lambda found: "still differs" in found.verdict,
    "Frequency alone differs from the data": lambda found: found.check["frequency_differs"].any(),
}

# For each claim, the data without its signal, and then those with it.
TRIALS = {
    "Recency saves bits": (
        [
            "independent items of unequal popularity",
            "independent items from a catalogue of 100",
            "users with fixed tastes of their own",
            "independent items, sorted within each day",
            "independent concepts of unequal popularity",
            "independent concepts from a vocabulary of 100",
            "independent concepts, in abstracts that grow longer",
            "fixed topics, in abstracts that grow longer",
            "fixed topics, sorted within each year",
            "papers of an open walk, with shuffled dates",
        ],
        [
            "an open walk without links",
            "items that drift, sorted within each day",
            "topics that come and go, with years only",
            "topics that come and go, in abstracts that grow longer",
        ],
    ),
    "An item helps to tell the next": (
        [
            "independent items of unequal popularity",
            "independent items from a catalogue of 100",
            "users with fixed tastes of their own",
            "independent items, sorted within each day",
            "an open walk without links",
        ],
        ["an open walk", "a walk on fixed links of unequal popularity"],
    ),
    "Concepts keep company": (
        [
            "independent concepts of unequal popularity",
            "independent concepts from a vocabulary of 100",
            "independent concepts, in abstracts that grow longer",
            "papers of an open walk without links",
        ],
        ["fixed topics, in abstracts that grow longer", "fixed topics, sorted within each year"],
    ),
    "Concepts' links need the order in time": (
        [
            "independent concepts of unequal popularity",
            "independent concepts from a vocabulary of 100",
            "fixed topics, in abstracts that grow longer",
            "fixed topics, sorted within each year",
            "papers of an open walk, with shuffled dates",
        ],
        ["papers that keep ever closer to one topic"],
    ),
    "The open walk differs from the data": (
        [
            "an open walk",
            "an open walk without links",
            "an open walk by frequency alone",
            "papers of an open walk",
            "papers of an open walk without links",
        ],
        ["topics that come and go, with years only"],
    ),
    "Frequency alone differs from the data": (["an open walk by frequency alone"], ["an open walk"]),
}


CONTINUED = {data for claim in TRIALS if "differs" in claim for kinds in TRIALS[claim] for data in kinds}


@cache
def explained(data):
    with pytest.MonkeyPatch.context() as patch:
        if data not in CONTINUED:  # Continuations take most of the time, and no gain depends on them.
            patch.setattr(check, "continuation_count", lambda halves: 1)
        return [DATA[data](np.random.default_rng(seed)) for seed in range(DATA_SETS)]


@pytest.mark.parametrize(
    ("claim", "data", "has_signal"),
    [
        (claim, data, has_signal)
        for claim, trials in TRIALS.items()
        for has_signal, kinds in zip((False, True), trials, strict=True)
        for data in kinds
    ],
)
def test_a_claim_is_made_only_with_its_signal(claim, data, has_signal):
    check_rate(claim, data, has_signal=has_signal, made=map(CLAIMS[claim], explained(data)))
