"""`read_paths`, and the other readers' refusal to take a path for one item."""

import csv
import gzip
import io
import json
import logging
import warnings
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import openpyxl
import polars as pl
import pytest
from garbling import readings
from hypothesis import given, seed, settings, strategies as st

import errw
from errw import DataWarning, FormatError, read_paths

CASES = Path(__file__).parent / "cases" / "paths"
LOG = "user,page,time\nann,a,10\nbob,x,11\nann,b,20\nann,c,31\nbob,y,12\n"
DATED = "page,time\na,2020-01-01 10:00:00\nb,2020-01-01 10:30:00\nc,2020-01-01 11:00:01\n"
#: Each of these holds the paths a b c, b c, and c a b a.
USUAL = "a b c/b c/c a b a"
SPELLINGS = {
    **{
        f"lines {separator!r}": USUAL.replace(" ", separator).replace("/", "\n") + "\n"
        for separator in (",", ", ", ";", "\t", " ", "  ", "|", "->", " -> ", " --> ", " > ", "→")
    },
    "padded": "a,b,c,\nb,c,,\n,,,\nc,a,b,a\n",
    "quoted": '"a","b","c"\n"b","c"\n"c","a","b","a"\n',
    "one quoted column": '"a,b,c"\n"b,c"\n"c,a,b,a"\n',
    "declared": "sep=;\na;b;c\nb;c\nc;a;b;a\n",
    "comments": "# Trips, by day\n#\na,b,c\n% more\nb,c\nc,a,b,a",
    "counts": "a,b,c,1.0\nb,c,1\nc,a,b,a,1\n",
    "padded counts": "a,b,c,,1\nb,c,,,1\nc,a,b,a,1\n",
    "json with a comment": "// Trips\n" + json.dumps([path.split() for path in USUAL.split("/")]),
    "json": '[["a", "b", "c"],\n ["b", "c"],\n ["c", "a", "b", "a"]]',
    "json lines": '["a", "b", "c"]\n["b", "c"]\n["c", "a", "b", "a"]\n',
    "json records": "".join(json.dumps({"id": 1, "seen": path.split()}) + "\n" for path in USUAL.split("/")),
    "json objects": json.dumps([{"path": path.split()} for path in USUAL.split("/")]),
    "json object lines": "".join(json.dumps({"path": path.split()}) + "\n" for path in USUAL.split("/")),
    "table": "user,time,path\nu,1,a;b;c\nu,2,b;c\nv,3,c;a;b;a\n",
    "table with a title": 'Trips\n\nid,route\n1,"a,b,c"\n2,"b,c"\n3,"c,a,b,a"\n',
    "table with spaces": "user,time,path\nu,1,a b c\nu,2,b c\nv,3,c a b a\n",
    "table with other names": "no;seen\n1;a|b|c\n2;b|c\n3;c|a|b|a\n",
    "table without a header": "u\ta;b;c\n# 2\tb;c\nv\tc;a;b;a\n",
    "one column": "path\na;b;c\nb;c\nc;a;b;a\n",
    "printed lists": ",path\n0,\"['a', 'b', 'c']\"\n1,['b' 'c']\n2,\"[c, a, b, a]\"\n",
    "log": "user,page,time\n"
    + "".join(f"{u},{n},{t}\n" for t, (u, n) in enumerate(zip("uvuwwuvww", "abbcaccba", strict=True))),
}


def text_of(paths):
    return "/".join(" ".join(nodes) for nodes in paths)


def lists_of(paths):
    return [nodes.to_list() for nodes in paths]


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(write, name):
    assert text_of(read_paths(write(SPELLINGS[name]))) == USUAL


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("gbk", "\n")])
@pytest.mark.parametrize("name", ["lines '→'", "json lines", "table", "log"])
def test_other_encodings_and_line_ends(write, name, encoding, end):
    content = SPELLINGS[name].replace("b", "道").replace("\n", end).encode(encoding)
    paths = read_paths(write(gzip.compress(content)), encoding="gbk" if encoding == "gbk" else None)
    assert text_of(paths) == USUAL.replace("b", "道")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@pytest.mark.parametrize("name", ["counts", "json", "printed lists", "log"])
def test_garbled_files(tmp_path, name):
    results = readings(SPELLINGS[name].encode(), tmp_path / "garbled", read_paths)
    assert text_of(results[0]) == USUAL
    assert all(len(paths) and paths.lengths.min() > 0 for paths in results)


def test_cases():
    clicks = CASES / "paths_back_clicks.tsv"
    assert text_of(read_paths(clicks)) == "Alder Birch Alder Cedar Dune/Elm Birch Cedar Birch Elm Dune"
    assert text_of(read_paths(clicks, back="drop")) == "Alder Cedar Dune/Elm Dune"
    assert read_paths(CASES / "paths_one_a_line.ngram").lengths.tolist() == [5, 2, 3, 2, 4, 2]
    assert read_paths(CASES / "paths_off_graph.ngram").lengths.tolist() == [4, 5, 3, 4]
    counted = ["Alder Birch Cedar"] * 4 + ["Elm Birch Alder"] * 2 + ["Cedar Dune Elm"]
    assert read_paths(CASES / "paths_with_counts.ngram") == errw.Sequences([p.split() for p in counted])


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("#a,#b\n%C3%89,#a\n", {}, [["#a", "#b"], ["%C3%89", "#a"]]),
        ('"Reno, NV",b\nb,"say ""hi"""\n', {}, [["Reno, NV", "b"], ["b", 'say "hi"']]),
        ("Reno, NV -> b\nb -> Waco, TX\n", {}, [["Reno, NV", "b"], ["b", "Waco, TX"]]),
        ("New York;b\nWaco,_TX\nb;Waco,_TX\n", {}, [["New York", "b"], ["Waco,_TX"], ["b", "Waco,_TX"]]),
        ("a\tReno,NV\nb\tReno,NV\n", {}, [["a", "Reno,NV"], ["b", "Reno,NV"]]),
        ('id,path\n1,"a;b\nc"\n2,a;b\n', {}, [["a", "b\nc"], ["a", "b"]]),
        ("a^b\nb\n", {"separator": "^"}, [["a", "b"], ["b"]]),
        ("home,cart\nuser,page\npage,home\n", {}, [["home", "cart"], ["user", "page"], ["page", "home"]]),
        ("step1,step2\na,b\n", {"header": True}, [["a", "b"]]),
        (",0,1\n0,a,b\n1,b,\n", {"header": True}, [["a", "b"], ["b"]]),
        ("1,2,2.0\n2,3,1.0\n", {}, [["1", "2"], ["1", "2"], ["2", "3"]]),
        ("1,2,2\n", {"counts": True}, [["1", "2"], ["1", "2"]]),
        ("01,2,2\n", {"counts": False}, [["01", "2", "2"]]),
        ("1,2,3\n2\n3,1\n", {}, [["1", "2", "3"], ["2"], ["3", "1"]]),
        ("[[1, 2], [2, 3]]", {}, [["1", "2"], ["2", "3"]]),
        ("path,n\na;b,2\nb,1\n", {"counts": "n"}, [["a", "b"], ["a", "b"], ["b"]]),
        ("a;b\t2\nb\t1\n", {"counts": 1, "column": "0"}, [["a", "b"], ["a", "b"], ["b"]]),
        ("plan,seen\na;b,c;d\n", {"column": "seen"}, [["c", "d"]]),
        ("user,time,path\nu,1,/a\nu,2,/b\n", {}, [["/a", "/b"]]),
        ("user,page,time\nu,a,1\nu,b,2\nu,<,3\n", {}, [["a", "b", "a"]]),
        ("e\u0301,é\n", {}, [["é", "é"]]),
    ],
)
def test_readings(write, content, options, expected):
    assert lists_of(read_paths(write(content), **options)) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1,2,3\n2,3,4\n", {}, "line 1.*counts=True or False"),
        ("a,b,2\nb,c,2.5\n", {}, "line 2.*'2.5' is not a whole number"),
        ("a,b,2\nb,c,-1\n", {}, "line 2.*not a whole number"),
        ("a,b,2\nb,c\nc,a,1\n", {}, "line 2.*counts=True or False"),
        ("a,b,0\n", {}, "no path"),
        ("a;b\n\nb;<;c\n", {}, "line 3.*nowhere to go back"),
        ("a;b;<;<\n", {"back": "drop"}, "line 1.*position 4"),
        ("user,page,time\nu,<,2\nu,a,1\n", {}, "line 2.*nowhere to go back"),
        ("a,b\n# c,a\n", {}, "line 2.*path or a comment"),
        ("a;b\n# x;y\n", {}, "line 2.*path or a comment"),
        ("session,page\n1,a\n1,b\n", {}, "header=True or False"),
        ("id,path\n", {}, "header=True or False"),
        ("a,b,2\nb,c,1\nTotal,,3\n", {}, "line 3.*sum of the counts"),
        ("# nothing\n", {}, "no path"),
        ("a\nb\nc\n", {}, "more than one node.*separator="),
        ("a,b;c\nb;c,a\n", {}, "separator="),
        ('a,b\nb,"c\nc,a\n', {}, "line 2.*never closed"),
        ("step1,step2,step3\na,b,c\nb,c,\n", {}, "header=True or False"),
        ("source,target\na,b\n", {}, "header=True or False"),
        ("u,2020-01-01,a\nu,2020-01-02,b\n", {}, "column 1 seems to hold times"),
        ("path,count\na;b,2\n", {}, "counts='count'.*counts=False"),
        ("a;b,2\nb;c;a,1\n", {}, "counts=1.*counts=False"),
        ("id,plan,seen\n1,a;b,c;d\n2,a;c,c;d;e\n", {}, "'plan', 'seen'.*column="),
        ("id,path\n1,a;b\n", {"column": "walk"}, "no column 'walk'"),
        ('[["a", null]]', {}, "list 1 is not a list of names"),
        ('["a"]\n["b", \n', {}, "line 2.*JSON"),
        ("[" * 100_000, {}, "nested too deeply"),
        ("user,page\nu,a\n", {"pause": 5}, "needs a column of times"),
        (LOG, {"pause": timedelta(seconds=5)}, "unknown unit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors(write, content, options, message):
    with pytest.raises(FormatError, match=f"input.*{message}"):
        read_paths(write(content), **options)


@pytest.mark.parametrize(
    ("content", "options", "expected", "message"),
    [
        ("a,b,0\nb,c,1\n", {}, "b c", "1 path with a count of 0.*line 1"),
        ("a,b\nb,,c\n", {}, "a b/b c", "empty field.*line 2"),
        ("id,path\n1,a;b\n2,\n", {}, "a b", "1 path without a node.*line 3"),
        ("#a,b\nb,c\n", {}, "#a b/b c", "line 1.*read as paths"),
        ("a,b,c\nb,c,NA\n", {}, "a b c/b c NA", "NA.*line 2"),
        ("u1,a,b\nu2,b\n", {}, "u1 a b/u2 b", "If it is an id"),
        ('a,b\nb,"c\nc,a\n', {"skip_damaged": True}, "a b/c a", "1 damaged record.*line 2"),
        (DATED, {}, "a b c", "one path.*pause="),
        ("user,page,time\nu,a,1\n,b,2\nu,c,3\n", {}, "a c", "1 row without a user.*line 3"),
    ],
)
def test_notices(write, content, options, expected, message):
    with pytest.warns(DataWarning, match=message):
        assert text_of(read_paths(write(content), **options)) == expected


@pytest.mark.parametrize(
    "options",
    [
        {"back": "keep"},
        {"separator": ""},
        {"pause": -1},
        {"column": 1, "user": 0},
        {"separator": ";", "pause": 1},
        {"format": "lines", "counts": "n"},
    ],
)
def test_wrong_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read_paths("absent", **options)


@pytest.mark.parametrize("count", ["1e15", "1e308"])
def test_counts_beyond_memory(write, count):
    with pytest.raises(ValueError, match=r"input.*counts.*memory"):
        read_paths(write(f"a,b,{count}\nb,a,{count}\n"))


def test_workbooks_and_parquet(write, tmp_path):
    paths = [path.split() for path in USUAL.split("/")]
    cells = [[number, ";".join(nodes)] for number, nodes in enumerate(paths)]
    for rows in (paths, cells, [["Trips"], ["id", "path"], *cells], [row[1:] for row in cells]):
        assert text_of(read_paths(write(workbook(rows)))) == USUAL
    assert text_of(read_paths(write(workbook(csv.reader(LOG.split()))))) == "a b c/x y"
    pl.DataFrame({"id": [1, 2], "seen": [[1, 2], [3]]}).write_parquet(tmp_path / "lists")
    assert text_of(read_paths(tmp_path / "lists")) == "1 2/3"


def test_a_log_is_split_by_user_and_pause(write):
    assert read_paths(write(LOG)) == errw.Sequences({"ann": list("abc"), "bob": list("xy")})
    split = errw.Sequences({"ann/1": ["a", "b"], "ann/2": ["c"], "bob/1": ["x", "y"]})
    assert read_paths(write(LOG), pause=10) == split
    for pause in (1800, timedelta(minutes=30)):
        assert read_paths(write(DATED), pause=pause) == errw.Sequences([["a", "b"], ["c"]])


def test_several_files(write, tmp_path):
    write("a,b\n", "paths/1.txt")
    write("b;c;2\n", "paths/2.txt")
    assert text_of(read_paths(tmp_path / "paths")) == "a b/b c/b c"
    logs = [write(LOG, "first.csv"), write("user,page,time\nbob,z,50\n", "second.csv")]
    assert text_of(read_paths(logs)) == "a b c/x y z"
    with pytest.raises(FormatError, match="is a log of events, but"):
        read_paths([*logs, tmp_path / "paths"])


def test_the_reading_line(caplog):
    with caplog.at_level(logging.INFO, logger="errw.read"):
        read_paths(CASES / "paths_back_clicks.tsv", back="drop")
    [line] = caplog.messages
    assert line.endswith(
        "as TSV; paths from 'path', nodes separated by ';'; 3 back-clicks dropped with the detours, "
        "by back='drop' (--back), on which dw depends."
    )


NODES = st.text('ab1é#%,;|" >', min_size=1, max_size=5).map(str.strip).filter(bool)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::errw.DataWarning")
@seed(1)
@settings(max_examples=40, deadline=None, database=None)
@given(st.lists(st.lists(NODES, min_size=2, max_size=5), min_size=1, max_size=5), st.sampled_from(",;|\t"))
def test_round_trip(tmp_path_factory, paths, separator):
    file = tmp_path_factory.mktemp("paths") / "paths"
    with file.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=separator, quoting=csv.QUOTE_ALL).writerows(paths)
    assert (
        lists_of(read_paths(file, format="lines", separator=separator, counts=False, header=False)) == paths
    )


@pytest.mark.slow
@pytest.mark.parametrize(("back", "steps"), [("step", 103_988), ("drop", 78_399)])
def test_wikispeedia(public, back, steps):
    file = public / "paths/wikispeedia_paths_unfinished.tsv.gz"
    paths = lists_of(read_paths(file, back=back))
    with gzip.open(public / "paths/wikispeedia_links.tsv.gz", "rt", encoding="utf-8") as stream:
        links = {frozenset(line.split()) for line in stream if not line.startswith("#")}
    edges = {link for link in links if len(link) == 2}
    kept = [nodes for nodes in paths if all(frozenset(step) in edges for step in pairwise(nodes))]
    assert (len(paths), sum(len(nodes) - 1 for nodes in kept)) == (24_875, steps)
    with pytest.raises(FormatError, match=r"seems to hold paths.*read_paths"):
        errw.read_sequence(file)


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_read_sequence_refuses_paths(path):
    with pytest.raises(FormatError, match=r"(?s)(?=.*read_paths \(errw infer\))(?=.*format='lines')"):
        errw.read_sequence(path)
    assert len(errw.read_sequence(path, format="lines")) > 2


@pytest.mark.parametrize(
    "name", ["lines ';'", "lines ' -> '", "lines '→'", "lines ' > '", "table", "one column", "json"]
)
def test_read_sequence_takes_no_path_for_an_item_in_silence(write, name):
    with pytest.raises((FormatError, DataWarning), match="read_paths"):
        errw.read_sequence(write(SPELLINGS[name]))


@pytest.mark.parametrize("items", [["Shop>Hats", "Shop"], ["Reno, NV", "Waco, TX"], ["Home > Hats", "Home"]])
def test_items_with_separators_are_no_paths(write, items):
    log = "item\ttime\n" + "".join(f"{item}\t{time}\n" for time, item in enumerate(items * 3))
    with warnings.catch_warnings(action="error"):
        assert errw.read_sequence(write("\n".join(items * 3))).to_list() == items * 3
        assert errw.read_sequence(write(log)).to_list() == items * 3


def test_a_gap_in_a_list_of_nodes_is_noticed(tmp_path):
    pl.DataFrame({"path": [["a", None, "b"], ["b", "c"]]}).write_parquet(tmp_path / "paths.parquet")
    with pytest.warns(DataWarning, match="empty field"):
        assert read_paths(tmp_path / "paths.parquet").lengths.tolist() == [2, 2]


def test_a_title_above_lines_of_paths_is_pointed_out(tmp_path):
    file = tmp_path / "paths.csv"
    file.write_text("Spring report\na,b,c\nb,c\n")
    with pytest.warns(DataWarning, match="'Spring report', was read as a path of one node"):
        assert len(read_paths(file)) == 3


@pytest.mark.parametrize("content", ["b\na,b,c\nb,c\n", "x\na,b,c\ny\nb,c\n"])
def test_a_short_first_path_is_no_title(tmp_path, content):
    file = tmp_path / "paths.csv"
    file.write_text(content)
    with warnings.catch_warnings(action="error"):
        assert len(read_paths(file)) == content.count("\n")
