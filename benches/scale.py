"""Time and peak memory of large jobs, each in a fresh process. Pass a JSON Lines corpus to add studies."""

import argparse
import itertools
import math
import re
import string
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import polars as pl
from workloads import print_header, print_row

SWEEP = (
    "sweep --generator watts-strogatz --n 1e6 --m 2 --p 0.1 "
    "--dw-range 0.1 10 21 --steps 1e5 --realizations 100"
)
SMALL_WORLD = "g = errw.small_world(10**5, p=0.02, rng=1)"
SHORT = "errw.simulate(g, steps=20, dw=1, realizations=10**6, rng=1, threads=1)"
# What is set up, and what is timed.
CALLS = {
    "one walk of 10⁹ steps on A": (
        SMALL_WORLD,
        "errw.simulate(g, steps=10**9, dw=0.01, realizations=1, rng=1)",
    ),
    "64 walks of 2·10⁷ steps on A": (
        SMALL_WORLD,
        "errw.simulate(g, steps=2e7, dw=0.01, realizations=64, rng=1)",
    ),
    "build 10⁸ edges, then 64 walks of 10⁵ steps": (
        "",
        "errw.simulate(errw.erdos_renyi(10**7, mean_degree=20, rng=1), steps=1e5, dw=1, realizations=64)",
    ),
    "10⁶ walks of 20 steps, 10³ nodes, one thread": ("g = errw.small_world(10**3, p=0.1, rng=1)", SHORT),
    "the same, 10⁷ nodes": ("g = errw.small_world(10**7, p=0.1, rng=1)", SHORT),
    "`summary()`, Barabási–Albert, 5·10⁶ edges": (
        "g = errw.barabasi_albert(10**6, m=5, rng=1)",
        "g.summary()",
    ),
    "`summary()`, small world, 5·10⁶ edges": (
        "g = errw.small_world(2.3e6, m=2, p=0.1, rng=1)",
        "g.summary()",
    ),
    "urn, 10⁷ draws": ("", "errw.urn(steps=10**7, rho=10, nu=5, rng=1)"),
    "semantic urn, 10⁷ draws": ("", "errw.urn(steps=10**7, rho=10, nu=5, eta=0.5, rng=1)"),
    "walk with triggering, 10⁷ steps": ("", "errw.triggered_walk(steps=10**7, rho=10, nu1=5, nu2=5, rng=1)"),
    "`infer`, 10⁶ steps on C": (
        "g = errw.small_world(1e6, m=2, p=0.1, rng=1); path = errw.walk(g, steps=1e6, dw=0.1, rng=1).nodes",
        "errw.infer(g, [path])",
    ),
}
COMMANDS = {
    "2,100-walk sweep, one graph": SWEEP,
    "the same, 100 graphs": f"{SWEEP} --graphs 100",
    "`errw reproduce`": "reproduce",
}


def run(*arguments: str) -> tuple[str, float]:
    """The output and the peak memory, in MB, of Python with these arguments."""
    # A process starts with its parent's peak, so a small shell stands in between.
    command = ["sh", "-c", '"$@"; exit', "sh", sys.executable, "-c", REPORTER, *arguments]
    *output, peak = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()
    return " ".join(output), int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


REPORTER = """
import resource, sys, time
import errw
exec(sys.argv[1])
started = time.perf_counter()
exec(sys.argv[2])
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def multiplied(corpus: Path, records: int, path: Path) -> Path:
    """Copies of a corpus. Each respells the long words its own way, so the vocabulary keeps growing."""
    papers = pl.read_ndjson(corpus)
    prefixes = map("".join, itertools.product(string.ascii_lowercase, repeat=2))
    with path.open("wb") as file:
        for start, prefix in zip(range(0, records, len(papers)), prefixes, strict=False):
            abstract = pl.col("abstract").str.replace_all(r"\b([a-z]{8,})\b", prefix + "${1}")
            # With their titles unchanged, the copies would be merged as one paper.
            copy = papers.head(records - start).with_columns(pl.col("id", "title") + prefix)
            copy.with_columns(abstract if start else "abstract").write_ndjson(file)
    return path


def snapshot(corpus: Path, size: float, chosen: int, path: Path) -> Path:
    """A file like arXiv's snapshot, of `size` bytes, in which about `chosen` records are of quant-ph."""
    papers = pl.read_ndjson(corpus)
    versions = pl.concat_list(pl.struct(version=pl.lit("v1"), created="date"))
    papers = papers.select("id", "title", "abstract", versions=versions)
    copies = math.ceil(size / len(papers.write_ndjson()))
    with path.open("wb") as file:
        for copy in range(copies):
            row = pl.int_range(pl.len())
            category = pl.when(row % copies == copy, row < chosen).then(pl.lit("quant-ph"))
            named = papers.with_columns(pl.col("id") + f"-{copy}", categories=category.fill_null("hep-th"))
            named.write_ndjson(file)
    return path


def jobs(corpus: Path | None, scratch: Path) -> Iterator[tuple[str, Callable[[], tuple[str, str]]]]:
    """Each job's name, and what makes its input and returns what is set up and what is timed."""

    def command(*words: object) -> tuple[str, str]:
        line = [*map(str, words), "--seed", "1", "--quiet", "-o", tempfile.mkdtemp(dir=scratch)]
        return "", f"from errw._cli import main; assert main({line!r}) == 0"

    def selection(corpus: Path) -> tuple[str, str]:
        path = str(snapshot(corpus, 5e9, 30_000, scratch / "snapshot.jsonl"))
        return "", f"errw.read_corpus({path!r}, where={{'categories': 'quant-ph'}})"

    yield from ((name, partial(CALLS.__getitem__, name)) for name in CALLS)
    yield from ((name, partial(command, *line.split())) for name, line in COMMANDS.items())
    if corpus:
        yield "`errw study`", partial(command, "study", corpus)
        million = partial(multiplied, corpus, 10**6, scratch / "million.jsonl")
        yield "the same, a million abstracts", lambda: command("study", million())
        yield "30,000 records out of 5 GB, with `where`", partial(selection, corpus)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path)
    parser.add_argument("--only", default="", help="a pattern for the names of the jobs to run")
    options = parser.parse_args()
    print_header("job", "seconds", "peak MB")
    with tempfile.TemporaryDirectory() as scratch:
        for name, prepare in jobs(options.corpus, Path(scratch)):
            if re.search(options.only, name):
                taken, peak = run(*prepare())
                print_row(name, f"{float(taken):.3g}", f"{peak:,.0f}")


if __name__ == "__main__":
    main()
