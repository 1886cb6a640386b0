"""A comparison in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from errw._base.wording import listed
from errw._estimation.compare.scores import OBSERVED, YARDSTICK
from errw._models.registry import variant_titles
from errw._statistics.registry import STATISTICS

_Rows: TypeAlias = Sequence[Mapping[str, Any]]


def series_title(name: str) -> str:
    """How a sentence calls a model, the sequence or the yardstick. Any other model keeps its name."""
    return ({OBSERVED: "sequence", YARDSTICK: "local shuffle"} | variant_titles()).get(name, name)


def statistic_title(name: str) -> str:
    """How a sentence calls a statistic."""
    return STATISTICS[name].title if name in STATISTICS else name


def verdict(ranking: _Rows, table: _Rows) -> str:
    """Which models are closest, whether they beat the yardstick, and what they still get wrong."""
    leaders = [row for row in ranking if row["among_best"]]
    first, *others = (series_title(row["model"]) for row in leaders)
    if others:
        rivals = listed((f"the {title}" for title in others), "or")
        sentences = [f"The {first} comes closest, but cannot be told apart from {rivals}."]
    elif leaders[0]["beats_shuffle"]:
        sentences = [f"The {first} comes closest, clearly ahead of the other models."]
    else:
        # To be ahead of models that do worse than a shuffle says nothing for this one.
        sentences = [f"The {first} comes closest."]
    if not any(row["beats_shuffle"] for row in ranking):
        sentences.append("No model fits clearly better than the shuffled sequence does.")
    elif leaders[0]["beats_shuffle"]:
        sentences.append(f"The {first} fits better than the shuffled sequence does.")
    return " ".join([*sentences, *_faults([row["model"] for row in leaders], table)])


def _faults(models: list[str], table: _Rows) -> Iterator[str]:
    """A sentence on what is missed, for each group of models that miss the same."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for model in models:
        missed = [row["statistic"] for row in table if row["model"] == model and not row["matches"]]
        groups.setdefault(tuple(map(statistic_title, missed)), []).append(series_title(model))
    for statistics, titles in groups.items():
        subject = "The " + listed([titles[0], *(f"the {title}" for title in titles[1:])])
        do, match = ("does", "matches") if len(titles) == 1 else ("do", "match")
        if statistics:
            yield f"{subject} {do} not reproduce the {listed(statistics, 'or')}."
        else:
            yield f"{subject} {match} every statistic, within the spread of realizations."
