"""`Corpus.terms`."""

import numpy as np
import polars as pl

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.progress import progress
from errw._corpus.language import foreign_share
from errw._corpus.terms.find import Counted, count_keywords, count_terms
from errw._corpus.terms.result import Papers, Terms
from errw._corpus.terms.texts import keys_of, read_texts
from errw._corpus.terms.thesaurus import Thesaurus, corrected, keys_in, read_rules

# In a small corpus, most of what authors take for their subject is in only one or two papers.
_SMALL_CORPUS, _MIDDLING_CORPUS = 500, 1500
_MOST_SPELLINGS = 20


def find_terms(
    corpus: Papers,
    keywords: pl.Series,
    *,
    source: str,
    thesaurus: Thesaurus | None,
    min_papers: int | None,
) -> Terms:
    """Check the options of `Corpus.terms`, and carry it out. `keywords` has a list for each document."""
    source = checks.choice("source", source, ("text", "keywords"))
    documents = corpus.documents
    if documents.is_empty():
        raise ValueError("the corpus has no paper; its report says why")
    if min_papers is None:
        min_papers = 1 if len(documents) < _SMALL_CORPUS else 2 if len(documents) < _MIDDLING_CORPUS else 3
    min_papers = checks.integer("min_papers", min_papers, low=1, high=2**32 - 1)
    rules = read_rules(thesaurus)
    listed = keywords.to_frame("spelling").with_row_index("paper").explode("spelling").drop_nulls()
    if source == "keywords" and listed.is_empty():
        raise ValueError(
            "no paper has authors' keywords; export them, or name their column with keywords= (--keywords)"
        )
    titles, abstracts = documents["title"].fill_null(""), documents["abstract"].fill_null("")
    # With `text="title"`, the title is there twice.
    abstracts = abstracts.zip_with(abstracts != titles, pl.Series([""]))
    if source == "text" and (share := foreign_share(documents["abstract"])):
        warn(
            f"about {share:.0%} of the texts are not in English. In them, errw cannot fold plurals or tell "
            "terms from ordinary words, and it passes over what it recognises as another language. Use "
            'source="keywords", or name the terms in a thesaurus'
        )

    with progress("Finding terms"):
        texts = read_texts(titles, abstracts)
        listed = listed.with_columns(key=keys_of(listed["spelling"], texts.own_names)).filter(
            pl.col("key") != ""
        )
        keys = keys_in(rules, texts.own_names)
        count = count_keywords if source == "keywords" else count_terms
        found = count(texts, listed, [key for own in keys.values() for key in own], min_papers)
        if rules:
            found = corrected(found, rules, keys)
        lengths = np.concatenate(
            [np.diff(batch.ends, prepend=0).reshape(2, -1).sum(axis=0) for batch in texts.batches]
        )
        papers = documents.select("id", "date", "title", length=pl.Series(lengths, dtype=pl.Int64))
        table, uses = _tables(found, papers)
    return Terms(
        table=table,
        papers=papers,
        source=source,
        min_papers=min_papers,
        version=_core.__version__,
        _uses=uses,
        _corpus=corpus,
        _rules=rules,
    )


def _tables(found: Counted, papers: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`Terms.table`, and its uses by rows."""
    chosen = found.terms.filter("is_chosen").sort("papers", "label", descending=[True, False])
    chosen = chosen.unique("label", keep="first", maintain_order=True).with_row_index("row")
    row_of_term = (
        pl.Series(dtype=pl.UInt32)
        .extend_constant(None, len(found.keys))
        .scatter(chosen["term"], chosen["row"])
    )
    uses = (
        found.uses.with_columns(term=row_of_term.gather(found.uses["term"]))
        .drop_nulls()
        .sort("paper", "term")
    )
    days, terms = papers["date"].to_physical().to_numpy()[uses["paper"].to_numpy()], uses["term"].to_numpy()
    first_days = np.full(len(chosen), days.max(initial=0))
    np.minimum.at(first_days, terms, days)
    firsts = uses.filter(days == first_days[terms])
    firsts = firsts.with_columns(date=papers["date"].gather(firsts["paper"]))
    firsts = firsts.with_columns(id=papers["id"].gather(firsts["paper"]))
    firsts = firsts.group_by(row="term").agg(first_date=pl.col("date").first(), first_papers="id")
    spellings = found.spellings.filter(pl.col("term").is_in(chosen["term"].implode()))
    spellings = spellings.group_by("term").agg(
        spellings=pl.col("spelling").unique(maintain_order=True).head(_MOST_SPELLINGS)
    )
    table = chosen.join(firsts, on="row").join(spellings, on="term").sort("row")
    columns = (pl.col("papers").cast(pl.Int64), "first_date", "first_papers", "spellings", "is_specific")
    return table.select(pl.col("label").alias("term"), *columns), uses
