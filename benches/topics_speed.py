"""Times topics beside scikit-learn's TF-IDF, SVD and k-means: python topics_speed.py CORPUS [COPIES].

With COPIES, topics alone are timed, on the corpus with each paper so many times over. The times are the best
of three. They leave out reading the corpus, its metadata and its terms, which a study's sections share.
"""

import sys
import time
from collections.abc import Callable

from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.preprocessing import normalize
from terms_speed import enlarged

import errw


def baseline(texts: list[str]) -> object:
    words = TfidfVectorizer(stop_words="english", min_df=3, max_df=0.5, sublinear_tf=True)
    points = normalize(TruncatedSVD(100, random_state=0).fit_transform(words.fit_transform(texts)))
    return KMeans(20, n_init=1, random_state=0).fit_predict(points)


def report(job: str, work: Callable[[], object]) -> None:
    times = []
    for _ in range(3):
        clock, processor = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - clock, time.process_time() - processor))
    clock, processor = map(min, zip(*times, strict=True))
    print(f"{job}: {clock:.2f} s, {processor:.2f} s of processor time")


def main(path: str, copies: str = "1") -> None:
    corpus = errw.read_corpus(path)
    if copies != "1":
        corpus = enlarged(corpus, int(copies))
    terms = corpus.terms()
    print(f"{len(corpus.metadata):,} papers")
    report("topics, stability and map", lambda: errw.topics(terms, rng=1))
    if copies == "1":
        texts = (corpus.documents["title"] + ". " + corpus.documents["abstract"]).to_list()
        report("scikit-learn", lambda: baseline(texts))


if __name__ == "__main__":
    main(*sys.argv[1:])
