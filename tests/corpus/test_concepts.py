import itertools
import json
import pickle
import re

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings, strategies as st

import errw
from errw._corpus import concepts as module


def corpus(*abstracts, **columns):
    n = len(abstracts)
    documents = pl.DataFrame(
        {"id": [f"d{i}" for i in range(n)], "abstract": abstracts, **columns},
        schema_overrides={"id": pl.String, "abstract": pl.String},
    )
    report = errw.CorpusReport(records=n, kept=n, without_text=0, without_date=0, duplicates=0)
    return errw.Corpus(documents=documents, report=report)


def found(text, **options):
    return " ".join(corpus(text).concepts(**options).sequence)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("We study stellar winds and the null input radiation.", "stellar-wind null-input-radiation"),
        ("Stellar Winds, STELLAR WIND; stellar\nwinds", "stellar-wind"),
        ("The cold diffuse interstellar gas cloud, and dust.", "interstellar-gas-cloud"),
        ("Stellar winds sweep interstellar gas", "stellar-wind sweep-interstellar-gas"),
        ("We measure quantum noise with an entanglement measure", "quantum-noise entanglement-measure"),
        ("the photon pair radiated by strongly trapped ions", "photon-pair trapped-ion"),
        ("the black hole mass function of a wide range of stars", "mass-function"),
        ("two degrees of freedom in general relativity", "degree-of-freedom general-relativity"),
        ("Bell's inequality and Bayes' theorem don't hold", "bell-inequality bayes-theorem"),
        (
            "Bose–Einstein condensates -- dark solitons - spin waves",
            "bose-einstein-condensate dark-soliton spin-wave",
        ),
        ("soil 12 carbon, 10km depth, state x vector", ""),
        ("Williams syndrome in the United States", "williams-syndrome united-states"),
        ("звёздный ветер, μαύρη τρύπα", "звёздный-ветер μαύρη-τρύπα"),
    ],
)
def test_phrases(text, expected):
    assert found(text) == expected


@pytest.mark.parametrize(
    "term",
    [
        *("ground state", "black hole", "dark matter", "standard model", "power spectrum", "time series"),
        *("climate change", "land use", "species richness", "risk factor", "public health", "social class"),
        *("machine learning", "control group", "main sequence", "mean field", "t cell", "quality of life"),
    ],
)
def test_real_terms_survive(term):
    assert found(f"We present new results on the {term}.") == term.replace(" ", "-")


@pytest.mark.parametrize(
    ("spellings", "expected"),
    [
        ([r"Schr\"odinger", r"Schr\"{o}dinger", r"Schr{\"o}dinger", r"Schr$\ddot{o}$dinger"], "schrodinger"),
        (["Schrödinger", "Schro\u0308dinger", "Schr&ouml;dinger", "Schroedinger"], "schrodinger"),
        ([r"Ly$\alpha$", "Lyα", "Ly$α$", "Ly-alpha"], "ly-alpha"),
        ([r"$\Lambda$CDM", "ΛCDM", "Lambda-CDM"], "lambda-cdm"),
        (["CO$_2$", "CO<sub>2</sub>", "CO₂"], "co2"),
        ([r"M{\o}ller", "Møller"], "moller"),
    ],
)
def test_spellings_agree(spellings, expected):
    assert {found(f"the {spelling} flux") for spelling in spellings} == {f"{expected}-flux"}


def test_options():
    text = "Stellar winds and dust, then stellar winds near a cold atomic gas cloud."
    assert found(text) == "stellar-wind atomic-gas-cloud"
    assert found(text, min_words=1, max_words=1) == "wind dust cloud"
    assert found(text, max_words=4, fold_plurals=False) == "stellar-winds cold-atomic-gas-cloud"
    assert found(text, once_per_document=False, min_frequency=2) == "stellar-wind stellar-wind"
    assert found(text, extra_general_words=["Wind", "atomic"]) == "gas-cloud"
    assert found("dark matter", extra_general_words=["matter"]) == ""


def test_settings_repeat_a_run_without_the_word_file(tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("# mine\nund, der\n", encoding="utf-16")
    papers = corpus("der dunkle Stern und the paper")
    first = papers.concepts(general_words=path)
    path.unlink()
    again = papers.concepts(**json.loads(json.dumps(first.settings)))
    assert first.sequence.to_list() == again.sequence.to_list() == ["dunkle-stern", "the-paper"]


@pytest.mark.parametrize(
    ("option", "value", "error"),
    [
        ("min_words", 0, ValueError),
        ("max_words", 1, ValueError),
        ("min_frequency", 0.5, ValueError),
        ("fold_plurals", "no", TypeError),
        ("general_words", "the", TypeError),
        ("extra_general_words", [1], TypeError),
    ],
)
def test_bad_options(option, value, error):
    with pytest.raises(error, match=option):
        corpus("dark matter").concepts(**{option: value})


@pytest.mark.parametrize("once", [True, False])
def test_result_and_graph(once):
    papers = corpus("spin wave, dark matter, spin wave", "", "dark matter, soil carbon", None, "coral reef")
    result = pickle.loads(pickle.dumps(papers.concepts(once_per_document=once)))
    labels = ["spin-wave", "dark-matter", "soil-carbon", "coral-reef"]
    assert result.vocabulary.to_dict(as_series=False) == {
        "concept": labels,
        "count": [1 if once else 2, 2, 1, 1],
        "documents": [1, 2, 1, 1],
    }
    assert np.diff(result.offsets).tolist() == [2 if once else 3, 0, 2, 0, 1]
    assert result.empty_documents == 2
    graph = result.graph()
    assert graph.labels.tolist() == labels
    assert graph.edges.tolist() == [[0, 1], [1, 2]]


def test_keywords_are_the_concepts():
    keywords = [["Neural Networks", "C++", " ", None, "neural-network"], [], None, ["Quality of Life", "C"]]
    result = corpus(*["dark matter"] * 4, keywords=keywords).concepts()
    assert result.sequence.to_list() == ["neural-network", "c++", "quality-of-life", "c"]
    assert result.offsets.tolist() == [0, 2, 2, 2, 4]


@pytest.mark.parametrize("abstracts", [(), ("",), ("We show this.", "?")])
def test_no_concepts(abstracts):
    result = corpus(*abstracts).concepts()
    assert (len(result.sequence), result.empty_documents) == (0, len(abstracts))
    with pytest.raises(ValueError, match="gave a concept"):
        result.graph()


@settings(max_examples=30)
@given(
    st.lists(st.lists(st.sampled_from(["the", "of", ",", "ion", "gas", "spin", "wave"]))), st.integers(1, 3)
)
def test_a_list_of_ones_own_gives_the_plain_rule(documents, min_words):
    texts = [" ".join(words) for words in documents]
    runs = [[run.split()[-3:] for run in re.split("the|of|,", text)] for text in texts]
    expected = [dict.fromkeys("-".join(run) for run in text if len(run) >= min_words) for text in runs]
    result = corpus(*texts).concepts(general_words=["the", "of"], min_words=min_words)
    assert result.sequence.to_list() == list(itertools.chain(*expected))


@settings(max_examples=20)
@given(st.lists(st.text(), max_size=5))
def test_any_text_gives_well_formed_concepts(texts):
    result = corpus(*texts).concepts(min_words=1)
    assert result.offsets[-1] == len(result.sequence) == result.vocabulary["count"].sum()
    assert not result.sequence.str.contains(r"^-|-$|^$| ").any()


def test_batches_change_nothing(monkeypatch):
    rng = np.random.default_rng(1)
    papers = corpus(*(", ".join(f"gene ab{i}" for i in rng.zipf(1.2, 60)) for _ in range(1000)))
    whole = papers.concepts()
    monkeypatch.setattr(module, "_BATCH_BYTES", 300_000)
    monkeypatch.setattr(module, "_BYTES_FOR_A_THREAD", 1)
    batched = papers.concepts()
    assert batched.sequence.equals(whole.sequence)
    assert batched.vocabulary.equals(whole.vocabulary)
    assert whole.vocabulary["concept"].to_list() == list(dict.fromkeys(whole.sequence))


def test_quant_ph(public):
    abstracts = pl.read_ndjson(public / "corpora" / "arxiv_quant-ph_1992-2009.jsonl.gz")["abstract"]
    vocabulary = corpus(*abstracts[::4]).concepts().vocabulary
    top = set(vocabulary.top_k(30, by="count")["concept"])
    assert {"quantum-mechanics", "ground-state", "schrodinger-equation", "bell-inequality"} <= top
    assert 40_000 < len(vocabulary) < 60_000


def test_the_default_settings_are_those_of_a_call_without_options():
    assert corpus("Dark matter.").concepts().settings == module.DEFAULT_SETTINGS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("In severe ARDS, portable LIBS and obscured AGNs", "severe-ards portable-libs obscured-agn"),
        ("Colloidal QDs and a colloidal QD", "colloidal-qd"),
        ("WE STUDY STELLAR WINDS", "stellar-wind"),
        ("Hearing aids for AIDS patients with pediatric AIDS", "hearing-aid aids-patient pediatric-aids"),
        ("Ursus arctos and Populus tremuloides", "ursus-arctos populus-tremuloides"),
        ("Stone axes of the Middle Ages, in middle age", "stone-axe middle-ages middle-age"),
        ("You'll master peat, we’ve fen soils, I'd say bog ponds can't", "master-peat fen-soil bog-pond"),
        ("Reed beds won't, and O'Reilly books don't.", "reed-bed reilly-book"),
        ("5G networks in Industry 4.0, at 5K with 4.0 peat cores", "5g-network industry-4-0 peat-core"),
        ("Crown copyright © 2013 Published by Heron Ltd. We study water runoff.", "water-runoff"),
        ("Water runoff. Crown copyright © 2013 Published by Heron Ltd.", "water-runoff"),
        ("Water runoff. Communicated by Alpha B. Example.", "water-runoff"),
        ("Water runoff. Supplementary data are available at Heron Letters online.", "water-runoff"),
        ("Water runoff [Formula: see text]. Translation by Alpha Example", "water-runoff"),
        ("Water runoff. Translation by ribosomes needs transfer RNA.", "water-runoff transfer-rna"),
        ("We add an Export citation button to library catalogs.", "export-citation-button library-catalog"),
    ],
)
def test_words_keep_their_meaning(text, expected):
    assert found(text) == expected


def test_a_scraped_page_gives_a_notice_and_no_concepts():
    page = "Example LettersVolume 3 Free Access ToolsRequest permissionExport citationAdd to favorites"
    with pytest.warns(errw.DataWarning, match="1 paper with a publisher's web page .*: 'd1'$"):
        result = corpus("Water runoff.", page).concepts()
    assert (result.sequence.to_list(), result.empty_documents) == (["water-runoff"], 1)


def test_a_general_phrase_does_not_ban_its_words(tmp_path):
    text = "Water runoff, water tables, urban runoff and peat cores."
    path = tmp_path / "words.txt"
    path.write_text("water runoff\npeat\n")
    with pytest.warns(errw.DataWarning, match="'water runoff', were read as one phrase"):
        assert found(text, extra_general_words=path) == "water-table urban-runoff"
    assert found(text, extra_general_words=["Water Runoffs", "peat-core"]) == "water-table urban-runoff"
    path.write_text("fen bog mire marsh water peat\n")
    assert found(text, extra_general_words=path) == "urban-runoff"
