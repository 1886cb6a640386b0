"""The units, placeholders and workbook cells of a log's times."""

from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from errw import DataWarning, read_events, read_paths

START = 1_600_000_000


def log(times):
    return "item,time\n" + "".join(f"n{number},{moment}\n" for number, moment in enumerate(times))


def test_mixed_units_are_converted(write):
    with pytest.warns(DataWarning, match="seconds and milliseconds"):
        events = read_events(write(log([START * 1000 + 500, START + 1, START])))
    assert events.rows() == [("n2", START * 1000), ("n0", START * 1000 + 500), ("n1", START * 1000 + 1000)]


def test_a_count_that_passes_through_two_units_is_left_alone(write):
    times = [3**power for power in range(12, 28)]
    assert read_events(write(log(times)))["time"].to_list() == times


@pytest.mark.parametrize("per_second", [10**3, 10**6, 10**9])
def test_a_pause_in_finer_units(write, per_second):
    path = write(log((START + second) * per_second for second in (0, 10, 20, 4000)))
    assert len(read_paths(path, pause=timedelta(minutes=30))) == 2
    with pytest.warns(DataWarning, match=f"For 1800 s, pass {1800 * per_second} "):
        assert len(read_paths(path, pause=1800)) == 4


def test_a_placeholder_is_kept_with_a_notice(write):
    with pytest.warns(DataWarning, match=r"'0' \(line 3\), may be a placeholder"):
        assert read_events(write(log([START, 0, START + 1])))["item"].to_list() == ["n1", "n0", "n2"]


def test_a_workbooks_dates_and_times_are_joined(tmp_path):
    moments = [datetime(2020, 1, 1, 9), datetime(2020, 1, 1, 12, 30, 5), datetime(2020, 1, 2)]
    book = openpyxl.Workbook()
    book.active.append(["item", "date", "time"])
    for moment in moments:
        book.active.append(["a", date(*moment.timetuple()[:3]), time(*moment.timetuple()[3:6])])
    book.save(tmp_path / "log")
    assert read_events(tmp_path / "log")["time"].to_list() == moments
