"""Time each rule of the family beside the textbook walk, in ns a step. `make bench` runs this.

Words after the command choose the rules whose names begin with them, as in `family.py decay gain --quick`.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from side_by_side import Compiled
from workloads import WORKLOADS, Workload, print_header, print_row, seconds

import errw

ROUNDS = 7
RULES = {
    "power 0": {"power": 0},
    "power 2": {"power": 2},
    "backtrack 0": {"backtrack": 0},
    "backtrack 0.5": {"backtrack": 0.5},
    "arc": {"reinforce": "arc"},
    "arc, power 0.5, backtrack 0.5": {"reinforce": "arc", "power": 0.5, "backtrack": 0.5},
    "node": {"reinforce": "node"},
    "decay 0.001": {"decay": 0.001},
    "decay 0.1": {"decay": 0.1},
    "decay 0.9": {"decay": 0.9},
    "decay 1": {"decay": 1},
    "gain log1p": {"gain": np.log1p},
    "gain [2, 0.5]": {"gain": [2, 0.5]},
    "gain [-0.09]": {"gain": [-0.09]},
}
DIRECTED = "directed, each edge both ways"


def measure(workload: Workload, rules: list[str]) -> dict[str, float]:
    """The best of some rounds, in which all take turns."""
    graph = workload.make()
    run = {"steps": workload.steps, "dw": workload.dw, "realizations": workload.walks, "rng": 1, "threads": 1}
    contenders: dict[str, Callable[[], object]] = {
        "textbook": partial(Compiled(graph).textbook(workload), workload.walks),
        **{
            name: partial(errw.simulate, graph, **rule, **run)
            for name, rule in RULES.items()
            if name in rules
        },
    }
    if DIRECTED in rules:
        contenders[DIRECTED] = partial(errw.simulate, errw.DiGraph.from_scipy(graph.to_scipy()), **run)
    best = np.min([[seconds(work) for work in contenders.values()] for _ in range(ROUNDS)], axis=0)
    return dict(zip(contenders, 1e9 * best / (workload.walks * workload.steps), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", nargs="*", default=[""], help="how the rules' names begin (default: all)")
    parser.add_argument("--quick", action="store_true", help="run 8 walks on D in place of 64")
    args = parser.parse_args()
    rules = [name for name in (*RULES, DIRECTED) if name.startswith(tuple(args.rules))]
    dense = replace(WORKLOADS["D"], walks=8) if args.quick else WORKLOADS["D"]
    columns = {"A": measure(WORKLOADS["A"], rules), "D": measure(dense, rules)}
    print_header("rule", *(f"{name}, {unit}" for name in columns for unit in ("ns", "÷ textbook")))
    for rule in columns["A"]:
        cells = (
            (f"{times[rule]:.0f}", f"{times[rule] / times['textbook']:.2f}") for times in columns.values()
        )
        print_row(rule, *(cell for pair in cells for cell in pair))


if __name__ == "__main__":
    main()
