"""`Terms` whose papers have metadata, so that tests of contributors do not depend on reading or finding."""

import dataclasses

import polars as pl
from term_papers import terms_of


def named_terms(dates, papers, metadata, *, report=None, **options):
    """`terms_of`, with these columns of `Corpus.metadata`, and these changes to the corpus's `report`."""
    terms = terms_of(dates, papers, **options)
    uses = terms._uses.with_columns(terms.papers["date"].gather(terms._uses["paper"]))
    first_dates = uses.group_by("term").agg(pl.col("date").min()).sort("term")["date"]
    corpus = dataclasses.replace(
        terms._corpus,
        report=dataclasses.replace(terms._corpus.report, **report or {}),
        _metadata=pl.DataFrame({"id": terms.papers["id"], **metadata}),
    )
    return dataclasses.replace(terms, table=terms.table.with_columns(first_date=first_dates), _corpus=corpus)
