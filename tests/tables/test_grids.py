import datetime as dt

import pytest

from tests.tables.samples import assert_is_the_sample, lines, noted, times

DAYS = [dt.date(2025, 3, 12), dt.date(2025, 3, 13)]
TIMES = [dt.time(11, 30), dt.time(12), dt.time(12, 30)]


def grid(title, *figures):
    return [
        [title],
        [],
        ["Time", *DAYS],
        *([time, *row] for time, row in zip(TIMES, figures, strict=True)),
    ]


CALLS = grid("Calls in each 30 minutes", (980, 870), (1234, 2100), (1500, 1010))
HANDLE = grid("Handle time (seconds)", (240.5, 238), (245, 301), (250, 260))


def test_calls_and_handle_time_on_two_sheets(read):
    assert_is_the_sample(read({"Notes": [["Hello"]], "Calls": CALLS, "Handle time": HANDLE}))
    assert_is_the_sample(read({"Calls": CALLS, "Handle time": [*HANDLE, [None, 240, 240]]}))


def test_a_title_may_give_the_unit(read):
    minutes = grid("Handle time, minutes", (4, 4), (4, 4), (4, 4.5))
    assert read({"Calls": CALLS, "AHT": minutes}).frame.aht.tolist() == [240] * 5 + [270]


def test_a_missing_handle_time_is_named(refusal):
    handle = grid("", (240, 238), (245, None), (250, 260))
    assert "'Handle time', row 5, column C" in refusal({"Calls": CALLS, "Handle time": handle})
    assert "'Calls', row 6, column B" in refusal({"Calls": CALLS, "Handle time": HANDLE[:-1]})


@pytest.mark.parametrize(
    "text",
    [
        lines("Week 11", ",Mon,Tuesday,Total", "9:00,1,3,4", "9:30,2,4,6", "Total,3,7,10"),
        lines("Interval;Mo;Di", "09:00-09:30;1;3", "09:30-10:00;2;4"),
        lines("Day,9:00,9:30,10:00", "Mon,1,2,", "Tue,3,4,"),
    ],
)
def test_weekday_grids(read, text):
    result = read(text)
    assert times(result, "%a %H:%M") == ["Mon 09:00", "Mon 09:30", "Tue 09:00", "Tue 09:30"]
    assert result.frame.calls.tolist() == [1, 2, 3, 4]
    assert (result.dated, result.weekdays, result.interval_minutes) == (False, True, 30)


def test_dates_under_weekdays(read):
    result = read(lines(",Wed,Thu", ",12/03/2025,13/03/2025", "9:00,1,3", "9:30,2,4"))
    assert times(result, "%d %H:%M") == ["12 09:00", "12 09:30", "13 09:00", "13 09:30"]


def test_blank_cells_are_closed_hours(read):
    text = lines("Time,Fri,Sat", "9:00,1,closed", "9:30,2,5", "10:00,3,")
    assert read(text).frame.calls.tolist() == [1, 2, 3, 5]
    assert noted(read(text), "2 blank cells")
    assert read(text, missing="zero").frame.calls.tolist() == [1, 2, 3, 0, 5, 0]


def test_a_night_shift_runs_into_the_next_day(read):
    result = read(lines("Time,Mon,Tue", "23:30,1,3", "0:00,2,4"))
    assert times(result, "%a %H:%M") == ["Mon 23:30", "Tue 00:00", "Tue 23:30", "Wed 00:00"]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (lines("Time,Mon,Tue", "9:00,1,3", "9:30,2,x4"), "row 3, column C: 'x4'"),
        (lines("Time,Mon,Tusday,Wed", "9:00,1,3,5", "9:30,2,4,6"), "row 1, column C: 'Tusday'"),
        (lines("Time,Mon,Tue,Wensday", "9:00,1,3,5", "9:30,2,4,6"), "column D: 'Wensday'"),
        (lines("Time,Mon,Tue", "9:00,1,3", "9:3o,2,4"), "row 3, column A: '9:3o'"),
    ],
)
def test_bad_cells(refusal, text, place):
    assert place in refusal(text)
