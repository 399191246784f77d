"""Staffing speed beside pyworkforce 0.5.4, and the time that one call takes.

pyworkforce declares Python 3.12 but runs on 3.11:

    pip install --ignore-requires-python pyworkforce==0.5.4
"""

import functools
import sys
import timeit
from collections.abc import Callable

import numpy as np
from pyworkforce.queuing import ErlangA, ErlangC

import ccxl

INTERVALS = 35_040
SAMPLED = 24
LOADS = np.linspace(5, 500, INTERVALS)
CALLS = np.random.default_rng(1).permutation(LOADS) * 5  # a quarter hour at 180 s


def seconds(work: Callable[[], object], repeat: int = 5, number: int = 1) -> float:
    return min(timeit.repeat(work, repeat=repeat, number=number)) / number


def check(label: str, figure: float, target: float, *, at_least: bool) -> bool:
    met = figure >= target if at_least else figure <= target
    bound = "at least" if at_least else "at most"
    print(f"{label}: {figure:,.3f} (target {bound} {target:,}) {'ok' if met else 'MISSED'}")
    return met


def year_of_intervals() -> list[bool]:
    def ours(patience: float | None = None, lines: object = None) -> float:
        return seconds(lambda: ccxl.agents_for_sl(0.8, 20, CALLS, 180, 15, patience, lines))

    def their_c() -> list[object]:
        return [ErlangC(calls, 3, 1 / 3, 15).required_positions(0.8) for calls in CALLS.tolist()]

    def their_a() -> list[object]:
        sample = np.quantile(CALLS, (np.arange(SAMPLED) + 0.5) / SAMPLED).tolist()
        return [ErlangA(calls, 3, 1 / 3, 15, 2).required_positions(0.8) for calls in sample]

    slow_c, slow_a = seconds(their_c, 1), seconds(their_a, 1) / SAMPLED
    fast_c, fast_a = ours(), ours(120)
    tight, ample = ours(120, np.ceil(CALLS / 5 * 1.1 + 5)), ours(None, 1000)
    print(f"pyworkforce: Erlang C {slow_c:.1f} s for all {INTERVALS:,} intervals; Erlang A")
    print(f"  {slow_a:.3f} s an interval, timed on {SAMPLED} evenly spread loads and scaled up")
    print(f"ccxl: Erlang C {fast_c:.4f} s, Erlang A {fast_a:.3f} s")
    return [
        check("Erlang C, times as fast", slow_c / fast_c, 300, at_least=True),
        check("Erlang A, times as fast", slow_a * INTERVALS / fast_a, 20_000, at_least=True),
        check("Patience and tight lines / Erlang A", tight / fast_a, 20, at_least=False),
        check("1,000 lines, no patience / Erlang A", ample / fast_a, 20, at_least=False),
    ]


def single_calls() -> list[bool]:
    """Each function at 200 Erlangs; the slowest of Erlang C, Erlang A, lines, and both."""
    several = ccxl.Targets(max_asa=15, max_abandon=0.03, max_occupancy=0.95)
    cases: list[tuple[Callable[..., object], tuple[object, ...], float]] = [
        (ccxl.tsf, (210, 20, 2400), 0.3),
        (ccxl.asa, (210, 2400), 0.3),
        (ccxl.abandon_rate, (210, 2400), 0.3),
        (ccxl.blocking_rate, (210, 2400), 0.3),
        (ccxl.occupancy, (210, 2400), 0.3),
        (ccxl.queue_length, (210, 2400), 0.3),
        (ccxl.queue_metrics, (210, 20, 2400), 0.3),
        (ccxl.wait_percentile, (210, 0.9, 2400), 0.3),
        (ccxl.agents_for_sl, (0.8, 20, 2400), 1),
        (ccxl.agents_for_asa, (10, 2400), 1),
        (ccxl.staff, (several, 2400), 1),
        (ccxl.fractional_agents_for_sl, (0.8, 20, 2400), 1),
        (ccxl.calls_for_sl, (210, 0.8, 20), 1),
        (lambda *rest: ccxl.cost_optimal_agents(17, 5, *rest, 30), (2400,), 1),
    ]
    models = [(patience, lines) for patience in (None, 120) for lines in (None, 240)]
    calls = [
        functools.partial(function, *leading, 300, 60, *model)
        for function, leading, _ in cases
        for model in models
    ]
    # Taking turns spreads each function's trials over the run, past any slow spell of the machine.
    trials = np.array([[seconds(call, 1, 5) for call in calls] for _ in range(100)])
    slowest = 1000 * trials.min(axis=0).reshape(len(cases), -1).max(axis=1)
    names = [case[0].__name__.replace("<lambda>", "cost_optimal_agents") for case in cases]
    return [
        check(f"{name}, ms", figure, case[2], at_least=False)
        for name, figure, case in zip(names, slowest, cases, strict=True)
    ]


if __name__ == "__main__":
    sys.exit(0 if all(single_calls() + year_of_intervals()) else 1)
