"""The terms that caught on, and their first papers."""

import datetime

import polars as pl

from errw._base.fork import fork_safe
from errw._corpus.baseline import Baseline, last_baseline_date
from errw._corpus.terms.matrix import checked_terms
from errw._corpus.terms.result import Terms

PAPERS_TO_CATCH_ON = 10
_FIRST_PAPERS = 3


@fork_safe
def pioneers(terms: Terms, *, baseline: Baseline = None) -> pl.DataFrame:
    """List the terms that caught on, each with the papers that were the first in this corpus to use it.

    A term caught on if it first appears after the baseline and reaches ten papers. Its pioneers are the
    papers of its first dates, up to the date of the third. All the papers of a date tie, so with dates that
    are only years there can be many. The term may be much older than its first use here.

    Args:
        terms: What `Corpus.terms` returns.
        baseline: The first papers, in which every term looks new: their last year, month or day, or their
            share of the papers. By default 0.2.

    Returns:
        A row for each term and pioneer, by the term's papers and then by date. The term has `term`,
            `papers`, `first_date` and `is_specific`, as in `Terms.table`. The paper has `id`, `date`,
            `title`, `doi`, `authors`, `source` and `countries`, as in `Corpus.metadata`.

    Examples:
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 20 else 'BERT'}" for row in range(40)]
        >>> authors = [f"Author {row % 4}, A" for row in range(40)]
        >>> papers = pl.DataFrame({"year": range(1981, 2021), "title": titles, "authors": authors})
        >>> terms = errw.read_corpus(papers, text="title").terms()
        >>> errw.pioneers(terms).filter(term=terms.find("bert"))["date"].dt.year().to_list()
        [2001, 2002, 2003]
    """
    return described(terms, first_uses(terms, end_of_baseline(terms, baseline)))


def end_of_baseline(terms: Terms, baseline: Baseline) -> datetime.date:
    """The date of the baseline's last paper."""
    return last_baseline_date(checked_terms(terms).papers["date"].sort(), baseline)


def first_uses(terms: Terms, baseline_until: datetime.date) -> pl.DataFrame:
    """`term` and `paper`, as rows of `terms.table` and `terms.papers`, and `date`, for each pioneer."""
    caught_on = (terms.table["first_date"] > baseline_until) & (terms.table["papers"] >= PAPERS_TO_CATCH_ON)
    uses = terms._uses.filter(caught_on.gather(terms._uses["term"]))
    uses = uses.with_columns(terms.papers["date"].gather(uses["paper"]))
    last_date = pl.col("date").bottom_k(_FIRST_PAPERS).max().over("term")
    return uses.filter(pl.col("date") <= last_date).sort("term", "date", "paper")


def described(terms: Terms, firsts: pl.DataFrame) -> pl.DataFrame:
    """The table of `pioneers`, from `first_uses`."""
    return pl.DataFrame(
        [
            *terms.table.select("term", "papers", "first_date", "is_specific")[firsts["term"]],
            *terms.papers.select("id", "date", "title")[firsts["paper"]],
            *terms._corpus._metadata_of("doi", "authors", "source", "countries")[firsts["paper"]],
        ]
    )
