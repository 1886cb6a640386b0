"""From files, folders and data frames to a corpus: telling each file's format, and reporting on them all."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, TypeAlias

import polars as pl

from errw._base.days import Day
from errw._base.errors import FormatError, warn
from errw._base.fork import fork_safe
from errw._base.paths import PathLike
from errw._base.progress import progress
from errw._base.wording import counted, listed, readable
from errw._corpus.contributors.names import has_field, how_to_get, names_of_papers
from errw._corpus.corpus import Corpus, CorpusReport
from errw._corpus.language import language_notice
from errw._io import dates
from errw._io.corpora.copies import merge_copies
from errw._io.corpora.fields import FIELDS, RAW_COLUMNS
from errw._io.corpora.formats import text_files
from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.registry import TAGGED_FORMATS, XML_FORMATS
from errw._io.corpora.formats.tagged import TaggedFormat
from errw._io.corpora.publication_dates import stray_notice
from errw._io.corpora.records import Batch, Single, batch_of, batches_of_singles, memory_to_join
from errw._io.corpora.request import CorpusRequest, dialect_of
from errw._io.corpora.selection import Selection, Where
from errw._io.corpora.sieve import LineSieve
from errw._io.files import File, Parsed, Reader, own_name, path_list
from errw._io.footprint import Footprint
from errw._io.source import Notify, Opening, Source, UnrecognisedError, log_reading, reading_line
from errw._io.tables import frames, read as tables, text as text_tables
from errw._io.tables.table import Table, check_name, from_records

# A record may take one line or hundreds, so `records` checks their cost once they are counted.
_FOOTPRINT = Footprint(per_byte=4)


class _Frame(Protocol):
    """A Polars or pandas data frame."""

    @property
    def columns(self) -> Any: ...


CorpusInput: TypeAlias = PathLike | _Frame | Iterable[PathLike | _Frame]

_ROLES = ("text", "date", "id", "title", "keywords")
_MARKUP = re.compile(r"\s*<(?:[?!]|[A-Za-z][\w:.-]*(?:\s+[\w:.-]+\s*=|\s*>\s*<))")

# A file holds many records, or one, or a plain text that may be a document.
_Content: TypeAlias = Batch | Single | text_files.Text
_Cache: TypeAlias = dict[str, list[Parsed[_Content]]]


@fork_safe
def read_corpus(
    paths: CorpusInput,
    *,
    text: str | None = None,
    date: str | None = None,
    id: str | None = None,
    title: str | None = None,
    keywords: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_damaged: bool = False,
    where: Where | None = None,
    since: Day | None = None,
    until: Day | None = None,
) -> Corpus:
    """Read dated abstracts from database exports or plain tables, telling each format by its content.

    The exports of Web of Science, Scopus, PubMed, OpenAlex, arXiv and most other databases need no option.
    Nor does a CSV, Excel, Parquet or JSON table whose columns have usual names, or a folder of text files
    with dates in their names. Copies of a paper merge, and take the finest date that any of them has. Records
    without an abstract or a date are set aside. The corpus's `report` lists all of these, and says how each
    file was read. The order of files and rows never changes the result.

    Args:
        paths: A file, a folder, a zip archive, a glob pattern, a Polars or pandas data frame, or a list of
            those.
        text: The column, or tag, that holds the abstract.
        date: The column that holds the date or the year.
        id: The column that identifies a paper.
        title: The column that holds the title.
        keywords: A column of keywords, which `documents` then has as a list. "keywords" names the usual one
            of any format. A record with keywords is kept even if it has no abstract.
        date_order: "dmy" or "mdy", for a file in which dates like 01/02/2020 could be either.
        encoding: That of any file which is not UTF-8 or UTF-16, such as "gbk", "cp1251" or "cp932".
        skip_damaged: Whether to keep the whole records of a file that is cut or damaged, and count the rest.
        where: Keep only the records in which each of these columns holds its text, in any letter case, as in
            {"categories": "quant-ph"}. With a list of texts, any one will do.
        since: Keep only the papers from this date on. It may be a year, or a text such as "2020-03".
        until: Keep only those up to the end of this day, month or year.

    Returns:
        The documents in order of date, their `metadata`, and the report of what became of every record.

    Raises:
        FileNotFoundError: A path does not exist, or a pattern matches nothing.
        FormatError: A file is cut, damaged or ambiguous, or a file given by name is of no known format.
            An unknown file in a folder is skipped with a `DataWarning`.

    Examples:
        >>> corpus = errw.read_corpus("exports/")
        >>> corpus.report.kept, corpus.report.duplicates
        (60, 0)
    """
    options = {"text": text, "date": date, "id": id, "title": title, "keywords": keywords}
    options |= {"date_order": date_order, "encoding": encoding}
    choices = {"skip_damaged": skip_damaged, "where": where, "since": since, "until": until}
    return read_with_groups(paths, {**options, **choices}, by=None)[0]


def read_with_groups(
    paths: CorpusInput, options: Mapping[str, Any], *, by: str | None
) -> tuple[Corpus, pl.Series]:
    """`read_corpus` with these `options`, and each document's list of values in the column or field `by`."""
    request, opening = _checked(options, by=by)
    corpus, groups = _read_silently(path_list("paths", paths, also=frames.is_frame), request, opening)
    _announce(corpus.report)
    return corpus, groups


@fork_safe
def read_fields(
    fields: Mapping[str, CorpusInput], options: Mapping[str, Any]
) -> tuple[Corpus, dict[str, Corpus]]:
    """`read_corpus` of all the fields' paths together, and of each field's alone, with these `options`.

    A file is parsed once, however many fields reach it by the same path. Only the whole corpus warns of its
    notices and logs its readings. A field's are in its `report`.
    """
    request, opening = _checked(options, by=None)
    if not fields:
        raise ValueError("fields must name at least one field, got none")
    inputs = {
        name: path_list(f"fields[{name!r}]", paths, also=frames.is_frame) for name, paths in fields.items()
    }
    distinct = {
        id(given) if frames.is_frame(given) else os.fspath(given): given
        for of_field in inputs.values()
        for given in of_field
    }
    cache: _Cache = {}
    whole, _ = _read_silently(list(distinct.values()), request, opening, cache)
    _announce(whole.report)
    # Each field merges its own copies, since a copy in another field could change a paper's id, date or text.
    return whole, {name: _read_silently(given, request, opening, cache)[0] for name, given in inputs.items()}


def _checked(options: Mapping[str, Any], *, by: str | None) -> tuple[CorpusRequest, Opening]:
    """Check the options of `read_corpus`."""
    named = {role: check_name(role, options[role]) for role in _ROLES if options.get(role) is not None}
    selection = Selection.checked(
        where=options.get("where"), since=options.get("since"), until=options.get("until"), by=by
    )
    request = CorpusRequest(named, dates.check_order(options.get("date_order")), selection)
    opening = Opening.checked(options.get("encoding"), options.get("skip_damaged", False), _FOOTPRINT)
    return request, replace(opening, new_sieve=partial(LineSieve.of, request, opening.encoding))


def _announce(report: CorpusReport) -> None:
    for line in report.readings:
        log_reading(line)
    for notice in report.notices:
        warn(notice)


def _read_silently(
    inputs: list[Any], request: CorpusRequest, opening: Opening, cache: _Cache | None = None
) -> tuple[Corpus, pl.Series]:
    """The corpus and its documents' groups. Notices and readings go only into its report."""
    notices: list[str] = []
    with progress("Reading"):
        batches = _read_batches(inputs, request, opening, notices.append, cache)
    _check_named_columns(batches, request, notices.append)
    notices += _missing_abstract_notices(batches)

    records = pl.concat(batch.records.with_columns(file=number) for number, batch in enumerate(batches))
    current = _without_deleted(records, batches, notices.append)
    with progress("Merging copies"):
        kept, aside = merge_copies(current, notices.append)
    selection = request.selection
    # Only now does each paper have its finest date. Its copies go or stay with it.
    kept = kept.filter(selection.in_range())
    is_of_kept = pl.col("kept").is_in(kept["id"].implode())
    aside = aside.filter(pl.when(pl.col("kept").is_null()).then(selection.in_range()).otherwise(is_of_kept))
    selected = kept.height + aside.height
    left_out = sum(batch.left_out for batch in batches) + records.height - selected
    if left_out > records.height - current.height and not selected:
        notices.append(f"none of the {left_out:,} records was selected by where, since and until")
    if notice := stray_notice(kept):
        notices.append(notice)
    keywords = ["keywords"] if "keywords" in request.named else []
    documents = kept.select("id", "date", pl.col("title", "abstract").fill_null(""), *keywords)
    if not keywords and (notice := language_notice(documents["abstract"])):
        notices.append(notice)
    report = CorpusReport(
        records=selected,
        kept=kept.height,
        without_text=aside.filter(reason="without_text").height,
        without_date=aside.filter(reason="without_date").height,
        duplicates=aside.filter(reason="duplicate").height,
        damaged=sum(len(batch.losses) for batch in batches),
        left_out=left_out,
        year_only=kept.filter(precision=1).height,
        files=tuple((batch.name, batch.format, batch.records.height) for batch in batches),
        readings=_readings(batches),
        notices=tuple(dict.fromkeys(notices)),
        _set_aside=_set_aside_table(batches, aside, kept).write_csv(),
    )
    metadata = kept.select("id", **{field.name: field.column for field in FIELDS})
    copies = aside.drop_nulls("kept").with_columns(id="kept")
    cells = pl.concat(rows.select("id", "doi", **RAW_COLUMNS) for rows in (kept, copies))
    # A column of nulls takes 16 bytes a row, and a literal none.
    empty = [column.name for column in cells if column.null_count() == cells.height]
    cells = cells.with_columns(pl.lit(None, pl.String).alias(name) for name in empty)
    corpus = Corpus(documents=documents, report=report, _metadata=metadata, _cells=cells)
    field = _field_for_groups(batches, selection)
    if field is None or kept.is_empty():
        return corpus, selection.groups(kept)
    if not has_field(corpus.metadata, field):
        raise FormatError(
            f"{batches[0].name}: {batches[0].missing_columns[str(selection.by)]}, and no paper's {field} "
            f"under another name; {how_to_get(field)}"
        )
    return corpus, names_of_papers(corpus.metadata, field)


def _field_for_groups(batches: list[Batch], selection: Selection) -> str | None:
    """The field of the metadata that groups the papers. A column of that name in any file comes first."""
    return selection.metadata_field if all(selection.by in one.missing_columns for one in batches) else None


def _read_batches(
    inputs: list[Any], request: CorpusRequest, opening: Opening, notify: Notify, cache: _Cache | None
) -> list[Batch]:
    """The batches of the data frames among `inputs`, and then those of the paths, sorted by name."""
    from_frames = []
    for frame in filter(frames.is_frame, inputs):
        table = frames.read(Source("data frame", b"", notify=notify), frame, request)
        from_frames.append(batch_of(table, dialect_of(table.names), request))
    paths = [path for path in inputs if not frames.is_frame(path)]
    reader = Reader(opening, notify, lambda source: _read_file(source, request), _memory_to_join, cache)
    by_origin: dict[str | None, list[tuple[File, _Content]]] = {}
    for file, content in reader.read_all(paths):
        by_origin.setdefault(file.found_in, []).append((file, content))

    batches: list[Batch] = []
    for origin, contents in by_origin.items():
        exports = [content for _, content in contents if isinstance(content, Batch)]
        singles: dict[Dialect, list[Table]] = {}
        for _, content in contents:
            if isinstance(content, Single):
                singles.setdefault(content.dialect, []).append(content.table)
        for dialect, of_dialect in singles.items():
            exports += batches_of_singles(of_dialect, dialect, request, notify)
        texts = {file: content for file, content in contents if isinstance(content, text_files.Text)}
        batches += exports
        # Beside exports, or named alone, a dated text is more likely a note or an export of an unknown kind.
        if not exports and (origin or len(texts) > 1) and text_files.are_dated(list(texts.values())):
            source = Source(origin or str(own_name(contents[0][0].name).parent), b"", notify=notify)
            table = text_files.to_table(source, list(texts.values()))
            batches.append(batch_of(table, text_files.DIALECT, request))
        else:
            for file, text in texts.items():
                reader.skip(file, text.refusal)
    reader.finish(paths, found=bool(from_frames or batches), wanted="records")
    return from_frames + sorted(batches, key=lambda batch: batch.name)


def _without_deleted(records: pl.DataFrame, batches: list[Batch], notify: Notify) -> pl.DataFrame:
    """Leave out PubMed's records that one of its update files deletes. Other databases' copies stay."""
    deleted = [pmid for batch in batches for pmid in batch.deleted]
    if not deleted:
        return records
    files = [number for number, batch in enumerate(batches) if batch.format.startswith(("PubMed", "MEDLINE"))]
    is_deleted = pl.col("file").is_in(files) & pl.col("pmid").is_in(deleted).fill_null(False)
    found = records.filter(is_deleted)["pmid"]
    notify(
        f"PubMed's DeleteCitation lists {counted(len(set(deleted)), 'id')}, which left out "
        + counted(len(found), "record")
        + (f", such as PMID {found.min()!s}" if len(found) else "")
    )
    return records.filter(~is_deleted)


def _memory_to_join(content: _Content) -> float:
    return memory_to_join(content) if isinstance(content, Batch) else 0


def _read_file(source: Source, request: CorpusRequest) -> _Content:
    try:
        table, dialect = _read_any_format(source, request)
    except UnrecognisedError as error:
        if text := text_files.text_of(source, error):
            return text
        raise
    if dialect.has_file_per_record and table.height == 1 and not (source.losses or source.sifted):
        # Without its content, which would add up over a large folder.
        return Single(replace(table, source=Source(source.name, b"")), dialect)
    return batch_of(table, dialect, request)


def _read_any_format(source: Source, request: CorpusRequest) -> tuple[Table, Dialect]:
    """The fields of a file in any format, and the dialect that says what they mean."""
    is_text = not tables.is_container(source)
    if is_text and (tagged := _xml_format(source) or _tagged_format(source, request)):
        return from_records(source, tagged.name, tagged.parse(source), request, "line"), tagged.dialect
    table = tables.read_table(source, request)
    return table, dialect_of(table.names)


def _xml_format(source: Source) -> TaggedFormat | None:
    if not _MARKUP.match(source.head):
        return None
    for format in XML_FORMATS:
        if format.start.search(source.head):
            return format
    known = listed(format.name for format in XML_FORMATS)
    raise source.unrecognised(f"this is a web page, or none of {known}; export the records as RIS or CSV")


def _tagged_format(source: Source, request: CorpusRequest) -> TaggedFormat | None:
    """The format that starts first: an abstract can quote a BibTeX entry, or hold "text, date" on a line."""
    starts = [
        (match.start(), format) for format in TAGGED_FORMATS if (match := format.start.search(source.head))
    ]
    if not starts:
        return None
    start, format = min(starts, key=lambda found: found[0])
    layout = text_tables.find_layout(source, request) if start else None
    return None if layout and layout.header.end <= start else format


def _readings(batches: list[Batch]) -> tuple[str, ...]:
    """One line for all the files that were read alike."""
    alike: dict[str, list[str]] = {}
    for batch in batches:
        alike.setdefault(batch.reading, []).append(batch.name)
    return tuple(reading_line(names, reading) for reading, names in alike.items())


def _missing_abstract_notices(batches: list[Batch]) -> list[str]:
    """One notice for all the files that need the same advice: NSF has a file for each award."""
    alike: dict[str, list[str]] = {}
    for batch in batches:
        if batch.advice is not None:
            alike.setdefault(batch.advice, []).append(batch.name)
    notices = []
    for advice, (name, *others) in alike.items():
        notice = f"{name}: no record in this file has an abstract"
        if others:
            notice += f", nor in {counted(len(others), 'more file')}"
        notices.append(f"{notice}; {advice}" if advice else notice)
    return notices


def _set_aside_table(batches: list[Batch], aside: pl.DataFrame, kept: pl.DataFrame) -> pl.DataFrame:
    """Each record that was set aside or lost, with where it is and what was kept in its place."""
    names = [readable(batch.name) for batch in batches]
    aside = aside.join(kept.select(kept="id", kept_title="title"), on="kept", how="left").sort("file", "row")
    places = [readable(batches[file].place(row)) for file, row in aside.select("file", "row").iter_rows()]
    listed = aside.select(
        pl.Series("file", names).gather(aside["file"]),
        pl.Series("place", places, pl.String),
        *("id", "title", "reason", "kept", "kept_title"),
    )
    lost = [
        (name, None if loss.line is None else f"line {loss.line}", "damaged")
        for name, batch in zip(names, batches, strict=True)
        for loss in batch.losses
    ]
    schema = dict.fromkeys(("file", "place", "reason"), pl.String)
    return pl.concat([listed, pl.DataFrame(lost, schema=schema, orient="row")], how="diagonal")


def _check_named_columns(batches: list[Batch], request: CorpusRequest, notify: Notify) -> None:
    """A name may suit only some files of a mixed corpus, but one that suits none is a mistake."""
    for role, name in request.named.items():
        lacking = [batch for batch in batches if role in batch.missing_roles]
        if len(lacking) == len(batches):
            raise FormatError(f"{lacking[0].name}: {lacking[0].missing_roles[role]}")
        for batch in lacking:
            notify(f"{batch.name}: there is no column {name!r}, so its usual {role} column was used, if any")
    selection = request.selection
    for name in selection.where if _field_for_groups(batches, selection) else selection.columns:
        lacking = [batch for batch in batches if name in batch.missing_columns]
        if len(lacking) == len(batches):
            raise FormatError(f"{lacking[0].name}: {lacking[0].missing_columns[name]}")
        for batch in lacking:
            notify(f"{batch.name}: there is no column {name!r}, so none of its records has a value there")
