"""The README and the tutorials run as they are written, and every link of the manual leads somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import errw

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def write_the_readers_files(folder):
    """The files that the manual asks its reader to bring, in made-up words."""
    syllables = [consonant + vowel for consonant in "bdkmnprtvz" for vowel in "aou"]
    draws = errw.urn(steps=4000, rho=6, nu=4, eta=0.5, n0=20, rng=1)
    words = ["x" + "".join(syllables[k // 30**place % 30] for place in range(3)) + "n" for k in draws]
    (folder / "novel.txt").write_text(
        "\n".join(" ".join(words[k : k + 10]) + "." for k in range(0, 4000, 10))
    )
    times = np.arange(4000)
    pl.DataFrame({"user": times % 3, "track": words, "played": times}).write_csv(folder / "log.csv")
    abstracts = [" and ".join(f"{word} field" for word in words[k : k + 8]) for k in range(0, 4000, 8)]
    (folder / "exports").mkdir()
    pl.DataFrame({"year": 1975 + times[:500] // 10, "abstract": abstracts}).write_csv(
        folder / "exports/papers.csv"
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.name.startswith(("README", "tutorial"))],
    ids=lambda page: page.name,
)
def test_the_code_runs(page, tmp_path):
    write_the_readers_files(tmp_path)
    text = page.read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    commands = [
        ["-m", *shlex.split(line, comments=True)]
        for line in re.findall(r"^errw (?:study|analyze|simulate|infer)\b.*", text, re.M)
    ]
    assert code
    assert commands
    for arguments in (["-c", code], *commands):
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=os.environ | {"MPLBACKEND": "agg"},
            capture_output=True,
        )
        assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
