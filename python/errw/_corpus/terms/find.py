"""Finding the candidates for a corpus's terms, and counting their mentions."""

from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from errw import _core
from errw._corpus.batches import in_threads
from errw._corpus.extractors.words import Lexicon
from errw._corpus.terms.choose import about_words, judged
from errw._corpus.terms.numbered import Batch
from errw._corpus.terms.texts import Texts, everyday_words, keys_of, word_list

# How a paper mentions a term, as the engine numbers it.
_REPEATED, _IN_TITLE, _AS_AN_EVENT = 1, 2, 4
# Without its own paper's definition, an acronym is read by one that so many papers, and such a share of its
# definitions, give. A short one has many meanings, so they must also be this share of the papers that use it.
_FEWEST_DEFINITIONS, _USUAL_DEFINITION, _SHORT_ACRONYM, _DEFINED_SHARE = 2, 0.7, 3, 0.05
# An acronym must be this many times as common as its letters in lower case, for those to be slips.
_SLIPS = 10


class Counted(NamedTuple):
    """The candidates of a corpus. An acronym and its long form are one, with one number as their `term`.

    Attributes:
        keys: Each `key` that was looked for, with its `term`.
        uses: `paper` and `term`, in order of papers.
        spellings: `term`, `spelling` and its `papers`.
        terms: `term`, its `label` and `papers`, whether it `is_chosen`, and whether it `is_specific`.
    """

    keys: pl.DataFrame
    uses: pl.DataFrame
    spellings: pl.DataFrame
    terms: pl.DataFrame


def count_terms(texts: Texts, keywords: pl.DataFrame, wanted: list[str], min_papers: int) -> Counted:
    """Count the mentions of the candidates, which include the `wanted` keys.

    `keywords` has the `paper`, `spelling` and `key` of each of the authors' keywords, which suggest terms.
    """
    fewest = min(min_papers, 2)
    phrases, definitions = _survey(texts, fewest)
    keyworded = keywords.group_by("key").agg(as_keyword=pl.col("paper").n_unique())
    fixed = _fixed_keys()
    # A vague word is never a term, and these are the commonest candidates by far.
    precise = phrases["key"].filter(~phrases["key"].is_in(word_list("vague").implode()))
    candidates = [precise, keyworded.filter(pl.col("as_keyword") >= fewest)["key"]]
    keys = _numbered([*candidates, fixed], wanted, phrases, definitions)
    keys = keys.join(keyworded, on="key", how="left", maintain_order="left").with_columns(
        pl.col("as_keyword").fill_null(0), is_fixed=pl.col("key").is_in(fixed.implode())
    )

    uses, spellings = _matched(keys, texts)
    facts = keys.group_by("term").agg(
        pl.col("alone", "as_keyword", "defined").sum(), pl.col("is_fixed").any()
    )
    stress = _stress(uses)
    # Only the thesaurus can make a term of a rarer candidate.
    is_needed = (pl.col("papers") >= min_papers) | pl.col("term").is_in(
        keys.filter(pl.col("key").is_in(wanted))["term"].implode()
    )
    stress = stress.filter(is_needed)
    spellings = spellings.join(stress, on="term", how="semi")

    def described(share: int) -> tuple[pl.DataFrame, pl.DataFrame]:
        own = spellings.filter(pl.col("term") % texts.threads == share)
        own = own.group_by("term", "number", "spelling").sum()
        labels = _labels(own, keys["term"])
        return own, labels.with_columns(about_words(labels["label"]))

    # Polars runs a string kernel on one thread, so the threads share the terms instead.
    shares = list(in_threads(described, range(texts.threads), texts.threads))
    terms = stress.join(facts, on="term").join(pl.concat(labels for _, labels in shares), on="term")
    spellings = pl.concat(own for own, _ in shares)
    return Counted(keys.select("key", "term"), uses.drop("manner"), spellings, judged(terms, min_papers))


def count_keywords(texts: Texts, keywords: pl.DataFrame, wanted: list[str], min_papers: int) -> Counted:
    """Count the authors' `keywords`, as in `count_terms`. The texts only tell what acronyms stand for."""
    keys = _numbered([keywords["key"]], wanted, *_survey(texts, 2))
    keywords = keywords.join(keys.select("key", "number", "term"), on="key", maintain_order="left")
    uses = keywords.select("paper", "term").unique(maintain_order=True)
    spellings = keywords.group_by("term", "number", "spelling").agg(papers=pl.len(), telling=pl.len())
    terms = uses.group_by("term").len("papers").join(_labels(spellings, keys["term"]), on="term")
    is_chosen = pl.col("papers") >= min_papers
    terms = terms.with_columns(is_chosen=is_chosen, is_specific=is_chosen)
    return Counted(keys.select("key", "term"), uses, spellings, terms)


def count_mentions(keys: pl.DataFrame, texts: Texts) -> pl.DataFrame:
    """The `paper` and `term` of each use that the texts make of `keys` that were learned elsewhere."""
    uses, _ = _matched(keys, texts)
    return uses.drop("manner")


@cache
def _fixed_keys() -> pl.Series:
    """The keys of the lexicon's fixed terms, which have no names."""
    return keys_of(
        pl.Series([" ".join(term) for term in Lexicon.build(None, ()).terms]), pl.Series(dtype=pl.String)
    )


def commonest_first(spellings: pl.DataFrame) -> pl.DataFrame:
    """The rows by their `papers`, and then by their `spelling`."""
    return spellings.sort("papers", "spelling", descending=[True, False])


def _survey(texts: Texts, fewest: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each `key` of at least the `fewest` papers, the papers where it is `seen` or `alone`; definitions."""
    surveys = texts.each(lambda batch: texts.words.survey(batch.words, batch.ends))
    numbers = np.concatenate([numbers for _, numbers, _ in surveys]).reshape(-1, 6)
    hashes = np.concatenate([hashes for hashes, _, _ in surveys])
    found = pl.DataFrame({"hash": hashes, "alone": numbers[:, 0], "seen": numbers[:, 1]})
    found = (
        found.with_row_index("row").group_by("hash").agg(pl.col("alone", "seen").sum(), pl.col("row").first())
    )
    # In order of rows, their words are read from memory in turn.
    found = found.filter(pl.col("seen") >= fewest, pl.col("alone") > 0).sort("row")
    keys = texts.words.keys(numbers[found["row"].to_numpy(), 2:].ravel())
    found = found.select("alone", "seen", key=_lines(keys))
    pairs = [pair for *_, definitions in surveys for pair in definitions]
    definitions = pl.DataFrame(pairs, schema={"acronym": pl.String, "long_form": pl.String}, orient="row")
    return found, definitions.group_by("acronym", "long_form").len("papers")


def _numbered(
    candidates: list[pl.Series], wanted: list[str], phrases: pl.DataFrame, definitions: pl.DataFrame
) -> pl.DataFrame:
    """Each `key` to look for, its `number`, its `term`, and the papers in which it is `alone` or `defined`.

    Its term is the number of its usual long form, or else its own.
    """
    named = [definitions["acronym"], definitions["long_form"], pl.Series(wanted, dtype=pl.String)]
    distinct = pl.concat([*candidates, *named]).unique().sort()
    keys = distinct.filter(distinct != "").to_frame("key").with_row_index("number")
    keys = keys.join(phrases, on="key", how="left", maintain_order="left").fill_null(0)
    papers = pl.col("papers")
    is_usual = (papers >= _FEWEST_DEFINITIONS) & (papers >= _USUAL_DEFINITION * papers.sum().over("acronym"))
    is_long = pl.col("acronym").str.len_chars() > _SHORT_ACRONYM
    usual = (
        definitions.filter(is_usual)
        .join(keys.select(acronym="key", used="seen"), on="acronym")
        .filter(is_long | (papers >= _DEFINED_SHARE * pl.col("used")))
        .join(keys.select(long_form="key", term="number"), on="long_form")
    )
    defined = definitions.group_by(key="long_form").agg(defined=papers.sum())
    keys = keys.join(usual.select(key="acronym", term="term"), on="key", how="left", maintain_order="left")
    keys = keys.join(defined, on="key", how="left", maintain_order="left")
    # A phrase with a short acronym is that with its long form: "circuit QED".
    acronym = pl.col("key").str.extract(r"(\p{Lu}{2,})")
    long_form = acronym.replace_strict(usual["acronym"], usual["long_form"], default=None)
    spelt_out = pl.col("key").str.replace(r"\p{Lu}{2,}", long_form.fill_null(""))
    rows = keys.select(pl.when(long_form.is_not_null()).then(spelt_out).alias("key"))
    in_full = rows.join(keys.select("key", "number"), on="key", how="left", maintain_order="left")["number"]
    keys = keys.with_columns(pl.col("defined").fill_null(0), term=pl.coalesce("term", in_full, "number"))
    # A title in capitals, or a slip, leaves a common acronym in lower case: "gis".
    acronyms = keys.filter(pl.col("key").str.contains(r"^[A-Z]{3}$"))
    acronyms = acronyms.select(pl.col("key").str.to_lowercase(), as_acronym="seen", its_term="term")
    is_slip = (_SLIPS * pl.col("seen") <= pl.col("as_acronym")) & ~pl.col("key").is_in(
        everyday_words().implode()
    )
    keys = keys.join(acronyms, on="key", how="left", maintain_order="left")
    return keys.with_columns(term=pl.when(is_slip).then("its_term").otherwise("term"))


def _matched(keys: pl.DataFrame, texts: Texts) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The uses of the `keys` in all the texts, and each batch's counts of their spellings."""
    matcher = _core.Matcher(texts.words, keys["key"].to_list(), keys["term"].to_list())
    counts = texts.each(lambda batch: _count(matcher, batch))
    return pl.concat(uses for uses, _ in counts), pl.concat(spellings for _, spellings in counts)


def _count(matcher: _core.Matcher, batch: Batch) -> tuple[pl.DataFrame, pl.DataFrame]:
    papers, terms, manners, spellings, numbers = matcher.count(batch.words, batch.ends)
    uses = pl.DataFrame({"paper": papers + np.uint32(batch.first_paper), "term": terms, "manner": manners})
    spelled = pl.DataFrame(
        numbers.reshape(-1, 4), schema=["term", "number", "papers", "telling"], orient="row"
    )
    return uses, spelled.with_columns(spelling=_lines(spellings))


def _lines(text: str) -> pl.Series:
    """The engine passes many texts as one, with a line end after each."""
    lines: pl.Series = pl.Series([text]).str.split("\n")[0]
    return lines[:-1]


def _stress(uses: pl.DataFrame) -> pl.DataFrame:
    """Each `term`, its `papers`, its `stress`, and the share of its papers that name it as an `event`."""
    terms, manners = uses["term"].to_numpy(), uses["manner"].to_numpy()
    papers = np.bincount(terms)
    repeated, in_title, as_event = (
        np.bincount(terms[manners & manner > 0], minlength=len(papers))
        for manner in (_REPEATED, _IN_TITLE, _AS_AN_EVENT)
    )
    # With titles alone, every mention is in one, which then tells nothing.
    stressed = repeated + (in_title if in_title.sum() < len(terms) else 0)
    table = pl.DataFrame(
        {"papers": papers, "stress": stressed / (2 * (papers + 1)), "event": as_event / (papers + 1)}
    )
    return table.with_row_index("term").filter(pl.col("papers") > 0)


def _labels(spellings: pl.DataFrame, term_of_key: pl.Series) -> pl.DataFrame:
    """Each `term` with the `label` that people write. Of `spellings` that are as good, the commonest wins."""
    spelling, papers = pl.col("spelling"), pl.col("papers")
    # A spelling that means this term only in the papers that define it so would mislead as a label.
    is_usual = term_of_key.gather(spellings["number"]) == spellings["term"]
    own = spellings.with_columns(is_usual=is_usual, lower=spelling.str.to_lowercase())
    # The singular and the long form are preferred, unless the other is several times as common.
    is_plural, is_acronym = pl.col("lower").str.contains("[^s]s$"), pl.col("number") != pl.col("term")
    # A name keeps its plural: Universal Dependencies.
    is_common_noun = ((papers * (spelling == pl.col("lower"))).sum() > papers.sum() / 8).over(
        "term", "number"
    )
    weight = papers.sum().over("term", pl.col("lower").hash()) / pl.when(is_plural & is_common_noun).then(
        20
    ).otherwise(1)
    own = own.with_columns(
        form=papers.sum().over("term", "number") / pl.when(is_acronym).then(3).otherwise(1),
        weight=weight,
        # Long forms get capitals where they are defined, and any words do in titles.
        case=(pl.col("telling") + papers / 100) * pl.when(spelling == pl.col("lower")).then(3).otherwise(1),
    )
    best = own
    for measure in ("is_usual", "form", "weight", "case"):
        best = best.filter(pl.col(measure) == pl.col(measure).max().over("term"))
    best = commonest_first(best).unique("term", keep="first")
    is_title_case = (pl.col("telling") == 0) & ~spelling.str.contains(r"\p{L}\p{Lu}|\p{N}|\b\p{Lu}\b")
    return best.select("term", label=pl.when(is_title_case).then("lower").otherwise(spelling))
