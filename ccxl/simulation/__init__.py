"""Call-by-call simulation, for centres that break the Erlang assumptions."""

from ccxl.simulation.behaviour import Behaviour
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
from ccxl.simulation.roster import Roster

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
    "Weibull",
    "call_records",
]
