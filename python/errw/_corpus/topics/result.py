"""The topics of a corpus."""

from dataclasses import dataclass

import polars as pl

from errw._base.paths import PathLike
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import counted, listed

#: From this stability on, a topic and its match in a half share more papers than not.
STABLE = 0.5
_IN_VERDICT = 2


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Topics(Result):
    """A corpus's topics and the map of its terms, as `errw.topics` returns them.

    Attributes:
        table: One row a topic, the largest first: its number `topic`, from 1, `name`, `papers`, up to ten
            leading `terms`, `stability`, `score` and `is_clear`. `stability` is how well the topic is found
            again in random halves of the papers, from 0 to 1; below 0.5, do not rely on it. `score` is its
            trend in standard errors, negative if its share has fallen, and `is_clear` says whether that is
            beyond chance among so many topics.
        papers: Each paper's `id` and `topic`, which is null if it shares nothing with any topic.
        shares: `topic`, `period`, `papers`, and their `share` of all the papers of the period.
        map: Up to 2,000 specific terms, the commonest first: `term`, `x` and `y` from -1 to 1, the `topic`
            that it goes with most, its `papers` and their `mean_year`.
        links: The ten strongest links of each term on the map, each link once: the terms `a` and `b`, the
            `papers` that have both, and `strength`, which is that over the geometric mean of their papers.
        references: Up to ten that each topic cites most: `topic`, `reference`, and the `papers`, at least
            two, that cite it. It is empty if the export has no references.
        periods: The name `period`, the `start` and the number of `papers` of each period that has any.
        unit: "year", "quarter" or "month".
        has_dates: Whether the papers differ in date, so that trends could be tested.
        seed: Pass it as `rng` to repeat the result.
        version: The version of errw that made it.

    Examples:
        >>> subjects = ["Parsing treebanks with HPSG and CCG", "Speech recognition with HMM and MFCC"]
        >>> papers = [{"year": 2001 + row // 20, "title": f"{subjects[row % 2]} {row}"} for row in range(100)]
        >>> corpus = errw.read_corpus(pl.DataFrame(papers), text="title")
        >>> errw.topics(corpus.terms(), count=2, rng=1).is_stable
        True
    """

    table: pl.DataFrame
    papers: pl.DataFrame
    shares: pl.DataFrame
    map: pl.DataFrame
    links: pl.DataFrame
    references: pl.DataFrame
    periods: pl.DataFrame
    unit: str
    has_dates: bool
    seed: int
    version: str | None = None

    @property
    def is_stable(self) -> bool:
        """Whether at least half of the topics, and at least two, have a `stability` of 0.5 or more."""
        return self._found_again() >= max(2, len(self.table) / 2)

    @property
    def verdict(self) -> str:
        """How stable the topics are, and which have clearly risen and fallen, in plain sentences."""
        return f"{self._stability()} {self._changes()}"

    def write(self, path: PathLike) -> None:
        """Write the map for another program, with each term's position, topic, papers and mean year.

        Args:
            path: The file: .json for VOSviewer, or .gexf for Gephi.
        """
        from errw._io.graphs.topic_map import write_topic_map

        write_topic_map(self, path)

    def _found_again(self) -> int:
        return int((self.table["stability"] >= STABLE).sum())

    def _stability(self) -> str:
        found, total = self._found_again(), len(self.table)
        if not self.is_stable:
            return (
                f"The topics are not stable: random halves of the papers give {found} of the {total} again, "
                "so read them as one of many ways to divide this corpus."
            )
        if found == total:
            return f"All {total} topics are found again in random halves of the papers."
        return f"Of {total} topics, {found} are found again in random halves of the papers."

    def _changes(self) -> str:
        if not self.has_dates:
            return "No trend was tested: all the papers have one date."
        clear = self.table.filter("is_clear").sort(-pl.col("score").abs(), "topic")
        sentences = []
        for change, is_meant in (("risen", pl.col("score") > 0), ("fallen", pl.col("score") < 0)):
            if names := [f"“{name}”" for name in clear.filter(is_meant)["name"]]:
                verb = "has" if len(names) == 1 else "have"
                lead = ", most clearly" if len(names) > _IN_VERDICT else ":"
                sentences.append(
                    f"{counted(len(names), 'topic')} {verb} {change}{lead} {listed(names[:_IN_VERDICT])}."
                )
        return " ".join(sentences) or "No topic has clearly risen or fallen."

    def __repr__(self) -> str:
        return f"Topics({counted(len(self.table), 'topic')} of {len(self.papers):,} papers, seed={self.seed})"

    def _display(self) -> Display:
        facts = {"Papers": len(self.papers), "Topics": len(self.table), "Terms on the map": len(self.map)}
        largest = self.table.head(ROWS_SHOWN)[
            :, ["topic", "name", "papers", "stability", "score", "is_clear"]
        ]
        return Display(facts, remark=self.verdict, table=largest)
