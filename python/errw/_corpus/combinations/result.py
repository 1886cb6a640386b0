"""The combinations of a corpus's terms."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from errw._base.errors import warn
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import counted, listed
from errw._corpus.terms.result import Spellings

_IN_VERDICT = 3


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Combinations(Result):
    """Pairs of terms that caught on, and pairs that may meet next, as `errw.combinations` returns them.

    Two terms have met if one paper mentions both. The ranking finds gaps within topics more than it foresees
    change. A `score` only orders the pairs; `backtest` says how many such pairs have met in the past.

    Attributes:
        caught_on: Pairs that first met after the baseline, and then recurred beyond chance: `a`, `b`,
            `first_date`, `first_paper` with its `title` and `authors`, the pair's `papers`, and those
            `expected` by chance since about that date. `score` is high if many papers came late, and
            `is_clear` if chance would not leave a pair unmet for so long. Other rows are only leads.
        ranked: The 1,000 unmet pairs that are likeliest to meet: `a`, `b` and `score`. Most are generic.
        likely: Up to 100 unmet pairs that are specific enough to read. `via` lists the terms that link them.
        partners: The same for each paired term as `a`: up to ten rows, the best first. `near` reads them.
        backtest: The share, `precision`, of the first `k` pairs of each `ranking` that met after
            `known_until`. "ranked" stands beside "popularity", and "likely" beside "equally popular" pairs.
            The last row is for "all candidates".
        terms: `term`, `papers` and `spellings` of every term, and whether it `is_paired`.
        beats_popularity: Whether `ranked` did clearly better than popularity in the backtest.
        baseline_until: The last date of the baseline.
        known_until: The last date of the papers from which the backtest predicted.
        papers: The number of papers.
        backtest_papers: How many took part in the backtest: all, or a random 40,000.
        seed: Pass it as `rng` to repeat the result.
        version: The version of errw that made it.

    Examples:
        >>> titles = [f"On AB{row % 20} and CD{row * 7 % 20 + row // 150}" for row in range(400)]
        >>> papers = pl.DataFrame({"year": [2001 + row // 50 for row in range(400)], "title": titles})
        >>> found = errw.combinations(errw.read_corpus(papers, text="title").terms(), rng=1)
        >>> found.known_until
        '2006-01-01'
    """

    caught_on: pl.DataFrame
    ranked: pl.DataFrame
    likely: pl.DataFrame
    partners: pl.DataFrame
    backtest: pl.DataFrame
    terms: pl.DataFrame
    beats_popularity: bool
    baseline_until: str
    known_until: str
    papers: int
    backtest_papers: int
    seed: int
    version: str | None = None
    _caches = ("_spellings",)

    def near(self, term: str) -> pl.DataFrame:
        """A term's adjacent possible: the specific terms that it has not met, and is likeliest to.

        Args:
            term: Any of its spellings, or its acronym.

        Returns:
            Up to ten rows like those of `likely`, with the term as `a`. For a term that is too rare to be
                paired there is none, and a `DataWarning` says so.

        Raises:
            ValueError: No term has this spelling.
        """
        if not isinstance(term, str):
            raise TypeError(f"term must be a text, got {type(term).__name__}")
        if (name := self._spellings.find(term)) is None:
            raise ValueError(
                f"no term is spelt {term!r}; `terms` lists them all, and a thesaurus can add one"
            )
        papers, is_paired = self.terms.filter(term=name).select("papers", "is_paired").row(0)
        if not is_paired:
            warn(
                f"{name!r} was not paired: it is a symbol, or is too little used ({counted(papers, 'paper')})"
            )
        return self.partners.filter(a=name)

    @property
    def verdict(self) -> str:
        """What has caught on, and how the ranking did in the backtest, in plain sentences."""
        return f"{self._on_the_past()} {self._on_the_backtest()}"

    def _on_the_past(self) -> str:
        clear = self.caught_on.filter("is_clear")
        shown = [f"“{a}” with “{b}”" for a, b in clear.head(_IN_VERDICT).select("a", "b").iter_rows()]
        if not shown:
            return "No new pair of terms has clearly caught on."
        if len(clear) == 1:
            return f"One new pair of terms has caught on: {shown[0]}."
        lead = ", most clearly" if len(clear) > len(shown) else ":"
        return f"{len(clear):,} new pairs of terms have caught on{lead} {listed(shown)}."

    def _on_the_backtest(self) -> str:
        (count, own), (_, popular) = self._hit_rate("ranked"), self._hit_rate("popularity")
        sample = f" on a random {self.backtest_papers:,} papers" if self.backtest_papers < self.papers else ""
        figures = (
            f"{own:.0%} of its first {count:,} pairs met after {self.known_until}, against {popular:.0%} of "
            "the most popular"
        )
        if not self.beats_popularity:
            return (
                f"In a backtest{sample}, the ranking of unmet pairs did not clearly beat popularity: "
                f"{figures}. So do not rely on it for this corpus."
            )
        return (
            f"In a backtest{sample}, the ranking of unmet pairs beat popularity: {figures}. It finds gaps "
            "within topics more than it foresees change."
        )

    def _hit_rate(self, ranking: str) -> tuple[int, float]:
        """The length of a ranking's longest list in the backtest, and its precision."""
        _, count, precision = self.backtest.filter(ranking=ranking).row(-1)
        return count, precision

    @cached_property
    def _spellings(self) -> Spellings:
        return Spellings(self.terms)

    def __repr__(self) -> str:
        return (
            f"Combinations({self.caught_on['is_clear'].sum():,} caught on, {len(self.likely)} likely, "
            f"beats_popularity={self.beats_popularity})"
        )

    def _display(self) -> Display:
        facts = {"Terms paired": self.terms["is_paired"].sum(), "Caught on": self.caught_on["is_clear"].sum()}
        leading = self.likely.head(ROWS_SHOWN).select("a", "b", pl.col("via").list.join("; "))
        is_shown = self.beats_popularity and len(leading)
        return Display(facts, remark=self.verdict, table=leading if is_shown else None)
