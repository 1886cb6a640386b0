"""Time walkers beside the textbook walk, and coupled urns beside the plain urn. `make bench` runs this."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from side_by_side import Compiled
from workloads import WORKLOADS, Workload, print_header, print_row

import errw

ROUNDS = 5
# One walker has no one to share with, so its sharing changes nothing.
GROUPS = [(1, 1), *((walkers, sharing) for walkers in (10, 100) for sharing in (0, 0.5, 1))]
URNS = [(10, 5), (10, 1)]
EXPLORERS = 1000
DRAWS = 4 * 10**6


def best_times(contenders: Mapping[str, Callable[[], object]], items: int) -> dict[str, float]:
    """Ns an item, in the best of some rounds. It is processor time, which other programs disturb less."""

    def timed(work: Callable[[], object]) -> float:
        started = time.process_time()
        work()
        return time.process_time() - started

    best = np.min([[timed(work) for work in contenders.values()] for _ in range(ROUNDS)], axis=0)
    return dict(zip(contenders, 1e9 * best / items, strict=True))


def simulation(model: errw.models.Model, length: int, realizations: int) -> Callable[[], object]:
    return partial(model.simulate, length, realizations=realizations, rng=1, threads=1)


def time_walkers(workload: Workload) -> dict[str, float]:
    """A group takes the workload's steps together."""
    graph = workload.make()
    contenders: dict[str, Callable[[], object]] = {
        "textbook": partial(Compiled(graph).textbook(workload), workload.walks)
    }
    for walkers, sharing in GROUPS:
        model = errw.models.Walkers(graph, dw=workload.dw, walkers=walkers, sharing=sharing)
        contenders[f"{walkers}, sharing {sharing}"] = simulation(
            model, workload.steps + walkers, workload.walks
        )
    return best_times(contenders, workload.walks * workload.steps)


def main() -> None:
    # D's steps are slow, so it gets fewer of its walks.
    columns = {"A": time_walkers(WORKLOADS["A"]), "D": time_walkers(replace(WORKLOADS["D"], walks=16))}
    print_header("walkers", *(f"{name}, {unit}" for name in columns for unit in ("ns", "÷ textbook")))
    for group in columns["A"]:
        cells = []
        for times in columns.values():
            cells += [f"{times[group]:.0f}", f"{times[group] / times['textbook']:.2f}"]
        print_row(group, *cells)

    network = errw.watts_strogatz(EXPLORERS, m=2, p=0.1, rng=1)
    print_header("rho", "nu", "rounds", "plain urn, ns", "coupled urns, ns", "ratio")
    for rho, nu in URNS:
        models = {
            "plain": errw.models.Urn(rho=rho, nu=nu, n0=nu + 1),
            "coupled": errw.models.CoupledUrns(network, rho=rho, nu=nu),
        }
        for length in (DRAWS // 4, DRAWS):
            runs = {name: simulation(model, length, DRAWS // length) for name, model in models.items()}
            plain, coupled = best_times(runs, DRAWS).values()
            print_row(
                rho, nu, length // EXPLORERS, f"{plain:.0f}", f"{coupled:.0f}", f"{coupled / plain:.2f}"
            )


if __name__ == "__main__":
    main()
