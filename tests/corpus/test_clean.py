import polars as pl
import pytest
from hypothesis import given, settings, strategies as st

from errw._corpus.extractors.clean import clean


def cleaned(text):
    return " ".join(clean(pl.Series([text], dtype=pl.String))[0].split())


@pytest.mark.parametrize(
    "text",
    [
        "Effects hold for p < 0.05 and n > 3 in all groups.",
        "It holds if a<b and c>d in the weak limit.",
        "Drug prices rose from $5 to $10 per dose.",
        "Costs were US$ 5 million in rural clinics and US$ 9 million in towns.",
        "A fee of $5 (p < 0.05) or $10 cut 5% of clinic visits & 10% of calls.",
        "We saw (a) 30 clinics, (b) 50 wards and (c) 2000 patients in all.",
        "Ten patients were withdrawn from the trial.",
        "Citations go on after the article is retracted.",
        "Copyright law shapes the data published by Statistics Canada.",
        "Models were fitted in Solver© Version 3 with flat priors.",
        "Background radiation limits the results of R&D.",
    ],
)
def test_prose_is_left_alone(text):
    assert cleaned(text) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"mass $M_\odot = 3$ stars", "mass ; stars"),
        (r"gas $$E = mc^2$$ dust \(x y\) ice \[ab\] rock", "gas ; dust ; ice ; rock"),
        (r"gas \begin{equation} a = b \end{equation} dust", "gas ; dust"),
        (r"over $\sim$10 stellar winds of $\sim$20 km", "over ; 10 stellar winds of ; 20 km"),
        (r"$5 for dust grains of $a_0$ size", "$5 for dust grains of ; size"),
        (r"$2 + 1$ gauge fields in $ x $ space", "gauge fields in ; space"),
        (r"\emph{dark} {\it matter}~halo \cite[p. 2]{key one} mass", "dark matter halo ; mass"),
        (
            r"CO$_2$ and $N$-body and Ly$\alpha$ and $\mathcal{PT}$-symmetry",
            "CO2 and N-body and Lyα and PT-symmetry",
        ),
        (
            r"Poincar\'e, na\"{\i}ve, Erd\H{o}s, Fran\c cois, M{\o}ller",
            "Poincare, naive, Erdos, Francois, Moller",
        ),
        ("<p>CO<sub>2</sub> in <i>Pinus</i></p><p>soil</p>", "CO2 in Pinus ; ; soil"),
        ('<jats:title>Plain words</jats:title><jats:p id="a">soil</jats:p>', "soil"),
        ("gas <mml:math><mml:mi>abc</mml:mi></mml:math> dust", "gas ; dust"),
        ("&lt;b&gt;soil&lt;/b&gt; &amp;amp; caf&eacute;&nbsp;&#x3b1;", "soil & café α"),
        ("code at https://example.org/dark-matter. Mail a.b@example.org now", "code at ; . Mail ; now"),
        ("soft\u00adware\r\n\ttools", "software tools"),
        (None, ""),
    ],
)
def test_markup(text, expected):
    assert cleaned(text) == expected


@pytest.mark.parametrize(
    "notice",
    [
        "© 2019 Example Press Ltd. All rights reserved.",
        "© 2020, © 2020 The Author(s). Published by Example Press on behalf of the Soil Society.",
        "© Example Science+Business Media B.V. 2009.",
        "(C) 2007 Example Press B.V. All rights reserved.",
        "Crown Copyright (C) 2010 Published by Example Press Ltd.",
        "Â© 2021 Soil Society.",
        "Copyright 2004 Soil Society.",
        "Published by Example Press B.V.",
        "(PsycInfo Database Record (c) 2022 APA, all rights reserved)",
        "This article is protected by copyright. All rights reserved.",
        "(ABSTRACT TRUNCATED AT 250 WORDS)",
    ],
)
def test_notice_at_the_end(notice):
    assert cleaned(f"Soil carbon falls. {notice}").rstrip(".") == "Soil carbon falls"


@pytest.mark.parametrize(
    "notice",
    [
        "© 2015 Example Press B.V.",
        "© 2015 Example Press Ltd ",
        "© 2015, Soil Society of America. All rights reserved. ",
        "© 2016 The Authors. Published by Example Press Ltd. ",
        "Copyright © 2014 by the authors. ",
        "© 2018 ",
    ],
)
def test_notice_at_the_start(notice):
    assert cleaned(f"{notice}Soil carbon falls. Roots die.") == "Soil carbon falls. Roots die."


@pytest.mark.parametrize(
    "text",
    [
        "This paper has been withdrawn by the author due to a sign error.",
        "This article has been temporarily withdrawn. A revised proof will follow.",
        "Withdrawn due to a missing shear term.",
        "The authors have withdrawn this manuscript because of a coding error.",
    ],
)
def test_a_withdrawal_notice_is_no_abstract(text):
    assert cleaned(text) == ""


def test_a_withdrawn_paper_keeps_its_abstract():
    abstract = " ".join(["Stellar winds sweep the gas."] * 20)
    assert cleaned(f"Withdrawn due to a sign error. {abstract}") == abstract


@pytest.mark.parametrize(
    "heading",
    [
        "BACKGROUND: ",
        "Main Outcomes and Measures: ",
        "Design/methodology/approach: ",
        "Context. ",
        "Background",
        "Abstract - Background ",
        "Data collection and analysis ",
        "Authors’ conclusions ",
        "Plain language summary ",
        "MATERIALS AND METHODS ",
        "Design, setting, and participants ",
        "WHAT IS KNOWN ALREADY: ",
        "DESCRIPTION (provided by applicant): ",
    ],
)
def test_headings(heading):
    assert cleaned(f"{heading}Soil dries. {heading}Roots die.") == "Soil dries. Roots die."


@pytest.mark.parametrize(
    "text", ["Search methods differ.", "Social Research Councils fund it.", "Data Science grows."]
)
def test_what_only_starts_like_a_heading(text):
    assert cleaned(text) == text


@settings(max_examples=15)
@given(st.lists(st.lists(st.sampled_from([*"$\\{}<>&;© .", "ab", "<p>", "amp", "\\it"])).map("".join)))
def test_a_text_is_cleaned_the_same_in_any_company(texts):
    together = clean(pl.Series(texts, dtype=pl.String)).to_list()
    assert together == [clean(pl.Series([text]))[0] for text in texts]
