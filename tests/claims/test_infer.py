"""How often the verdict of `infer` makes each of its claims."""

from functools import cache

import numpy as np
import pytest
from claim_rates import DATA_SETS, check_rate

import errw

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::errw.DataWarning")]


def inferred(
    seed,
    *,
    nodes=100,
    count=150,
    steps=20,
    sigma=0,
    known=False,
    directed=False,
    copies=False,
    built=False,
    fitted=None,
    **rule,
):
    """Paths on links whose popularity is log-normal with this `sigma`, and hidden unless it is `known`."""
    random, kind = np.random.default_rng(seed), errw.DiGraph if directed else errw.Graph
    edges = errw.small_world(nodes, m=3, p=0.2, rng=seed).edges
    if directed:
        edges = np.vstack([edges, edges[:, ::-1]])[random.random(2 * len(edges)) < 0.7]
    true = kind.from_edges(edges, weights=random.lognormal(0, sigma, len(edges)), n_nodes=nodes)
    paths = errw.walks(true, steps=steps, realizations=count, rng=seed, **{"dw": 0} | rule)
    if copies:
        paths = paths.repeat(random.zipf(2, count).clip(max=30), axis=0)
    graph = kind.from_paths(paths) if built else true if known else kind.from_edges(edges, n_nodes=nodes)
    options = {"fit": ["dw", "backtrack"], "reinforce": rule.get("reinforce", "edge")} | (fitted or {})
    return errw.infer(graph, paths, by="label" if built else "number", rng=seed, **options)


DW_ALONE, WITH_POWER = {"fit": "dw"}, {"fit": ["dw", "backtrack", "power"]}
WITH_DECAY = {"fit": ["dw", "decay"]}
DATA = {
    "plain walks": {"fitted": DW_ALONE},
    "popular links": {"sigma": 1, "fitted": DW_ALONE},
    "popular links, few paths a node": {"sigma": 2, "nodes": 1000},
    "popular links, directed": {"sigma": 1, "directed": True, "fitted": {"reinforce": "node"}},
    "popular links, copied paths": {"sigma": 1, "copies": True},
    "popular links, graph built from the paths": {"sigma": 1, "nodes": 400, "built": True},
    "popular links, one long path": {"sigma": 1, "count": 1, "steps": 2000},
    "popular links that the graph's weights give": {"sigma": 1, "known": True},
    "a habit of going back": {"backtrack": 4, "fitted": DW_ALONE},
    "reinforced edges": {"dw": 2, "fitted": DW_ALONE},
    "reinforced edges, popular links": {"dw": 2, "sigma": 1},
    "reinforced edges, copied paths": {"dw": 2, "copies": True},
    "reinforced edges, graph built from the paths": {"dw": 2, "nodes": 200, "built": True},
    "reinforced edges, seldom going back": {"dw": 2, "backtrack": 0.5},
    "reinforced arcs": {"dw": 2, "reinforce": "arc"},
    "reinforced nodes": {"dw": 2, "reinforce": "node"},
    "reinforced edges, power 0.3": {"dw": 2, "power": 0.3, "fitted": WITH_POWER},
    "reinforced edges, power 1": {"dw": 2, "fitted": WITH_POWER},
}
LASTING = {
    "plain walks": {},
    "popular links": {"sigma": 1},
    "a habit of going back": {"backtrack": 4},
    "reinforced edges": {"dw": 2},
    "reinforced edges, popular links": {"dw": 2, "sigma": 1},
    "reinforced edges, often going back": {"dw": 2, "backtrack": 3},
    "reinforced edges, power 0.3": {"dw": 2, "power": 0.3},
    "reinforced edges, copied paths": {"dw": 2, "copies": True},
}
FADING = {
    "fading edges": {"dw": 4, "decay": 0.2},
    "fading edges, popular links": {"dw": 4, "decay": 0.2, "sigma": 1},
    "fading nodes": {"dw": 4, "decay": 0.2, "reinforce": "node"},
}
DATA |= {f"decay fitted to {name}": one | {"fitted": WITH_DECAY} for name, one in (LASTING | FADING).items()}


@cache
def results(data):
    return [inferred(seed, **DATA[data]) for seed in range(DATA_SETS)]


def says(*phrases):
    return lambda found: any(phrase in found.verdict for phrase in phrases)


def names_best(*rules):
    """Whether the verdict names one of these rules, with neither a rival nor a doubt."""
    is_named = says(*(f"reinforced {rule}s predict best:" for rule in rules))
    return lambda found: is_named(found) and "could give that gain" not in found.verdict


def excludes_one(name):
    def is_made(found):
        low, high = getattr(found, f"{name}_interval")
        return not low <= 1 <= high

    return is_made


POPULAR = [data for data in DATA if data.startswith("popular")]
UNREINFORCED = ["plain walks", *POPULAR, "a habit of going back"]
# Each claim, its test, the data without its signal, and the data with it.
CLAIMS = {
    "paths are reinforced": (
        says("The paths favour", "more than popular links explain"),
        UNREINFORCED,
        [
            "reinforced edges",
            "reinforced edges, popular links",
            "reinforced edges, copied paths",
            "reinforced edges, graph built from the paths",
            "reinforced arcs",
            "reinforced nodes",
        ],
    ),
    "a reinforced rule predicts best": (names_best("edge", "arc", "node"), UNREINFORCED, []),
    "reinforced edges predict best": (
        names_best("edge"),
        ["reinforced arcs", "reinforced nodes"],
        ["reinforced edges"],
    ),
    "reinforced arcs predict best": (
        names_best("arc"),
        ["reinforced edges", "reinforced nodes", "reinforced edges, popular links"],
        ["reinforced arcs"],
    ),
    "reinforced nodes predict best": (
        names_best("node"),
        ["reinforced edges", "reinforced arcs", "reinforced edges, popular links"],
        ["reinforced nodes"],
    ),
    "some links are more popular than the graph says": (
        says("more popular than the graph says"),
        [
            "plain walks",
            "a habit of going back",
            "popular links that the graph's weights give",
            "reinforced edges, copied paths",
        ],
        ["popular links", "popular links, directed"],
    ),
    "dw rests on steps straight back": (
        says("rests on"),
        ["plain walks", "popular links", "reinforced edges"],
        ["a habit of going back"],
    ),
    "the interval of backtrack excludes 1": (
        excludes_one("backtrack"),
        ["popular links that the graph's weights give", "reinforced edges, power 1"],
        ["reinforced edges, seldom going back"],
    ),
    "the interval of power excludes 1": (
        excludes_one("power"),
        ["reinforced edges, power 1"],
        ["reinforced edges, power 0.3"],
    ),
    "memory fades": (
        says("Memory fades"),
        [f"decay fitted to {name}" for name in LASTING],
        [f"decay fitted to {name}" for name in FADING],
    ),
    "the fitted walk misses the paths": (
        lambda found: "matches the paths" not in found.verdict,
        ["plain walks", "reinforced edges", "reinforced arcs", "reinforced nodes"],
        ["a habit of going back"],
    ),
}


@pytest.mark.parametrize(
    ("claim", "data"),
    [(claim, data) for claim, (_, without, having) in CLAIMS.items() for data in (*without, *having)],
)
def test_a_claim_follows_its_signal(claim, data):
    is_made, _, having = CLAIMS[claim]
    check_rate(claim, data, has_signal=data in having, made=map(is_made, results(data)))
