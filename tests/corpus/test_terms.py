"""`Corpus.terms`, and its thesaurus."""

import json
import pickle
import random
import re
from contextlib import nullcontext

import polars as pl
import pytest

import errw
from errw._corpus import batches


def corpus(*texts, titles=None, **columns):
    """A paper a year. Each text gets a number of its own, so that none is taken for a copy."""
    table = {
        "id": [f"p{row}" for row in range(len(texts))],
        "year": range(1801, 1801 + len(texts)),
        "title": titles or [f"On {row}" for row in range(len(texts))],
        "abstract": [f"{text} {row}." for row, text in enumerate(texts)],
    }
    return errw.read_corpus(pl.DataFrame(table | columns))


def papers_of(terms, spelling):
    return [int(id[1:]) for id in terms.uses.filter(term=terms.find(spelling) or "")["id"]]


@pytest.mark.parametrize(
    ("texts", "label"),
    [
        (["a camera trap.", "The camera traps.", "By camera-trap.", "In Camera Traps."], "camera trap"),
        (
            ["by crowdsourcing.", "by crowd-sourcing.", "by crowd sourcing.", "by crowdsourcing."],
            "crowdsourcing",
        ),
        (["in colour centres.", "a color center.", "a color center."], "color center"),
        (["a palaeodiet.", "the paleodiets.", "a palaeodiet."], "palaeodiet"),
        (["with BERT.", "a BERT-based tagger.", "two BERTs."], "BERT"),
        (["of Ursus arctos.", "in Ursus arctos.", "Ursus arctos."], "Ursus arctos"),
        (["a qubit.", "two qubits.", "a three-qubit gate."], "qubit"),
        (["in the Milky Way.", "of the Milky Way.", "the Milky Way halo."], "Milky Way"),
        (
            ["by quantum key distribution (QKD).", "QKD (quantum key distribution).", "a QKD link."],
            "quantum key distribution",
        ),
    ],
)
def test_spellings_are_one_term_under_the_usual_label(texts, label):
    terms = corpus(*texts, "Nothing else.").terms(min_papers=3)
    assert terms.find(label.upper()) == label
    assert papers_of(terms, label) == list(range(len(texts)))
    row = terms.table.filter(term=label).row(0, named=True)
    assert (row["papers"], row["first_date"].year, row["first_papers"]) == (len(texts), 1801, ["p0"])
    assert {terms.find(spelling) for spelling in row["spellings"]} == {label}


def test_a_paper_s_own_definition_comes_before_the_usual_one():
    usual, own = "on machine translation (MT). MT is hard.", "on microtubule transport (MT). MT is slow."
    terms = corpus(usual, usual, usual, "on MT.", own).terms()
    assert papers_of(terms, "machine translation") == [0, 1, 2, 3]
    assert papers_of(terms, "microtubule transport") == [4]
    assert terms.find("MT") == "machine translation"


def test_an_acronym_with_two_meanings_is_given_neither():
    one, other = "on machine translation (MT).", "on microtubule transport (MT)."
    assert papers_of(corpus(one, one, other, other, "on MT.").terms(), "machine translation") == [0, 1]


def test_a_name_is_not_the_word_with_its_letters_and_words_are_not_joined_to_an_article():
    terms = corpus(*["with MARK."] * 3, "the mark.", *["an asymmetric top."] * 3, "a symmetric top.").terms()
    assert papers_of(terms, "MARK") == [0, 1, 2]
    assert papers_of(terms, "asymmetric top") == [4, 5, 6]


def test_titles_count_also_alone_and_in_capitals():
    titles = ["OBSIDIAN HYDRATION IN THE ANDES", "Obsidian Hydration and Trade", "On obsidian hydration"]
    alone = errw.read_corpus(pl.DataFrame({"year": [2001, 2002, 2003], "title": titles}), text="title")
    for papers in (corpus(*["Nothing."] * 3, titles=titles), alone):
        assert papers.terms(min_papers=3).table.filter(term="obsidian hydration")["papers"].item() == 3


def test_what_papers_do_not_stress_is_no_term_and_events_are_not_specific():
    text = "A qubit is a qubit. Strong baselines exist. At the NAACL workshop and SemEval-2019, SemEval-2019."
    terms = corpus(*[text] * 5, titles=[f"Qubits at NAACL {2001 + row}" for row in range(5)]).terms()
    assert terms.find("strong baseline") is None and terms.find("NAACL") == "NAACL"
    assert terms.table.filter("is_specific")["term"].to_list() == ["qubit"]


@pytest.mark.parametrize(
    ("junk", "beside"),
    [
        ("WMT24", "The WMT workshop"),
        ("3D", "A qubit"),
        ("GHz", "A qubit"),
        ("high fidelity", "A qubit"),
        ("digital method", "A qubit"),
        ("Central European", "Central Europe"),
        ("Detecting Forged Product Reviews", "A qubit"),
    ],
)
def test_editions_symbols_and_padded_words_are_terms_but_not_specific(junk, beside):
    texts = [f"We see {name}. We see {name} again." for name in (junk, beside, "obsidian") for _ in range(5)]
    table = corpus(*texts).terms().table
    is_specific = dict(zip(table["term"], table["is_specific"], strict=True))
    assert (is_specific[junk], is_specific["obsidian"]) == (False, True)


def test_a_scraped_web_page_gives_no_term():
    page = "Export citation. Request permission. Journal Toolbar. Journal Toolbar."
    with pytest.warns(errw.DataWarning, match="no terms but a title's .* 3 papers"):
        terms = corpus(*[page] * 3, titles=["Qubits"] * 3).terms()
    assert terms.table["term"].to_list() == ["qubits"]


def test_a_name_in_mixed_case_is_one_with_its_other_cases():
    terms = corpus(
        *[f"We use {name}. We like {name}." for name in ["LiDAR"] * 5 + ["lidar"] * 4 + ["LIDAR"]]
    ).terms()
    assert papers_of(terms, "LiDAR") == list(range(10))


@pytest.mark.parametrize(
    ("usual", "other", "is_one"),
    [
        ("GIS", "gis", True),
        ("geographic survey", "geographical survey", True),
        ("dental morphometrics", "dental morphometric", True),
        ("classic pottery", "classical pottery", False),
        ("Delos", "de los", False),
    ],
)
def test_a_rare_variant_joins_its_term(usual, other, is_one):
    texts = [f"We see {name}. We like {name}." for name in [usual] * 30 + [other] * 2]
    assert len(papers_of(corpus(*texts).terms(), usual)) == 30 + 2 * is_one


def test_a_title_is_shown_without_its_tags_for_italics():
    terms = corpus("On bears.", titles=["The diet of <i>Ursus arctos</i>"]).terms()
    assert terms.papers["title"].to_list() == ["The diet of Ursus arctos"]


def test_latex_s_dash_joins_names():
    terms = corpus(*["The Aharonov--Bohm phase."] * 3, *["The Aharonov-Bohm phase."] * 3).terms()
    assert papers_of(terms, "Aharonov-Bohm phase") == list(range(6))


def test_keywords_are_terms_or_suggest_them():
    texts = [
        "On social network analysis (SNA).",
        "By social network analysis (SNA).",
        "On trade.",
        "On use and wear.",
    ]
    keywords = [
        "SNA; Use and wear",
        "social network analysis; use and wear",
        "Social Network Analysis",
        "pottery",
    ]
    papers = corpus(*texts, **{"Author Keywords": keywords})
    terms = papers.terms(source="keywords", min_papers=2)
    assert dict(terms.table.select("term", "papers").rows()) == {
        "social network analysis": 3,
        "use and wear": 2,
    }
    assert papers_of(papers.terms(), "use and wear") == [3]
    assert corpus(*texts).terms().find("use and wear") is None
    with pytest.raises(ValueError, match="no paper has authors' keywords"):
        corpus(*texts).terms(source="keywords")


def test_another_language_gets_a_notice_and_a_translated_passage_gives_no_term():
    spanish = "La cerámica de los valles del norte es una fuente para el estudio de las sociedades."
    with pytest.warns(errw.DataWarning, match="not in English"):
        papers = corpus(*[spanish] * 5)
    with pytest.warns(errw.DataWarning, match="cannot fold plurals"):
        papers.terms()
    english = "We study the ceramics of the valleys, and the obsidian that is found with them. " * 6
    terms = corpus(*[english + spanish] * 5).terms()
    assert terms.find("obsidian") and not terms.table["term"].str.contains("cerámica|valles|fuente").any()


@pytest.mark.parametrize(
    "texts", [[], ["."], ["(((", "- -- a-", "x" * 5000, "-".join("ab" * 300), "量子 (QK) _"]]
)
def test_odd_corpora_give_tables(texts):
    papers = corpus("Dark matter.", *texts)
    with pytest.raises(ValueError, match="no paper"):
        errw.Corpus(documents=papers.documents.clear(), report=papers.report).terms()
    terms = papers.terms()
    assert len(terms.uses) == terms.table["papers"].sum()
    assert terms.find("") is None and repr(terms).startswith("Terms(")


def test_the_order_of_records_and_the_batches_change_nothing(monkeypatch):
    draw = random.Random(1)
    phrases = [
        "Camera traps",
        "a camera-trap",
        "BERT",
        "deep learning (DL)",
        "DL",
        "the qubit",
        "Qubits",
        "ELMo",
    ]
    table = corpus(*(". ".join(draw.choices(phrases, k=5)) for _ in range(200))).documents
    whole = errw.read_corpus(table).terms()
    monkeypatch.setattr(batches, "_BATCH_BYTES", 500)
    monkeypatch.setattr(batches, "_BYTES_FOR_A_THREAD", 1)
    for other in (errw.read_corpus(table.reverse()).terms(), pickle.loads(pickle.dumps(whole))):
        assert other.table.equals(whole.table) and other.uses.equals(whole.uses)


WILDLIFE = corpus(
    *["By spatial capture-recapture (SCR)."] * 3,
    *["By spatially explicit capture-recapture, or SECR. SECR is new."] * 3,
    *["With a camera trap, over and over."] * 3,
)


@pytest.mark.parametrize("name", ["terms.txt", "terms.csv"])
def test_a_written_thesaurus_changes_nothing_until_it_is_edited(name, tmp_path):
    terms, path = WILDLIFE.terms(), tmp_path / name
    terms.write_thesaurus(path)
    assert WILDLIFE.terms(thesaurus=path).table.equals(terms.table)
    separator = "," if name.endswith("csv") else "\t"
    text = path.read_text(encoding="utf-8").replace(f"SECR{separator}SECR", f"SECR{separator}scr")
    path.write_text(text.replace(f"{separator}camera trap\n", f"{separator}\n"), encoding="utf-8")
    edited = WILDLIFE.terms(thesaurus=path)
    assert papers_of(edited, "SECR") == papers_of(edited, "spatial capture-recapture") == list(range(6))
    assert edited.find("camera trap") is None


def test_a_thesaurus_merges_renames_drops_and_adds():
    rules = {"secr": "SCR", "SCR": "spatial CR", "camera traps": "", "over and over": "over and over"}
    terms = WILDLIFE.terms(thesaurus=rules)
    assert terms.find("SECR") == terms.find("spatial capture-recapture") == "spatial CR"
    assert papers_of(terms, "spatial CR") == list(range(6))
    assert terms.find("camera trap") is None and papers_of(terms, "over and over") == [6, 7, 8]
    assert terms.table.filter(term="over and over")["is_specific"].item()


@pytest.mark.parametrize(
    ("lines", "outcome"),
    [
        ("SECR\tSCR\nSECR\tcamera trap", pytest.raises(errw.FormatError, match=r"line 3: .*another.*line 2")),
        ("SECR\tSCR\nSCR\tSECR", pytest.raises(errw.FormatError, match=r"line 2: .*circle")),
        ("SECR\tSCR\n???\tSCR", pytest.raises(errw.FormatError, match="line 3: a term must have a word")),
        ("SECR\tSCR\ta third", pytest.raises(errw.FormatError, match="line 2")),
        ("SECR\tSCR\nzebra\tSCR", pytest.warns(errw.DataWarning, match=r"1 line.*'zebra' \(.*line 3\)")),
        ("", nullcontext()),
    ],
)
def test_a_bad_or_idle_line_is_named(lines, outcome, tmp_path):
    (tmp_path / "thesaurus.txt").write_text(f"label\treplace by\n{lines}\n")
    with outcome:
        WILDLIFE.terms(thesaurus=tmp_path / "thesaurus.txt")


@pytest.mark.slow
def test_a_study_has_trends_and_takes_a_thesaurus(tmp_path, blank_figures):
    papers = corpus(
        *(f"On <b>{'HPSG' if row < 150 else 'BERT'}</b>, and a dependency parser" for row in range(200))
    )
    study = errw.study(papers, sections="trends", thesaurus={"BERT": "=<i>encoder"}, rng=1)
    assert study.summary["trends"]["rising"] == ["=<i>encoder"] and study.summary["trends"]["falling"] == [
        "HPSG"
    ]
    assert "=&lt;i&gt;encoder" in study.save(tmp_path).read_text(encoding="utf-8")
    assert errw.load(tmp_path) == study
    assert pl.read_csv(tmp_path / "trends_rising.csv")["term"].to_list() == ["'=<i>encoder"]
    without_texts = errw.study(papers.concepts(), sections="trends", rng=1)
    assert without_texts.trends is None and "need the texts" in without_texts.summary["trends_reason"]
    with pytest.raises(ValueError, match="none of these sections"):
        errw.study(papers, sections="forecast", thesaurus={})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_well_known_ideas_are_each_one_term(public):
    landmarks = json.loads((public / "landmarks.json").read_text(encoding="utf-8"))
    for name in landmarks.keys() - {"about"}:
        papers = errw.read_corpus(public / name)
        terms, documents = papers.terms(), papers.documents
        spellings, uses, shares = terms.table.explode("spellings"), terms.uses, []
        for idea in landmarks[name]:
            ids = documents["id"].filter(
                (documents["title"] + " . " + documents["abstract"]).str.contains(idea["regex"])
            )
            fitting = spellings.filter(pl.col("spellings").str.contains(f"^(?:{idea['regex']})$"))["term"]
            own = uses.filter(pl.col("term").is_in(fitting.implode()), pl.col("id").is_in(ids.implode()))
            shares.append((own["term"].unique_counts().max() or 0) / len(ids))
        print(f"\n{name}: mean share {sum(shares) / len(shares):.3f}")
        assert sum(shares) / len(shares) >= 0.93


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_terms_from_the_text_alone_recall_the_authors_keywords(public):
    def plain(text):
        return " ".join(["", *(word.removesuffix("s") for word in re.findall(r"[^\W_]+", text.lower())), ""])

    papers = errw.read_corpus(public / "fields/wos_archaeology_8000.txt.gz")
    documents = papers.documents.with_columns(papers.metadata["author_keywords"])
    samples = [documents.sample(300, seed=seed).sort("date", "id") for seed in range(3)]
    for chosen, lowest in [(documents, 0.55), *((sample, 0.45) for sample in samples)]:
        terms = errw.Corpus(documents=chosen.drop("author_keywords"), report=papers.report).terms()
        spellings = terms.uses.join(terms.table, on="term").group_by("id").agg(pl.col("spellings").explode())
        found = []
        for title, abstract, keywords, own in (
            chosen.join(spellings, on="id", how="left").drop("id", "date").rows()
        ):
            text, spelt = plain(f"{title} x {abstract}"), set(map(plain, own or ()))
            found += [keyword in spelt for keyword in map(plain, keywords or ()) if keyword in text]
        recall, each = sum(found) / len(found), len(terms.uses) / len(chosen)
        print(f"\n{len(chosen)} papers: recall {recall:.3f} with {each:.1f} terms a paper")
        assert recall >= lowest and each <= 22


@pytest.mark.parametrize(("first", "is_folded"), [("deep", True), ("recurrent", False)])
def test_an_everyday_first_word_does_not_make_another_idea(first, is_folded):
    texts = [
        f"On a {'' if row % 5 else first} neural network" if row > 200 else "On HPSG" for row in range(400)
    ]
    dates = [1990 + row // 20 for row in range(400)]
    rising = errw.trends(corpus(*texts, year=dates).terms()).rising
    assert (f"{first} neural network" in rising["also"][0]) == is_folded
    assert len(rising) == 2 - is_folded
