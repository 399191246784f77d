"""Write call-log.csv: five synthetic weeks of a small centre, open Monday to Friday, 9 to 5.

The true values are a mean handle time of 300 s (lognormal, cv 1.2), a mean patience of 200 s, and
days that run 8% above or below their usual volume (standard deviation).
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from ccxl.simulation import Behaviour, Lognormal, Roster, call_records

CALLS_BY_HOUR = np.array([50, 68, 64, 50, 46, 54, 48, 34])
AGENTS_BY_HOUR = np.array([6, 7, 7, 6, 6, 6, 6, 5])
WEEKDAY_FACTORS = np.array([1.25, 1.05, 0.95, 0.9, 0.85])


def call_log() -> pd.DataFrame:
    days = pd.bdate_range("2025-03-03", periods=25)
    starts = (days.to_numpy()[:, None] + np.arange(9, 17).astype("timedelta64[h]")).ravel()
    calls = np.outer(WEEKDAY_FACTORS[days.day_of_week], CALLS_BY_HOUR).ravel()
    agents = np.tile(AGENTS_BY_HOUR, len(days))
    roster = Roster(calls, 300, agents, minutes=60, patience=200, start=starts)
    behaviour = Behaviour(handle_time=Lognormal(cv=1.2), forecast_error=0.08)
    records = call_records(roster, behaviour, seed=1)
    return pd.DataFrame(
        {
            "Arrival": starts[0] + records.arrival.astype("timedelta64[s]"),
            "Wait": records.wait.round().astype(int),
            "Outcome": records.outcome,
            "Handle time": records.handle_time.round().astype(int),
            "Agent": [f"A{number + 1}" if number >= 0 else "" for number in records.agent],
        }
    )


if __name__ == "__main__":
    target = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("call-log.csv")
    call_log().to_csv(target, index=False, lineterminator="\n")
