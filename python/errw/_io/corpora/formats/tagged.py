"""What the formats made of tagged lines have in common."""

import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from errw._io.corpora.formats.dialect import Dialect
from errw._io.source import Source

Records = Iterator[tuple[int, Mapping[str, object]]]
_WITHIN_SENTENCE = re.compile(r"[\w,] ?\Z")
_AUTHOR_TAGS = ("%A", "A1", "AU")
LAST_IS_CUT = "the record that starts here is cut"
NO_END = "the record that starts here has no ER line, so it is cut"


@dataclass(frozen=True, kw_only=True)
class TaggedFormat:
    """A text or XML format whose tags serve as column names.

    Attributes:
        start: Matches where such a file, or its first record, starts.
        parse: Yields each record with the line that it starts on.
    """

    name: str
    start: re.Pattern[str]
    parse: Callable[[Source], Records]
    dialect: Dialect


class Record:
    """The fields of a record that is being read."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.fields: dict[str, list[list[str]]] = {}
        self._current: list[str] = []

    def add(self, tag: str, value: str) -> None:
        """Start a field."""
        self._current = [value.strip()]
        self.fields.setdefault(tag, []).append(self._current)

    def extend(self, line: str) -> None:
        """Continue the last field."""
        self._current.append(line.strip())

    def finish(self, joiner: str = " ", *, lists: Collection[str] = ()) -> tuple[int, dict[str, str]]:
        """The line and the fields. A repeated tag gives its distinct values, one to a line.

        The tags in `lists` keep every line, even a repeated one: two authors can have the same name.
        """
        return self.line, {
            tag: "\n".join(
                map("\n".join, values) if tag in lists else dict.fromkeys(map(joiner.join, values))
            )
            for tag, values in self.fields.items()
        }


def numbered_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Each line without the space at its end."""
    return enumerate((line.decode().rstrip() for line in io.BytesIO(source.utf8)), 1)


def unended_records(
    source: Source, tagged: re.Pattern[str], once: Collection[str], *, abstract: str, joiner: str = " "
) -> Records:
    """The records of a format in which no tag ends a record.

    Args:
        tagged: Matches the start of a line that has a tag, which is its first group.
        once: The tags that a record has at most once. One starts a record if it recurs, or if it follows
            a blank line.
        abstract: The tag of the abstract. A file that stops within one of its sentences is cut.
    """
    record: Record | None = None
    last_filled, last_tag, is_single_spaced = -1, "", False
    for number, line in numbered_lines(source):
        if not line:
            continue
        tag, follows_gap = tagged.match(line), number > last_filled + 1
        if tag and tag[1] in once:
            if record and (tag[1] in record.fields or (follows_gap and is_single_spaced)):
                yield record.finish(joiner, lists=_AUTHOR_TAGS)
                record = None
            if record is None:
                record, is_single_spaced = Record(number), False
        if record and tag:
            is_single_spaced |= bool(record.fields) and not follows_gap
            record.add(tag[1], line[tag.end() :])
            last_tag = tag[1]
        elif record:
            record.extend(line)
        last_filled = number
    stops_short = last_tag == abstract and _WITHIN_SENTENCE.search(source.utf8[-9:].decode(errors="ignore"))
    if record and (source.is_cut or stops_short):
        source.damaged(LAST_IS_CUT, line=record.line)
    elif record:
        yield record.finish(joiner, lists=_AUTHOR_TAGS)
