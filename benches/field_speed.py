"""Times terms, topics and combinations beside scikit-learn: python field_speed.py CORPUS [--copies N].

The jobs take turns, and the best round counts. Each starts from a corpus that has been read, and topics and
combinations from its terms. With --copies, errw's jobs run once on a corpus so many times as large.
"""

import argparse
import resource
from collections.abc import Callable
from string import ascii_lowercase

import polars as pl
from workloads import print_header, print_row, seconds

import errw

ROUNDS = 5


def enlarged(corpus: errw.Corpus, times: int) -> errw.Corpus:
    """The corpus `times` over. Each copy respells some long words in its own way, so the vocabulary grows."""
    copies = [corpus.documents]
    for copy in range(1, times):
        mark = ascii_lowercase[copy // 26] + ascii_lowercase[copy % 26]
        respelt = pl.col("title", "abstract").str.replace_all(r"\b([c-f])([a-z]{6})", f"${{1}}{mark}${{2}}")
        copies.append(corpus.documents.with_columns(pl.col("id") + f"/{copy}", respelt))
    return errw.Corpus(documents=pl.concat(copies).sort("date", "id"), report=corpus.report)


def texts_of(corpus: errw.Corpus) -> list[str]:
    return (corpus.documents["title"].fill_null("") + ". " + corpus.documents["abstract"]).to_list()


def phrases_by_scikit_learn(texts: list[str]) -> object:
    from sklearn.feature_extraction.text import CountVectorizer

    return CountVectorizer(ngram_range=(1, 3), min_df=3, stop_words="english").fit_transform(texts)


def topics_by_scikit_learn(texts: list[str]) -> object:
    from sklearn.cluster import KMeans
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.preprocessing import normalize

    words = TfidfVectorizer(stop_words="english", min_df=3, max_df=0.5, sublinear_tf=True)
    points = normalize(TruncatedSVD(100, random_state=0).fit_transform(words.fit_transform(texts)))
    return KMeans(20, n_init=1, random_state=0).fit_predict(points)


def beside_scikit_learn(corpus: errw.Corpus) -> None:
    terms, texts = corpus.terms(), texts_of(corpus)
    jobs: dict[str, Callable[[], object]] = {
        "`concepts()`": corpus.concepts,
        "`terms()`": corpus.terms,
        "`topics`, with stability and map": lambda: errw.topics(terms, rng=1),
        "`combinations`, with the backtest's terms": lambda: errw.combinations(terms, rng=1),
        "scikit-learn's `CountVectorizer`, up to three words": lambda: phrases_by_scikit_learn(texts),
        "scikit-learn's TF-IDF, 100 singular vectors and k-means": lambda: topics_by_scikit_learn(texts),
    }
    rounds = [[seconds(job) for job in jobs.values()] for _ in range(ROUNDS)]
    print_header("job", "seconds")
    for name, times in zip(jobs, zip(*rounds, strict=True), strict=True):
        print_row(name, f"{min(times):.2f}")


def once_each(corpus: errw.Corpus) -> None:
    def run(name: str, job: Callable[[], object]) -> None:
        taken = seconds(job)
        print_row(name, f"{taken:.1f}", f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f}")

    found: list[errw.Terms] = []
    print_header("job", "seconds", "peak GB so far")
    run("`terms()`", lambda: found.append(corpus.terms()))
    run("`topics`", lambda: errw.topics(found[0], rng=1))
    run("`combinations`", lambda: errw.combinations(found[0], rng=1))
    print(found[0])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus")
    parser.add_argument("--copies", type=int)
    options = parser.parse_args()
    if options.copies is None:
        beside_scikit_learn(errw.read_corpus(options.corpus))
    else:
        once_each(enlarged(errw.read_corpus(options.corpus), options.copies))
