"""Options may stand anywhere among the files."""

import shlex
from pathlib import Path

import pytest

from errw._cli import command


@pytest.fixture
def parse(in_a_new_folder):
    for name in ("g.csv", "p.txt", "graph", "paths", "dw", "n"):
        Path(name).touch()
    Path("target").mkdir()

    def parse(line):
        words = shlex.split(line)
        parser, commands = command._parsers(words)
        return vars(parser.parse_args(command._files_last(commands, words)))

    return parse


BOTH = {"graph": "g.csv", "paths": "p.txt"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("infer g.csv --seed 1 p.txt", BOTH | {"seed": 1}),
        ("infer g.csv --directed -oout --seed=1 p.txt", BOTH | {"output": Path("out")}),
        ("infer --power -1 g.csv --separator ' ' p.txt", BOTH | {"power": -1, "separator": " "}),
        ("infer --fit dw power g.csv p.txt", BOTH | {"fit": ["dw", "power"]}),
        ("infer g.csv --fit dw missing.txt", {"fit": ["dw"], "paths": "missing.txt"}),
        ("infer --fit dw graph paths", {"fit": ["dw"], "graph": "graph", "paths": "paths"}),
        ("infer --counts g.csv p.txt", BOTH | {"counts": True}),
        ("infer g.csv --counts p.txt", BOTH | {"counts": True}),
        ("infer --counts n.trips g.csv p.txt", BOTH | {"counts": "n.trips"}),
        ("infer p.txt --counts n", {"graph": None, "paths": "p.txt", "counts": "n"}),
        ("infer --columns source target g.csv p.txt", BOTH | {"columns": ["source", "target"]}),
        ("infer --item g.csv p.txt", {"graph": None, "item": ["g.csv"]}),
        ("analyze --columns 0 1 g.csv --item a p.txt", {"file": ["g.csv", "p.txt"], "columns": ["0", "1"]}),
        ("analyze --columns 0 1 -- target", {"file": ["target"]}),
        ("study a --window 1 9 b --compare -- -c --json", {"paths": ["a", "b", "-c", "--json"]}),
        ("reproduce 1 --corpus a 3", {"figures": ["1", "3"], "corpus": ["a"]}),
        ("simulate --dw 1 2 --shape 3 3 --graph g.csv --steps 1e11", {"dw": [1, 2], "steps": 10**11}),
    ],
)
def test_files_and_values_are_told_apart(parse, line, expected):
    found = parse(line)
    assert {name: found[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("analyze --columns 0 1 'logs/*.csv'", "put the files first"),
        ("infer --counts missing.txt", "put the files first"),
        ("infer edges.csv story.txt --fit dw bactrack", "invalid choice: 'bactrack'"),
        ("infer story.txt --seed", "--seed: expected one argument"),
        ("study papers.csv --sed 1", "unrecognized arguments: --sed"),
        ("study --write-graph papers.csv", "papers.csv is the FILE of --write-graph"),
        ("study missing.csv --by year --length 1", "--length must be at least 20"),
        ("study missing.csv --steps 1e12", "--steps: must be at most"),
        ("simulate --steps 1e12", "--steps: must be at most"),
        ("sweep --steps 100 1e12", "--steps: must be at most"),
    ],
)
def test_mistakes_are_named(run, line, message):
    assert message in run(line, status=2).err
