"""What a given number of agents delivers.

Durations are seconds or timedeltas, `calls` is per interval, and shares are fractions. Without
`patience` nobody hangs up. `lines` counts calls in service plus calls waiting. Every function
broadcasts, returns a scalar for scalars and keeps a pandas index.

The model is M/M/n/K+M: Mandelbaum and Zeltyn (2005), "The Palm/Erlang-A queue", appendix A, with
the line limit of Smith and Schormans (2017), "Holistic assessment of call centre performance".
"""

from dataclasses import dataclass, fields

import numpy as np

from ccxl.queueing.arguments import (
    AMOUNT,
    POSITIVE_SECONDS,
    Arguments,
    Values,
    check_definition,
)
from ccxl.queueing.loss import blocked_share
from ccxl.queueing.model import measures, queue_of
from ccxl.queueing.state import Queue

_IN_SECONDS = ("asa", "mean_wait")


@dataclass(frozen=True)
class QueueMetrics:
    """Every measure of an interval.

    `asa` is over answered calls, and `mean_wait` over all calls that get a line. The shares that
    wait, abandon and are blocked are of all calls; a blocked call does not wait.
    """

    erlangs: Values
    service_level: Values
    asa: Values
    mean_wait: Values
    wait_probability: Values
    abandon_rate: Values
    blocking_rate: Values
    occupancy: Values
    queue_length: Values


MEASURES = tuple(field.name for field in fields(QueueMetrics))[1:]


def erlangs(calls: Values, aht: Values, interval_minutes: Values = 60) -> Values:
    """The load: calls x aht / interval, the mean number of agents that the calls would keep busy.

    >>> erlangs(200, 180)
    10.0
    """
    given = Arguments(calls=calls, aht=aht, interval_minutes=interval_minutes)
    return given.result(given.load())


def erlang_b(lines: Values, erlangs: Values) -> Values:
    """Share of calls blocked when none can wait: B = a^n e^-a / Gamma(n + 1, a).

    >>> round(erlang_b(32.4, 30), 7)
    0.0897575
    """
    given = Arguments({"lines": AMOUNT}, lines=lines, erlangs=erlangs)
    return given.result(blocked_share(given["lines"], given["erlangs"]))


def erlang_c(agents: Values, erlangs: Values) -> Values:
    """Share of calls that wait when nobody hangs up: C = B / (1 - (a/n)(1 - B)), or 1 in overload.

    >>> round(erlang_c(14, 10), 6)
    0.174132
    """
    return erlang_a(agents, erlangs, 1, None)


def erlang_a(agents: Values, erlangs: Values, aht: Values, patience: Values) -> Values:
    """Share of calls that wait when callers hang up: A B / (1 + (A - 1) B).

    A is Palm's sum over the queue's lengths (Mandelbaum and Zeltyn, equation A.1).

    >>> round(erlang_a(210, 200, 300, 300), 4)
    0.2488
    """
    given = Arguments(agents=agents, erlangs=erlangs, aht=aht, patience=patience)
    load, handle_time = given["erlangs"], given["aht"]
    given.refuse(~(handle_time > 0) & (load > 0), "aht", f"It must be {POSITIVE_SECONDS.allowed}.")
    impatience = np.where(load > 0, handle_time / given["patience"], 0)
    queue = Queue(given["agents"], load, impatience, np.full_like(load, np.inf))
    return given.result(measures(queue, ["wait_probability"])[0])


def _take(
    names: tuple[str, ...],
    agents: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values,
    patience: Values,
    lines: Values,
    answer_time: Values = 0,
    definition: str = "offered",
) -> list[Values]:
    check_definition(definition)
    given = Arguments(
        agents=agents,
        answer_time=answer_time,
        calls=calls,
        aht=aht,
        interval_minutes=interval_minutes,
        patience=patience,
        lines=lines,
    )
    queue = queue_of(given)
    results = measures(queue, names, given["answer_time"] / given["aht"], definition)
    taken = [
        given.result(values * given["aht"] if name in _IN_SECONDS else values)
        for name, values in zip(names, results, strict=True)
    ]
    return [given.result(queue.load), *taken]


def tsf(
    agents: Values,
    answer_time: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
    definition: str = "offered",
) -> Values:
    """The service level. Under Erlang C it is 1 - C exp(-(n - a) t / aht).

    `definition` says what the calls answered within `answer_time` are a share of: all calls
    ("offered"), answered calls ("answered"), or all but those that hang up within `answer_time`
    ("exclude_short"). "virtual" is the share that would be in time if that caller never hung up.

    >>> round(tsf(14, 20, 200, 180), 6), round(tsf(180, 20, 4000, 180, patience=120), 6)
    (0.88835, 0.687629)
    """
    traffic = (calls, aht, interval_minutes, patience, lines)
    return _take(("service_level",), agents, *traffic, answer_time, definition)[1]


def asa(
    agents: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
) -> Values:
    """Mean wait of answered calls, in seconds. Under Erlang C it is C aht / (n - a).

    It is infinite with no agents, and in overload with no patience and no line limit.

    >>> round(asa(14, 200, 180), 6)
    7.835937
    """
    return _take(("asa",), agents, calls, aht, interval_minutes, patience, lines)[1]


def abandon_rate(
    agents: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
) -> Values:
    """Share of all calls that hang up: mean queue length / (arrival rate x patience).

    >>> round(abandon_rate(400, 6000, 240, patience=240), 4)
    0.0199
    """
    return _take(("abandon_rate",), agents, calls, aht, interval_minutes, patience, lines)[1]


def blocking_rate(
    agents: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
) -> Values:
    """Share of all calls that find every line taken.

    >>> round(blocking_rate(210, 2400, 300, lines=240), 5)
    0.00451
    """
    return _take(("blocking_rate",), agents, calls, aht, interval_minutes, patience, lines)[1]


def occupancy(
    agents: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
) -> Values:
    """Share of agents' time spent on calls: load x share answered / agents.

    >>> round(occupancy(400, 6000, 240, patience=240), 3)
    0.98
    """
    return _take(("occupancy",), agents, calls, aht, interval_minutes, patience, lines)[1]


def queue_length(
    agents: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
) -> Values:
    """Mean number of calls waiting. Under Erlang C it is C a / (n - a).

    >>> round(queue_length(50, 2880, 60))
    17
    """
    return _take(("queue_length",), agents, calls, aht, interval_minutes, patience, lines)[1]


def queue_metrics(
    agents: Values,
    answer_time: Values,
    calls: Values,
    aht: Values,
    interval_minutes: Values = 60,
    patience: Values = None,
    lines: Values = None,
    definition: str = "offered",
) -> QueueMetrics:
    """Every measure at once.

    >>> round(queue_metrics(210, 20, 2400, 300, patience=120).mean_wait, 3)
    1.696
    """
    traffic = (calls, aht, interval_minutes, patience, lines)
    return QueueMetrics(*_take(MEASURES, agents, *traffic, answer_time, definition))
