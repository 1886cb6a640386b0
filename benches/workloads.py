"""The graphs and settings that the benchmarks share."""

import os
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import errw


@dataclass(frozen=True)
class Workload:
    make: Callable[[], errw.Graph]
    dw: float
    steps: int
    walks: int = 64


def heavy_tailed(n: int = 100_000, mean_degree: float = 170) -> errw.Graph:
    """A Chung–Lu graph shaped like the paper's astronomy network, with hubs above degree 20,000."""
    rng = np.random.default_rng(1)
    fitness = (np.arange(n) + 5.0) ** -0.7
    ends = rng.choice(n, size=(int(1.05 * n * mean_degree / 2), 2), p=fitness / fitness.sum())
    with warnings.catch_warnings(action="ignore", category=errw.DataWarning):
        return errw.Graph.from_edges(rng.permutation(n)[ends], n_nodes=n)


def overlapping_cliques(papers: int = 35_000) -> errw.Graph:
    """A graph shaped like one of concepts: an urn deals some ten items to each paper, which links them."""
    sizes = 2 + np.random.default_rng(1).negative_binomial(4, 1 / 3, papers)
    items = errw.shuffle(errw.urn(steps=sizes.sum(), rho=6, nu=4, n0=12_000, rng=1), kind="global", rng=1)
    groups = np.split(np.asarray(items), sizes.cumsum()[:-1])
    ends = np.concatenate([group[np.transpose(np.triu_indices(len(group), 1))] for group in groups])
    with warnings.catch_warnings(action="ignore", category=errw.DataWarning):
        return errw.Graph.from_edges(ends).largest_component()


def concept_graph() -> errw.Graph:
    """That of the corpus that the environment variable ERRW_BENCH_CORPUS names, or else a generated one."""
    if corpus := os.environ.get("ERRW_BENCH_CORPUS"):
        return errw.read_corpus(corpus).concepts().graph().largest_component()
    return overlapping_cliques()


def with_heavy_weights(graph: errw.Graph) -> errw.Graph:
    """The graph with weights from a Pareto law of exponent 1.5, whose mean is 3."""
    weights = 1 + np.random.default_rng(1).pareto(1.5, graph.n_edges)
    return errw.Graph.from_edges(graph.edges, n_nodes=graph.n_nodes, weights=weights)


def dense_random() -> errw.Graph:
    return errw.erdos_renyi(10**5, mean_degree=80, rng=1)


WORKLOADS = {
    "A": Workload(lambda: errw.small_world(10**5, m=1, p=0.02, rng=1), 0.01, 50_000),
    "B": Workload(lambda: errw.small_world(10**5, m=1, p=0.02, rng=1), 1, 50_000),
    "C": Workload(lambda: errw.small_world(10**6, m=2, p=0.1, rng=1), 0.1, 10**5),
    "D": Workload(dense_random, 10, 10**5),
    "E": Workload(heavy_tailed, 330, 10**6),
    "F": Workload(concept_graph, 1, 10**4, walks=512),
    "G": Workload(lambda: with_heavy_weights(dense_random()), 10, 10**5),
    "H": Workload(dense_random, 1, 5 * 10**6, walks=8),
}


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    """The time of one call: wall time, unless another clock is given."""
    started = clock()
    work()
    return clock() - started


def print_row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
