"""Matrices, adjacency lists and archives."""

import random

import networkx as nx
import pytest
from zipping import zipped

import errw

STAR = {("a", "b"): 2, ("a", "c"): 1}
MATRIX = ",a,b,c\na,0,2,1\nb,2,0,0\nc,1,0,0\n"


@pytest.mark.parametrize(
    "content",
    [
        MATRIX,
        MATRIX.replace("\n", ",\n"),
        ";a;b;c\na;;2,0;1\nb;2,0;;NA\nc;1;NA;\n",
        '"a" "b" "c"\n"a" 0 2 1\n"b" 2 0 0\n"c" 1 0 0\n',
        "name,c,a,b\na,1,0,2\nb,0,2,0\nc,0,1,0\n",
        "a,b,c\n0,2,1\n2,0,0\n1,0,0\n",
        "a,0,2,1\nb,2,0,0\nc,1,0,0\n",
        "a,b,c,name\n0,2,1,a\n2,0,0,b\n1,0,0,c\n",
        "c,a,b,\n1,0,2,a\n0,2,0,b\n0,1,0,c\n",
        "a,b,c\n0,2,1,a\n2,0,0,b\n1,0,0,c\n",
        ",a,b,c\n0,0,2,1\n1,2,0,0\n2,1,0,0\n",
        ",a,b,c\na,0,2,1,\nb,2,0,0,\nc,1,0,0,\n",
        "name\ta\tb\tc\na\t0\t2\t1\t\nb\t2\t0\t0\t\nc\t1\t0\t0\t\n",
    ],
)
def test_spellings_of_a_weighted_graph(read_edges, content):
    assert read_edges(content, weighted=True)[1:] == (STAR, "")


def test_names_in_the_last_column_without_a_header_need_the_format(read_edges):
    content = "0,2,1,a\n2,0,0,b\n1,0,0,c\n"
    with pytest.raises(errw.FormatError, match="format='matrix'"):
        read_edges(content)
    assert read_edges(content, weighted=True, format="matrix")[1:] == (STAR, "")


def test_numbers_as_names_in_the_last_column(read_edges):
    content = "1,2,3,id\n0,5,7,1\n5,0,2,2\n7,2,0,3\n"
    assert read_edges(content, weighted=True)[1:] == ({(1, 2): 5, (1, 3): 7, (2, 3): 2}, "")


def test_names_in_the_last_column_that_the_header_lacks(read_edges):
    with pytest.raises(errw.FormatError, match="format='matrix'"):
        read_edges("V1,V2,V3,name\n0,3,4,a\n3,0,5,b\n4,5,0,c\n")


def test_edges_with_a_name_each_are_no_matrix(read_edges):
    assert set(read_edges("1,2,5,a\n2,3,1,b\n3,4,2,c\n")[1]) == {(1, 2), (2, 3), (3, 4)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX + "Total,3,2,1\n", "only one of them has 'Total'"),
        (",a,b,c,note\na,0,1,1,x\nb,1,0,0,y\nc,1,0,0,z\n", "format='matrix'"),
    ],
)
def test_a_matrix_with_more_in_it_is_no_edge_list(read_edges, content, message):
    with pytest.raises(errw.FormatError, match=message):
        read_edges(content)


def test_a_title_above_a_matrix(read_edges):
    _, edges, notices = read_edges("Friends,,,\n" + MATRIX, weighted=True)
    assert (edges, "above line 2" in notices) == (STAR, True)


def test_an_empty_last_column_below_a_header_without_a_corner(read_edges):
    assert read_edges("a,b,c\na,,,\nb,2,,\nc,1,,\n", weighted=True)[1] == STAR


def test_names_that_r_changed(read_edges):
    graph, edges, _ = read_edges('"","New.York","X7"\n"New York",0,1\n"7",1,0\n')
    assert (graph.n_nodes, set(edges)) == (2, {("7", "New York")})


def test_the_sides_of_a_two_mode_matrix_stay_apart(read_edges):
    graph, edges, notices = read_edges(",1,2,3\n1,1,0,1\n2,0,1,1\n")
    assert (graph.n_nodes, ("column-1", "row-1") in edges, "bipartite" in notices) == (5, True, True)
    table = "site,ant,bee,fly\nbog,3,1,2\nfen,1,4,4\n"
    assert read_edges(table, format="matrix", weighted=True)[1][("bee", "fen")] == 4
    assert read_edges(MATRIX.replace(",a,b,c", ",x,y,z"))[0].n_nodes == 6


@pytest.mark.parametrize(
    "content",
    [
        "a b c d\nb c\nc\nd\n",
        "a: b, c, d\nb: [a, c]\n",
        "a: ['b', 'c', 'd']\nb: {'c'}\nc: []\n",
        "a;b;c;d\nb;c\nd\n",
        "a\tb,c,d\nb\ta,c\nc\t\nd\ta\n",
        'node,neighbors\na,"b,c,d"\nb,c\nc,a\n',
        "node,neighbours\na,b,c,d\nb,c\nc\nd\n",
    ],
)
def test_adjacency_lists(read_edges, content):
    assert set(read_edges(content)[1]) == {("a", "b"), ("a", "c"), ("a", "d"), ("b", "c")}


def test_apostrophes_in_neighbours_are_kept(read_edges):
    assert set(read_edges("a: o'b, 'tis, c'\n")[1]) == {("a", "o'b"), ("'tis", "a"), ("a", "c'")}


@pytest.mark.parametrize("content", ["0: [(1, 5), (2, 3)]\n1: []\n", "0: {1: 5, 2: 3}\n1: {}\n"])
def test_neighbours_with_weights_are_refused(read_edges, content):
    with pytest.raises(errw.FormatError, match="come in pairs"):
        read_edges(content)


@pytest.mark.parametrize("content", ["1:2,3\n2:3,4\n", "1:2 3\n2:3 4\n"])
def test_a_colon_without_a_space_may_belong_to_a_label(read_edges, content):
    with pytest.raises(errw.FormatError, match="format='adjacency'"):
        read_edges(content)
    assert set(read_edges(content, format="adjacency")[1]) == {(1, 2), (1, 3), (2, 3), (2, 4)}
    assert set(read_edges(content, format="edges")[1]) == {("1:2", "3"), ("2:3", "4")}


def test_rows_that_end_in_minus_one(read_edges):
    graph, edges, notices = read_edges("0 1 2 -1\n1 2 -1\n3 -1\n", format="adjacency")
    assert (graph.n_nodes, set(edges), "ends in -1" in notices) == (4, {(0, 1), (0, 2), (1, 2)}, True)
    assert set(read_edges("0 1 -1\n-1 1 -1\n", format="adjacency")[1]) == {(0, 1), (-1, 0), (-1, 1)}


def test_a_node_may_have_several_rows_in_an_adjlist(write):
    assert errw.read_graph(write("1 2 3\n1 4 5\n2 3 4\n", "graph.adjlist")).n_edges == 6


def as_tables(graph):
    nodes, matrix = list(graph), nx.to_pandas_adjacency(graph, dtype=int)
    yield "\n".join(nx.generate_adjlist(graph)) + "\n"
    yield "".join(" ".join(map(str, [node, *graph[node]])) + "\n" for node in nodes)
    yield matrix.to_csv()
    yield matrix.to_csv(sep="\t")
    yield nx.to_pandas_edgelist(graph).set_axis([0, 1], axis=1).to_csv()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_any_table_of_a_random_graph_gives_that_graph(read_edges, seed):
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(draw.randint(8, 30), draw.uniform(0.25, 0.6), seed=seed)
    if seed % 2:
        graph = nx.relabel_nodes(graph, "n-{}x".format)
    for table in as_tables(graph):
        assert set(read_edges(table)[1]) == {tuple(sorted(edge)) for edge in graph.edges}, table


def test_archives(read_edges):
    market = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n"
    assert read_edges(zipped({"g.mtx": market, "readme.html": "<html>"}))[0].n_nodes == 3
    edges, nodes = (
        "# source, target\n0,1\n",
        '# index, name, _pos\n0,"The \\"Old\\" Mill","[1, 2]"\n1,#b,\n2,c,\n',
    )
    assert read_edges(zipped({"edges.csv": edges, "nodes.csv": nodes}))[0].labels.tolist() == [
        'The "Old" Mill',
        "#b",
        "c",
    ]
    with pytest.raises(errw.FormatError, match=r"names 7, which is not in nodes\.csv"):
        read_edges(zipped({"edges.csv": edges + "1,7\n", "nodes.csv": nodes}))
    with pytest.raises(errw.FormatError, match="zip archive of 2 files"):
        read_edges(zipped({"a.csv": edges, "b.csv": edges}))


@pytest.mark.parametrize("size", ["% 4 4 2", "% 2 4 4"])
def test_the_size_in_a_comment(read_edges, size):
    graph, edges, _ = read_edges(
        f"%MatrixMarket matrix coordinate real symmetric\n{size}\n2 1 5\n3 1 1\n", weighted=True
    )
    assert (graph.n_nodes, edges) == (4, {(1, 2): 5, (1, 3): 1})


@pytest.mark.parametrize("size", ["% 5 5 3", "% 3 5 5"])
def test_the_size_in_a_comment_without_a_banner(read_edges, size):
    graph, edges, notices = read_edges(f"{size}\n2 1\n4 1\n4 2\n")
    assert (graph.n_nodes, set(edges), notices) == (5, {(1, 2), (1, 4), (2, 4)}, "")
    assert "declares 3 edges but lists 1" in read_edges(f"{size}\n2 1\n")[2]


WRAPPED = "  0 : 1\n  2;\n  1 : 0;\n  2 : 0;\n  3 : ;\n"


@pytest.mark.parametrize(
    "content",
    [
        WRAPPED,
        f"\nGraph 1, order 4.\n{WRAPPED}",
        f"4\n{WRAPPED}",
        f"\n!Graph 1.\nn=4 $=0 g\n{WRAPPED}$$\n",
        "  0 : 1 2\n  1 : 0\n  2 : 0\n  3 :\n",
    ],
)
@pytest.mark.parametrize("format", ["auto", "adjacency"])
def test_nautys_lists(read_edges, content, format):
    graph, edges, notices = read_edges(content, format=format)
    assert (graph.n_nodes, set(edges), notices) == (4, {(0, 1), (0, 2)}, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Graph 1, order 3.\n0 : 1;\n1 : 0;\n", "declares 3 nodes but has rows for 2"),
        ("Graph 1, order 3.\n0 : 1;\n1 : 0\n2;\n2 : 1", "line 5: expected a row like"),
        ("a -> b 3\nb -> c 2\n", r"with '->', is a sign .* columns=\[0, 2\]"),
        ("1 -- 2\n2 -- 3\n", r"with '--', is a sign"),
    ],
)
def test_lists_that_are_cut_or_have_signs(read_edges, content, message):
    with pytest.raises(errw.FormatError, match=message):
        read_edges(content)


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("Graph 1, order 2.\n1 : 2;\n2 : 1;\n\nGraph 2, order 3.\n1 : 3;\n", "another starts on line 5"),
        ("1 : 2;\n2 : 1;\n1 : 3;\n", "another starts on line 3"),
        ("1: 2\n2: 1\n\n1: 3\n2:\n3: 1\n", "another starts on line 4"),
        (
            "1: 2\n2: 1\n\nPlanar: Yes\nLargest Degree: 1\n",
            "from line 4 on was taken for the graph's properties",
        ),
    ],
)
def test_what_follows_a_list_is_no_part_of_it(read_edges, content, notice):
    graph, edges, notices = read_edges(content)
    assert (graph.n_nodes, set(edges)) == (2, {(1, 2)})
    assert notice in notices


def test_a_list_with_arrows(read_edges):
    assert set(read_edges("0 -> 1,2\n2 -> 3\n")[1]) == {(0, 1), (0, 2), (2, 3)}


@pytest.mark.parametrize("content", ["a b c #remark here\n#my remark\nb c #\nc\n", "a,b,c #remark\nb,c\nc\n"])
def test_a_comment_in_an_adjlist_needs_no_space_after_its_sign(write, content):
    graph = errw.read_graph(write(content, "graph.adjlist"))
    assert (graph.labels.tolist(), graph.n_edges) == (["a", "b", "c"], 3)


def test_a_comment_that_touches_a_label_gives_a_notice(write):
    with pytest.warns(errw.DataWarning, match="# within line 2 was taken to start a comment"):
        assert errw.read_graph(write("1 2\n2 3#last\n", "graph.adjlist")).labels.tolist() == [1, 2, 3]


@pytest.mark.parametrize("delimiter", [" ", "\t"])
def test_an_adjlist_keeps_the_labels_that_look_like_comments(tmp_path, delimiter):
    written = nx.Graph([("#rain", "a"), ("#rain", "#sun"), ("#rain", "C#"), ("%C3%89", "a"), ("%C3%89", "b")])
    nx.write_adjlist(written, tmp_path / "graph.adjlist", delimiter=delimiter)
    graph = errw.read_graph(tmp_path / "graph.adjlist")
    assert set(map(frozenset, graph.labels[graph.edges].tolist())) == set(map(frozenset, written.edges))


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("labels", ["1234", "abcd"])
def test_words_may_follow_a_weight_that_some_rows_lack(read_edges, separator, labels):
    content = "{0} {1} 2 kin 1990\n{1} {2} 3\n{2} {3}\n{0} {3} 4 kin\n".format(*labels)
    graph, edges, _ = read_edges(content.replace(" ", separator), weighted=True)
    assert (graph.n_nodes, sorted(edges.values())) == (4, [1, 2, 3, 4])
