"""The claims about how fast novelties come: in different fields, and under different reinforcement."""

import numpy as np
import polars as pl
import pytest
from claim_rates import DATA_SETS, check_rate
from made_up_abstracts import abstracts

import errw
from errw._workflows.fields.compare import differ_in_variety, field_table
from errw._workflows.fields.sample import Papers
from errw._workflows.simulation import run_simulation

SEEDS = range(DATA_SETS)


def field(random, *, papers=60, items=2000, sizes=(8, 8)):
    weights = 1 / np.arange(1, items + 1) ** 0.8
    lengths = np.linspace(*sizes, papers).astype(np.int64)
    codes = [random.choice(items, size, replace=False, p=weights / weights.sum()) for size in lengths]
    return Papers(np.concatenate(codes).astype(np.uint32), lengths, False)


FIELDS = {
    "6 samples of one field": (False, [{}] * 6),
    "samples of 60 and 240 papers, one with abstracts that grow longer": (
        False,
        [{}, {"papers": 240, "sizes": (4, 14)}],
    ),
    "vocabularies of 200 and 2,000": (True, [{}, {"items": 200}]),
}


@pytest.mark.slow
@pytest.mark.parametrize("data", FIELDS)
def test_one_field_is_more_varied(data, monkeypatch):
    monkeypatch.setattr("errw._workflows.fields.compare._CALIBRATED_DRAWS", 0)
    has_signal, kinds = FIELDS[data]

    def is_claimed(seed):
        random = np.random.default_rng(seed)
        fields = {str(number): field(random, **kind) for number, kind in enumerate(kinds)}
        return differ_in_variety(field_table(fields, None, seed, 1))

    check_rate("One field is more varied", data, has_signal=has_signal, made=map(is_claimed, SEEDS))


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (lambda papers: errw.read_corpus(papers).concepts(min_frequency=2), "a different min_frequency"),
        (lambda papers: errw.read_corpus(papers, keywords="tags"), "the concepts of one are keywords"),
    ],
)
def test_fields_with_unlike_concepts_get_a_notice(other, cause, monkeypatch):
    monkeypatch.setattr("errw._workflows.fields.compare._CALIBRATED_DRAWS", 0)
    papers = abstracts(30).with_columns(tags=pl.format("{}; wind", "id"))
    with pytest.warns(errw.DataWarning, match=f"'one' and 'two' may differ only because .*{cause}"):
        errw.compare_fields({"one": errw.read_corpus(papers), "two": other(papers)}, rng=1)


@pytest.mark.slow
@pytest.mark.parametrize(("dw", "has_signal"), [(1.001, False), (20, True)])
def test_reinforcement_slows_discovery(dw, has_signal):
    graph = errw.small_world(3000, m=3, p=0.3, rng=1)
    models = [errw.models.ReinforcedWalk(graph, dw=value) for value in (1, dw)]
    same = {"graph": graph, "reach": None, "steps": 500, "realizations": 20, "window": None, "settings": {}}
    made = [run_simulation(models, seed=seed, threads=1, **same).slows_down for seed in SEEDS]
    check_rate("Reinforcement slows discovery", f"walks at dw = 1 and {dw}", has_signal=has_signal, made=made)


@pytest.mark.slow
@pytest.mark.parametrize("min_frequency", [1, 2])
def test_a_forecast_says_which_concepts_it_counts(min_frequency):
    concepts = errw.read_corpus(abstracts(80)).concepts(min_frequency=min_frequency)
    for found in (errw.forecast(concepts), errw.analyze(concepts, rng=1).forecast):
        assert ("only concepts with at least 2 uses" in found.statement) == (min_frequency == 2)


def test_fields_without_their_rare_concepts_get_a_notice(monkeypatch):
    monkeypatch.setattr("errw._workflows.fields.compare._CALIBRATED_DRAWS", 0)
    concepts = errw.read_corpus(abstracts(30)).concepts(min_frequency=2)
    with pytest.warns(errw.DataWarning, match="Only concepts with at least 2 uses"):
        errw.compare_fields({"one": concepts, "two": concepts}, rng=1)
