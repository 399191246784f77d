"""The day as plain array functions, with arguments in the order of the cell functions.

Arguments by interval are one value, or a row or column in time order.
"""

from typing import Any

import numpy as np

from ccxl.day.evaluation import DayMetrics, evaluate
from ccxl.day.forecast import Day
from ccxl.day.kernels import Floats
from ccxl.day.returning import offered_load
from ccxl.day.staffing import staff_day
from ccxl.queueing import Targets


def day_metrics(
    agents: Any,
    answer_time: float,
    calls: Any,
    aht: Any,
    interval_minutes: Any = 60,
    patience: Any = None,
    lines: Any = None,
    definition: str = "offered",
    start: Any = "empty",
    **rules: Any,
) -> DayMetrics:
    """What a roster delivers when queues carry over. `rules` are further fields of `Day`.

    It solves dp/dt = A(t) p (Clarke 2007, chapter 3); see `evaluate`.

    >>> day_metrics([11, 19, 24], 20, [60, 115, 155], 450, start="steady").service_level.round(4)
    array([0.8495, 0.8954, 0.854 ])
    """
    if np.ndim(agents) and not isinstance(calls, list | tuple) and np.size(calls) == 1:
        calls = np.full(np.size(agents), np.ravel(calls)[0])
    day = Day(calls, aht, interval_minutes, patience, lines, start=start, **rules)
    return evaluate(day, agents, answer_time, definition)


def day_agents(
    service_level: Any,
    answer_time: float,
    calls: Any,
    aht: Any,
    interval_minutes: Any = 60,
    patience: Any = None,
    lines: Any = None,
    definition: str = "offered",
    start: Any = "empty",
    uplift: Any = 0,
    backlog: int = 0,
    recovery_minutes: Any = None,
    **rules: Any,
) -> np.ndarray:
    """For each interval in turn, the fewest agents that meet the target with the queue inherited.

    This is the method of Clarke (2007), section 6.3; see `staff_day`.

    >>> day_agents(0.8, 20, [60, 115, 155, 145], 450, start="steady")
    array([11, 18, 24, 23])
    """
    day = Day(calls, aht, interval_minutes, patience, lines, start=start, **rules)
    targets = Targets(service_level, answer_time, definition=definition)
    return staff_day(
        day, targets, uplift=uplift, backlog=backlog, recovery_minutes=recovery_minutes
    ).agents


def returning_load(
    return_share: float,
    return_delay: float,
    calls: Any,
    aht: Any,
    interval_minutes: Any = 60,
    start: Any = "empty",
) -> Floats:
    """Each interval's Erlangs when served callers ring again. `offered_load` has the equations.

    >>> returning_load(0.5, 1800, [100, 100], 360, start="steady").round(6)
    array([20., 20.])
    """
    day = Day(calls, aht, interval_minutes, start=start)
    return offered_load(day, return_share, return_delay).erlangs
