"""`errw.combinations`: its lists, its backtest, and its section of a study."""

import itertools
import pickle
import warnings

import numpy as np
import polars as pl
import pytest
from paired_papers import corpus_of, drawn, name, plant

import errw
from errw._corpus.combinations import backtest
from errw._corpus.combinations.predict import best_pairs
from errw._corpus.combinations.wording import is_subject, kinship
from errw._corpus.terms.run import terms_without_hindsight

TOGETHER = range(360, 600, 8)


def topical(**planted):
    papers = drawn(np.random.default_rng(1), topics=5, terms=200)
    return plant(
        papers, **{"a": "AB1", "b": "CD2", "apart": range(0, 360, 12), "together": TOGETHER} | planted
    )


def pairs_in(papers):
    return {frozenset(pair) for own in papers for pair in itertools.combinations(own, 2)}


def listed(table):
    return [frozenset(pair) for pair in table.select("a", "b").iter_rows()]


def table_of(names, spellings=None):
    own = [[term, *(spellings or {}).get(term, [])] for term in names]
    return pl.DataFrame({"term": names, "spellings": own, "is_specific": True})


@pytest.fixture(scope="module")
def found():
    authors = [f"Author{row}, A; Other{row}, B" for row in range(600)]
    return errw.combinations(corpus_of(topical(), authors=authors).terms(), rng=1)


def test_the_lists_hold_unmet_pairs_in_order(found):
    met = pairs_in(topical())
    assert len(set(listed(found.ranked))) == 1000 and 0 < len(found.likely) <= 100
    for table in (found.ranked, found.likely, found.near("TX100")):
        assert met.isdisjoint(listed(table)) and table["score"].is_sorted(descending=True)
    assert pl.concat([found.likely["a"], found.likely["b"]]).unique_counts().max() <= 2
    for a, b, _, via in found.likely.iter_rows():
        assert via and all({frozenset([a, link]), frozenset([b, link])} <= met for link in via)


def test_near_takes_any_spelling_and_stays_within_the_topic(found):
    near = pickle.loads(pickle.dumps(found)).near("tx130")
    assert near.equals(found.near("TX130")) and set(near["a"]) == {"TX130"}
    assert all(int(partner[2:]) % 5 == 0 for partner in near["b"][:5])
    with pytest.raises(ValueError, match="no term is spelt 'qubit'"):
        found.near("qubit")
    with pytest.raises(TypeError, match="must be a text"):
        found.near(3)
    with pytest.warns(errw.DataWarning, match="not paired"):
        assert found.near(found.terms.filter(~pl.col("is_paired"))["term"][0]).is_empty()


def test_a_pair_that_caught_on_names_its_first_paper(found):
    row = found.caught_on.filter("is_clear").row(0, named=True)
    assert (row["a"], row["b"], row["first_paper"], row["papers"]) == ("AB1", "CD2", "p00360", 30)
    assert (row["first_date"].year, row["title"], len(row["authors"])) == (2013, "Report 360", 2)
    # Each is in 30 of the last 240 papers.
    assert row["expected"] == pytest.approx(30 * 30 / 240, rel=0.1)
    assert "“AB1” with “CD2”" in found._repr_html_()


@pytest.mark.parametrize(
    ("planted", "columns", "baseline"),
    [
        ({}, {}, 2013),
        ({"apart": []}, {}, None),
        ({"b": "CD2 AB1x", "a": "AB1x EF3"}, {}, None),
        ({}, {"authors": [f"Author{0 if row in TOGETHER else row}, A" for row in range(600)]}, None),
        ({}, {"title": [f"{'Series' if row in TOGETHER else row}: part {row}" for row in range(600)]}, None),
        ({}, {"journal": ["Workshop" if row in TOGETHER else "Journal" for row in range(600)]}, None),
    ],
    ids=["in the baseline", "born together", "a shared word", "one author", "one series", "one workshop"],
)
def test_a_trivial_pair_has_not_caught_on(planted, columns, baseline):
    terms = corpus_of(topical(**planted), **columns).terms(source="keywords")
    assert not errw.combinations(terms, baseline=baseline, rng=1).caught_on["is_clear"].any()


def test_keywords_give_the_same_pair():
    caught_on = errw.combinations(corpus_of(topical()).terms(source="keywords"), rng=1).caught_on
    assert listed(caught_on.filter("is_clear")) == [{"AB1", "CD2"}]


def test_two_halves_of_a_phrase_have_not_caught_on():
    texts = corpus_of(topical()).documents["abstract"].str.replace_all("AB1, CD2", "AB1 CD2")
    terms = corpus_of(topical(), abstract=texts).terms(source="keywords")
    assert not errw.combinations(terms, rng=1).caught_on["is_clear"].any()


def test_the_backtest_measures_the_public_lists_of_the_earlier_papers(found):
    papers = topical()
    years = [2001 + row // 30 for row in range(450)]
    past = errw.combinations(corpus_of(papers[:450], year=years).terms(min_papers=2), rng=1)
    met = pairs_in(papers[450:])
    assert found.known_until == "2015-01-01"
    for ranking in ("ranked", "likely"):
        hits = [pair in met for pair in listed(getattr(past, ranking))]
        assert found.backtest.filter(ranking=ranking).row(-1)[1:] == (len(hits), pytest.approx(np.mean(hits)))


@pytest.mark.parametrize("source", ["text", "keywords"])
@pytest.mark.slow
def test_later_papers_cannot_change_the_prediction(source):
    papers = [[*own, "MARKO", "spin glass"][: 4 + row % 7] for row, own in enumerate(topical())]
    # These would make new terms, tie an acronym to a long form, and turn a name into an ordinary word.
    words = ["marko", "Tiny Xylophone (TX100)", "spin glass theory"]
    changed = papers[:450] + [[*own, *words] for own in drawn(np.random.default_rng(2), papers=150)]
    outcomes = []
    for own in (papers, changed):
        terms = corpus_of(own).terms(source=source, thesaurus={"TX101": "TX102"})
        prediction, met = backtest.past_prediction(terms, *backtest.split(terms.papers["date"], 1))
        tables = [prediction.table(pairs) for pairs in (prediction.ranked(), prediction.likely())]
        outcomes.append((pl.concat(tables), prediction.names, met))
    (one, names, met), (other, other_names, other_met) = outcomes
    assert one.equals(other) and names.equals(other_names) and (met != other_met).any()


@pytest.mark.parametrize("source", ["text", "keywords"])
def test_later_uses_follow_the_thesaurus_without_a_second_notice(source):
    papers = topical()
    with pytest.warns(errw.DataWarning, match="no paper has"):
        terms = corpus_of(papers).terms(
            source=source, thesaurus={"TX101": "TX102", "TX103": "", "absent": ""}
        )
    with warnings.catch_warnings(action="error"):
        table, uses = terms_without_hindsight(terms, np.arange(450), np.arange(450, 600))
    rows = uses.filter(table["term"].gather(uses["term"]) == "TX102")["paper"].to_list()
    assert rows == [row for row, own in enumerate(papers) if {"TX101", "TX102"} & set(own)]
    assert not {"TX101", "TX103"} & set(table["term"])


@pytest.mark.slow
def test_a_large_corpus_is_tried_on_a_seeded_sample(monkeypatch):
    monkeypatch.setattr(backtest, "MOST_PAPERS", 500)
    terms = corpus_of(topical()).terms()
    one, same, other = (errw.combinations(terms, rng=seed) for seed in (1, 1, 2))
    assert one.backtest.equals(same.backtest) and not one.backtest.equals(other.backtest)
    assert one.ranked.equals(other.ranked) and "on a random 500 papers" in one.verdict


@pytest.mark.parametrize(
    ("papers", "columns"),
    [(topical()[:60], {}), (topical(), {"year": [2001] * 600}), ([[name(row)] for row in range(200)], {})],
    ids=["few papers", "one date", "rare terms"],
)
def test_too_small_a_corpus_is_refused(papers, columns):
    with pytest.raises(ValueError, match="too small for combinations"):
        errw.combinations(corpus_of(papers, **columns).terms())


def test_a_corpus_without_specific_terms_has_empty_lists():
    terms = corpus_of(topical()).terms()
    vague = errw.Terms(**vars(terms) | {"table": terms.table.with_columns(is_specific=False)})
    found = errw.combinations(vague, rng=1)
    assert len(found.ranked) and found.likely.is_empty() and found.caught_on.is_empty()
    assert found.near("TX100").is_empty()


def test_best_pairs_are_those_of_a_full_sort():
    draw = np.random.default_rng(1)
    values, is_open = draw.integers(500, size=(300, 300)).astype(np.float32), draw.random((300, 300)) < 0.5
    a, b = np.nonzero(np.triu(is_open, 1))
    order = np.argsort(-values[a, b], kind="stable")[:700]
    assert np.array_equal(best_pairs(lambda a, b: values[a, b], is_open, 700), (a[order], b[order]))


def test_places_eras_and_everyday_words_are_no_subjects():
    junk = ["Australia", "southern Levant", "Nile valley", "Bronze Age", "BCE", "optical", "game"]
    subjects = ["Bell inequality", "BERT", "qubit", "Ursus arctos", "rock art", "decoy state", "COVID-19"]
    assert is_subject(table_of(junk + subjects)).tolist() == [False] * 7 + [True] * 7
    assert is_subject(table_of(["Radiocarbon Dating", "Pottery"])).all()


def test_kinship_sees_through_acronyms_and_endings():
    names = [
        "large language model",
        "LLM agent",
        "parser",
        "neural parsing",
        "NMT",
        "neural machine translation",
    ]
    kin = kinship(table_of(names, {"large language model": ["LLM"]}))
    nested, related = (
        {(a, b) for a, b in zip(*own, strict=True) if a < b} for own in (kin.nested, kin.related)
    )
    assert nested == {(0, 1), (2, 3)} and related == nested | {(3, 5), (4, 5)}


def test_the_plot_shows_each_ranking_beside_popularity(found):
    from matplotlib.figure import Figure

    ax = errw.plot.combinations_backtest(found, ax=Figure().subplots())
    curves = {line.get_label(): list(line.get_ydata()) for line in ax.lines}
    for label, ranking in {"best pairs": "ranked", "most popular": "popularity"}.items():
        assert curves[label] == found.backtest.filter(ranking=ranking)["precision"].to_list()
    with pytest.raises(TypeError, match="must be the result of"):
        errw.plot.combinations_backtest(found.backtest)


@pytest.mark.slow
@pytest.mark.parametrize("topics", [1, 5])
def test_a_study_shows_the_list_only_if_it_beat_popularity(topics, tmp_path, blank_figures):
    papers = drawn(np.random.default_rng(1), topics=topics, terms=200)
    papers = plant(papers, "AB1", "CD2", apart=range(0, 360, 12), together=TOGETHER)
    corpus = corpus_of([[*own, "spin glass"] for own in papers], title=[f"<i{row}" for row in range(600)])
    study = errw.study(corpus, sections="combinations", rng=1)
    page = study.save(tmp_path).read_text(encoding="utf-8")
    assert study.combinations.beats_popularity == (topics > 1) == ("Specific pairs that may meet" in page)
    assert ("is not shown" in page) == (topics == 1) and "&lt;i360" in page
    assert study.summary["combinations"]["caught_on"] == [["AB1", "CD2"]]
    assert len(pl.read_csv(tmp_path / "combinations_likely.csv")) == len(study.combinations.likely) > 0
    loaded = errw.load(tmp_path)
    assert loaded == study and loaded.combinations.near("tx100").equals(study.combinations.near("TX100"))


@pytest.mark.slow
def test_a_small_study_gives_the_reason():
    study = errw.study(
        corpus_of([[*own, "spin glass"] for own in topical()[:60]]), sections="overview", rng=1
    )
    assert study.combinations is None and "too small" in study.summary["combinations_reason"]
    assert study.trends is not None
