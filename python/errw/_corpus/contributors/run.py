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
from errw._corpus.contributors.names import NOUNS, has_field, names_of_papers
from errw._corpus.contributors.pioneers import described, end_of_baseline, first_uses
from errw._corpus.contributors.result import Contributors
from errw._corpus.metadata.countries import COUNTRY_NAMES
from errw._corpus.terms.matrix import papers_of_names, sizes_of_papers, terms_of_papers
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
    metadata, report = terms._corpus._metadata_of(*NOUNS), terms._corpus.report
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
    sizes = sizes_of_papers(terms, uses)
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
    metadata, chance = terms._corpus._metadata_of(field, "citations"), credit.chance
    names, papers_of = papers_of_names(names_of_papers(metadata, field))
    years = terms.papers["date"].dt.year().cast(pl.Int64).to_numpy()[papers_of.indices]
    citations = metadata["citations"]
    has_count = pl.Series(papers_of @ citations.is_not_null().to_numpy() > 0)
    table = pl.DataFrame(
        {
            "name": names,
            "papers": np.diff(papers_of.indptr).astype(np.int64),
            "citations": pl.Series(papers_of @ citations.fill_null(0).to_numpy()).set(~has_count, None),
            "first_year": np.minimum.reduceat(years, papers_of.indptr[:-1]),
            "last_year": np.maximum.reduceat(years, papers_of.indptr[:-1]),
            "pioneered": papers_of @ chance.pioneered,
            "expected": papers_of @ chance.expected(),
            "score": pl.Series(chance.scores(papers_of), nan_to_null=True),
        }
    )
    own_terms = _pioneered_terms(papers_of, credit)
    is_clear = (pl.col("score") > clear_score(table["score"].count())) & (
        pl.col("pioneered") > pl.col("expected")
    )
    table = table.with_columns(
        is_clear=is_clear.fill_null(False) & (own_terms.list.len() >= _FEWEST_IDEAS),
        terms=own_terms,
        corpus_set_aside=pl.lit(_set_aside(terms), pl.Int64),
    )
    if field == "countries":
        table = table.insert_column(1, pl.col("name").replace(COUNTRY_NAMES).alias("country"))
    return table.sort("papers", "name", descending=[True, False])


def _pioneered_terms(papers_of: csr_array, credit: _Credit) -> pl.Series:
    """Each name's list of terms. An idea stands there as the commonest term that this name pioneered."""
    firsts = credit.firsts.join(credit.ideas, on="term")
    pairs = papers_of[:, firsts["paper"].to_numpy()].tocoo()
    own = firsts.select("term", "idea", "label")[pairs.col].with_columns(
        row=pl.Series(pairs.row, dtype=pl.Int64)
    )
    own = own.sort("term").unique(["row", "idea"], keep="first", maintain_order=True)
    rows = pl.DataFrame({"row": np.arange(papers_of.shape[0], dtype=np.int64)})
    lists = rows.join(own.group_by("row").agg("label"), on="row", how="left", maintain_order="left")
    return lists["label"].fill_null([])
