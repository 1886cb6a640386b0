"""A file of two columns of text, such as a table of synonyms."""

from errw._base.names import fold
from errw._base.paths import PathLike
from errw._io import delimited
from errw._io.source import open_source

_VOSVIEWER = ("label", "replaceby")
_HEADERS = (("spelling", "concept"), _VOSVIEWER, ("synonym", "concept"), ("from", "to"))


def read_pairs(path: PathLike) -> list[tuple[str, str]]:
    """The two cells of each row. The second may be blank.

    A usual header, and lines that start with "# ", are passed over.
    """
    source = open_source(path)
    thesaurus = delimited.find_layout(source, lambda fields: tuple(map(fold, fields[:2])) == _VOSVIEWER)
    separator = thesaurus.separator if thesaurus else delimited.guess_separator(source) or ","
    rows = [row for row in delimited.rows(source, separator) if not row.fields[0].startswith("# ")]
    # A title above the header would read as a spelling with a blank concept.
    top = next((i for i, row in enumerate(rows) if any(row.fields[1:])), 0)
    if rows and tuple(map(fold, rows[top].fields[:2])) in _HEADERS:
        rows = rows[top + 1 :]
    for line, fields, _ in rows:
        # An editor may strip the tab before a thesaurus's blank cell.
        if (len(fields) < 2 and not thesaurus) or not fields[0] or any(fields[2:]):
            raise source.error(
                "expected a spelling and its concept, separated by a comma or a tab", line=line
            )
    return [(row.fields[0], row.fields[1] if len(row.fields) > 1 else "") for row in rows]
