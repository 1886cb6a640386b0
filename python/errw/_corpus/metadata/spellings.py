"""From the spellings of one person in a corpus to one name."""

import polars as pl

from errw._corpus.metadata.people import NAME, folded

_LETTER = r"[\p{L}\p{Nl}\p{No}]"
# A name without letter case, accents or punctuation. `in_full` is "" if it has only initials.
_SHORT_KEY = ("folded_family", "initials")
_KEY = (*_SHORT_KEY, "in_full")


def one_name_each(people: pl.DataFrame) -> pl.DataFrame:
    """Each paper's `id` and its authors as `value`, with one person's spellings replaced by the fullest.

    Args:
        people: A row for each author of each paper, in order, as from `people.table`.
    """
    spellings = _spellings(people)
    slots = people.join(spellings, ["family", "given"], maintain_order="left")
    # Under one id, a rarer family name may be a typing error, so the fullest of the commonest one stands.
    uses = pl.len().over("author_id", "folded_family")
    usual = pl.when(uses == uses.max().over("author_id")).then("spelling")
    slots = slots.with_columns(usual=usual).select(
        "id",
        "paper",
        spelling=pl.when(pl.col("author_id") == "")
        .then("spelling")
        .otherwise(pl.max("usual").over("author_id")),
    )
    # The fullest spelling that is still in use stands for all that have its key.
    used = spellings.filter(pl.col("spelling").is_in(slots["spelling"].implode()))
    used = used.with_columns(person=pl.col("spelling").max().over(_KEY))
    used = used.with_columns(short=pl.col("spelling").min().over(_SHORT_KEY))
    slots = slots.join(used.select("spelling", "person", "short"), "spelling", maintain_order="left")
    joined = _initials_to_join(used.filter(pl.col("spelling") == pl.col("person")), slots)
    names = spellings.select(NAME).to_series().gather(slots["person"].replace(joined))
    return slots.with_columns(value=names).group_by("paper").agg(pl.col("id").first(), "value")


def _spellings(people: pl.DataFrame) -> pl.DataFrame:
    """Each distinct name with its key, numbered as `spelling` from the least full to the fullest."""
    family, given = pl.col("family"), pl.col("given")
    letters = given.str.replace_all(f"[^{_LETTER}]+", "")
    first_letters = given.str.extract_all(f"{_LETTER}+").list.eval(pl.element().str.head(1)).list.join("")
    # In a name that is all capitals, "IAN" is no run of initials.
    is_run = _is_upper(given) & (given.str.len_chars() <= pl.when(_is_upper(family)).then(2).otherwise(4))
    is_short = is_run | ~given.str.contains(_LETTER * 2)
    keyed = (
        people.select("family", "given")
        .unique()
        .with_columns(is_short=is_short)
        .with_columns(
            folded_family=folded(family),
            initials=folded(pl.when("is_short").then(letters).otherwise(first_letters)),
            in_full=pl.when("is_short").then(pl.lit("")).otherwise(folded(given)),
        )
    )
    return keyed.sort(pl.col("in_full").str.len_chars(), ~_is_upper(NAME), NAME).with_row_index("spelling")


def _is_upper(name: pl.Expr) -> pl.Expr:
    return name.str.contains(r"\p{Lu}") & ~name.str.contains(r"\p{Ll}")


def _initials_to_join(persons: pl.DataFrame, slots: pl.DataFrame) -> dict[int, int]:
    """From each person who has only initials to the one with a full name who is safely the same."""
    is_short = pl.col("in_full") == ""
    only_full = persons.filter(~is_short).unique("short", keep="none").select("short", full="person")
    pairs = persons.filter(is_short).join(only_full, "short")
    slots = slots.select("paper", "person", "short")
    of_pairs = slots.filter(pl.col("short").is_in(pairs["short"].implode()))
    papers_of = dict(of_pairs.group_by("person").agg("paper").iter_rows())
    in_those_papers = slots.filter(pl.col("paper").is_in(of_pairs["paper"].implode()))
    team_of = dict(in_those_papers.group_by("paper").agg("short").iter_rows())

    joined = {}
    for person, full, short, initials in pairs.select("person", "full", "short", "initials").iter_rows():
        if not set(papers_of[person]).isdisjoint(papers_of[full]):
            continue
        if len(initials) <= 1:
            coauthors = set().union(*(team_of[paper] for paper in papers_of[person])) - {short}
            if all(coauthors.isdisjoint(team_of[paper]) for paper in papers_of[full]):
                continue
        joined[person] = full
    return joined
