import numpy as np
import pytest
from pytest import approx

import ccxl


def test_table_2_as_printed():
    table = ccxl.table_2()
    columns = {
        "call_cost": [597.3, 594.5247, 588.84] * 2,
        "abandoned_call_cost": [0, 6.192, 2.232] * 2,
        "agent_cost": [3638, 3587, 3570, 3621, 3587, 3570],
        "hourly_cost": [4235.3, 4187.716735, 4161.072, 4218.3, 4187.716735, 4161.072],
        "annual_cost": [7454128, 7370381.453, 7323486.72, 7424208, 7370381.453, 7323486.72],
        "lost_calls": [0, 36326.4, 78566.4, 19008, 38565.12, 78566.4],
    }
    for name, printed in columns.items():
        assert [getattr(row.costs, name) for row in table.strategies] == approx(printed, abs=5e-4)
    assert table.cost_variation == approx(130_641.28, abs=0.005)
    assert table.worst_lost_revenue == approx(3_928_320)
    assert table.worst_lost_revenue - table.strategies[3].lost_revenue == approx(2_977_920)
    assert table.contract_value == approx(15_549_851, abs=0.5)
    assert table.service_penalty == approx(97_186.57, abs=0.005)


def test_the_exact_strategies():
    comparison = ccxl.compare_costs()
    assert [row.agents for row in comparison.strategies] == [218, 212, 210, 215, 211, 210]
    assert comparison.cheapest.name == "Unlimited lines, nobody hangs up"
    free = ccxl.compare_costs(ccxl.CostInputs(revenue_per_call=0))
    assert free.cheapest.agents == 210


def test_a_strategy_with_too_few_lines_is_named_and_left_out():
    comparison = ccxl.compare_costs(ccxl.CostInputs(lines=150))
    assert len(comparison.strategies) == len(comparison.too_few_lines) == 3


@pytest.mark.parametrize(
    "bad", [{"wage": -1}, {"lines": 0.5}, {"calls": [1, 2]}, {"hours_per_day": 25}]
)
def test_bad_cost_inputs(bad):
    with pytest.raises(ccxl.InputError):
        ccxl.CostInputs(**bad)


def test_the_optimum_matches_brute_force():
    rng = np.random.default_rng(3)
    count = 80
    calls, lost_cost = 10 ** rng.uniform(0, 3.4, count), 10 ** rng.uniform(-0.5, 2, count)
    patience = np.where(rng.random(count) < 0.6, 10 ** rng.uniform(1, 3, count), np.inf)
    lines = np.where(rng.random(count) < 0.5, np.ceil(calls / 15) + 5, np.inf)
    wait_cost = np.where(patience + lines == np.inf, 10 ** rng.uniform(0, 2, count), 0)
    agents = np.arange(250)[:, None]
    found = ccxl.queue_metrics(agents, 0, calls, 180, 60, patience, lines)
    losses = lost_cost * calls * (found.abandon_rate + found.blocking_rate)
    best = np.argmin(20 * agents + losses + wait_cost * found.queue_length, axis=0)
    assert 0 < np.count_nonzero(best) < count
    cases = np.array([lost_cost, calls, [180] * count, [60] * count, patience, lines, wait_cost])
    assert ccxl.cost_optimal_agents(20, *cases).tolist() == best.tolist()
    assert [ccxl.cost_optimal_agents(20, *case) for case in cases.T] == best.tolist()


@pytest.mark.parametrize("patience", [0.1, 0.5, 1, 2, 10])
def test_rule_9_1_is_within_one_agent_as_in_figure_14(patience):
    ratios = np.array([0.5, 1.5, 2, 5, 10, 20])
    exact = ccxl.cost_optimal_agents(1, ratios, 100, 3600, patience=3600 * patience)
    rule = ccxl.cost_optimal_rule(1, ratios, 100, 3600, 3600 * patience)
    assert np.abs(rule - exact).max() <= 1
    assert rule[0] == exact[0] == 0


def test_an_optimum_needs_something_to_trade_against():
    with pytest.raises(ccxl.InputError, match="waiting must have a cost"):
        ccxl.cost_optimal_agents(20, 5, 200, 180)
