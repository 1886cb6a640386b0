"""`Terms` made from the terms of each paper, so that tests of trends do not depend on finding them."""

import numpy as np
import polars as pl

import errw
from errw._corpus.terms.numbered import number_texts


def terms_of(dates, papers, *, lengths=100, source="text", vague=(), acronyms=None):
    """`dates` are years or days, and `papers` has a list of terms for each."""
    dates = np.asarray(dates)
    if dates.dtype.kind == "i":
        dates = (dates - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    about = pl.DataFrame({"date": dates, "length": np.broadcast_to(lengths, len(dates)).copy()})
    about = about.with_row_index("id").with_columns(pl.col("id").cast(pl.String), title=pl.lit(""))
    pairs = [(paper, str(term)) for paper, own in enumerate(papers) for term in set(own)]
    uses = pl.DataFrame(pairs, schema={"paper": pl.UInt32, "term": pl.String}, orient="row")
    table = uses.group_by("term").agg(papers=pl.len().cast(pl.Int64)).sort(-pl.col("papers"), "term")
    term = pl.col("term")
    table = table.with_columns(
        spellings=pl.concat_list(term, term.replace(acronyms or {})), is_specific=~term.is_in(list(vague))
    )
    rows = term.cast(pl.Enum(table["term"])).to_physical().cast(pl.UInt32)
    uses = uses.with_columns(rows).sort("paper", "term")
    report = errw.CorpusReport(
        records=len(about), kept=len(about), without_text=0, without_date=0, duplicates=0
    )
    corpus = errw.Corpus(documents=about.select("id", "date", "title", abstract=pl.lit("")), report=report)
    return errw.Terms(
        table=table,
        papers=about,
        source=source,
        min_papers=1,
        _uses=uses,
        _corpus=corpus,
        _words=number_texts(about["title"], about["title"]),
        _rules=[],
    )
