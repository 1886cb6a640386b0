"""BibTeX and BibLaTeX, as databases write them: with spaces in keys and field names, and stray braces."""

import re
from bisect import bisect_right

import polars as pl

from errw._io import dates
from errw._io.corpora.formats import wos
from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import Records, TaggedFormat
from errw._io.source import Source
from errw._io.tables.table import Table

MAX_MACRO_CHARS = 10_000
MAX_DEPTH = 1000
_KEY = "citation key"
_KIND = "entry type"
_ENTRY = re.compile(r"@[ \t]*+([A-Za-z]++)\s*+([{(])")
_ENTRY_ON_NEW_LINE = re.compile(rf"^[ \t]*+{_ENTRY.pattern}", re.MULTILINE)
_CITATION_KEY = re.compile(r"([^,\n]*+),|\s*+([^,={}]*+)(?:,|(?=\}))")
_GAP = re.compile(r"(?:[\s,]++|%.*+)*+")
_SPACE = re.compile(r"\s*+")
_NAME = re.compile(r"([^=,{}\"\n@]++)\s*+=\s*+")
_WORD = re.compile(r"[^,#{}()\n]*+")
_FIELD_LINE = re.compile(r"^[ \t]*+([A-Za-z][\w -]*+)=[ \t]*+", re.MULTILINE)
_LEFTOVER = re.compile(r"[ \t]*[,}]")
_CLOSING = re.compile(r"^[ \t]*\}[ \t]*$|(?<=\})\}\s*+\Z", re.MULTILINE)
# BibTeX counts an escaped brace like any other. Most exporters assume that it does not.
_DELIMITERS = (re.compile(r'\\.|[{}"]', re.DOTALL), re.compile(r'\\"|[{}"]'))


class _MalformedError(Exception):
    """An entry does not follow the grammar."""


class _TooDeepError(_MalformedError):
    """Braces are nested beyond MAX_DEPTH."""


def _parse(source: Source) -> Records:
    text = source.text
    starts = [match.start() for match in _ENTRY_ON_NEW_LINE.finditer(text)]
    macros: dict[str, str] = {}
    position, counted, line = 0, 0, 1
    while entry := _next_entry(text, position):
        line += text.count("\n", counted, entry.start(1))
        counted = entry.start(1)
        # No entry runs past the next, so one stray brace cannot swallow the rest of the file.
        following = bisect_right(starts, entry.start(1))
        limit = starts[following] if following < len(starts) else len(text)
        kind = entry[1].lower()
        if kind in ("comment", "preamble"):
            position = entry.end()
            continue
        try:
            fields, position = _read_entry(source, entry, limit, macros, line)
        except _MalformedError:
            source.damaged("the entry that starts here is cut, or is not valid BibTeX", line=line)
            position = limit
            continue
        if kind != "string":
            yield line, {_KIND: kind} | _tidied(fields)
        elif any(len(value) > MAX_MACRO_CHARS for value in fields.values()):
            raise source.error(f"a @string is longer than the limit of {MAX_MACRO_CHARS:,}", line=line)
        else:
            macros.update(fields)
    if re.search(r"\n@[A-Za-z]*\Z", text[-20:]):
        source.damaged("the file ends as an entry starts, so it is cut", line=text.count("\n") + 1)


def _next_entry(text: str, position: int) -> re.Match[str] | None:
    """The entry that follows at once, or else the next at the start of a line. Other text is a comment."""
    after_gap = _skip(_GAP, text, position, len(text))
    return _ENTRY.match(text, after_gap) or _ENTRY_ON_NEW_LINE.search(text, position)


def _read_entry(
    source: Source, entry: re.Match[str], limit: int, macros: dict[str, str], line: int
) -> tuple[dict[str, str], int]:
    text, start = source.text, entry.end()
    named: dict[str, str] = {}
    key = _CITATION_KEY.match(text, start, limit)
    if key and entry[1].lower() != "string" and not re.search(r'=\s*[{"]', key[0]):
        named, start = {_KEY: key[1] or key[2] or ""}, key.end()
    for delimiters in _DELIMITERS:
        try:
            fields, end = _read_fields(
                text, start, limit, "}" if entry[2] == "{" else ")", delimiters, macros
            )
        except _TooDeepError:
            raise source.error(f"braces are nested beyond the limit of {MAX_DEPTH:,}", line=line) from None
        except _MalformedError:
            continue
        # A stray closing brace can end an entry early, and leave fields behind it.
        if not _LEFTOVER.match(text, end, limit) or not _FIELD_LINE.search(text, end, limit):
            return named | fields, end
    closing = _CLOSING.search(text, start, limit)
    # At the end of the file, "}}" may as well be the end of a value.
    if closing is None or (limit == len(text) and text[closing.start() - 1] == "}"):
        raise _MalformedError
    source.notice(
        f"the entry on line {line} has unbalanced braces or stray text, so it was read line by line"
    )
    _, *pieces = _FIELD_LINE.split(text[start : closing.start()])
    values = (re.sub(r'\A[{"]+|["}]\}?,?\Z', "", value.strip()) for value in pieces[1::2])
    names = (name.strip().lower() for name in pieces[::2])
    return named | dict(zip(names, values, strict=True)), closing.end()


def _read_fields(
    text: str, position: int, limit: int, closer: str, delimiters: re.Pattern[str], macros: dict[str, str]
) -> tuple[dict[str, str], int]:
    fields: dict[str, str] = {}
    while not text.startswith(closer, position := _skip(_GAP, text, position, limit), limit):
        name = _NAME.match(text, position, limit)
        if name is None:
            raise _MalformedError
        position, pieces = name.end(), []
        while True:
            piece, position = _read_piece(text, position, limit, delimiters, macros)
            pieces.append(piece)
            position = _skip(_SPACE, text, position, limit)
            if not text.startswith("#", position, limit):
                break
            position = _skip(_SPACE, text, position + 1, limit)
        if sum(map(len, pieces)) > position - name.end() + 10 * MAX_MACRO_CHARS:
            raise _MalformedError
        fields.setdefault(name[1].strip().lower(), "".join(pieces))
    return fields, position + 1


def _read_piece(
    text: str, start: int, limit: int, delimiters: re.Pattern[str], macros: dict[str, str]
) -> tuple[str, int]:
    """A value in braces or quotes, or a bare number or macro, and the position after it."""
    if not text.startswith(("{", '"'), start, limit):
        end = _skip(_WORD, text, start, limit)
        word = text[start:end].strip()
        return macros.get(word.lower(), word), end
    closer, depth = "}" if text[start] == "{" else '"', 0
    for mark in delimiters.finditer(text, start + 1, limit):
        if depth == 0 and mark[0] == closer:
            return text[start + 1 : mark.start()], mark.end()
        if mark[0] == "{":
            depth += 1
        elif mark[0] == "}":
            depth -= 1
        if depth > MAX_DEPTH:
            raise _TooDeepError
    raise _MalformedError


def _skip(pattern: re.Pattern[str], text: str, position: int, limit: int) -> int:
    match = pattern.match(text, position, limit)
    return match.end() if match else position


def _tidied(fields: dict[str, str]) -> dict[str, str]:
    tidied = {name: _tidy(value) for name, value in fields.items()}
    # Web of Science gives each address and each reference a line.
    for name in ("affiliation", "cited-references") if "unique-id" in fields else ():
        if name in fields:
            tidied[name] = _tidy(fields[name].replace("\n", "\0")).replace("\0", "\n")
    return tidied


def _tidy(value: str) -> str:
    """Undo line wrapping, and the extra braces that Web of Science puts around each value and each "["."""
    value = " ".join(value.split()).replace("{[}", "[")
    if value.startswith("{") and value.endswith("}"):
        try:
            inner, end = _read_piece(value, 0, len(value), _DELIMITERS[0], {})
        except _MalformedError:
            return value
        return inner if end == len(value) else value
    return value


def _read_date(table: Table, order: str | None) -> pl.DataFrame:
    month = table.get("month")
    within = (
        (month + " " + table.get("day")).zip_with(month.str.contains(r"^\p{L}+$"), month).fill_null(month)
    )
    early = table.get("Early Access Date")
    parts = wos.publication_date(table, order, year=table.get("year"), within=within, early=early)
    return dates.refine(parts, dates.read_parts(table, table.get("date"), order, secondary=True))


def _read_author_keywords(table: Table) -> pl.Series:
    """Scopus writes its index terms under `keywords`, where others write the authors' own."""
    own = table.get("author_keywords")
    is_from_scopus = table.get("url").str.contains("scopus.com", literal=True).fill_null(False)
    if table.has("author_keywords") and not is_from_scopus.any():
        return own  # Without links, any entry may be from Scopus.
    return own.fill_null(table.get("keywords").set(is_from_scopus, None))


def _read_citations(table: Table) -> pl.Series:
    return table.get("times-cited").fill_null(table.get("note").str.extract(r"(?i)\bcited by:? ([0-9]+)"))


FORMAT = TaggedFormat(
    name="BibTeX",
    start=_ENTRY_ON_NEW_LINE,
    parse=_parse,
    dialect=Dialect(
        name="BibTeX",
        text=("abstract", "abstractNote"),
        date=("date", "month", "day", "Early Access Date"),
        year=("year",),
        id=("Unique-ID",),
        label=(_KEY,),
        link=("url",),
        doi=("doi", "url"),
        keywords=("author_keywords", "keywords"),
        style="bibtex",
        fields={
            "authors": ("author",),
            "source": ("journal", "journaltitle", "booktitle"),
            "countries": ("affiliation", "affiliations"),
            "citations": ("times-cited", "note"),
            "references": ("cited-references", "references"),
            "type": ("document_type", "type", "entry type"),
            "author_keywords": ("author_keywords", "keywords"),
        },
        read_date=_read_date,
        read_fields={"citations": _read_citations, "author_keywords": _read_author_keywords},
    ),
)
