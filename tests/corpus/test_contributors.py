"""Authors, sources and countries, the first papers of terms, and the section of a study on them."""

import itertools
import pickle
from collections import Counter

import numpy as np
import polars as pl
import pytest
from made_up_abstracts import abstracts
from named_papers import named_terms
from polars.testing import assert_frame_equal
from scipy.sparse import csr_array

import errw
from errw._corpus.contributors.chance import Chance
from errw._corpus.contributors.run import all_contributors

YEARS = np.arange(1981, 2021)
ONE_AUTHOR = {"authors": [["Doe, J"]] * 40}


def planted(rows_of, metadata=ONE_AUTHOR, dates=YEARS, **options):
    papers = [[term for term, rows in rows_of.items() if row in rows] for row in range(len(dates))]
    return named_terms(dates, papers, metadata, **options)


def first_papers(terms, **options):
    table = errw.pioneers(terms, **options)
    return dict(table.group_by("term").agg(pl.col("id").cast(int)).iter_rows())


def test_a_term_catches_on_with_ten_papers_after_the_baseline():
    terms = planted({"old": range(7, 40), "new": range(8, 18), "rare": range(20, 29)})
    assert first_papers(terms) == {"new": [8, 9, 10]}
    assert first_papers(terms, baseline=1987) == {"old": [7, 8, 9], "new": [8, 9, 10]}
    assert first_papers(terms, baseline=0.5) == {}


def test_all_papers_of_the_third_s_date_tie():
    terms = planted({"slow": [10, *range(18, 40)], "fast": range(15, 40)}, dates=np.repeat(YEARS[:8], 5))
    assert first_papers(terms) == {"slow": [10, 18, 19], "fast": [15, 16, 17, 18, 19]}


@pytest.mark.parametrize("seed", range(3))
def test_the_counts_are_those_of_the_definitions(seed):
    draw = np.random.default_rng(seed)
    years = draw.integers(2001, 2013, 300).tolist()
    papers = [{f"t{term}" for term in draw.integers(4 * (year - 2000), size=6)} for year in years]
    authors = [[f"A{one}" for one in draw.integers(40, size=draw.integers(4))] or None for _ in years]
    citations = [int(count) if count < 5 else None for count in draw.integers(12, size=300)]
    terms = named_terms(years, papers, {"authors": authors, "citations": citations}, vague=["t20", "t21"])

    pioneered = Counter()
    for term in set().union(*papers):
        rows = sorted((row for row in range(300) if term in papers[row]), key=years.__getitem__)
        if len(rows) >= 10 and years[rows[0]] > 2003:
            pioneered.update(row for row in rows if years[row] <= years[rows[2]])
    assert pioneered
    mean = {
        year: np.mean([pioneered[row] for row in range(300) if years[row] == year]) for year in set(years)
    }
    table = errw.contributors(terms, baseline=2003)
    assert set(table["name"]) == {name for team in authors for name in team or ()}
    assert table["papers"].is_sorted(descending=True)
    for found in table.iter_rows(named=True):
        rows = [row for row in range(300) if found["name"] in (authors[row] or ())]
        cited = [citations[row] for row in rows if citations[row] is not None]
        assert (found["papers"], found["citations"]) == (len(rows), sum(cited) if cited else None)
        own_years = [years[row] for row in rows]
        assert (found["first_year"], found["last_year"]) == (min(own_years), max(own_years))
        assert found["pioneered"] == sum(pioneered[row] for row in rows)
        assert found["expected"] == pytest.approx(sum(mean[year] for year in own_years))


def test_the_baseline_and_papers_with_only_a_year_are_periods_of_their_own():
    days = ["01-01", "03-05", "06-05", "09-05"]
    dates = np.array([f"{year}-{day}" for year in range(2001, 2011) for day in days], dtype="datetime64[D]")
    terms = planted({"new": [10, *range(12, 40)]}, {"source": [f"{row:02}" for row in range(40)]}, dates)
    expected = errw.contributors(terms, by="source", baseline="2003-03")["expected"]
    assert expected[8:16].to_list() == pytest.approx([0, 0, 1 / 2, 1 / 2, 1, 1 / 3, 1 / 3, 1 / 3])


def test_a_name_lists_only_specific_terms_that_it_pioneered_and_each_idea_once():
    rows_of = {"key distribution": range(10, 40), "quantum key distribution": range(12, 36)}
    rows_of |= {"qubit": range(12, 40, 3), "paradigm": range(12, 40, 2)}
    authors = [["Early" if row <= 12 else "Late"] for row in range(40)]
    table = errw.contributors(planted(rows_of, {"authors": authors}, vague=["paradigm"]))
    assert table.select("name", "pioneered", "terms").rows() == [
        ("Late", 6, ["quantum key distribution", "qubit"]),
        ("Early", 6, ["key distribution", "qubit"]),
    ]


def test_the_bound_on_chance_holds_for_every_set_of_papers():
    counts, ones = np.array([0] * 11 + [1, 1, 2, 3, 9]), np.ones(16, dtype=int)
    sets = np.array(list(itertools.combinations(range(16), 4)))
    papers_of = csr_array((np.ones(sets.size), sets.ravel(), np.arange(0, sets.size + 1, 4)))
    every = Chance(counts, ones, ones - 1, ones - 1).scores(papers_of)
    assert every.max() > 1.5
    assert all((every >= score).mean() <= np.exp(-(score**2) / 2) for score in np.unique(every))


def test_countries_have_codes_and_names_and_every_row_says_what_was_set_aside():
    metadata = {"countries": [["GB", "NA"]] * 30 + [["NA"]] * 10}
    terms = planted({"new": range(20, 40)}, metadata, report={"without_text": 5, "duplicates": 2})
    table = errw.contributors(terms, by="countries")
    assert table.select("name", "country", "papers", "citations", "corpus_set_aside").rows() == [
        ("NA", "Namibia", 40, None, 7),
        ("GB", "United Kingdom", 30, None, 7),
    ]
    assert all_contributors(terms, None).verdict == (
        "Most papers: the country “Namibia” (40). The counts leave out 7 records set aside (5 without an "
        "abstract). No country clearly pioneered more than chance gives."
    )


@pytest.mark.parametrize(
    ("rows", "ending"),
    [
        (range(40), "No term caught on after the baseline, so no one was tested as a pioneer."),
        (range(20, 40), "No source has enough papers to be tested as a pioneer."),
    ],
)
def test_the_verdict_says_when_nothing_was_tested(rows, ending):
    found = all_contributors(planted({"term": rows}, {"source": list(map(str, range(40)))}), None)
    assert found.verdict == f"Most papers: 40 sources (1 each). No record was set aside. {ending}"
    assert found.source["score"].is_null().all() and not found.source["is_clear"].any()


def test_a_clear_pioneer_needs_three_specific_terms():
    rows_of = {
        f"t{row}": [row, row + 20, row + 40, *(900 + (7 * number + step) % 100 for step in range(7))]
        for number, row in enumerate(range(300, 840, 60))
    }
    metadata = {"source": ["First" if row % 20 == 0 else "Rest" for row in range(1000)]}

    def verdict(specific):
        terms = planted(rows_of, metadata, np.repeat(YEARS[:10], 100), vague=list(rows_of)[specific:])
        return all_contributors(terms, None).verdict

    assert verdict(3).endswith("1 source pioneered more than chance gives: “First”.")
    assert verdict(2).endswith("No source clearly pioneered more than chance gives.")


def test_bad_arguments_are_named():
    terms = planted({"new": range(20, 40)})
    with pytest.raises(ValueError, match=r"any paper's countries; export .* addresses"):
        errw.contributors(terms, by="countries")
    with pytest.raises(ValueError, match=r"by must be .*source"):
        errw.contributors(terms, by="journal")
    for function in (errw.contributors, errw.pioneers):
        with pytest.raises(TypeError, match=r"corpus\.terms\(\), got list"):
            function(["qubit"])


def papers_with_people():
    row = pl.int_range(pl.len())
    return abstracts(60).with_columns(
        title=pl.format(
            "Parsing {} texts with {}", row, pl.when(row < 30).then(pl.lit("HPSG")).otherwise(pl.lit("BERT"))
        ),
        author=pl.when(row % 2 == 0)
        .then(pl.lit("=<i>Doe, Jane; Roe, R"))
        .otherwise(pl.lit("Roe, R; Poe, P")),
        journal=pl.when(row < 25).then(pl.lit("Annals; Series A")).otherwise(pl.lit("Letters")),
    )


@pytest.mark.slow
def test_a_study_saves_and_shows_its_contributors(tmp_path, blank_figures):
    corpus = errw.read_corpus(papers_with_people())
    study = errw.study(corpus, sections="contributors", baseline=0.3, rng=1)
    found = study.contributors
    assert_frame_equal(found.authors, errw.contributors(corpus.terms(), baseline=0.3))
    assert_frame_equal(found.pioneers, errw.pioneers(corpus.terms(), baseline=0.3))
    assert found.countries is None and study.summary["contributors"]["source"]["names"] == 2
    page = study.save(tmp_path).read_text(encoding="utf-8")
    assert errw.load(tmp_path) == study == pickle.loads(pickle.dumps(study))
    assert "=&lt;i&gt;Doe, Jane" in page and "<i>Doe" not in page and "gives no countries" in page
    assert "could not be drawn" not in page
    assert "'=<i>Doe, Jane" in pl.read_csv(tmp_path / "contributors_authors.csv")["name"]
    first = pl.read_csv(tmp_path / "contributors_pioneers.csv").filter(term="BERT")
    assert first.select("id", "authors").row(0) == ("p30", "'=<i>Doe, Jane; Roe, R")


def test_a_damaged_field_is_among_a_study_s_notes():
    with pytest.warns(errw.DataWarning, match="'citations'"):
        study = errw.study(
            papers_with_people().with_columns(citations=pl.lit("many")), sections="contributors"
        )
    assert any("'citations'" in note for note in study.notes)


def test_a_study_without_the_fields_says_so_and_runs_the_rest():
    study = errw.study(abstracts(30), sections=["contributors", "trends"], rng=1)
    assert study.contributors is None and study.trends is not None
    assert "authors, source or countries" in study.summary["contributors_reason"]


@pytest.mark.slow
def test_by_takes_a_field_of_the_metadata_unless_a_column_has_its_name():
    def fields(papers, by):
        return set(errw.study(papers, by=by, sections="novelty", rng=1).fields["field"])

    papers = papers_with_people()
    assert fields(papers, "Source") == fields(errw.read_corpus(papers), "source")
    assert fields(papers, "source") == {"Annals; Series A", "Letters"}
    assert fields(papers, "authors") == {"=<i>Doe, Jane", "Roe, R", "Poe, P"}
    assert fields(papers.rename({"journal": "source"}), "source") == {"Annals", "Series A", "Letters"}
    with pytest.raises(errw.FormatError, match=r"no column 'countries' .* addresses"):
        fields(papers, "countries")
    with pytest.raises(ValueError, match="any paper's type"):
        fields(errw.read_corpus(papers), "type")
    with pytest.raises(ValueError, match="needs the paths"):
        fields(errw.read_corpus(papers).concepts(), "source")
