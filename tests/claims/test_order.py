"""The claims about the order of a sequence: its correlations, and which model comes closest."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from claim_rates import DATA_SETS, check_rate

import errw
from errw._sequences.items import encode
from errw._workflows.study.match import match
from errw._workflows.ties import caution_for_events, caution_for_papers

pytestmark = pytest.mark.slow
SEEDS = range(DATA_SETS)
SMALL_WORLD = errw.small_world(3000, m=2, p=0.1, rng=1)


def popular(seed, length, items=500):
    weights = 1 / np.arange(1, items + 1)
    return np.random.default_rng(seed).choice(items, length, p=weights / weights.sum())


def concepts_of(papers, dates=None):
    """Each paper is a list of items, which become its concepts."""
    dates = dates or [f"{1700 + row}" for row in range(len(papers))]
    table = pl.DataFrame({"date": dates, "abstract": [" ".join(map(str, paper)) for paper in papers]})
    corpus = errw.read_corpus(table.with_row_index("id"))
    return corpus.concepts(extractor=lambda texts: [text.split() for text in texts])


def growing_papers(seed):
    sizes = np.linspace(4, 16, 200).astype(int)
    return concepts_of(np.split(popular(seed, sizes.sum()), sizes.cumsum()[:-1]))


def walk(seed, steps=2000):
    return errw.walk(SMALL_WORLD, steps=steps, dw=0.5, rng=seed).nodes


SEQUENCES = {
    "independent items of unequal popularity": (False, lambda seed: popular(seed, 2000)),
    "independent items from a catalogue of 50": (
        False,
        lambda seed: np.random.default_rng(seed).integers(50, size=2000),
    ),
    "a shuffled walk": (False, lambda seed: errw.shuffle(walk(seed), kind="global", rng=seed)),
    "independent concepts in abstracts that grow longer": (False, growing_papers),
    "a reinforced walk": (True, walk),
}


@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize("data", SEQUENCES)
def test_the_order_is_correlated(data):
    has_signal, sequence = SEQUENCES[data]
    verdicts = [errw.correlations(sequence(seed), shuffles=3, rng=seed).verdict for seed in SEEDS]
    made = [text.startswith("The order is correlated") for text in verdicts]
    check_rate("The order is correlated", data, has_signal=has_signal, made=made)


@pytest.mark.parametrize(
    ("events_a_day", "data"), [(1, "a log with distinct times"), (200, "a log of 5 days")]
)
def test_the_order_of_events_may_not_be_that_of_time(events_a_day, data):
    def times(seed):
        return pl.Series(np.random.default_rng(seed).integers(10**6 if events_a_day == 1 else 5, size=1000))

    made = [caution_for_events(times(seed)) for seed in SEEDS]
    check_rate("The order may not be time's", data, has_signal=events_a_day > 1, made=made)


@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize(
    ("dates", "data"), [(300, "300 papers over 300 dates"), (6, "300 papers over 6 dates")]
)
def test_the_order_of_papers_may_not_be_that_of_time(dates, data):
    def concepts(seed):
        years = 1700 + np.random.default_rng(seed).integers(dates, size=300)
        return concepts_of([[row] for row in range(300)], list(map(str, years)))

    made = [caution_for_papers(concepts(seed)) for seed in SEEDS]
    check_rate("The order may not be time's", data, has_signal=dates == 6, made=made)


def test_the_caution_on_ties_stands_beside_the_verdicts(tmp_path, blank_figures):
    log = pl.DataFrame({"item": popular(1, 300), "time": np.arange(300) // 100}).sort("time", "item")
    for events in (log, pd.DataFrame(log.to_dict(as_series=False))):
        analysis = errw.analyze(events, rng=1)
        assert "100% of the events have the same time as another" in analysis.verdict
    assert "same time as another" in analysis.save(tmp_path / "log").read_text(encoding="utf-8")
    assert errw.analyze(log.with_columns(time=np.arange(300)), rng=1).summary["order_caution"] is None
    concepts = concepts_of(np.split(popular(1, 300), 60), ["2001", "2002"] * 30)
    assert "2 distinct dates" in errw.analyze(concepts, rng=1).verdict
    study = errw.study(concepts, sections="correlations", rng=1)
    assert "2 distinct dates" in study.save(tmp_path / "study").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("data", "has_signal", "sequence"),
    [
        ("independent items of unequal popularity", False, lambda seed: popular(seed, 400)),
        (
            "a weakly reinforced walk",
            True,
            lambda seed: errw.walk(SMALL_WORLD, steps=1000, dw=0.05, rng=seed).nodes,
        ),
    ],
)
def test_a_model_fits_better_than_a_shuffle(data, has_signal, sequence):
    verdicts = [
        errw.compare(sequence(seed), graph=SMALL_WORLD, realizations=10, rng=seed).verdict for seed in SEEDS
    ]
    made = ["clearly ahead" in text or "fits better than the shuffled" in text for text in verdicts]
    check_rate(
        "A model fits better than a shuffle, or is clearly ahead", data, has_signal=has_signal, made=made
    )
    assert not [text for text in verdicts if "clearly ahead" in text and "No model fits" in text]
    if has_signal:
        made = [text.startswith("The urn") and "clearly ahead" in text for text in verdicts]
        check_rate("The urn is clearly ahead", data, has_signal=False, made=made)


@pytest.fixture(scope="module")
def calibrated():
    graph = errw.erdos_renyi(5000, mean_degree=8, rng=1).largest_component()
    return graph, errw.calibrate(graph, beta=0.85, steps=300, tolerance=0.005, rng=1)


@pytest.mark.parametrize(("stretches", "is_shuffled"), [(1, False), (3, False), (10, False), (10, True)])
def test_the_walk_does_not_match_the_data(calibrated, stretches, is_shuffled, monkeypatch):
    # The plotted correlations play no part in the claim.
    monkeypatch.setattr("errw._workflows.study.match.correlations", lambda *_, **__: None)
    graph, calibration = calibrated

    def differs(seed):
        rows = errw.walks(graph, steps=300, dw=calibration.dw, realizations=stretches, rng=100 + seed)
        if is_shuffled:
            rows = np.array([errw.shuffle(row, kind="global", rng=seed) for row in rows])
        return match(encode(rows.ravel()), graph, calibration, seed=seed, threads=1).table["differs"].any()

    data = f"{stretches} of its own walks{', each shuffled' if is_shuffled else ''}"
    check_rate("The walk differs from the data", data, has_signal=is_shuffled, made=map(differs, SEEDS))
