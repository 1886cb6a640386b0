"""From a column of raw cells to its values, with the labels, the counts and the references.

A parser takes records with a `cell` and a `style`, and adds their `value`. Until a paper's copies are merged,
that is a text, in which a list has an item to a line. It is null if the cell says nothing, and `UNREADABLE`
if the cell is damaged.
"""

import json
import re
from collections.abc import Callable
from typing import Any

import polars as pl

from errw._base.entities import decode_entities

#: What a reader leaves in place of a cell that belongs to another column.
SHIFTED = "(the row's later fields are shifted)"
#: No value that was read is this, since none has a carriage return.
UNREADABLE = "\r"
_NESTED = r"""^(?:\[\s*(?:["'{\[]|\]$)|\{\s*["'][^"']*["']\s*:)"""
#: Whether a record's cell is a list or an object.
IS_NESTED = pl.col("cell").str.contains(_NESTED)
_STARTS_NESTED = re.compile(_NESTED)
# What Python's `str.split` splits at.
_SPACE = r"[\s\x1c-\x1f]"
_PARTS_OF_REFERENCE = ("author", "year", "article-title", "volume-title", "journal-title", "first-page")


def parse_each(records: pl.DataFrame, parse: Callable[..., str | None], *columns: str) -> pl.DataFrame:
    """`records` with a `value`, for which `parse` is called once with each distinct row of `columns`."""
    distinct = records.select(columns).unique()
    values = []
    for arguments in zip(*(column.to_list() for column in distinct), strict=True):
        try:
            values.append(parse(*arguments) or None)
        # JSON can have any shape in place of the one that is expected.
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            values.append(UNREADABLE)
    return records.join(distinct.with_columns(value=pl.Series(values, dtype=pl.String)), columns, "left")


def nested(cell: str) -> Any:
    """The list or object that a cell spells in JSON, or None for plain text."""
    if not _STARTS_NESTED.match(cell):
        return None
    # pandas saves a list of texts in Python's own spelling.
    if re.fullmatch(r"\['[^'\"\\]*'(?:, '[^'\"\\]*')*\]", cell):
        return cell[2:-2].split("', '")
    return json.loads(cell)


def text(value: object) -> str:
    """A text with single spaces."""
    if not isinstance(value, str):
        raise ValueError("not a text")
    return " ".join((value if value.isascii() else value.encode(errors="replace").decode()).split())


def labels(records: pl.DataFrame) -> pl.DataFrame:
    """The name of a source or of a type, in the best of its spellings among all records."""
    records = parse_each(records, _label, "cell")
    name = pl.col("value")
    spellings = records.filter(name != UNREADABLE).group_by("value").len()
    has_both_cases = (name != name.str.to_uppercase()) & (name != name.str.to_lowercase())
    best = spellings.sort(has_both_cases, "len", name.str.len_bytes(), name, descending=[False] * 3 + [True])
    best = best.select(name, best=name.last().over(_without_spelling(name)))
    return records.with_columns(name.replace(best["value"], best["best"]))


def _label(cell: str) -> str | None:
    """Of several names, one to a line, the first."""
    value = nested(cell)
    if isinstance(value, dict):
        if not value.keys() & {"source", "display_name", "name"}:
            raise ValueError("an object without a name")
        value = value.get("source", value) or {}
        name = value.get("display_name") or value.get("name")
    else:
        name = cell.partition("\n")[0] if value is None else next(iter(value), None)
    return text(decode_entities(name)).replace("\\&", "&") if name else None


def _without_spelling(name: pl.Expr) -> pl.Expr:
    """A name's words, without what databases write differently: case, accents, punctuation, "&" and "The"."""
    words = (
        name.str.normalize("NFKD")
        .str.to_lowercase()
        .str.replace_all("[\u0300-\u036f'’]", "")
        .str.replace_all("&", " and ", literal=True)
        .str.extract_all(r"[\w+#]+")
        .list.join(" ")
        .str.strip_prefix("the ")
    )
    return pl.when(words == "").then(name).otherwise(words)


def citations(records: pl.DataFrame) -> pl.DataFrame:
    """The digits of a count, which a spreadsheet may have written as 1,200 or 12.0."""
    cell = pl.col("cell")
    is_count = cell.str.contains(r"^(?:[0-9]{1,9}(?:\.0)?|[0-9]{1,3}(?:,[0-9]{3}){1,2})$")
    digits = cell.str.strip_suffix(".0").str.replace_all(",", "", literal=True)
    return records.with_columns(value=pl.when(is_count).then(digits).otherwise(pl.lit(UNREADABLE)))


def references(records: pl.DataFrame) -> pl.DataFrame:
    """Each cited work, as the export writes it."""
    parts = [parse_each(records.filter(IS_NESTED), _listed_references, "cell")]
    cell, style = pl.col("cell"), pl.col("style")
    has_lines = cell.str.contains("\n", literal=True) | (style == "lines")
    texts = records.filter(~IS_NESTED)
    parts.append(_tidy(texts.filter(has_lines).with_columns(value=cell)))
    for (name,), same_style in texts.filter(~has_lines).group_by("style"):
        parts.append(_tidy(same_style.with_columns(value=_reference_per_line(cell, str(name)))))
    return pl.concat(parts)


def _reference_per_line(cell: pl.Expr, style: str) -> pl.Expr:
    if style == "dimensions":
        return cell.str.replace_all(";[", "\n[", literal=True)
    if style == "wos":
        # It has semicolons within some DOIs, but never before a space.
        return cell.str.replace_all("; ", "\n", literal=True)
    at_separators = cell.str.replace_all("[;|]", "\n")
    if style == "scopus":
        # Where the year comes last, semicolons may also separate a reference's authors.
        at_years = cell.str.replace_all(r"(\([0-9]{4}\));", "${1}\n")
        return pl.when(cell.str.contains(r"\([0-9]{4}\)(?:;|$)")).then(at_years).otherwise(at_separators)
    return at_separators


def _tidy(records: pl.DataFrame) -> pl.DataFrame:
    """Each `value` with single spaces and without empty lines. Most need nothing, and are not copied."""
    lines = records["value"]
    rows = lines.str.contains(rf"[{_SPACE}--[ \n]]|[ \n][ \n]|^[ \n]|[ \n]$").arg_true()
    if len(rows):
        tidy = lines.gather(rows).str.replace_all(rf"{_SPACE}*\n{_SPACE}*", "\n")
        tidy = tidy.str.replace_all(rf"[{_SPACE}--\n]{{2,}}|[{_SPACE}--[ \n]]", " ").str.strip_chars()
        lines = lines.clone().scatter(rows, tidy)
    return records.with_columns(value=lines.replace("", None))


def _listed_references(cell: str) -> str:
    if not isinstance(items := nested(cell), list):
        raise ValueError("not a list")
    return "\n".join(filter(None, map(_reference, items)))


def _reference(item: object) -> str:
    # Crossref gives each reference a key, and whichever parts the publisher knew.
    if isinstance(item, dict) and "key" in item:
        parts = (item[part] for part in _PARTS_OF_REFERENCE if item.get(part))
        return text(item.get("DOI") or item.get("unstructured") or ", ".join(parts))
    return text(item)
