"""The map of terms: their strongest links, and places at which linked terms lie close together."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from errw import _core
from errw._corpus.terms.matrix import strongest

_MOST_TERMS, _LINKS_A_TERM = 2000, 10
# A link between two topics pulls this much less than one within a topic.
_ACROSS_TOPICS = 0.2
# The pull of the links, that to the topic's middle, that to the map's middle, and the number of steps.
# Topics first find their neighbours as tight knots, and then unfold.
_PHASES = ((6.0, 0.1, 0.002, 50), (1.0, 0.012, 0.002, 110))


def term_map(
    terms: pl.DataFrame, papers_of: csr_array, dates: pl.Series, rng: np.random.Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`Topics.map` and `Topics.links`, from the table of `with_topics`, which has the commonest first."""
    shown = terms.filter("is_specific", pl.col("papers") > 1).head(_MOST_TERMS)
    papers_of = papers_of[shown["row"].to_numpy()]
    links = _strongest_links(papers_of)
    places = _places(links, shown["topic"].rank("dense").to_numpy() - 1, rng)
    # Sums of whole numbers are exact in any order. A date that is only a year counts as that number.
    days = dates.dt.year().cast(pl.Int64) * 366 + dates.dt.ordinal_day() - 1
    table = shown.select(
        "term",
        x=places[:, 0],
        y=places[:, 1],
        topic=pl.col("topic") + 1,
        papers="papers",
        mean_year=pl.Series(papers_of @ days.to_numpy()) / (pl.col("papers") * 366),
    )
    names = {end: shown["term"].gather(links[end]) for end in ("a", "b")}
    return table, links.with_columns(**names)


def _strongest_links(papers_of: csr_array) -> pl.DataFrame:
    """The rows `a` < `b` of two terms, if either is among the other's strongest links."""
    papers = np.diff(papers_of.indptr).astype(np.float64)
    # One more, since a term's strongest link is to itself.
    found = strongest(papers_of, papers_of.T.tocsr(), papers**-0.5, most=_LINKS_A_TERM + 1)
    found = found.filter(pl.col("row") != pl.col("column")).group_by("row").head(_LINKS_A_TERM)
    ends = pl.col("row", "column")
    links = found.select(
        a=pl.min_horizontal(ends), b=pl.max_horizontal(ends), papers=pl.col("count").cast(pl.Int64)
    )
    links = links.unique().sort("a", "b")
    return links.with_columns(strength=links["papers"] / np.sqrt(papers[links["a"]] * papers[links["b"]]))


def _places(links: pl.DataFrame, groups: NDArray[np.uint32], rng: np.random.Generator) -> NDArray[np.float64]:
    """An x and a y for each term, from -1 to 1, with the longer side along x."""
    if len(groups) < 2:
        return np.zeros((len(groups), 2))
    ends = links.select("a", "b").to_numpy().astype(np.uint32)
    weights = links["strength"].to_numpy() * np.where(np.equal(*groups[ends].T), 1, _ACROSS_TOPICS)
    # As in t-SNE, each term shares out the same pull among its links.
    totals = np.bincount(ends.ravel(), weights.repeat(2), len(groups))
    weights = (weights[:, None] / totals[ends]).mean(axis=1).astype(np.float32)
    start = rng.normal(size=(groups.max() + 1, 2))[groups] + 0.1 * rng.normal(size=(len(groups), 2))
    flat = start.astype(np.float32).ravel()
    for pull, to_topic, to_middle, steps in _PHASES:
        flat = _core.lay_out(flat, ends.ravel(), pull * weights, groups, to_topic, to_middle, steps)
    # As complex numbers, the mean square points at twice the angle of the longer side.
    points = flat.astype(np.float64).view(np.complex128)
    points -= points.mean()
    places = (points * np.exp(-0.5j * np.angle((points**2).mean()))).view(np.float64).reshape(-1, 2)
    return np.asarray((places / max(np.abs(places).max(), 1e-9)).round(5))
