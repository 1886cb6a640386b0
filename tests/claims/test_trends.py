"""How often terms are said to have risen, fallen, emerged or had a burst, without that signal and with it."""

import numpy as np
import pytest
from claim_rates import DATA_SETS, check_rate
from term_papers import terms_of

import errw

pytestmark = pytest.mark.slow

PAPERS = 800
LONGER = np.linspace(5, 25, PAPERS).astype(int)
CLAIMS = {
    "rising": "A term has risen",
    "falling": "A term has fallen",
    "emerging": "A term has lately emerged",
    "bursts": "A term had a burst",
}


def corpus(draw, *, lengths=10, pool=3000, exponent=1.0, dates=None, extra=None, source="text"):
    """Each word is a term, drawn by its popularity. `extra` has each paper's chance of the planted one."""
    lengths = np.broadcast_to(lengths, PAPERS)
    weights = np.arange(1.0, pool + 1) ** -exponent
    words = draw.choice(pool, lengths.sum(), p=weights / weights.sum())
    papers = [one.tolist() for one in np.split(words, lengths.cumsum()[:-1])]
    if extra is not None:
        for row in np.flatnonzero(draw.random(PAPERS) < extra):
            papers[row].append("planted")
    if dates is None:
        dates = np.datetime64("2001-01-01") + np.sort(draw.integers(2922, size=PAPERS))
    return terms_of(dates, papers, lengths=lengths if source == "text" else 100, source=source)


def shuffled(draw):
    """The vocabulary grows and terms come in runs, but the dates say nothing of that."""
    words = np.asarray(errw.urn(steps=10 * PAPERS, rho=4, nu=2, n0=200, rng=int(draw.integers(2**32))))
    return terms_of(draw.integers(2001, 2021, PAPERS), words.reshape(PAPERS, -1).tolist())


WITHOUT = {
    "unequal popularity": corpus,
    "a finite vocabulary": lambda draw: corpus(draw, pool=300, exponent=0),
    "shuffled dates": shuffled,
    "tied dates": lambda draw: corpus(draw, dates=np.repeat([2001, 2002, 2003], [10, 700, 90])),
    "abstracts that grow longer": lambda draw: corpus(draw, lengths=LONGER),
    "abstracts that grow shorter": lambda draw: corpus(draw, lengths=LONGER[::-1]),
    "ever more keywords": lambda draw: corpus(draw, lengths=LONGER - 5, source="keywords"),
}
PLANTED = {
    "rising": np.linspace(0, 0.5, PAPERS) ** 2,
    "falling": np.linspace(0.5, 0, PAPERS) ** 2,
    "emerging": np.repeat([0.01, 0.2], [640, 160]),
    "bursts": np.repeat([0.01, 0.2, 0.01], [300, 200, 300]),
}


def clear(found, name):
    table = getattr(found, name)
    return (table if name == "bursts" else table.filter("is_clear"))["term"].to_list()


@pytest.mark.parametrize("data", WITHOUT)
def test_no_list_has_a_clear_row_without_a_trend(data):
    found = [errw.trends(WITHOUT[data](np.random.default_rng(seed))) for seed in range(DATA_SETS)]
    assert not any(one.reason for one in found)
    made = [any(clear(one, name) for name in CLAIMS) for one in found]
    check_rate("Any term has risen, fallen, emerged or had a burst", data, has_signal=False, made=made)


@pytest.mark.parametrize("name", CLAIMS)
def test_a_planted_trend_is_clear(name):
    found = (
        errw.trends(corpus(np.random.default_rng(seed), extra=PLANTED[name])) for seed in range(DATA_SETS)
    )
    made = ["planted" in clear(one, name) for one in found]
    check_rate(CLAIMS[name], "a planted term", has_signal=True, made=made)
