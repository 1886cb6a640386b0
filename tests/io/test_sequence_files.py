from datetime import datetime

import polars as pl
import pytest
from public_data import each_file

from errw import DataWarning, FormatError, read_events, read_sequence

LOG = "userId,movieId,tag,timestamp\n7,1,late,30\n8,1,tie one,20\n7,2,early,3\n8,2,None,20\n"
ITEMS = ["early", "tie one", "None", "late"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("The whale's 2 fins—the END.", "the whale s fins the end"),
        ("Cafe\u0301, CAFÉ, co\u00adoperate.", "café café cooperate"),
        ("Война и мир. ΟΔΟΣ", "война и мир οδος"),
        ("हिन्दी भाषा।", "हिन्दी भाषा"),
        ("می\u200cروم خانه", "می\u200cروم خانه"),
        ("随机 游走 发现 节点。", "随机 游走 发现 节点"),
        ("Well, time, and again\nwe sail, and word, too.\n", "well time and again we sail and word too"),
    ],
)
def test_words_in_any_alphabet(write, text, words):
    assert read_sequence(write(text)).to_list() == words.split()


def test_scripts_without_spaces_go_by_character(write):
    with pytest.warns(DataWarning, match="each character"):
        assert read_sequence(write("随机游走errw模型。")).to_list() == [*"随机游走", "errw", *"模型"]


def test_project_gutenberg_header_and_licence_are_left_out(write):
    start = "Header\n*** START OF THE PROJECT GUTENBERG EBOOK A LONG\nTITLE ***\nThe story.\n"
    book = start + "*** END OF THE PROJECT GUTENBERG EBOOK A ***\nLicence\n"
    assert read_sequence(write(book * 2)).to_list() == ["the", "story"] * 2
    with pytest.warns(DataWarning, match="END line is missing"):
        assert read_sequence(write(start)).to_list() == ["the", "story"]


@pytest.mark.parametrize("items", [["7", "007", "7"], ["A_1", "a-1", "b"], ["Song A", "Song B", "Song A"]])
def test_one_item_a_line(write, items):
    sequence = read_sequence(write(" \r\n\r\n".join(items)))
    assert (sequence.to_list(), sequence.dtype) == (items, pl.String)


def test_a_doubtful_format_is_said_and_can_be_named(write):
    path = write("Red fox\nBlue whale\n")
    with pytest.warns(DataWarning, match="format='text'"):
        assert read_sequence(path).to_list() == ["Red fox", "Blue whale"]
    assert read_sequence(path, format="lines").to_list() == ["Red fox", "Blue whale"]
    assert read_sequence(path, format="text").to_list() == ["red", "fox", "blue", "whale"]


def test_events_are_sorted_stably_by_time(write):
    events = read_events(write(LOG))
    assert events.to_dict(as_series=False) == {"item": ITEMS, "time": [3, 20, 20, 30], "user": [*"7887"]}
    assert read_sequence(write(LOG), item="movieId").to_list() == [*"2121"]


def test_a_log_in_any_container(write, tmp_path):
    frame = pl.read_csv(LOG.encode())
    frame.write_parquet(tmp_path / "log")
    for content in (
        (tmp_path / "log").read_bytes(),
        frame.write_ndjson(),
        frame.write_json(),
        ("An export\n\n" + frame.write_csv(separator=";")).encode("utf-16"),
    ):
        assert read_sequence(write(content)).to_list() == ITEMS


@pytest.mark.parametrize(
    ("early", "late"),
    [
        ("9", "10"),
        ("9.5", "1e1"),
        ("9,5", "10,25"),
        ("999", "1,000"),
        ("9:30", "10:00"),
        ("12:30 AM", "1:00 AM"),
        ("2020-01-01T12:00+05:30", "2020-01-01T07:00Z"),
        ("2020-01-01 10:00:00.25", "2020-01-01 10:00:00.5"),
        ("31/01/2020 11:00 AM", "01/02/2020 1:00 PM"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*all of one day")
def test_times_sort_as_times(write, early, late):
    assert read_sequence(write(f"item;time\nb;{late}\na;{early}\n")).to_list() == ["a", "b"]


def test_date_and_time_in_two_columns(write):
    events = read_events(write("date,time,fruit\n2020-01-02,08:00,b\n2020-01-01,09:00,a\n"))
    assert events.rows() == [("a", datetime(2020, 1, 1, 9)), ("b", datetime(2020, 1, 2, 8))]


def test_ambiguous_dates_name_the_option(write):
    path = write("item,date\na,01/02/2020\nb,02/01/2020\n")
    with pytest.raises(FormatError, match=r"line 2: .*ambiguous.*--date-order"):
        read_sequence(path)
    assert read_sequence(path, date_order="dmy").to_list() == ["b", "a"]


def test_no_row_is_dropped_in_silence(write):
    with pytest.warns(DataWarning, match="2 of 6 rows .* line 6"):
        assert read_sequence(write(LOG + "7,1,,5\n7,1,untimed,\n")).to_list() == ITEMS
    with pytest.raises(FormatError, match="line 6: 'soon' in column 'timestamp'"):
        read_sequence(write(LOG + "7,1,x,soon\n"))


def test_a_table_without_times_keeps_its_order(write):
    assert read_sequence(write("item\nb\na\n", "items.csv")).to_list() == ["b", "a"]
    with pytest.warns(DataWarning, match="no time column"):
        assert read_sequence(write("item,score\nb,2\na,1\n")).to_list() == ["b", "a"]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("u,x,100\nv,y,200\n", {}, "no item column .* header=False"),
        ("u x 100\nv y 200\nv y 300\n", {}, "no item column .* header=False"),
        ("One line of prose.\nAnd more.\n", {"format": "events"}, "not a table"),
        (LOG, {"time": "when"}, r"no column 'when' \(time=, --time\)"),
        ("item,time\n", {}, "no rows"),
        ("1 2 3.", {}, "no word"),
    ],
)
def test_refusals(write, content, options, message):
    with pytest.raises(FormatError, match=message):
        read_sequence(write(content), **options)


def test_bad_arguments(write):
    with pytest.raises(ValueError, match="format must be one of"):
        read_sequence(write(LOG), format="csv")
    with pytest.raises(ValueError, match="need format='events'"):
        read_sequence(write(LOG), format="text", item="tag")


@each_file("sequences")
def test_real_sequences_give_their_true_counts(public, entry):
    assert len(read_sequence(public / entry["file"])) == entry["records"]


def test_a_choice_between_times_is_said(write):
    path = write("item,year,month\na,2020,2\nb,2020,1\n")
    with pytest.warns(DataWarning, match="sorted by 'year', not 'month'"):
        assert read_sequence(path).to_list() == ["a", "b"]
    assert read_sequence(path, time="month").to_list() == ["b", "a"]
