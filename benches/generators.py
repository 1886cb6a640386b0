"""Time errw's generators beside igraph's, at a million nodes."""

import igraph
from workloads import print_header, print_row, seconds

import errw

N = 10**6
PAIRS = {
    "watts_strogatz, m = 2, p = 0.1": (
        lambda: errw.watts_strogatz(N, m=2, p=0.1, rng=1),
        lambda: igraph.Graph.Watts_Strogatz(1, N, 2, 0.1),
    ),
    "small_world, against the same": (
        lambda: errw.small_world(N, m=2, p=0.1, rng=1),
        lambda: igraph.Graph.Watts_Strogatz(1, N, 2, 0.1),
    ),
    "erdos_renyi, mean degree 10": (
        lambda: errw.erdos_renyi(N, mean_degree=10, rng=1),
        lambda: igraph.Graph.Erdos_Renyi(n=N, p=10 / (N - 1)),
    ),
    "barabasi_albert, m = 3": (
        lambda: errw.barabasi_albert(N, m=3, rng=1),
        lambda: igraph.Graph.Barabasi(N, 3),
    ),
    "ring": (lambda: errw.ring(N), lambda: igraph.Graph.Ring(N)),
    "lattice, 1000 × 1000": (lambda: errw.lattice((1000, 1000)), lambda: igraph.Graph.Lattice([1000, 1000])),
    "complete, n = 2,000": (lambda: errw.complete(2000), lambda: igraph.Graph.Full(2000)),
}

if __name__ == "__main__":
    print_header("generator", "errw, ms", "igraph, ms", "ratio")
    for name, pair in PAIRS.items():
        ours, theirs = (1e3 * min(seconds(make) for _ in range(3)) for make in pair)
        print_row(name, f"{ours:.0f}", f"{theirs:.0f}", f"{theirs / ours:.1f}")
