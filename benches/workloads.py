"""The graphs and settings that the benchmarks share."""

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


def heavy_tailed(n: int = 100_000, mean_degree: float = 170) -> errw.Graph:
    """A Chung–Lu graph shaped like the paper's astronomy network, with hubs above degree 20,000."""
    rng = np.random.default_rng(1)
    fitness = (np.arange(n) + 5.0) ** -0.7
    ends = rng.choice(n, size=(int(1.05 * n * mean_degree / 2), 2), p=fitness / fitness.sum())
    with warnings.catch_warnings(action="ignore", category=errw.DataWarning):
        return errw.Graph.from_edges(rng.permutation(n)[ends], n_nodes=n)


WORKLOADS = {
    "A": Workload(lambda: errw.small_world(10**5, m=1, p=0.02, rng=1), 0.01, 50_000),
    "B": Workload(lambda: errw.small_world(10**5, m=1, p=0.02, rng=1), 1, 50_000),
    "C": Workload(lambda: errw.small_world(10**6, m=2, p=0.1, rng=1), 0.1, 10**5),
    "D": Workload(lambda: errw.erdos_renyi(10**5, mean_degree=80, rng=1), 10, 10**5),
    "E": Workload(heavy_tailed, 330, 10**6),
}


def seconds(work: Callable[[], object]) -> float:
    """The wall time of one call."""
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def print_row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
