"""Cell functions about money."""

import math
from dataclasses import replace

from ccxl.catalogue.arguments import AGENTS, AHT, CALLS, HEADERS, QUEUE
from ccxl.catalogue.entries import Argument, Function, Kind, Layout

_WAGE = Argument("wage", Kind.NUMBER, "Cost of one agent for one hour.")

FUNCTIONS = (
    Function(
        "CostOptimalAgents",
        "ccxl.costs:cost_optimal_agents",
        "Agents that give the lowest total of wages, lost calls and callers' waiting.",
        (
            _WAGE,
            Argument("lost_call_cost", Kind.NUMBER, "Cost of one abandoned or blocked call."),
            CALLS,
            AHT,
            *QUEUE,
            Argument(
                "wait_cost",
                Kind.NUMBER,
                "Cost of one caller waiting for one hour. Blank means 0.",
                optional=True,
                default=0,
            ),
        ),
        (18, 10, 200, 180, 60, 120),
        "Agents at 18 an hour, 10 a lost call, 200 three-minute calls, two minutes' patience.",
        has_lambda=True,
    ),
    Function(
        "CostDrivers",
        "ccxl.costs:cost_drivers",
        "A table of call, abandonment and agent costs and lost calls, with one row for each "
        "strategy, as in Smith and Schormans' Table 2.",
        (
            AGENTS,
            Argument("abandon_rate", Kind.SMALL_SHARE, "Share of calls abandoned.", default=0),
            Argument(
                "time_to_abandon",
                Kind.DURATION,
                "Mean wait of the callers who hang up, in seconds. Blank if none do.",
                # The model's mark for a value that is not given.
                default=-math.inf,
            ),
            Argument("blocking_rate", Kind.SMALL_SHARE, "Share of calls blocked.", default=0),
            replace(CALLS, help="Calls offered in one hour."),
            AHT,
            Argument("price_per_minute", Kind.NUMBER, "Line charge for one minute of a call."),
            _WAGE,
            Argument(
                "hours_per_day",
                Kind.NUMBER,
                "Opening hours in a day. Blank means 8.",
                optional=True,
                default=8,
            ),
            Argument(
                "days_per_year",
                Kind.NUMBER,
                "Opening days in a year. Blank means 220.",
                optional=True,
                default=220,
            ),
            Argument(
                "billed_blocking",
                Kind.SMALL_SHARE,
                "Share of calls left off the line charges as blocked. Blank means blocking_rate.",
                optional=True,
            ),
            HEADERS,
        ),
        (211, 0.01, 15, 0.0005, 2400, 300, 0.05, 18),
        "211 agents at 18 an hour taking 2,400 five-minute calls, charged at 0.05 a minute.",
        Layout.ROWS,
        (
            "call_cost",
            "abandoned_call_cost",
            "agent_cost",
            "hourly_cost",
            "annual_cost",
            "lost_calls",
        ),
    ),
)
