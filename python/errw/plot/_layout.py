"""Positions for the nodes of a small graph, such that distances on paper follow distances in the graph."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

_ROUNDS = 200


def layout(n_nodes: int, edges: NDArray[np.int64]) -> NDArray[np.float64]:
    """An (n_nodes, 2) array, found by stress majorization from classical scaling. Wider than it is tall."""
    if n_nodes < 3:
        return np.column_stack([np.arange(n_nodes, dtype=float), np.zeros(n_nodes)])
    links = coo_array((np.ones(len(edges)), edges.T.astype(np.int32)), shape=(n_nodes, n_nodes))
    distance = shortest_path(links.tocsr(), directed=False, unweighted=True)
    apart = np.isinf(distance)
    distance[apart] = distance[~apart].max() + 1

    centring = np.eye(n_nodes) - 1 / n_nodes
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    points = vectors[:, -2:] * np.sqrt(values[-2:].clip(0))
    # Nodes with the same neighbours start on one spot, and would stay there.
    points += np.random.default_rng(0).normal(scale=0.05, size=points.shape)

    weight = 1 / (distance + np.eye(n_nodes)) ** 2 - np.eye(n_nodes)
    solve = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True, rcond=1e-10)
    for _ in range(_ROUNDS):
        x, y = points.T
        pull = weight * distance / np.hypot(x[:, None] - x, y[:, None] - y).clip(1e-9)
        points = solve @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    turned: NDArray[np.float64] = points @ np.linalg.svd(points, full_matrices=False).Vh.T
    return turned
