"""The time of `errw.contributors`, with each paper of a corpus repeated under other authors' names.

Usage: python benches/contributors_speed.py CORPUS [COPIES ...]
"""

import dataclasses
import sys
import time

import polars as pl

import errw


def repeated(terms: errw.Terms, copies: int) -> errw.Terms:
    """The same terms catch on, in `copies` times as many papers and names."""
    size, rows = len(terms.papers), pl.int_range(len(terms.papers) * copies, eager=True)
    papers = terms.papers[rows % size].with_columns(id=rows.cast(pl.String))
    named = terms._corpus.metadata.select("authors", "citations")
    metadata = pl.concat(
        named.with_columns(pl.col("authors").list.eval(pl.element() + f" {copy}")) for copy in range(copies)
    )
    corpus = dataclasses.replace(
        terms._corpus, documents=papers, _metadata=metadata.with_columns(papers["id"]), _cells=None
    )
    uses = pl.concat(terms._uses.with_columns(pl.col("paper") + copy * size) for copy in range(copies))
    return dataclasses.replace(terms, papers=papers, _uses=uses.rechunk(), _corpus=corpus)


def main(path: str, *sizes: str) -> None:
    """Print the best of three rounds for each number of copies."""
    found = errw.read_corpus(path).terms()
    for copies in map(int, sizes or ("2", "50")):
        terms, rounds = repeated(found, copies), []
        for _ in range(3):
            wall, cpu = time.perf_counter(), time.process_time()
            names = len(errw.contributors(terms))
            rounds.append((time.perf_counter() - wall, time.process_time() - cpu))
        wall, cpu = min(rounds)
        print(f"{len(terms.papers):,} papers, {names:,} authors: {wall:.2f} s, {cpu:.2f} s of CPU")


if __name__ == "__main__":
    main(*sys.argv[1:])
