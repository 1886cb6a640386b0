"""Dealing paths into folds, so that each can be predicted from the others."""

from itertools import pairwise

import numpy as np

from errw._models.walk_paths import Integers, Paths
from errw._models.walk_steps import Floats

#: So many different paths are needed to hold some out, and to take an error from their spread.
FEWEST_PATHS = 10


def originals(paths: Paths) -> Integers:
    """A number from 0 for each path, which its copies share.

    Copies stay in one fold and count as one observation, since they may be one walker's habit or one record.
    """
    numbers: dict[bytes, int] = {}
    bounds = pairwise([0, *paths.lengths.cumsum().tolist()])
    return np.array([numbers.setdefault(paths.nodes[i:j].tobytes(), len(numbers)) for i, j in bounds])


def long_count(paths: Paths, original: Integers) -> int:
    """How many different paths have two steps or more. A first step tells nothing of any rule."""
    return len(np.unique(original[paths.lengths > 2]))


def totals(original: Integers, values: Floats) -> Floats:
    """The sum of the `values` of each original."""
    return np.bincount(original, values).astype(np.float64)


def dealt(paths: Paths, original: Integers, count: int, seed: int) -> Integers:
    """The fold of each path, out of `count`. The long paths are dealt out evenly."""
    is_long = np.bincount(original, paths.lengths > 2) > 0
    order = np.lexsort((np.random.default_rng(seed).random(len(is_long)), is_long))
    return np.argsort(order)[original] % count
