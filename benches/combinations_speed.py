"""Times combinations beside scikit-learn's TF-IDF, SVD and k-means: python combinations_speed.py CORPUS.

Each job runs in a process of its own, so that its peak memory is its own. scikit-learn must be installed.
The time of combinations includes the terms that the backtest learns afresh, but not those that it is given.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

from terms_speed import enlarged

import errw

JOBS = (("combinations", 1, 3), ("scikit-learn", 1, 3), ("combinations", 28, 1))


def work(job: str, corpus: errw.Corpus) -> Callable[[], object]:
    if job == "combinations":
        return partial(errw.combinations, corpus.terms(), rng=1)
    from sklearn.cluster import KMeans
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import Normalizer

    texts = (corpus.documents["title"].fill_null("") + ". " + corpus.documents["abstract"]).to_list()
    steps = TfidfVectorizer(min_df=3, stop_words="english"), TruncatedSVD(100, random_state=1), Normalizer()
    return partial(make_pipeline(*steps, KMeans(20, random_state=1)).fit, texts)


def measure(path: str, job: str, times: int, rounds: int) -> None:
    corpus = errw.read_corpus(path)
    corpus = enlarged(corpus, times) if times > 1 else corpus
    run, seconds = work(job, corpus), []
    for _ in range(rounds):
        start, cpu = time.perf_counter(), time.process_time()
        run()
        seconds.append((time.perf_counter() - start, time.process_time() - cpu))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    wall, cpu = min(seconds)
    print(f"| {job} | {len(corpus.documents):,} | {wall:.2f} | {cpu:.2f} | {peak:.2f} |")


if __name__ == "__main__":
    if len(sys.argv) > 2:
        measure(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
    else:
        print("| job | papers | seconds | CPU seconds | peak GB |\n|---|---|---|---|---|", flush=True)
        for job in JOBS:
            subprocess.run([sys.executable, __file__, sys.argv[1], *map(str, job)], check=True)
