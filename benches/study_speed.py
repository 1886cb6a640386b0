"""Times a study beside another build's, and beside scikit-learn: python study_speed.py FOLDER CORPUS.

FOLDER holds the other build's package, as `pip install --target FOLDER` leaves it. Each job is a fresh
process, timed from its start to its end. They take turns, and the best round counts.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workloads import print_header, print_row

SCIKIT_LEARN = """
import sys, errw, field_speed
texts = field_speed.texts_of(errw.read_corpus(sys.argv[1]))
field_speed.phrases_by_scikit_learn(texts), field_speed.topics_by_scikit_learn(texts)
"""


def measure(folder: Path, arguments: list[str]) -> tuple[float, float, float]:
    """The seconds, the seconds of processor time and the peak GB of Python with `folder` on its path."""
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=scratch, env=os.environ | {"PYTHONPATH": str(folder.resolve())}
        )
        _, status, usage = os.wait4(process.pid, 0)
        taken = time.perf_counter() - started
    if status:
        raise SystemExit(f"{arguments} failed")
    return taken, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    here, corpus = Path(__file__).parent, str(options.corpus.resolve())
    study = ["-m", "errw", "study", corpus, "--seed=1", "--quiet", "-o", "study"]
    jobs = {
        "the other build's study": (options.folder, study),
        "`errw study`": (here, study),
        "`errw study --sections overview`": (here, [*study, "--sections", "overview"]),
        "scikit-learn's phrases and topics": (here, ["-c", SCIKIT_LEARN, corpus]),
    }
    rounds = [[measure(*job) for job in jobs.values()] for _ in range(options.rounds)]
    best = [min(own) for own in zip(*rounds, strict=True)]
    print_header("job", "seconds", "processor seconds", "peak GB", "other ÷ this")
    for name, (taken, processor, peak) in zip(jobs, best, strict=True):
        print_row(name, f"{taken:.1f}", f"{processor:.1f}", f"{peak:.2f}", f"{best[0][0] / taken:.2f}")


if __name__ == "__main__":
    main()
