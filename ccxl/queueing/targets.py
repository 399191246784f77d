"""Service targets, and the search for the fewest agents that meet them all."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccxl.errors import InputError
from ccxl.queueing.arguments import Arguments, Bools, Floats, Values, check_definition
from ccxl.queueing.loss import blocked_share, free_weight
from ccxl.queueing.model import evaluate, queue_of, read_measure
from ccxl.queueing.search import FEW, least_whole
from ccxl.queueing.state import ErlangC, Queue, SteadyState

#: A measure this close to its target meets it, so that rounding noise never adds an agent.
TIE = 1e-12
#: The measure that each target limits, in the order used to name the one that binds.
LIMITED_MEASURES = {
    "service_level": "service_level",
    "max_asa": "asa",
    "max_abandon": "abandon_rate",
    "max_occupancy": "occupancy",
}
_LONGEST_WALK = 30


@dataclass(frozen=True)
class Targets:
    """What the staffing must achieve. None switches a target off. Each may be an array."""

    service_level: Values = 0.8
    answer_time: Values = 20
    max_asa: Values = None
    max_abandon: Values = None
    max_occupancy: Values = None
    definition: str = "offered"

    def __post_init__(self) -> None:
        check_definition(self.definition)
        if not self.limits():
            raise InputError(f"There is no target. Give one of {', '.join(LIMITED_MEASURES)}.")
        Arguments(answer_time=self.answer_time, **self.limits())

    def limits(self) -> dict[str, Values]:
        """The targets that are switched on."""
        limits = {name: getattr(self, name) for name in LIMITED_MEASURES}
        return {name: limit for name, limit in limits.items() if limit is not None}


class Goal(NamedTuple):
    """Queues still to be staffed, with their targets. Times are in handle times."""

    queue: Queue
    time: Floats
    limits: dict[str, Floats]
    definition: str

    @classmethod
    def of(cls, given: Arguments, names: Any, definition: str) -> "Goal":
        queue = queue_of(given, agents=given["calls"])
        limits = {name: given[name] for name in names}
        if "max_asa" in limits:
            limits["max_asa"] = limits["max_asa"] / given["aht"]
        return cls(queue, given["answer_time"] / given["aht"], limits, definition)

    def take(self, rows: Any) -> "Goal":
        limits = {name: limit[rows] for name, limit in self.limits.items()}
        return Goal(self.queue.take(rows), self.time[rows], limits, self.definition)

    def margins(self, agents: Floats) -> Floats:
        """By how much these agents beat each target, one target a row. Below 0 is a miss."""
        queue = Queue(agents, *self.queue[1:])
        return evaluate(
            queue, lambda state, rows: self.margins_in(state, agents, rows), len(self.limits)
        )

    def margins_in(self, state: SteadyState, agents: Floats, rows: Any) -> list[Floats]:
        margins = []
        for name, limit in self.limits.items():
            measure = LIMITED_MEASURES[name]
            value = read_measure(state, measure, agents[rows], self.time[rows], self.definition)
            if name == "service_level":
                margins.append(value - limit[rows] * (1 - TIE))
            else:
                margins.append(limit[rows] * (1 + TIE) - value)
        return margins

    def met_by(self, agents: Floats) -> Bools:
        return self.margins(agents).min(axis=0) >= 0


def fewest_agents(goal: Goal) -> Floats:
    """The fewest whole agents that meet every target: 0 with no calls, NaN if none can."""
    load, lines = goal.queue.load, goal.queue.lines
    agents = np.zeros_like(load)
    searching = load > 0
    limited = lines < np.inf
    if "service_level" in goal.limits and goal.definition != "answered" and limited.any():
        most = 1 - blocked_share(lines[limited], load[limited])
        limited[limited] = most < goal.limits["service_level"][limited] * (1 - TIE)
        if np.count_nonzero(limited):
            agents[limited] = _despite_few_lines(goal.take(limited))
            searching &= ~limited
    if len(load) > FEW:
        plain = searching & (goal.queue.impatience == 0) & (lines == np.inf)
        agents[plain] = _walk_erlang_c(goal.take(plain))
        searching &= agents == 0
    if np.count_nonzero(searching):
        rest = goal.take(searching)
        agents[searching] = least_whole(lambda rows, n: rest.take(rows).met_by(n), _guess(rest))
    return agents


def binding_target(goal: Goal, agents: Floats) -> NDArray[np.str_]:
    """The first target that one agent fewer would miss, or "none" where there are no calls."""
    names = np.array([*goal.limits, "none"])
    first_missed = np.zeros(len(agents), dtype=int)
    if len(goal.limits) > 1:
        missed = goal.margins(np.maximum(agents - 1, 0)) < 0
        first_missed = np.argmax(missed | (agents == 1), axis=0)
    return names[np.where(agents > 0, first_missed, -1)]


def _guess(goal: Goal) -> Floats:
    """A rough answer from the fluid limit plus a square-root margin. Only speed depends on it."""
    load, impatience = goal.queue.load, goal.queue.impatience
    limits = goal.limits
    served = np.zeros_like(load)
    if "service_level" in limits:
        served = np.maximum(np.exp(-impatience * goal.time), limits["service_level"])
    if "max_asa" in limits:
        served = np.maximum(served, np.exp(-impatience * limits["max_asa"]))
    if "max_abandon" in limits:
        served = np.maximum(served, 1 - limits["max_abandon"])
    guess = np.minimum(load * served + np.sqrt(load), goal.queue.lines)
    if "max_occupancy" in limits:
        guess = np.maximum(guess, load / limits["max_occupancy"])
    return guess


def _walk_erlang_c(goal: Goal) -> Floats:
    """Add one agent at a time by Erlang's recursion, which needs no gamma function after the first.

    The result is 0 where the walk would be long, and a search is quicker.
    """
    found = np.zeros_like(goal.queue.load)
    rows = np.arange(len(found))
    agents = np.floor(goal.queue.load) + 1
    with np.errstate(over="ignore"):
        weight = free_weight(agents, goal.queue.load)
        for _ in range(_LONGEST_WALK):
            state = ErlangC(Queue(agents, *goal.queue[1:]), weight)
            met = np.minimum.reduce(goal.margins_in(state, agents, slice(None))) >= 0
            if np.count_nonzero(met):
                found[rows[met]] = agents[met]
                rest = np.flatnonzero(~met)
                goal, rows, agents, weight = goal.take(rest), rows[rest], agents[rest], weight[rest]
            if not len(rows):
                break
            agents = agents + 1
            weight = (weight + 1) * agents / goal.queue.load
    return found


def _despite_few_lines(goal: Goal) -> Floats:
    """Staff queues that miss the service level even with an agent on every line.

    Two definitions overlook quick hang-ups. Those free the lines sooner than answered calls do, so
    fewer agents can score higher. The score then has one peak, and any answer lies before it.
    """
    agents = np.full_like(goal.time, np.nan)
    hopeful = goal.queue.impatience > 0
    if goal.definition == "offered" or not hopeful.any():
        return agents
    goal = goal.take(hopeful)

    def met_or_past_the_peak(rows: Any, n: Floats) -> Bools:
        some = goal.take(rows)
        margins = some.margins(n)
        falling = some.margins(n + 1)[0] < margins[0] - TIE
        return (margins.min(axis=0) >= 0) | (falling & (margins[0] < 0)) | (n >= some.queue.lines)

    first = least_whole(met_or_past_the_peak, np.minimum(_guess(goal), goal.queue.lines))
    agents[hopeful] = np.where(goal.met_by(first), first, np.nan)
    return agents
