"""Each call's fate, against a plain event-by-event simulation of the same callers."""

import heapq
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccxl.simulation import (
    Behaviour,
    Lognormal,
    Roster,
    Run,
    call_records,
    replication,
    simulate_roster,
    steady_roster,
)
from ccxl.simulation.replication import Source, Streams

EVERYTHING = Behaviour(
    handle_time=Lognormal(1.2),
    patience_shape=0.8,
    patience_by_place=[200, 100, 50],
    balking=0.1,
    redial=0.6,
    redial_delay=120,
    agent_spread=0.15,
    forecast_error=0.1,
)


def event_by_event(roster, arrivals, seed):
    """The textbook method, with an event list and an explicit queue."""
    streams, count = Streams(seed, 0, 0), len(arrivals)
    work = streams[Source.HANDLE_TIME].standard_exponential(count)
    patience = streams[Source.PATIENCE].standard_exponential(count)
    edges = 60 * np.cumsum(roster.minutes)[:-1]
    events = [(time, "arrive", call) for call, time in enumerate(arrivals)]
    events += [(time, "shift", 0) for time in edges]
    heapq.heapify(events)
    idle, queue, fates = dict.fromkeys(range(roster.agents.max()), 0.0), [], {}
    while events:
        now, kind, who = heapq.heappop(events)
        interval = np.searchsorted(edges, now, side="right")
        if kind == "arrive":
            if len(queue) + roster.agents.max() - len(idle) >= roster.lines[interval]:
                fates[who] = ("blocked", 0)
                continue
            queue.append(who)
            work[who] *= roster.aht[interval]
            heapq.heappush(
                events, (now + patience[who] * roster.patience[interval], "hang up", who)
            )
        elif kind == "hang up" and who in queue:
            queue.remove(who)
            fates[who] = ("abandoned", now - arrivals[who])
        elif kind == "finish":
            idle[who] = now
        while queue and (on_shift := [a for a in idle if a < roster.agents[interval]]):
            agent, call = min(on_shift, key=idle.get), queue.pop(0)
            del idle[agent]
            fates[call] = ("answered", now - arrivals[call])
            heapq.heappush(events, (now + work[call], "finish", agent))
    return zip(*(fates[call] for call in range(count)), strict=True)


@given(
    seed=st.integers(0, 1000),
    patience=st.sampled_from([None, 30, 400]),
    lines=st.sampled_from([None, 3, 8]),
    agents=st.one_of(
        st.lists(st.integers(0, 6), min_size=3, max_size=3).map(lambda a: sorted([*a, 1])),
        st.just([1, 0, 1, 1]),
    ),
)
def test_fates_match_an_event_list(seed, patience, lines, agents):
    """In these rosters no fate turns on which of several idle agents takes a call."""
    roster = Roster([30, 60, 10, 50], [200, 150, 300, 100], agents, 20, patience, lines)
    records = call_records(roster, seed=seed)
    outcomes, waits = event_by_event(roster, records.arrival, seed)
    assert list(outcomes) == records.outcome.tolist()
    assert records.wait == pytest.approx(waits, abs=1e-8)


def test_agents_take_one_call_at_a_time_and_none_off_shift():
    for seed in range(20):
        roster = Roster(150, 240, [12, 12, 7, 3], 30, patience=100)
        records = call_records(roster, seed=seed)
        begins = records.arrival + records.wait
        for agent in range(12):
            mine = records.agent == agent
            ends = begins[mine] + records.handle_time[mine]
            assert (begins[mine][1:] >= ends[:-1] - 1e-9).all()
            assert begins[mine].max() < (math.inf if agent < 3 else 5400 if agent < 7 else 3600)


def test_an_agent_whose_shift_ends_finishes_the_call():
    roster = Roster(100, 1000, [5, 1], 30, patience=60)
    records = call_records(roster, Behaviour(handle_time=Lognormal(0)))
    leaving = records.agent > 0
    assert (records.handle_time[leaving] == 1000).all()
    assert ((records.arrival + records.wait + 1000)[leaving] > 1800).sum() == 4
    found = simulate_roster(roster, run=Run(replications=50)).intervals.occupancy.mean
    assert found.min() > 0.9 and found.max() < 1


def test_the_longest_idle_agent_takes_the_call():
    records = call_records(steady_roster(100, 180, 9, hours=5), Behaviour(agent_spread=0.2))
    free_at = np.zeros(9)
    for agent, arrival, wait, handle_time in zip(
        records.agent, records.arrival, records.wait, records.handle_time, strict=True
    ):
        assert free_at[agent] == pytest.approx(free_at.min())
        assert wait == pytest.approx(max(0, free_at.min() - arrival), abs=1e-8)
        free_at[agent] = arrival + wait + handle_time


def test_every_call_is_accounted_for():
    roster = Roster([30_000, 50_000], 180, [60, 110], minutes=1500, lines=115)
    records = call_records(roster, EVERYTHING)
    first_calls = call_records(roster, Behaviour(forecast_error=0.1)).arrival
    assert np.array_equal(records.arrival[~records.redial], first_calls)
    assert (np.diff(records.arrival) >= 0).all()
    assert set(records.outcome) == {"answered", "abandoned", "blocked"}
    lost = (records.outcome != "answered").sum()
    assert records.redial.sum() == pytest.approx(0.6 * lost, abs=4 * math.sqrt(0.24 * lost))
    assert ((records.agent >= 0) == (records.outcome == "answered")).all()

    result = simulate_roster(roster, EVERYTHING, run=Run(replications=3))
    assert min(result.answered, result.abandoned, result.blocked) > 0
    assert result.calls == result.answered + result.abandoned + result.blocked
    assert result.daily_service_levels[0] == np.mean(
        (records.outcome == "answered") & (records.wait <= 20)
    )


def test_the_size_of_a_block_changes_nothing(monkeypatch):
    roster = steady_roster(300, 180, 12, lines=16, hours=3)
    behaviour = Behaviour(patience_by_place=[90, 60], balking=0.1)
    whole = call_records(roster, behaviour)
    monkeypatch.setattr(replication, "BLOCK_CALLS", 7)
    for name, column in vars(call_records(roster, behaviour)).items():
        assert np.array_equal(column, getattr(whole, name)), name


def test_closed_hours_take_no_calls_and_the_queue_is_cleared():
    start = np.array(["2025-03-03T09:00", "2025-03-03T10:00", "2025-03-04T09:00"], "datetime64[s]")
    roster = Roster([200, 0, 50], [180, np.nan, 180], [5, 0, 5], lines=40, start=start)
    records = call_records(roster, Behaviour(redial=0.9, redial_delay=3000))
    assert not ((records.arrival > 3600) & (records.arrival < 86_400)).any()
    assert "abandoned" not in records.outcome
    assert 3600 < (records.arrival + records.wait)[records.interval == 0].max() < 7200
    assert len(simulate_roster(roster, run=Run(replications=5)).daily_service_levels) == 10


def test_a_night_shift_is_one_day_and_a_centre_that_never_closes_has_calendar_days():
    def days(hours):
        start = np.datetime64("2025-03-03T00") + np.array(hours, "timedelta64[h]")
        return Roster(10, 180, 2, start=start).days.tolist()

    assert days([22, 23, 24, 25, 46, 47, 48]) == [0, 0, 0, 0, 1, 1, 1]
    assert days(range(20, 50)) == [0] * 4 + [1] * 24 + [2] * 2


def test_the_hour_that_repeats_when_clocks_go_back_is_simulated_twice():
    start = [f"2025-10-26T{clock}" for clock in ("01:00", "01:30", "01:00", "01:30", "02:00")]
    assert Roster(10, 180, 2, 30, start=start).offsets.tolist() == [0, 30, 60, 90, 120]


def test_with_no_agents_callers_are_cut_off_at_closing():
    records = call_records(Roster(50, 180, 0))
    assert set(records.outcome) == {"abandoned"}
    assert records.arrival + records.wait == pytest.approx(3600)


def test_forecast_error_is_drawn_once_a_day():
    hours = np.arange(300)[:, None] * 24 + [9, 10]
    start = np.datetime64("2025-01-01T00") + hours.ravel().astype("timedelta64[h]")
    records = call_records(Roster(1000, 1, 5, start=start), Behaviour(forecast_error=0.2))
    counts = np.bincount(records.interval).reshape(300, 2) / 1000
    assert counts.std() == pytest.approx(0.2, abs=0.03)
    assert np.diff(counts).std() == pytest.approx(math.sqrt(2 / 1000), rel=0.2)
