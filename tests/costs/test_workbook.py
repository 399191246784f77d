import json

import pytest
from pytest import approx

import ccxl
from tests.support.libreoffice import error_cells, named, stored, table_under

PAPER_COLUMNS = {
    "Call Cost": "call_cost",
    "Cost Abandoned Calls": "abandoned_call_cost",
    "Agent Cost": "agent_cost",
    "Total Hourly Cost": "hourly_cost",
    "Total Annual Cost": "annual_cost",
    "Annual total of Lost Calls": "lost_calls",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("costs") / "costs.xlsx"
    ccxl.compare_costs(output=path)
    return path


def assert_is_table_2(book):
    table = table_under(book, "Table 2", "Category", 6)
    for header, name in PAPER_COLUMNS.items():
        assert table[header] == approx(
            [getattr(row.costs, name) for row in ccxl.table_2().strategies]
        )
    totals = {
        "variation": 130_641.28,
        "lost": 3_928_320,
        "extra_lost": 2_977_920,
        "penalty": 97_186.57,
    }
    assert {name: round(named(book, f"paper_{name}"), 2) for name in totals} == totals
    assert round(named(book, "paper_contract")) == 15_549_851


def assert_follows(book, inputs):
    assert not error_cells(book)
    expected = ccxl.compare_costs(inputs)
    table = table_under(book, "Exact model", "Strategy", 6)
    for row in expected.strategies:
        found = {
            header: values[table["Strategy"].index(row.name)] for header, values in table.items()
        }
        assert found["Agents"] == row.agents
        assert found["Abandonment"] == approx(row.abandon_rate, abs=1e-6)
        assert found["Blocking"] == approx(row.blocking_rate, abs=1e-6)
        assert found["Running cost"] == approx(row.costs.annual_cost, rel=1e-6)
        assert found["Total a year"] == approx(row.total_cost, rel=1e-6)
    assert table["Agents"].count("Too few lines") == len(expected.too_few_lines)
    assert expected.cheapest.name in book["Exact model"]["A4"].value


def test_stored_results(path):
    assert_is_table_2(stored(path))
    assert_follows(stored(path), ccxl.CostInputs())


def test_both_sheets_are_live(path, office):
    centre = {"calls": 900, "lines": 70, "patience": 100, "short_patience": 20}
    same, changed, few, idle, bad = office.recalculate(
        path,
        {},
        centre
        | {"handle_time": 200, "service_level": 0.8, "revenue_per_call": 1, "paper_wage": 20},
        {"lines": 150},
        {"calls": None, "paper_agent_share": 0},
        {"handle_time": "slow"},
    )
    assert_is_table_2(same)
    assert_follows(same, ccxl.CostInputs())
    targets = ccxl.Targets(0.8, 20, max_abandon=0.02)
    assert_follows(changed, ccxl.CostInputs(**centre, aht=200, revenue_per_call=1, targets=targets))
    assert table_under(changed, "Table 2", "Category", 1)["Agent Cost"] == [214 * 20]
    assert_follows(few, ccxl.CostInputs(lines=150))
    assert_follows(idle, ccxl.CostInputs(calls=0))
    assert not error_cells(bad)
    assert "Handle time (seconds) must be" in bad["Exact model"]["A4"].value


def test_the_command_takes_any_currency_label(tmp_path, run_ccxl):
    label = 'kr "{x}"'
    assert (
        run_ccxl("costs", "--currency", label, "--wage", 200, "-o", tmp_path / "c.xlsx").code == 0
    )
    assert label in stored(tmp_path / "c.xlsx")["Exact model"]["A4"].value
    run = run_ccxl("costs", "--lines", 150, "-o", tmp_path / "c.json")
    assert "too few lines" in run.err
    assert json.loads((tmp_path / "c.json").read_text())["strategies"][0]["agents"] == 218


def test_inputs_beyond_the_formulas_are_refused_for_a_workbook(tmp_path, run_ccxl):
    run = run_ccxl("costs", "--calls", 200_000, "-o", tmp_path / "c.xlsx")
    assert (run.code, list(tmp_path.iterdir())) == (1, [])
    assert "outside the range" in run.err
