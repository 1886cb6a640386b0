"""What all commands share: errors, help, signals, and the safety of files and text."""

import csv
import html
import io
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from made_up_abstracts import abstracts

from errw._cli import main
from errw._report.script import script

pytestmark = pytest.mark.usefixtures("in_a_new_folder")

SMALL = "--steps 200 --realizations 8"


def python(code, *words):
    return subprocess.run(
        [sys.executable, "-c", code, *words], capture_output=True, text=True, check=True
    ).stdout


def test_reproduce_takes_figures_and_corpora(run):
    summary = json.loads(run("reproduce table1 --corpus papers.csv --json").out)
    assert summary["figures"] == ["table1"]
    assert summary["corpora"]["papers"]["papers"] == 8


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows forbids such file names")
@pytest.mark.parametrize(("command", "table"), [("study --keywords item", "concepts"), ("analyze", "items")])
def test_hostile_text_stays_text(run, command, table):
    hostile = ["=cmd()", "<script>x<", "$\\frac{$", "@sum(1)"]
    pl.DataFrame({"date": "2020-01-01", "item": hostile * 2, "id": range(8)}).write_csv("plain.csv")
    name = Path("plain.csv").rename("<script>$x^$\x1b[2J.csv").name
    out, err = run(f"{command} -o out", name)
    page = Path("out/report.html").read_text(encoding="utf-8")
    # A study has its own script, and its data in base 64.
    rest = page.replace(f'<script type="module">{script().code}</script>', "")
    rest = re.sub('<script type="text/plain" id="explorer-data">[A-Za-z0-9+/=]*</script>', "", rest)
    assert "<script" not in rest and "&lt;script&gt;" in rest
    assert "\x1b" not in out + err
    cells = [
        cell for row in csv.reader(io.StringIO(Path(f"out/{table}.csv").read_text("utf-8"))) for cell in row
    ]
    assert any("cmd" in cell for cell in cells)
    assert not any(cell.startswith(("=", "@")) for cell in cells)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("simulat", "invalid choice"),
        ("simulate --dw -1", "at least 0"),
        ("simulate --dw nan", "finite"),
        ("simulate --dw 0,5", "decimal point"),
        ("simulate --steps 1.5", "whole number"),
        ("simulate --steps 1", "at least 3"),
        ("simulate --threads 0", "at least 1"),
        ("simulate --real 5", "unrecognized"),
        ("simulate --p 2", "p must be"),
        ("simulate --window 9 3", "below LAST"),
        ("simulate --window 1e6 1e7", "window"),
        ("simulate --generator complete --n 1e7", "memory"),
        ("simulate --model urn --start 0", "--start does not apply"),
        ("simulate --model urn --dw 1", "--dw does not apply"),
        ("simulate --rho 0", "--rho does not apply"),
        ("simulate --model triggered --eta 0.5", "--eta does not apply"),
        ("simulate --generator ring --p 0.1", "--p does not apply"),
        ("simulate --no-periodic", "--no-periodic does not apply"),
        ("simulate --weighted", "without --graph"),
        ("simulate --graph edges.csv --n 5", "--n does not apply"),
        ("simulate --graph ring", "--generator ring"),
        ("simulate --graph nothing.csv", "nothing.csv: No such file"),
        ("simulate --graph edges.csv --start fir --quiet", "labels"),
        ("simulate --write-graph g.gexf", "single --dw"),
        ("simulate --dw 1 --write-graph g.png", ".graphml"),
        ("simulate --dw 1 --graph edges.csv --write-graph edges.csv", "replace the input"),
        ("study nothing/", "No such file"),
        ("study story.txt", "story.txt"),
        ("study papers.csv --keywords title --min-words 1", "--min-words does not apply"),
        ("study nothing/ -o story.txt/out", "story.txt: Expected a folder"),
        ("study . -o .", "holds the corpus"),
        ("analyze story.txt --graph edges.csv", "without --compare"),
        ("analyze story.txt --format text --per-user", "--per-user does not apply"),
        ("analyze papers.csv --item title --per-user", "--user"),
        ("reproduce 9", "figure must be"),
        ("reproduce 1 --corpus papers.csv", "--corpus applies only"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(run, line, cause):
    before = sorted(Path().iterdir())
    out, err = run(line, status=2)
    assert cause in err and err.count("\n") == 1 and not out
    assert sorted(Path().iterdir()) == before


def test_results_never_replace_the_input(run):
    Path("items.csv").write_text("item\na\nb\n")
    assert "replace the input" in run("analyze items.csv -o .", status=2).err
    assert Path("items.csv").read_text() == "item\na\nb\n"


@pytest.mark.slow
def test_a_terminal_without_greek_gets_it_spelled_out(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(terminal := io.BytesIO(), encoding="ascii"))
    assert main(["analyze", "story.txt", "-o", "résultats"]) == 0
    assert b"Exponent beta" in terminal.getvalue()


def test_help_is_ascii_and_imports_nothing_heavy():
    code = """if True:
        import sys
        from errw._cli import main
        assert main(["--help"]) == main(["study", "--help"]) == main(["reproduce", "--help"]) == 0
        assert "numpy" not in sys.modules
        # These make options from the models and the generators.
        assert main(["simulate", "--help"]) == main(["sweep", "--help"]) == main(["analyze", "--help"]) == 0
        assert not {"polars", "matplotlib", "scipy"} & set(sys.modules)
    """
    assert (text := python(code)).count("\nexamples:") == 5
    assert text.isascii()


@pytest.mark.slow
def test_threads_limits_polars():
    code = (
        "import sys, errw._cli; errw._cli.main(sys.argv[1:]); import polars; print(polars.thread_pool_size())"
    )
    assert python(code, "study", "nothing", "--threads", "1") == "1\n"


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_exits_with_130():
    words = [
        sys.executable,
        "-m",
        "errw",
        "simulate",
        "--graph",
        "edges.csv",
        "--weighted",
        "--steps",
        "1e11",
    ]
    # A shell starts a background job, as these tests may be, with the signal ignored.
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert "self-loop" in process.stderr.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(3)  # Lets it get from its imports to the walk.
            process.send_signal(signal.SIGINT)
            # If that still lands in an import, Python exits by the signal, which a shell also reports as 130.
            assert process.wait(60) in (130, -signal.SIGINT)
            assert process.stderr.read() == "errw: interrupted\n"
        finally:
            process.kill()
    assert not Path("errw-simulate").exists()


def test_another_commands_saved_result_is_not_overwritten(tmp_path, capsys):
    (tmp_path / "study.errw").write_bytes(b"")
    assert main(["simulate", "--steps", "100", "-o", str(tmp_path)]) == 2
    assert "holds a saved study" in capsys.readouterr().err
    assert not (tmp_path / "summary.json").exists()


def test_reproduce_shows_the_command_as_typed_and_the_notes(run):
    Path("dat").mkdir()
    abstracts(8).write_csv("dat/phys1.csv")
    Path("dat/phys2.csv").write_bytes("year,abstract\n2001,Schrödinger operators.\n".encode("cp1252"))
    run("reproduce table1 --corpus 'dat/phys*.csv'")
    page = html.unescape(Path("errw-reproduce/report.html").read_text(encoding="utf-8"))
    command = Path("errw-reproduce/command.txt").read_text().strip()
    quote = '"' if os.name == "nt" else "'"
    assert f"{quote}dat/phys*.csv{quote}" in command and f"<code>{command}</code>" in page
    assert "read as Windows-1252" in page


def test_an_input_named_from_the_home_folder_is_not_replaced(tmp_path, monkeypatch, capsys):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    edges = "a,b\nb,c\nc,a\n"
    Path("heaps.csv").write_text(edges)
    assert main(["simulate", "--graph=~/heaps.csv", "-o", ".", "--dw", "1", *SMALL.split()]) == 2
    assert "would replace the input" in capsys.readouterr().err
    assert Path("heaps.csv").read_text() == edges


@pytest.mark.slow
def test_every_command_says_how_it_read_its_file(run, blank_figures):
    Path("a.txt").write_bytes("甲\t2\n乙\t1\n".encode("gbk"))
    Path("b.txt").write_bytes("甲\t3\n丙\t4\n乙".encode("gbk"))
    readings = {
        "study papers.csv": "Read papers.csv as CSV; text from 'abstract', date from 'date', title from",
        f"simulate --graph edges.csv --graph-format edges --dw 1 {SMALL}": "as an edge list; source",
        f"sweep --graph edges.csv --columns 0 1 --dw 1 {SMALL}": "as an edge list; source from",
        "analyze story.txt": "Read story.txt as running text",
        "analyze a.txt b.txt --no-header --item 0 --time 1 --encoding gbk --skip-damaged": (
            "Read a.txt and 1 more file as TSV; item from column 0, time from column 1"
        ),
    }
    for number, (command, reading) in enumerate(readings.items()):
        assert reading in run(f"{command} -o {number}").out.splitlines()[-3]
        assert reading in html.unescape(Path(f"{number}/report.html").read_text())
    assert pl.read_csv("4/items.csv").rows() == [(1, "甲", 2), (2, "乙", 1), (3, "丙", 1)]
