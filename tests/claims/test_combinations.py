"""How often a pair is said to have caught on, and the ranking to beat popularity, without and with cause."""

import numpy as np
import pytest
from claim_rates import DATA_SETS, check_rate
from paired_papers import corpus_of, drawn, name, plant

import errw

pytestmark = pytest.mark.slow

CAUGHT_ON, BEATS = "A new pair of terms has caught on", "The ranking of unmet pairs beat popularity"


def results(make):
    papers = (make(np.random.default_rng(seed)) for seed in range(DATA_SETS))
    return [errw.combinations(corpus_of(own).terms(), rng=1) for own in papers]


def rising_together(draw):
    """Ten terms become common at once, each by itself."""
    papers = drawn(draw)
    for row, term in np.argwhere(draw.random((600, 10)) < np.repeat([0.02, 0.2], [400, 200])[:, None]):
        papers[row].append(name(500 + term))
    return papers


WITHOUT_TOPICS = {
    "unequal popularity": drawn,
    "abstracts that grow longer": lambda draw: drawn(draw, each=np.linspace(2, 9, 600).astype(int)),
    "terms that rise together": rising_together,
}


@pytest.mark.parametrize("data", WITHOUT_TOPICS)
def test_nothing_is_claimed_of_independent_terms(data):
    found = results(WITHOUT_TOPICS[data])
    check_rate(CAUGHT_ON, data, has_signal=False, made=["No new pair" not in one.verdict for one in found])
    check_rate(BEATS, data, has_signal=False, made=["pairs beat" in one.verdict for one in found])


def test_lasting_topics_have_gaps_to_find_but_no_pair_that_caught_on():
    """Nothing changes in these corpora, so this is also the trial of "it finds gaps within topics"."""
    found = results(lambda draw: drawn(draw, topics=5, terms=200))
    made = ["No new pair" not in one.verdict for one in found]
    check_rate(CAUGHT_ON, "lasting topics", has_signal=False, made=made)
    check_rate(BEATS, "lasting topics", has_signal=True, made=["pairs beat" in one.verdict for one in found])


def test_a_planted_pair_has_caught_on():
    def planted(draw):
        rows = draw.choice(360, 30, replace=False), 360 + draw.choice(240, 25, replace=False)
        return plant(drawn(draw), "AB1", "CD2", apart=rows[0], together=rows[1])

    made = ["caught on: “AB1” with “CD2”" in one.verdict for one in results(planted)]
    check_rate(CAUGHT_ON, "a planted pair", has_signal=True, made=made)
