"""Time the day model beside a general ODE solver, and time the staffing of a large day.

Run `python benchmarks/day.py [bank-volumes-2003.csv]`. Without the bank's file, a synthetic day
of the same size stands in. The solver gets its best chance: each method runs at the loosest
tolerance that gives every service level to the accuracy asked, on the smallest state space that
does, and the fastest method counts. The target is at the same accuracy, which is the day model's
error bound. A second figure lets the solver err by 1e-5.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse, special
from scipy.integrate import solve_ivp
from threadpoolctl import threadpool_limits

from ccxl.day import Day, evaluate, staff_day

BANK = Path(__file__).parents[2] / "shared" / "data" / "bank-volumes-2003.csv"
AHT, PATIENCE, ANSWER_TIME, SECONDS = 240.0, 180.0, 20.0, 300.0
LOOSE_ACCURACY, LEAST_RATIO, MOST_SECONDS = 1e-5, 20, 2.0
REPEATS = {"LSODA": 5, "BDF": 1, "RK45": 1}


def read_calls(path: Path) -> np.ndarray:
    if path.exists():
        print(f"The first day of {path.name}: 169 intervals of five minutes.")
        return pd.read_csv(path)["Calls"].to_numpy(float)[:169]
    print(f"{path.name} is absent, so this is a synthetic day of 169 five-minute intervals.")
    shape = np.interp(np.arange(169), [0, 12, 34, 110, 168], [90, 130, 380, 300, 80])
    return np.random.default_rng(1).poisson(shape).astype(float)


def solve(calls: np.ndarray, agents: np.ndarray, top: int, method: str, rtol: float) -> np.ndarray:
    """Each interval's service level by solve_ivp, with the exact Jacobian where one is used."""
    callers = np.arange(top + 1)
    chances, levels = np.eye(top + 1)[0], []
    for rate, staff in zip(calls / SECONDS, agents, strict=True):
        ahead, x = (callers - staff).clip(min=0), staff * PATIENCE / AHT
        within = special.betainc(ahead + 1, x + 1, -np.expm1(-ANSWER_TIME / PATIENCE))
        in_time = np.where(callers < staff, 1, within * x / (x + ahead + 1))
        up, down = rate * (callers < top), np.minimum(callers, staff) / AHT + ahead / PATIENCE
        bands = np.array([down, -up - down, up])
        matrix = sparse.dia_array((bands, [1, 0, -1]), shape=(top + 1, top + 1)).tocsc()
        extras: dict[str, Any] = {
            "LSODA": {"jac": lambda t, p, bands=bands: bands, "lband": 1, "uband": 1},
            "BDF": {"jac": matrix},
        }.get(method, {})
        solution = solve_ivp(
            partial(_slope, bands),
            (0, SECONDS),
            chances,
            method,
            rtol=rtol,
            atol=rtol / 1e3,
            **extras,
        )
        chances = solution.y[:, -1]
        levels.append(_mean(solution.t, in_time @ solution.y, (in_time @ matrix) @ solution.y))
    return np.array(levels)


def _slope(bands: np.ndarray, _: float, chances: np.ndarray) -> np.ndarray:
    flows = bands * chances
    change = flows[1]
    change[:-1] += flows[0, 1:]
    change[1:] += flows[2, :-1]
    return change


def _mean(times: np.ndarray, values: np.ndarray, slopes: np.ndarray) -> float:
    """Hermite's rule on the solver's own steps, which costs it nothing."""
    steps = np.diff(times)
    areas = steps * (values[1:] + values[:-1]) / 2 - steps**2 * np.diff(slopes) / 12
    return float(areas.sum() / SECONDS)


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The least CPU time of several runs, and the result."""
    best = np.inf
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        best = min(best, time.process_time() - began)
    return best, result


def fastest_solver(
    calls: np.ndarray, agents: np.ndarray, exact: np.ndarray, error: float, methods: list[str]
) -> float:
    def accurate(top: int, method: str, rtol: float) -> bool:
        return bool(abs(solve(calls, agents, top, method, rtol) - exact).max() <= error)

    tops = range(agents.max() + 40, agents.max() + 400, 10)
    top = next(top for top in tops if accurate(top, "LSODA", error / 100))
    times, first = [], round(-np.log10(error)) - 2
    for method in methods:
        rtol = next(
            rtol for rtol in 10.0 ** -np.arange(first, 12, 0.5) if accurate(top, method, rtol)
        )
        times.append(timed(partial(solve, calls, agents, top, method, rtol), REPEATS[method])[0])
        print(f"  solve_ivp, {method}, {top + 1} states, rtol {rtol:.0e}: {times[-1]:.2f} s")
    return min(times)


def main() -> int:
    calls = read_calls(Path(sys.argv[1]) if sys.argv[1:] else BANK)
    day = Day(calls, AHT, SECONDS / 60, PATIENCE)
    staff_day(day)  # compiles, or loads the compiled code
    staffing_seconds, roster = timed(partial(staff_day, day), 3)
    seconds, metrics = timed(partial(evaluate, day, roster.agents), 30)
    print(f"  ccxl, every measure, error bound {metrics.error_bound:.0e}: {seconds:.4f} s")
    solver = partial(fastest_solver, calls, roster.agents, metrics.service_level)
    ratio = solver(metrics.error_bound, list(REPEATS)) / seconds
    print(f"Evaluating: {ratio:.1f} times the fastest solve_ivp (target: at least {LEAST_RATIO})")
    loose_ratio = solver(LOOSE_ACCURACY, ["LSODA"]) / seconds
    print(f"With the solver allowed {LOOSE_ACCURACY:.0e}: {loose_ratio:.1f} times")
    print(
        f"Staffing, peak {roster.agents.max()} agents: {staffing_seconds:.2f} s "
        f"(target: under {MOST_SECONDS:g} s)"
    )
    return int(ratio < LEAST_RATIO or staffing_seconds >= MOST_SECONDS)


if __name__ == "__main__":
    # Idle BLAS threads spin, which would count against the solver.
    with threadpool_limits(1):
        sys.exit(main())
