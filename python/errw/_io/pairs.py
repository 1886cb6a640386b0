"""A file of two columns of text, such as a table of synonyms."""

from pathlib import Path

import polars as pl

from errw._base.atomic import replacing
from errw._base.names import fold
from errw._base.paths import PathLike
from errw._io import delimited
from errw._io.formulas import guarded, unguarded
from errw._io.source import open_source

_VOSVIEWER = ("label", "replaceby")
_HEADERS = (("spelling", "concept"), _VOSVIEWER, ("synonym", "concept"), ("from", "to"))


def read_pairs(path: PathLike) -> dict[int, tuple[str, str]]:
    """The two cells of each row, by the number of its line. The second may be blank.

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
    labels = pl.Series([row.fields[0] for row in rows], dtype=pl.String)
    others = pl.Series([row.fields[1] if len(row.fields) > 1 else "" for row in rows], dtype=pl.String)
    pairs = zip(unguarded(labels), unguarded(others), strict=True)
    return dict(zip((row.line for row in rows), pairs, strict=True))


def thesaurus_table(terms: pl.Series) -> pl.DataFrame:
    """A thesaurus that leaves each of the `terms` as it is."""
    return pl.DataFrame({"label": terms, "replace by": terms})


def write_thesaurus(terms: pl.Series, path: Path) -> None:
    """Write the `thesaurus_table`, with commas or tabs as the file's name asks."""
    table = thesaurus_table(guarded(terms))
    is_csv = path.suffix.lower() == ".csv"
    with replacing(path) as file:
        # Without the byte order mark, Excel would garble accents.
        file.write(table.write_csv(separator="," if is_csv else "\t", include_bom=is_csv).encode())
