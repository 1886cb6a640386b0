"""Which candidates a field treats as its own terms, and which of those are specific enough for a list.

A candidate's stress is how often a paper that mentions it repeats it or has it in the title, from 0 to 1.
Papers stress their subjects, and not phrases such as "experimental results".
"""

import polars as pl

from errw._corpus.extractors.words import Lexicon, Role
from errw._corpus.terms.texts import NAME, everyday_words, word_keys, word_list

# The stress that each kind of candidate needs: to be a term, and to be specific.
_NEEDED = {
    "name": (0.05, 0.2),
    "ordinary word": (0.33, 0.45),
    "word": (0.13, 0.3),
    "modifier": (0.25, 0.4),
    "ordinary phrase": (0.1, 0.25),
    "phrase": (0.0, 0.15),
}
# With one or two papers, all but a name or a precise phrase of two words needs this much.
_NEEDED_IF_RARE = 0.15
# With this much, a candidate that is mostly inside longer phrases is a term all the same: "isotope".
_STRONG_STRESS = 0.4
# The mean stress in real titles and abstracts is above this. Where it is lower, the limits shrink with it.
_USUAL_STRESS = 0.12
# A name that this share of its papers follow by a year, or by a word such as "workshop", is an event's.
_EVENT_SHARE = 0.25
_FRAGMENT_SHARE = 0.8
# Units, dimensions, what stands before a ship's name or in a catalogue's numbers, and releases of data.
_MARKS = r"^(?:[kMGTP](?:Hz|eV|pc|yr)|\d-?[dD]|HMS|USS|NGC|E?DR\d)$"
_LIKE_AN_ADJECTIVE = r"^\p{Ll}+(?:al|ic|ive|ary|ory|ar|an)$|^[^ ]+-[^ ]+$"


def judged(terms: pl.DataFrame, min_papers: int) -> pl.DataFrame:
    """Add whether each candidate `is_chosen` and `is_specific`, from its counts and `about_words`."""
    label, papers, words, kind = map(pl.col, ("label", "papers", "words", "kind"))
    stress, alone = _relative_stress(terms), pl.col("alone") / papers
    as_term, as_specific = (
        kind.replace_strict({name: limits[place] for name, limits in _NEEDED.items()}) for place in (0, 1)
    )
    is_name = kind == "name"
    is_attested = (pl.col("defined") > 1) | (pl.col("as_keyword") > 1) | pl.col("is_fixed")

    is_chosen = (
        (papers >= min_papers)
        & label.str.contains(r"\p{L}.|.\p{L}")
        & ~((words == 1) & pl.col("is_vague"))
        & (is_name | is_attested | (alone >= 1 / 8) | ((stress >= _STRONG_STRESS) & (pl.col("alone") > 2)))
        & (stress >= as_term)
        & (is_name | (papers > 2) | ((words == 2) & ~pl.col("ends_vaguely")) | (stress >= _NEEDED_IF_RARE))
    )
    # What looks like an adjective, or is an ordinary word, must more often be a whole phrase.
    may_modify = label.str.contains(_LIKE_AN_ADJECTIVE) | (kind == "ordinary word")
    is_whole = (
        is_name | (is_attested & (words > 1)) | (alone >= pl.when(may_modify).then(0.4).otherwise(0.25))
    )
    is_event = (pl.col("event") >= _EVENT_SHARE) | label.str.contains(r"\D(?:19|20)\d\d$")
    # With two digits after it, an event's name is that of an edition: WMT24.
    is_event |= label.str.extract(r"^(\p{L}+)\d\d$").is_in(label.filter(is_event).implode()).fill_null(False)
    # Two letters that no paper spells out are a symbol.
    is_symbol = (label.str.contains(r"^\p{L}.$") & (pl.col("defined") == 0)) | label.str.contains(_MARKS)
    # The name of a shared task, which all its entries quote: Detecting AI-Generated Product Reviews.
    is_event |= label.str.contains(r"^\p{Lu}.*\p{L}{3}ing .*\p{Lu}") & (words > 3) & (pl.col("defined") < 2)
    # Central European says nothing that Central Europe does not.
    place = label.str.extract(r"^(\p{Lu}.*e)an$").fill_null(label.str.extract(r"^(\p{Lu}.*ia)n$"))
    is_of_a_place = place.is_in(label.filter(is_chosen).implode()).fill_null(False)
    is_junk = pl.col("is_vague") | is_event | is_symbol | is_of_a_place
    is_specific = is_whole & (stress >= as_specific) & ~is_junk
    terms = terms.with_columns(is_chosen=is_chosen, is_specific=is_chosen & is_specific)
    return terms.with_columns(pl.col("is_specific") & ~pl.col("term").is_in(_fragments(terms).implode()))


def _fragments(terms: pl.DataFrame) -> pl.Series:
    """The terms that are mostly a part of one that is a word longer: "Milky" of "Milky Way"."""
    text = pl.col("label").str.to_lowercase().str.replace_all("-", " ", literal=True)
    longer = terms.filter("is_specific", pl.col("words") > 1)
    starts, ends = (
        longer.select(text=text.str.replace(word, ""), of_longer="papers") for word in (r" \S+$", r"^\S+ ")
    )
    shorter = terms.filter("is_specific").select("term", "label", "papers", text=text)
    # A proper name may begin several: Ursa Major and Ursa Minor.
    names = shorter.filter(pl.col("label").str.contains(r"^\p{Lu}\p{Ll}+$"))
    inside = pl.concat(
        [
            shorter.join(pl.concat([starts, ends]), on="text"),
            names.join(starts.group_by("text").sum(), on="text"),
        ]
    )
    return inside.filter(pl.col("of_longer") >= _FRAGMENT_SHARE * pl.col("papers"))["term"]


def _relative_stress(terms: pl.DataFrame) -> pl.Expr:
    """The stress, as it would be in a usual corpus. Where little is stressed, it rules nothing out."""
    papers = pl.col("papers")
    mean = terms.filter(papers > 2).select((pl.col("stress") * papers).sum() / papers.sum()).item()
    return pl.col("stress") / min(1, mean / _USUAL_STRESS) if mean > _USUAL_STRESS / 4 else pl.lit(1.0)


def about_words(labels: pl.Series) -> pl.DataFrame:
    """For each label: its number of `words`, its `kind`, and whether it `ends_vaguely` or `is_vague`."""
    parts = labels.str.extract_all(r"[^ -]+").to_frame("word").with_row_index("label").explode("word")
    distinct = parts["word"].unique()
    keys, roles = word_keys(distinct), Lexicon.build(None, ()).describe(distinct)["role"]
    is_everyday = keys.is_in(everyday_words().implode())
    # A long ordinary word in capitals is a heading, and a Roman numeral is no name either.
    is_name = distinct.str.contains(NAME) & ~(is_everyday & distinct.str.contains(r"^(?:[A-Z]{6,}|[IVX]+)$"))
    is_general = (roles == Role.GENERAL.value) & ~is_name
    about = pl.DataFrame(
        {
            "word": distinct,
            "is_name": is_name,
            "is_number": distinct.str.contains(r"^\d"),
            "has_capital": distinct.str.contains(r"^\p{Lu}"),
            "is_general": is_general,
            "modifies": is_general | ((roles == Role.QUALIFIER.value) & ~is_name),
            "is_participle": distinct.str.contains(r"^\p{Ll}+[^e]ed$"),
            "is_gerund": distinct.str.contains(r"^\p{Ll}{4,}ing$"),
            "is_own": is_name | ~(is_general | is_everyday),
            "is_vague": (is_general | keys.is_in(word_list("vague").implode())) & ~is_name,
            "is_means": keys.is_in(["method", "technique", "tool"]),
            "is_task": keys.is_in(pl.concat([word_list("tasks"), word_list("events")]).implode()) & ~is_name,
        }
    )
    found = (
        parts.join(about, on="word", how="left", maintain_order="left")
        .group_by("label", maintain_order=True)
        .agg(
            pl.col("is_name", "is_gerund", "is_vague").first(),
            pl.col("modifies", "is_participle", "is_task", "is_means").last(),
            pl.col("is_own", "is_general").any(),
            pl.col("has_capital").all(),
            words=pl.len(),
            ends_vaguely=pl.col("is_vague").last(),
            ends_in_name=pl.col("is_name").last(),
            has_only_names=(pl.col("is_name") | pl.col("is_number")).all(),
        )
    )
    is_single, is_own = pl.col("words") == 1, pl.col("is_own")
    kind = (
        pl.when(pl.col("is_name") & pl.col("has_only_names")).then(pl.lit("name"))
        .when(is_single & is_own).then(pl.lit("word"))
        .when(is_single).then(pl.lit("ordinary word"))
        .when(pl.col("modifies") & ~pl.col("has_capital")).then(pl.lit("modifier"))
        .when(pl.col("is_general") | ~is_own).then(pl.lit("ordinary phrase"))
        .otherwise(pl.lit("phrase"))
    )  # fmt: skip
    # "LLM-based", "LLM era" and "evaluating large language models" only say again what a shorter term does.
    repeats = (
        (pl.col("is_participle") & ~is_single)
        | (pl.col("is_name") & pl.col("ends_vaguely") & ~pl.col("has_only_names"))
        | (pl.col("is_vague") & pl.col("ends_in_name") & (pl.col("words") == 2))
        | (pl.col("is_gerund") & (pl.col("words") > 3))
    )
    # "High fidelity" and "digital method" add nothing to one word.
    is_padded = (pl.col("words") == 2) & (
        labels.str.contains(r"^(?:high|low)(?:er)? ") | (~is_own & pl.col("is_means"))
    )
    return found.select(
        "words",
        "ends_vaguely",
        kind=kind,
        is_vague=pl.col("is_task") | repeats | is_padded | (is_single & pl.col("is_vague")),
    )
