"""What the XML formats have in common: each field of a record is the text at some path."""

import re
from collections.abc import Callable, Collection, Mapping
from xml.etree.ElementTree import Element

from errw._io import markup
from errw._io.corpora.formats.dialect import Dialect
from errw._io.corpora.formats.tagged import Records, TaggedFormat
from errw._io.source import Source

_MESSAGE_LENGTH = 200


class ServiceError(Exception):
    """An element holds a service's message of failure, in place of the records that were asked for."""


def xml_format(
    name: str,
    *,
    mark: str,
    tags: Collection[str],
    fields: Callable[[Element], Mapping[str, object] | None],
    dialect: Dialect,
) -> TaggedFormat:
    """A format whose records are the elements with one of these `tags`.

    Args:
        mark: A pattern that is found near the top of such a file.
        fields: The fields of a record, or None for an element that stands for no paper. It may raise
            `ServiceError`.
    """

    def parse(source: Source) -> Records:
        for line, element in markup.elements(source, tags):
            try:
                record = fields(element)
            except ServiceError as error:
                message = " ".join(str(error).split())[:_MESSAGE_LENGTH]
                source.damaged(f"the service sent no records, but the error {message!r}", line=line)
                continue
            if record is not None:
                yield line, record

    return TaggedFormat(name=name, start=re.compile(mark), parse=parse, dialect=dialect)


def texts(record: Element, path: str) -> list[str]:
    """The text of each element at `path` that has one, inner markup and formulae left out."""
    return [text for element in record.iterfind(path) if (text := _inner_text(element).strip())]


def first(record: Element, *paths: str) -> str | None:
    """The first text at any of these paths."""
    return next((text for path in paths for text in texts(record, path)), None)


def paragraphs(record: Element, *paths: str) -> str | None:
    """All the texts at the first of these paths that has any, kept apart as sentences."""
    for path in paths:
        if parts := texts(record, path):
            ended = [part if part[-1] in ".!?:;。" else f"{part}." for part in parts[:-1]]
            return " ".join([*ended, parts[-1]])
    return None


def _inner_text(element: Element) -> str:
    if element.tag == "math":
        return " ; "
    return (element.text or "") + "".join(_inner_text(child) + (child.tail or "") for child in element)
