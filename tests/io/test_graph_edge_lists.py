import gzip

import pytest

import errw

PATH = {("a", "b"), ("b", "c")}
NUMBERS = {(1, 2), (2, 3)}


@pytest.fixture
def read(read_edges):
    return read_edges


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2\n2 3", NUMBERS),
        ("  1   2\n\n2\t3 \n", NUMBERS),
        ("from\tto\n1\t2\n2 3\n", NUMBERS),
        ("1\t\t2\n2\t\t3\n", NUMBERS),
        ("# a, b; c\n% d\n1,2\r\n#5,6\r2, 3\r\n", NUMBERS),
        ("1 2 # first\n2 3\n", NUMBERS),
        ("1.000000000000000000e+00 2.000000000000000000e+00\n2.0 3.0\n", NUMBERS),
        ("left right\n1 2\n2 3\n", NUMBERS),
        (",from,to\n0,1,2\n1,2,3\n", NUMBERS),
        (",here,there\n0,1,2\n1,2,3\n", NUMBERS),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', PATH),
        ("a|b\nb|c\n", PATH),
        ("a;b;\n;;\nb;c;\n", PATH),
        ("sep=;\nSource;Target\na;b\nb;c\n", PATH),
        ("Id, TARGET ,Source\n7,a,b\n8,b,c\n", PATH),
        ("source,target\na,b\nsource,target\nb,c\n", PATH),
        ("gene_a\tgene_b\na\tb\nb\tc\n", PATH),
        ("a b {}\nb c {'colour': 'red', 'kind': 'x'}\n", PATH),
        ("source,target\na,b\nb,c\n".encode("utf-16"), PATH),
        (gzip.compress(b"\xef\xbb\xbfa b\nb c\n", mtime=0), PATH),
        ("node1 node2\nnode3 node4\n", {("node1", "node2"), ("node3", "node4")}),
        ("u v\nw x\n", {("u", "v"), ("w", "x")}),
        ("Oslo, NO\tNew York, US\n", {("New York, US", "Oslo, NO")}),
        ('"New York" Oslo\n', {("New York", "Oslo")}),
        ('from,to\n"x, ""y""",Na\n', {("Na", 'x, "y"')}),
        ("source,target\n#rain,#sun\n# a, remark\n", {("#rain", "#sun")}),
        ("#source\ttarget\na\tb\nb\tc\n", PATH),
        ("#one remark\n1 2\n#and another\n2 3\n", NUMBERS),
        ("time,a,b\n5,1,2\n9,2,3\n", NUMBERS),
        ("Unnamed: 0,a,b\n0,1,2\n1,2,3\n", NUMBERS),
        ("\t0\t1\n0\t1\t2\n1\t2\t3\n", NUMBERS),
        ("1 2 1700000000\n2 3 1700000020\n", NUMBERS),
        ("#rain #sun\n#sun #fog\n", {("#rain", "#sun"), ("#fog", "#sun")}),
        ("#rain,fog\nfog,#sun\n", {("#rain", "fog"), ("#sun", "fog")}),
        ("a\tb\n%C3%A9\tb\n", {("a", "b"), ("%C3%A9", "b")}),
        ("a\tSymphony # 5\n", {("Symphony # 5", "a")}),
        ("1e+05 3\n100000 1.5e+07\n", {(3, 100000), (100000, 15000000)}),
        ("TF\tTarget\na\tb\nb\tc\n", PATH),
        ("source,target\n1,2.0\n2,3.0\n", NUMBERS),
        ("007 7\n", {("007", "7")}),
        ("1 99999999999999999999\n", {("1", "99999999999999999999")}),
    ],
)
def test_spellings(read, content, expected):
    _, edges, notices = read(content)
    assert (set(edges), notices) == (expected, "")


@pytest.mark.parametrize(
    "content",
    [
        "a b 0.5\nb c 2\n",
        "a b 0,5\nb c 2,0\n",
        "a;b;0,5\nb;c;2\n",
        "a b 5e-1 1700000000\nb c 2 1700000001\n",
        "Source,Target,Type,Id,Weight\na,b,Undirected,8,0.5\nb,c,Undirected,9,2\n",
        "city,town,km\na,b,0.5\nb,c,2\n",
        "# source target time weight\na b 7 0.5\nb c 8 2\n",
        "a b {'weight': 0.5, 'k': 1}\nb c {'weight': np.float64(2.0)}\n",
    ],
)
def test_weights(read, content):
    assert read(content, weighted=True)[1:] == ({("a", "b"): 0.5, ("b", "c"): 2}, "")
    graph, _, notices = read(content)
    assert graph.weights is None
    assert "weighted=True" in notices


@pytest.mark.parametrize("weight", ["1,200.5", "1.200,5", "1\u00a0200,5", "1'200.5"])
def test_groups_of_thousands(read, weight):
    assert read(f"a;b;{weight}\n", weighted=True)[1] == {("a", "b"): 1200.5}


@pytest.mark.parametrize("separator", [" ", "\t", ","])
@pytest.mark.parametrize("step", [1, 10**9])
def test_a_long_list(read, separator, step):
    expected = {(i * step, (i + 1) * step): i + 0.5 for i in range(3000)}
    content = "# made up\n" + "".join(f"{i} {j} {w}\n" for (i, j), w in expected.items()).replace(
        " ", separator
    )
    assert read(content, weighted=True)[1:] == (expected, "")
    with pytest.raises(errw.FormatError, match="line 3002"):
        read(content + "7\n")


def test_both_directions_are_one_edge(read):
    assert read("a b 2\nb a 2\nb c 3\nc b 3\n", weighted=True)[1] == {("a", "b"): 2, ("b", "c"): 3}
    assert read("a b 2\nb a 5\nb c 3\nc b 3\n", weighted=True)[1] == {("a", "b"): 7, ("b", "c"): 6}


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("# Directed graph\n1 2\n2 3\n", "made undirected"),
        ("% asym unweighted\n1 2\n2 3\n", "made undirected"),
        ("Source,Target,Type\n1,2,Directed\n2,3,Directed\n", "made undirected"),
        ("# Nodes: 3 Edges: 9\n1 2\n2 3\n", "declares 9 edges but lists 2"),
        ("Rivers of the north\n\nfrom,to\n1,2\n2,3\n", "above line 3"),
        ("Rivers of the north\n1 2\n2 3\n", "above line 2"),
        ("3\n1 2\n2 3\n", "size of the graph"),
        ("1 2 1\n1 3 0\n2 3 1\n", "weight 0 is no edge"),
        ("from,to,linked\n1,2,TRUE\n1,3,FALSE\n2,3,TRUE\n", "weight 0 is no edge"),
        ("from,to,weight\n1,2,4\n1,3,0\n2,3,NA\n", "weight 0 is no edge"),
        ("1 2 0\n2 3 7\n", "line 1 has a 0"),
        ("1 2 road\n2 3 rail\n", "first two columns"),
    ],
)
def test_notices(read, content, notice):
    _, edges, notices = read(content)
    assert set(edges) == NUMBERS
    assert notice in notices


def test_a_marked_line_among_edges_is_one(read):
    _, edges, notices = read("a\tb\n# of items\tb\n%c\ta\n")
    assert set(edges) == {("a", "b"), ("# of items", "b"), ("%c", "a")}
    assert "were read as edges" in notices
    assert set(read("#my graph\na b\n", header=False)[1]) == {("#my", "graph"), ("a", "b")}


@pytest.mark.parametrize(
    "content",
    [
        "a\tb\treply\t#x\t#y\nb\tc\treply\n",
        "a,b,2,red\nb,c,1\n",
        "source\ttarget\ttags\na\tb\tx\ty\nb\tc\tx\n",
    ],
)
def test_ragged_attributes(read, content):
    assert set(read(content)[1]) == PATH


@pytest.mark.parametrize("missing", ["NA", "N/A", "NULL", "#N/A", "None", ""])
def test_a_missing_weight_is_one(read, missing):
    _, edges, notices = read(f"a,b,{missing}\nb,c,2\n", weighted=True)
    assert (edges, "were given 1" in notices) == ({("a", "b"): 1, ("b", "c"): 2}, True)


@pytest.mark.parametrize("columns", [[1, 2, 3], ["1", "2", "3"]])
@pytest.mark.parametrize("header", ["", "when who whom n\n"])
def test_columns_by_number(read, columns, header):
    assert read(header + "20 1 2 5\n40 2 3 6\n", columns=columns, weighted=True)[1] == {(1, 2): 5, (2, 3): 6}
    with pytest.raises(errw.FormatError, match="no column 7: it has 4"):
        read(header + "20 1 2 5\n", columns=[1, 7])


def test_labels_and_isolated_nodes(read):
    assert read("30 -1\n4 30\n")[0].labels.tolist() == [-1, 4, 30]
    assert read("z y\nx z\n")[0].labels.tolist() == ["z", "y", "x"]
    assert read("source,target\na,b\nc,\n")[0].degrees.tolist() == [1, 1, 0]
    assert read("% sym unweighted\n% 1 3 3\n1 3\n")[0].degrees.tolist() == [1, 0, 1]


def test_the_sides_of_a_bipartite_list_stay_apart(read):
    graph, edges, _ = read("% bip unweighted\n% 2 2 3\n1 1\n2 1\n")
    assert set(edges) == {("left-1", "right-1"), ("left-2", "right-1")}
    assert graph.n_nodes == 5


def test_a_doubtful_header_is_settled_by_an_option(read):
    content = "eater,eaten\n" + "".join(f"fox,hen{i % 3}\nowl,hen{i}\n" for i in range(6))
    assert "header=True" in read(content)[2]
    assert ("eaten", "eater") not in read(content, header=True)[1]
    assert ("source", "target") in read("source target\na b\n", header=False)[1]
    table = "when,eater,eaten,kg,km\n9,fox,hen,2,5\n"
    assert read(table, columns=["eater", "eaten", "km"], weighted=True)[1] == {("fox", "hen"): 5}
    with pytest.raises(errw.FormatError, match="no header has the columns"):
        read(table, columns=["eater", "prey"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing\n", "only comments"),
        ("source,target\n", "no edges"),
        ("1 2\n3\n4 5\n", "line 2: expected the two ends"),
        ("Oslo Bergen\nNew York Oslo\n", "line 2: found 3 fields"),
        ("from,to\nOslo, NO,Bergen\n", "line 2: found 3 fields"),
        ("from,to,weight\na,b,1\nb,c", "line 3: .* cut"),
        ("from,to,weight\na,,1\n", "line 2: .* no target"),
        ('from,to\na,b\n"c,d\n', "line 3: .* never closed"),
        ("a b 1\nb c -2\n", "line 2: a weight .* '-2'"),
        ("a b 1\nb c nan\n", "line 2: a weight .* 'nan'"),
        ("a;b;1,500\n", "line 1: .* decimals or thousands"),
        ("Source,Type,Weight\na,Undirected,2\n", "line 1: .* both a source and a target"),
        ("# a\nb 1.5\n# b\nc 2\n", "LGL"),
        ("/* made up */\ngraph {\n a -- b;\n}\n", "DOT"),
        ("0 1\n1 {}\n1 0\n", "multiline adjacency list"),
        ("20 ann bob\n40 bob cy\n60 cy ann\n", r"line 1: .*time.*columns=\[1, 2\]"),
        ("2020-01-01,a,b\n2020-01-02,c,d\n", r"line 1: .*time.*columns=\[1, 2\]"),
        ("".join(f"{t} {t % 7 + 50} {(t + 1) % 7 + 50}\n" for t in range(30)), "time or a row number"),
        ("site,ant,bee,fly\nbog,3,1,2\nfen,1,4,4\n", "format='matrix' or 'edges'"),
        ("1 2 3 4\n2 1 3 5\n3 4 5 1\n4 5 1 2\n5 1 2 3\n6 1 2 3\n", "format='adjacency'"),
        ("ego,alter,friend_tie,task_tie\n1,2,0,1\n1,3,1,0\n", "columns=.*'friend_tie'"),
        ("a,b,c,d\na,c\nb,d,a\n", "line 2: found 2 fields.*format='adjacency'"),
        ("(1, 2)\n(2, 3)\n", "tuples"),
        ("1 A\n2 B\n#\n1 2\n", "Trivial Graph Format"),
        ("#my graph\na b\n", "line 1: .*an edge or a comment"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("% sym unweighted\n% 1 99999999999 99999999999\n1 2\n", "limit"),
    ],
)
def test_errors(read, content, message):
    with pytest.raises(errw.FormatError, match=rf"graph\.dat.*{message}"):
        read(content, weighted=True)


@pytest.mark.parametrize(
    "options",
    [
        {"weighted": "weight"},
        {"header": 0},
        {"columns": "ab"},
        {"columns": ["a"]},
        {"columns": [0, -1]},
        {"columns": [0, "b"]},
        {"format": "csv"},
        {"encoding": "hex"},
    ],
)
def test_bad_options(read, options):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(options))} must"):
        read("a b\n", **options)
