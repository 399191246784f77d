"""Synthetic histories whose true parameters are known."""

import numpy as np
import pandas as pd

from ccxl.simulation import Behaviour, Roster, call_records

MONDAY = pd.Timestamp("2025-03-03")
WEEK = np.array([1.25, 1.05, 1.0, 0.95, 0.9, 0.4, 0.0])


def simulated_log(days=20, calls=120, agents=8, aht=240, patience=180, seed=1, **behaviour):
    """A centre open from 08:00 to 18:00, with `calls` an hour."""
    hours = pd.date_range(MONDAY, periods=days * 24, freq="h")
    hours = hours[(hours.hour >= 8) & (hours.hour < 18)]
    roster = Roster(
        np.resize(calls, len(hours)),
        aht,
        np.resize(agents, len(hours)),
        60,
        patience,
        start=hours.to_numpy(),
    )
    records = call_records(roster, Behaviour(**behaviour), seed=seed)
    answered = records.outcome == "answered"
    return pd.DataFrame(
        {
            "arrival": hours[0] + pd.to_timedelta(np.floor(records.arrival), "s"),
            "wait": records.wait.round(),
            "handle": np.where(records.handle_time > 0.5, records.handle_time.round(), np.nan),
            "answered": answered,
            "abandoned": ~answered,
            "agent": records.agent,
        }
    )


def volumes(weeks=12, peak=200, noise=0.05, level=lambda day: 1.0, seed=1):
    """Half-hours from 08:00 to 18:00, Saturdays to 13:00. `rate` is the mean before `noise`."""
    rng = np.random.default_rng(seed)
    start = pd.date_range(MONDAY, periods=weeks * 7 * 48, freq="30min")
    hour, weekday = start.hour + start.minute / 60, start.day_of_week
    day = (start - MONDAY).days.to_numpy()
    shape = 0.4 + 0.6 * np.exp(-(((hour - np.where(weekday == 0, 9.5, 11)) / 2.5) ** 2))
    rate = peak * np.asarray(shape) * WEEK[weekday] * level(day)
    surprise = np.exp(rng.normal(-(noise**2) / 2, noise, weeks * 7))[day]
    table = pd.DataFrame(
        {"start": start, "minutes": 30, "calls": rng.poisson(rate * surprise), "rate": rate}
    )
    is_open = (hour >= 8) & (hour < np.where(weekday == 5, 13, 18)) & (weekday < 6)
    return table[is_open].astype({"calls": float}).reset_index(drop=True)


def split(table, days=7):
    """The history, and the last `days` calendar days."""
    later = table["start"] >= table["start"].max().normalize() - pd.Timedelta(days=days - 1)
    return table[~later].copy(), table[later].reset_index(drop=True)
