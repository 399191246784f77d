"""A forecast and targets in, a plan out."""

from ccxl.planning.plans import Plan, PlanSettings, make_plan
from ccxl.planning.totals import PlanSummary

__all__ = ["Plan", "PlanSettings", "PlanSummary", "make_plan"]
