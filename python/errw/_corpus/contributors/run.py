"""`errw.contributors`, and the same for all the fields of a study."""

import datetime
from typing import Literal, NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from errw import _core
from errw._base import checks
from errw._base.fork import fork_safe
from errw._corpus.baseline import Baseline
from errw._corpus.contributors.chance import Chance
from errw._corpus.contributors.names import COUNTRY_NAMES, NOUNS, has_field, names_of_papers
from errw._corpus.contributors.pioneers import described, end_of_baseline, first_uses
from errw._corpus.contributors.result import Contributors
from errw._corpus.terms.matrix import terms_of_papers
from errw._corpus.terms.result import Terms
from errw._corpus.trends.fold import folded
from errw._corpus.trends.scores import clear_score

# A journal's boilerplate, or one shared task, can give a name many first papers of a term or two.
_FEWEST_IDEAS = 3


class _Credit(NamedTuple):
    """What is known of the pioneers, whichever field names them."""

    firsts: pl.DataFrame  # as from `first_uses`
    ideas: pl.DataFrame  # the row `term` and the `idea` of each specific term that caught on
    chance: Chance


@fork_safe
def contributors(
    terms: Terms, *, by: Literal["authors", "source", "countries"] = "authors", baseline: Baseline = None
) -> pl.DataFrame:
    """Count the papers and citations of each author, source or country, and the terms that it pioneered.

    A paper counts in full for each of its names. `pioneered` counts a name's rows in `errw.pioneers`, which
    pair a term that caught on with one of its first papers in this corpus. It says nothing about impact.

    Args:
        terms: What `Corpus.terms` returns.
        by: "authors", "source" or "countries".
        baseline: The first papers, in which every term looks new: their last year, month or day, or their
            share of the papers. By default 0.2.

    Returns:
        A row for each name, those with most papers first: `name`, `papers`, `citations` (null if the export
            gives none for its papers), `first_year`, `last_year`, `pioneered`, `expected` (what as many
            papers of the same periods get on average), `score` (how far above chance, in standard errors;
            null if it was not tested), `is_clear` (which allows for the number of names tested, and needs
            three `terms`), and `terms` (the specific ones that it pioneered, one for each idea, those in most
            papers first). A country's `name` is its code, and `country` has it in English.
            `corpus_set_aside` is the same in every row: the number of records that no count includes, such
            as those without an abstract.

    Raises:
        ValueError: No paper has that field.

    Examples:
        >>> titles = [f"Parsing {row} texts with {'HPSG' if row < 20 else 'BERT'}" for row in range(40)]
        >>> authors = ["Doe, Jane" if row < 30 else "Roe, Richard" for row in range(40)]
        >>> papers = pl.DataFrame({"year": range(1981, 2021), "title": titles, "authors": authors})
        >>> terms = errw.read_corpus(papers, text="title").terms()
        >>> errw.contributors(terms).select("name", "papers", "terms").rows()
        [('Doe, Jane', 30, ['BERT']), ('Roe, Richard', 10, [])]
    """
    field = checks.choice("by", by, tuple(NOUNS))
    return _table(terms, field, _credit(terms, end_of_baseline(terms, baseline)))


def all_contributors(terms: Terms, baseline: Baseline) -> Contributors:
    """The table of each field that the corpus has, and the pioneers."""
    metadata, report = terms._corpus.metadata, terms._corpus.report
    fields = [field for field in NOUNS if has_field(metadata, field)]
    if not fields:
        raise ValueError(
            "the corpus does not give any paper's authors, source or countries; export the records again "
            "with them, or give your table columns with those names"
        )
    baseline_until = end_of_baseline(terms, baseline)
    credit = _credit(terms, baseline_until)
    return Contributors(
        **{field: _table(terms, field, credit) for field in fields},
        pioneers=described(terms, credit.firsts),
        papers=len(terms.papers),
        named={field: metadata[field].count() for field in fields},
        set_aside=_set_aside(terms),
        without_text=report.without_text,
        baseline_until=str(baseline_until),
        version=_core.__version__,
    )


def _set_aside(terms: Terms) -> int:
    report = terms._corpus.report
    return report.without_text + report.without_date + report.duplicates + report.damaged


def _credit(terms: Terms, baseline_until: datetime.date) -> _Credit:
    firsts, uses = first_uses(terms, baseline_until), terms_of_papers(terms)
    pioneered = np.bincount(firsts["paper"].to_numpy(), minlength=len(terms.papers))
    sizes = np.diff(uses.indptr) if terms.source == "keywords" else terms.papers["length"].to_numpy()
    chance = Chance.of(terms.papers["date"], pioneered, sizes, baseline_until)
    return _Credit(firsts, _ideas(terms, firsts["term"].unique().sort(), uses), chance)


def _ideas(terms: Terms, caught_on: pl.Series, uses: csr_array) -> pl.DataFrame:
    """The specific terms among those rows. Terms that a list would fold together have one `idea`."""
    rows = caught_on.filter(terms.table["is_specific"].gather(caught_on))
    table = terms.table[rows].select("term", "spellings", score="papers", change="papers", is_clear=True)
    kept = folded(table.with_row_index("row"), uses[:, rows.to_numpy()].T.tocsr())
    members = kept.select(idea="row", label=pl.concat_list("term", "also")).explode("label")
    return members.join(pl.DataFrame({"term": rows, "label": table["term"]}), on="label")


def _table(terms: Terms, field: str, credit: _Credit) -> pl.DataFrame:
    metadata = terms._corpus.metadata
    # Namesakes may share a paper, which is still one paper of that name.
    members = names_of_papers(metadata, field).to_frame("name").with_row_index("paper").explode("name")
    members = members.drop_nulls().unique(maintain_order=True)
    papers = pl.DataFrame(
        {
            "citations": metadata["citations"],
            "year": terms.papers["date"].dt.year().cast(pl.Int64),
            "pioneered": pl.Series(credit.chance.pioneered, dtype=pl.Int64),
        }
    )
    citations, year = pl.col("citations"), pl.col("year")
    table = (
        members.hstack(papers[members["paper"]])
        .group_by("name")
        .agg(
            "paper",
            papers=pl.len().cast(pl.Int64),
            citations=pl.when(citations.count() > 0).then(citations.sum()),
            first_year=year.min(),
            last_year=year.max(),
            pioneered=pl.col("pioneered").sum(),
        )
    )
    columns, starts = table["paper"].explode().to_numpy(), np.append(0, table["papers"].cum_sum())
    papers_of = csr_array((np.ones(len(columns)), columns, starts), shape=(len(table), len(papers)))
    scores = pl.Series(credit.chance.scores(papers_of), nan_to_null=True)
    table = table.drop("paper").with_columns(expected=papers_of @ credit.chance.expected(), score=scores)
    is_clear = pl.all_horizontal(
        pl.col("score") > clear_score(scores.count()),
        pl.col("pioneered") > pl.col("expected"),
        pl.col("terms").list.len() >= _FEWEST_IDEAS,
    )
    table = table.join(_pioneered_terms(members, credit), on="name", how="left").select(
        pl.exclude("terms"),
        is_clear=is_clear.fill_null(False),
        terms=pl.col("terms").fill_null([]),
        corpus_set_aside=pl.lit(_set_aside(terms), pl.Int64),
    )
    if field == "countries":
        table = table.insert_column(1, pl.col("name").replace(COUNTRY_NAMES).alias("country"))
    return table.sort("papers", "name", descending=[True, False])


def _pioneered_terms(members: pl.DataFrame, credit: _Credit) -> pl.DataFrame:
    """Each `name` and its `terms`. An idea stands there as the commonest term that this name pioneered."""
    own = credit.firsts.join(credit.ideas, on="term").join(members, on="paper").sort("term")
    own = own.unique(["name", "idea"], keep="first", maintain_order=True)
    return own.group_by("name").agg(terms="label")
