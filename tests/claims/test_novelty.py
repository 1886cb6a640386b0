"""How often the sentences on rising concepts, periods and papers are made, without their signal and with."""

import datetime
from functools import cache

import numpy as np
import polars as pl
import pytest
from claim_rates import DATA_SETS, check_rate

import errw
from errw._report.page import sentence
from errw._report.sections.novelty import quoted_periods
from errw._workflows.analysis.calendar import periods_of

pytestmark = pytest.mark.slow

PAPERS, DAYS = 800, 2922  # The eight years from 2001 to 2008.
FIRST_DAY = np.datetime64("2001-01-01")


def popular(draw, size, *, pool=3000, exponent=1.0):
    weights = np.arange(1.0, pool + 1) ** -exponent
    return draw.choice(pool, size, p=weights / weights.sum())


def in_papers(items, lengths=10):
    ends = np.cumsum(np.broadcast_to(lengths, PAPERS))
    return [list(paper) for paper in np.split(items[: ends[-1]], ends[:-1])]


def days(draw, count=PAPERS, span=DAYS):
    return FIRST_DAY + np.sort(draw.integers(span, size=count))


def years(*counts):
    return np.repeat([np.datetime64(f"{2001 + number}-01-01") for number in range(len(counts))], counts)


def steady(draw, lengths=10, **options):
    return in_papers(popular(draw, 40 * PAPERS, **options), lengths)


def growing_vocabulary(draw, lengths=10):
    items = errw.urn(steps=40 * PAPERS, rho=4, nu=2, n0=200, rng=int(draw.integers(2**32)))
    papers = in_papers(np.asarray(items), lengths)
    return [papers[row] for row in draw.permutation(PAPERS)]


def with_riser(papers):
    """A concept goes from 1% of the papers to 12.5% of the last quarter."""
    return [[*one, -1] if row % (8 if row >= 600 else 100) == 0 else one for row, one in enumerate(papers)]


def changing(draw, first, last):
    """Popularity changes its exponent half-way."""
    return steady(draw, exponent=first)[:400] + steady(draw, exponent=last)[400:]


def with_pioneer(papers):
    """Paper 610 brings a concept that 38 later ones use."""
    return [[*one, -1] if row >= 610 and row % 5 == 0 else one for row, one in enumerate(papers)]


LONGER = np.linspace(5, 25, PAPERS).astype(int)
CORPORA = {
    "unequal popularity": lambda draw: (days(draw), steady(draw)),
    "a finite vocabulary": lambda draw: (days(draw), steady(draw, pool=300, exponent=0)),
    "shuffled dates": lambda draw: (days(draw), growing_vocabulary(draw, draw.integers(3, 25, PAPERS))),
    "tied dates": lambda draw: (years(400, 400), steady(draw)),
    "abstracts that grow longer": lambda draw: (days(draw), steady(draw, LONGER)),
    "abstracts that grow shorter": lambda draw: (days(draw), steady(draw, LONGER[::-1])),
    "one concept rises": lambda draw: (days(draw), with_riser(steady(draw))),
    "one concept rises, with tied dates": lambda draw: (years(600, 200), with_riser(steady(draw))),
    "one concept rises, in longer abstracts": lambda draw: (
        days(draw),
        with_riser(steady(draw, LONGER // 3 + 8)),
    ),
    "use becomes more even": lambda draw: (days(draw), changing(draw, 1.1, 0.8)),
    "use becomes less even": lambda draw: (days(draw), changing(draw, 0.8, 1.1)),
    "the last year stops in June": lambda draw: (days(draw, span=DAYS - 200), steady(draw)),
    "only years, the last a quarter full": lambda draw: (years(250, 250, 240, 60), steady(draw)),
    "a late paper starts a concept": lambda draw: (days(draw), with_pioneer(steady(draw))),
}
NULLS = list(CORPORA)[:6]


@cache
def novelties(data):
    found = []
    for seed in range(DATA_SETS):
        dates, papers = CORPORA[data](np.random.default_rng(seed))
        documents = pl.DataFrame(
            {
                "id": [f"p{row:03}" for row in range(PAPERS)],
                "date": dates,
                "title": "",
                "abstract": [" ".join(map(str, paper)) for paper in papers],
            }
        )
        corpus = errw.Corpus(documents=documents, report=None)
        found.append(errw.novelty(corpus.concepts(extractor=lambda texts: [text.split() for text in texts])))
    return found


def headline(source):
    return sentence("novelty.html", "change", quoted_periods(source), "items")


def cases(without, with_signal):
    return [(data, False) for data in without] + [(data, True) for data in with_signal]


@pytest.mark.parametrize(("data", "has_signal"), cases(NULLS, [name for name in CORPORA if "rises" in name]))
def test_a_concept_has_risen(data, has_signal):
    assert not any(found.rising_reason for found in novelties(data))
    made = ["risen most clearly" in found.verdict for found in novelties(data)]
    check_rate("A concept has risen", data, has_signal=has_signal, made=made)


@pytest.mark.parametrize(
    ("data", "has_signal"), cases(NULLS, ["use becomes more even", "use becomes less even"])
)
def test_concepts_are_more_or_less_varied(data, has_signal):
    headlines = [headline(found) for found in novelties(data)]
    assert all("samples of equal size" in one for one in headlines)
    words = f"{data.split()[2]} varied" if has_signal else "varied than"
    made = [words in one for one in headlines]
    check_rate("Concepts are more, or less, varied", data, has_signal=has_signal, made=made)


@pytest.mark.parametrize(
    ("data", "has_signal"),
    cases(
        ["unequal popularity", "tied dates", "abstracts that grow shorter"],
        ["the last year stops in June", "only years, the last a quarter full"],
    ),
)
def test_the_last_period_is_incomplete(data, has_signal):
    made = ["looks incomplete" in headline(found) for found in novelties(data)]
    check_rate("The last period looks incomplete", data, has_signal=has_signal, made=made)


def top(found, count):
    return found.papers.filter(pl.col("rank") <= count)


@pytest.mark.parametrize("data", ["unequal popularity", "shuffled dates", "abstracts that grow longer"])
def test_early_papers_do_not_lead(data):
    # Those two years have about a third of the ranked papers.
    def are_early(found):
        end = datetime.date.fromisoformat(found.baseline_until) + datetime.timedelta(730)
        return (top(found, 20)["date"] <= end).sum() > 10

    made = map(are_early, novelties(data))
    check_rate("Most of the top 20 papers are from the first two years", data, has_signal=False, made=made)


def test_long_papers_do_not_lead():
    data = "shuffled dates"
    made = [
        (top(found, 20)["concepts"] > found.papers["concepts"].median()).sum() >= 15
        for found in novelties(data)
    ]
    check_rate("15 of the top 20 papers are long ones", data, has_signal=False, made=made)


@pytest.mark.parametrize(
    ("data", "has_signal"), cases(["unequal popularity"], ["a late paper starts a concept"])
)
def test_a_late_pioneer_leads(data, has_signal):
    made = ["p610" in top(found, 10)["id"] for found in novelties(data)]
    check_rate("A given paper is in the top 10", data, has_signal=has_signal, made=made)


EVENTS = 16_000
LOGS = {
    "unequal popularity": lambda draw: popular(draw, EVENTS),
    "a finite vocabulary": lambda draw: popular(draw, EVENTS, pool=300, exponent=0),
    "items repeated in bursts": lambda draw: popular(draw, EVENTS).repeat(draw.geometric(0.2, EVENTS))[
        :EVENTS
    ],
    "use becomes more even": lambda draw: np.concatenate(
        [popular(draw, EVENTS // 2, exponent=exponent) for exponent in (1.1, 0.8)]
    ),
}


def log_headlines(data, span=DAYS):
    for seed in range(DATA_SETS):
        draw = np.random.default_rng(seed)
        items = LOGS[data](draw)
        yield headline(periods_of(pl.DataFrame({"time": days(draw, EVENTS, span)}), items, []))


@pytest.mark.parametrize(("data", "has_signal"), cases(list(LOGS)[:3], ["use becomes more even"]))
def test_a_logs_items_are_more_or_less_varied(data, has_signal):
    headlines = list(log_headlines(data))
    assert all("samples of equal size" in one for one in headlines)
    made = [("more varied" if has_signal else "varied than") in one for one in headlines]
    check_rate("A log's items are more, or less, varied", data, has_signal=has_signal, made=made)


@pytest.mark.parametrize(
    ("data", "span"), [("whole years", DAYS), ("the last year stops in June", DAYS - 200)]
)
def test_a_logs_last_period_is_incomplete(data, span):
    made = ["looks incomplete" in one for one in log_headlines("unequal popularity", span)]
    check_rate("A log's last period looks incomplete", data, has_signal=span < DAYS, made=made)
