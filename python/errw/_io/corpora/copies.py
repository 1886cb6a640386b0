"""Giving each record an id, and keeping each paper once. Neither depends on the order of the records.

Copies are found in near-linear time. Polars links the records whose fields are equal. Only the few that share
an id, or a title and a year, and are still apart have their words compared.
"""

import hashlib
import heapq
import json
import zlib
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from errw._base.wording import counted
from errw._corpus.extractors.clean import clean, strip_markup, without_copyright, without_withdrawals
from errw._io.corpora.fields import FIELDS, RAW_COLUMNS, Field
from errw._io.source import Notify

_KEYS = ("id", "doi", "pmid")
# A shorter abstract, such as "Book review.", says too little to stand for one paper.
_FEWEST_BYTES = 30
# Of the pairs of adjacent words in the shorter of two texts, the share that must also be in the other.
_SAME, _NEARLY_SAME, _RELATED_TITLES = 0.9, 0.7, 0.5
_FEWEST_PAIRS = 5
_START_CHARS = 64
# In a larger group, a text is compared only with a few of those that share one of its lowest hashes.
_ALL_PAIRS_UP_TO, _HASHES, _COMPARED_PER_HASH = 12, 8, 4
_WORD = r"[\p{Han}\p{Hiragana}\p{Katakana}]|[\p{L}\p{N}--\p{Han}\p{Hiragana}\p{Katakana}]+"
_GENERIC_TITLE = (
    "^(?:an?|the|guest|editors?|authors?|from|to|in|this|of|and|front|back|general|no|not|available|special"
    "|editorial|introduction|preface|foreword|errat(?:um|a)|corrigendum|corrections?|retraction|letters?"
    "|reply|response|comment(?:ary|s)?|abstracts?|posters?|session|untitled|title|page|book|reviews?|news"
    "|notes?|discussion|conclusions?|summary|overview|table|contents|index|cover|matter|issue|chapter|part"
    "|appendix|obituary|memoriam|announcements?|message|chairs?|welcome|keynote|na|[0-9]+)*$"
)


class _Words(NamedTuple):
    """The pairs of adjacent words of a record."""

    title: set[int]
    abstract: set[int]


class _Groups:
    """Rows that are linked, directly or through others. A group is named by its first row."""

    def __init__(self, height: int) -> None:
        self._height = height
        self._parent: dict[int, int] = {}

    def first(self, row: int) -> int:
        while (above := self._parent.setdefault(row, row)) != row:
            self._parent[row] = self._parent[above]
            row = self._parent[row]
        return row

    def link(self, one: int, other: int) -> None:
        low, high = sorted((self.first(one), self.first(other)))
        self._parent[high] = low

    def link_equal(self, fields: pl.DataFrame, columns: list[str]) -> None:
        links = fields.drop_nulls(columns).select("row", first=pl.col("row").min().over(columns))
        for row, first in links.filter(pl.col("row") != pl.col("first")).iter_rows():
            self.link(row, first)

    def names(self) -> pl.Series:
        rows = list(self._parent)
        own = pl.int_range(self._height, dtype=pl.UInt32, eager=True)
        return own.scatter(rows, [self.first(row) for row in rows]) if rows else own


def merge_copies(records: pl.DataFrame, notify: Notify) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One record for each paper that has a text and a date, sorted by date and id; and all other records.

    `records` has the columns of a `Batch`'s, and `file`, which tells one file from another. Those set aside
    gain a `reason`, and `kept`: the id of the paper that they are a copy of, if any.
    """
    content = ["abstract", "title", *(["keywords"] if "keywords" in records.columns else [])]
    has_text = pl.col("abstract").is_not_null()
    if "keywords" in content:
        has_text |= pl.col("keywords").list.len() > 0
    # The best copy of a paper then comes first, and even a tie does not depend on the order of the input.
    records = _with_ids(records, content).with_columns(has_text=has_text, trust=_date_trust())
    best_first = (pl.when("is_renewed").then(pl.col("date").dt.year()), -pl.col("trust"), "date")
    records = records.sort(*best_first, "id", *content, "doi", "pmid", "group", nulls_last=True)
    records = records.hstack(_paper_of(records))

    # A borrowed abstract serves only if no copy of the paper has a text of its own.
    has_own_text = pl.col("has_text") & ~pl.col("is_borrowed")
    must_borrow = ~has_own_text.any().over("paper")
    records = records.with_columns(has_best_text=has_own_text | (pl.col("has_text") & must_borrow))
    is_first_text = pl.col("has_best_text") & pl.struct("paper", "has_best_text").is_first_distinct()
    # A copy without an abstract can still have the finest date.
    finest_date = {name: records[name].gather(records["paper"]) for name in ("date", "precision")}
    records = records.with_columns(is_kept=is_first_text & finest_date["date"].is_not_null())
    kept = records.with_columns(**finest_date)
    if records["paper"].is_duplicated().any():
        kept = kept.with_columns(_filled_in(records, name) for name in (*content, "group"))
        kept = kept.with_columns(_best_of_copies(records, field) for field in FIELDS)
    kept = _with_distinct_ids(kept.filter("is_kept"), content, notify).sort("date", "id")

    reason = (
        pl.when(~pl.col("has_text"))
        .then(pl.lit("without_text"))
        .when(pl.col("date").is_null())
        .then(pl.lit("without_date"))
        .otherwise(pl.lit("duplicate"))
    )
    aside = records.filter(~pl.col("is_kept")).with_columns(reason=reason)
    return kept, aside.join(kept.select("paper", kept="id"), on="paper", how="left")


def _date_trust() -> pl.Expr:
    """How far to trust a date: its precision, less for a 1st, which may only pad a month or a year."""
    # Most grants do start on a 1st.
    day, is_daily = pl.col("date").dt, (pl.col("precision") == 3) & ~pl.col("is_renewed")
    return (
        pl.when(is_daily & (day.ordinal_day() == 1))
        .then(1.5)
        .when(is_daily & (day.day() == 1))
        .then(2.5)
        .otherwise("precision")
    )


def _filled_in(records: pl.DataFrame, name: str) -> pl.Series:
    """A field, or where it is empty, that of the paper's first copy that has it."""
    column = records[name]
    is_filled = column.list.len() > 0 if name == "keywords" else column.is_not_null()
    rows = records.select("paper", row=pl.when(is_filled).then(pl.int_range(pl.len())))
    return column.gather(
        rows.select(pl.coalesce("row", pl.col("row").min().over("paper"), pl.int_range(pl.len()))).to_series()
    )


def _best_of_copies(records: pl.DataFrame, field: Field) -> pl.Series:
    """For each record, the value of `field` that its paper keeps."""
    filled = records.select("paper", field.column).drop_nulls()
    best = filled.group_by("paper").agg(field.merge(pl.col(field.column)))
    return records.select("paper").join(best, on="paper", how="left", maintain_order="left")[field.column]


def _with_ids(records: pl.DataFrame, content: list[str]) -> pl.DataFrame:
    """Name a record without an id by its DOI, or else by its content."""
    records = records.with_columns(id=pl.coalesce("id", "doi"))
    unnamed = records.filter(pl.col("id").is_null())
    if unnamed.is_empty():
        return records
    # Rows that differ only in their metadata are numbered in its order, and not in the file's.
    metadata = pl.struct(field.column for field in FIELDS).struct.json_encode()
    unnamed = unnamed.with_columns(id=_digests(unnamed, content)).sort(
        "pmid", "precision", metadata, *RAW_COLUMNS.values()
    )
    # Equal rows of one file may be different texts, such as "Thank you". Those of two files are matched up.
    numbered = unnamed.with_columns(id=_numbered("file", "id"))
    return pl.concat([records.drop_nulls("id"), numbered])


def _with_distinct_ids(kept: pl.DataFrame, content: list[str], notify: Notify) -> pl.DataFrame:
    """Give different ids to the papers that share one: a supplement's DOI, a citation key or a row number."""
    is_shared = kept["id"].is_duplicated()
    if not is_shared.any():
        return kept
    shared = kept.filter(is_shared)
    # A label, such as a citation key, is not meant to be unique, so it earns no notice.
    if len(ids := shared.filter(~pl.col("is_label"))["id"]):
        notify(
            f"{counted(len(ids), 'record')} share an id, such as {ids.min()!r}, but neither a "
            "title nor an abstract, so they were kept as different papers"
        )
    shared = shared.with_columns(id=pl.format("{}-{}", "id", _digests(shared, content)))
    return pl.concat([kept.filter(~is_shared), shared.with_columns(id=_numbered("id"))])


def _digests(records: pl.DataFrame, content: list[str]) -> pl.Series:
    rows = records.select(pl.col("date").cast(pl.String), *content).iter_rows()
    return pl.Series([hashlib.blake2b(json.dumps(row).encode(), digest_size=8).hexdigest() for row in rows])


def _numbered(*within: str) -> pl.Expr:
    """The id, with -2, -3 and so on after each repeat."""
    copy = pl.int_range(1, pl.len() + 1).over(within)
    return pl.when(copy > 1).then(pl.format("{}-{}", "id", copy)).otherwise("id")


def _paper_of(records: pl.DataFrame) -> pl.DataFrame:
    """For each record, its `paper`, which is the first row of that paper, and whether it `is_borrowed`.

    Two records are one paper if they have the same abstract; or share an id, and have the same title or
    nearly the same abstract; or have the same title and year, and nearly the same abstract.

    An abstract is borrowed, as a chapter's is from its book, if it stands under several titles and another
    copy of the paper has a different one. It then links nothing.
    """
    text = records["abstract"]
    if "keywords" in records.columns:
        text = text.fill_null(records["keywords"].list.join("; ").replace("", None))
    marked = records["title"].str.contains(r"[<\\]").arg_true()
    title = records["title"]
    if len(marked):
        title = title.clone().scatter(marked, strip_markup(title.gather(marked)))
    title = _letters(title)
    starts = _starts(records["abstract"])
    # A row number or a citation key can come again in another year's file.
    is_local = pl.col("is_label") | pl.col("id").str.contains("^[0-9]{1,6}$")
    fields = records.select(
        "doi",
        "pmid",
        id=pl.when(is_local)
        .then(pl.format("{} {}", "id", pl.col("date").dt.year().fill_null(0)))
        .otherwise("id"),
        start=starts,
        row=pl.int_range(pl.len(), dtype=pl.UInt32),
        year=pl.col("date").dt.year(),
        text=text,
        title=title.set(title.str.contains(_GENERIC_TITLE), None),
        any_title=title.replace("", None),
        full_title="title",
        abstract=_comparable_abstracts(records["abstract"], starts),
    )
    groups = _Groups(records.height)
    candidates = [*([key] for key in _KEYS), ["title", "year"]]
    shared = [(columns, rows) for columns in candidates if len(rows := _rows_sharing(fields, columns))]
    for columns, rows in shared:
        groups.link_equal(rows, [*columns, "text"])
        if "title" not in columns:
            groups.link_equal(rows, [*columns, "title"])
    for columns, rows in shared:
        _link_alike(groups, rows, columns)
    if fields["abstract"].null_count() == records.height:  # No abstract starts like another.
        return pl.DataFrame({"paper": groups.names(), "is_borrowed": fields["abstract"].is_not_null()})
    has_other_abstract = pl.col("start").drop_nulls().n_unique().over("group") > 1
    has_several_titles = pl.col("any_title").drop_nulls().n_unique().over("abstract") > 1
    repeated = pl.col("group").is_in(pl.col("group").filter(pl.col("abstract").is_not_null()).implode())
    suspects = fields.with_columns(group=groups.names()).filter(repeated)
    borrowed = suspects.filter(pl.col("abstract").is_not_null(), has_other_abstract, has_several_titles)[
        "row"
    ]
    is_borrowed = fields["row"].is_in(borrowed.implode())
    groups.link_equal(fields.filter(~is_borrowed), ["abstract"])
    return pl.DataFrame({"paper": groups.names(), "is_borrowed": is_borrowed})


def _rows_sharing(fields: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    return fields.drop_nulls(columns).filter(pl.len().over(columns) > 1)


def _letters(texts: pl.Series) -> pl.Series:
    """Each text without what varies between databases: letter case, accents, spaces and punctuation."""
    rows = (texts.str.len_bytes() != texts.str.len_chars()).arg_true()
    if len(rows):
        texts = texts.clone().scatter(rows, texts.gather(rows).str.normalize("NFKD"))
    # Taking out the spaces first leaves the slower pattern few matches.
    unspaced = texts.str.to_lowercase().str.replace_all(" ", "", literal=True)
    return unspaced.str.replace_all(r"[^\p{L}\p{N}]+", "")


def _starts(abstracts: pl.Series) -> pl.Series:
    """The first letters of each abstract."""
    starts = abstracts.str.head(_START_CHARS)
    wrapped = starts.str.contains(r"<|^(?:Abstract|ABSTRACT)|©|\([cC]\)|Copyright").arg_true()
    if len(wrapped):
        starts = starts.scatter(wrapped, _without_wrapping(abstracts.gather(wrapped)))
    return _letters(starts.str.head(_START_CHARS)).str.head(_FEWEST_BYTES)


def _comparable_abstracts(abstracts: pl.Series, starts: pl.Series) -> pl.Series:
    """The letters of each abstract that starts as another does. Leaving the rest null saves time."""
    rows = (starts.is_duplicated() & (starts != "")).arg_true()
    if rows.is_empty():
        return abstracts.clear(len(abstracts))
    letters = _letters(_without_wrapping(abstracts.gather(rows)))
    # Many different papers have the same notice of withdrawal for an abstract.
    says_nothing = (letters.str.len_bytes() < _FEWEST_BYTES) | (
        without_withdrawals(abstracts.gather(rows)) == ""
    )
    letters = letters.set(says_nothing, None)
    return abstracts.clear(len(abstracts)).scatter(rows, letters)


def _without_wrapping(abstracts: pl.Series) -> pl.Series:
    """Without tags, a first heading or the publisher's notice. Formulae stay: they tell texts apart."""
    untagged = abstracts.str.replace_all(r"</?[a-zA-Z][\w:-]*(?: [^<>]*)?>", "")
    return without_copyright(untagged.str.replace(r"^(?:Abstract|ABSTRACT)", ""))


def _link_alike(groups: _Groups, rows: pl.DataFrame, columns: list[str]) -> None:
    """Link the `rows` that share `columns` and have nearly the same abstract."""
    rows = rows.drop_nulls("text").unique([*columns, "text"], keep="first", maintain_order=True)
    rows = rows.with_columns(group=groups.names().gather(rows["row"]))
    rows = rows.filter(pl.col("group").n_unique().over(columns) > 1)
    if rows.is_empty():
        return
    # Titles that are known to be the same need no second look.
    titles = rows["full_title"].clear(len(rows)) if "title" in columns else rows["full_title"]
    rows = rows.with_columns(
        full_title=strip_markup(titles).str.to_lowercase().str.extract_all(_WORD).list.join(" "),
        text=clean(rows["text"]).str.to_lowercase().str.extract_all(_WORD).list.join(" "),
    )
    members = rows.group_by(columns, maintain_order=True).agg("row", "full_title", "text")
    for numbers, names, texts in members.drop(columns).iter_rows():
        words = [
            _Words(_word_pairs(title), _word_pairs(text)) for title, text in zip(names, texts, strict=True)
        ]
        for one, other in _likely_pairs(words):
            if _are_alike(words[one], words[other]):
                groups.link(numbers[one], numbers[other])


def _word_pairs(text: str) -> set[int]:
    words = text.split()
    pairs = map(" ".join, pairwise(words)) if len(words) > 1 else words
    return {zlib.crc32(pair.encode()) for pair in pairs}


def _likely_pairs(words: list[_Words]) -> set[tuple[int, int]]:
    if len(words) <= _ALL_PAIRS_UP_TO:
        return {(one, other) for other in range(len(words)) for one in range(other)}
    pairs: set[tuple[int, int]] = set()
    earlier: defaultdict[int, list[int]] = defaultdict(list)
    for index, record in enumerate(words):
        for lowest in heapq.nsmallest(_HASHES, record.abstract):
            pairs.update((one, index) for one in earlier[lowest][-_COMPARED_PER_HASH:])
            earlier[lowest].append(index)
    return pairs


def _are_alike(one: _Words, other: _Words) -> bool:
    if min(len(one.abstract), len(other.abstract)) < _FEWEST_PAIRS:
        return bool(one.abstract) and one.abstract == other.abstract
    # Papers from one trial or template share much of their abstracts, and only their titles tell them apart.
    titles_differ = one.title and other.title and _overlap(one.title, other.title) < _RELATED_TITLES
    return _overlap(one.abstract, other.abstract) >= (_SAME if titles_differ else _NEARLY_SAME)


def _overlap(one: set[int], other: set[int]) -> float:
    """The share of the smaller set that is in the other, so that a shortened abstract still agrees."""
    return len(one & other) / min(len(one), len(other))
