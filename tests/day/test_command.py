import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ccxl.commands.day import plan_day
from ccxl.day import Day, evaluate, offered_load, staff_day
from ccxl.errors import InputError
from tests.day.clarke import TABLE_7_1, case_study
from tests.support.libreoffice import error_cells

EXAMPLE = Path(__file__).parents[2] / "examples" / "day.csv"


def table(starts, calls, **columns):
    return pd.DataFrame({"start": starts, "calls": calls, **columns})


def hours(first, count):
    return list(pd.date_range(first, periods=count, freq="h"))


def levels(*arguments, **options):
    return plan_day(*arguments, stress=False, **options).intervals.service_level.to_numpy()


def csv_from(run_ccxl, *arguments):
    run = run_ccxl("day", *arguments, "-o", "-")
    assert run.code == 0, run.err
    return pd.read_csv(io.StringIO(run.out)), run.err


def test_the_thesis_case_study_from_a_file(run_ccxl, tmp_path):
    source = tmp_path / "case.csv"
    table([f"{hour}:00" for hour in range(7, 23, 2)], case_study().calls).to_csv(
        source, index=False
    )
    options = "--aht 7:30 --start steady --opening-rate 40 --lines 52 --uplift 10"
    rows, said = csv_from(run_ccxl, source, *options.split(), "--recovery-minutes", 60)
    assert rows.fixed.tolist() == TABLE_7_1[3]
    assert rows.flexible.tolist() == [0, 2, 2, 2, 2, 1, 1, 1]
    assert rows.minutes_to_recover.max() <= 60
    assert "Handle time: 450 s" in said and "(22.0 flexible)" in said


def test_the_example_as_the_docs_show_it():
    made = plan_day(EXAMPLE, method="optimal", time_limit=600)
    ours, plan = made.summary.loc["roster"], made.summary.loc["plan"]
    assert made.proved_optimal
    assert (ours.agent_hours, ours.cost, ours.intervals_missed) == (485.5, 7147, 0)
    assert (plan.agent_hours, plan.intervals_missed) == (484.5, 14)
    figures = [plan.promised_service_level, plan.service_level, plan.lowest_interval]
    assert np.round([*figures, ours.service_level], 3).tolist() == [0.83, 0.808, 0.573, 0.819]
    assert ours.cost == made.intervals.cost.sum()
    assert len(made.stress) == 10


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_plan_is_evaluated_or_staffed_afresh(run_ccxl, tmp_path, ending):
    """Two queues on two days, each day ending in a ten-minute interval."""
    starts = [
        t for day in (1, 2) for t in pd.date_range(f"2027-03-0{day} 9:00", periods=7, freq="10min")
    ]
    forecast = pd.concat(
        table(starts, np.arange(14) + n, queue=q) for q, n in (("A", 9), ("B", 30))
    )
    forecast.to_csv(tmp_path / "forecast.csv", index=False)
    planned = tmp_path / f"plan.{ending}"
    options = ["--aht", 240, "--patience", 300, "--interval", 30]
    assert run_ccxl("plan", tmp_path / "forecast.csv", *options, "-o", planned).code == 0
    rows, said = csv_from(run_ccxl, planned)
    assert "--restaff" in said
    assert rows.minutes.tolist() == [30, 30, 10] * 4
    assert rows.agents.tolist() == rows.plan_agents.tolist()
    afresh, _ = csv_from(run_ccxl, planned, "--restaff")
    for first in range(0, 12, 3):
        part = rows[first : first + 3]
        day = Day(part.calls, 240, part.minutes, 300)
        assert part.service_level.tolist() == pytest.approx(
            evaluate(day, part.agents).service_level
        )
        assert afresh.agents[first : first + 3].tolist() == staff_day(day).agents.tolist()


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_its_own_output_reads_back(tmp_path, ending):
    options = {"patience": 200, "lines": 90, "uplift": 0.05, "shrinkage": 0.3, "stress": False}
    made = plan_day(EXAMPLE, tmp_path / f"day.{ending}", **options)
    again = plan_day(tmp_path / f"day.{ending}", shrinkage=0.3, stress=False)
    assert made.staffed and not again.staffed
    shared = ["start", "agents", "service_level", "abandon_rate", "cost", "plan_delivered"]
    pd.testing.assert_frame_equal(again.intervals[shared], made.intervals[shared])


def test_a_forecast_and_estimates_are_taken_as_written(run_ccxl, tmp_path):
    starts = [
        t
        for day in pd.bdate_range("2027-03-01", periods=25)
        for t in hours(day + pd.Timedelta("9h"), 3)
    ]
    table(starts, np.random.default_rng(1).poisson(80, 75)).to_csv(
        tmp_path / "past.csv", index=False
    )
    assert (
        run_ccxl("forecast", tmp_path / "past.csv", "--days", 4, "-o", tmp_path / "f.csv").code == 0
    )
    (tmp_path / "e.json").write_text(json.dumps({"aht": 200, "patience": 150}))
    rows, said = csv_from(
        run_ccxl, tmp_path / "f.csv", "--estimates", tmp_path / "e.json", "--aht", 250
    )
    assert (set(rows.aht), set(rows.patience), len(rows)) == ({250}, {150}, 6)
    assert rows.service_level.min() >= 0.8
    assert "Patience: 150 s" in said and "from the estimates" in said


def test_estimates_fill_the_blank_patience_of_a_plan_workbook(run_ccxl, tmp_path):
    assert run_ccxl("plan", EXAMPLE, "-o", tmp_path / "plan.xlsx").code == 0
    (tmp_path / "e.json").write_text(json.dumps({"aht": 200, "patience": 150}))
    rows, _ = csv_from(run_ccxl, tmp_path / "plan.xlsx", "--estimates", tmp_path / "e.json")
    assert (set(rows.aht), set(rows.patience)) == ({420, 480}, {150})


def test_each_day_opens_as_told_but_a_lunch_break_reopens_empty():
    starts = (
        hours("2027-03-01 9:00", 2) + hours("2027-03-01 13:00", 1) + hours("2027-03-02 9:00", 1)
    )
    found = levels(table(starts, 200, agents=13), aht=180, start=40)
    backlog = evaluate(Day([200, 200], 180, start=40), 13).service_level
    assert found == pytest.approx(
        [*backlog, evaluate(Day(200, 180), 13).service_level[0], backlog[0]]
    )


def test_closed_hours_may_be_rows_of_zeros_or_no_rows():
    calls = np.tile([0] * 9 + [150, 200] + [0] * 13, 2)
    full = table(hours("2027-03-01", 48), calls)
    options = {"aht": 180, "start": 25, "scenarios": ["Peak: calls +20%, 10:00-11:00"]}
    with_zeros, without = plan_day(full, **options), plan_day(full[calls > 0], **options)
    assert with_zeros.intervals.agents[calls == 0].eq(0).all()
    assert with_zeros.intervals.agents[calls > 0].tolist() == without.intervals.agents.tolist()
    assert with_zeros.days.intervals.tolist() == [24, 24]
    pd.testing.assert_frame_equal(with_zeros.stress, without.stress, atol=1e-7)


def test_the_queue_carries_past_midnight():
    found = levels(table(hours("2027-03-01 22:00", 4), 200, agents=[9, 9, 14, 14]), aht=180)
    assert found == pytest.approx(evaluate(Day([200] * 4, 180), [9, 9, 14, 14]).service_level)
    assert found[2] < 0.6


def test_returning_callers_raise_the_roster():
    source = table(hours("2027-03-01 9:00", 3), [100, 200, 50])
    options = {"aht": 300, "return_share": 0.3, "return_delay": 1800, "stress": False}
    load = offered_load(Day(source.calls, 300), 0.3, 1800)
    rows = plan_day(source, **options).intervals
    assert rows.attempts.tolist() == pytest.approx(source.calls + load.returns)
    assert rows.service_level.min() >= 0.8 > rows.plan_delivered.min()
    by_load = plan_day(source, method="offered-load", **options)
    assert by_load.intervals.load_with_returns.tolist() == pytest.approx(load.erlangs)
    assert (by_load.intervals.agents > load.erlangs).all() and not by_load.proved_optimal


def test_a_poor_roster_is_warned_of():
    source = table(["9:00", "10:00", "11:00"], [100, 100, 0], agents=[7.6, 0, None], queue="Sales")
    made = plan_day(source, aht=180)
    assert made.intervals.agents.tolist() == [8, 0, 0]
    assert "rounded to the nearest whole number in 1 interval" in " ".join(made.notes)
    assert "misses a target in 1 interval" in made.warnings[0]
    assert "no agents in 1 interval, first at 10:00 in Sales" in made.warnings[1]


def test_json_has_the_day_the_scenarios_and_the_instants(run_ccxl, tmp_path):
    options = ["--patience-by-place", "5:00,60", "--every-instant", "--scenario", "calls +5%"]
    assert run_ccxl("day", EXAMPLE, *options, "-o", tmp_path / "d.json").code == 0
    found = json.loads((tmp_path / "d.json").read_text())
    assert min(row["service_level"] for row in found["instants"]) >= 0.8
    assert found["summary"]["roster"]["lowest_instant"] >= 0.8
    assert found["inputs"]["patience_by_place"] == [300, 60]
    assert found["stress"][-1]["scenario"] == "calls +5%"
    assert (found["instants"][0]["time"], found["instants"][-1]["time"]) == ("08:00", "20:00")


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"agents": [9, None]}, {}, "row 2, column C .agents.: the blank cell"),
        ({"agents": 9}, {"uplift": 0.1}, "--uplift is for finding agents.*--restaff"),
        ({"agents": 3}, {"start": "steady"}, "At 2027-03-01 09:00, 3 agents cannot keep up"),
        ({"queue": "A"}, {"lines": 8}, "At 2027-03-01 10:00 in A, 8 lines are too few"),
        ({}, {"method": "offered_load", "backlog": 5}, "--backlog needs the method quick"),
        ({}, {"opening_rate": 900}, "falls below zero"),
        ({}, {"scenarios": ["A: calls +1%", "A: calls +2%"]}, "Two scenarios are named 'A'"),
        ({}, {"aht": None}, "no handle time"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, columns, options, message):
    source = table(hours("2027-03-01 9:00", 2), [100, 300], **columns)
    with pytest.raises(InputError, match=message):
        plan_day(source, tmp_path / "day.xlsx", **{"aht": 180} | options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"calls": 0}, {}),
        ({"agents": 0}, {}),
        ({"agents": 3}, {"lines": 3}),
        ({"queue": "=1+1"}, {"backlog": 20, "scenarios": ["=A1: calls +5%"], "wage": 12}),
    ],
)
def test_awkward_days_make_sound_workbooks(tmp_path, columns, options):
    source = table(hours("2027-03-01 9:00", 2) + hours("2027-03-02 9:00", 2), 100).assign(**columns)
    plan_day(source, tmp_path / "day.xlsx", aht=180, **options)
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert book.sheetnames[0] == "Summary" and book["Intervals"].max_row == 5
    assert not [
        c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type in "fe"
    ]


def test_the_workbook_opens_in_libreoffice_with_both_rosters(office, tmp_path):
    made = plan_day(EXAMPLE, tmp_path / "day.xlsx", currency="£")
    (book,) = office.recalculate(tmp_path / "day.xlsx", {})
    assert not error_cells(book)
    rows = {row[0]: row[2:4] for row in book["Summary"].iter_rows(values_only=True)}
    assert rows["If the forecast is right"] == ("Interval-by-interval plan", "Whole-day roster")
    labels = {"Agent hours": "agent_hours", "Service level delivered": "service_level"}
    for label, key in (labels | {"Service level promised": "promised_service_level"}).items():
        assert rows[label] == pytest.approx(made.summary[key][["plan", "roster"]].tolist())
    written = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert [len(written[name]._charts) for name in ("Summary", "Stress")] == [3, 1]


def test_a_day_of_the_bank(real_data):
    volumes = pd.read_csv(real_data / "bank-volumes-2003.csv")[:169]
    made = plan_day(volumes, aht=240, patience=180, stress=False)
    assert made.proved_optimal and made.error_bound < 1e-7
    assert made.intervals.service_level.min() >= 0.8 > made.intervals.plan_delivered.min()
    half_hours = plan_day(volumes, aht=240, patience=180, interval=30, stress=False).intervals
    assert half_hours.plan_agents.iloc[[6, -1]].tolist() == [286, 65]
