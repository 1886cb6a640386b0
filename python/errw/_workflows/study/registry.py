"""The sections of a study, and choosing among them."""

import reprlib
from collections.abc import Iterable
from typing import Any

from errw._base.wording import listed
from errw._workflows.sections import Section
from errw._workflows.study import combinations, contributors, sequence, sizes, topics, trends, walk

#: In the order in which they run. The fields come first, so that too large a `length` is refused at once.
SECTIONS: list[Section[Any]] = [
    sizes.FIELDS,
    sequence.CORRELATIONS,
    sequence.NOVELTY,
    sequence.FORECAST,
    trends.TRENDS,
    topics.TOPICS,
    contributors.CONTRIBUTORS,
    combinations.COMBINATIONS,
    walk.WALK,
    sequence.COMPARISON,
    sequence.EXPLANATION,
    sizes.SIZES,
]


def section_names(sections: str | Iterable[str] | None) -> tuple[str, ...]:
    """The sections that the argument `sections` stands for, with its groups spelt out. None is all."""
    groups = {section.name: section.group for section in SECTIONS if section.group is not None}
    if sections is None:
        return tuple(groups)
    asked = list(sections) if isinstance(sections, Iterable) and not isinstance(sections, str) else [sections]
    if not all(isinstance(name, str) for name in asked):
        raise TypeError(f"sections must be a list of names, got {reprlib.repr(sections)}")
    unknown = [name for name in asked if name not in groups and name not in groups.values()]
    if unknown or not asked:
        members = (
            f"{group} ({', '.join(name for name in groups if groups[name] == group)})"
            for group in dict.fromkeys(groups.values())
        )
        problem = f"there is no section {unknown[0]!r}" if unknown else "sections must not be empty"
        raise ValueError(f"{problem}; the groups and their sections are {listed(list(members))}")
    return tuple(name for name, group in groups.items() if name in asked or group in asked)
