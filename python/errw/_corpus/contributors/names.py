"""The fields of a corpus's metadata by which papers can be grouped."""

import polars as pl

#: The fields that `contributors` takes, with the words for one name and for several.
NOUNS = {
    "authors": ("author", "authors"),
    "source": ("source", "sources"),
    "countries": ("country", "countries"),
}
#: The fields that can divide a study's papers.
GROUPING_FIELDS = (*NOUNS, "type", "author_keywords")


def has_field(metadata: pl.DataFrame, field: str) -> bool:
    """Whether any paper has a value there."""
    return metadata[field].null_count() < len(metadata)


def how_to_get(field: str) -> str:
    """What to do about a field that no paper has."""
    what = "the authors' addresses or affiliations" if field == "countries" else "that field"
    return f"export the records again with {what}, or give your table a column named {field!r}"


def names_of_papers(metadata: pl.DataFrame, field: str) -> pl.Series:
    """A list of each paper's values of `field`, in which there may be nulls and repeats."""
    if not has_field(metadata, field):
        raise ValueError(f"the corpus does not give any paper's {field}; {how_to_get(field)}")
    values = metadata[field]
    return values if values.dtype == pl.List else metadata.select(pl.concat_list(field)).to_series()
