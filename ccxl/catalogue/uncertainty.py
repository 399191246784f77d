"""Cell functions for forecasts that miss and days that differ."""

from dataclasses import replace

from ccxl.catalogue.arguments import (
    AGENTS,
    AHT,
    ANSWER_TIME,
    CALLS,
    DEFINITION,
    HEADERS,
    QUEUE,
    SERVICE_LEVEL,
)
from ccxl.catalogue.entries import Argument, Function, Kind, Layout

_FORECAST_ERROR = Argument(
    "forecast_error",
    Kind.SMALL_SHARE,
    "Standard deviation of a day's true volume, as a share of the forecast, such as 10%.",
)


def _setting(name: str, text: str, default: float | None) -> Argument:
    return Argument(name, Kind.NUMBER, text, optional=True, default=default)


FUNCTIONS = (
    Function(
        "AgentsForConfidence",
        "ccxl.queueing.confidence:agents_for_confidence",
        "Fewest agents that meet a service level on a given share of days, when the forecast may "
        "be wrong. It counts the forecast's error, but not the luck of a single day.",
        (
            SERVICE_LEVEL,
            ANSWER_TIME,
            CALLS,
            AHT,
            Argument("confidence", Kind.SHARE, "Share of days to be on target: 90%, 0.9 or 90."),
            _FORECAST_ERROR,
            *QUEUE,
            DEFINITION,
        ),
        (0.8, 20, 2000, 180, 0.9, 0.1),
        "80% in 20 seconds on nine days in ten, for 2,000 calls an hour, give or take 10%.",
    ),
    Function(
        "SimulateQueue",
        "ccxl.simulation:simulate_queue",
        "A table of each measure with its 95% confidence interval, from simulating many steady "
        "days call by call. The same seed gives the same table.",
        (
            replace(AGENTS, help="Whole agents taking calls."),
            ANSWER_TIME,
            CALLS,
            AHT,
            *QUEUE,
            DEFINITION,
            replace(
                SERVICE_LEVEL,
                help="The target that each day is judged by. Blank means 80%.",
                optional=True,
                default=0.8,
            ),
            _setting(
                "aht_cv",
                "Standard deviation of handle time / its mean, for lognormal handle times. Blank "
                "means exponential, as the formulas assume.",
                None,
            ),
            replace(
                _FORECAST_ERROR,
                help=f"{_FORECAST_ERROR.help} Blank means 0.",
                optional=True,
                default=0,
            ),
            _setting("hours", "Hours in each simulated day, as a number. Blank means 8.", 8),
            _setting("replications", "Days to simulate. Blank means 500.", 500),
            _setting("seed", "Any whole number, to fix the random calls. Blank means 1.", 1),
            HEADERS,
        ),
        (14, 20, 200, 180),
        "14 agents taking 200 three-minute calls an hour.",
        Layout.WHOLE,
        ("measure", "mean", "low", "high"),
    ),
)
