"""The whole day: queues that carry over, and staffing that survives a wrong forecast.

The method is that of Clarke (2007), Robust Staff Level Optimisation in Call Centres.
"""

from ccxl.day.cells import day_agents, day_metrics, returning_load
from ccxl.day.evaluation import DayMetrics, Service, evaluate
from ccxl.day.forecast import Day
from ccxl.day.recovery import minutes_to_recover
from ccxl.day.returning import OfferedLoad, agents_for_load, offered_load, redials
from ccxl.day.scenarios import STANDARD_SCENARIOS, Scenario, stress
from ccxl.day.staffing import DayStaffing, staff_day

__all__ = [
    "STANDARD_SCENARIOS",
    "Day",
    "DayMetrics",
    "DayStaffing",
    "OfferedLoad",
    "Scenario",
    "Service",
    "agents_for_load",
    "day_agents",
    "day_metrics",
    "evaluate",
    "minutes_to_recover",
    "offered_load",
    "redials",
    "returning_load",
    "staff_day",
    "stress",
]
