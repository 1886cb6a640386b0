"""The terms of a corpus."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import polars as pl

from errw._base.paths import PathLike, as_path
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._corpus.metadata.parse import Parsed
from errw._corpus.terms.numbered import Numbered
from errw._corpus.terms.texts import keys_of
from errw._corpus.terms.thesaurus import Rule


class Account(Protocol):
    """How many records were set aside, and why: a `CorpusReport`."""

    @property
    def without_text(self) -> int: ...
    @property
    def without_date(self) -> int: ...
    @property
    def duplicates(self) -> int: ...
    @property
    def damaged(self) -> int: ...


class Papers(Protocol):
    """What terms are found in: a `Corpus`, whose module imports this one."""

    @property
    def documents(self) -> pl.DataFrame: ...
    def _parsed(self) -> dict[str, Parsed]: ...
    def _metadata_of(self, *names: str) -> pl.DataFrame: ...
    @property
    def report(self) -> Account: ...
    def _keywords(self) -> pl.Series: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Terms(Result):
    """The names that a field itself uses, as `Corpus.terms` returns them.

    Attributes:
        table: One row a term, those in most papers first: `term`, `papers`, `first_date`, `first_papers` (the
            ids of the papers of that date), `spellings` (the commonest first, with acronyms), and
            `is_specific`, which is false for a term too vague or too little stressed for a list of trends.
        papers: The `id`, `date` and `title` of each paper of the corpus, and its `length` in words.
        source: "text" or "keywords".
        min_papers: The fewest papers that a term needed, unless the thesaurus names it.
        version: The version of errw that made it.

    Examples:
        >>> texts = ["Quantum key distribution (QKD) in fibres", "On quantum key distribution (QKD)", "QKD"]
        >>> papers = pl.DataFrame({"year": [2001, 2002, 2003], "title": texts})
        >>> terms = errw.read_corpus(papers, text="title").terms()
        >>> terms.find("QKD")
        'quantum key distribution'
    """

    table: pl.DataFrame
    papers: pl.DataFrame
    source: str
    min_papers: int
    version: str | None = None
    # `uses` as rows of `papers` and of `table`: the columns `paper` and `term`, in that order.
    _uses: pl.DataFrame = field(repr=False)
    # People and references come from the corpus's metadata. A backtest finds terms again, by the same rules.
    _corpus: Papers = field(repr=False)
    _words: Numbered = field(repr=False)
    _rules: list[Rule] = field(repr=False)
    _caches = ("_spellings",)

    @property
    def uses(self) -> pl.DataFrame:
        """`id` and `term`: a row for each paper that mentions a term, also inside a longer one."""
        papers, terms = self._uses["paper"], self._uses["term"]
        return pl.DataFrame([self.papers["id"].gather(papers), self.table["term"].gather(terms)])

    def find(self, spelling: str) -> str | None:
        """The term that has this spelling. Letter case, hyphens and plurals matter only to tell two apart.

        Args:
            spelling: A term, any of its spellings, or its acronym.

        Returns:
            The term as `table` has it, or None if there is none.
        """
        if not isinstance(spelling, str):
            raise TypeError(f"spelling must be a text, got {type(spelling).__name__}")
        return self._spellings.find(spelling)

    def write_thesaurus(self, path: PathLike) -> None:
        """Write a line for each term, to edit in a spreadsheet and pass back as `thesaurus`.

        The columns are VOSviewer's, `label` and `replace by`. Change the second to rename a term or to merge
        it into another, or clear it to drop the term. A new line adds a term.

        Args:
            path: The file. Commas separate the columns if it ends in `.csv`, and otherwise tabs.
        """
        from errw._io.pairs import write_thesaurus

        write_thesaurus(self.table["term"], as_path(path))

    @cached_property
    def _spellings(self) -> "Spellings":
        return Spellings(self.table)

    def __repr__(self) -> str:
        return f"Terms({len(self.table):,} terms of {len(self.papers):,} papers, source={self.source!r})"

    def _display(self) -> Display:
        facts = {"Papers": len(self.papers), "Terms": len(self.table), "From": self.source}
        leading = self.table.filter("is_specific").head(ROWS_SHOWN)[:, ["term", "papers", "first_date"]]
        return Display(facts, remark="The specific terms that most papers use:", table=leading)


class Spellings:
    """Looks up the terms of a `Terms.table`. Of two with one spelling, it finds the likelier."""

    def __init__(self, table: pl.DataFrame) -> None:
        others = table.select("term", spelling="spellings").explode("spelling").drop_nulls()
        known = pl.concat([table.select("term", spelling="term"), others])
        self._known = known.with_columns(key=_loose_keys(known["spelling"]))

    def find(self, spelling: str) -> str | None:
        """The term that has this spelling, or None."""
        text = spelling.strip()
        found = self._known.filter(spelling=text)
        if found.is_empty():
            keys = _loose_keys(pl.Series([text, text.lower()]))
            found = self._known.filter(pl.col("key").is_in(keys.implode()))
        return None if found.is_empty() else str(found["term"][0])


def _loose_keys(spellings: pl.Series) -> pl.Series:
    return keys_of(spellings, pl.Series(dtype=pl.String)).str.to_lowercase()
