"""A folder of plain texts, each of which is one document with its date in its name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from errw._base.errors import FormatError
from errw._io.corpora.formats.dialect import Dialect
from errw._io.files import own_name
from errw._io.source import Source
from errw._io.tables.table import Table, from_values

DIALECT = Dialect(name="plain text", text=("content",), date=("file name",), label=("name",))

_YEAR = "(?:1[5-9]|20)[0-9]{2}"
_MONTH = "(?<![A-Za-z])(?i:{})(?![A-Za-z])".format(
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_NESTED_FOLDERS = re.compile(rf"(?:^|/)({_YEAR}/[01][0-9](?:/[0-3][0-9])?)$")
# The finest spelling comes first.
_DATES = [
    re.compile(f"(?<![0-9]){pattern}(?![0-9])")
    for pattern in (
        rf"{_YEAR}([-_. ]?)(?:0[1-9]|1[0-2])\1[0-3][0-9]",
        rf"[0-3]?[0-9]([-_.])[0-3]?[0-9]\1{_YEAR}",
        rf"(?:[0-3]?[0-9][-_ ])?{_MONTH}[-_ ](?:[0-3]?[0-9],?[-_ ])?{_YEAR}",
        rf"{_YEAR}[-_ ]{_MONTH}(?:[-_ ][0-3]?[0-9])?",
        rf"{_YEAR}-(?:0[1-9]|1[0-2])",
        _YEAR,
    )
]


class Text(NamedTuple):
    """A file that is no export, and so may be a document. `refusal` says why it is no export."""

    name: str
    content: str
    refusal: FormatError


def text_of(source: Source, refusal: FormatError) -> Text | None:
    """The file as a possible document, if it is named like one and is neither a table nor markup."""
    if own_name(source.name).suffix.lower() != ".txt":
        return None
    tabs = [line.count("\t") for line in source.head.split("\n")[:2]]
    is_table = len(tabs) == 2 and tabs[0] == tabs[1] > 1
    return None if is_table else Text(source.name, source.text, refusal)


def are_dated(texts: Sequence[Text]) -> bool:
    """Whether most names have a date. Files that are merely numbered only pass through the years."""
    dates = [_date_of(text) for text in texts]
    undated = [own_name(text.name).stem for text, date in zip(texts, dates, strict=True) if date is None]
    is_numbered = any(re.search("[0-9]{4}", name) for name in undated)
    if is_numbered and all(date is None or len(date) == 4 for date in dates):
        return False
    return 2 * len(undated) < len(texts)


def to_table(source: Source, texts: Sequence[Text]) -> Table:
    """One row a text. `source` lends its name to messages."""
    names = [own_name(text.name) for text in texts]
    columns: dict[str, list[str | None]] = {
        "content": [text.content for text in texts],
        "file name": [_date_of(text) for text in texts],
        "name": [name.stem.encode(errors="replace").decode() for name in names],
    }
    return Table(
        source=source,
        format="plain text files",
        names=list(columns),
        columns={name: from_values(name, cells) for name, cells in columns.items()},
        height=len(texts),
        place=lambda row: f"file {names[row].name}",
    )


def _date_of(text: Text) -> str | None:
    """The date in the file's name, or else that which is the whole name of its folder."""
    path = own_name(text.name)
    of_folder = path.parent.name if any(pattern.fullmatch(path.parent.name) for pattern in _DATES) else None
    if nested := _NESTED_FOLDERS.search(str(path.parent)):
        of_folder = nested[1].replace("/", "-")
    in_name = _date_in(path.stem)
    # In 2019/1984.txt, the number is not the year.
    if of_folder and (in_name is None or len(in_name) == 4):
        return _date_in(of_folder)
    return in_name


def _date_in(name: str) -> str | None:
    match = next(filter(None, (pattern.search(name) for pattern in _DATES)), None)
    return re.sub("[_. ]", "-", match[0]) if match else None
