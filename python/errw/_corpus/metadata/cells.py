"""From a raw cell to its value. Each parser raises `ValueError` for a cell that it cannot read."""

import json
import re
from typing import Any

#: What a reader leaves in place of a cell that belongs to another column.
SHIFTED = "(the row's later fields are shifted)"
_NESTED = re.compile(r"""\[\s*(?:["'{\[]|\]$)|\{\s*["'][^"']*["']\s*:""")
_ENDS_IN_YEAR = re.compile(r"\([0-9]{4}\)(?:;|$)")


def nested(cell: str) -> Any:
    """The list or object that a cell spells in JSON, or None for plain text."""
    if not _NESTED.match(cell):
        return None
    # pandas saves a list of texts in Python's own spelling.
    if re.fullmatch(r"\['[^'\"\\]*'(?:, '[^'\"\\]*')*\]", cell):
        return cell[2:-2].split("', '")
    return json.loads(cell)


def text(value: object) -> str:
    """A text with single spaces."""
    if not isinstance(value, str):
        raise ValueError("not a text")
    return " ".join(value.encode(errors="replace").decode().split())


def label(cell: str, style: str) -> str | None:
    """The name of a source or of a type. Of several, one to a line, the first."""
    value = nested(cell)
    if isinstance(value, dict):
        if not value.keys() & {"source", "display_name", "name"}:
            raise ValueError("an object without a name")
        value = value.get("source", value) or {}
        name = value.get("display_name") or value.get("name")
    else:
        name = cell.partition("\n")[0] if value is None else next(iter(value), None)
    return text(name).replace("\\&", "&") if name else None


def citations(cell: str, style: str) -> int:
    """A count, which a spreadsheet may have written as 1,200 or 12.0."""
    if not re.fullmatch(r"[0-9]{1,9}(?:\.0)?|[0-9]{1,3}(?:,[0-9]{3}){1,2}", cell):
        raise ValueError("not a count")
    return int(cell.removesuffix(".0").replace(",", ""))


def references(cell: str, style: str) -> list[str] | None:
    """Each cited work, as the export writes it."""
    if (items := nested(cell)) is not None:
        if not isinstance(items, list):
            raise ValueError("not a list")
    elif "\n" in cell or style == "lines":
        items = cell.split("\n")
    elif style == "dimensions":
        items = re.split(r";(?=\[)", cell)
    elif style == "scopus" and _ENDS_IN_YEAR.search(cell):
        # Where the year comes last, semicolons may also separate a reference's authors.
        items = re.split(r"(?<=\([0-9]{4}\));", cell)
    else:
        # Web of Science has semicolons within some DOIs, but never before a space.
        items = re.split("; " if style == "wos" else r"[;|]", cell)
    return [reference for item in items if (reference := text(item))] or None
