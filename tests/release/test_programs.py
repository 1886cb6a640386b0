"""Every name, argument, attribute, column, key, option and file of each release is still there."""

import dataclasses
import json
import shlex
from pathlib import Path

import pytest
import released_programs
import released_programs_0ae79ba
import surface
from made_up_abstracts import abstracts

import errw
from errw._cli import main
from errw._cli.command import _parsers
from errw._cli.folder import optional_parts
from errw._io.saved.folders import is_own_file
from errw._io.saved.inventory import Inventory
from errw._io.saved.names import names_taken

SAVED = Path(__file__).parents[1] / "saved"
# Written by each release itself, with the functions of `surface`. A later release adds a file of its own.
SURFACES = {
    programs: set((SAVED / name).read_text(encoding="utf-8").splitlines())
    for programs, name in [
        (released_programs, "api-0.1.0.txt"),
        (released_programs_0ae79ba, "0ae79ba/api.txt"),
    ]
}
RELEASED = set().union(*SURFACES.values())
COMMANDS = {name: programs for programs in SURFACES for name in programs.COMMANDS}


def missing(prefix, present, among=RELEASED):
    released = {line for line in among if line.startswith(prefix)}
    assert released
    return sorted(released - set(present))


def test_names_and_arguments_remain():
    # An argument may stop being required.
    assert [line for line in missing("errw.", surface.names()) if " requires " not in line] == []


def test_no_released_function_requires_a_new_argument():
    required = [line for line in surface.names() if " requires " in line]
    of_released = [line for line in required if f"{line.split()[0]} exists" in RELEASED]
    assert of_released
    assert set(of_released) <= RELEASED


@pytest.mark.parametrize("command", ["simulate", "study", "analyze", "infer", "reproduce", "sweep"])
def test_options_remain(command, capsys):
    assert main([command, "--help"]) == 0
    assert missing(f"errw {command} takes", surface.flags(command, capsys.readouterr().out)) == []


def test_the_released_commands_use_every_option():
    released = {line.split()[-1] for line in RELEASED if line.startswith("errw ")}
    used = {word for name, programs in COMMANDS.items() for word in programs.COMMANDS[name].split()}
    assert released - used == {"-h", "--help", "-o", "--output", "--seed", "--scheduler"}


@pytest.mark.slow
@pytest.mark.parametrize("programs", SURFACES, ids=lambda programs: programs.__name__)
def test_results_keep_their_attributes_columns_and_keys(programs, tmp_path):
    programs.write_inputs(tmp_path)
    found = programs.results(tmp_path)
    present = [line for name in found for line in surface.result(f"result {name}", found[name])]
    assert missing("result ", present, SURFACES[programs]) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", COMMANDS)
def test_commands_keep_their_files_columns_and_keys(name, tmp_path, monkeypatch, blank_figures):
    monkeypatch.chdir(tmp_path)
    programs = COMMANDS[name]
    programs.write_inputs(tmp_path)
    assert main([*shlex.split(programs.COMMANDS[name]), "--seed", "1", "--output", "out"]) == 0
    assert missing(f"command {name} ", surface.folder(f"command {name}", tmp_path / "out")) == []
    # A later run must not take any of them for data.
    assert [path for path in Path("out").rglob("*") if path.is_file() and not is_own_file(path)] == []
    # The check before the work must foresee each of them.
    words = shlex.split(programs.COMMANDS[name])
    args = _parsers(words)[0].parse_args(words)
    foreseen = names_taken(Path("out"), args.command, optional_parts(args))
    assert foreseen == sorted(Inventory.read(Path("out")).checksums)


def test_results_of_plain_numbers_still_go_into_json():
    graph = errw.complete(4)
    corpus_report = errw.read_corpus(abstracts(2)).report
    fit = errw.fit_heaps(errw.heaps(range(9)))
    for result in (errw.infer(graph, [0, 1, 0, 2]), graph.summary(), fit, corpus_report):
        public = {name for name in vars(result) if not name.startswith("_")}
        assert json.loads(json.dumps(dataclasses.asdict(result))).keys() - {"_set_aside"} == public
