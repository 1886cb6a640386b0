"""The tables of `errw.trends`, and how its lists are folded."""

import dataclasses
import datetime
import itertools
import json
import pickle

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from term_papers import terms_of

import errw
from errw._corpus.trends import scores

YEARS = np.repeat(np.arange(2001, 2011), 100)
LISTS = ("rising", "falling", "emerging", "bursts")


def planted(rows_of, dates=YEARS, **options):
    """The trends of terms that are in the papers of these rows."""
    papers = [[term for term, rows in rows_of.items() if row in rows] for row in range(len(dates))]
    return errw.trends(terms_of(dates, papers, **options))


def ideas(table):
    return dict(table.select("term", "also").rows())


@pytest.fixture(scope="module")
def found():
    rows_of = {
        "new": range(800, 1000, 2),
        "old": range(0, 300, 3),
        "fad": range(400, 600, 4),
        "steady": range(0, 1000, 5),
        "vague": range(801, 1000, 2),
    }
    return planted(rows_of, vague=["vague"])


def test_each_kind_of_change_is_in_its_list(found):
    columns = ["term", "papers", "is_clear", "early", "late"]
    assert found.rising[columns].rows() == [("new", 100, True, 0, 0.2)]
    assert found.falling[columns].rows() == [("old", 100, True, 0.2, 0)]
    assert found.emerging[columns].rows() == [("new", 100, True, 0, 0.5)]
    fad = found.bursts.filter(term="fad").select("start", "end", "papers", "share", "usual")
    assert fad.rows() == [(datetime.date(2005, 1, 1), datetime.date(2006, 12, 31), 50, 0.25, 0)]
    assert found.bursts["term"].to_list() == ["new", "old", "fad"]
    assert found.verdict == (
        "One term has risen: “new”. One term has fallen: “old”. One term has lately emerged: “new”."
    )


def test_shares_hold_every_term_in_the_periods_that_have_it(found):
    assert found.shares.filter(term="vague").rows() == [
        ("vague", "2009", 50, 0.5),
        ("vague", "2010", 50, 0.5),
    ]
    assert found.shares["papers"].sum() == found.terms["papers"].sum()
    assert found.periods.row(0) == ("2001", datetime.date(2001, 1, 1), 100)


def test_the_result_is_tables_and_plain_values(found):
    values = {field.name: getattr(found, field.name) for field in dataclasses.fields(found)}
    plain = {name: value for name, value in values.items() if not isinstance(value, pl.DataFrame)}
    assert json.loads(json.dumps(plain))["recent_from"] == "2009-01-01"
    assert pickle.loads(pickle.dumps(found)).verdict == found.verdict


def test_the_order_of_records_changes_nothing():
    draw = np.random.default_rng(0)
    papers = [draw.integers(row // 20, row // 20 + 30, 6).tolist() for row in range(1000)]
    lengths, order = draw.integers(20, 200, 1000), draw.permutation(1000)
    first = errw.trends(terms_of(YEARS, papers, lengths=lengths))
    second = errw.trends(terms_of(YEARS[order], [papers[row] for row in order], lengths=lengths[order]))
    for name in (*LISTS, "shares"):
        assert len(getattr(first, name))
        assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)


@pytest.mark.parametrize(
    ("dates", "rows", "reason"),
    [
        ([2001] * 50, range(20), "all the papers have one date"),
        ([2001], range(1), "all the papers have one date"),
        (YEARS, range(996, 1000), "no specific term is in enough papers"),
        (YEARS, (), "no specific term is in enough papers"),
        ([2001] * 2 + [2002] * 8, range(2, 10), "no specific term is in enough papers"),
    ],
)
def test_it_says_why_nothing_was_tested(found, dates, rows, reason):
    untested = planted({"qubit": rows}, dates)
    assert untested.verdict.startswith(f"No trend was tested: {reason}")
    assert untested.shares["papers"].sum() == len(rows)
    for name in LISTS:
        assert_frame_equal(getattr(untested, name), getattr(found, name).clear())


def test_it_says_that_nothing_is_clear_and_lists_no_handful():
    steady = planted(
        {"steady": range(0, 1000, 5), "handful": range(550, 1000, 80), "other": range(0, 1000, 7)}
    )
    assert steady.verdict == "No term has clearly risen, fallen or lately emerged."
    assert all(getattr(steady, name).is_empty() for name in LISTS)


def test_a_short_series_that_ended_is_no_fall_of_a_large_field():
    papers = [["series"] * (row < 15) + ["school"] * (100 < row < 130) for row in range(40_000)]
    assert errw.trends(terms_of(2001 + np.arange(40_000) // 2000, papers)).falling["term"].to_list() == [
        "school"
    ]


def test_a_special_issue_is_a_burst_and_no_trend():
    papers = [
        ["issue"] * (20 <= row < 32) + ["school"] * (row < 240 and row % 10 == 0) for row in range(2000)
    ]
    found = errw.trends(terms_of(1901 + np.arange(2000) // 20, papers))
    assert found.falling["term"].to_list() == ["school"] and "issue" in found.bursts["term"]


def test_two_dates_are_enough():
    two = planted({"new": range(100, 200, 2)}, [2001] * 100 + [2002] * 100)
    assert [getattr(two, name)["term"].to_list() for name in LISTS] == [["new"], [], ["new"], ["new"]]


def test_a_share_must_grow_by_half_to_emerge():
    dates = np.repeat([2001, 2002], [16_000, 4000])
    papers = [["slow"] * (row % 20 < (5 if row < 16_000 else 7)) for row in range(20_000)]
    slow = errw.trends(terms_of(dates, papers))
    assert slow.rising["is_clear"].to_list() == [True]
    assert slow.emerging.is_empty()


def test_length_is_allowed_for_in_text_and_not_in_keywords():
    papers = [["qubit" if row % 10 < row // 100 else "other"] for row in range(1000)]
    lengths = np.arange(1000) // 100 * 30 + 1
    assert errw.trends(terms_of(YEARS, papers, lengths=lengths)).rising.is_empty()
    by_keywords = errw.trends(terms_of(YEARS, papers, lengths=lengths, source="keywords"))
    assert by_keywords.rising["term"].to_list() == ["qubit"]


def test_a_burst_is_found_among_hundreds_of_periods():
    (burst,) = planted({"fad": range(400, 450)}, np.repeat(np.arange(1801, 2001), 5)).bursts.to_dicts()
    assert (burst["start"].year, burst["end"].year, burst["papers"]) == (1881, 1890, 50)


def test_the_bound_on_chance_holds_for_a_rare_term():
    counts = np.array([9, 4, 1, 2])
    ranks, weights = (counts.cumsum() - counts / 2) / 16, np.array([counts / 16])
    means = np.array([np.mean(four) for four in itertools.combinations(np.repeat(ranks, counts), 4)])
    every = scores.trend_scores(means, np.full(len(means), 4), ranks, weights)
    assert every.max() > 2.5
    assert all((every >= score).mean() <= np.exp(-(score**2) / 2) for score in np.unique(every))


LATE = range(800, 1000)


@pytest.mark.parametrize(
    ("rows_of", "expected"),
    [
        (
            {"key distribution": LATE, "quantum key distribution": LATE[50:]},
            {"quantum key distribution": ["key distribution"]},
        ),
        ({"embedding": LATE, "word embeddings": LATE[::2]}, {"embedding": ["word embeddings"]}),
        ({"Alice": LATE, "Bob": LATE[40:]}, {"Alice": ["Bob"]}),
        ({"qubit": LATE, "transmon": LATE[::3]}, {"qubit": [], "transmon": []}),
        (
            {"entanglement": LATE, "entanglement entropy": LATE[::5]},
            {"entanglement": [], "entanglement entropy": []},
        ),
        (
            {"machine learning": LATE[::2], "learning": {*LATE[::2], *range(1, 1000, 4)}},
            {"machine learning": ["learning"]},
        ),
        ({"language model": LATE, "LM-based": LATE[::5]}, {"language model": ["LM-based"]}),
        ({"Task-2009": LATE[:50], "Task-2010": LATE[100:]}, {"Task-2010": ["Task-2009"]}),
        (
            {
                "language model": LATE[:150],
                "multimodal language model": LATE[130:160],
                "multimodal LM": LATE[180:],
            },
            {"language model": [], "multimodal language model": ["multimodal LM"]},
        ),
    ],
)
def test_one_idea_has_one_row(rows_of, expected):
    folded = planted(rows_of, acronyms={"language model": "LM"})
    assert ideas(folded.rising) == ideas(folded.emerging) == ideas(folded.bursts) == expected


@pytest.mark.parametrize(
    ("common", "rare", "is_folded"),
    [
        ("jailbreak", "jailbreaking", True),
        ("generative AI", "GenAI", True),
        ("quantum theory", "quantum mechanics", True),
        ("quantum theory", "quantum vector", False),
        ("explainable AI", "GenAI", False),
        ("language model", "fine-tuned language model", True),
        ("qubit", "qubit state", True),
        ("entanglement", "entanglement entropy", False),
        ("multimodal large language model", "large multimodal model", True),
        ("large vision language model", "large language model", False),
    ],
)
def test_a_rewording_is_folded_without_a_shared_paper(common, rare, is_folded):
    rising = planted({common: LATE[:150], rare: LATE[150:]}).rising
    assert ideas(rising) == ({common: [rare]} if is_folded else {common: [], rare: []})


def test_it_needs_terms():
    with pytest.raises(TypeError, match=r"corpus\.terms\(\), got list"):
        errw.trends(["qubit"])
