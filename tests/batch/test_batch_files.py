import datetime as dt
from pathlib import Path

import openpyxl
import pytest

from ccxl.commands.batch import batch
from ccxl.errors import InputError

FROZEN = Path(__file__).with_name("frozen")


@pytest.fixture
def run(sites, out):
    def run(text, name="batch.toml", encoding="utf-8", **options):
        (path := sites / name).write_text(text, encoding=encoding)
        return batch(path, out, workers=1, values=True, **options)

    return run


@pytest.mark.parametrize("name", ["version-1.toml", "version-1.csv"])
def test_version_1_keeps_its_meaning(out, name):
    done = batch(FROZEN / name, out, workers=1)
    assert not done.failures
    base, everything = done.plans.to_dict("records")
    assert (base["calls"], base["peak_agents"], base["peak_scheduled"]) == (100, 14, 20)
    expected = {
        "calls": 90, "interval": 30, "aht": 240, "patience": 180, "lines": 40, "shrinkage": 0.3,
        "target_service_level": 0.9, "answer_time": 15, "definition": "answered", "max_asa": 30,
        "max_abandon": 0.05, "max_occupancy": 0.85, "confidence": 0.9, "forecast_error": 0.1,
        "wage": 20, "currency": "€",
    }  # fmt: skip
    assert {name: everything[name] for name in expected} == expected


def test_a_scenario_beats_an_option_which_beats_a_default(run):
    done = run(
        '[defaults]\nforecast = "North.csv"\naht = 100\npatience = 50\n'
        "[[scenario]]\n[[scenario]]\naht = 300\n",
        aht=200,
    )
    assert done.plans[["name", "aht", "patience"]].values.tolist() == [
        ["Scenario 1", 200, 50],
        ["Scenario 2", 300, 50],
    ]


def test_alternatives_are_compared_and_not_added(run, sites):
    done = run("Scenario,Growth\nBase,\nDouble,100%\n", "s.csv", forecast=sites / "North.csv")
    sheet = openpyxl.load_workbook(done.comparison, data_only=True)["Comparison"]
    rows = {row[0]: row for row in sheet.iter_rows(values_only=True)}
    hours = done.plans.scheduled_hours
    assert rows["Double"][1] == 480
    assert rows["Double"][4] == pytest.approx(hours[1] / hours[0] - 1)
    assert "All plans together" not in rows


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_as_notepad_saves_it(run, encoding):
    text = '[[scenario]]\r\nname = "Été"\r\nforecast = "North.csv"\r\n'
    assert run(text, encoding=encoding).plans.file.tolist() == ["Été.xlsx"]


def test_one_workbook_with_scenarios_and_the_forecast(tmp_path, out):
    book = openpyxl.Workbook()
    for row in [["Time", "Calls"], ["9:00", 100], ["9:30", 140]]:
        book.active.append(row)
    sheet = book.create_sheet("What if")
    for row in [
        ["My scenarios"],
        ["Scenario", "AHT", "Patience (min)", "Service level %", "Interval"],
        [2026, dt.time(0, 3), 2.5, 0.9, 60],
        ["Typo", dt.time(3, 0), None, None, None],
    ]:
        sheet.append(row)
    book.save(path := tmp_path / "what-if.xlsx")
    done = batch(path, out, workers=1)
    used = done.plans[["name", "aht", "patience", "target_service_level", "interval"]]
    assert used.values.tolist() == [["2026", 180, 150, 0.9, 60]]
    assert "'What if', row 4, column B (AHT)" in done.failures[0].reason


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("shrinkge = 30", "Did you mean shrinkage?"),
        ("shrinkage = 1", "1% or 100%"),
        ('aht = "soon"', "scenario 1: aht is 'soon'"),
        ("lines = [1]", "lines is [1]"),
        ('growth = "-120%"', "cannot fall"),
        ('growth = "1,234"', "growth is"),
        ('forecast = "nowhere.csv"', "does not exist"),
        ('values = "perhaps"', "true or false"),
        ('date_order = "x"', "--date-order"),
    ],
)
def test_a_bad_scenario_fails_alone(run, line, cause):
    done = run(f'[defaults]\nforecast = "North.csv"\n[[scenario]]\n{line}\n[[scenario]]\n')
    (failure,) = done.failures
    assert cause in failure.reason
    assert done.plans.name.tolist() == ["Scenario 2"]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("version = 2\n[[scenario]]\n", "b.toml", "upgrade ccxl"),
        ("version,name\n2,Base\n", "b.csv", "upgrade ccxl"),
        ("[[scenario]]\nshrinkage = 30%\n", "b.toml", "line 2"),
        ("aht = 240\n[[scenario]]\n", "b.toml", "'aht' is out of place"),
        ("[scenario]\naht = 240\n", "b.toml", "no scenarios"),
        ("[defaults]\npatients = 9\n[[scenario]]\n", "b.toml", "Did you mean patience"),
        ("name,shrinkge\nBase,30\n", "b.csv", "Did you mean shrinkage"),
    ],
)
def test_a_bad_batch_file_stops_the_run(run, out, text, name, cause):
    with pytest.raises(InputError, match=cause):
        run(text, name)
    assert not out.exists()
