"""The contributors of a study's corpus."""

from dataclasses import dataclass

import polars as pl

from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import counted, listed
from errw._corpus.contributors.names import NOUNS

_IN_VERDICT = 3


def shown_names(table: pl.DataFrame) -> pl.Series:
    """The names in a table of `contributors` as people read them: a country's in place of its code."""
    return table["country" if "country" in table.columns else "name"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Contributors(Result):
    """Who wrote a study's papers, and who was first in its corpus to use the terms that caught on.

    Attributes:
        authors: The table of `errw.contributors` for authors, or None if the export names none.
        source: The same for journals and other sources.
        countries: The same for countries.
        pioneers: The table of `errw.pioneers`.
        papers: How many papers were counted.
        named: For each of the three fields that has a table, how many of those papers have it.
        set_aside: How many more records were set aside, and so are in no count.
        without_text: How many of those had no abstract.
        baseline_until: The last date of the baseline. Only a term that first appears later can catch on.
        version: The version of errw that made it.

    Examples:
        >>> texts = [f"Parsing {row} texts with {'HPSG' if row < 20 else 'BERT'}" for row in range(40)]
        >>> papers = pl.DataFrame({"year": range(1981, 2021), "abstract": texts, "journal": "Parsing"})
        >>> corpus = errw.read_corpus(papers.with_columns(pl.col("abstract") + ". Dependency grammar."))
        >>> errw.study(corpus, sections="contributors").contributors.source["papers"].to_list()
        [40]
    """

    authors: pl.DataFrame | None = None
    source: pl.DataFrame | None = None
    countries: pl.DataFrame | None = None
    pioneers: pl.DataFrame
    papers: int
    named: dict[str, int]
    set_aside: int
    without_text: int
    baseline_until: str
    version: str | None = None

    @property
    def verdict(self) -> str:
        """Who has most papers, and who pioneered clearly more than chance gives, in plain sentences."""
        return f"{self._about_papers()} {self._about_pioneers()}"

    def _tables(self) -> dict[str, pl.DataFrame]:
        """Those that there are, by their fields."""
        return {field: table for field in NOUNS if (table := getattr(self, field)) is not None}

    def _about_papers(self) -> str:
        leaders = []
        for field, table in self._tables().items():
            most = table["papers"][0]
            names = shown_names(table.filter(papers=most))
            if len(names) == 1:
                leaders.append(f"the {NOUNS[field][0]} “{names[0]}” ({most:,})")
            else:
                leaders.append(f"{counted(len(names), *NOUNS[field])} ({most:,} each)")
        return f"Most papers: {listed(leaders)}. {self._about_records()}"

    def _about_records(self) -> str:
        if not self.set_aside:
            return "No record was set aside."
        cause = f" ({self.without_text:,} without an abstract)" if self.without_text else ""
        return f"The counts leave out {counted(self.set_aside, 'record')} set aside{cause}."

    def _about_pioneers(self) -> str:
        if self.pioneers.is_empty():
            return "No term caught on after the baseline, so no one was tested as a pioneer."
        sentences: list[str] = []
        without: list[str] = []
        untested: list[str] = []
        for field, table in self._tables().items():
            names = shown_names(table.filter("is_clear").sort("score", descending=True, maintain_order=True))
            if names.is_empty():
                (without if table["score"].count() else untested).append(NOUNS[field][0])
                continue
            shown = [f"“{name}”" for name in names.head(_IN_VERDICT)]
            lead = ", most clearly" if len(names) > len(shown) else ":"
            who = counted(len(names), *NOUNS[field])
            sentences.append(f"{who} pioneered more than chance gives{lead} {listed(shown)}.")
        if without:
            sentences.append(f"No {listed(without, 'or')} clearly pioneered more than chance gives.")
        if untested:
            sentences.append(f"No {listed(untested, 'or')} has enough papers to be tested as a pioneer.")
        return " ".join(sentences)

    def __repr__(self) -> str:
        counts = (counted(len(table), *NOUNS[field]) for field, table in self._tables().items())
        return f"Contributors({', '.join(counts)})"

    def _display(self) -> Display:
        tables = self._tables()
        facts = {NOUNS[field][1].capitalize(): len(table) for field, table in tables.items()}
        facts["Terms that caught on"] = self.pioneers["term"].n_unique()
        first = next(iter(tables.values())).head(ROWS_SHOWN)
        leading = first.select(shown_names(first), "papers", "pioneered", "expected", "is_clear")
        return Display(facts, remark=self.verdict, table=leading)
