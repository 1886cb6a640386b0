"""The trends of a corpus's terms."""

from dataclasses import dataclass

import polars as pl

from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import listed

_IN_VERDICT = 5


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Trends(Result):
    """The rise and fall of terms, as `errw.trends` returns them. They describe the past, not the future.

    The four lists hold specific terms, the highest `score` first, and give each idea one row: `also` lists
    the terms folded into it. A score reads as a number of standard errors. `is_clear` allows for the number
    of terms tested, and a row that is not clear is only a lead.

    Attributes:
        rising: The terms whose share of papers has risen over the whole span: `term`, `papers`, `score`,
            `is_clear`, `also`, and the shares `early` and `late`, in the two halves of the papers.
        falling: The same for those whose share has fallen.
        emerging: The same for those whose share in the latest fifth of the papers, `late`, is at least one
            and a half times that before, `early`.
        bursts: The span in which a term's share stood most clearly above its usual one: `term`, the first
            and last days `start` and `end`, `score`, `also`, the term's `papers` in the span, its `share`
            there, and its `usual` share outside it. Every row is clear, and a span is of whole periods.
        shares: `term`, `period`, `papers` and `share`, for every term. A period in which no paper has the
            term has no row.
        terms: `Terms.table`.
        periods: The name `period`, the `start` and the number of `papers` of each period that has any.
        unit: "year", "quarter" or "month".
        recent_from: The first date of the latest fifth, which takes all the papers of that date. None if
            there is only one date.
        reason: Why nothing was tested, or None.
        version: The version of errw that made it.

    Examples:
        >>> years = [2001 + row // 20 for row in range(200)]
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 160 else 'BERT'}" for row in range(200)]
        >>> corpus = errw.read_corpus(pl.DataFrame({"year": years, "title": titles}), text="title")
        >>> errw.trends(corpus.terms()).bursts.select("term", "papers").row(0)
        ('BERT', 40)
    """

    rising: pl.DataFrame
    falling: pl.DataFrame
    emerging: pl.DataFrame
    bursts: pl.DataFrame
    shares: pl.DataFrame
    terms: pl.DataFrame
    periods: pl.DataFrame
    unit: str
    recent_from: str | None = None
    reason: str | None = None
    version: str | None = None

    @property
    def verdict(self) -> str:
        """What has clearly risen, fallen and lately emerged, in plain sentences."""
        if self.reason:
            return f"No trend was tested: {self.reason}."
        lists = {"risen": self.rising, "fallen": self.falling, "lately emerged": self.emerging}
        sentences, without = [], []
        for change, table in lists.items():
            names = table.filter("is_clear")["term"]
            if names.is_empty():
                without.append(change)
                continue
            shown = [f"“{name}”" for name in names.head(_IN_VERDICT)]
            if len(names) == 1:
                sentences.append(f"One term has {change}: {shown[0]}.")
            else:
                lead = ", most clearly" if len(names) > len(shown) else ":"
                sentences.append(f"{len(names):,} terms have {change}{lead} {listed(shown)}.")
        if without:
            changes = "emerged lately" if without == ["lately emerged"] else listed(without, "or")
            sentences.append(f"No term has clearly {changes}.")
        return " ".join(sentences)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count:,} {name.lower()}" for name, count in self._clear_counts().items())
        return f"Trends({'not tested' if self.reason else counts})"

    def _clear_counts(self) -> dict[str, int]:
        lists = {"Rising": self.rising, "Falling": self.falling, "Emerging": self.emerging}
        counts = {name: int(table["is_clear"].sum()) for name, table in lists.items()}
        return counts | {"With a burst": len(self.bursts)}

    def _display(self) -> Display:
        if self.reason:
            return Display(remark=self.verdict)
        leading = self.rising.head(ROWS_SHOWN)[:, ["term", "papers", "early", "late", "is_clear"]]
        return Display(self._clear_counts(), remark=self.verdict, table=leading if len(leading) else None)
