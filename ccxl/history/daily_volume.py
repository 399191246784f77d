"""Calls per day: a Gaussian-process regression on the logarithm of the daily total.

log(calls) = weekday + day after a closure + drifting level + trend + passing swing
             + monthly cycle + fixed date in the month + noise

The size of each part is fitted to the centre's own history by maximum marginal likelihood, so a
part that the history does not show shrinks to nothing.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, optimize

from ccxl.history.week import weekday_of

# Where the search starts, as standard deviations of log(calls): level (per root day), trend,
# swing, monthly cycle, date in the month, noise. A weak prior holds them near on short histories.
_TYPICAL_SIZES = np.array([0.005, 0.02, 0.02, 0.02, 0.01, 0.04])
_PRIOR_WIDTH = 1.5
_TREND_DAYS = 90
_SWING_DAYS = 5
_MONTHLY_WIDTH = 0.1  # of a month
_AFTER_CLOSURE_SIZE = 0.1
_UNUSUAL_DEVIATIONS = 3.5


@dataclass(frozen=True)
class Days:
    dates: np.ndarray
    after_closure: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Days":
        return Days(self.dates[chosen], self.after_closure[chosen])


@dataclass(frozen=True)
class VolumeModel:
    days: Days
    centre: float
    variances: np.ndarray
    factor: tuple[np.ndarray, bool]
    weights: np.ndarray

    def predict(self, days: Days) -> tuple[np.ndarray, np.ndarray]:
        """Expected calls on each day, and the variance of their logarithm less Poisson noise."""
        origin = self.days.dates[0]
        across = self._covariance(days, self.days, origin)
        explained = np.sum(across * linalg.cho_solve(self.factor, across.T).T, axis=1)
        noise = self.variances[-1]
        variance = np.diag(self._covariance(days, days, origin)) - explained + noise
        return np.exp(self.centre + across @ self.weights + noise / 2), variance

    def _covariance(self, first: Days, second: Days, origin: np.datetime64) -> np.ndarray:
        fixed, parts = _kernels(first, second, origin)
        return np.asarray(fixed + np.tensordot(self.variances[:-1], parts, 1))


def fit_volume(days: Days, totals: np.ndarray) -> tuple[VolumeModel, np.ndarray]:
    """The model, and which days it left out as unusual.

    A day is left out only if it is far both from its neighbours and from the model. So a lasting
    change of level is followed, and a lone spike is not.
    """
    suspect = _far_from_neighbours(days.dates, np.log(totals), totals)
    model = _fit(days[~suspect], totals[~suspect])
    if not suspect.any():
        return model, suspect
    expected, variance = model.predict(days)
    deviations = np.abs(np.log(totals / expected)) / np.sqrt(variance + 1 / expected)
    unusual = suspect & (deviations > _UNUSUAL_DEVIATIONS)
    if (unusual != suspect).any():
        model = _fit(days[~unusual], totals[~unusual])
    return model, unusual


def _far_from_neighbours(dates: np.ndarray, logs: np.ndarray, totals: np.ndarray) -> np.ndarray:
    by_weekday = pd.Series(logs).groupby(weekday_of(dates))
    judged = by_weekday.transform("size").to_numpy() >= 3
    if judged.sum() < 7:
        return np.zeros(len(logs), bool)
    # Take out the level before the weekday, or a step would be mistaken for a weekday pattern.
    level = pd.Series(logs).rolling(15, center=True, min_periods=1).median()
    adjusted = logs - (logs - level).groupby(weekday_of(dates)).transform("median")
    gap = (adjusted - adjusted.rolling(7, center=True, min_periods=1).median()).to_numpy()
    spread = 1.4826 * np.median(np.abs(np.diff(adjusted))) / np.sqrt(2)
    far = judged & (np.abs(gap) > _UNUSUAL_DEVIATIONS * np.sqrt(spread**2 + 1 / totals))
    # A peak on the same date of several months is a billing day, and will come again.
    date_of_month = _month_place(dates)[0]
    same = (date_of_month[:, None] == date_of_month) & (np.sign(gap)[:, None] == np.sign(gap))
    repeats = (same & far).sum(axis=1)
    months = (date_of_month[:, None] == date_of_month).sum(axis=1)
    return np.asarray(far & ~((repeats >= 2) & (repeats > months / 2)))


def _fit(days: Days, totals: np.ndarray) -> VolumeModel:
    # The half call offsets the downward bias of the logarithm of a small count.
    logs = np.log(totals + 0.5)
    centre = float(logs.mean())
    values = logs - centre
    fixed, parts = _kernels(days, days, days.dates[0])
    fixed = fixed + np.diag(1 / totals + 1e-8)
    parts = np.concatenate([parts, np.eye(len(totals))[None]])
    typical = np.log(_TYPICAL_SIZES)

    def cost(log_sizes: np.ndarray) -> tuple[float, np.ndarray]:
        variances = np.exp(2 * log_sizes)
        factor = linalg.cho_factor(fixed + np.einsum("k,kij->ij", variances, parts))
        upper = np.triu(linalg.lapack.dpotri(factor[0])[0])
        inverse = upper + np.triu(upper, 1).T
        weights = inverse @ values
        prior = (log_sizes - typical) / _PRIOR_WIDTH
        value = (values @ weights + prior @ prior) / 2 + np.log(np.diag(factor[0])).sum()
        slopes = variances * np.einsum("ij,kij->k", inverse - np.outer(weights, weights), parts)
        return value, slopes + prior / _PRIOR_WIDTH

    bounds = [(-9, 1)] * len(typical)
    best = optimize.minimize(cost, typical, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-5)
    variances = np.exp(2 * best.x)
    factor = linalg.cho_factor(fixed + np.einsum("k,kij->ij", variances, parts))
    return VolumeModel(days, centre, variances, factor, linalg.cho_solve(factor, values))


def _kernels(first: Days, second: Days, origin: np.datetime64) -> tuple[np.ndarray, np.ndarray]:
    """The covariance that is not fitted, and one for each part whose size is."""
    age, other_age = ((days.dates - origin).astype(float) for days in (first, second))
    (date, phase), (other_date, other_phase) = _month_place(first.dates), _month_place(second.dates)
    apart = np.abs(age[:, None] - other_age)
    round_the_month = np.sin(np.pi * (phase[:, None] - other_phase)) / np.pi
    same_weekday = apart % 7 == 0
    closures = _AFTER_CLOSURE_SIZE**2 * np.outer(first.after_closure, second.after_closure)
    parts = [
        np.minimum(age[:, None], other_age),
        np.exp(-((apart / _TREND_DAYS) ** 2) / 2),
        np.exp(-apart / _SWING_DAYS),
        np.exp(-((round_the_month / _MONTHLY_WIDTH) ** 2) / 2),
        date[:, None] == other_date,
    ]
    return 4.0 + 4.0 * same_weekday + closures, np.array(parts, float)


def _month_place(dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Days since the first of the month, and the same as a share of the month."""
    months = dates.astype("datetime64[M]")
    first, following = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    date = (dates - first).astype(float)
    return date, date / (following - first).astype(float)
