"""A comparison in plain words."""

from collections.abc import Iterable

import polars as pl

from errw._compare.scores import OBSERVED, YARDSTICK

MODELS = {
    "walk": "reinforced walk",
    "urn": "plain urn",
    "semantic_urn": "semantic urn",
    "triggered_walk": "walk with triggering",
}
SERIES = {OBSERVED: "sequence", **MODELS, YARDSTICK: "local shuffle"}
STATISTICS = {
    "heaps": "Heaps' curve",
    "interevent_times": "inter-event times",
    "entropy": "entropy",
    "subsequence_counts": "subsequence counts",
    "second_order": "second-order exponent",
}


def verdict(ranking: pl.DataFrame, table: pl.DataFrame) -> str:
    """Which models are closest, whether they beat the yardstick, and what they still get wrong."""
    leaders = ranking.filter("among_best")
    first, *others = leaders["model"]
    if others:
        rivals = listed(f"the {MODELS[model]}" for model in others)
        sentences = [f"The {MODELS[first]} comes closest, but cannot be told apart from {rivals}."]
    else:
        sentences = [f"The {MODELS[first]} comes closest, clearly ahead of the other models."]
    if not ranking["beats_shuffle"].any():
        sentences.append("No model fits clearly better than the shuffled sequence does.")
    elif leaders["beats_shuffle"][0]:
        sentences.append(f"The {MODELS[first]} fits better than the shuffled sequence does.")
    return " ".join(sentences + [_faults(model, table) for model in leaders["model"]])


def listed(words: Iterable[str]) -> str:
    """The words as "a, b and c"."""
    *rest, last = words
    return f"{', '.join(rest)} and {last}" if rest else last


def _faults(model: str, table: pl.DataFrame) -> str:
    missed = table.filter(~pl.col("matches"), model=model)["statistic"]
    if missed.is_empty():
        return f"The {MODELS[model]} matches every statistic, within its own spread."
    return f"The {MODELS[model]} does not reproduce the {listed(STATISTICS[name] for name in missed)}."
