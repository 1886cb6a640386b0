"""The terms that mark each topic, and the name that they give it."""

import re
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw._corpus.topics.cluster import NO_GROUP, Labels
from errw._corpus.trends.fold import folded

_CANDIDATES, _LISTED = 25, 10
_MOST_IN_NAME, _ROOM_FOR_THIRD = 3, 56
# A third term that few of the topic's papers have would pass a detail off as its subject.
_SHARE_FOR_THIRD = 0.06
_SAME_LETTERS = 5


def with_topics(table: pl.DataFrame, uses: csr_array, labels: Labels, count: int) -> pl.DataFrame:
    """`Terms.table` with each term's `row`, the `topic` that it goes with most, and its papers `inside` it.

    A term has one topic, so no two topics can get the same name.
    """
    placed = np.flatnonzero(labels != NO_GROUP)
    members = csr_array(
        (np.ones(len(placed), np.int32), (labels[placed], placed)), shape=(count, len(labels))
    )
    shared = (members @ uses).tocoo()
    pairs = pl.DataFrame({"row": shared.col, "topic": shared.row, "inside": shared.data}).cast(pl.Int64)
    fit = shared.data / np.sqrt(np.bincount(labels[placed])[shared.row])
    best = pairs[np.lexsort((shared.row, -fit))].unique("row", keep="first")
    about = table.select("term", "spellings", "papers", "is_specific", row=pl.int_range(pl.len()))
    return about.join(best, on="row", maintain_order="left")


def named(terms: pl.DataFrame, papers_of: csr_array, labels: Labels, count: int) -> pl.DataFrame:
    """Each topic's `name` and leading `terms`. `papers_of` has a row for each term."""
    candidates = (
        terms.filter(pl.col("is_specific") | ~pl.col("is_specific").any().over("topic"))
        .with_columns(score=pl.col("inside") ** 2 / pl.col("papers"), change="inside", is_clear=True)
        .sort("score", "term", descending=[True, False])
        .filter(pl.int_range(pl.len()).over("topic") < _CANDIDATES)
    )
    within = _within_topics(papers_of[candidates["row"].to_numpy()], candidates["topic"].to_numpy(), labels)
    ideas = folded(candidates.with_columns(row=pl.int_range(pl.len())), within)
    sizes = np.bincount(labels[labels != NO_GROUP])
    # For each topic, the share of its papers that have each of its terms.
    lists: list[dict[str, float]] = [{} for _ in range(count)]
    for topic, term, inside in ideas.select("topic", "term", "inside").iter_rows():
        lists[topic][term] = inside / sizes[topic]
    return pl.DataFrame(
        {
            "name": [_name(own) or f"topic {number}" for number, own in enumerate(lists, 1)],
            "terms": pl.Series([list(own)[:_LISTED] for own in lists], dtype=pl.List(pl.String)),
        }
    )


def _within_topics(papers_of: csr_array, topics: NDArray[Any], labels: Labels) -> csr_array:
    """Each term's papers in its own topic alone, so that terms of two topics are not folded by papers."""
    papers_of.data *= labels[papers_of.indices] == np.repeat(topics, np.diff(papers_of.indptr))
    papers_of.eliminate_zeros()
    return papers_of


def _name(shares: dict[str, float]) -> str:
    """The first terms that share no word."""
    chosen: list[str] = []
    said: set[str] = set()
    for term, share in shares.items():
        words = {word.removesuffix("s") for word in re.findall(r"\w+", term.lower())}
        repeats = any(_is_same_word(word, other) for word in words for other in said)
        if not repeats and (len(chosen) < _MOST_IN_NAME - 1 or share >= _SHARE_FOR_THIRD):
            chosen.append(term)
            said |= words
    name = ", ".join(chosen[:_MOST_IN_NAME])
    return name if len(name) <= _ROOM_FOR_THIRD else ", ".join(chosen[: _MOST_IN_NAME - 1])


def _is_same_word(one: str, other: str) -> bool:
    """Whether they begin alike, as "isotope" and "isotopic" do, or one ends the other: "shipwreck"."""
    short, long = sorted((one, other), key=len)
    if len(short) < _SAME_LETTERS:
        return short == long
    return long.startswith(short[: _SAME_LETTERS + 1]) or long.endswith(short)
