"""From files and data frames to their batches of records."""

from dataclasses import replace
from typing import Any, TypeAlias

from errw._io.corpora import documents
from errw._io.corpora.batch import Batch, batch_of, memory_to_join
from errw._io.corpora.detect import read_any
from errw._io.corpora.dialect import Dialect
from errw._io.corpora.request import CorpusRequest, dialect_of
from errw._io.corpora.singles import Single, batches_of_singles
from errw._io.files import File, Parsed, Reader, own_name
from errw._io.source import Notify, Opening, Source, UnrecognisedError
from errw._io.tables import frames
from errw._io.tables.table import Table

Cache: TypeAlias = dict[str, list[Parsed[Batch | Single | documents.Text]]]


def read_batches(
    inputs: list[Any], request: CorpusRequest, opening: Opening, notify: Notify, cache: Cache | None
) -> list[Batch]:
    """The batches of the data frames among `inputs`, and then those of the paths, sorted by name."""
    from_frames = []
    for frame in filter(frames.is_frame, inputs):
        table = frames.read(Source("data frame", b"", notify=notify), frame, request)
        from_frames.append(batch_of(table, dialect_of(table.names), request))
    paths = [path for path in inputs if not frames.is_frame(path)]
    reader = Reader(opening, notify, lambda source: _read(source, request), _memory_to_join, cache)
    by_origin: dict[str | None, list[tuple[File, Batch | Single | documents.Text]]] = {}
    for file, content in reader.read_all(paths):
        by_origin.setdefault(file.found_in, []).append((file, content))

    batches: list[Batch] = []
    for origin, contents in by_origin.items():
        exports = [content for _, content in contents if isinstance(content, Batch)]
        singles: dict[Dialect, list[Table]] = {}
        for _, content in contents:
            if isinstance(content, Single):
                singles.setdefault(content.dialect, []).append(content.table)
        for dialect, tables in singles.items():
            exports += batches_of_singles(tables, dialect, request, notify)
        texts = {file: content for file, content in contents if isinstance(content, documents.Text)}
        batches += exports
        # Beside exports, or named alone, a dated text is more likely a note or an export of an unknown kind.
        if not exports and (origin or len(texts) > 1) and documents.are_dated(list(texts.values())):
            source = Source(origin or str(own_name(contents[0][0].name).parent), b"", notify=notify)
            table = documents.to_table(source, list(texts.values()))
            batches.append(batch_of(table, documents.DIALECT, request))
        else:
            for file, text in texts.items():
                reader.skip(file, text.refusal)
    reader.finish(paths, found=bool(from_frames or batches), wanted="records")
    return from_frames + sorted(batches, key=lambda batch: batch.name)


def _memory_to_join(content: Batch | Single | documents.Text) -> float:
    return memory_to_join(content) if isinstance(content, Batch) else 0


def _read(source: Source, request: CorpusRequest) -> Batch | Single | documents.Text:
    try:
        table, dialect = read_any(source, request)
    except UnrecognisedError as error:
        if text := documents.text_of(source, error):
            return text
        raise
    if dialect.has_file_per_record and table.height == 1 and not (source.losses or source.sifted):
        # Without its content, which would add up over a large folder.
        return Single(replace(table, source=Source(source.name, b"")), dialect)
    return batch_of(table, dialect, request)
