"""Missing values, failed numbers and headers in graphs, logs and paths."""

import pytest

from errw import DataWarning, FormatError, read_events, read_paths, read_sequence


def chain(gap, *, named):
    """The matrix of a chain of six nodes, with `gap` where there is no edge."""
    rows = [["1" if abs(i - j) == 1 else gap for j in range(6)] for i in range(6)]
    if named:
        rows = [["", *"abcdef"], *([name, *row] for name, row in zip("abcdef", rows, strict=True))]
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("options", [{}, {"format": "matrix"}, {"weighted": True}])
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("gap", ["NaN", "nan"])
def test_nan_in_a_matrix_is_no_edge(read_edges, gap, named, options):
    graph, _, notices = read_edges(chain(gap, named=named), **options)
    assert (graph.n_nodes, graph.n_edges) == (6, 5)
    assert "NaN are no edges: 26" in notices


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3\n*Matrix\n0 1 NaN\n1 0 0\nNaN 0 0\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n1 3 nan\n",
    ],
)
def test_nan_in_other_matrices(read_edges, content):
    assert set(read_edges(content)[1]) == {(1, 2)}


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("error", ["#DIV/0!", "#VALUE!", "#NAME?", "Err:502", "Inf"])
def test_an_error_in_a_matrix_is_named(read_edges, error, named):
    for old, new in (("1,0,0,0\n", f"1,0,{error},0\n"), ("0,0,1,0,1,0\n", f"{error},0,1,0,1,0\n")):
        with pytest.raises(FormatError, match=r"line \d: .* is not a finite number"):
            read_edges(chain("0", named=named).replace(old, new, 1))


@pytest.mark.parametrize("header", ["", "source,target,weight\n"])
@pytest.mark.parametrize("row", ["a,,1\n", ",b,1\n", ",,1\n"])
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_row_that_lost_an_end_is_left_out(read_edges, header, row, place):
    rows = ["a,b,1\n", "b,c,2\n", "c,d,3\n"]
    rows.insert(place, row)
    _, edges, notices = read_edges(header + "".join(rows), weighted=True)
    assert edges == {("a", "b"): 1, ("b", "c"): 2, ("c", "d"): 3}
    assert f"1 row without a source or a target, the first at line {place + 1 + bool(header)}" in notices


def test_several_numeric_columns_need_a_choice_of_weights(read_edges):
    content = "cue\tresponse\tR1\tN\noak\ttree\t6\t10\noak\t\t1\t10\nash\ttree\t7\t10\n"
    assert set(read_edges(content)[1]) == {("oak", "tree"), ("ash", "tree")}
    with pytest.raises(FormatError, match=r"columns=\['cue', 'response', 'R1'\]"):
        read_edges(content, weighted=True)


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ('source,target\na,"b,c"\nb,"c,d"\nc,d\n', "abcd"),
        ('name,friends\na,"b,c"\nb,"c,d"\nc,d\n', "abcd"),
        ("city,town,km\na,b,NaN\nb,c,2\n", "abc"),
        ("city,town,km\na,b,1\nb,c,#DIV/0!\n", "abc"),
        ("a,b,NaN\nb,c,2\n", "abc"),
        ("one,other\n1,2\nNA,3\n2,NA\n2,3\n1,3\n", [1, 2, 3]),
        ('"from","to"\n"a","b"\n"b",NA\n"b","c"\n', "abc"),
    ],
)
def test_neither_a_header_nor_na_is_a_node(read_edges, content, labels):
    assert sorted(read_edges(content)[0].labels) == list(labels)


def test_doubtful_nodes_get_a_notice(read_edges):
    assert "'NA' (line 2) was read as a node" in read_edges("from,to\nZA,NA\nZA,BW\n")[2]
    assert "line 1" in read_edges('who,likes\na,"b,c"\nb,"c,a"\nc,a\n')[2]


@pytest.mark.parametrize("content", ['"item","time"\n"7",1\nNA,2\n"b",3\n', "item,time\n7,1\nNA,2\n8,3\n"])
def test_na_is_no_item_where_the_file_shows_it(write, content):
    with pytest.warns(DataWarning, match="1 of 3 rows were left out"):
        assert read_events(write(content))["time"].to_list() == [1, 3]


def test_na_is_no_user(write):
    log = '"user","item","time"\n"u","a",1\nNA,"b",2\n'
    assert read_events(write(log))["user"].to_list() == ["u", None]


@pytest.mark.parametrize("content", ['"item","time"\n"a",1\n"NA",2\n', "item,time\na,1\nNA,2\n", "a\nNA\n"])
def test_an_na_that_may_be_meant_stays_with_a_notice(write, content):
    with pytest.warns(DataWarning, match="'NA' .* was read as an item"):
        assert read_sequence(write(content)).to_list() == ["a", "NA"]


@pytest.mark.parametrize("content", ["a,NA,c\nb,c\n", "id,path\n1,a;b\n2,NA\n3,b;c\n"])
def test_na_in_a_path_gets_a_notice(write, content):
    with pytest.warns(DataWarning, match="1 path with a word like NA"):
        read_paths(write(content))


def test_a_matrixs_totals_get_a_notice(read_edges):
    assert "'Sum' was read as a node" in read_edges(",a,b,Sum\na,0,1,1\nb,1,0,1\nSum,1,1,2\n")[2]
