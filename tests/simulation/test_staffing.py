"""Staffing for confidence, by formula and by simulation, and the verdict on the formulas."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from ccxl import InputError
from ccxl.queueing import Targets, agents_for_sl, calls_for_sl, queue_metrics, tsf
from ccxl.queueing.confidence import (
    agents_for_confidence,
    agents_for_expected_sl,
    expected_service_level,
)
from ccxl.simulation import (
    Behaviour,
    Roster,
    Run,
    compare_with_formulas,
    simulate_roster,
    staff_by_simulation,
    steady_roster,
)
from ccxl.simulation.staffing import fewest_extra_agents, with_extra_agents


@given(
    calls=st.floats(5, 20_000),
    confidence=st.floats(0.5, 0.99),
    error=st.floats(0.01, 0.4),
    patience=st.sampled_from([None, 120]),
)
def test_the_fast_formula_is_the_fewest_agents_with_that_chance(calls, confidence, error, patience):
    def chance(agents):
        most_calls = calls_for_sl(agents, 0.8, 20, 180, patience=patience) if agents else 0
        return stats.norm(calls, calls * error).cdf(most_calls)

    agents = agents_for_confidence(0.8, 20, calls, 180, confidence, error, patience=patience)
    assert chance(agents - 1) < confidence <= chance(agents) + 1e-9


def test_the_fast_formula_keeps_the_edge_rules():
    calls = pd.Series([0, 200, 2000], index=list("abc"))
    agents = agents_for_confidence(0.8, 20, calls, [np.nan, 180, 180], 0.9, 0)
    assert agents.to_dict() == {"a": 0, "b": 14, "c": agents_for_sl(0.8, 20, 2000, 180)}
    assert isinstance(agents_for_confidence(0.8, 20, 200, 180, 0.9, 0.1), int)
    with pytest.raises(InputError, match="confidence is 1"):
        agents_for_confidence(0.8, 20, 200, 180, 1, 0.1)
    with pytest.raises(InputError, match="lines is 20") as caught:
        agents_for_confidence(0.8, 20, [[200], [2000]], 180, [0.8, 0.9], 0.1, lines=20)
    assert caught.value.where.tolist() == [[False, False], [True, True]]


@pytest.mark.parametrize(
    ("agents", "calls", "error", "patience", "lines", "definition"),
    [
        (107, 2000, 0.1, None, None, "offered"),
        (5200, 100_000, 0.2, None, None, "offered"),
        (5000, 100_000, 0.2, 120, None, "offered"),
        (3, 30, 0.8, 60, None, "virtual"),
        (12, 200, 0.3, 60, 15, "answered"),
    ],
)
def test_the_average_matches_adaptive_integration(
    agents, calls, error, patience, lines, definition
):
    def day(factor):
        found = queue_metrics(agents, 20, calls * factor, 180, 60, patience, lines, definition)
        lost = (found.abandon_rate + found.blocking_rate) * (definition == "answered")
        weight = factor * (1 - lost) * stats.norm.pdf(factor, 1, error)
        return np.array([weight * found.service_level, weight])

    (in_time, counted), _ = integrate.quad_vec(day, 0, 1 + 8 * error, epsrel=1e-7)
    found = expected_service_level(agents, 20, calls, 180, error, 60, patience, lines, definition)
    assert found == pytest.approx(in_time / counted, abs=1e-5)


def test_agents_for_the_average_are_the_fewest():
    calls = np.array([0, 20, 200, 5000])
    agents = agents_for_expected_sl(0.8, 20, calls, 180, 0.15, patience=200)
    assert agents[0] == 0
    assert (expected_service_level(agents, 20, calls, 180, 0.15, patience=200) >= 0.8).all()
    assert (expected_service_level(agents[1:] - 1, 20, calls[1:], 180, 0.15, 60, 200) < 0.8).all()
    assert expected_service_level(14, 20, 200, 180, 0) == pytest.approx(tsf(14, 20, 200, 180))
    with pytest.raises(InputError, match="too few"):
        agents_for_expected_sl(0.8, 20, 2000, 180, 0.1, lines=50)


def test_over_long_days_simulation_finds_the_fast_formulas_chance():
    roster = steady_roster(200, 180, 14, patience=120, hours=100)
    found = simulate_roster(roster, Behaviour(forecast_error=0.2), run=Run(replications=600))
    chance = stats.norm(200, 40).cdf(calls_for_sl(14, 0.8, 20, 180, patience=120))
    assert found.overall.chance_of_target.low < chance < found.overall.chance_of_target.high


def test_over_short_days_luck_calls_for_more_than_the_fast_formula():
    roster = steady_roster(1000, 180, 56, hours=2)
    found = staff_by_simulation(roster, confidence=0.9, run=Run(replications=300))
    assert found.roster.agents[0] > agents_for_confidence(0.8, 20, 1000, 180, 0.9, 0)


@pytest.mark.parametrize("start_from", [1, 40])
def test_simulated_staffing_is_the_fewest(start_from):
    roster = steady_roster(200, 180, start_from, patience=120)
    behaviour, run = Behaviour(forecast_error=0.1), Run(replications=200, warm_up=60)
    found = staff_by_simulation(roster, behaviour, run=run, confidence=0.9)
    fewer = simulate_roster(replace(roster, agents=found.roster.agents - 1), behaviour, run=run)
    assert fewer.overall.chance_of_target.mean < 0.9
    assert found.simulation.overall.chance_of_target.mean >= 0.9
    assert found.fewest <= found.roster.agents[0] <= found.most


def test_a_short_run_cannot_be_sure_of_a_high_confidence():
    found = staff_by_simulation(
        steady_roster(200, 180, 14), run=Run(replications=20), confidence=0.99
    )
    assert found.most is None


def test_every_target_counts():
    roster, run = steady_roster(200, 180, 12, patience=120), Run(replications=100)
    assert staff_by_simulation(roster, None, Targets(max_occupancy=0.51), run).roster.agents == 20


@given(answer=st.integers(-9, 500), guess=st.integers(-50, 2000))
def test_the_search_finds_the_threshold_from_any_guess(answer, guess):
    assert fewest_extra_agents(Roster(200, 180, 10), lambda extra: extra >= answer, guess) == answer


def test_extra_agents_follow_the_square_root_of_the_load():
    roster = Roster([0, 100, 400], 180, [0, 7, 25])
    assert with_extra_agents(roster, 4).agents.tolist() == [0, 9, 29]
    assert with_extra_agents(roster, -20).agents.tolist() == [0, 1, 5]


def test_too_few_lines_cannot_be_staffed():
    roster, run = steady_roster(200, 180, 6, lines=6), Run(replications=10)
    with pytest.raises(InputError, match="every line busy"):
        staff_by_simulation(roster, run=run)
    assert compare_with_formulas(roster, run=run).with_confidence is None


def test_the_verdict_under_erlang_a_assumptions():
    result = compare_with_formulas(
        steady_roster(4000, 180, 190, patience=120), run=Run(replications=30)
    )
    excess = agents_for_sl(0.8, 20, 4000, 180) - agents_for_sl(0.8, 20, 4000, 180, patience=120)
    assert result.verdict.startswith("Erlang C is pessimistic by ")
    assert result.verdict.endswith(
        f"and asks for {excess} agents too many; Erlang A agrees with the simulated service level "
        "and asks for the right number of agents."
    )


def test_the_verdict_with_forecast_error():
    roster, behaviour = steady_roster(2000, 180, 107), Behaviour(forecast_error=0.1)
    result = compare_with_formulas(roster, behaviour, run=Run(replications=80, warm_up=60))
    short = result.agents(result.on_average) - 107
    assert short > 3
    assert "Erlang C is optimistic" in result.verdict
    assert (
        f"{short} agents too few (with no patience given, Erlang A is the same)" in result.verdict
    )
    assert result.agents(result.fast_formula) == agents_for_confidence(0.8, 20, 2000, 180, 0.9, 0.1)
