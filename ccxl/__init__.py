"""Call-centre planning in Excel, with exact maths.

The public interface is `__all__` here, and in `ccxl.day`, `ccxl.simulation` and `ccxl.history`.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ccxl.costs import (
    CostComparison,
    CostDrivers,
    CostInputs,
    Strategy,
    cost_drivers,
    cost_optimal_agents,
    cost_optimal_rule,
    table_2,
)
from ccxl.errors import InputError
from ccxl.queueing import (
    Approximation,
    CallSplit,
    Elasticities,
    QueueMetrics,
    Staffing,
    Targets,
    abandon_rate,
    agents_for_abandon,
    agents_for_asa,
    agents_for_confidence,
    agents_for_expected_sl,
    agents_for_sl,
    asa,
    blocking_rate,
    call_split,
    calls_for_sl,
    efficiency_driven,
    elasticities,
    erlang_a,
    erlang_b,
    erlang_c,
    erlangs,
    expected_service_level,
    fractional_agents_for_sl,
    halfin_whitt,
    lines_for_blocking,
    mean_patience,
    occupancy,
    qed,
    quality_driven,
    queue_length,
    queue_metrics,
    regime,
    service_grade,
    smith_schormans_wait,
    sqrt_staffing,
    staff,
    staff_to_schedule,
    tsf,
    wait_percentile,
)

if TYPE_CHECKING:
    from ccxl.commands.analyse import analyse
    from ccxl.commands.batch import Batch, batch
    from ccxl.commands.costs import compare_costs
    from ccxl.commands.day import plan_day
    from ccxl.commands.doctor import doctor
    from ccxl.commands.forecast import forecast
    from ccxl.commands.install import install
    from ccxl.commands.new import new_workbook
    from ccxl.commands.plan import plan
    from ccxl.commands.robbins import robbins
    from ccxl.commands.simulate import simulate
    from ccxl.commands.uninstall import uninstall
    from ccxl.planning import Plan, PlanSummary
    from ccxl.tables import ReadOptions

__version__ = "0.1.0"

# These need pandas, openpyxl or Numba, so they are imported on first use.
_ON_FIRST_USE = {
    "Batch": "commands.batch",
    "Plan": "planning",
    "PlanSummary": "planning",
    "ReadOptions": "tables",
    "analyse": "commands.analyse",
    "batch": "commands.batch",
    "compare_costs": "commands.costs",
    "doctor": "commands.doctor",
    "forecast": "commands.forecast",
    "install": "commands.install",
    "new_workbook": "commands.new",
    "plan": "commands.plan",
    "plan_day": "commands.day",
    "robbins": "commands.robbins",
    "simulate": "commands.simulate",
    "uninstall": "commands.uninstall",
}
_MODULES = ("day", "history", "simulation")

__all__ = [
    "Approximation",
    "Batch",
    "CallSplit",
    "CostComparison",
    "CostDrivers",
    "CostInputs",
    "Elasticities",
    "InputError",
    "Plan",
    "PlanSummary",
    "QueueMetrics",
    "ReadOptions",
    "Staffing",
    "Strategy",
    "Targets",
    "abandon_rate",
    "agents_for_abandon",
    "agents_for_asa",
    "agents_for_confidence",
    "agents_for_expected_sl",
    "agents_for_sl",
    "analyse",
    "asa",
    "batch",
    "blocking_rate",
    "call_split",
    "calls_for_sl",
    "compare_costs",
    "cost_drivers",
    "cost_optimal_agents",
    "cost_optimal_rule",
    "doctor",
    "efficiency_driven",
    "elasticities",
    "erlang_a",
    "erlang_b",
    "erlang_c",
    "erlangs",
    "expected_service_level",
    "forecast",
    "fractional_agents_for_sl",
    "halfin_whitt",
    "install",
    "lines_for_blocking",
    "mean_patience",
    "new_workbook",
    "occupancy",
    "plan",
    "plan_day",
    "qed",
    "quality_driven",
    "queue_length",
    "queue_metrics",
    "regime",
    "robbins",
    "service_grade",
    "simulate",
    "smith_schormans_wait",
    "sqrt_staffing",
    "staff",
    "staff_to_schedule",
    "table_2",
    "tsf",
    "uninstall",
    "wait_percentile",
]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"ccxl.{name}")
    if name in _ON_FIRST_USE:
        return getattr(importlib.import_module(f"ccxl.{_ON_FIRST_USE[name]}"), name)
    raise AttributeError(f"module 'ccxl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES, "__version__"])
