"""An explanation in plain words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import polars as pl

from errw._base.wording import bits_text, listed
from errw._estimation.beside import misses
from errw._estimation.explain.check import CHECKED
from errw._estimation.explain.order import SLIGHT_BITS

#: How a reader calls each mechanism.
TITLES = {"frequency": "frequency", "recency": "recency", "edges": "links"}

_Row: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Nouns:
    """What an `item` is called, the `units` that are shuffled, and the `time` that those have."""

    item: str
    units: str
    time: str = "time"


def verdict(table: pl.DataFrame, check: pl.DataFrame, nouns: Nouns, *, is_grouped: bool) -> str:
    """What each mechanism gains, how much of that needs the order in time, and what the walk still misses."""
    frequency, recency, links = table.iter_rows(named=True)
    sentences = [
        f"By frequency alone, each {nouns.item} of the second half takes {frequency['bits']:.2f} bits to "
        "predict."
    ]
    if recency["needs_order"] is None:
        within = "" if is_grouped else " of a sequence"
        sentences.append(
            f"All the {nouns.units}{within} have the same {nouns.time}, so there is no order in time to test."
        )
    sentences += _recency(recency, nouns)
    sentences += (_links_of_documents if is_grouped else _links_of_sequences)(links, nouns)
    return " ".join([*sentences, _misses(check)])


def _recency(row: _Row, nouns: Nouns) -> list[str]:
    if not row["needs_order"]:
        return _not_shown("Recency gains", row, nouns)
    return [
        f"Recency saves {_gains(row, nouns)}.",
        f"{_order_part(row, nouns)}: {nouns.item}s that were used lately are likelier to come again.",
    ]


def _links_of_documents(row: _Row, nouns: Nouns) -> list[str]:
    keeps_company = row["gain_low"] > 0 and min(row["gain"], row["shuffled_gain"]) >= SLIGHT_BITS
    if not keeps_company and not row["needs_order"]:
        return _not_shown("Links gain", row, nouns)
    sentences = [f"Links save {_gains(row, nouns)}."]
    company = f"company that {nouns.item}s keep, in any order of the {nouns.units}"
    if row["needs_order"]:
        sentences.append(f"{_order_part(row, nouns)}.")
        if keeps_company:
            sentences.append(f"The shuffled gain is {company}.")
        return [*sentences, "One history cannot tell whether use strengthens links or their subjects change."]
    if row["tie_shuffled_gain"] is not None:
        sentences.append(f"{_without_ties(row, nouns)}.")
    return [*sentences, f"That is {company}, and does not show that use strengthens links."]


def _links_of_sequences(row: _Row, nouns: Nouns) -> list[str]:
    if not row["needs_order"]:
        return _not_shown("Links gain", row, nouns)
    return [
        f"Links save {_gains(row, nouns)}.",
        f"{_order_part(row, nouns)}: an {nouns.item} helps to tell which comes next.",
        "Items that always keep the same company would do that too, so it does not show that use "
        "strengthens links.",
    ]


def _not_shown(opening: str, row: _Row, nouns: Nouns) -> list[str]:
    """The sentences on a gain that is not put down to its mechanism."""
    if row["needs_order"] is None:
        return [f"In the order of the rows, {opening.lower()} {_gains(row, nouns)}."]
    if row["tie_shuffled_gain"] is not None:
        return [
            f"{opening} nothing clear from the order in time.",
            f"The rows as they stand give {_gains(row, nouns)}.",
            f"{_without_ties(row, nouns)}.",
        ]
    if row["gain_low"] <= 0:
        amount = "nothing clear"
    else:
        amount = "next to nothing" if row["gain"] < SLIGHT_BITS else "nothing clear over a shuffle"
    return [f"{opening} {amount}: {_gains(row, nouns)}."]


def _gains(row: _Row, nouns: Nouns) -> str:
    gain = _with_interval(row["gain"], row["gain_low"], row["gain_high"])
    return f"{gain}, against {bits_text(row['shuffled_gain'])} with the {nouns.units} shuffled"


def _order_part(row: _Row, nouns: Nouns) -> str:
    part = _with_interval(row["order_gain"], row["order_low"], row["order_high"])
    is_all = row["shuffled_gain"] <= 0
    if row["tie_shuffled_gain"] is None:
        return "All of that needs the order in time" if is_all else f"So {part} need the order in time"
    share = "all of which needs" if is_all else f"of which {part} need"
    return f"{_without_ties(row, nouns)}, {share} the order in time"


def _without_ties(row: _Row, nouns: Nouns) -> str:
    return (
        f"Shuffling only {nouns.units} with the same {nouns.time} leaves "
        f"{bits_text(row['tie_shuffled_gain'])}"
    )


def _with_interval(bits: float, low: float, high: float) -> str:
    interval = "" if low == high else f" (95% interval {bits_text(low)} to {bits_text(high)})"
    return f"{bits_text(bits)} bits{interval}"


def _misses(check: pl.DataFrame) -> str:
    if ways := misses(check, CHECKED):
        return f"Continuing the first half, the open walk still differs from the second: it {listed(ways)}."
    return "Continuing the first half, the open walk differs from the second only slightly or by chance."
