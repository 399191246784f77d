"""How long callers will wait, from waits that were mostly cut short by an answer."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ccxl.history.week import divide

_ROUND_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600)
_CURVE_POINTS = 120
_LEAST_AT_RISK = 20


@dataclass(frozen=True)
class Patience:
    """Mean patience in seconds, how it was found, and its 95% interval where the method has one."""

    mean: float
    method: str
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Waiting:
    """Patience and offered wait, each allowing for the calls that the other cut short.

    `curves` has the Kaplan-Meier shares whose `patience` and `offered_wait` exceed `seconds`, each
    with a pointwise 95% band. `hazards` has hang-ups and answers per minute of waiting.
    """

    curves: pd.DataFrame
    hazards: pd.DataFrame
    abandoners_wait: float | None
    kaplan_meier_patience: float | None
    mean_offered_wait: float | None
    patience_index: float | None


def censored_patience(total_wait: float, abandoned: float) -> Patience | None:
    """patience = total wait of all calls / calls abandoned

    This is Mandelbaum and Zeltyn's (2005) equation 4.1, and the maximum-likelihood mean of an
    exponential patience. The interval treats the abandoned calls as a Poisson count.
    """
    if not (abandoned > 0 and total_wait > 0):
        return None
    most, least = stats.gamma.ppf(0.975, abandoned + 1), stats.gamma.ppf(0.025, abandoned)
    return Patience(
        mean=float(total_wait / abandoned),
        method="total wait of all calls / calls abandoned",
        low=float(total_wait / most),
        high=float(total_wait / least) if abandoned >= 1 else None,
    )


def describe_waiting(
    wait: np.ndarray, answered: np.ndarray, abandoned: np.ndarray
) -> Waiting | None:
    """Survival analysis as in Kalenzi (2019), section 3.9. None if nobody waited."""
    if not wait.any():
        return None
    ordered = np.sort(wait[wait > 0])
    # The curves stop where too few are still waiting to say anything.
    horizon = ordered[-min(len(ordered) // 10 + 1, max(_LEAST_AT_RISK, len(ordered) // 200))]
    curves = pd.DataFrame({"seconds": _round_grid(horizon, _CURVE_POINTS)})
    means = {}
    for name, ended in (("patience", abandoned), ("offered_wait", answered)):
        survival = stats.ecdf(stats.CensoredData(wait[ended], right=wait[~ended])).sf
        curves[name] = survival.evaluate(curves["seconds"])
        curves[f"{name}_low"], curves[f"{name}_high"] = _band(survival, curves["seconds"])
        means[name] = _mean(survival, horizon, wait.sum(), ended.sum())
    patience, offered_wait = means["patience"], means["offered_wait"]
    return Waiting(
        curves=curves,
        hazards=_hazards(wait, answered, abandoned, _round_grid(horizon, 40)),
        abandoners_wait=float(wait[abandoned].mean()) if abandoned.any() else None,
        kaplan_meier_patience=patience,
        mean_offered_wait=offered_wait,
        patience_index=patience / offered_wait if patience and offered_wait else None,
    )


def _round_grid(end: float, most_points: int) -> np.ndarray:
    step = next((s for s in _ROUND_STEPS if end / s <= most_points), end / most_points)
    return np.arange(max(end // step, 1) + 1) * step


def _band(survival: Any, seconds: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    with warnings.catch_warnings():
        # The band is undefined where the curve is exactly 0 or 1, and is drawn on the curve there.
        warnings.simplefilter("ignore", RuntimeWarning)
        band = survival.confidence_interval(0.95, method="log-log")
    curve = survival.evaluate(seconds)
    low, high = band.low.evaluate(seconds), band.high.evaluate(seconds)
    return np.where(np.isnan(low), curve, low), np.where(np.isnan(high), curve, high)


def _mean(survival: Any, horizon: float, total_wait: float, events: int) -> float | None:
    """The area under the curve up to `horizon`, plus an exponential tail beyond it."""
    if not events:
        return None
    times = np.concatenate([[0], survival.quantiles[survival.quantiles < horizon], [horizon]])
    shares = survival.evaluate(times)
    return float(shares[:-1] @ np.diff(times) + shares[-1] * total_wait / events)


def _hazards(
    wait: np.ndarray, answered: np.ndarray, abandoned: np.ndarray, edges: np.ndarray
) -> pd.DataFrame:
    """Events in (from, to] over the time spent waiting there, among the calls that waited."""
    ordered = np.sort(wait)
    ended = np.searchsorted(ordered, edges, side="right")
    waited = np.concatenate([[0], ordered.cumsum()])[ended] + (len(wait) - ended) * edges
    minutes = np.diff(waited) / 60
    table = pd.DataFrame({"from": edges[:-1], "to": edges[1:], "waiting": len(wait) - ended[:-1]})
    for name, events in (("hang_ups", abandoned), ("answers", answered)):
        counts = np.diff(np.searchsorted(np.sort(wait[events]), edges, side="right"))
        table[name] = divide(counts, minutes)
    return table
