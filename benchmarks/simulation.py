"""The simulator beside a plain SimPy model: 210 agents, 200 Erlangs, patience 300 s.

Each figure is the best of three runs by the clock. Exits with 1 if a target is missed.
"""

import random
import sys
import time
import tracemalloc
from collections.abc import Callable, Generator
from typing import Any

import simpy

from ccxl import abandon_rate
from ccxl.simulation import Run, simulate_roster, steady_roster

AGENTS, CALLS_AN_HOUR, AHT, PATIENCE = 210, 2400, 300, 300
ROUNDS = 3


def simpy_model(hours: float) -> tuple[int, float]:
    """The calls simulated, and the share abandoned."""
    draw, environment = random.Random(1).expovariate, simpy.Environment()
    agents = simpy.Resource(environment, AGENTS)
    counts = {"calls": 0, "abandoned": 0}

    def call() -> Generator[Any, Any, None]:
        with agents.request() as answered:
            # Only callers who must wait get a timer, which spares SimPy most of its events.
            if not answered.triggered:
                yield answered | environment.timeout(draw(1 / PATIENCE))
            if answered.triggered:
                yield environment.timeout(draw(1 / AHT))
            else:
                counts["abandoned"] += 1

    def arrivals() -> Generator[Any, Any, None]:
        while True:
            yield environment.timeout(draw(CALLS_AN_HOUR / 3600))
            counts["calls"] += 1
            environment.process(call())

    environment.process(arrivals())
    environment.run(3600 * hours)
    return counts["calls"], counts["abandoned"] / counts["calls"]


def our_model(hours: float, replications: int, cores: int) -> tuple[int, float]:
    """Warm-up calls are simulated but not counted."""
    roster = steady_roster(CALLS_AN_HOUR, AHT, AGENTS, patience=PATIENCE, hours=hours)
    result = simulate_roster(roster, run=Run(replications=replications, cores=cores))
    return result.calls, result.overall.abandon_rate.mean


def peak_megabytes(hours: float) -> float:
    tracemalloc.start()
    our_model(hours, 2, cores=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    our_model(1, 2, cores=1)  # Compiles, or loads the cache.
    models: dict[str, Callable[[], tuple[int, float]]] = {
        "SimPy": lambda: simpy_model(50),
        "ccxl, one core": lambda: our_model(400, 40, cores=1),
        "ccxl, two cores": lambda: our_model(400, 40, cores=2),
    }
    speeds, abandoned = dict.fromkeys(models, 0.0), {}
    for _ in range(ROUNDS):
        for name, model in models.items():
            started = time.perf_counter()
            calls, abandoned[name] = model()
            speeds[name] = max(speeds[name], calls / (time.perf_counter() - started))

    exact = abandon_rate(AGENTS, CALLS_AN_HOUR, AHT, patience=PATIENCE)
    for name, speed in speeds.items():
        print(f"{name}: {speed:,.0f} calls/s, {abandoned[name]:.2%} abandoned (exact {exact:.2%})")
    small, large = peak_megabytes(100), peak_megabytes(10_000)
    print(f"Peak memory: {small:.1f} MB for 480,000 calls, {large:.1f} MB for 48 million")

    plain, one, two = speeds.values()
    checks = [
        ("One core / SimPy", one / plain, "at least 150", one / plain >= 150),
        ("Two cores / one core", two / one, "at least 1.7", two / one >= 1.7),
        ("Memory for 100 times the calls", large / small, "at most 1.1", large / small <= 1.1),
    ]
    for label, ratio, target, met in checks:
        print(f"{label}: {ratio:,.2f} (target {target}){'' if met else '  MISSED'}")
    return 0 if all(met for *_, met in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
