"""How often topics are said to be stable, or to have risen or fallen, without that signal and with it."""

import numpy as np
import polars as pl
import pytest
from claim_rates import DATA_SETS, check_rate
from term_papers import terms_of
from topic_papers import drawn_terms, on_subjects

import errw

pytestmark = pytest.mark.slow

PAPERS = 600
YEARS = np.repeat(np.arange(2001, 2021), PAPERS // 20)


def independent(draw, *, papers=PAPERS, size=12, pool=3000, exponent=1.0):
    drawn = np.reshape(drawn_terms(draw, papers * size, pool, exponent), (papers, size))
    return terms_of(draw.integers(2001, 2021, papers), drawn.tolist())


def phrases_in_titles(draw):
    """A term goes with the words that spell it, which is no subject."""
    words = ["".join(draw.choice(list("bcdfgklmnprt"), 6)).capitalize() for _ in range(600)]
    phrases = np.array([f"{first} {second}" for first, second in np.reshape(words, (-1, 2))])
    drawn = phrases[np.reshape(drawn_terms(draw, PAPERS * 10, len(phrases)), (PAPERS, 10))]
    table = {
        "year": YEARS,
        "title": [f"On {own[0]} and {own[1]}, {row}" for row, own in enumerate(drawn)],
        "abstract": [f"We study the {', the '.join(own)}." for own in drawn],
    }
    return errw.read_corpus(pl.DataFrame(table)).terms()


WITHOUT_SUBJECTS = {
    "independent terms of unequal popularity": independent,
    "the same, in 100 papers": lambda draw: independent(draw, papers=100),
    "the same, in 4,000 papers": lambda draw: independent(draw, papers=4000),
    "three independent keywords a paper": lambda draw: independent(draw, size=3, pool=300),
    "a small vocabulary": lambda draw: independent(draw, pool=100, exponent=0),
    "independent phrases, also in titles": phrases_in_titles,
}
WITHOUT_TREND = {
    "steady subjects": lambda draw: on_subjects(draw, draw.integers(8, size=PAPERS)),
    "tied dates": lambda draw: on_subjects(
        draw, draw.integers(8, size=PAPERS), dates=np.repeat([2001, 2002, 2003], [10, 500, 90])
    ),
    "abstracts that grow longer": lambda draw: on_subjects(
        draw, draw.integers(8, size=PAPERS), dates=YEARS, own=np.linspace(2, 12, PAPERS).astype(int)
    ),
}


def trials(make):
    return [errw.topics(make(np.random.default_rng(seed)), rng=seed) for seed in range(DATA_SETS)]


@pytest.mark.parametrize("data", WITHOUT_SUBJECTS)
def test_topics_are_not_stable_without_subjects(data):
    found = trials(WITHOUT_SUBJECTS[data])
    made = ["not stable" not in one.verdict for one in found]
    check_rate("Topics are found again in halves", data, has_signal=False, made=made)


def test_planted_subjects_are_stable():
    made = ["not stable" not in one.verdict for one in trials(WITHOUT_TREND["steady subjects"])]
    check_rate("Topics are found again in halves", "eight subjects", has_signal=True, made=made)


@pytest.mark.parametrize("data", WITHOUT_TREND)
def test_no_topic_has_a_clear_trend_without_one(data):
    made = [one.table["is_clear"].any() for one in trials(WITHOUT_TREND[data])]
    check_rate("Any topic has risen or fallen", data, has_signal=False, made=made)


@pytest.mark.parametrize(("change", "sign"), [("risen", 1), ("fallen", -1)])
def test_a_planted_trend_is_clear(change, sign):
    def make(draw):
        is_planted = draw.random(PAPERS) < np.linspace(0.02, 0.26, PAPERS)[::sign]
        return on_subjects(draw, np.where(is_planted, 7, draw.integers(7, size=PAPERS)), dates=YEARS)

    clear = (one.table.filter("is_clear", sign * pl.col("score") > 0) for one in trials(make))
    made = [table["name"].str.starts_with("s7").any() for table in clear]
    check_rate(f"A topic has {change}", "a planted subject", has_signal=True, made=made)
