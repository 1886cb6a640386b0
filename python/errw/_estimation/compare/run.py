"""`errw.compare`."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl

from errw import _core
from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.memory import require_memory
from errw._base.progress import progress
from errw._base.seeds import Rng, seed_for, seed_from
from errw._base.threads import usable_cores
from errw._estimation.compare import scores
from errw._estimation.compare.candidates import Candidate, candidates
from errw._estimation.compare.profile import Profile
from errw._estimation.compare.result import Comparison
from errw._estimation.compare.rivals import Rival, checked_rivals, rival_runs
from errw._estimation.compare.search import FittedModel, ParameterSearch
from errw._graph.graph import Graph, require_undirected
from errw._sequences.items import Codes
from errw._sequences.parse import Items
from errw._sequences.sequences import encode_one
from errw._statistics.null_models import shuffled
from errw._statistics.sample import Sample

_SHORTEST = 100
_LONGEST = 1_000_000
_DEFAULT_LENGTH = 10_000
_SHORTEST_CUT = 1_000
_SHARE_OF_GRAPH = 0.1
_FEWEST_REPEATS = 10
_BYTES_PER_ITEM = 100
# A realization spends part of its time under the interpreter lock, so more threads than this only queue.
_USEFUL_THREADS = 4


@fork_safe
def compare(
    sequence: Items,
    *,
    models: Mapping[str, Rival] | None = None,
    graph: Graph | None = None,
    length: int | None = None,
    realizations: int = 20,
    rng: Rng = None,
    threads: int | None = None,
) -> Comparison:
    """Rank the models of `errw.models`, and any of your own, by how well it reproduces a sequence.

    Each model is fitted to the Heaps' curve, and to M_l where the curve leaves a parameter free. All are then
    scored on the statistics that none was fitted to: inter-event times, entropy and the second-order
    exponent. The yardstick is the local shuffle, which has the right curve and no other order.

    Args:
        sequence: Integers or strings in a list, an array or a Series; a walk; or `Concepts`. It need not
            be a path in `graph`.
        models: More rivals, by name. Each is anything with a method `sample(length, rng=)` that takes an
            integer seed and returns so many items. They are scored as they are, with nothing fitted.
        graph: The walk runs on its largest component. Without one, the walk runs on the paper's small
            world, whose `m` and `p` are fitted too.
        length: How many items to compare, from the start. By default, up to 10,000; with a graph, no
            further than the sequence takes to find as many items as a tenth of its nodes, but at least
            1,000. The time taken grows in proportion.
        realizations: How many realizations of each model to score.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads to use. It never changes the result.

    Returns:
        The ranking, with each model's distances, parameters and curves.

    Raises:
        ValueError: The part compared has fewer than 100 items, fewer than 10 repeats, or one item only.
            Or one of `models` fails, returns another length, or has a name that is taken.

    Examples:
        >>> result = errw.compare(errw.urn(steps=300, rho=4, nu=2, rng=1), realizations=10, rng=1)
        >>> "urn" in result.best
        True
    """
    realizations = checks.integer("realizations", realizations, low=10, high=1000)
    seed, rivals = seed_from(rng), checked_rivals(models)
    workers = min(checks.threads(threads) or usable_cores(), _USEFUL_THREADS)
    graph = None if graph is None else require_undirected(graph).largest_component()
    codes = _part_to_compare(encode_one(sequence, "sequence"), length, graph)
    require_memory(
        f"{realizations} realizations of {len(codes):,} items", _BYTES_PER_ITEM * realizations * len(codes)
    )

    target, built_in = Profile(codes), candidates(len(codes), graph, seed)
    # These run first, so that a fault in one shows at once.
    of_rivals = {}
    for name, rival in rivals.items():
        with progress("Sampling a rival") as update:
            of_rivals[name] = rival_runs(name, rival, target, realizations, seed_for(seed, name), update)
    fits = _fit_all(built_in, target, realizations, seed, workers)
    runs = {name: fit.runs for name, fit in fits.items()} | of_rivals
    runs[scores.YARDSTICK] = [
        Profile(shuffled(codes, "local", seed_for(seed, scores.YARDSTICK, repeat)))
        for repeat in range(realizations)
    ]
    fitted_to = {model.name: model.fitted_to for model in built_in} | {scores.YARDSTICK: ["heaps"]}
    fitted_to |= {name: [] for name in rivals}
    table = scores.distance_table(target, runs, fitted_to)
    return Comparison(
        ranking=scores.ranking_table(target, runs, table),
        table=table,
        parameters=_parameter_table(built_in, fits),
        curves=scores.curve_table(target, runs),
        length=len(codes),
        realizations=realizations,
        seed=seed,
        version=_core.__version__,
    )


def _fit_all(
    models: list[Candidate], target: Profile, realizations: int, seed: int, workers: int
) -> dict[str, FittedModel]:
    fits: dict[str, FittedModel] = {}
    with ThreadPoolExecutor(workers) as pool, progress("Fitting models") as update:
        for model in models:
            search = ParameterSearch(model, target, seed_for(seed, model.name), pool)
            fits[model.name] = search.fit(realizations, lambda done: update((len(fits) + done) / len(models)))
    return fits


def _parameter_table(models: list[Candidate], fits: dict[str, FittedModel]) -> pl.DataFrame:
    rows = [
        (model.name, parameter.name, float(fits[model.name].values[parameter.name]), parameter.fixed_by)
        for model in models
        for parameter in model.parameters
    ]
    return pl.DataFrame(rows, schema=["model", "parameter", "value", "fixed_by"], orient="row")


def _part_to_compare(codes: Codes, length: int | None, graph: Graph | None) -> Codes:
    if len(codes) < _SHORTEST:
        raise ValueError(f"sequence must have at least {_SHORTEST} items to compare models, got {len(codes)}")
    if length is not None:
        codes = codes[: checks.integer("length", length, low=_SHORTEST, high=min(len(codes), _LONGEST))]
    else:
        codes = codes[:_DEFAULT_LENGTH]
        if graph is not None:
            # A graph made from the sequence holds only what the sequence found. A walk that gets through
            # much of it runs out of new nodes, as the sequence did not.
            within = (Sample(codes).distinct() <= _SHARE_OF_GRAPH * graph.n_nodes).sum()
            codes = codes[: max(int(within), _SHORTEST_CUT)]
    distinct = len(np.unique(codes))
    if distinct == 1 or len(codes) - distinct < _FEWEST_REPEATS:
        raise ValueError(
            f"sequence must have at least 2 distinct items and {_FEWEST_REPEATS} repeats to compare models, "
            f"got {distinct:,} distinct among its first {len(codes):,}"
        )
    return codes
