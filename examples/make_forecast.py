"""Write forecast.csv: a synthetic week of half hours for a centre of about 60 agents."""

from pathlib import Path

import numpy as np
import pandas as pd

rng = np.random.default_rng(7)
daily_calls = {"Mon": 7200, "Tue": 6400, "Wed": 6100, "Thu": 5900, "Fri": 5500, "Sat": 2300}
days = []
for date in pd.date_range("2027-03-01", periods=len(daily_calls)):
    weekday = date.day_name()[:3]
    hours = np.arange(9, 16, 0.5) if weekday == "Sat" else np.arange(8, 20, 0.5)
    shape = (
        0.12 + np.exp(-(((hours - 10.5) / 1.9) ** 2)) + 0.8 * np.exp(-(((hours - 15) / 2.4) ** 2))
    )
    calls = rng.poisson(daily_calls[weekday] * shape / shape.sum())
    days.append(pd.DataFrame({"start": date + pd.to_timedelta(hours, "h"), "calls": calls}))
pd.concat(days).to_csv(
    Path(__file__).with_name("forecast.csv"), index=False, date_format="%Y-%m-%d %H:%M"
)
