"""`errw infer`."""

import json
from pathlib import Path

import pytest

import errw
from errw._cli import main

pytestmark = pytest.mark.slow

CASES = Path(__file__).parents[1] / "io/cases/paths"
EDGES = "Alder,Birch\nBirch,Cedar\nCedar,Alder\nCedar,Dune\nDune,Elm\nElm,Birch\n"


@pytest.fixture
def infer(tmp_path, capsys):
    (tmp_path / "edges.csv").write_text("source,target\n" + EDGES)

    def run(*words, graph=tmp_path / "edges.csv"):
        status = main(
            ["infer", *map(str, [graph, *words] if graph else words), "--json", "-o", str(tmp_path / "out")]
        )
        shown = capsys.readouterr()
        return json.loads(shown.out) if status == 0 else " ".join(shown.err.split())

    return run


def test_steps_off_the_graph(infer, tmp_path):
    paths = CASES / "paths_off_graph.ngram"
    assert "--off-graph" in infer(paths)
    assert [infer(paths, "--off-graph", way)["steps"] for way in ("drop", "split")] == [3, 8]
    assert "were split there" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "does not apply" in infer(paths, "--backtrack", "2")


def test_a_question_about_a_header_names_the_paths_option(infer, tmp_path):
    (tmp_path / "paths.txt").write_text("from,to\nAlder,Birch\nBirch,Cedar\n")
    assert "(--paths-header, --no-paths-header)" in infer(tmp_path / "paths.txt")
    assert infer(tmp_path / "paths.txt", "--paths-header")["steps"] == 2


def test_without_a_graph_it_says_that_dw_is_biased(infer, tmp_path):
    assert infer(CASES / "paths_one_a_line.ngram", "--directed", graph=None)["graph"]["directed"]
    summary = infer(CASES / "paths_one_a_line.ngram", graph=None)
    assert "δw is too low" in summary["verdict"] and summary["return_ratio"] is None
    assert "biases dw" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_it_gives_what_the_function_does(infer, tmp_path):
    graph = errw.small_world(300, m=2, p=0.3, rng=1)
    graph.save(tmp_path / "graph.errw")
    paths = errw.walks(graph, steps=30, dw=2, realizations=40, rng=1)
    (tmp_path / "paths.txt").write_text("".join(" ".join(map(str, path)) + "\n" for path in paths))
    summary = infer(
        tmp_path / "paths.txt", "--no-counts", "--fit", "dw", "--seed", "3", graph=tmp_path / "graph.errw"
    )
    found = errw.infer(graph, paths, rng=3)
    assert (summary["dw"], summary["ranking"]) == (found.dw, found.ranking.to_dicts())
    assert [summary["return_ratio"], *summary["return_interval"]] == [
        found.return_ratio,
        *found.return_interval,
    ]


@pytest.mark.parametrize(
    ("options", "steps", "alone", "together"),
    [
        ([], 103_988, (13.79, 1, -462_697.5), (67.4, 0.166, -459_899.7)),
        (["--back", "drop"], 78_399, (0, 1, -366_277.5), (31.6, 0, -364_637.2)),
        (["--back", "drop", "--directed"], 78_225, (12.2, 1, -287_601.0), (12.5, 0, -286_821.6)),
    ],
)
def test_wikispeedia(infer, public, options, steps, alone, together):
    links, games = (public / f"paths/wikispeedia_{name}.tsv.gz" for name in ("links", "paths_unfinished"))
    summary = infer(games, "--off-graph", "drop", *options, graph=links)
    assert summary["steps"] == steps
    for row, (dw, backtrack, value) in zip(summary["fits"][::2], (alone, together), strict=True):
        assert (row["dw"], row["backtrack"]) == pytest.approx((dw, backtrack), rel=0.003)
        assert row["log_likelihood"] == pytest.approx(value, abs=0.06)
