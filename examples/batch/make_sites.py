"""Write sites/: one synthetic day of half hours for each of three sites."""

from pathlib import Path

import numpy as np
import pandas as pd

rng = np.random.default_rng(11)
hours = np.arange(8, 18, 0.5)
shape = 0.3 + np.exp(-(((hours - 10.5) / 2) ** 2)) + 0.7 * np.exp(-(((hours - 15) / 2) ** 2))
for site, calls, aht in [("North", 3200, 230), ("South", 1900, 275), ("West", 700, 310)]:
    day = {
        "start": pd.Timestamp("2027-03-01") + pd.to_timedelta(hours, "h"),
        "calls": rng.poisson(calls * shape / shape.sum()),
        "aht": rng.normal(aht, 10, len(hours)).round().astype(int),
    }
    path = Path(__file__).with_name("sites") / f"{site}.csv"
    pd.DataFrame(day).to_csv(path, index=False, date_format="%Y-%m-%d %H:%M")
