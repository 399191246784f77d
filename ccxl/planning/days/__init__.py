"""A forecast or roster in, a whole-day plan out."""

from ccxl.planning.days.plans import DayPlan, make_day_plan
from ccxl.planning.days.settings import DaySettings

__all__ = ["DayPlan", "DaySettings", "make_day_plan"]
