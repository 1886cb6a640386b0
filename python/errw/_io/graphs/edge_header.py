"""Where an edge list's rows begin, and which of its columns are the ends, the weight and the direction."""

import re
import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import polars as pl

from errw._base.names import fold
from errw._graph.edge_columns import end_columns
from errw._io.delimited import has_row_numbers
from errw._io.graphs.lines import field, is_number
from errw._io.graphs.network import FAILED_NUMBER, NO_WEIGHT
from errw._io.source import Source

_HEADER_ROWS = 20
_SAMPLE_ROWS = 200
# These could as well be the labels of an edge, so the rows below must bear them out.
_LIKELY_PAIRS = (
    *(("u", "v"), ("i", "j"), ("head", "tail"), ("tail", "head"), ("start", "end"), ("ego", "alter")),
    *(("origin", "destination"), ("sender", "receiver"), ("sender", "recipient"), ("parent", "child")),
    *(("citing", "cited"), ("follower", "followee"), ("pre", "post"), ("row", "col"), ("user", "item")),
    ("cue", "response"),
)
_NUMBERED = re.compile(
    "(v|id|name|node|nodeid|vertex|col|column|item|word|concept|gene|protein|author|user|actor|person|character)"
    r"(?:1 \1(?:2)|a \1b|x \1y)"
)
_WEIGHTS = (
    "weight",
    "weights",
    "edgeweight",
    "value",
    "w",
    "strength",
    "count",
    "frequency",
    "freq",
    "score",
)
_NOT_WEIGHTS = re.compile("id|key|index|label|type|year|ts|.*(?:time|date).*|")
_TIME = re.compile("t|ts|year|month|week|day|hour|step|frame|epoch|period|wave|.*(?:time|date).*")
_INDEX = re.compile("|unnamed0.*|index|edgeid|row(?:id|num|number)")
_NOT_WEIGHTS = re.compile(f"id|key|label|type|layer|.*id|{_INDEX.pattern}|{_TIME.pattern}")
# In a table of all pairs, such a column says which of them are edges.
_PRESENCE = re.compile(
    "(?:is|has|are)?(?:edge|link|linked|tie|connected|connection|adjacent|adjacency|exists|present)"
)
_YES_OR_NO = re.compile(r"(?i)[01](?:\.0)?|true|false|yes|no")
COLUMNS_OPTION = "columns= (--columns)"


@dataclass(frozen=True)
class Columns:
    """The layout of an edge list.

    Attributes:
        start: How many rows lie above the first edge.
        names: The header, or nothing if the columns are known only by their place.
        is_weight_sure: Whether the column of weights was chosen or is named so, and is not merely numeric.
        rival_weights: The numeric columns, if there are several and no name tells which has the weights.
    """

    start: int
    names: Sequence[str] = ()
    source: int = 0
    target: int = 1
    weight: int | None = 2
    direction: int | None = None
    is_weight_sure: bool = False
    rival_weights: Sequence[int] = ()


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of the cells that plainly name a source and a target, if both are there."""
    source, target = end_columns(cells)
    return None if source is None or target is None else (source, target)


def find_columns(
    source: Source,
    rows: pl.DataFrame,
    comment: list[str],
    header: bool | None,
    wanted: Sequence[str | int] | None,
) -> Columns:
    """The layout of `rows`. `comment` is the last comment above them, which may be the header."""
    sample: list[list[str]] = rows["fields"].head(_SAMPLE_ROWS).to_list()
    if wanted is not None and (numbers := _numbers(wanted, sample[0], header)):
        return _by_number(source, rows, header, numbers)
    if header is False:
        return Columns(0)
    wanted = None if wanted is None else [str(name) for name in wanted]
    for start, cells in [*enumerate(sample[:_HEADER_ROWS], start=1), (0, comment)]:
        names = [fold(cell) for cell in cells]
        if wanted is None:
            places = list(named_ends(cells) or ())
            # A flow network may well have an edge from "source" to "target", with a number beside it.
            if any(map(is_number, cells)) or (start > 1 and _has_edges(sample[: start - 1], len(cells))):
                continue
        else:
            exact = all(name in cells for name in wanted)
            keys, pool = (wanted, cells) if exact else ([fold(name) for name in wanted], names)
            places = [pool.index(key) for key in keys] if set(keys) <= set(pool) else []
        if places and (start or len(cells) == len(sample[0])):
            return _from_header(sample, start, cells, places)
    if wanted is not None:
        raise source.error(
            f"no header has the columns {list(wanted)}; the first row is {reprlib.repr(sample[0])}"
        )

    start = 1 if header or _has_corner(sample[0]) else _rows_of_words(sample)
    if start == 0 and _names_one_end(sample[0], rows[1:]):
        start = 1
    if start == 0:
        for row, cells in enumerate(sample[:2]):
            if (row == 0 or _filled(sample[0]) == 1) and (ends := _likely_ends(cells, rows[row + 1 :])):
                return _from_header(sample, row + 1, cells, list(ends))
        return Columns(0)
    cells = sample[start - 1]
    if not header and start < len(sample) and (_filled(cells) < 2 or len(cells) > len(sample[start])):
        return Columns(start)
    # Data frames write their index first, and lists of contacts their time.
    free = [
        i for i, cell in enumerate(cells) if not (_INDEX.fullmatch(fold(cell)) or _TIME.fullmatch(fold(cell)))
    ]
    first_two = free[:2] if len(free) >= 2 else [0, 1]
    ends = _likely_ends(cells, rows[start:])
    taken = [cell for i, cell in enumerate(cells) if i in first_two]
    if ends is None and {"type", "weight", "label"} & set(map(fold, taken)):
        cause = (
            f"the header {reprlib.repr(cells)} does not name both a source and a target; see {COLUMNS_OPTION}"
        )
        raise source.error(cause, line=rows["line"][start - 1])
    if ends is None and _filled(cells) > 3:
        source.notice(
            f"the ends of each edge were taken from {taken}; pass {COLUMNS_OPTION} to choose others"
        )
    return _from_header(sample, start, cells, list(ends or first_two))


def names_ends(cells: list[str]) -> bool:
    """Whether these cells name a source and a target, plainly or as a pair such as node1 and node2."""
    return named_ends(cells) is not None or next(_likely_pairs(cells), None) is not None


def is_measure(name: str) -> bool:
    """Whether a column of this name could hold weights, unlike one of ids or times."""
    return _NOT_WEIGHTS.fullmatch(fold(name)) is None


def _names_one_end(cells: list[str], below: pl.DataFrame) -> bool:
    """Whether a row like "TF, Target" is a header: one end is plainly named, and neither word is a label."""
    if below.is_empty() or any(map(is_number, cells)) or not {"source", "target"} & set(map(fold, cells[:2])):
        return False
    return not any(field(below, end).is_in(cells[:2]).any() for end in (0, 1))


def _has_corner(cells: list[str]) -> bool:
    """Whether a row starts with an empty cell, as the header above an index does."""
    if len(cells) < 3 or cells[0] or not all(cells[1:3]):
        return False
    # A name and then a weight are an edge that lost its source.
    return is_number(cells[1]) or not is_number(cells[2])


def _numbers(wanted: Sequence[str | int], first: list[str], header: bool | None) -> list[int]:
    """The wanted columns, if given by number. Digits are names only in a header that has them."""
    if not all(re.fullmatch("[0-9]{1,9}", str(column)) for column in wanted):
        return []
    is_header = header or (header is None and (_has_corner(first) or not is_number(first[0])))
    return [] if is_header and set(wanted) <= set(first) else [int(column) for column in wanted]


def _by_number(source: Source, rows: pl.DataFrame, header: bool | None, places: list[int]) -> Columns:
    sample: list[list[str]] = rows["fields"].head(_SAMPLE_ROWS).to_list()
    if max(places) >= (width := max(map(len, sample))):
        raise source.error(f"there is no column {max(places)}: it has {width}, numbered from 0")
    start = 0
    if header or (
        header is None
        and (_has_corner(sample[0]) or named_ends(sample[0]) or _likely_ends(sample[0], rows[1:]))
    ):
        start = 1
    elif header is None:
        start = _rows_of_words(sample)
    names = sample[start - 1] if start and len(sample[start - 1]) > max(places) else []
    weight = places[2] if len(places) > 2 else None
    if weight is None and names:
        return _from_header(sample, start, names, places)
    return Columns(start, names, places[0], places[1], weight, is_weight_sure=True)


def _from_header(sample: list[list[str]], start: int, cells: list[str], places: list[int]) -> Columns:
    below = sample[start:]
    counts_up = all(row[0] == str(number) and row[-1] for number, row in enumerate(below, 1))
    if counts_up and has_row_numbers(cells, below):
        cells, places = ["", *cells], [place + 1 for place in places]
    names = [fold(cell) for cell in cells]
    others = [i for i in range(len(cells)) if i not in places]
    weights = places[2:] or [i for name in _WEIGHTS for i in others if names[i] == name]
    present = [i for i in others if _PRESENCE.fullmatch(names[i]) and _is_yes_or_no(below, i)]
    weights = weights or present
    is_weight_sure = bool(weights)
    numeric: list[int] = []
    if not weights:
        numeric = [i for i in others if is_measure(cells[i]) and _is_numeric(below, i)]
        weights = numeric if len(numeric) == 1 else []
    direction = next((i for i in others if names[i] in ("type", "directed")), None)
    return Columns(
        start,
        cells,
        places[0],
        places[1],
        weights[0] if weights else None,
        direction,
        is_weight_sure,
        () if weights else numeric,
    )


def _rows_of_words(sample: list[list[str]]) -> int:
    """How many rows at the top are a title or a header, as shown by words above a column of numbers."""
    for start, cells in enumerate(sample[:_HEADER_ROWS]):
        numeric = [i for i in range(min(len(cells), 3)) if _is_numeric(sample[start:], i) and cells[i]]
        if numeric and _filled(cells) > 1:
            above = sample[:start]
            # An edge whose weight is missing is no header.
            if above and _lacks_number("".join(above[-1][numeric[0] :][:1])):
                return 0
            is_header = start and not any(
                is_number(cell) for cell in above[-1][:2] + above[-1][numeric[0] :][:1]
            )
            # Edges without a weight may precede those with one.
            if is_header and (numeric[0] < 2 or _filled(above[-1]) > numeric[0]):
                return 0 if _has_edges(above[:-1], len(cells)) else start
            return 0
    return 0


def _has_edges(rows: list[list[str]], width: int) -> bool:
    """Whether rows that would be passed over as a title look too much like edges for that."""
    full = [row for row in rows if _filled(row) == width]
    return len(full) > 1 or any(is_number(row[0]) for row in full)


def _likely_ends(cells: list[str], below: pl.DataFrame) -> tuple[int, int] | None:
    """A pair of names that could be the ends, unless the labels below them look the same."""
    if below.is_empty():
        return None
    for i, j, alike in _likely_pairs(cells):
        if not any(field(below, end).str.contains(f"(?i)^(?:{alike})$").any() for end in (i, j)):
            return i, j
    return None


def _likely_pairs(cells: list[str]) -> Iterator[tuple[int, int, str]]:
    """The places of each such pair, and the pattern of the labels that would make it an edge."""
    if any(map(is_number, cells)):
        return
    names = [fold(cell) for cell in cells[:10]]
    for i, j in permutations(range(len(names)), 2):
        numbered = _NUMBERED.fullmatch(f"{names[i]} {names[j]}")
        if numbered or (names[i], names[j]) in _LIKELY_PAIRS:
            alike = f"{numbered[1]}[ _-]?(?:[0-9]+|[a-z])" if numbered else f"{names[i]}|{names[j]}"
            yield i, j, "[a-z]" if len(names[i]) == 1 else alike


def _cells(rows: list[list[str]], column: int) -> list[str]:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return [cell for cell in cells if not (cell == "NA" if column < 2 else _lacks_number(cell))]


def _lacks_number(cell: str) -> bool:
    return bool(re.match(NO_WEIGHT, cell) or re.match(FAILED_NUMBER, cell))


def _is_numeric(rows: list[list[str]], column: int) -> bool:
    cells = _cells(rows, column)
    return bool(cells) and all(map(is_number, cells))


def _is_yes_or_no(rows: list[list[str]], column: int) -> bool:
    cells = _cells(rows, column)
    return bool(cells) and all(map(_YES_OR_NO.fullmatch, cells))


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))
