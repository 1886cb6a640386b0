import polars as pl
import pytest

import errw

TEXTS = ["We study QKD and the Bose condensates.", "We study quantum key distribution, QKD and a laser."]
MERGED = ["quantum-key-distribution", "bose-einstein-condensate", "quantum-key-distribution"]


@pytest.fixture(scope="module")
def corpus():
    return errw.read_corpus(pl.DataFrame({"year": [2001, 2002], "abstract": TEXTS}))


def test_spellings_merge_and_the_settings_repeat_it(corpus):
    synonyms = {
        "QKD": "key exchange",
        "Key Exchanges": "quantum key distribution",
        "bose-condensate": "Bose-Einstein condensates",
    }
    with pytest.warns(errw.DataWarning, match="1 of the 3 synonyms match no concept, such as 'key-exchange'"):
        concepts = corpus.concepts(synonyms=synonyms)
        again = corpus.concepts(**concepts.settings)
    assert concepts.sequence.to_list() == again.sequence.to_list() == MERGED
    assert concepts.papers.equals(corpus.documents.select("id", "date", "title"))


@pytest.mark.parametrize(
    ("header", "separator"),
    [
        ("", ","),
        ("Laser\t\nlabel\treplace by\n", "\t"),
        ("label\treplace by\n", "\t"),
        ("spelling;concept\n", ";"),
    ],
)
def test_a_file_of_synonyms(corpus, tmp_path, header, separator):
    rows = "qkd,quantum key distribution\nBose condensate,bose einstein condensate\n"
    (tmp_path / "same.csv").write_text(header + rows.replace(",", separator))
    assert corpus.concepts(synonyms=str(tmp_path / "same.csv")).sequence.to_list() == MERGED
    (tmp_path / "same.csv").write_text(rows + "laser\n")
    with pytest.raises(errw.FormatError, match="line 3: expected a spelling and its concept"):
        corpus.concepts(synonyms=tmp_path / "same.csv")


@pytest.mark.parametrize(
    ("synonyms", "message"),
    [
        ({"a b": "c d", "c d": "a b"}, "circle"),
        ({"QKD": "a", "qkd": "b"}, "two concepts"),
        ({"?": "a"}, "must be words"),
        ([1], "must map"),
    ],
)
def test_bad_synonyms(corpus, synonyms, message):
    with pytest.raises((TypeError, ValueError), match=message):
        corpus.concepts(synonyms=synonyms)


@pytest.mark.parametrize("blank", ["laser\t\n", "laser\n", "laser\nQKD\tlaser\n"])
def test_a_blank_replacement_drops_the_concept(tmp_path, blank):
    papers = pl.DataFrame({"year": [2001], "keywords": ["lasers; mire" + "; QKD" * ("QKD" in blank)]})
    corpus = errw.read_corpus(papers, keywords="keywords")
    (tmp_path / "thesaurus.txt").write_text("label\treplace by\nmire\tpeat bog\n" + blank)
    concepts = corpus.concepts(synonyms=tmp_path / "thesaurus.txt")
    again = corpus.concepts(**concepts.settings)
    assert concepts.sequence.to_list() == again.sequence.to_list() == ["peat-bog"]


def test_the_settings_repeat_an_acronym_that_ends_in_s():
    corpus = errw.read_corpus(pl.DataFrame({"year": [2001], "abstract": ["We use TIMS, a TIM and lidar."]}))
    concepts = corpus.concepts(synonyms={"TIMS": "mass spectrometry", "lidar": "airborne LAS"})
    again = corpus.concepts(**concepts.settings)
    assert concepts.sequence.to_list() == again.sequence.to_list() == ["mass-spectrometry", "airborne-las"]
