"""The arithmetic behind Table 2 of Smith and Schormans (2017)."""

from dataclasses import dataclass

import numpy as np

from ccxl.queueing.arguments import AMOUNT, SECONDS, SHARE, Arguments, Rule, Values

HOURS_PER_DAY = Rule("above 0, up to 24", lambda v: (v > 0) & (v <= 24))
DAYS_PER_YEAR = Rule("above 0, up to 366", lambda v: (v > 0) & (v <= 366))
_RULES = {
    "time_to_abandon": SECONDS.or_missing(-np.inf),
    "blocking_rate": SHARE,
    "price_per_minute": AMOUNT,
    "wage": AMOUNT,
    "hours_per_day": HOURS_PER_DAY,
    "days_per_year": DAYS_PER_YEAR,
    "billed_blocking": SHARE.or_missing(-np.inf),
}


@dataclass(frozen=True)
class CostDrivers:
    """Table 2's columns. The first four are for an hour, and the last two for a year."""

    call_cost: Values
    abandoned_call_cost: Values
    agent_cost: Values
    hourly_cost: Values
    annual_cost: Values
    lost_calls: Values


def cost_drivers(
    agents: Values,
    abandon_rate: Values,
    time_to_abandon: Values,
    blocking_rate: Values,
    calls: Values,
    aht: Values,
    price_per_minute: Values,
    wage: Values,
    hours_per_day: Values = 8,
    days_per_year: Values = 220,
    billed_blocking: Values = None,
) -> CostDrivers:
    """The running cost of a staffing strategy. `calls` and `wage` are per hour.

    Call cost is calls x minutes x price x (1 - abandonment) x (1 - blocking). An abandoned call
    is billed for int(time_to_abandon / 60) + 1 minutes. Lost calls are the abandoned plus the
    blocked. `billed_blocking` replaces `blocking_rate` in the call cost alone, as the paper does
    in its rows without contention.

    >>> round(cost_drivers(210, 0.0186, 30, 0, 2400, 300, 0.05, 17).annual_cost, 2)
    7323486.72
    """
    given = Arguments(
        _RULES,
        agents=agents,
        abandon_rate=abandon_rate,
        time_to_abandon=time_to_abandon,
        blocking_rate=blocking_rate,
        calls=calls,
        aht=aht,
        interval_minutes=60,
        price_per_minute=price_per_minute,
        wage=wage,
        hours_per_day=hours_per_day,
        days_per_year=days_per_year,
        billed_blocking=billed_blocking,
    )
    minutes = given.load() * 60
    abandoned, blocked = given["abandon_rate"], given["blocking_rate"]
    given.refuse(
        abandoned + blocked > 1 + 1e-12, "blocking_rate", "With abandon_rate it exceeds all calls."
    )
    given.refuse(
        (abandoned > 0) & (given["time_to_abandon"] < 0),
        "abandon_rate",
        "It needs a time_to_abandon.",
    )
    price, hours = given["price_per_minute"], given["hours_per_day"] * given["days_per_year"]
    billed = np.where(given["billed_blocking"] < 0, blocked, given["billed_blocking"])
    call_cost = minutes * price * (1 - abandoned) * (1 - billed)
    minutes_held = np.maximum(given["time_to_abandon"], 0) // 60 + 1
    abandoned_cost = given["calls"] * abandoned * minutes_held * price
    agent_cost = given["agents"] * given["wage"]
    hourly = call_cost + abandoned_cost + agent_cost
    lost_calls = given["calls"] * hours * (abandoned + blocked)
    columns = (call_cost, abandoned_cost, agent_cost, hourly, hourly * hours, lost_calls)
    return CostDrivers(*(given.result(column) for column in columns))
