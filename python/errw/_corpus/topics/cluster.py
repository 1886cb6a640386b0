"""Grouping papers by spherical k-means, and finding the groups again in halves of the papers.

The last digits of a dense product depend on the threads that share it. So such products are either rounded
far above those digits, or are of numbers so coarse that every sum is exact.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

Vectors = NDArray[np.float32]
Labels = NDArray[np.int64]

#: The label of a paper that shares nothing with any group.
NO_GROUP = -1
_DIMENSIONS_A_GROUP, _FEWEST_DIMENSIONS, _MOST_DIMENSIONS = 2.5, 12, 100
# A trial splits so many papers for each group into so many pieces for each, and joins the pieces.
_PAPERS_A_GROUP, _PIECES_A_GROUP = 160, 3
_MOST_IN_HALF = 6000
_REFINEMENTS, _SHARPNESS = 5, 20
# A product of two vectors of length 1 on this grid fits the 24 bits of a float32.
_GRID = 2**11
_BLOCK = 50_000


class _Effort(NamedTuple):
    power_steps: int
    trials: int
    k_means_steps: int


_FOR_ALL, _FOR_HALF = _Effort(9, 8, 8), _Effort(3, 2, 3)


def fit(papers: csr_array, count: int, rng: np.random.Generator, effort: _Effort = _FOR_ALL) -> Vectors:
    """The centres of `count` groups, with a row for each feature and a column for each group."""
    points = _embedded(papers, count, effort.power_steps, rng)
    # One run of k-means ends wherever its start leads. What several runs agree on depends little on the seed.
    found = np.vstack([_trial(points, count, rng) for _ in range(effort.trials)])
    labels = _k_means(points, _joined(found, count), steps=effort.k_means_steps)
    return _refined(papers, labels, count)


def assign(papers: csr_array, centres: Vectors) -> Labels:
    """Each paper's nearest centre."""
    labels = []
    for first in range(0, papers.shape[0], _BLOCK):
        likeness = papers[first : first + _BLOCK] @ centres
        labels.append(np.where(likeness.any(axis=1), likeness.argmax(axis=1), NO_GROUP))
    return np.concatenate(labels)


def stability(papers: csr_array, labels: Labels, count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Each group's Jaccard index with its best match among the groups of a random half, over both halves."""
    indices = []
    for half in np.array_split(rng.permutation(len(labels)), 2):
        centres = fit(papers[np.sort(half[:_MOST_IN_HALF])], count, rng, _FOR_HALF)
        again = assign(papers, centres)
        # The last row and column take the papers without a group.
        shared = np.zeros((count + 1, count + 1))
        np.add.at(shared, (labels, again), 1)
        either = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
        indices.append((shared / either.clip(1))[:count, :count].max(axis=1))
    return np.asarray(np.mean(indices, axis=0))


def _embedded(papers: csr_array, count: int, steps: int, rng: np.random.Generator) -> Vectors:
    """The papers along the main directions in which features occur together, by a randomised SVD."""
    # Without this diagonal, a common term that goes with no other would be a direction, and so a topic.
    with_itself = papers.power(2).sum(axis=0)[:, None]

    def together(basis: Vectors) -> NDArray[np.float64]:
        return np.asarray(papers.T @ (papers @ basis) - with_itself * basis, dtype=np.float64)

    dimensions = int(np.clip(_DIMENSIONS_A_GROUP * count, _FEWEST_DIMENSIONS, _MOST_DIMENSIONS))
    basis = rng.standard_normal((papers.shape[1], dimensions), dtype=np.float32)
    for _ in range(steps):
        image = together(basis)
        basis = _rounded(image @ _of_eigenvalues(image.T @ image, lambda values: values**-0.5))
    basis = _rounded(basis @ _of_eigenvalues(basis.T @ together(basis), np.sqrt))
    return _directions(papers @ basis)


def _of_eigenvalues(matrix: NDArray[Any], function: Callable[[Any], Any]) -> NDArray[np.float64]:
    """The symmetric `matrix` with `function` of its positive eigenvalues, and without the others."""
    values, vectors = np.linalg.eigh(matrix)
    is_kept = values > 1e-9 * max(values[-1], 1e-9)
    return np.asarray(vectors[:, is_kept] * function(values[is_kept]) @ vectors[:, is_kept].T)


def _rounded(values: NDArray[np.float64]) -> Vectors:
    return np.asarray(np.rint(values * 2**16) / 2**16, dtype=np.float32)


def _directions(vectors: Vectors) -> Vectors:
    """Each row at length 1, on the grid."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors)).clip(1e-9)
    return np.asarray(np.rint(vectors * (_GRID / lengths)[:, None]) / _GRID)


def _trial(points: Vectors, count: int, rng: np.random.Generator) -> Vectors:
    """The sum of each group of a random part of the points."""
    chosen = points[rng.permutation(len(points))[: _PAPERS_A_GROUP * count]]
    starts = chosen[: _PIECES_A_GROUP * count]
    pieces = _sums(chosen, _k_means(chosen, starts, steps=4), len(starts))
    return _sums(chosen, _k_means(chosen, _joined(pieces, count), steps=5), count)


def _k_means(points: Vectors, centres: Vectors, *, steps: int) -> Labels:
    labels = (points @ centres.T).argmax(axis=1)
    for _ in range(steps - 1):
        labels = (points @ _directions(_sums(points, labels, len(centres))).T).argmax(axis=1)
    return np.asarray(labels)


def _sums(points: Vectors, labels: Labels, count: int) -> Vectors:
    ones, starts = np.ones(len(labels), dtype=np.float32), np.arange(len(labels) + 1)
    return np.asarray(csc_array((ones, labels, starts), shape=(count, len(labels))) @ points)


def _joined(sums: Vectors, count: int) -> Vectors:
    """The centres left after joining, again and again, the two groups that lose least length together."""
    # Sums of points on the grid have exact products in a float64.
    groups = sums.astype(np.float64)
    products = groups @ groups.T
    squares = products.diagonal().copy()
    lengths = np.sqrt(squares)
    losses = lengths[:, None] + lengths - np.sqrt(squares[:, None] + squares + 2 * products)
    np.fill_diagonal(losses, np.inf)
    for _ in range(len(groups) - count):
        kept, gone = divmod(int(losses.argmin()), len(groups))
        groups[kept] += groups[gone]
        with_kept = groups @ groups[kept]
        squares[kept] = with_kept[kept]
        lengths[kept], lengths[gone] = np.sqrt(squares[kept]), np.inf
        loss = lengths + lengths[kept] - np.sqrt(np.abs(squares + squares[kept] + 2 * with_kept))
        losses[kept] = losses[:, kept] = loss
        losses[gone] = losses[:, gone] = losses[kept, kept] = np.inf
    return _directions(groups[np.isfinite(lengths)].astype(np.float32))


def _refined(papers: csr_array, labels: Labels, count: int) -> Vectors:
    """Centres in all the features. A paper between two groups counts for both, but not towards itself."""
    parts = np.eye(count, dtype=np.float32)[labels]
    for _ in range(_REFINEMENTS):
        sums = papers.T @ parts
        likeness = (papers @ sums - parts) / _column_lengths(sums)
        # Sums over the groups are several times faster with a row for each group.
        likeness = np.ascontiguousarray(likeness.T)
        best = likeness.max(axis=0)
        weights = np.exp(((likeness - best) * (_SHARPNESS / max(best.mean(), 1e-6))).clip(-30))
        parts = np.ascontiguousarray((weights / weights.sum(axis=0)).T)
    sums = papers.T @ parts
    return np.asarray(sums / _column_lengths(sums))


def _column_lengths(sums: Vectors) -> Vectors:
    # A group with less than one paper in all must not grow from the traces of the others.
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", sums, sums)).clip(1))
