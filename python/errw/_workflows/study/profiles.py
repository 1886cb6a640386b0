"""What a study's page tells of each term and topic. It is saved, so a loaded study has the same page."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array, eye_array

from errw._base.pickles import Part
from errw._base.progress import progress
from errw._corpus.terms.matrix import groups_of_papers, papers_of_names, strongest, terms_of_papers
from errw._corpus.terms.result import Terms
from errw._corpus.topics.result import Topics
from errw._statistics import periods

# These two bound the size of the page.
_MOST_TERMS, _MOST_PAPERS = 40_000, 50_000
_LONGEST_TEXT, _MOST_SPELLINGS = 200, 8
_PAPERS, _PEOPLE, _NEIGHBORS = 3, 5, 8
_OF_A_TOPIC = 5


@dataclass(frozen=True, kw_only=True, eq=False)
class Profiles(Part):
    """Tables that refer to each other by the numbers of rows.

    Attributes:
        terms: The commonest: `name`, `papers`, other `spellings`, `first` and `cited` papers, `neighbors`,
            and the columns of `_over_time` and `_people`.
        topics: `cited` and `typical` papers, and the same further columns. None if there are no topics.
        papers: Those that are named: `title`, `date`, `doi`, `authors` and `citations`.
        people: The `name` of each author who is named.
        periods: `name`, `papers`, and the first `day` since 1970.
        thesaurus: The `label` and `replacement` of each line of the user's that made a difference.
        all_terms: How many terms the corpus has.
        terms_with_papers: How many of `terms` have their papers.
        source: That of the `Terms`, as is `min_papers`.
    """

    terms: pl.DataFrame
    topics: pl.DataFrame | None = None
    papers: pl.DataFrame
    people: pl.DataFrame
    periods: pl.DataFrame
    thesaurus: pl.DataFrame
    all_terms: int
    terms_with_papers: int
    source: str
    min_papers: int


@progress("Describing each term")
def profiles_of(terms: Terms, topics: Topics | None) -> Profiles:
    """Find the leading papers, people and neighbours of the terms and the topics."""
    metadata, dates = terms._corpus._metadata_of("doi", "authors", "citations"), terms.papers["date"]
    calendar, period_of = periods.calendar(dates, periods.unit_for(dates))
    names, papers_of_people = papers_of_names(metadata["authors"])
    people_of = papers_of_people.T.tocsr()
    citations = metadata["citations"].fill_null(0).to_numpy()

    def described(papers_of: csr_array, papers: int) -> pl.DataFrame:
        cited = _best_papers(papers_of, citations, papers).alias("cited")
        return pl.DataFrame([*_over_time(papers_of, period_of), *_people(papers_of, people_of), cited])

    table, uses = terms.table.head(_MOST_TERMS), terms_of_papers(terms)[:, :_MOST_TERMS]
    papers_of = uses.T.tocsr()
    of_terms = described(papers_of, _PAPERS).with_columns(
        name=table["term"],
        papers=table["papers"],
        spellings=_other_spellings(table),
        first=_best_papers(papers_of, dates.rank("min", descending=True).to_numpy(), _PAPERS),
        neighbors=_neighbors(table, papers_of, uses),
    )
    with_papers = _terms_with_room(of_terms)
    has_room = pl.int_range(pl.len()) < with_papers
    of_terms = of_terms.with_columns(pl.col("first", "cited").list.head(has_room.cast(pl.UInt8) * _PAPERS))
    tables = [of_terms]
    if topics is not None:
        members, marks = _members(topics, table["term"], uses)
        typical = _best_papers(members, marks, _OF_A_TOPIC)
        tables.append(described(members, _OF_A_TOPIC).with_columns(typical=typical))

    paper_rows, tables = _renumbered(tables, pl.col("^(first|cited|typical)$"))
    person_rows, tables = _renumbered(tables, pl.col("people"))
    known = set(terms.table.filter("is_specific")["term"]) if terms._rules else set()
    rules = [rule for rule in terms._rules if rule.label != rule.replacement or rule.label in known]
    return Profiles(
        terms=tables[0],
        topics=None if topics is None else tables[1],
        papers=_papers(terms.papers[paper_rows].hstack(metadata[paper_rows])),
        people=names.gather(person_rows).str.head(_LONGEST_TEXT).to_frame("name"),
        periods=calendar.select("papers", name="period", day=pl.col("start").to_physical()),
        thesaurus=pl.DataFrame(
            [(rule.label, rule.replacement) for rule in rules],
            schema={"label": pl.String, "replacement": pl.String},
            orient="row",
        ),
        all_terms=len(terms.table),
        terms_with_papers=with_papers,
        source=terms.source,
        min_papers=terms.min_papers,
    )


def _lists(entries: pl.DataFrame, rows: int) -> pl.DataFrame:
    """For each of so many rows, the lists `column` and `count` of its entries."""
    lists = entries.group_by("row").agg("column", "count")
    every_row = pl.select(row=pl.int_range(rows, dtype=pl.UInt32))
    return every_row.join(lists, on="row", how="left", maintain_order="left").select(
        pl.col("column", "count").fill_null([])
    )


def _over_time(papers_of: csr_array, period_of: NDArray[np.int64]) -> pl.DataFrame:
    """The `periods` in which each row has papers, and their `counts`."""
    counts = (papers_of @ groups_of_papers(period_of)).sorted_indices().tocoo()
    entries = pl.DataFrame({"row": counts.row, "column": counts.col, "count": counts.data}).cast(pl.UInt32)
    return _lists(entries, papers_of.shape[0]).select(periods="column", counts="count")


def _people(papers_of: csr_array, people_of: csr_array) -> pl.DataFrame:
    """The `people` with most of each row's papers, and at least two, and those numbers as `people_papers`."""
    entries = strongest(papers_of, people_of, np.ones(people_of.shape[1]), most=_PEOPLE, fewest=2)
    return _lists(entries, papers_of.shape[0]).select(people="column", people_papers="count")


def _best_papers(papers_of: csr_array, merit: NDArray[Any], most: int) -> pl.Series:
    """Each row's papers with the highest `merit` above 0."""
    entries = strongest(papers_of, eye_array(len(merit), format="csr"), merit, most=most)
    return _lists(entries, papers_of.shape[0])["column"]


def _neighbors(table: pl.DataFrame, papers_of: csr_array, uses: csr_array) -> pl.Series:
    """The specific terms with the strongest links to each, as on the map, without its own parts."""
    weights = table["is_specific"].to_numpy() / np.sqrt(table["papers"].to_numpy())
    entries = strongest(papers_of, uses, weights, most=2 * _NEIGHBORS, fewest=2)
    words = " " + table["term"].str.to_lowercase().str.replace_all("-", " ", literal=True)
    own, other = pl.lit(words).gather("row"), pl.lit(words).gather("column")
    is_part = own.str.contains(other, literal=True) | other.str.contains(own, literal=True)
    return _lists(entries.filter(~is_part), len(table))["column"].list.head(_NEIGHBORS)


def _other_spellings(table: pl.DataFrame) -> pl.Series:
    """Those that differ from the term, and from each other, in more than letter case and hyphens."""
    spellings = table.select("term", "spellings").with_row_index("row").explode("spellings")
    own, lower = (pl.col(name).str.to_lowercase().str.replace_all("-", " ") for name in ("term", "spellings"))
    others = spellings.with_columns(lower=lower).filter(lower != own)
    others = others.unique(["row", "lower"], keep="first", maintain_order=True)
    entries = others.select("row", column="spellings", count=pl.lit(1))
    # An acronym must be found, however rare it is.
    entries = entries.sort(~pl.col("column").str.contains(r"^\S*\p{Lu}\S*\p{Lu}\S*$"), maintain_order=True)
    return _lists(entries, len(table))["column"].list.head(_MOST_SPELLINGS)


def _terms_with_room(of_terms: pl.DataFrame) -> int:
    """How many of the first terms can have their papers named."""
    named = of_terms.select(paper=pl.concat_list("first", "cited")).with_row_index("term").explode("paper")
    firsts = named.drop_nulls().unique("paper", keep="first", maintain_order=True)["term"]
    return len(of_terms) if len(firsts) <= _MOST_PAPERS else int(firsts[_MOST_PAPERS])


def _members(topics: Topics, names: pl.Series, uses: csr_array) -> tuple[csr_array, NDArray[np.float64]]:
    """A row for each topic with a 1 for each of its papers, and how typical of its topic each paper is."""
    labels = topics.papers["topic"].fill_null(0).to_numpy() - 1
    placed = np.flatnonzero(labels >= 0)
    shape = (len(topics.table), len(labels))
    members = csr_array((np.ones(len(placed), np.int32), (labels[placed], placed)), shape=shape)
    leading = topics.table.select("topic", term="terms").explode("term")
    leading = leading.join(names.to_frame("term").with_row_index("row"), on="term")
    mentions = uses[:, leading["row"].to_numpy()].tocoo()
    is_own = leading["topic"].to_numpy()[mentions.col] - 1 == labels[mentions.row]
    marks = np.bincount(mentions.row[is_own], minlength=len(labels))
    return members, marks / np.sqrt(np.diff(uses.indptr) + 10)


def _renumbered(tables: list[pl.DataFrame], columns: pl.Expr) -> tuple[pl.Series, list[pl.DataFrame]]:
    """The rows that these columns name, and the tables with each one's place among those in their stead."""
    named = pl.concat(column.explode() for table in tables for column in table.select(columns))
    rows = named.drop_nulls().unique().sort()
    places = pl.element().replace_strict(rows, pl.int_range(len(rows), dtype=pl.UInt32, eager=True))
    return rows, [table.with_columns(columns.list.eval(places)) for table in tables]


def _papers(papers: pl.DataFrame) -> pl.DataFrame:
    authors, date = pl.col("authors"), pl.col("date")
    others = pl.when(authors.list.len() > 2).then(pl.lit(" et al.")).otherwise(pl.lit(""))
    return papers.select(
        "citations",
        title=pl.when(pl.col("title") != "").then("title").otherwise("id").str.head(_LONGEST_TEXT),
        # The first of a month mostly stands for the month alone, and that of January for the year.
        date=date.cast(pl.String).str.replace("(-01)?-01$", ""),
        doi=pl.when(pl.col("doi").str.len_chars() <= _LONGEST_TEXT).then("doi"),
        authors=authors.list.head(2).list.join("; ").str.head(_LONGEST_TEXT) + others,
    )
