"""`Corpus.terms`, and finding its terms again in the earlier papers alone."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.progress import progress
from errw._base.threads import in_background
from errw._corpus.language import foreign_share
from errw._corpus.terms.find import Counted, commonest_first, count_keywords, count_mentions, count_terms
from errw._corpus.terms.numbered import number_texts
from errw._corpus.terms.result import Papers, Terms
from errw._corpus.terms.texts import Texts, judge_words, keys_of
from errw._corpus.terms.thesaurus import Rule, Thesaurus, corrected, keys_in, read_rules
from errw._corpus.web_pages import without_pages

# In a small corpus, most of what authors take for their subject is in only one or two papers.
_SMALL_CORPUS, _MIDDLING_CORPUS = 500, 1500
_MOST_SPELLINGS = 20
_TYPEFACES = r"(?i)</?(?:i|b|em|italic|scp|su[bp])>"


def find_terms(
    corpus: Papers,
    *,
    source: str,
    thesaurus: Thesaurus | None,
    min_papers: int | None,
) -> Terms:
    """Check the options of `Corpus.terms`, and carry it out."""
    source = checks.choice("source", source, ("text", "keywords"))
    documents = corpus.documents
    if documents.is_empty():
        raise ValueError("the corpus has no paper; its report says why")
    if min_papers is None:
        min_papers = 1 if len(documents) < _SMALL_CORPUS else 2 if len(documents) < _MIDDLING_CORPUS else 3
    min_papers = checks.integer("min_papers", min_papers, low=1, high=2**32 - 1)
    rules = read_rules(thesaurus)
    listed = _listed(corpus._keywords())
    if source == "keywords" and listed.is_empty():
        raise ValueError(
            "no paper has authors' keywords; export them, or name their column with keywords= (--keywords)"
        )
    with progress("Finding terms"):
        prose = without_pages(documents, sought="terms but a title's" if source == "text" else None)
        titles, abstracts = prose["title"].fill_null(""), prose["abstract"].fill_null("")
        # With `text="title"`, the title is there twice.
        words = number_texts(titles, abstracts.zip_with(abstracts != titles, pl.Series([""])))
        wait_for_share = in_background(
            lambda: foreign_share(documents["abstract"]) if source == "text" else 0.0, threads=words.threads
        )
        found, keys = _learned(judge_words(words), listed, source, rules, min_papers)
        if share := wait_for_share():
            warn(
                f"about {share:.0%} of the texts are not in English. In them, errw cannot fold plurals or "
                "tell terms from ordinary words, and it passes over what it recognises as another language. "
                'Use source="keywords", or name the terms in a thesaurus'
            )
        if rules:
            found = corrected(found, rules, keys, notify=True)
        papers = documents.select(
            "id",
            "date",
            pl.col("title").str.replace_all(_TYPEFACES, ""),
            length=pl.Series(words.lengths(), dtype=pl.Int64),
        )
        table, uses = _tables(found, papers)
    return Terms(
        table=table,
        papers=papers,
        source=source,
        min_papers=min_papers,
        version=_core.__version__,
        _uses=uses,
        _corpus=corpus,
        _words=words,
        _rules=rules,
    )


def terms_without_hindsight(
    terms: Terms, earlier: NDArray[np.intp], later: NDArray[np.intp]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Learn terms as `terms` were, but from the `earlier` rows of its papers, and count them in `later` too.

    Returns the `Terms.table` of the earlier papers, and its uses in both: `paper` counts through the earlier
    and then the later ones. Only those uses depend on the later papers. No notice is given.
    """
    keywords, texts = terms._corpus._keywords(), judge_words(terms._words.of_papers(earlier))
    found, keys = _learned(
        texts, _listed(keywords.gather(earlier)), terms.source, terms._rules, terms.min_papers
    )
    if terms.source == "keywords":
        listed = _with_keys(_listed(keywords.gather(later)), texts)
        uses = listed.join(found.keys, on="key").select("paper", "term").unique()
    else:
        uses = count_mentions(found.keys, judge_words(terms._words.of_papers(later), texts.own_names))
    afterwards = found._replace(uses=uses)
    if terms._rules:
        found = corrected(found, terms._rules, keys, notify=False)
        uses = corrected(afterwards, terms._rules, keys, notify=False).uses
    table, known = _tables(found, terms.papers[earlier])
    uses = _by_rows(uses, _chosen(found), len(found.keys))
    return table, pl.concat([known, uses.with_columns(pl.col("paper") + len(earlier))])


def _listed(keywords: pl.Series) -> pl.DataFrame:
    return keywords.to_frame("spelling").with_row_index("paper").explode("spelling").drop_nulls()


def _with_keys(listed: pl.DataFrame, texts: Texts) -> pl.DataFrame:
    return listed.with_columns(key=keys_of(listed["spelling"], texts.own_names)).filter(pl.col("key") != "")


def _learned(
    texts: Texts, listed: pl.DataFrame, source: str, rules: list[Rule], min_papers: int
) -> tuple[Counted, dict[str, list[str]]]:
    """The candidates before the rules correct them, and the keys of the rules' texts."""
    keys = keys_in(rules, texts.own_names)
    count = count_keywords if source == "keywords" else count_terms
    wanted = [key for own in keys.values() for key in own]
    return count(texts, _with_keys(listed, texts), wanted, min_papers), keys


def _chosen(found: Counted) -> pl.DataFrame:
    """The candidates that are terms, each with its `row` in `Terms.table`."""
    chosen = found.terms.filter("is_chosen").sort("papers", "label", descending=[True, False])
    return chosen.unique("label", keep="first", maintain_order=True).with_row_index("row")


def _by_rows(uses: pl.DataFrame, chosen: pl.DataFrame, candidates: int) -> pl.DataFrame:
    """The uses of the chosen terms, in order, with each one's row as its `term`."""
    row_of_term = np.full(candidates, -1, dtype=np.int64)
    row_of_term[chosen["term"].to_numpy()] = chosen["row"].to_numpy()
    rows = row_of_term[uses["term"].to_numpy()]
    # As one number, a paper and a row sort several times faster.
    both = np.sort((uses["paper"].to_numpy().astype(np.int64) << 32 | rows)[rows >= 0])
    return pl.DataFrame({"paper": (both >> 32).astype(np.uint32), "term": both.astype(np.uint32)})


def _tables(found: Counted, papers: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`Terms.table`, and its uses by rows."""
    chosen = _chosen(found)

    def spellings() -> pl.DataFrame:
        own = commonest_first(found.spellings.filter(pl.col("term").is_in(chosen["term"].implode())))
        return own.group_by("term").agg(
            spellings=pl.col("spelling").unique(maintain_order=True).head(_MOST_SPELLINGS)
        )

    wait_for_spellings = in_background(spellings, threads=pl.thread_pool_size())
    uses = _by_rows(found.uses, chosen, len(found.keys))
    days, terms = papers["date"].to_physical().to_numpy()[uses["paper"].to_numpy()], uses["term"].to_numpy()
    first_days = np.full(len(chosen), days.max(initial=0))
    np.minimum.at(first_days, terms, days)
    firsts = uses.filter(days == first_days[terms])
    firsts = firsts.with_columns(date=papers["date"].gather(firsts["paper"]))
    firsts = firsts.with_columns(id=papers["id"].gather(firsts["paper"]))
    firsts = firsts.group_by(row="term").agg(first_date=pl.col("date").first(), first_papers="id")
    table = chosen.join(firsts, on="row").join(wait_for_spellings(), on="term").sort("row")
    columns = (pl.col("papers").cast(pl.Int64), "first_date", "first_papers", "spellings", "is_specific")
    return table.select(pl.col("label").alias("term"), *columns), uses
