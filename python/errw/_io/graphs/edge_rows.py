"""The rows of a graph's plain table: its comments set apart, its separator found, its lines split."""

import re
from typing import NamedTuple

import polars as pl

from errw._io.delimited import declared_separator
from errw._io.graphs.comments import MARKED, UNSPACED, edges_among
from errw._io.graphs.lines import SPACES, read_lines, split_fields
from errw._io.source import Source

_SAMPLE_LINES = 200
# A row of a matrix may start with a spreadsheet's error value, such as #DIV/0! or #N/A.
_STARTS_WITH_ERROR = r"^#(?:[A-Z/0]+[!?]|N/A)[\t ,;|]+[-0-9#]"
_ATTRIBUTES = r"[ \t,;]+\{(?:['\"].*)?\}$"


class Rows(NamedTuple):
    """A text as a table.

    Attributes:
        table: The `line` and the `fields` of each row.
        comment: The cells of the last comment above the rows, which may be their header.
        attributes: The `line` and the `weight` of each row, if the rows end in NetworkX's dictionaries.
    """

    table: pl.DataFrame
    separator: str
    comment: list[str]
    attributes: pl.DataFrame | None


def read_rows(source: Source, header: bool | None) -> Rows:
    """The rows of a text, whatever its separator."""
    lines = read_lines(source)
    declared = declared_separator(source)
    lines = lines[1:] if declared and len(lines) else lines
    # Most large files are bare numbers below their first lines, and need none of the scans that follow.
    bulk = lines[_SAMPLE_LINES * 5 :]
    mark = "".join(bulk["text"].head(1).str.extract(r"^[0-9]+([\t ,;])").drop_nulls())
    if mark and lines["text"][_SAMPLE_LINES * 4 :].str.contains(f"^[0-9]+(?:{mark}[0-9.]+)+$").all():
        lines = lines[: _SAMPLE_LINES * 5]
    else:
        bulk = bulk.clear()
    is_comment = lines["text"].str.contains(MARKED) & ~lines["text"].str.contains(_STARTS_WITH_ERROR)
    if (
        is_comment.all() and lines["text"].str.contains(r"[\s,;|][#%][^\s#%]").any()
    ):  # All labels are hashtags.
        is_comment = ~lines["text"].str.contains(UNSPACED)
    # A spreadsheet quotes a comment that holds its separator. Further down, that would be a label.
    is_comment |= (is_comment | lines["text"].str.contains('^"[#%] [^"]*"[\t,;|]*$')).cum_min()
    data, comments = lines.filter(~is_comment), lines.filter(is_comment)
    if data.is_empty():
        raise source.unrecognised("it has no edges, only comments")
    sample = data["text"].head(_SAMPLE_LINES)
    has_attributes = sample.str.contains(_ATTRIBUTES).all()
    separator = declared or _separator(sample.str.replace(_ATTRIBUTES, "") if has_attributes else sample)
    if len(comments):
        bare = pl.col("text").str.replace(_ATTRIBUTES, "") if has_attributes else pl.col("text")
        edges = edges_among(source, comments.with_columns(bare), data.with_columns(bare), separator, header)
        if len(edges):
            is_edge = pl.col("line").is_in(edges["line"].implode())
            data, comments = (
                pl.concat([data, comments.filter(is_edge)]).sort("line"),
                comments.filter(~is_edge),
            )
    attributes = None
    if has_attributes:
        weight = pl.col("text").str.extract(r"""['"]weight['"]: *(?:np\.\w+\()?['"]?([^,)}'"]*)""")
        attributes = data.select("line", weight=weight)
        data = data.with_columns(pl.col("text").str.replace(_ATTRIBUTES, ""))
    if data["text"].str.contains(r"[ \t]#").any():
        # Where a label can hold spaces, as "Symphony # 5" does, only a remark after a number is one.
        before = r'[^"]*?' if separator == SPACES else r'[^"]*[\t,;|] *[0-9.]+'
        data = data.with_columns(pl.col("text").str.replace(rf"^({before})[ \t]+# [^\t,;|]*$", "${1}"))
    if separator == "\t" and (spaced := data["text"].str.contains(r"^[0-9]+(?: +[0-9.]+)+$")).any():
        data = data.with_columns(data["text"].str.replace_all(" +", "\t").zip_with(spaced, data["text"]))
    above = comments.filter(pl.col("line") < data["line"][0])["text"].tail(1).to_list()
    comment = re.split(r"\s*[,;|]\s*|\s+", "".join(above).strip("#%/ \t"))
    rows = split_fields(source, data, separator)
    if len(bulk):
        # Where the first lines have another separator, the two must be spaces and tabs.
        agrees = separator == mark or {separator, mark} == {SPACES, "\t"}
        fields = pl.col("text").str.split(mark if agrees else separator)
        rows = pl.concat([rows, bulk.select("line", fields=fields)])
    if rows.is_empty():
        raise source.unrecognised("it has no edges")
    return Rows(rows, separator, comment, attributes)


def _separator(sample: pl.Series) -> str:
    """The first separator that most lines have. Commas come last, being common in names and numbers."""
    bare = sample.str.replace_all(r'"[^"]*"', "x")
    # A node without neighbours has a line with no separator at all.
    bare = bare.filter(bare.str.contains(r"[\s,;|]"))

    def most(pattern: str) -> bool:
        return 2 * bare.str.contains(pattern).sum() > len(bare)

    # Between numbers, spaces and tabs mix freely. A comma after them is a decimal comma.
    if most(
        r"^\s*[0-9]+(?: +| *\t[ \t]+|\t[0-9]+ +)[0-9][0-9.,eE+\s-]*$|^[^\s,;|]+ +[^\s,;|]+ +[0-9]+,[0-9]+$"
    ):
        return SPACES
    for mark in "\t;|,":
        if most(f"[^{mark}][{mark}]+[^{mark}]"):
            return mark
    # A list of nodes without edges has its separator only at the end of each line.
    return next((mark for mark in ";," if most(f"{mark}$")), SPACES)
