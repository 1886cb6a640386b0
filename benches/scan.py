"""Look for settings in which the default sampler is slower than the textbook walk or errw's other methods."""

import argparse
import itertools
import math
import re
import time
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial

import polars as pl
from side_by_side import Compiled
from workloads import Workload, overlapping_cliques, print_header, print_row, seconds, with_heavy_weights

import errw
from errw import _core
from errw._graph.base import unwrap

GRAPHS: dict[str, Callable[[], errw.Graph]] = {
    "small world, degree 2": lambda: errw.small_world(10**5, m=1, p=0.02, rng=1),
    "Watts–Strogatz, degree 6": lambda: errw.watts_strogatz(10**5, m=3, p=0.1, rng=1),
    "Barabási–Albert, degree 4": lambda: errw.barabasi_albert(10**5, m=2, rng=1),
    "Erdős–Rényi, degree 12": lambda: errw.erdos_renyi(10**5, mean_degree=12, rng=1).largest_component(),
    "Erdős–Rényi, degree 80, 2,000 nodes": lambda: errw.erdos_renyi(2000, mean_degree=80, rng=1),
    "cliques": overlapping_cliques,
}
DWS = (0.1, 3, 30, 1000)
#: The steps of a walk, and how many walks.
SIZES = ((1000, 256), (20_000, 16), (100_000, 16), (200_000, 1))
METHODS = ("trail", "lists", "fenwick")
COLUMNS = ("graph", "weighted", "dw", "steps", "walks")
TOLERATED = 1.3
MORE_ROUNDS = 5


def simulate(graph: errw.Graph, workload: Workload, sampler: str) -> None:
    """The engine's own call, since only it can be told to use each method."""
    walk = _core.Walk(unwrap(graph), workload.dw, "edge", 1.0, 1.0, None, sampler)
    _core.Model.walk(walk).simulate(workload.steps, workload.walks, 1, 1, None)


def measure(graph: errw.Graph, compiled: Compiled, workload: Workload, rounds: int) -> dict[str, float]:
    """Ns of processor time a step, as the best of some rounds in which all take turns.

    A setting that looks slow gets more rounds for every contender, to tell that from noise.
    """
    contenders = {name: partial(simulate, graph, workload, name) for name in ("auto", *METHODS)}
    contenders["textbook"] = partial(compiled.textbook(workload), workload.walks)
    best, order = dict.fromkeys(contenders, math.inf), deque(contenders)
    for done in range(rounds + MORE_ROUNDS):
        if done == rounds and not is_slow(best):
            break
        for name in order:
            spent = seconds(contenders[name], time.process_time)
            best[name] = min(best[name], spent * 1e9 / (workload.steps * workload.walks))
        order.rotate()  # Whichever comes first finds the caches and the allocator cold.
    return best


def ratios(times: Mapping[str, float]) -> tuple[float, float]:
    """The default's time over that of the textbook walk, and over that of the best method."""
    return times["auto"] / times["textbook"], times["auto"] / min(times[name] for name in METHODS)


def is_slow(times: Mapping[str, float]) -> bool:
    to_textbook, to_best = ratios(times)
    return to_textbook > 1 or to_best > TOLERATED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--csv", help="a file for all the times")
    parser.add_argument(
        "--only", default="", help="a pattern for the rows to run, such as 'degree 2 . False . .* 200000'"
    )
    options = parser.parse_args()
    rows, slow, behind = [], 0, 0
    print_header(*COLUMNS, "÷ textbook", "÷ best method")
    for (name, make), is_weighted in itertools.product(GRAPHS.items(), (False, True)):
        settings = [(name, is_weighted, float(dw), *size) for dw, size in itertools.product(DWS, SIZES)]
        chosen = [setting for setting in settings if re.search(options.only, " | ".join(map(str, setting)))]
        if not chosen:
            continue
        graph = with_heavy_weights(make()) if is_weighted else make()
        compiled = Compiled(graph)
        for setting in chosen:
            dw, steps, walks = setting[2:]
            times = measure(graph, compiled, Workload(make, dw, steps, walks), options.rounds)
            rows.append(dict(zip(COLUMNS, setting, strict=True)) | times)
            behind += times["auto"] > times["textbook"]
            if is_slow(times):
                slow += 1
                print_row(*setting, *(f"{ratio:.2f}" for ratio in ratios(times)))
    if options.csv:
        pl.DataFrame(rows).write_csv(options.csv)
    print(f"\nThe default is slow in {slow} of {len(rows)} settings, and behind the textbook in {behind}.")


if __name__ == "__main__":
    main()
