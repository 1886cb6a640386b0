"""`errw.topics`, its files, and its section of a study."""

import dataclasses
import json
import pickle

import networkx as nx
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy.spatial import KDTree
from term_papers import terms_of
from topic_papers import on_subjects

import errw
from errw._corpus.topics import cluster, run
from errw._io.graphs import concept_network

SUBJECTS = np.random.default_rng(0).permutation(np.repeat(range(4), [160, 120, 80, 40]))
TERMS = on_subjects(np.random.default_rng(1), SUBJECTS, own=8)
TABLES = ("table", "papers", "shares", "map", "links", "references")


@pytest.fixture(scope="module")
def found():
    return errw.topics(TERMS, count=4, rng=1)


def two_subjects(papers=100, **columns):
    subjects = ["Parsing treebanks with HPSG and CCG", "Speech recognition with HMM and MFCC"]
    rows = [{"year": 2001 + row // 20, "title": f"{subjects[row % 2]} {row}"} for row in range(papers)]
    return errw.read_corpus(pl.DataFrame(rows).with_columns(**columns), text="title")


def linked_share(found):
    """How many of a term's ten nearest on the map are linked to it."""
    points, names = found.map["x", "y"].to_numpy(), found.map["term"].to_list()
    links = {frozenset(pair) for pair in found.links["a", "b"].rows()}
    nearest = KDTree(points).query(points, 11)[1][:, 1:]
    return np.mean([{names[row], names[other]} in links for row, own in enumerate(nearest) for other in own])


def test_planted_subjects_are_found_named_and_numbered_by_size(found):
    assert (found.papers["topic"].to_numpy() == SUBJECTS + 1).mean() > 0.98
    assert (
        found.table["papers"].to_list()
        == found.papers["topic"].value_counts().sort("topic")["count"].to_list()
    )
    for topic, name, terms in found.table["topic", "name", "terms"].rows():
        assert name == ", ".join(terms[:3]) and all(term.startswith(f"s{topic - 1}") for term in terms[:5])
    assert found.verdict.startswith("All 4 topics are found again")
    assert found.table["name"][0] in pickle.loads(pickle.dumps(found))._repr_html_()


def test_shares_count_each_period_s_papers(found):
    papers = found.papers.with_columns(period=TERMS.papers["date"].dt.year().cast(pl.String))
    assert len(found.shares) == 4 * 20
    for topic, period, count, share in found.shares.rows():
        own = papers.filter(period=period)["topic"] == topic
        assert (count, share) == (own.sum(), pytest.approx(own.mean()))


def test_the_map_has_each_term_s_strongest_links_and_groups_the_topics(found):
    ids = {term: set(own) for term, own in TERMS.uses.group_by("term").agg("id").rows()}
    years = dict(TERMS.papers.select("id", pl.col("date").dt.year()).rows())
    assert all(papers == len(ids[a] & ids[b]) for a, b, papers, _ in found.links.rows())
    for term, mean_year in found.map["term", "mean_year"].rows()[::20]:
        others = (ids[other] for other in found.map["term"] if other != term)
        strengths = sorted(len(ids[term] & own) / (len(ids[term]) * len(own)) ** 0.5 for own in others)
        listed = found.links.filter((pl.col("a") == term) | (pl.col("b") == term))["strength"].sort()
        assert listed[-10:].to_list() == pytest.approx(strengths[-10:])
        assert mean_year == pytest.approx(np.mean([years[id] for id in ids[term]]))
    points, topic = found.map["x", "y"].to_numpy(), found.map["topic"].to_numpy()
    assert (topic[KDTree(points).query(points, 2)[1][:, 1]] == topic).mean() > 0.9
    assert linked_share(found) > 0.3


def test_papers_without_links_to_the_rest_do_not_shrink_the_map():
    papers = TERMS.uses.group_by("id", maintain_order=True).agg("term")["term"].to_list()
    papers += [["far", "away"]] * 3 + [["alone"]] * 2 + [[]]
    found = errw.topics(terms_of([2001] * len(papers), papers), count=4, rng=1)
    assert found.map.select((pl.col("x") ** 2 + pl.col("y") ** 2).sqrt().median()).item() > 0.35
    assert found.papers["topic"][-1] is None
    assert "No trend was tested" in found.verdict and not found.table["is_clear"].any()


def test_one_seed_gives_one_result_in_any_order_of_the_papers(found):
    last = len(SUBJECTS) - 1
    uses = TERMS._uses.with_columns(paper=last - pl.col("paper")).sort("paper", "term")
    again = errw.topics(dataclasses.replace(TERMS, papers=TERMS.papers.reverse(), _uses=uses), count=4, rng=1)
    again = dataclasses.replace(again, papers=again.papers.reverse())
    for name in TABLES:
        assert_frame_equal(getattr(again, name), getattr(found, name), check_exact=True)
    assert not errw.topics(TERMS, count=4, rng=2).map.equals(found.map)


def test_a_large_corpus_is_fitted_on_a_sample_and_assigned_in_blocks(monkeypatch):
    monkeypatch.setattr(run, "_MOST_FITTED", 200)
    monkeypatch.setattr(cluster, "_BLOCK", 70)
    assert (errw.topics(TERMS, count=4, rng=1).papers["topic"].to_numpy() == SUBJECTS + 1).mean() > 0.95


def test_the_count_is_the_cube_root_and_too_few_papers_are_refused():
    assert len(errw.topics(TERMS, rng=1).table) == 7
    with pytest.raises(ValueError, match=r"too small for topics: they need 50 .* has 40"):
        errw.topics(two_subjects(40).terms())
    with pytest.raises(ValueError, match="count can be at most 80"):
        errw.topics(TERMS, count=81)
    with pytest.raises(ValueError, match="count"):
        errw.topics(TERMS, count=1)
    with pytest.raises(TypeError, match=r"corpus\.terms"):
        errw.topics(two_subjects())


def test_topics_without_a_paper_are_left_out():
    found = errw.topics(terms_of([2001] * 60, [["a", "b"], ["c", "d"]] * 30), count=10, rng=1)
    assert found.table["papers"].to_list() == [30, 30]


def test_a_name_repeats_no_word_and_needs_no_specific_term(tmp_path):
    own = ["shipwreck", "wreck site", "isotope ratio", "isotopic signal", "harbour"]
    draw = np.random.default_rng(0)
    papers = [
        [term for rank, term in enumerate(own) if draw.random() < 0.55 - 0.09 * rank] for _ in range(600)
    ]
    papers += [["x", "y"]] * 100
    found = errw.topics(terms_of([2001] * 700, papers, vague=["x", "y"]), count=2, rng=1)
    assert found.table["name"].to_list() == ["shipwreck, isotope ratio, harbour", "x"]

    blank = errw.topics(terms_of([2001] * 60, [["a", "b"], ["c", "d"]] * 30, vague="abcd"), rng=1)
    blank.write(tmp_path / "map.gexf")
    assert blank.map.is_empty() and len(nx.read_gexf(tmp_path / "map.gexf")) == 0


def test_each_topic_has_the_references_that_it_cites_most():
    cited = [f"Work {row % 2}; Work {row % 2}; Shared {row % 4}; Once {row}" for row in range(100)]
    found = errw.topics(two_subjects(references=pl.Series(cited)).terms(), count=2, rng=1)
    topic = found.table.filter(pl.col("name").str.contains("HMM|MFCC|(?i)speech"))["topic"].item()
    assert found.references.filter(topic=topic).drop("topic").rows() == [
        ("Work 1", 50),
        ("Shared 1", 25),
        ("Shared 3", 25),
    ]


def test_the_files_have_positions_clusters_and_the_user_s_text(found, tmp_path):
    odd = {"s0t0": '<a & "b"> {x} é'}
    found = dataclasses.replace(
        found,
        table=found.table.with_columns(pl.col("name") + odd["s0t0"]),
        map=found.map.with_columns(pl.col("term").replace(odd)),
        links=found.links.with_columns(pl.col("a", "b").replace(odd)),
    )
    found.write(tmp_path / "map.json")
    found.write(tmp_path / "map.gexf")
    network = json.loads((tmp_path / "map.json").read_text(encoding="utf-8"))["network"]
    graph = nx.read_gexf(tmp_path / "map.gexf")
    for item, (term, x, y, topic, papers, year) in zip(network["items"], found.map.rows(), strict=True):
        node = graph.nodes[term]
        assert (item["label"], item["x"], item["y"], item["cluster"]) == (term, x, y, topic)
        assert item["weights"]["Papers"] == node["papers"] == papers
        assert [item["scores"]["Mean year"], node["mean_year"]] == pytest.approx([year] * 2, abs=0.006)
        assert node["viz"]["position"]["y"] == pytest.approx(1000 * y, abs=0.01)
        assert (node["topic"], node["topic_name"]) == (topic, network["clusters"][topic - 1]["label"])
    label = {item["id"]: item["label"] for item in network["items"]}
    links = [(label[one["source_id"]], label[one["target_id"]], one["strength"]) for one in network["links"]]
    assert links == found.links["a", "b", "papers"].rows()
    assert all(graph[a][b]["weight"] == strength for a, b, _, strength in found.links.rows())
    with pytest.raises(ValueError, match=r"\.json \(VOSviewer\) or \.gexf"):
        found.write(tmp_path / "map.csv")


@pytest.mark.filterwarnings("error")
def test_a_network_of_concepts_too_large_for_a_viewer_gets_a_warning(tmp_path, monkeypatch):
    concepts = two_subjects().concepts()
    concepts.write_graph(tmp_path / "small.json")
    monkeypatch.setattr(concept_network, "_MOST_ITEMS", 1)
    concepts.write_graph(tmp_path / "edges.csv")
    with pytest.warns(errw.DataWarning, match=r"too many for VOSviewer.*topics\.write.*--min-frequency"):
        concepts.write_graph(tmp_path / "large.json")


@pytest.mark.slow
def test_a_study_has_topics_or_says_why_not(tmp_path):
    study = errw.study(two_subjects(), sections="topics", thesaurus={"HPSG": "=<i>$x$"}, rng=1)
    assert study.summary["topics"]["names"] == study.topics.table["name"].to_list()
    page = study.save(tmp_path).read_text(encoding="utf-8")
    assert "A map of" in page and "could not be drawn" not in page and "<i>$x$" not in page
    assert errw.load(tmp_path) == study
    assert pl.read_csv(tmp_path / "topics_papers.csv")["topic"].equals(study.topics.papers["topic"])
    items = json.loads((tmp_path / "topics_vosviewer.json").read_text(encoding="utf-8"))["network"]["items"]
    assert "=<i>$x$" in [item["label"] for item in items]

    small = errw.study(two_subjects(40), sections=["topics", "trends"], rng=1)
    assert small.topics is None and small.trends is not None
    assert "too small for topics" in small.summary["topics_reason"]
    assert "too small for topics" in small.save(tmp_path).read_text(encoding="utf-8")
    assert not list(tmp_path.glob("topics*"))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
def test_topics_recover_the_subjects_of_acl_workshops(public):
    pytest.importorskip("sklearn")
    from sklearn import metrics
    from sklearn.cluster import KMeans
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.preprocessing import normalize
    from threadpoolctl import threadpool_limits

    workshops = (
        "wmt bionlp iwslt bea inlg sigdial gwc vardial iwpt argmining clpsych smm4h mwe finnlp nllp "
        "sigmorphon cmcl gebnlp figlang wassa blackboxnlp sdp"
    )
    subject_of = {name: name for name in workshops.split()}
    subject_of |= {"wat": "wmt", "clinicalnlp": "bionlp", "louhi": "bionlp"}
    corpus = errw.read_corpus(public / "fields/acl_anthology_2016-2025.jsonl.gz")
    subjects = corpus.metadata["source"].replace_strict(subject_of, default=None)
    documents, subjects = corpus.documents.filter(subjects.is_not_null()), subjects.drop_nulls()
    terms = errw.Corpus(documents=documents, report=corpus.report).terms()
    runs = [errw.topics(terms, count=22, rng=seed) for seed in range(3)]
    labels = [one.papers["topic"].fill_null(0) for one in runs]
    ours = [metrics.normalized_mutual_info_score(subjects, one) for one in labels]
    agreement = [metrics.adjusted_rand_score(labels[one], labels[one - 1]) for one in range(3)]

    words = TfidfVectorizer(stop_words="english", min_df=3, max_df=0.5, sublinear_tf=True)
    vectors = words.fit_transform(documents["title"] + ". " + documents["abstract"])
    points = normalize(TruncatedSVD(100, random_state=0).fit_transform(vectors))
    theirs = metrics.normalized_mutual_info_score(
        subjects, KMeans(22, n_init=5, random_state=0).fit_predict(points)
    )
    print(f"\nNMI {np.round(ours, 3)} against {theirs:.3f}; seeds agree at {np.round(agreement, 2)}")
    assert min(ours) >= max(0.56, theirs) and min(agreement) >= 0.7
    assert linked_share(runs[0]) >= 0.3
    with threadpool_limits(3):
        again = errw.topics(terms, count=22, rng=0)
    assert all(getattr(again, name).equals(getattr(runs[0], name)) for name in TABLES)
