"""How often a name is said to have pioneered more than chance gives, without that signal and with it."""

import numpy as np
import pytest
from claim_rates import DATA_SETS, check_rate
from named_papers import named_terms

import errw

pytestmark = pytest.mark.slow

PAPERS, NEW_TERMS = 1500, 250
CLAIM = "A name pioneered more than chance gives"


def days(draw):
    return np.datetime64("2001-01-01") + np.sort(draw.integers(3652, size=PAPERS))


def years(draw):
    return days(draw).astype("datetime64[Y]").astype("datetime64[D]")


def teams(draw, people=400):
    weights = 1 / np.arange(1, people + 1)
    return [
        [f"Author {one}" for one in team]
        for team in draw.choice(people, (PAPERS, 3), p=weights / weights.sum())
    ]


def new_terms(draw, appeal=None):
    """Each term is born at some paper, and twelve of the next 300 use it, drawn by their `appeal`."""
    appeal = np.ones(PAPERS) if appeal is None else appeal
    papers = [["old"] for _ in range(PAPERS)]
    for term, birth in enumerate(draw.integers(PAPERS - 300, size=NEW_TERMS)):
        weights = appeal[birth : birth + 300]
        for row in birth + draw.choice(300, 12, replace=False, p=weights / weights.sum()):
            papers[row].append(term)
    return papers


def shuffled_within_periods(draw, dating=days):
    """Each name is active in only a third of the span, and the last third has few pioneers."""
    dates = dating(draw)
    eras = (dates.astype("datetime64[Y]").astype(int) - 31) // 4
    authors = [[f"{name} {era}" for name in team] for team, era in zip(teams(draw), eras, strict=True)]
    return named_terms(dates, new_terms(draw), {"authors": authors})


def lucky_papers(draw):
    papers = new_terms(draw)
    for first in draw.integers(400, PAPERS - 300, size=5):
        for row in [first, *draw.integers(first, PAPERS, size=14)]:
            papers[row] += [f"{first} {number}" for number in range(30)]
    return named_terms(days(draw), papers, {"authors": teams(draw)})


def longer_abstracts(draw, source="text"):
    is_long = draw.random(PAPERS) < 0.25
    authors = [[*team, "Wordy"] if long else team for team, long in zip(teams(draw), is_long, strict=True)]
    lengths = np.where(is_long, 400, 100)
    papers = new_terms(draw, lengths)
    if source == "keywords":
        papers = [
            [*own, *"abcdefghijklmnop"[: length // 25]] for own, length in zip(papers, lengths, strict=True)
        ]
    return named_terms(days(draw), papers, {"authors": authors}, lengths=lengths, source=source)


def coarser_dates(draw, unit="Y"):
    dates, is_coarse = days(draw), draw.random(PAPERS) < 0.3
    authors = [[*team, "Vague"] if own else team for team, own in zip(teams(draw), is_coarse, strict=True)]
    # A yearly meeting has all its papers on one day.
    starts = dates.astype("datetime64[Y]").astype("datetime64[D]") + (0 if unit == "Y" else 40)
    return named_terms(np.where(is_coarse, starts, dates), new_terms(draw), {"authors": authors})


WITHOUT = {
    "names shuffled within periods": shuffled_within_periods,
    "the same, with only years": lambda draw: shuffled_within_periods(draw, years),
    "single papers that pioneer many terms": lucky_papers,
    "a name with longer abstracts": longer_abstracts,
    "a name with more keywords": lambda draw: longer_abstracts(draw, "keywords"),
    "a name whose papers have only years": coarser_dates,
    "a name whose papers share a day": lambda draw: coarser_dates(draw, "D"),
}


def clear(terms):
    table = errw.contributors(terms)
    assert table["score"].count() > 100
    return table.filter("is_clear")["name"].to_list()


@pytest.mark.parametrize("data", WITHOUT)
def test_no_name_is_clear_by_chance(data):
    made = [clear(WITHOUT[data](np.random.default_rng(seed))) for seed in range(DATA_SETS)]
    check_rate(CLAIM, data, has_signal=False, made=made)


@pytest.mark.parametrize("dating", [days, years])
def test_a_planted_pioneer_is_clear(dating):
    def planted(draw):
        """Of a name's 30 papers, each is the first of three terms."""
        papers, authors = new_terms(draw), teams(draw)
        for first in draw.choice(np.arange(450, PAPERS - 300), 30, replace=False):
            authors[first].append("Pioneer")
            for number in range(3):
                for row in [first, *draw.integers(first, PAPERS, size=14)]:
                    papers[row].append(f"{first} {number}")
        return named_terms(dating(draw), papers, {"authors": authors})

    made = ["Pioneer" in clear(planted(np.random.default_rng(seed))) for seed in range(DATA_SETS)]
    check_rate(CLAIM, f"a planted pioneer, with {dating.__name__}", has_signal=True, made=made)
