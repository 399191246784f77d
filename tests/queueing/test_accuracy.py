"""The core against 30-digit arithmetic, to 1e-9."""

import itertools

import mpmath as mp
import numpy as np
import pytest

import ccxl
from ccxl.queueing.arguments import DEFINITIONS
from tests.support import oracle


def assert_matches(exact, agents, load, aht, patience, lines, answer_time):
    traffic = (load * 3600 / aht, aht, 60, patience, lines)
    found = vars(ccxl.queue_metrics(agents, answer_time, *traffic))
    for name, value in exact.items():
        if name in DEFINITIONS:
            level = ccxl.tsf(agents, answer_time, *traffic, name)
            assert level == pytest.approx(value, abs=1e-9), name
        else:
            assert found[name] == pytest.approx(value, rel=1e-9, abs=1e-20), name


STAFFING = {
    "tenfold overload": lambda load: load / 10,
    "critical": lambda load: load,
    "light": lambda load: load + 5 * load**0.5 + 0.5,
}


@pytest.mark.parametrize("staffing", STAFFING)
@pytest.mark.parametrize(
    ("load", "patience"), list(itertools.product([0.001, 7, 1e5], [1, 120, 36_000]))
)
def test_the_corners_of_the_range(load, patience, staffing):
    agents = STAFFING[staffing](load)
    # In overload, this is the wait around which the service level turns.
    answer_time = 20 + patience * max(np.log(load / agents), 0)
    exact = oracle.by_integral(agents, load, 180, patience, answer_time)
    assert_matches(exact, agents, load, 180, patience, None, answer_time)


@pytest.mark.parametrize("seed", range(20))
def test_inside_the_range(seed):
    rng = np.random.default_rng(seed)
    load, patience, aht = 10 ** rng.uniform([-3, 0, 1], [5, 4.556, 3.5])
    agents = max(load + rng.uniform(-4, 4) * load**0.5, load / 10)
    answer_time = rng.choice([0, 5, 20, 300])
    exact = oracle.by_integral(agents, load, aht, patience, answer_time)
    assert_matches(exact, agents, load, aht, patience, None, answer_time)


@pytest.mark.parametrize(
    ("agents", "load", "patience", "lines", "answer_time"),
    [
        (1, 0.001, None, 3, 20),
        (1, 10, 1, 4, 1),
        (5, 5, None, 5, 20),
        (10, 10, None, 40, 20),
        (10, 100, None, 60, 850),
        (10, 100, 600, 90, 500),
        (20, 5, 60, 90, 20),
        (210, 200, 300, 240, 20),
        (3000, 3010, 36_000, 3070, 3),
        (100_000, 99_900, 30, 100_040, 0.05),
    ],
)
def test_limited_lines(agents, load, patience, lines, answer_time):
    exact = oracle.by_states(agents, load, 180, patience, lines, answer_time)
    assert_matches(exact, agents, load, 180, patience, lines, answer_time)


@pytest.mark.parametrize("load", [0.001, 0.7, 30, 999, 1e5])
@pytest.mark.parametrize("grade", [-40, -6, -0.3, 0.01, 1, 6])
def test_erlang_b_and_c(load, grade):
    agents = max(load + grade * load**0.5, load / 10)
    blocked = oracle.erlang_b(agents, load)
    assert ccxl.erlang_b(agents, load) == pytest.approx(float(blocked), rel=1e-9)
    waiting = blocked / (1 - mp.mpf(load) / agents * (1 - blocked)) if grade > 0 else 1
    assert ccxl.erlang_c(agents, load) == pytest.approx(float(waiting), rel=1e-9)


@pytest.mark.parametrize(("patience", "lines"), [(None, None), (120, None), (None, 70), (40, 58)])
def test_the_percentile_leaves_that_share_waiting(patience, lines):
    wait = ccxl.wait_percentile(50, 0.9, 2880, 60, 60, patience, lines)
    exact = oracle.by_states(50, 48, 60, patience, lines or 650, wait)
    admitted = 1 - exact["blocking_rate"]
    longer = (admitted - exact["virtual"]) * np.exp(-wait / (patience or np.inf))
    assert longer / admitted == pytest.approx(0.1, abs=1e-9)


def test_elasticities_match_the_oracle():
    found = ccxl.elasticities("abandon_rate", 50, 20, 2880, 60, patience=120)

    def slope(agents=0, calls=0, aht=0, patience=0):
        def at(step):
            up = np.exp(step * np.array([agents, calls + aht, aht, patience]))
            return oracle.by_integral(*(up * [50, 48, 60, 120]), 20)["abandon_rate"]

        return np.log(at(1e-5) / at(-1e-5)) / 2e-5

    for name in ("agents", "calls", "aht", "patience"):
        assert getattr(found, name) == pytest.approx(slope(**{name: 1}), rel=1e-6)
    assert found.lines == 0
