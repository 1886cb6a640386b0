from datetime import date, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pytest

import errw
from errw._workflows.analysis.calendar import periods_of

DAYS = [date(2001, 1, 1) + timedelta(number) for number in range(60)]


@pytest.mark.parametrize(
    ("kind", "times"),
    [
        (pl.DataFrame, DAYS),
        (pl.DataFrame, [f"{day}T10:00" for day in DAYS]),
        (pd.DataFrame, DAYS),
        (pd.DataFrame, pd.date_range("2001-01-01 02:00", periods=60, tz="Asia/Tokyo")),
    ],
)
def test_dates_of_any_kind_give_periods(kind, times):
    periods = errw.analyze(
        kind({"item": [number // 2 for number in range(60)], "time": times}), rng=1
    ).periods
    assert periods.select("period", "uses", "new_items").rows() == [
        ("2001-01", 31, 16),
        ("2001-02", 28, 14),
        ("2001-03", 1, 0),
    ]


@pytest.mark.parametrize(
    ("last", "step", "is_complete"),
    [
        (date(2008, 12, 31), "1d", True),
        (date(2008, 12, 15), "1d", False),
        (date(2008, 12, 1), "1mo", True),
        (date(2008, 11, 1), "1mo", False),
        (date(2008, 1, 1), "1y", True),
    ],
)
def test_the_last_period_is_complete_if_no_date_is_missing(last, step, is_complete):
    times = pl.date_range(date(2001, 1, 1), last, step, eager=True)
    periods = periods_of(pl.DataFrame({"time": times}), np.zeros(len(times), np.uint32), [])
    assert periods["is_complete"].to_list() == [True] * 7 + [is_complete]


def test_steps_are_no_dates_and_a_missing_time_is_counted():
    assert errw.analyze(pl.DataFrame({"item": range(60), "time": range(60)}), rng=1).periods is None
    with pytest.warns(errw.DataWarning, match="1 of 60 events have no time"):
        periods = errw.analyze(pl.DataFrame({"item": range(60), "time": [*DAYS[:59], None]}), rng=1).periods
    assert periods["uses"].to_list() == [31, 28]


def uses_and_notes(times):
    notes = []
    periods = periods_of(pl.DataFrame({"time": times}), np.zeros(len(times), np.uint32), notes)
    return periods["uses"].to_list(), " ".join(notes)


SECONDS = [(day - date(1970, 1, 1)).days * 86_400 for day in DAYS]


@pytest.mark.parametrize(
    "times",
    [
        [*DAYS, date(2091, 3, 3)],
        [date(1970, 1, 1)] * 90 + DAYS,
        [date(1899, 12, 30), *DAYS, date(2091, 3, 3)],
        [0] * 20 + SECONDS,
        [-1, *(second * 1000 for second in SECONDS)],
        [SECONDS[0] // 10, *SECONDS],
        [*SECONDS, SECONDS[0] * 10],
        ["0000-00-00", *map(str, DAYS)],
    ],
)
def test_a_placeholder_or_a_typo_counts_in_no_period(times):
    uses, notes = uses_and_notes(times)
    assert uses == [31, 28, 1]
    assert f"{len(times) - 60} of {len(times)} events" in notes


@pytest.mark.parametrize(
    "times",
    [
        [date(year, 1, 1) for year in range(1900, 2021, 10)],
        [date(year, 1, 1) for year in range(1970, 1990)],
        DAYS + [day.replace(year=2021) for day in DAYS],
        SECONDS[:30] + [second * 1000 for second in SECONDS[30:]],
    ],
)
def test_sparse_dates_and_mixed_units_all_count(times):
    uses, notes = uses_and_notes(times)
    assert (sum(uses), notes) == (len(times), "")
