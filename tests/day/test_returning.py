import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ccxl.day import Day, agents_for_load, evaluate, offered_load, redials, returning_load
from ccxl.errors import InputError
from ccxl.queueing import agents_for_sl, queue_metrics


def test_the_offered_load_solves_its_equations():
    rates, ahts = np.array([[0, 0.05], [0.05, 0.08], [0.02, 0.0]]), [300, 360, 240]
    day = Day(rates.mean(axis=1) * 1800, ahts, 30, start=5, arrivals=rates)
    found, levels = offered_load(day, 0.4, 1200), [5, 0]
    for index, ((first, last), aht) in enumerate(zip(rates, ahts, strict=True)):

        def slope(t, y, first=first, last=last, aht=aht):
            served, back = y[0] / aht, y[1] / 1200
            arriving = first + (last - first) * t / 1800
            return [arriving + back - served, 0.4 * served - back, y[0] / 1800, back]

        end = solve_ivp(slope, (0, 1800), [*levels, 0, 0], rtol=1e-11, atol=1e-11).y[:, -1]
        assert [found.erlangs[index], found.returns[index]] == pytest.approx(end[2:], rel=1e-7)
        levels = end[:2]


def test_every_call_comes_back_as_often_as_it_should():
    found = offered_load(Day([100, *[0] * 40], 300), 0.25, 1800)
    assert found.returns.sum() == pytest.approx(100 / 0.75 - 100)
    assert found.erlangs.sum() * 3600 == pytest.approx(100 / 0.75 * 300)


def test_staffing_from_a_steady_load_allows_for_the_returns():
    day = Day([0, 100, 100], 360, start="steady")
    load = returning_load(0.2, 600, day.calls, 360, start="steady")
    assert load == pytest.approx([0, 12.5, 12.5])
    assert agents_for_load(day, load).tolist() == [0, *[agents_for_sl(0.8, 20, 125, 360)] * 2]


@pytest.mark.parametrize(("patience", "lines"), [(120, None), (None, 12), (60, 11)])
def test_redials_are_the_fixed_point_and_the_day_settles_on_it(patience, lines):
    agents = np.array([2, 10, 20])
    attempts = redials(agents, 0.6, 200, 180, 60, patience, lines)
    steady = queue_metrics(agents, 20, attempts, 180, 60, patience, lines)
    lost = steady.abandon_rate + steady.blocking_rate
    assert attempts == pytest.approx(200 + 0.6 * attempts * lost, rel=1e-9)
    day = evaluate(Day([200] * 4, 180, 60, patience, lines, redial_share=0.6), 10)
    assert day.attempts[-1] == pytest.approx(attempts[1], rel=1e-6)
    assert day.service_level[-1] == pytest.approx(steady.service_level[1], abs=1e-6)


def test_redials_at_the_edges():
    assert redials(5, 0.5, 200, 180) == 200
    assert redials(5, 0, 200, 180, patience=60) == 200
    assert redials(5, 0.5, 0, None, patience=60) == 0
    assert redials(0, 0.5, 200, 180, patience=60) == pytest.approx(400)
    with pytest.raises(InputError, match="redial_share is 1"):
        redials(5, 1, 200, 180, patience=60)
