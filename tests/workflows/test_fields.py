"""Rarefaction, and fields at equal size."""

import itertools

import numpy as np
import polars as pl
import pytest
from made_up_abstracts import abstracts
from species import GIRDLED, LOGGED

import errw
from errw._workflows.fields.sample import Papers


def test_the_values_that_inext_publishes():
    girdled, logged = errw.rarefy(GIRDLED, sizes=[10, 84, 168]), errw.rarefy(LOGGED, sizes=[126, 252])
    assert girdled["distinct"][0] == pytest.approx(6.478617, abs=1e-6)
    assert [*girdled["distinct"][1:], *logged["distinct"]] == pytest.approx(
        [18.912, 26, 28.268, 37], abs=5e-4
    )
    assert [*girdled["coverage"][1:], *logged["coverage"]] == pytest.approx(
        [0.900, 0.9289, 0.908, 0.9446], abs=5e-4
    )


def test_rarefying_papers_is_the_mean_over_all_subsets():
    papers = [["a", "b"], ["a"], ["a", "c", "d"], ["d", "e"], ["f"]]
    concepts = errw.read_corpus(
        pl.DataFrame({"year": 2020, "keywords": papers}), keywords="keywords"
    ).concepts()
    for size, distinct, coverage in errw.rarefy(concepts, sizes=range(5)).rows():
        orders = list(itertools.permutations(papers))
        seen = [set().union(*order[:size]) for order in orders]
        assert distinct == pytest.approx(np.mean([len(known) for known in seen]))
        hits = sum(len(known & set(order[size])) for known, order in zip(seen, orders, strict=True))
        assert coverage == pytest.approx(hits / sum(len(order[size]) for order in orders))


def test_rarefy_pools_sequences_and_refuses_more_than_there_is():
    assert errw.rarefy(errw.Sequences([["a", "b"], ["a"]]), sizes=3)["distinct"].item() == 2
    with pytest.raises(ValueError, match=r"at most the data's 168 items, got 336; errw\.forecast"):
        errw.rarefy(GIRDLED, sizes=[336])


def test_a_draw_is_of_whole_papers_in_order_and_each_at_most_once():
    sizes = np.array([3, 0, 5, 2, 4, 6])
    papers = Papers(np.arange(20, dtype=np.uint32), sizes, has_repeats=False)
    for seed in range(20):
        codes = papers.draw_uses(9, np.random.default_rng(seed)).codes
        taken = np.bincount(np.repeat(np.arange(6), sizes)[codes], minlength=6)
        assert len(codes) == 9 and (np.diff(codes.astype(int)) > 0).all()
        assert ((taken > 0) & (taken < sizes)).sum() <= 1


def concepts_of(frame):
    return errw.read_corpus(frame).concepts()


@pytest.mark.slow
def test_size_is_no_difference_but_variety_is():
    papers = abstracts(900)
    whole, third = concepts_of(papers), concepts_of(papers.sample(300, seed=1))
    narrow = concepts_of(
        abstracts(900).with_columns(
            abstract=papers["abstract"].head(60).sample(900, with_replacement=True, seed=1)
            + " "
            + papers["id"]
        )
    )
    table = errw.compare_fields({"whole": whole, "third": third, "narrow": narrow}, rng=1).table
    first, second, other = table.to_dicts()
    assert table["length"].to_list() == [len(third.sequence) // 2] * 3
    assert first["beta_low"] < second["beta"] < first["beta_high"]
    assert first["dw_low"] < second["dw_high"] and second["dw_low"] < first["dw_high"]
    assert other["distinct_high"] < first["distinct_low"]
    again = errw.compare_fields({"narrow": narrow, "third": third, "whole": whole}, rng=1, threads=1).table
    assert again.reverse().equals(table)


@pytest.mark.slow
def test_a_field_drawn_whole_still_has_an_interval():
    concepts = concepts_of(abstracts(100))
    row = errw.compare_fields({"all": concepts}, length=len(concepts.sequence), rng=1).table.row(
        0, named=True
    )
    assert row["distinct"] == pytest.approx(len(concepts.vocabulary))
    assert row["beta"] == pytest.approx(errw.fit_heaps(errw.heaps(concepts)).beta)
    assert row["beta_high"] - row["beta_low"] > 0.01


@pytest.mark.parametrize(
    ("fields", "options", "message"),
    [
        ([], {}, "must map"),
        ({}, {}, "at least one"),
        ({"a": 1}, {}, r"fields\['a'\] must be Concepts"),
        (2, {}, "needs 40"),
        (20, {"length": 999}, "at most the"),
    ],
)
def test_refusals(fields, options, message):
    if isinstance(fields, int):
        fields = {"a": concepts_of(abstracts(fields))}
    with pytest.raises((TypeError, ValueError), match=message):
        errw.compare_fields(fields, **options)


@pytest.mark.slow
def test_a_real_corpus_and_a_third_of_it_agree(public):
    # A smaller corpus would leave dw too uncertain to compare.
    corpus = errw.read_corpus(public / "corpora/arxiv_quant-ph_1992-2009.jsonl.gz")
    third = concepts_of(corpus.documents.sample(fraction=1 / 3, seed=1))
    table = errw.compare_fields({"whole": corpus, "third": third}, rng=1).table
    assert table["beta"][0] == pytest.approx(table["beta"][1], abs=0.012)
    assert table["dw"][0] == pytest.approx(table["dw"][1], rel=0.3)
