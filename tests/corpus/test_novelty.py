"""`novelty`, beside a count that follows the definitions word for word."""

import itertools
import math
import random
from collections import Counter
from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given, settings, strategies as st
from made_up_abstracts import abstracts

import errw

PAPERS = st.lists(
    st.tuples(st.integers(0, 6), st.lists(st.sampled_from("abcdefg"), max_size=5)), min_size=1, max_size=14
)


def concepts_of(papers, *, days=200, **options):
    rows = [
        (f"p{number:04}", date(2001, 2, 3) + timedelta(days * step), f"Paper {number}", keywords)
        for number, (step, keywords) in enumerate(papers)
    ]
    schema = {"id": pl.String, "date": pl.Date, "title": pl.String, "keywords": pl.List(pl.String)}
    corpus = errw.Corpus(
        documents=pl.DataFrame(rows, schema=schema, orient="row")
        .with_columns(abstract=pl.lit(""))
        .sort("date", "id"),
        report=None,
    )
    return corpus.concepts(**options), corpus.documents.select("id", "date", "keywords").rows()


def by_definition(papers):
    last_of_baseline = papers[math.ceil(len(papers) / 5) - 1][1]
    for id, day, keywords in papers:
        earlier = [set(other) for _, when, other in papers if when < day]
        later = [set(other) for _, when, other in papers if when > day]
        new = set(keywords).difference(*earlier)
        pairs = itertools.combinations(set(keywords) - new, 2)
        new_pairs = sum(not any(set(pair) <= other for other in earlier) for pair in pairs)
        reuses = sum(len(new & other) for other in later)
        yield id, len(set(keywords)), len(new), new_pairs, reuses, day <= last_of_baseline


@pytest.mark.slow
@settings(max_examples=60)
@given(PAPERS.filter(lambda papers: any(keywords for _, keywords in papers)), st.booleans())
def test_the_counts_are_those_of_the_definitions(drawn, once):
    concepts, papers = concepts_of(drawn, once_per_document=once)
    found = errw.novelty(concepts)
    columns = ("id", "concepts", "new_concepts", "new_pairs", "reuses", "baseline")
    assert found.papers.select(columns).rows() == list(by_definition(papers))
    for concept, first_date, first_paper, count in found.concepts.rows():
        having = [(day, id) for id, day, keywords in papers if concept in keywords]
        assert ((first_date, first_paper), count) == (min(having), len(having))
    ends = [*found.periods["start"][1:], date.max]
    for row, end in zip(found.periods.to_dicts(), ends, strict=True):
        inside = [set(words) if once else words for _, day, words in papers if row["start"] <= day < end]
        counts = Counter(itertools.chain(*inside))
        before = {word for _, day, words in papers if day < row["start"] for word in words}
        uses, quota = counts.total(), row["quota"]
        assert (row["papers"], row["uses"], row["distinct"]) == (len(inside), uses, len(counts))
        assert row["new_concepts"] == len(set(counts) - before)
        if uses < quota:
            assert row["extent"] is None
        else:
            missed = sum(math.comb(uses - count, quota) for count in counts.values()) / math.comb(uses, quota)
            assert row["extent"] == pytest.approx(len(counts) - missed)


@pytest.mark.parametrize(
    ("days", "unit", "first"), [(365, "year", "2001"), (70, "quarter", "2001-Q1"), (20, "month", "2001-02")]
)
def test_a_short_corpus_has_short_periods(days, unit, first):
    found = errw.novelty(concepts_of([(step, ["a"]) for step in range(12)], days=days)[0])
    assert (found.unit, found.periods["period"][0]) == (unit, first)


def test_only_a_true_rise_is_clear():
    draw = random.Random(1)
    papers = [(step, [f"c{number}" for number in draw.sample(range(200), 8)]) for step in range(1000)]
    assert not errw.novelty(concepts_of(papers, days=3)[0]).rising["is_clear"].any()
    planted = [
        (step, [*words, "riser"] if step >= 800 and step % 10 == 0 else words) for step, words in papers
    ]
    found = errw.novelty(concepts_of(planted, days=3)[0])
    assert found.rising.filter("is_clear").select("concept", "before", "recently").rows() == [
        ("riser", 0, 0.1)
    ]
    assert found.trends.filter(concept="riser")["papers"].sum() == 20
    assert "riser" in found.leading["concept"]


@pytest.mark.slow
def test_chance_is_seldom_clear_in_a_small_corpus():
    # At a level of 5%, more than 5 of 40 has a chance of 1.4%. The normal approximation gives about 30.
    papers, found = abstracts(30), 0
    for seed in range(40):
        shuffled = papers.with_columns(pl.col("abstract").shuffle(seed))
        found += errw.novelty(errw.read_corpus(shuffled)).rising["is_clear"].any()
    assert found <= 5


@pytest.mark.parametrize("counts", [(100, 100), (100, 10), (90, 90, 20), (30, 70, 70, 30), (100, 2, 100)])
def test_a_rise_is_found_among_few_dates(counts):
    steps = [step for step, count in enumerate(counts) for _ in range(count)]
    papers = [
        (step, ["a", "b", "c", *(["riser"] if row >= 100 and row % 2 else [])])
        for row, step in enumerate(steps)
    ]
    found = errw.novelty(concepts_of(papers)[0])
    assert found.verdict.endswith("is riser.") and found.compared_from == "2001-02-03"


@pytest.mark.parametrize(
    ("papers", "reason"),
    [
        ([(0, ["a"])] * 50, "all the papers have one date"),
        ([(step, [f"c{step // 2}"]) for step in range(50)], "no concept is in enough papers"),
        ([(step, ["a"]) for step in range(5)], "no concept is in enough papers"),
    ],
)
def test_it_says_why_no_rise_was_tested(papers, reason):
    found = errw.novelty(concepts_of(papers)[0])
    assert found.rising_reason.startswith(reason)
    assert f"could not be tested, because {reason}" in found._repr_html_()


def test_shares_and_percentiles_are_those_of_the_definitions():
    draw = random.Random(1)
    drawn = [(step // 3, draw.sample("abcdefghijklmnopqrstuvwx", draw.randrange(4))) for step in range(24)]
    concepts, papers = concepts_of(drawn, days=365)
    found = errw.novelty(concepts).papers

    def earned(word, day):
        days = [when for _, when, words in papers if word in words]
        return sum(when > day for when in days) if min(days) == day else 0

    for row, (_, day, words) in zip(found.to_dicts(), papers, strict=True):
        peers = [earned(word, day) for _, when, others in papers if when == day for word in others]
        sums = [sum(choice) for choice in itertools.product(peers, repeat=len(words))]
        assert row["expected_reuses"] == pytest.approx(sum(sums) / len(sums))
        fewer = sum(total < row["reuses"] for total in sums)
        assert row["reuse_percentile"] == pytest.approx(100 * fewer / len(sums), abs=1e-4)
        possible = math.comb(len(words) - row["new_concepts"], 2)
        assert row["possible_pairs"] == possible
        assert row["new_pair_share"] == (row["new_pairs"] / possible if possible else None)
        assert row["new_share"] == (row["new_concepts"] / len(words) if words else None)
        assert (row["rank"] is None) == (row["baseline"] or not row["reuses"])
    ranked = found.drop_nulls("rank").sort("rank")
    assert ranked["rank"].to_list() == list(range(1, len(ranked) + 1)) and len(ranked) > 2
    assert ranked["reuse_percentile"].is_sorted(descending=True)


@pytest.mark.parametrize(
    ("baseline", "papers"),
    [
        (None, 20),
        (0.07, 7),
        (2001, 34),
        ("2001", 34),
        ("2001-03", 6),
        ("2001-02-13", 2),
        (date(2001, 2, 12), 1),
    ],
)
def test_the_baseline_is_a_share_or_a_last_date(baseline, papers):
    concepts, rows = concepts_of([(step, ["a"]) for step in range(100)], days=10)
    found = errw.novelty(concepts, baseline=baseline)
    assert (found.papers["baseline"].sum(), found.baseline_until) == (papers, str(rows[papers - 1][1]))


@pytest.mark.parametrize(
    ("baseline", "error", "words"),
    [
        *((value, ValueError, "must be a share") for value in (0, 1, 20, math.nan, "2001-13", "x")),
        ([2001], TypeError, "must be a share"),
        (2000, ValueError, "none of the papers, which are dated 2001-02-03 to 2001-08-22"),
        (2001, ValueError, "all of the papers"),
    ],
)
def test_a_bad_baseline_is_refused(baseline, error, words):
    with pytest.raises(error, match=words):
        errw.novelty(concepts_of([(0, ["a"]), (1, ["a"])])[0], baseline=baseline)


def test_refusals():
    with pytest.raises(TypeError, match="concepts must be Concepts or a Corpus"):
        errw.novelty(["a", "b"])
    with pytest.raises(ValueError, match="none of the 1 papers has a concept"):
        errw.novelty(concepts_of([(0, [])])[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("until", "riser"), [(2002, "quantum-random-walk"), (2009, "entanglement-sudden-death")]
)
def test_the_risers_of_quant_ph(public, until, riser):
    corpus = errw.read_corpus(public / "corpora/arxiv_quant-ph_1992-2009.jsonl.gz", until=until)
    assert riser in errw.novelty(corpus).rising["concept"].head(3)
