"""The user's own models in a comparison."""

import reprlib
from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np

from errw._estimation.compare.profile import Profile
from errw._estimation.compare.scores import OBSERVED, YARDSTICK
from errw._estimation.compare.search import RUNS_PER_REALIZATION
from errw._estimation.compare.verdict import series_title
from errw._models.registry import variant_titles
from errw._sequences.parse import Items
from errw._sequences.sequences import encode_one

# Every library takes a seed below this.
_SEEDS = 2**32


class Rival(Protocol):
    """Anything that draws a sequence of `length` items from a seed."""

    def sample(self, length: int, /, *, rng: int) -> Items: ...


def checked_rivals(models: Mapping[str, Rival] | None) -> Mapping[str, Rival]:
    """The `models` of `compare`."""
    if models is None:
        return {}
    if not isinstance(models, Mapping):
        raise TypeError(f"models must be a dictionary from names to models, got {reprlib.repr(models)}")
    own = (*variant_titles(), OBSERVED, YARDSTICK)
    for name, model in models.items():
        if not isinstance(name, str) or not name.strip():
            raise TypeError(f"each name in models must be text that is not blank, got {reprlib.repr(name)}")
        if name in (*own, *map(series_title, own)):
            raise ValueError(f"models must not have the name {name!r}, which the comparison uses itself")
        if not callable(getattr(model, "sample", None)):
            raise TypeError(
                f"models[{name!r}] must have a method sample(length, rng=), got {reprlib.repr(model)}"
            )
    return models


def rival_runs(
    name: str, rival: Rival, target: Profile, realizations: int, seed: int, advance: Callable[[float], None]
) -> list[Profile]:
    """The realizations to score: as for a fitted model, those whose Heaps' curve is nearest to the target's.

    They are drawn one at a time, since a rival need not be safe in threads.
    """
    seeds = np.random.default_rng(seed).choice(_SEEDS, RUNS_PER_REALIZATION * realizations, replace=False)
    runs = []
    for one in seeds.tolist():
        runs.append(_realized(name, rival, len(target), one))
        advance(len(runs) / len(seeds))
    return sorted(runs, key=lambda run: run.distance(target, "heaps"))[:realizations]


def _realized(name: str, rival: Rival, length: int, seed: int) -> Profile:
    call = f"models[{name!r}].sample({length}, rng={seed})"
    try:
        items = rival.sample(length, rng=seed)
    except Exception as error:
        raise ValueError(f"{call} raised {error!r}") from error
    codes = encode_one(items, f"the result of {call}")
    if len(codes) != length:
        raise ValueError(f"{call} must return {length:,} items, got {len(codes):,}")
    return Profile(codes)
