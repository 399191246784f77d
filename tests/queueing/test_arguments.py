"""Edges, units, shapes and errors of the public functions."""

import datetime
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ccxl


@pytest.mark.parametrize("aht", [180, 0, None, math.nan])
def test_no_calls(aht):
    assert ccxl.agents_for_sl(0.8, 20, 0, aht) == 0
    assert ccxl.fractional_agents_for_sl(0.8, 20, 0, aht) == 0
    assert ccxl.staff(ccxl.Targets(), 0, aht).binding == "none"
    for agents in (0, 5):
        found = vars(ccxl.queue_metrics(agents, 20, 0, aht, patience=60, lines=9))
        assert found == dict.fromkeys(found, 0) | {"service_level": 1}
        assert ccxl.wait_percentile(agents, 0.9, 0, aht) == 0


def test_overload_and_no_agents():
    for agents in (0, 9, 10):
        assert ccxl.erlang_c(agents, 10) == 1
        assert ccxl.tsf(agents, 20, 200, 180) == 0
        assert ccxl.asa(agents, 200, 180) == math.inf
        assert ccxl.occupancy(agents, 200, 180) == pytest.approx(1)
    assert ccxl.abandon_rate(0, 200, 180, patience=60) == pytest.approx(1)
    assert ccxl.blocking_rate(0, 200, 180, lines=5) == pytest.approx(1)
    assert ccxl.erlang_b([0, 0, 3], [5, 0, 0]).tolist() == [1, 1, 0]
    assert ccxl.calls_for_sl(0, 0.8, 20, 180) == 0


def test_staff_to_schedule_has_no_floating_point_error():
    for percent in range(100):
        exact = [math.ceil(agents / (1 - Fraction(percent, 100))) for agents in range(400)]
        assert ccxl.staff_to_schedule(np.arange(400), percent / 100).tolist() == exact


def test_a_service_level_that_is_just_reached_adds_no_agent():
    agents = np.arange(11, 25)
    for patience in (None, 120):
        levels = ccxl.tsf(agents, 20, 200, 180, patience=patience)
        assert (ccxl.agents_for_sl(levels, 20, 200, 180, patience=patience) == agents).all()


def test_results_take_the_form_of_the_arguments():
    assert type(ccxl.tsf(np.float32(14), 20, np.int64(200), 180)) is float
    assert type(ccxl.agents_for_sl(0.8, 20, 200, 180)) is int
    assert ccxl.erlang_c([[11], [12]], [8, 9, 10]).shape == (2, 3)
    assert ccxl.agents_for_sl(0.8, 20, [], 180).shape == (0,)
    calls = pd.Series([100, 200], index=["a", "b"])
    assert ccxl.agents_for_sl(0.8, 20, calls, 180).to_dict() == {"a": 8, "b": 14}
    frame = calls.to_frame("sales")
    assert ccxl.erlangs(frame, 180).to_dict() == {"sales": {"a": 5, "b": 10}}


def test_timedeltas_are_durations():
    expected = ccxl.tsf(14, 20, 100, 180, 30, 120)
    minutes = datetime.timedelta(minutes=1)
    found = ccxl.tsf(
        14,
        np.timedelta64(20, "s"),
        100,
        pd.Series([3 * minutes]),
        30 * minutes,
        pd.Timedelta("2min"),
    )
    assert found.tolist() == [expected]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ccxl.tsf(-1, 20, 200, 180), "agents is -1. It must be a number from 0"),
        (lambda: ccxl.tsf(14, 20, "200", 180), "calls is '200'"),
        (lambda: ccxl.tsf(14, 20, True, 180), "calls is True"),
        (lambda: ccxl.tsf(14, 20, [1, math.nan], 180), r"calls is blank \(NaN\) at position 1"),
        (lambda: ccxl.tsf(14, 20, 200, 0), "aht is 0. It must be a number of seconds above 0"),
        (lambda: ccxl.tsf(14, 20, 0, "x"), "aht is 'x'"),
        (lambda: ccxl.tsf(14, 20, 200, 180, patience=0), "patience is 0"),
        (lambda: ccxl.tsf(14, 20, 200, 180, lines=0), "lines is 0"),
        (lambda: ccxl.tsf(14, 20, 200, 180, definition="best"), "one of offered, answered"),
        (lambda: ccxl.tsf([1, 2], 20, [1, 2, 3], 180), "do not match in size"),
        (lambda: ccxl.tsf(14, 20, 1e11, 180), "at most 10,000,000 Erlangs"),
        (lambda: ccxl.tsf(datetime.timedelta(1), 20, 200, 180), "agents is 1 day"),
        (lambda: ccxl.agents_for_sl(80, 20, 200, 180), "service_level is 80"),
        (lambda: ccxl.agents_for_sl(1, 20, 200, 180), "no staffing gives exactly 0% or 100%"),
        (lambda: ccxl.agents_for_sl(0.8, 20, 200, 180, lines=5), "lines is 5. That is too few"),
        (lambda: ccxl.agents_for_abandon(0.03, 200, 180), "needs a patience"),
        (lambda: ccxl.lines_for_blocking(10, 0.01, agents=8), "cannot carry"),
        (lambda: ccxl.staff_to_schedule(10, 1), "shrinkage is 1"),
        (lambda: ccxl.mean_patience(0, 10), "abandon_rate is 0"),
        (lambda: ccxl.Targets(service_level=None), "no target"),
        (lambda: ccxl.elasticities("joy", 14, 20, 200, 180), "measure is 'joy'"),
        (lambda: ccxl.erlangs(pd.Series([1], [0]), pd.Series([1], [1])), "different indexes"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ccxl.InputError, match=message):
        call()


def test_an_error_marks_the_elements_at_fault():
    with pytest.raises(ValueError, match="too few") as caught:
        ccxl.agents_for_sl(0.8, 20, [20, 2000, 30, 900], 180, lines=10)
    assert caught.value.where.tolist() == [False, True, False, True]
