"""Time this checkout against another build of errw, in turns: python benches/against.py FOLDER CORPUS.

FOLDER holds the other build's package, as `pip install --target FOLDER` leaves it.
"""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

from workloads import WORKLOADS, print_header, print_row

WALK = "errw.simulate(graph, steps=w.steps, dw=w.dw, realizations=w.walks, rng=1, threads=1)"
SHORT_CALLS = (
    "[errw.simulate(graph, steps=20_000, dw=1, realizations=16, rng=s, threads=1) for s in range(60)]"
)
STATISTICS = ("heaps", "interevent_times", "entropy", "zipf", "subsequence_counts")
# What is set up, and the name and code of each thing that is then timed.
JOBS = {
    **{f"w = WORKLOADS[{name!r}]; graph = w.make()": {name: WALK} for name in WORKLOADS},
    "graph = WORKLOADS['B'].make()": {"sixty calls of 16 walks of 20,000 steps": SHORT_CALLS},
    "pass": {"urn, 10⁷ draws": "errw.urn(steps=10**7, rho=10, nu=5, rng=1)"},
    **{
        f"items = zipf_items(10**7, strings={kind == 'strings'})": {
            f"`{name}`, {kind}": f"STATISTICS[{name!r}](items)" for name in STATISTICS
        }
        for kind in ("integers", "strings")
    },
    "concepts = errw.read_corpus(CORPUS).concepts(); graph = concepts.graph().largest_component(); "
    "beta = errw.fit_heaps(errw.heaps(concepts)).beta": {
        "`calibrate`, five seeds": "[errw.calibrate(graph, beta=beta, rng=seed) for seed in range(5)]"
    },
    "corpus = errw.read_corpus(CORPUS)": {
        "concepts": "corpus.concepts()",
        "`errw study`": "command('study', CORPUS, '--seed=1', '-o', tempfile.mkdtemp(dir=scratch.name))",
        "the same from Python": "errw.study(CORPUS, rng=1).save(tempfile.mkdtemp(dir=scratch.name))",
    },
}
WORKER = """
import os, subprocess, sys, tempfile, warnings
import errw
from statistics_speed import STATISTICS, zipf_items
from workloads import WORKLOADS, seconds
warnings.simplefilter("ignore")
CORPUS, scratch = os.environ["ERRW_BENCH_CORPUS"], tempfile.TemporaryDirectory()
def command(*words):
    subprocess.run([sys.executable, "-m", "errw", *words, "--quiet"], check=True)
for line in sys.stdin:
    print(seconds(lambda: exec(line, globals())), flush=True)
"""


class Build:
    """An interpreter that has one build loaded, and times the lines that it is sent."""

    def __init__(self, corpus: Path, *folders: Path) -> None:
        search_path = os.pathsep.join(map(str, [*folders, Path(__file__).parent]))
        self._process = subprocess.Popen(
            [sys.executable, "-c", WORKER],
            env=os.environ | {"PYTHONPATH": search_path, "ERRW_BENCH_CORPUS": str(corpus)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def seconds(self, code: str) -> float:
        assert self._process.stdin and self._process.stdout
        print(code, file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument(
        "--seconds", type=float, default=6, help="a job gets rounds until it has had this long"
    )
    parser.add_argument("--only", default="", help="a pattern for the names of the jobs to run")
    options = parser.parse_args()
    checkout = Path(__file__).parents[1] / "python"
    builds = Build(options.corpus, options.folder), Build(options.corpus, checkout)
    print_header("job", "other, s", "this, s", "other ÷ this", "rounds")
    for setup, jobs in JOBS.items():
        chosen = {name: code for name, code in jobs.items() if re.search(options.only, name)}
        for build in builds if chosen else ():
            build.seconds(setup)
        for name, code in chosen.items():
            rounds: list[list[float]] = []
            while sum(map(sum, rounds)) < options.seconds:
                rounds.append([build.seconds(code) for build in builds])
            other, this = map(min, zip(*rounds, strict=True))
            print_row(name, f"{other:.3g}", f"{this:.3g}", f"{other / this:.2f}", len(rounds))


if __name__ == "__main__":
    main()
