"""What to tell a reader when options left some concepts out of the counts."""

from collections.abc import Mapping
from typing import Any


def counted_only(settings: Mapping[str, Any]) -> str | None:
    """The concepts that these `Concepts.settings` keep, in words that can follow "only". None for all."""
    limits = []
    if "max_concepts" in settings:
        limits.append(f"among the first {settings['max_concepts']:,} of a paper")
    if drops_rare(settings):
        limits.append(f"with at least {settings['min_frequency']:,} uses")
    return f"concepts {' and '.join(limits)}" if limits else None


def drops_rare(settings: Mapping[str, Any]) -> bool:
    """Whether rare concepts, and so most of the latest new ones, were left out."""
    return bool(settings["min_frequency"] > 1)


def omission_caution(settings: Mapping[str, Any]) -> str | None:
    """What the omissions do to the numbers. None if there are none."""
    if (kept := counted_only(settings)) is None:
        return None
    if not drops_rare(settings):
        return f"Only {kept} are counted. What is new, β and any forecast are of those alone."
    return (
        f"Only {kept} are counted. New concepts start out rare, so the share that is new, β and "
        "any forecast are lower than for all concepts, and say little about the field."
    )
