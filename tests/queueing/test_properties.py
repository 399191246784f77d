"""What must hold everywhere: ranges, monotonicity, minimality, and the limits between models."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import ccxl
from ccxl.queueing.arguments import DEFINITIONS

NOISE = 1e-10


def log_uniform(low, high):
    return st.floats(np.log(low), np.log(high)).map(lambda power: float(np.exp(power)))


@st.composite
def traffic(draw, most=3000):
    """Calls, handle time, minutes, patience and lines."""
    load, aht = draw(log_uniform(0.001, most)), draw(log_uniform(10, 3600))
    lines = draw(st.none() | st.floats(0, 8).map(lambda z: np.ceil(load + z * load**0.5) + 1))
    return load * 3600 / aht, aht, 60, draw(st.none() | log_uniform(1, 36_000)), lines


def load_of(case):
    return ccxl.erlangs(*case[:3])


def test_nothing_is_nan_or_out_of_range():
    rng = np.random.default_rng(0)
    count = 6000
    load, aht, patience = 10 ** rng.uniform([-3, 1, 0], [5, 3.6, 4.556], (count, 3)).T
    near = np.maximum(load + rng.normal(0, 3, count) * load**0.5, 0)
    agents = np.where(rng.random(count) < 0.5, near, load * 10 ** rng.uniform(-1, 2, count))
    patience[rng.random(count) < 0.2] = np.inf
    lines = np.where(
        rng.random(count) < 0.5, 1 + agents * 10 ** rng.uniform(-0.1, 0.5, count), np.inf
    )
    rest = (load * 3600 / aht, aht, 60, patience, lines)
    time = rng.choice([0, 1, 20, 600, 36_000], count)
    endless = (agents == 0) | ((agents <= load) & (patience == np.inf) & (lines == np.inf))
    for definition in DEFINITIONS:
        for name, values in vars(ccxl.queue_metrics(agents, time, *rest, definition)).items():
            bounded = name not in ("erlangs", "asa", "mean_wait", "queue_length")
            assert ((values >= 0) & (values <= (1 if bounded else np.inf))).all(), name
            assert np.isfinite(values[~endless]).all(), name
    assert sum(vars(ccxl.call_split(agents, time, 5, *rest)).values()) == approx(1, abs=1e-9)
    waits = ccxl.wait_percentile(agents, 0.9, *rest)
    assert (waits >= 0).all()
    assert np.isfinite(waits[~endless]).all()


@given(traffic(), st.sampled_from([0, 20, 300]))
def test_more_agents_never_make_service_worse(case, time):
    load = load_of(case)
    agents = np.maximum(load + np.linspace(-4, 6, 120) * max(load**0.5, 0.5), 0)
    found = ccxl.queue_metrics(agents, time, *case)
    assert np.diff(found.service_level).min() > -NOISE
    assert np.diff(ccxl.tsf(agents, time, *case, "answered")).min() > -NOISE
    for name in ("asa", "abandon_rate", "occupancy", "queue_length"):
        values = getattr(found, name)
        assert (values[1:] <= values[:-1] * (1 + NOISE) + NOISE).all(), name


@given(traffic(), st.sampled_from(DEFINITIONS))
def test_service_rises_with_answer_time_and_falls_with_calls(case, definition):
    agents = load_of(case) + 0.5
    by_time = ccxl.tsf(agents, np.linspace(0, 200, 20), *case, definition)
    by_calls = ccxl.tsf(agents, 20, case[0] * np.linspace(0.5, 2, 20), *case[1:], definition)
    assert np.diff(by_time).min() > -NOISE
    assert np.diff(by_calls).max() < NOISE


@given(traffic(300))
def test_measures_are_continuous_at_whole_agents(case):
    agents = np.ceil(load_of(case)) + 1 + np.array([-1e-9, 0, 1e-9])
    for name, values in vars(ccxl.queue_metrics(agents, 20, *case)).items():
        assert values == approx(values[1], rel=1e-5, abs=1e-5), name


@given(traffic(200), st.floats(0.3, 0.99), st.sampled_from(DEFINITIONS), st.booleans())
def test_staffing_is_the_true_minimum(case, level, definition, several):
    extra = {"max_asa": 15, "max_abandon": 0.04, "max_occupancy": 0.9} if several else {}
    counts = np.arange(1, 500)
    found = ccxl.queue_metrics(counts, 20, *case, definition)
    meets = {"service_level": found.service_level >= level * (1 - 1e-12)}
    for name, limit in extra.items():
        measure = {"max_abandon": "abandon_rate"}.get(name, name.removeprefix("max_"))
        meets[name] = getattr(found, measure) <= limit * (1 + 1e-12)
    enough = np.logical_and.reduce(list(meets.values()))
    targets = ccxl.Targets(level, 20, definition=definition, **extra)
    if not enough.any():
        with pytest.raises(ccxl.InputError, match="too few"):
            ccxl.staff(targets, *case)
        return
    staffing = ccxl.staff(targets, *case)
    assert staffing.agents == counts[enough][0]
    assert staffing.agents == 1 or not meets[staffing.binding][staffing.agents - 2]


def test_fewer_agents_than_lines_can_be_the_only_answer():
    case = (1000, 360, 60, 5, 100, "exclude_short")
    levels = ccxl.tsf(np.arange(1, 101), 20, *case)
    assert levels[-1] < 0.95
    assert ccxl.agents_for_sl(0.95, 20, *case) == 1 + np.argmax(levels >= 0.95)


@pytest.mark.parametrize(("patience", "lines"), [(None, None), (120, None), (None, 1e5), (60, 1e5)])
def test_an_array_gives_what_each_scalar_gives(patience, lines):
    calls = np.concatenate([[0], np.geomspace(0.01, 1e6, 60)])
    targets = ccxl.Targets(0.99, 2, max_occupancy=0.97)
    together = ccxl.staff(targets, calls, 180, 60, patience, lines)
    alone = [ccxl.staff(targets, count, 180, 60, patience, lines) for count in calls]
    assert together.agents.tolist() == [each.agents for each in alone]
    assert together.binding.tolist() == [each.binding for each in alone]


@given(traffic(), st.floats(0.3, 0.95))
def test_the_inverse_functions_invert(case, level):
    assume(case[4] is None or ccxl.erlang_b(case[4], load_of(case)) < 1 - level)
    whole = ccxl.agents_for_sl(level, 20, *case)
    fraction = ccxl.fractional_agents_for_sl(level, 20, *case)
    assert np.ceil(fraction) == whole
    assert ccxl.tsf(fraction, 20, *case) == approx(level, abs=1e-8)
    calls = ccxl.calls_for_sl(whole, level, 20, *case[1:])
    assert ccxl.tsf(whole, 20, calls, *case[1:]) == approx(level, abs=1e-8)
    assert ccxl.agents_for_sl(level, 20, calls, *case[1:]) == whole


@given(traffic(), st.floats(0.001, 0.2))
def test_single_targets_and_lines_are_minimal(case, limit):
    calls, aht, _, patience, _ = case
    agents = ccxl.agents_for_asa(100 * limit, *case)
    assert ccxl.asa(agents, *case) <= 100 * limit < ccxl.asa(agents - 1, *case)
    if patience:
        agents = ccxl.agents_for_abandon(limit, *case)
        assert ccxl.abandon_rate(agents, *case) <= limit
        assert agents == 1 or ccxl.abandon_rate(agents - 1, *case) > limit
    load = load_of(case)
    lines = ccxl.lines_for_blocking(load, limit)
    assert ccxl.erlang_b(lines, load) <= limit * (1 + NOISE) < ccxl.erlang_b(lines - 1, load)
    lines = ccxl.lines_for_blocking(load, limit, np.ceil(load), aht, patience)
    blocked = ccxl.blocking_rate(
        np.ceil(load), calls, aht, 60, patience, [lines, max(lines - 1, 1)]
    )
    assert blocked[0] <= limit * (1 + NOISE)
    assert lines == 1 or blocked[1] > limit


@given(log_uniform(0.01, 3000), st.floats(0.3, 4))
def test_the_models_meet_at_their_limits(load, grade):
    agents, calls = load + grade * load**0.5 + 0.1, load * 20
    plain = vars(ccxl.queue_metrics(agents, 20, calls, 180))
    for far in ({"patience": 1e13}, {"lines": 1e8}):
        assert vars(ccxl.queue_metrics(agents, 20, calls, 180, **far)) == approx(
            plain, rel=1e-6, abs=1e-9
        )
    lost = ccxl.erlang_b(agents, load)
    assert ccxl.abandon_rate(agents, load / 1e4, 3.6e7, patience=0.001) == approx(lost, rel=1e-5)
    if agents >= 1:
        assert ccxl.blocking_rate(agents, calls, 180, lines=agents) == approx(lost, rel=1e-9)
        assert ccxl.blocking_rate(agents + 3, calls, 180, lines=agents) == approx(lost, rel=1e-9)


@given(traffic())
def test_mean_patience_recovers_the_patience(case):
    assume(case[3])
    found = ccxl.queue_metrics(load_of(case), 20, *case[:4])
    assert ccxl.mean_patience(found.abandon_rate, found.mean_wait) == approx(case[3])
