"""Observed paths beside walks that have the same starts and lengths."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from errw._base.fork import fork_safe
from errw._base.seeds import seed_for
from errw._estimation.beside import MEDIAN_GAP, Measured, check_table, simulation_count
from errw._models.reinforced_walk import ReinforcedWalk, engine_walk
from errw._models.walk_paths import Integers, Paths
from errw._statistics.heaps_fit import log_times
from errw._statistics.sample import Sample
from errw._statistics.statistic import Number

_NUMBERS = (
    Number(
        name="distinct",
        label="Distinct nodes in a path",
        if_lower="finds fewer nodes",
        if_higher="finds more nodes",
        slight_share=0.05,
    ),
    Number(
        name="returns",
        label="Steps to a node seen before",
        style=".1%",
        if_lower="returns less often",
        if_higher="returns more often",
        slight=0.002,
        slight_share=0.1,
    ),
    Number(
        name="straight_back",
        label="Steps straight back",
        style=".1%",
        if_lower="goes straight back less often",
        if_higher="goes straight back more often",
        slight=0.002,
        slight_share=0.1,
    ),
    MEDIAN_GAP,
)
CHECKED = {number.name: number for number in _NUMBERS}
# S(t) is drawn as far as this many paths reach, or all of them.
_FEWEST_PATHS = 10


@fork_safe
def checked(model: ReinforcedWalk, paths: Paths, seed: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`Inference.check` and `Inference.curves`."""
    starts, lengths = paths.nodes[paths.lengths.cumsum() - paths.lengths], paths.lengths.astype(np.uint32)
    samples = {"data": [Sample.of_several(paths.nodes, paths.lengths)]}
    for name, walk in {"model": model, "plain": ReinforcedWalk(model.graph, dw=0)}.items():
        seeds = (seed_for(seed, name, index) for index in range(simulation_count(len(paths.nodes))))
        walked = (engine_walk(walk, int(lengths.max())).paths_from(starts, lengths, one) for one in seeds)
        samples[name] = [Sample.of_several(nodes, paths.lengths) for nodes in walked]
    simulated = {name: [_measured(sample) for sample in each] for name, each in samples.items()}
    [real] = simulated.pop("data")
    curves = [_curves(each).select(pl.lit(name).alias("series"), pl.all()) for name, each in samples.items()]
    return check_table(real, simulated, CHECKED), pl.concat(curves)


def _measured(sample: Sample) -> Measured:
    gaps, steps = _gaps(sample), len(sample) - len(sample.lengths)
    return {
        "distinct": (len(sample) - len(gaps)) / len(sample.lengths),
        "returns": len(gaps) / steps,
        "straight_back": int((gaps == 2).sum()) / steps,
        "median_gap": float(np.median(gaps)) if len(gaps) else None,
    }


def _curves(samples: Sequence[Sample]) -> pl.DataFrame:
    """The mean S(t), and the share of the steps that return after at least each gap."""
    lengths = samples[0].lengths
    t = log_times(1, int(np.sort(lengths)[-min(_FEWEST_PATHS, len(lengths))]))
    times = samples[0].times()
    distinct = (
        np.mean([np.bincount(times, sample.distinct())[t] for sample in samples], axis=0)
        / np.bincount(times)[t]
    )
    gaps, least = (
        np.sort(np.concatenate([_gaps(sample) for sample in samples])),
        log_times(2, max(int(lengths.max()), 2)),
    )
    share = (len(gaps) - np.searchsorted(gaps, least)) / (len(samples) * (lengths - 1).sum())
    return pl.DataFrame(
        {
            "statistic": ["heaps"] * len(t) + ["gaps"] * len(least),
            "x": np.append(t, least),
            "value": np.append(distinct, share),
        }
    )


def _gaps(sample: Sample) -> Integers:
    return sample.gap_sizes().cast(pl.Int64).to_numpy()
