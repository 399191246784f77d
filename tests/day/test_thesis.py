from dataclasses import replace

import numpy as np
import pytest

from ccxl.day import STANDARD_SCENARIOS, Scenario, agents_for_load, evaluate, staff_day, stress
from ccxl.queueing import tsf
from tests.day.clarke import (
    APPENDIX_E,
    HOURLY_RATES,
    TABLE_4_1,
    TABLE_7_1,
    TWO_HOURLY_RATES,
    case_study,
    day_through,
)

OPENING_ONLY = [30, *[None] * 7]
RECOVERY = {2: None, 3: 60, 4: OPENING_ONLY, 5: 30, 6: None, 7: 60, 8: OPENING_ONLY, 9: 30}


def in_basis_points(shares):
    return np.round(np.asarray(shares) * 1e4).tolist()


def appendix_row(metrics):
    levels = metrics.service_level
    return np.array([levels.min(), levels.mean(), levels.max(), metrics.overall.service_level])


def method(number, **rules):
    day = case_study(1.1 if number >= 6 else 1.0, **rules)
    return staff_day(day, recovery_minutes=RECOVERY[number]).agents.tolist()


def test_table_4_1():
    steps = day_through(HOURLY_RATES, 1, sloping=False)
    agents = agents_for_load(steps, steps.erlangs)
    assert agents.tolist() == TABLE_4_1["agents"]
    assert in_basis_points(tsf(agents, 20, steps.calls, 450)) == TABLE_4_1["expected"]
    assert in_basis_points(evaluate(steps, agents).service_level) == TABLE_4_1["example 1"]
    # The thesis does not say what state example 2 opens in, which decides its first hour.
    sloping = evaluate(day_through(HOURLY_RATES, 1), agents).service_level
    assert in_basis_points(sloping)[1:] == TABLE_4_1["example 2"][1:]


def test_method_1_is_erlang_c():
    assert agents_for_load(case_study(), case_study().erlangs).tolist() == TABLE_7_1[1]


@pytest.mark.parametrize(("number", "uplift", "slots"), [(2, 0, 139), (6, 0.1, 151)])
def test_methods_2_and_6_are_found_and_proved_optimal(number, uplift, slots):
    assert staff_day(case_study(), uplift=uplift).agents.tolist() == TABLE_7_1[number]
    best = staff_day(case_study(), uplift=uplift, method="optimal", time_limit=600)
    assert (best.agents.sum(), best.cost, best.proved_optimal) == (slots, 2 * slots, True)


@pytest.mark.parametrize("number", range(2, 9))
def test_eigenvalue_methods_reproduce_with_52_lines(number):
    assert method(number, lines=52) == TABLE_7_1[number]


def test_the_documented_totals_of_the_eigenvalue_methods():
    numbers = (3, 4, 5, 7, 8, 9)
    assert [sum(method(n)) for n in numbers] == [144, 143, 152, 157, 156, 165]
    assert [sum(method(n, lines=52)) for n in numbers] == [141, 142, 145, 153, 155, 159]


def test_table_7_3():
    found = staff_day(case_study(lines=52), uplift=0.1, recovery_minutes=60)
    assert found.fixed.tolist() == [19, 24, 24, 21, 20, 13, 11, 9]
    assert found.flexible.tolist() == [0, 2, 2, 2, 2, 1, 1, 1]


@pytest.mark.parametrize("number", TABLE_7_1)
@pytest.mark.parametrize(("scenario", "tolerance"), [(1, 0.001), (2, 0.008), (4, 0.001)])
def test_appendix_e(scenario, tolerance, number):
    printed = np.array(APPENDIX_E[scenario][number - 1]) / 1e4
    if (scenario, number) in ((1, 6), (1, 7)):
        # Both print a highest interval of 0.9496. Scenarios 4 and 5 print the intervals' values.
        printed[2] = {6: 0.9449, 7: 0.9472}[number]
    found = stress(case_study(), TABLE_7_1[number], STANDARD_SCENARIOS[scenario - 1])
    assert appendix_row(found) == pytest.approx(printed, abs=tolerance)


@pytest.mark.parametrize("number", TABLE_7_1)
def test_the_sizes_given_to_the_two_scenarios_that_are_only_drawn(number):
    swing = stress(case_study(), TABLE_7_1[number], STANDARD_SCENARIOS[2])
    assert appendix_row(swing) * 1e4 == pytest.approx(APPENDIX_E[3][number - 1], abs=90)
    rates = TWO_HOURLY_RATES.copy()
    rates[3] *= 1 + STANDARD_SCENARIOS[4].rush
    lunchtime = evaluate(day_through(rates, 2), TABLE_7_1[number])
    assert appendix_row(lunchtime) * 1e4 == pytest.approx(APPENDIX_E[5][number - 1], abs=90)


@pytest.mark.parametrize(("number", "lowest"), [(1, 0.1877), (2, 0.4283), (8, 0.8431)])
def test_the_lowest_instant_of_table_7_2(number, lowest):
    found = evaluate(case_study(), TABLE_7_1[number]).lowest_service_level.min()
    assert found == pytest.approx(lowest, abs=0.001)


def test_the_standard_backlog_is_the_thesis_40_callers():
    scaled = stress(case_study(), TABLE_7_1[2], STANDARD_SCENARIOS[3])
    assert scaled.instants.queue_length[0] == pytest.approx(40 - 17)
    given = stress(case_study(), TABLE_7_1[2], Scenario("Backlog", backlog=40))
    started = evaluate(replace(case_study(), start=40), TABLE_7_1[2])
    assert given.service_level == pytest.approx(started.service_level, abs=1e-8)
