"""Table 2's columns, as `ccxl.costs.cost_drivers` works them out."""

from ccxl.formulas.steps import Steps

COST_DRIVERS: Steps = {
    "call_cost": "calls*minutes*price*(1-abandon_rate)*(1-billed_blocking)",
    "abandoned_call_cost": "calls*abandon_rate*(INT(N(time_to_abandon)/60)+1)*price",
    "agent_cost": "agents*wage",
    "hourly_cost": "call_cost+abandoned_call_cost+agent_cost",
    "annual_cost": "hourly_cost*hours*days",
    "lost_calls": "calls*hours*days*(abandon_rate+blocking_rate)",
}
