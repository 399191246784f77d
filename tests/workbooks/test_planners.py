"""The week planner and the capacity plan, recalculated in LibreOffice, against Python."""

import math

import numpy as np
import pandas as pd
from pytest import approx

import ccxl
from tests.support.libreoffice import error_cells, named, stored, table_under
from tests.workbooks.test_committed import FOLDER


def grid(book, sheet):
    days = pd.DataFrame(table_under(book, sheet, "Time", 96)).drop(columns="Time")
    return days.apply(pd.to_numeric, errors="coerce").to_numpy()


def assert_week(book, minutes, patience, shrinkage):
    assert not error_cells(book)
    calls, staff = (np.nan_to_num(grid(book, name)) for name in ("Calls", "Staff"))
    traffic = (calls, np.nan_to_num(grid(book, "Handle time"), nan=240), minutes, patience)
    agents = ccxl.agents_for_sl(0.8, 20, *traffic)
    people = ccxl.staff_to_schedule(agents, shrinkage)
    assert (np.nan_to_num(grid(book, "Agents")) == agents).all()
    assert (np.nan_to_num(grid(book, "Needed")) == people).all()
    counted = (calls > 0) & staff.any(axis=0)
    assert grid(book, "Gap")[counted] == approx((staff - people)[counted])
    levels = ccxl.tsf(staff * (1 - shrinkage), 20, *traffic)
    assert grid(book, "Service")[counted] == approx(levels[counted], abs=1e-6)
    week = {header: values[-1] for header, values in table_under(book, "Week", "Day", 8).items()}
    assert week["Hours needed"] == approx(people.sum() * minutes / 60)
    assert week["Service level"] == approx(np.average(levels[counted], weights=calls[counted]))


def test_the_week_planner_opens_with_its_results():
    assert_week(stored(FOLDER / "week-planner.xlsx"), 30, 180, 0.3)


def test_the_week_planner_follows_its_inputs(office, tmp_path):
    edits = {"minutes": 15, "patience": None, "shrinkage": 0.15, "Handle time!C6": 400}
    edits |= {"Calls!H100": 9000, "Calls!B5": 0, "Staff!B7": 0, "Staff!B8": None}
    faults = {"Calls!B6": "closed", "Calls!C90": 5, "Staff!D7": -1}
    changed, faulty = office.recalculate(FOLDER / "week-planner.xlsx", edits, faults)
    changed.save(tmp_path / "week.xlsx")
    saved = ccxl.plan(tmp_path / "week.xlsx").intervals
    assert saved.agents.sum() == np.nansum(grid(changed, "Agents"))
    assert_week(changed, 15, None, 0.15)
    assert not error_cells(faulty)
    shown = [faulty["Agents"][place].value for place in ("B6", "C90", "D7")]
    assert shown == ["Check the calls", "Past 24 hours", "Check the agents"]
    assert "cannot be used" in faulty["Week"]["A4"].value


def test_the_week_planner_is_a_forecast_for_the_commands():
    path = FOLDER / "week-planner.xlsx"
    made = ccxl.plan(path, shrinkage=0.3)
    assert (
        made.summary.scheduled_hours
        == table_under(stored(path), "Week", "Day", 8)["Hours needed"][-1]
    )


def assert_capacity(book):
    assert not error_cells(book)
    plan = table_under(book, "Plan", "Month", 12)
    day, week = (
        np.array([weight or 0 for weight in book_column])
        for book_column in (
            [c.value for c in book["Profiles"]["B"][4:28]],
            [c.value for c in book["Profiles"]["F"][4:11]],
        )
    )
    open_days = week[week > 0]
    shares = np.outer(open_days / open_days.mean(), day / day.sum())
    shrinkage, shift, people = (
        named(book, "total_shrinkage"),
        named(book, "shift_hours"),
        named(book, "people_now"),
    )
    for month in range(12):
        calls, days, shifts = (
            plan[header][month] or 0 for header in ("Calls", "Open days", "Paid shifts a person")
        )
        hourly = calls / max(days, 1) * shares
        agents = ccxl.agents_for_sl(0.8, 20, hourly, 302.3, 60, named(book, "patience"))
        hours = agents.sum() / len(open_days) * days
        for_hours = math.ceil(hours / (1 - shrinkage) / (shift * shifts) - 1e-9) if hours else 0
        needed = max(for_hours, ccxl.staff_to_schedule(agents.max(), shrinkage))
        people *= 1 - named(book, "attrition") / 12
        hires = max(0, math.ceil(needed - people))
        people += hires
        found = [
            plan[header][month] for header in ("Agent hours", "People needed", "Hires", "Budget")
        ]
        assert found == approx([hours, needed, hires, people * shift * shifts * 16 + hires * 2500])


def test_how_many_to_hire_for_27355_calls_a_month():
    book = stored(FOLDER / "capacity-plan.xlsx")
    january = {
        header: values[0] for header, values in table_under(book, "Plan", "Month", 1).items()
    }
    assert (january["Calls"], january["Open days"], named(book, "shift_hours")) == (27_355, 21, 7)
    assert_capacity(book)


def test_the_capacity_plan_follows_its_inputs(office):
    edits = {"patience": None, "attrition": 0.5, "people_now": 0, "shrinkage_sickness": 0.1}
    edits |= {"Profiles!F10": 8, "Profiles!B27": 3, "Plan!B8": 400_000, "Plan!B9": None}
    edits |= {"Plan!B10": 0, "Plan!C10": 0, "Plan!D10": 0}
    changed, closed = office.recalculate(
        FOLDER / "capacity-plan.xlsx", edits, {f"Profiles!F{row}": None for row in range(5, 12)}
    )
    assert_capacity(changed)
    assert not error_cells(closed)
    assert "week profile needs a weight" in closed["Plan"]["A4"].value
