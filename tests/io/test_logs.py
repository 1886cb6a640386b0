"""Logs without a header, in several files, running backwards, and from well-known services."""

import json

import openpyxl
import pytest
from zipping import zipped

from errw import DataWarning, FormatError, read_events, read_sequence


def items(path, **options):
    return "".join(read_events(path, **options)["item"])


@pytest.mark.parametrize("separator", [",", "\t", "::", " ", ";"])
@pytest.mark.parametrize(
    ("top", "header"), [("", False), ("", None), ("who what when\n", None), ("who what when\n", True)]
)
def test_columns_by_number(write, separator, top, header):
    path = write((top + "u b 20\nv a 10\nu c 30\n").replace(" ", separator))
    assert read_events(path, header=header, user=0, item=1, time="2").rows() == [
        ("a", 10, "v"),
        ("b", 20, "u"),
        ("c", 30, "u"),
    ]


def test_a_workbook_without_a_header(tmp_path):
    book = openpyxl.Workbook()
    for row in (["b", 2], ["a", 1], ["c", 3]):
        book.active.append(row)
    book.save(tmp_path / "log")
    assert items(tmp_path / "log", header=False, item=0, time=1) == "abc"
    with pytest.raises(FormatError, match="header=True or False"):
        read_events(tmp_path / "log", item=0, time=1)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("ann,oak\nbob,elm\n", {"item": 1}, "header=True or False"),
        ("a,1\n", {"item": 5, "header": False}, "no column 5"),
        ('{"item": "a", "time": 1}\n', {"item": 0}, "by name"),
        ("15,movie,1000000110\n20,noir,1000000120\n", {}, "no header row.*header=False"),
        ("1,oak,5\n2,elm,6\n3,song,7\n4,ash,8\n", {}, "no header row.*header=False"),
        ("11 201 3 900000020\n12 202 3 900000030\n13 203 1 900000010\n", {}, "header=False"),
        ("ann::oak\nbob::elm\nann::ash\ncy::oak\n", {}, "rows of fields.*format='lines'"),
        ("ann|oak\nbob|elm\nann|ash\ncy|oak\n", {}, "rows of fields.*format='lines'"),
        ("item,date\na,not set 2020\n", {}, "cannot be read as a time"),
    ],
)
def test_rows_are_never_taken_for_items(write, content, options, message):
    with pytest.raises(FormatError, match=message):
        read_sequence(write(content), **options)


def test_an_item_of_several_columns(write):
    path = write("a,b,time\nx | y,z,1\nx,y | z,2\nx,,3\nx,y | z,4\n")
    assert read_sequence(path, item=["a", "b"]).to_list() == [
        "x || y | z",
        "x | y || z",
        "x | ",
        "x | y || z",
    ]


def test_a_named_title_is_kept_but_its_artists_are_pointed_out(write):
    path = write("artist,song,time\nOwls,Intro,1\nChoir,Intro,2\n")
    assert read_sequence(path).to_list() == ["Intro | Owls", "Intro | Choir"]
    with pytest.warns(DataWarning, match=r"item=\['song', 'artist'\]"):
        assert read_sequence(path, item="song").to_list() == ["Intro", "Intro"]


@pytest.mark.parametrize(
    "content",
    [
        "item,time\nd,2\nc,2\nb,1\na,1\n",
        "user,item,time\nu,b,2\nu,a,1\nv,d,3\nv,c,3\n",
        "item,time\nb,2\nc,2\na,1\nd,3\n",
        "item,date,logged_at\nb,2020-01-01,2020-01-01T10:00\na,2020-01-01,2020-01-01T09:00\nc,2020-01-02,2020-01-02T08:00\nd,2020-01-03,2020-01-03T08:00\n",
        "item,date,visit_time\nb,2020-01-01,1577872800\na,2020-01-01,1577869200\nc,2020-01-02,1577959200\nd,2020-01-02,1577959300\n",
        "item,date,start_time\nb,2020-01-01,10:00\na,2020-01-01,9:00\nc,2020-01-02,8:00\nd,2020-01-02,9:00\n",
        "item,day,time\nb,2020-01-01,10:00\na,2020-01-01,9:00\nc,2020-01-02,8:00\nd,2020-01-02,9:00\n",
        "item,time\nb,2020-01-01 10.30.00\na,2020-01-01 09.00.00\nc,2020-01-01 11.00.00\nd,2020-01-01T12\n",
    ],
)
def test_the_true_order(write, content):
    assert items(write(content)) == "abcd"


@pytest.mark.filterwarnings("ignore:.*sorted by")
@pytest.mark.parametrize("name", ["listened", "Watched Date"])
def test_the_year_of_a_work_is_not_the_time(write, name):
    assert items(write(f"{name},track,year\n2020-01-01 10:00,a,1999\n2020-01-02 10:00,b,1980\n")) == "ab"


def test_times_of_day_that_may_cross_midnight(write):
    with pytest.warns(DataWarning, match="as if they were all of one day"):
        assert items(write("time,item\n23:50,b\n00:10,a\n")) == "ab"


def test_a_time_on_other_days_is_only_a_rival(write):
    path = write("item,date,edited_at\na,2020-01-01,2024-05-01T10:00\nb,2020-01-02,2024-05-01T09:00\n")
    with pytest.warns(DataWarning, match="sorted by 'date', not 'edited_at'"):
        assert items(path) == "ab"


def test_a_log_split_over_files(write, tmp_path):
    parts = {
        "log/10.csv": "item,date\nb,02/01/2020\na,01/01/2020\n",
        "log/9.csv": "Item,Date\nd,13/01/2020\nc,02/01/2020\n",
    }
    paths = [write(text, name) for name, text in parts.items()]
    for given in (paths, paths[::-1], tmp_path / "log", f"{tmp_path}/log/*.csv", write(zipped(parts))):
        assert items(given) == "".join(read_sequence(given)) == "abcd"
    with pytest.warns(DataWarning, match="if the files overlap"):
        assert items([paths[1], paths[1]]) == "ccdd"
    write("tag,date\nx,2020-01-01\n", "log/other.csv")
    with pytest.raises(FormatError, match=r"other\.csv: it would be read as .*'tag'"):
        read_events(tmp_path / "log")


def test_files_without_times_are_in_the_order_of_their_numbers(write, tmp_path):
    write("item\nb\n", "part10.csv")
    write("item\na\n", "part2.csv")
    assert items(tmp_path) == "ab"


def test_spotifys_archive(write):
    def play(name, minute):
        return json.dumps(
            [{"endTime": f"2021-03-14 09:{minute}", "artistName": "x", "trackName": name, "msPlayed": 1}]
        )

    files = {
        "d/History0.json": play("a", 10),
        "d/History1.json": play("b", 20),
        "d/Userdata.json": '{"country": "SE"}',
    }
    files["d/Searches.json"] = '[{"searchTime": "2021-03-14", "searchQuery": "owls"}]'
    with pytest.warns(DataWarning, match="skipped") as notices:
        assert items(write(zipped(files))) == "ab"
    assert len(notices) == 2


def test_scrobbles_below_the_track_that_is_playing(write):
    path = write("x,y,c,\nx,y,b,14 Mar 2021 09:20\nx,,a,9 Mar 2021 09:10\n")
    with pytest.warns(DataWarning, match="1 of 3 rows were left out"):
        assert items(path) == "ab"


@pytest.mark.parametrize(
    "options",
    [{"item": []}, {"item": True}, {"time": -1}, {"header": 0}, {"encoding": "x"}, {"skip_damaged": "yes"}],
)
def test_bad_options(options):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(options))} must"):
        read_events("log.csv", **options)


EVENTS = [{"track": "a", "time": 1, "artists": [{"url": "x"}]}, {"track": "b", "time": 2, "artists": []}]


@pytest.mark.parametrize(
    "content",
    [
        {"page": 1, "results": EVENTS},
        {"url": "x", "date": "2020-01-01", "plays": EVENTS},
        {"links": [{"url": "x"}], "data": EVENTS},
        {"top": [{"track": "x"}], "recent": {"plays": EVENTS}},
        [{"page": 1, "data": EVENTS[:1]}, {"page": 2, "data": EVENTS[1:]}, {"page": 3, "data": []}],
        [{"url": "x", "next": None, "images": [{"url": "y"}], "items": EVENTS}],
        EVENTS,
    ],
)
def test_the_events_of_a_page_are_its_list_with_items_and_times(write, content):
    assert items(write(json.dumps(content))) == "ab"


def test_a_page_whose_events_are_in_doubt_is_refused(write):
    path = write(json.dumps({"searches": [{"word": "x", "time": 1}], "plays": EVENTS}))
    with pytest.raises(FormatError, match=r"'searches', 'plays'.*item="):
        read_events(path)
    assert items(path, item="track") == "ab"
    with pytest.raises(FormatError, match=r"no item column .*'what'"):
        read_events(write(json.dumps({"page": 1, "data": [{"what": "a", "how": "b", "time": 1}]})))


def test_a_title_beside_an_artist_is_the_item(write):
    path = write("Title\tArtist\tTimestamp\na\tX\t1\nb\tY\t2\nb\tX\t3\n")
    assert read_sequence(path).to_list() == ["a", "b | Y", "b | X"]
