"""The result of `compare`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import polars as pl

from errw._base.fork import refused_after_fork
from errw._base.results import Display, Result
from errw._estimation.compare.verdict import verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison(Result):
    """How well each model reproduces a sequence, as `compare` returns it.

    The models are "walk", "urn", "semantic_urn", "triggered_walk", "open_walk" and any of your own; "shuffle"
    is the yardstick, the sequence shuffled locally. The statistics are "heaps", "interevent_times",
    "entropy", "subsequence_counts" and "second_order".

    Attributes:
        ranking: A row for each model, the closest first: `rank`, `model`, `score` (its distance from the
            sequence as a multiple of the shuffle's, so lower is better), `sd` (over realizations),
            `among_best` (it cannot be told apart from the first) and `beats_shuffle`.
        table: A row for each `model`, the shuffle too, and `statistic`: `distance` from the sequence and its
            `sd` over realizations, `expected` (the distance between two of the model's own realizations),
            `matches` (`distance` is within the spread of `expected`), `fitted` (the statistic fixed some of
            this model's parameters) and `scored` (it counts in the ranking, as no model was fitted to it).
        parameters: `model`, `parameter`, `value`, and `fixed_by`, a statistic. Quite different values
            often fit as well, so they are not estimates.
        curves: What `plot` draws: `statistic`, `series` ("observed" or a model), `x`, `value` and `sd`.
        length: How many items were compared, from the start of the sequence and of every realization.
        realizations: How many realizations of each model were scored.
        seed: Pass it as `rng` to repeat the comparison.
        version: The version of errw that made it.

    Examples:
        >>> result = errw.compare(errw.urn(steps=300, rho=4, nu=2, rng=1), realizations=10, rng=1)
        >>> result.ranking.columns
        ['rank', 'model', 'score', 'sd', 'among_best', 'beats_shuffle']
    """

    ranking: pl.DataFrame
    table: pl.DataFrame
    parameters: pl.DataFrame
    curves: pl.DataFrame
    length: int
    realizations: int
    seed: int
    version: str | None = None

    @property
    def best(self) -> tuple[str, ...]:
        """The closest model, then any that cannot be told apart from it. Closest does not mean close."""
        return tuple(row["model"] for row in self.ranking.to_dicts() if row["among_best"])

    @property
    def verdict(self) -> str:
        """The outcome in a few sentences, with what the best models still get wrong."""
        return verdict(self.ranking.to_dicts(), self.table.to_dicts())

    @refused_after_fork
    def plot(self, statistic: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Plot the scores, or one statistic of the sequence beside that of every model.

        Args:
            statistic: Its name, or None for the scores.
            ax: Where to draw. By default, a new figure.

        Returns:
            The axes.
        """
        from errw.plot import _comparison

        if statistic is None:
            return _comparison.scores(self.ranking, ax)
        return _comparison.curves(self.curves, statistic, ax)

    def __repr__(self) -> str:
        return f"Comparison(best={self.best}, length={self.length}, seed={self.seed})"

    def _display(self) -> Display:
        facts = {"Items compared": self.length, "Realizations of each model": self.realizations}
        return Display(facts, remark=self.verdict, table=self.ranking)


def comparison_summary(comparison: Comparison) -> dict[str, Any]:
    """The entry "comparison" of a summary."""
    models = [
        row | {"parameters": comparison.parameters.filter(model=row["model"]).drop("model").to_dicts()}
        for row in comparison.ranking.iter_rows(named=True)
    ]
    return {
        "best": list(comparison.best),
        "verdict": comparison.verdict,
        "ranking": models,
        "length": comparison.length,
        "realizations": comparison.realizations,
        "seed": comparison.seed,
    }
