"""The families of readers: the ways to call each, what must hold of a result, and inputs to start from."""

import io
import sys
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import errw
from errw import read_corpus, read_events, read_graph, read_paths, read_sequence
from errw._io.corpora.formats.registry import TAGGED_FORMATS, XML_FORMATS
from errw._io.graphs import gml, matrix_market, nauty, pajek, xml_graphs
from errw._io.source import Opening, Source

TESTS = Path(__file__).parents[1] / "tests"
# The tests' samples are the first inputs.
sys.path += [str(TESTS / "support"), str(TESTS / "io")]

Seeds = Iterator[tuple[int, bytes]]


@dataclass(frozen=True)
class Way:
    """A call that reads a file and checks the result, the file's name, and how an input becomes its bytes."""

    read: Callable[[Path], None]
    name: str = "fuzzed"
    pack: Callable[[bytes], bytes] = bytes


@dataclass(frozen=True)
class Family:
    """`seeds` gives the first inputs, each with the number of its way."""

    ways: list[Way]
    seeds: Callable[[], Seeds]


def corpus(path: Path, **options: Any) -> None:
    found = read_corpus(path, **options)
    report = found.report
    assert report.records == report.kept + report.without_text + report.without_date + report.duplicates
    assert found.documents.select("id", "date").drop_nulls().height == report.kept


def graph(path: Path, **options: Any) -> None:
    found = read_graph(path, **options)
    assert len(set(found.labels)) == found.n_nodes > 0
    assert found.weights is None or (found.weights > 0).all()


def sequence(path: Path, **options: Any) -> None:
    items = read_sequence(path, **options)
    assert len(items) > 0
    assert (items.str.len_bytes().fill_null(0) > 0).all()


def events(path: Path, **options: Any) -> None:
    assert read_events(path, **options)["item"].null_count() == 0


def paths(path: Path, **options: Any) -> None:
    found = read_paths(path, **options)
    assert isinstance(found, errw.Sequences)
    assert found.lengths.min() > 0


def parsed(path: Path) -> None:
    """Only the parsers of tagged text, XML and graph formats, which are far quicker than a whole reader."""
    source = Source(path.name, path.read_bytes(), opening=Opening(skip_damaged=True))
    for format in (*XML_FORMATS, *TAGGED_FORMATS):
        if format.start.search(source.head):
            assert all(line > 0 for line, _ in format.parse(source))
    for module in (gml, matrix_market, nauty, pajek, xml_graphs):
        if module.recognises(source.head):
            module.parse(source)


def ways(read: Callable[..., None], *option_sets: dict[str, Any]) -> list[Way]:
    return [Way(partial(read, **options)) for options in option_sets]


def cases(folder: str) -> list[bytes]:
    return [
        path.read_bytes() for path in sorted((TESTS / "io" / "cases" / folder).rglob("*")) if path.is_file()
    ]


def in_turn(contents: list[bytes], n_ways: int) -> Seeds:
    """Each content for the first way, which has no option, and for one of the others."""
    for number, content in enumerate(contents):
        yield 0, content
        yield 1 + number % (n_ways - 1), content


def with_member(archive: bytes, name: str, content: bytes) -> bytes:
    """A zip with one member replaced. Changing the zip's own bytes would seldom get past its checksums."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(packed, "w") as new:
        for member in old.namelist():
            new.writestr(member, content if member == name else old.read(member))
    return packed.getvalue()


def corpora() -> Family:
    from test_garbled_files import CORPORA

    texts = [content for name, content in CORPORA.items() if name not in ("Parquet", "Excel")]
    options = [{}, {"skip_damaged": True}, {"keywords": "keywords"}, {"where": {"title": "a"}, "since": 2000}]
    return Family(ways(corpus, *options), partial(in_turn, texts + cases("corpora"), len(options)))


def graphs() -> Family:
    from test_format_samples import GRAPHS
    from test_graph_formats import SAMPLES

    texts = [*SAMPLES.values(), *(sample.text for sample in GRAPHS.values())]
    options = [
        {"weighted": True},
        {},
        {"directed": True, "weighted": True},
        {"header": False, "columns": [1, 2]},
    ]
    options += [{"format": "adjacency"}, {"format": "matrix", "weighted": True}]
    contents = [text.encode() for text in texts] + cases("graphs")
    return Family(ways(graph, *options), partial(in_turn, contents, len(options)))


def formats() -> Family:
    contents = {content for family in (corpora(), graphs()) for _, content in family.seeds()}
    return Family([Way(parsed)], lambda: ((0, content) for content in sorted(contents)))


def sequences() -> Family:
    from test_format_samples import LOGS
    from test_garbled_files import SEQUENCES

    calls = ways(sequence, {}, {"format": "text"})
    calls += ways(events, {}, {"skip_damaged": True}, {"header": False, "item": 1, "time": 2})
    contents = [*SEQUENCES.values(), *(sample.text.encode() for sample in LOGS.values()), *cases("logs")]
    return Family(calls, partial(in_turn, contents, len(calls)))


def observed_paths() -> Family:
    from test_paths import SPELLINGS

    options = [
        {},
        {"back": "drop"},
        {"counts": True},
        {"pause": 5},
        {"format": "table"},
        {"skip_damaged": True},
    ]
    contents = [text.encode() for text in SPELLINGS.values()] + cases("paths")
    return Family(ways(paths, *options), partial(in_turn, contents, len(options)))


def workbooks() -> Family:
    import test_workbook_limits as books
    from test_garbled_files import compound_file

    row = '<row r="5"><c r="A5" t="s"><v>1</v></c><x:c t="n" r="B5"><v>3</v></x:c></row>'
    archives = [
        books.xlsx(row, shared="d"),
        books.ods(books.ods_row(books.ods_cell("3", 2), 2)),
        books.xlsb(),
    ]
    calls = [Way(events), Way(events, pack=lambda records: compound_file(records[:4096]))]
    seeds = [(0, books.small_xls(books.xls_sheet(1, 1))), (1, books.xls_sheet(1, 1))]
    for archive in archives:
        seeds.append((0, archive))
        with zipfile.ZipFile(io.BytesIO(archive)) as members:
            for name in members.namelist():
                seeds.append((len(calls), members.read(name)))
                calls.append(Way(events, pack=partial(with_member, archive, name)))
    return Family(calls, partial(iter, seeds))


FAMILIES = {
    "corpora": corpora,
    "graphs": graphs,
    "formats": formats,
    "sequences": sequences,
    "paths": observed_paths,
    "workbooks": workbooks,
}
