"""Times terms beside concepts and scikit-learn's CountVectorizer: python terms_speed.py CORPUS.

Each job runs in a process of its own, so that its peak memory is its own. scikit-learn must be installed.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from string import ascii_lowercase

import polars as pl

import errw

JOBS = (("concepts", 1, 5), ("terms", 1, 5), ("CountVectorizer", 1, 1), ("terms", 10, 1), ("terms", 28, 1))


def enlarged(corpus: errw.Corpus, times: int) -> errw.Corpus:
    """The corpus `times` over. Each copy respells some long words in its own way, so the vocabulary grows."""
    copies = [corpus.documents]
    for copy in range(1, times):
        mark = ascii_lowercase[copy // 26] + ascii_lowercase[copy % 26]
        respelt = pl.col("title", "abstract").str.replace_all(r"\b([c-f])([a-z]{6})", f"${{1}}{mark}${{2}}")
        copies.append(corpus.documents.with_columns(pl.col("id") + f"/{copy}", respelt))
    return errw.Corpus(documents=pl.concat(copies).sort("date", "id"), report=corpus.report)


def work(job: str, corpus: errw.Corpus) -> Callable[[], object]:
    if job != "CountVectorizer":
        return corpus.terms if job == "terms" else corpus.concepts
    from sklearn.feature_extraction.text import CountVectorizer

    texts = (corpus.documents["title"] + ". " + corpus.documents["abstract"]).to_list()
    return lambda: CountVectorizer(ngram_range=(1, 3), min_df=3, stop_words="english").fit_transform(texts)


def measure(path: str, job: str, times: int, rounds: int) -> None:
    corpus = enlarged(errw.read_corpus(path), times)
    run, seconds = work(job, corpus), []
    for _ in range(rounds):
        start = time.perf_counter()
        result = run()
        seconds.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    terms = f"{len(result.table):,}" if job == "terms" else ""
    print(f"| {job} | {len(corpus.documents):,} | {terms} | {min(seconds):.2f} | {peak:.2f} |")


if __name__ == "__main__":
    if len(sys.argv) > 2:
        measure(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
    else:
        print("| job | papers | terms | seconds | peak GB |\n|---|---|---|---|---|", flush=True)
        for job in JOBS:
            subprocess.run([sys.executable, __file__, sys.argv[1], *map(str, job)], check=True)
