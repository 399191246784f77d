"""Calls and handle times for the days after a history ends."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ccxl.errors import InputError
from ccxl.history import backtest
from ccxl.history.day_profile import handle_times
from ccxl.history.threads import one_thread
from ccxl.history.week import WEEKDAYS, DayGrid, weekday_of

MAX_DAYS = 366
_LEAST_DAYS = 5
_DATES_LISTED = 8


@dataclass(frozen=True)
class Forecast:
    """A forecast and how well its method did on the same history.

    `intervals` has `start`, `calls`, `low`, `high` (an 80% range) and `minutes`, with `queue` and
    `aht` where the history has them. `days` has each day's `actual` or `forecast` total.
    `backtest` has the trial forecasts, summed by day.

    `absolute_error` is the sum of |actual - forecast| over the trials' intervals, as a share of
    their calls. `forecast_error` is the standard deviation of the true arrival rate about the
    forecast, as a share of it. Both are None if the history is too short to try the method on.
    """

    intervals: pd.DataFrame
    days: pd.DataFrame
    backtest: pd.DataFrame
    absolute_error: float | None
    forecast_error: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _QueueForecast:
    intervals: pd.DataFrame
    scored: pd.DataFrame | None
    error: float | None
    notes: list[str]
    warnings: list[str]


def forecast_calls(
    history: pd.DataFrame, days: int = 7, closed: Iterable[datetime.date] = ()
) -> Forecast:
    """Forecast the `days` calendar days after `history` ends, for the hours the centre is open.

    calls = daily volume x the weekday's share in that interval

    The two stages are those of Mandelbaum and Zeltyn (2005), section 5. `history` has `start`,
    `minutes` and `calls`, and may have `queue`, `aht` and `answered`. `closed` lists holidays,
    past or coming. Each queue is forecast on its own.

    >>> starts = pd.date_range("2025-03-03", periods=28 * 24, freq="h")
    >>> history = pd.DataFrame({"start": starts, "minutes": 60, "calls": 100})
    >>> history = history[history["start"].dt.hour.between(9, 16)]
    >>> week = forecast_calls(history, days=7).intervals
    >>> len(week), str(week["start"][0]), round(week["calls"][0])
    (56, '2025-03-31 09:00:00', 100)
    """
    _check(history, days)
    last_day = history["start"].to_numpy("datetime64[D]").max()
    dates = last_day + np.arange(1, days + 1)
    shut = np.array(list(closed), "datetime64[D]")
    named = "queue" in history
    parts, notes, warnings = [], [], []
    first_day = history["start"].to_numpy("datetime64[D]").min()
    if len(stray := shut[(shut < first_day) | (shut > dates[-1])]):
        notes.append(f"Closed days outside the history and the forecast: {_listed(stray)}.")
    for name, rows in history.groupby("queue", observed=True) if named else [("", history)]:
        prefix = f"Queue {name}: " if named and history["queue"].nunique() > 1 else ""
        with one_thread():
            part = _forecast_queue(DayGrid.from_intervals(rows, last_day), dates, shut)
        if part is None:
            warnings.append(f"{prefix}not forecast. It has had no regular opening days lately.")
            continue
        if named:
            part.intervals.insert(1, "queue", name)
        parts.append(part)
        notes += [prefix + note for note in part.notes]
        warnings += [prefix + warning for warning in part.warnings]
    if not parts:
        raise InputError("The history has no regular opening days in its last four weeks.")
    return _combine(history, parts, notes, warnings)


def _check(history: pd.DataFrame, days: int) -> None:
    if not (isinstance(days, int | np.integer) and 1 <= days <= MAX_DAYS):
        raise InputError(f"days is {days!r}. It must be a whole number from 1 to {MAX_DAYS}.")
    if missing := [name for name in ("start", "minutes", "calls") if name not in history]:
        raise InputError(f"The history has no {' or '.join(missing)} column.")
    if not pd.api.types.is_datetime64_dtype(history["start"]) or history["start"].isna().any():
        raise InputError("Every start in the history must be a date and time, with no time zone.")
    if not (np.isfinite(history["calls"]) & (history["calls"] >= 0)).all():
        raise InputError("The history's calls must all be numbers, 0 or more.")
    end = history["start"].max()
    recent = history["start"] > end - pd.Timedelta(days=backtest.WINDOW_DAYS)
    worked = history.loc[recent & (history["calls"] > 0), "start"].dt.normalize().nunique()
    if worked < _LEAST_DAYS:
        raise InputError(
            f"The history has calls on {worked} day(s) of the 26 weeks to {str(end)[:10]}. A "
            f"forecast needs at least {_LEAST_DAYS}, and is much better with four weeks or more."
        )


def _forecast_queue(grid: DayGrid, dates: np.ndarray, closed: np.ndarray) -> _QueueForecast | None:
    model = backtest.fit(grid, closed)
    if model is None:
        return None
    calls, variance = model.predict(dates)
    scored = backtest.trials(grid, len(dates), closed)
    error = None if scored is None else backtest.rate_error(scored)
    weekdays = weekday_of(dates)
    minutes = model.opening[weekdays] * ~np.isin(dates, closed)[:, None]
    rows, columns = np.nonzero(minutes)
    if scored is not None and error is not None and len(rows):
        # The trials set the range. The model widens it for days less sure than the trials' were.
        variance = error**2 + np.maximum(variance - scored["variance"].mean(), 0)
    low, high = backtest.call_range(calls[rows, columns], variance[rows])
    offsets = np.round(grid.times[columns] * 60).astype("timedelta64[s]")
    table = pd.DataFrame({"start": dates[rows] + offsets, "calls": calls[rows, columns]})
    table = table.assign(low=low, high=high, minutes=minutes[rows, columns])
    if (aht := handle_times(model.used)) is not None:
        table["aht"] = aht[weekdays[rows], columns].round(1)
    table = table.round({"calls": 2, "low": 2, "high": 2})
    warnings = _warnings(model, grid, len(dates), tested=scored is not None)
    return _QueueForecast(table, scored, error, _notes(model), warnings)


def _notes(model: backtest.Fit) -> list[str]:
    notes = []
    if shut := [WEEKDAYS[day] for day in np.flatnonzero(~model.opening.any(axis=1))]:
        notes.append(f"Taken as shut on {', '.join(shut)}.")
    if len(model.missing_days):
        notes.append(f"Days left out as shut or mostly unrecorded: {_listed(model.missing_days)}.")
    if len(model.unusual_days):
        notes.append(f"Days left out as unusually busy or quiet: {_listed(model.unusual_days)}.")
    if model.blank_intervals:
        notes.append(
            f"{model.blank_intervals:,} interval(s) were unrecorded or far out of line with the "
            "rest of their day, and were estimated from it."
        )
    if model.calls_outside_hours > 0:
        notes.append(
            f"{model.calls_outside_hours:.2%} of past calls came outside the hours kept in the "
            "last four weeks. Those times are not forecast."
        )
    return notes


def _warnings(model: backtest.Fit, grid: DayGrid, days: int, tested: bool) -> list[str]:
    warnings = []
    if not tested:
        warnings.append(
            "The history is too short to back-test, which takes three weeks. There is no "
            "forecast error, and the range is rough."
        )
    if days > min(len(grid.days), backtest.WINDOW_DAYS) / 2:
        warnings.append(
            f"{days} days is far to forecast from this history. The forecast knows nothing of the "
            "seasons of the year."
        )
    if len(lately := model.unusual_days[model.unusual_days > grid.days[-1] - 4]):
        warnings.append(
            f"The history ends on unusual days ({_listed(lately)}). If that is a lasting change, "
            "the forecast does not have it yet."
        )
    return warnings


def _listed(dates: np.ndarray) -> str:
    earlier = f" and {len(dates) - _DATES_LISTED} earlier" if len(dates) > _DATES_LISTED else ""
    return ", ".join(str(date) for date in dates[-_DATES_LISTED:]) + earlier


def _combine(
    history: pd.DataFrame, parts: list[_QueueForecast], notes: list[str], warnings: list[str]
) -> Forecast:
    intervals = pd.concat([part.intervals for part in parts], ignore_index=True)
    if intervals.empty:
        raise InputError("The centre is shut on every day asked for. Forecast more days.")
    totals = {
        name: table["calls"].groupby(table["start"].dt.normalize().rename("day")).sum()
        for name, table in (("actual", history), ("forecast", intervals))
    }
    tested = [(part.scored, part.error) for part in parts if part.scored is not None]
    by_day = pd.DataFrame(columns=["made", "day", "actual", "forecast"])
    absolute_error = forecast_error = None
    if tested:
        scored = pd.concat([table for table, _ in tested])
        misses = (scored["actual"] - scored["forecast"]).abs()
        absolute_error = float(misses.sum() / scored["actual"].sum())
        volumes = [table["actual"].sum() for table, _ in tested]
        forecast_error = float(np.average(np.array([e for _, e in tested]), weights=volumes))
        by_day = scored.groupby(["made", "day"], as_index=False)[["actual", "forecast"]].sum()
    days = pd.concat(totals, axis=1, sort=True).reset_index()
    return Forecast(
        intervals, days, by_day, absolute_error, forecast_error, tuple(notes), tuple(warnings)
    )
