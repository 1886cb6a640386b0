"""How a statistic of a sequence differs from that of its shuffles, in numbers and in plain words.

A difference counts only if it is too large for chance, at a level of about 0.001, and also large enough to
see: with a million items, chance explains almost nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._base.wording import listed

#: +1 is the way a reinforced walk differs from a shuffle, -1 the other way, and 0 no clear difference.
Sign: TypeAlias = Literal[-1, 0, 1]

#: The smallest difference that can be seen, on a scale from 0 to 1.
VISIBLE = 0.02
#: A normal deviate is further from 0 than this with probability 0.001.
UNLIKELY_DEVIATE = 3.3


class Evidence(NamedTuple):
    """What a finding rests on: a statistic's table for each series, and the sizes behind them."""

    tables: Mapping[str, pl.DataFrame]
    realizations: int
    shuffles: int

    @property
    def variance_factor(self) -> float:
        """The variance of a difference from the shuffles' mean, as a multiple of one sequence's."""
        return 1 + 1 / self.shuffles


class Phrases(NamedTuple):
    """The words of a conclusion: its subject, and how it compares with a shuffle for each `Sign`."""

    subject: str
    like_a_walk: str
    opposite: str
    alike: str


@dataclass(frozen=True, kw_only=True)
class Finding:
    """How one statistic differs from the null models.

    Attributes:
        signs: For "global" and for "local", the `Sign` of the difference from that shuffle.
        values: For "observed", "global" and "local", the number that sums the statistic up, if it has one.
        numbers: The evidence, as a sentence.
    """

    signs: dict[str, Sign]
    values: dict[str, float | None]
    numbers: str
    phrases: Phrases

    @property
    def beyond_both(self) -> bool:
        """Whether it differs from both shuffles, in the way that a reinforced walk does."""
        return all(sign == 1 for sign in self.signs.values())

    @property
    def text(self) -> str:
        """The conclusion and the evidence, as two sentences."""
        subject, like_a_walk, opposite, alike = self.phrases
        words = {1: like_a_walk, -1: opposite, 0: alike}
        globally, locally = words[self.signs["global"]], words[self.signs["local"]]
        if not any(self.signs.values()):
            conclusion = f"{subject} {alike} in either shuffle, as far as this many repeats can show."
        elif globally == locally:
            conclusion = f"{subject} {globally} in either shuffle."
        else:
            conclusion = f"{subject} {globally} in a global shuffle, but {locally} in a local one."
        return f"{conclusion} {self.numbers}"


def sign_of(difference: float, chance: float) -> Sign:
    """The sign of `difference`, or 0 if it is invisible or no more than `chance` can give."""
    if abs(difference) <= max(chance, VISIBLE):
        return 0
    return 1 if difference > 0 else -1


def largest(differences: NDArray[np.float64]) -> float:
    """The difference that is furthest from 0, with its sign."""
    return float(max(differences, key=abs, default=0))


def beside_shuffles(texts: Mapping[str, str]) -> str:
    """The end of a sentence that gives a value for each series."""
    return (
        f"{texts['observed']}, against {texts['global']} after a global shuffle and {texts['local']} after "
        "a local one."
    )


def verdict(findings: Mapping[str, Finding]) -> str:
    """Whether the order of the items matters, given the finding for each aspect of it, by name."""
    if not findings:
        return "No item occurs twice, so there are no correlations to measure."
    if clear := [aspect for aspect, finding in findings.items() if all(finding.signs.values())]:
        if all(set(findings[aspect].signs.values()) == {-1} for aspect in clear):
            return (
                "The order shows no bursts. It is more even than both kinds of shuffle in its "
                f"{listed(clear)}, as happens where an item cannot recur at once, such as a concept that "
                "counts once in a paper."
            )
        return f"The order is correlated: it differs from both kinds of shuffle in its {listed(clear)}."
    differs_globally = any(finding.signs["global"] for finding in findings.values())
    differs_locally = any(finding.signs["local"] for finding in findings.values())
    if differs_globally and differs_locally:
        return "The evidence is mixed: no one statistic differs from both kinds of shuffle."
    if differs_globally:
        return (
            "The order differs from a global shuffle but not clearly from a local one: the order in which "
            "items first appear accounts for the difference."
        )
    if differs_locally:
        return (
            "The order differs from a local shuffle but not clearly from a global one: it is as a random "
            "order of the same items would be."
        )
    return "The order shows no clear correlations: shuffles of it look alike, or there are too few repeats."
