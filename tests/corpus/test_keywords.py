import polars as pl
import pytest

import errw


def read(*cells):
    papers = pl.DataFrame({"year": range(2001, 2001 + len(cells)), "keywords": cells})
    return errw.read_corpus(papers, keywords="keywords")


def split(*cells):
    return read(*cells).documents["keywords"].to_list()


def test_one_semicolon_does_not_stop_commas():
    assert split("a, b", "c, d", "e, f", "g; h", "i;, j") == [
        list(pair) for pair in ("ab", "cd", "ef", "gh", "ij")
    ]


def test_commas_among_semicolons():
    assert split("Child, Preschool; a", "b; c", "Infant, Newborn", "d, e, f") == [
        ["Child, Preschool", "a"],
        ["b", "c"],
        ["Infant, Newborn"],
        ["d", "e", "f"],
    ]


@pytest.mark.parametrize(
    ("cell", "first"),
    [
        ('"Child, Preschool", moss', "Child, Preschool"),
        ("{Child, Preschool}, moss", "{Child, Preschool}"),
        ('["Child, Preschool", "moss"]', "Child, Preschool"),
        ("t(9;22), moss", "t(9;22)"),
        ("2,4-D, moss", "2,4-D"),
        ("caf&eacute;s, moss", "cafés"),
        (r"M\"{o}bius, moss", r"M\"{o}bius"),
        ("open (bracket, moss", "open (bracket"),
        ("[fen, moss]", "fen"),
    ],
)
def test_quoting_is_respected(cell, first):
    assert split(cell) == [[first, "moss"]]


def test_a_medline_heading_keeps_its_commas(tmp_path):
    path = tmp_path / "one.nbib"
    path.write_text("PMID- 1\nDP  - 2019\nTI  - Blood.\nMH  - Leukemia, Myeloid, Acute/*genetics\n")
    assert errw.read_corpus(path, keywords="MH").concepts().sequence.to_list() == ["leukemia-myeloid-acute"]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("*Bryophyta/genetics; Bryophyta/*growth & development/metabolism", "bryophyta"),
        ("Rain [*chemistry, virology]; Rain/ch [Chemistry]; Rain/chemistry*", "rain"),
        ("HIV/AIDS; input/output; teaching/education", "hiv-aids input-output teaching-education"),
        (
            "Soil organic carbon (SOC); SOC (soil organic carbon); soil organic carbon (soc)",
            "soil-organic-carbon",
        ),
        (
            "Internet of Things (IoT) security; Neural networks (NNs)",
            "internet-of-things-security neural-network",
        ),
        ("Georgia (USA); Vanadium (IV); poly(A)", "georgia-usa vanadium-iv poly-a"),
        ("ARDS; PCOS; rTMS; ARD; PCO; RTM", "ards pcos rtms ard pco rtm"),
        ("Internet of Things; hand axes; right-hand axis", "internet-of-things hand-axe right-hand-axis"),
        ("NEURAL NETWORKS; CELLS; AIDS", "neural-network cell aids"),
        ("Hearing Aids; hearing aid; Middle Ages; knowledge bases", "hearing-aid middle-ages knowledge-base"),
    ],
)
def test_spellings_of_a_keyword(cell, expected):
    assert " ".join(read(cell).concepts().sequence) == expected


@pytest.mark.parametrize("option", ["general_words", "extra_general_words"])
def test_general_words_leave_out_whole_keywords(option):
    corpus = read("Articles; article length; case studies; case; TIMS; review")
    concepts = corpus.concepts(**{option: ["article", "case study", "TIMS"]})
    assert concepts.sequence.to_list() == ["article-length", "case", "review"]
