"""The Python side of the add-in: what a range costs beyond the model, and what the import loads.

Ranges arrive as pywin32 delivers them, as tuples of rows. Excel's and COM's own time is not here.
"""

import subprocess
import sys
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np

from ccxl.excel import udfs
from ccxl.queueing import agents_for_sl

ROWS = 10_000
CALLS = np.random.default_rng(1).uniform(20, 2000, ROWS).round()
HEAVY = {"pandas", "numba", "openpyxl", "statsmodels"}


def milliseconds(work: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(work, repeat=7, number=1))


def check_range(label: str, cells: list[Any], patience: float | None) -> bool:
    """Against the model on the rows that have an answer."""
    good = np.array([value for value in cells if type(value) is float and value >= 0])
    rows, udf = tuple((value,) for value in cells), vars(udfs)["AgentsForSL"]
    core = milliseconds(lambda: agents_for_sl(0.8, 20, good, 240, 30, patience))
    ours = milliseconds(lambda: udf(0.8, 20.0, rows, 240.0, 30.0, patience))
    target = 2 * core + 20
    print(
        f"{label}: {ours:.1f} ms, core {core:.1f} ms (target at most {target:.1f} ms) "
        f"{'ok' if ours <= target else 'MISSED'}"
    )
    return ours <= target


def check_import() -> bool:
    script = (
        "import sys, xlwings; before = set(sys.modules); import ccxl.excel.udfs;"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    heavy = sorted(HEAVY.intersection(run.stdout.split()))
    print(
        f"Heavy packages loaded beyond xlwings' own: {', '.join(heavy) or 'none'} (target none) "
        f"{'MISSED' if heavy else 'ok'}"
    )
    return not heavy


def main() -> int:
    clean = CALLS.tolist()
    spoilt = list(clean)
    for start, bad in enumerate((-1.0, "closed", -2146826246)):
        spoilt[start::6] = [bad] * len(spoilt[start::6])
    met = [
        check_range("10,000 rows, Erlang C", clean, None),
        check_range("10,000 rows, Erlang A", clean, 180.0),
        check_range("10,000 rows, half of them bad, Erlang C", spoilt, None),
        check_import(),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
