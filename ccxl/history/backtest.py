"""One queue's forecast from the days before it, and the same method tried on its own past."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ccxl.history.daily_volume import Days, VolumeModel, fit_volume
from ccxl.history.day_profile import GAP_CALLS, call_shares, usable_calls, whole_day_totals
from ccxl.history.week import DayGrid, opening_minutes, weekday_of

WINDOW_DAYS = 182
RANGE = 0.8
_RANGE_DEVIATIONS = float(special.ndtri((1 + RANGE) / 2))
_SHUT_SHARE = 0.1
_LEAST_TRAINING_DAYS = 14
_TRIALS = 12
# Not a multiple of seven, so that the trials start on every weekday.
_DAYS_BETWEEN_TRIALS = 5
_LEAST_TRIAL_DAYS = 5
_STRETCH_CALLS = 200


@dataclass(frozen=True)
class Fit:
    """What was learnt from a history. `used` holds its ordinary days."""

    opening: np.ndarray
    shares: np.ndarray
    volume: VolumeModel
    used: DayGrid
    missing_days: np.ndarray
    unusual_days: np.ndarray
    blank_intervals: int
    calls_outside_hours: float
    closed: np.ndarray

    def predict(self, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Calls in each interval of each date, and the model's relative variance for each date."""
        shut = np.union1d(self.closed, self.missing_days)
        totals, variance = self.volume.predict(_days(dates, self.opening, shut))
        totals[np.isin(dates, self.closed)] = 0
        return totals[:, None] * self.shares[weekday_of(dates)], variance


def fit(history: DayGrid, closed: np.ndarray) -> Fit | None:
    """Fit the last 26 weeks. None if they hold no regular opening day."""
    grid = history.rows(slice(-WINDOW_DAYS, None))
    opening = opening_minutes(grid, closed)
    calls = usable_calls(grid, opening)
    totals = whole_day_totals(calls, grid.weekdays)
    usual = pd.Series(totals).groupby(grid.weekdays).transform("median").to_numpy()
    worked = (totals > _SHUT_SHARE * usual) & ~np.isin(grid.days, closed)
    if not worked.any():
        return None
    due = (opening[grid.weekdays].sum(axis=1) > 0) & (grid.days >= grid.days[worked][0])
    missing = grid.days[due & ~worked]
    # A day that the records merely cut short was no closure, and leaves no backlog of callers.
    shut = grid.days[due & ~worked & ~(grid.calls.sum(axis=1) > _SHUT_SHARE * usual)]
    days = _days(grid.days[worked], opening, np.union1d(shut, closed))
    volume, unusual = fit_volume(days, totals[worked])
    ordinary = np.flatnonzero(worked)[~unusual]
    used, is_open = grid.rows(ordinary), opening[grid.weekdays] > 0
    return Fit(
        opening=opening,
        shares=call_shares(used, calls[ordinary], totals[ordinary], opening),
        volume=volume,
        used=used,
        missing_days=missing,
        unusual_days=days.dates[unusual],
        blank_intervals=int((np.isnan(calls) & is_open)[ordinary].sum()),
        calls_outside_hours=float(grid.calls[~is_open].sum() / grid.calls.sum()),
        closed=closed,
    )


def _days(dates: np.ndarray, opening: np.ndarray, shut: np.ndarray) -> Days:
    """Mark the dates whose previous working day was a closure."""
    previous = np.busday_offset(dates, -1, roll="forward", weekmask=opening.any(axis=1))
    return Days(dates, np.isin(previous, shut).astype(float))


def trials(history: DayGrid, days: int, closed: np.ndarray) -> pd.DataFrame | None:
    """Forecast up to `days` ahead from earlier dates, refitting everything on what came before.

    One row for each interval forecast: `made`, `day`, `actual`, `forecast`, and `variance`, the
    model's own for that day. Days on which the centre turned out to be shut are not scored.
    """
    first = int(np.argmax(history.calls.any(axis=1))) + _LEAST_TRAINING_DAYS
    length = len(history.days)
    latest = max(length - days, min(first + 2 * _DAYS_BETWEEN_TRIALS, length - _LEAST_TRIAL_DAYS))
    tables = []
    for cut in range(latest, first - 1, -_DAYS_BETWEEN_TRIALS)[:_TRIALS]:
        model = fit(history.rows(slice(cut)), closed)
        if model is not None:
            future = history.rows(slice(cut, cut + days))
            tables.append(_score(model, future, last=cut + days >= length))
    table = pd.concat(tables, ignore_index=True) if tables else None
    return table if table is not None and table["actual"].sum() > 0 else None


def _score(model: Fit, future: DayGrid, *, last: bool) -> pd.DataFrame:
    forecast, variance = model.predict(future.days)
    opening = model.opening[future.weekdays]
    worked = future.calls.sum(axis=1) > _SHUT_SHARE * forecast.sum(axis=1)
    recorded = np.where(np.isnan(future.minutes), forecast < 5, future.minutes == opening)
    if last and future.calls[-1].any():
        # A log that was exported during its last day has no record of the hours after that.
        final = np.flatnonzero(future.calls[-1])[-1]
        recorded[-1, final:] &= forecast[-1, final + 1 :].sum() < GAP_CALLS
    rows, columns = np.nonzero(worked[:, None] & (forecast > 0) & recorded)
    return pd.DataFrame(
        {
            "made": np.full(len(rows), future.days[0]),
            "day": future.days[rows],
            "actual": future.calls[rows, columns],
            "forecast": forecast[rows, columns],
            "variance": variance[rows],
        }
    )


def rate_error(scored: pd.DataFrame) -> float:
    """The standard deviation of the true rate about the forecast, as a share of the forecast.

    It is the value at which the 80% range would have held 80% of the trials' actual calls. Poisson
    noise is left out, since the queueing models already allow for it. In a small centre that noise
    hides the error of single intervals, so neighbours are summed until they hold some 200 calls.
    """
    day = [scored["made"], scored["day"]]
    stretch = (scored["forecast"].groupby(day).cumsum() - scored["forecast"] / 2) // _STRETCH_CALLS
    sums = scored[["actual", "forecast"]].groupby([*day, stretch]).sum()
    actual, forecast = sums["actual"].to_numpy(), sums["forecast"].to_numpy()
    gap = 2 * np.abs(np.sqrt(actual + 3 / 8) - np.sqrt(forecast + 1 / 8))
    # The least error that would bring each actual inside its range. Tiny counts say little.
    needed = np.sqrt(np.maximum((gap / _RANGE_DEVIATIONS) ** 2 - 1, 0) / forecast)
    weights = np.minimum(forecast, _STRETCH_CALLS)
    return min(1.0, float(np.quantile(needed, RANGE, weights=weights, method="inverted_cdf")))


def call_range(calls: np.ndarray, variance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 80% range of a count whose variance is calls + variance x calls²."""
    centre, reach = np.sqrt(calls + 1 / 8), _RANGE_DEVIATIONS / 2 * np.sqrt(1 + variance * calls)
    low = np.maximum(np.maximum(centre - reach, 0) ** 2 - 3 / 8, 0)
    return low, np.where(calls > 0, (centre + reach) ** 2 - 3 / 8, 0)
