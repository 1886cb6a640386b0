"""The result of `explain`."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from errw._base.results import Display, Result
from errw._models.open_walk import OpenWalk


@dataclass(frozen=True, kw_only=True, eq=False)
class Explanation(Result):
    """How much frequency, recency and links each explain in some data, as `explain` returns it.

    Attributes:
        table: A row for each `mechanism`: "frequency", "recency" and "edges", each with those before it.
            `bits` is the mean cost of an item of the second half, and `gain` what that saves over the row
            above, with the 95% interval `gain_low` to `gain_high`. `shuffled_gain` is the same gain with the
            order in time shuffled. `order_gain` is what the order adds to that, from `order_low` to
            `order_high`, and `needs_order` whether it is clear; these are null if all times are equal. If
            only some are, a clear part is measured again with those shuffled among themselves. A result of
            an earlier release may lack these five columns.
        parameters: Each `parameter` of `model` with its `value`, and a `status`: "fitted", with the 95%
            interval `low` to `high`; "at its bound"; or "not fixed by the data".
        check: Each `statistic` in the real second half (`data`), and its mean in continuations of the first
            half by the whole open walk (`model`) and by frequency alone (`frequency`). Those two each have a
            standard deviation (`model_sd`) and a judgement (`model_differs`). The statistics are "new_items",
            "median_gap", "entropy" and "repeated_pairs"; and for documents "mean_degree", "clustering" and
            "path_length", in the graph of both halves.
        verdict: Which mechanisms matter, by how much, and what the walk still misses, in a few sentences.
        fitted: The number of items in the first half.
        held_out: The number in the second.
        continuations: How many times each model continued the first half.
        seed: Pass it as `rng` to repeat the explanation. Only `check` depends on it.
        version: The version of errw that made it.

    Examples:
        >>> found = errw.explain(errw.urn(steps=2000, rho=4, nu=2, rng=1), rng=1)
        >>> found.table["mechanism"].to_list()
        ['frequency', 'recency', 'edges']
    """

    table: pl.DataFrame
    parameters: pl.DataFrame
    check: pl.DataFrame
    verdict: str
    fitted: int
    held_out: int
    continuations: int
    seed: int
    version: str | None = None

    @property
    def model(self) -> OpenWalk:
        """The whole open walk, as it was fitted to the first half."""
        return OpenWalk(**dict(zip(self.parameters["parameter"], self.parameters["value"], strict=True)))

    def __repr__(self) -> str:
        bits = zip(self.table["mechanism"], self.table["bits"], strict=True)
        return (
            f"Explanation(bits: {', '.join(f'{name} {value:.2f}' for name, value in bits)}, seed={self.seed})"
        )

    def _display(self) -> Display:
        facts = {"Items fitted": self.fitted, "Items held out": self.held_out}
        return Display(facts, remark=self.verdict, table=self.table)


def explanation_summary(found: Explanation) -> dict[str, Any]:
    """What a summary keeps of an explanation."""
    return {
        "verdict": found.verdict,
        "mechanisms": found.table.to_dicts(),
        "parameters": found.parameters.to_dicts(),
        "misses": found.check.filter("model_differs")["statistic"].to_list(),
    }
