"""`errw.combinations`."""

import polars as pl

from errw import _core
from errw._base.fork import fork_safe
from errw._base.seeds import Rng, seed_from
from errw._base.threads import in_background
from errw._corpus.baseline import Baseline, last_baseline_date
from errw._corpus.combinations.backtest import backtest, checked_prediction, split
from errw._corpus.combinations.caught_on import caught_on
from errw._corpus.combinations.result import Combinations
from errw._corpus.terms.matrix import checked_terms, terms_of_papers
from errw._corpus.terms.result import Terms


@fork_safe
def combinations(terms: Terms, *, baseline: Baseline = None, rng: Rng = None) -> Combinations:
    """Find which new pairs of terms caught on, who first made them, and which are likeliest to meet next.

    A backtest tries the ranking on the corpus's own past, beside the ranking by popularity. It learns its
    terms afresh from the first three quarters of the papers, and counts the pairs that met in the last.

    Args:
        terms: What `Corpus.terms` returns.
        baseline: The first papers, in which no pair counts as new: their last year, month or day, or their
            share of the papers. By default 0.2.
        rng: A seed, a NumPy generator, or None to draw a seed. It only matters above 40,000 papers, where the
            backtest uses a random sample of that many.

    Returns:
        The lists, each term's likeliest partners, and the backtest.

    Raises:
        ValueError: The corpus is too small for a backtest, or has too few dates or terms.

    Examples:
        >>> titles = [f"On AB{row % 20} and CD{row * 7 % 20 + row // 150}" for row in range(400)]
        >>> papers = pl.DataFrame({"year": [2001 + row // 50 for row in range(400)], "title": titles})
        >>> found = errw.combinations(errw.read_corpus(papers, text="title").terms(), rng=1)
        >>> found.near("AB3").columns
        ['a', 'b', 'score', 'via']
    """
    dates, seed = checked_terms(terms).papers["date"], seed_from(rng)
    baseline_until = last_baseline_date(dates, baseline)
    known, later = split(dates, seed)
    uses = terms_of_papers(terms)
    prediction = checked_prediction(terms.table, uses, dates)
    wait_for_backtest = in_background(lambda: backtest(terms, known, later), threads=pl.thread_pool_size())

    likely, partners = prediction.likely(), prediction.partners()
    tables = {
        "ranked": prediction.table(prediction.ranked()),
        "likely": prediction.table(likely).with_columns(prediction.via(likely)),
        "partners": prediction.table(partners).with_columns(prediction.via(partners)),
        "terms": terms.table.select(
            "term", "papers", "spellings", is_paired=pl.col("term").is_in(prediction.names.implode())
        ),
    }
    del prediction
    tables["caught_on"] = caught_on(terms, uses, baseline_until)
    tried = wait_for_backtest()
    return Combinations(
        **tables,
        backtest=tried.table,
        beats_popularity=tried.beats_popularity,
        baseline_until=str(baseline_until),
        known_until=str(tried.known_until),
        papers=len(dates),
        backtest_papers=tried.papers,
        seed=seed,
        version=_core.__version__,
    )
