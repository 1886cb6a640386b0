"""A command that errw writes down gives the same words when it is typed again."""

import json
import subprocess
import sys

import pytest

from errw._base.shell import command_line

#: A word, as a POSIX shell needs it, and as cmd.exe does.
QUOTED = [
    ("--seed=1", "--seed=1", "--seed=1"),
    ("", "''", '""'),
    ("my papers.csv", "'my papers.csv'", '"my papers.csv"'),
    ("dat/*.csv", "'dat/*.csv'", '"dat/*.csv"'),
    ("Schrödinger.ris", "'Schrödinger.ris'", "Schrödinger.ris"),
    ("C:\\data\\a.csv", "'C:\\data\\a.csv'", "C:\\data\\a.csv"),
    ("C:\\my data\\", "'C:\\my data\\'", '"C:\\my data\\\\"'),
    ("R&D(1)^2.csv", "'R&D(1)^2.csv'", '"R&D(1)^2.csv"'),
    ("it's", "'it'\"'\"'s'", '"it\'s"'),
    ('the "R&D" field', "'the \"R&D\" field'", '"the ""R&D"" field"'),
    ('a\\"b', "'a\\\"b'", '"a\\\\""b"'),
]


@pytest.mark.parametrize(("word", "posix", "windows"), QUOTED)
def test_each_platform_gets_its_quoting(monkeypatch, word, posix, windows):
    for platform, quoted in {"linux": posix, "darwin": posix, "win32": windows}.items():
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            line = command_line(["errw", word])
        assert line == f"errw {quoted}"


def test_the_shell_of_this_platform_gives_the_words_back():
    words = [word for word, _, _ in QUOTED]
    line = command_line([sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))", *words])
    assert json.loads(subprocess.check_output(line, shell=True)) == words
