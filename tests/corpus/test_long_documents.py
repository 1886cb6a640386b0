"""A full text among abstracts, and a corpus of full texts."""

import polars as pl
import pytest

import errw
from errw._workflows.study import sequence


def corpus(*sizes, shared=0):
    """Papers p0, p1, … with so many keywords each. Only the first `shared` keywords recur."""
    keywords = [
        ";".join(f"k{number}" if number < shared else f"k{paper}x{number}" for number in range(size))
        for paper, size in enumerate(sizes)
    ]
    rows = range(len(sizes))
    papers = pl.DataFrame({"id": [f"p{row}" for row in rows], "year": [1500 + row for row in rows]})
    return errw.read_corpus(papers.with_columns(keywords=pl.Series(keywords)), keywords="keywords")


def test_a_notice_names_the_records_with_an_outsized_share_of_the_edges():
    # 100 papers have 45 pairs each, and the two long ones 4,950 and 19,900.
    with pytest.warns(errw.DataWarning) as caught:
        corpus(*[10] * 100, 100, 200).concepts()
    assert str(caught[0].message).startswith(
        "85% of the pairs of concepts that make the graph's edges come from 2 long records: "
        "'p101' (200 concepts) and 'p100' (100 concepts). The median record has 10."
    )


@pytest.mark.parametrize("sizes", [(5, 5, 50), (300, 320, 350), (20,) * 400 + (85,), (1, 1)])
def test_even_or_harmless_lengths_earn_no_notice(sizes, recwarn):
    corpus(*sizes).concepts()
    assert not recwarn


def test_the_cap_keeps_the_first_concepts_of_each_document():
    papers = corpus(*[10] * 20, 300)
    capped = papers.concepts(max_concepts=12)
    assert capped.sequence[200:].to_list() == [f"k20x{number}" for number in range(12)]
    assert capped.graph().n_edges == 20 * 45 + 66
    assert papers.concepts(**capped.settings).sequence.equals(capped.sequence)


def test_the_cap_counts_distinct_concepts():
    text = "Dark matter, stellar winds, dark matter, black holes, dark matter."
    papers = errw.read_corpus(pl.DataFrame({"year": [2001], "abstract": [text]}))
    found = papers.concepts(max_concepts=2, once_per_document=False)
    assert found.sequence.to_list() == ["dark-matter", "stellar-wind", "dark-matter"]


@pytest.mark.parametrize("work", [errw.Concepts.graph, errw.study])
def test_full_texts_that_cannot_fit_are_refused_with_advice(work, monkeypatch):
    concepts = corpus(2000, 2500, 2000).concepts()
    monkeypatch.setenv("ERRW_FREE_MEMORY", "50M")
    with pytest.raises(ValueError, match=r"7,121,750 pairs.*would need.*'p1', has 2,500.*--max-concepts"):
        work(concepts)


@pytest.mark.slow
def test_a_study_keeps_the_notice_and_says_why_it_leaves_out_the_open_walk(monkeypatch):
    monkeypatch.setattr(sequence, "_MOST_PAIRS_IN_LONG_TEXTS", 20_000)
    with pytest.warns(errw.DataWarning, match="1 long record"):
        concepts = corpus(3, 3, 3, 250, shared=1).concepts()
    study = errw.study(concepts, rng=1)
    assert any("'p3' (250 concepts)" in note for note in study.notes)
    assert study.explanation is None
    assert "it is slow on texts of up to 250 concepts" in str(study.summary)
