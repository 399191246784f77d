"""Call-by-call simulation, for centres that break the Erlang assumptions."""

from ccxl.simulation.behaviour import Behaviour
from ccxl.simulation.cell import simulate_queue
from ccxl.simulation.comparison import compare_with_formulas
from ccxl.simulation.experiment import simulate_roster
from ccxl.simulation.handle_times import (
    CallType,
    Exponential,
    HyperErlang,
    Hyperexponential,
    Hypoexponential,
    Lognormal,
    Observed,
    Weibull,
)
from ccxl.simulation.records import call_records
from ccxl.simulation.roster import Roster, steady_roster
from ccxl.simulation.run import Run
from ccxl.simulation.staffing import staff_by_simulation

__all__ = [
    "Behaviour",
    "CallType",
    "Exponential",
    "HyperErlang",
    "Hyperexponential",
    "Hypoexponential",
    "Lognormal",
    "Observed",
    "Roster",
    "Run",
    "Weibull",
    "call_records",
    "compare_with_formulas",
    "simulate_queue",
    "simulate_roster",
    "staff_by_simulation",
    "steady_roster",
]
