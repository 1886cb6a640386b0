"""A command replaces errw's own earlier output, and any other file only with --overwrite."""

import os
import shutil
import threading
import time
from pathlib import Path

import pytest
from made_up_abstracts import abstracts

import errw
from errw._cli import simulate, study
from errw._io.saved.claim import in_turn

pytestmark = pytest.mark.usefixtures("blank_figures")

SIMULATE = "simulate --graph edges.csv --dw 1 --realizations 4"
STUDY = "study papers.csv --sections novelty"
SWEEP = "sweep --graph edges.csv --dw 1 --realizations 4 --seed 1"
A_TABLE_OF = {
    SIMULATE: "exponents.csv",
    STUDY: "concepts.csv",
    "analyze story.txt": "items.csv",
    "infer edges.csv paths.txt": "fits.csv",
    "reproduce 1": "fig1_edges.csv",
}


@pytest.fixture(autouse=True)
def paths(in_a_new_folder):
    Path("paths.txt").write_text("elm,oak,ash,elm,oak\noak,ash,yew,ash,elm\nash,elm,oak,elm,ash\n")


def mine(name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("mine\n")
    return Path(name)


def shift_time(name, seconds):
    os.utime(name, (time.time() + seconds,) * 2)


@pytest.mark.slow
@pytest.mark.parametrize(("line", "table"), A_TABLE_OF.items())
def test_a_users_file_needs_overwrite_and_errws_own_does_not(run, line, table):
    for name in (table, "report.html", "summary.json", "command.txt"):
        file = mine(name)
        message = run(f"{line} -o .", status=2).err
        assert name in message and "--overwrite" in message and file.read_text() == "mine\n"
        file.unlink()
    file, others = mine(table), [mine("figures/mine.svg"), mine("users.csv"), mine("fields.csv")]
    run(f"{line} -o . --overwrite")
    assert file.read_text() != "mine\n" and "overwrite" not in Path("summary.json").read_text()
    run(f"{line} -o .")
    Path(".errw-files.json").unlink()  # As the first release left its folders.
    run(f"{line} -o .")
    assert all(other.read_text() == "mine\n" for other in others) and not list(Path().glob("*.bak"))
    assert table in run(f"{line} -o {mine(table).parent}", status=2).err


def test_a_sweep_keeps_a_table_that_was_changed(run):
    run(f"{SWEEP} -o out")
    run(f"{SWEEP} -o out")
    table = mine("out/table.csv")
    assert "--overwrite" in run(f"{SWEEP} -o out", status=2).err and table.read_text() == "mine\n"
    run(f"{SWEEP} -o out --overwrite")
    assert "beta" in table.read_text()


@pytest.mark.skipif(os.name == "nt", reason="it needs file locks")
def test_runs_that_share_a_folder_take_turns():
    def other():
        with in_turn(Path(), "results"):
            order.append("second")

    order, thread = [], threading.Thread(target=other)
    with in_turn(Path(), "results"):
        thread.start()
        thread.join(0.1)
        order.append("first")
    thread.join()
    assert order == ["first", "second"]


def test_the_refusal_comes_before_anything_is_read(run):
    mine("out/figures/heaps.svg")
    assert "heaps.svg" in run("study missing.csv -o out", status=2).err
    assert "replace papers.csv" in run("study --write-graph papers.csv missing.csv", status=2).err


@pytest.mark.parametrize("name", ["out/heaps.csv", "walked.csv"])
@pytest.mark.parametrize(("module", "line"), [(simulate, SIMULATE), (study, STUDY)])
def test_a_file_that_appears_during_the_work(run, monkeypatch, module, line, name):
    work = module.run
    monkeypatch.setattr(module, "run", lambda args: (work(args), mine(name))[0])
    assert "--overwrite" in run(f"{line} -o out --write-graph walked.csv", status=2).err
    assert [path for path in (Path("walked.csv"), *Path().glob("out/*")) if path.exists()] == [Path(name)]
    assert Path(name).read_text() == "mine\n"


def test_overwrite_spares_the_inputs(run):
    shutil.copy("papers.csv", "concepts.csv")
    for option in ("", "--overwrite"):
        assert "the input" in run(f"study concepts.csv --sections novelty -o . {option}", status=2).err
        assert "the input" in run(f"{STUDY} --write-graph papers.csv {option}", status=2).err
    assert "the input" in run("study 'pap*.csv' --write-graph papers.csv --overwrite", status=2).err
    assert Path("concepts.csv").read_bytes() == Path("papers.csv").read_bytes()


def test_without_an_inventory_only_that_results_files_are_errws(run):
    run(f"{SIMULATE} -o out")
    Path("out/.errw-files.json").unlink()
    mine("out/items.csv")
    message = run("analyze story.txt -o out", status=2).err
    assert "items.csv" in message and "heaps.csv" not in message
    shift_time(mine("out/heaps.csv"), 3600)
    assert "heaps.csv" in run(f"{SIMULATE} -o out", status=2).err


@pytest.mark.parametrize("saved", ["study", "0ae79ba/study"])
def test_a_study_of_an_earlier_release_is_replaced(run, saved):
    shutil.copytree(Path(__file__).parents[1] / "saved" / saved, "out", copy_function=shutil.copyfile)
    run(f"{STUDY} -o out --seed 77")
    assert errw.load("out").seed == 77


@pytest.mark.parametrize(
    ("line", "name"),
    [(SIMULATE, "g.csv"), (SIMULATE, "out/g.graphml"), (STUDY, "a b/g.gexf"), (STUDY, "g.json")],
)
def test_an_earlier_graph_is_replaced_unless_it_was_changed(run, line, name):
    line, graph = f"{line} --write-graph '{name}'", Path(name)
    run(f"{line} -o elsewhere")
    run(f"{line} -o out")
    graph.with_name(".errw-graphs.json").unlink()  # As both earlier releases left it.
    run(f"{line} -o out")
    graph.write_text(changed := graph.read_text() + "\n")
    assert "--overwrite" in run(f"{line} -o out", status=2).err
    graph.with_name(".errw-graphs.json").unlink()
    shift_time(graph, 5)
    assert "--overwrite" in run(f"{line} -o out", status=2).err and graph.read_text() == changed
    run(f"{line} -o out --overwrite")
    assert graph.read_text() != changed


def test_an_export_that_was_restored_and_an_edge_list_like_errws(run):
    run(f"{STUDY} --write-graph a.csv")
    Path(".errw-graphs.json").unlink()
    shutil.copy("a.csv", "gephi.csv")
    shift_time(shutil.copy("papers.csv", "a.csv"), -3600)
    shift_time("gephi.csv", -3600)
    for name in ("a.csv", "gephi.csv"):
        assert "--overwrite" in run(f"{STUDY} --write-graph {name}", status=2).err


@pytest.mark.parametrize(
    "make",
    [
        lambda: errw.study(abstracts(8), sections="novelty", rng=1),
        lambda: errw.analyze(list("abacabadabacaba"), rng=1),
        lambda: errw.infer(errw.complete(4), [0, 1, 0, 2, 3, 0, 1], rng=1),
    ],
)
def test_save_keeps_a_copy_of_a_users_file(make):
    result = make()
    mine("out/report.html.bak").write_text("older")
    mine("out/report.html")
    with pytest.warns(errw.DataWarning, match=r"kept as report\.html\.bak2"):
        result.save("out")
    result.save("out")
    copies = {path.name: path.read_text() for path in Path("out").glob("*.bak*")}
    assert copies == {"report.html.bak": "older", "report.html.bak2": "mine\n"}
    assert "<html" in Path("out/report.html").read_text(encoding="utf-8")
