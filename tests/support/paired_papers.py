"""Corpora of made-up names, for tests of combinations. A backtest reads the texts, so these have some."""

import numpy as np
import polars as pl

import errw


def name(number):
    """A name that shares no stem with another."""
    return f"TX{number + 100}"


def drawn(draw, *, papers=600, topics=1, terms=120, each=4):
    """The terms of each paper. All are of one topic, and are drawn by their unequal popularity."""
    pools = np.arange(terms).reshape(-1, topics).T
    weights = (np.arange(pools.shape[1]) + 3.0) ** -0.5
    sizes = np.broadcast_to(each, papers)
    chosen = (
        draw.choice(draw.choice(pools), size, replace=False, p=weights / weights.sum()) for size in sizes
    )
    return [[name(number) for number in own] for own in chosen]


def plant(papers, a, b, *, apart, together):
    """Add `a` and `b` in turn to the rows `apart`, and both to the rows `together`."""
    for turn, row in enumerate(apart):
        papers[row].append((a, b)[turn % 2])
    for row in together:
        papers[row] += [a, b]
    return papers


def corpus_of(papers, **columns):
    """Twenty years of papers that each mention their terms twice, and have them as keywords."""
    table = {
        "id": [f"p{row:05}" for row in range(len(papers))],
        "year": [2001 + 20 * row // len(papers) for row in range(len(papers))],
        "title": [f"Report {row}" for row in range(len(papers))],
        "abstract": [f"In {row} we use {', '.join(own * 2)}." for row, own in enumerate(papers)],
        "keywords": ["; ".join(own) for own in papers],
    }
    return errw.read_corpus(pl.DataFrame(table | columns))
