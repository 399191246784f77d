"""Which distribution handle times follow: three fits and four tests of each.

The tests are those of Kalenzi (2019), section 3.7. Their tabled p-values hold only for parameters
known in advance and times not rounded. Ours come from a parametric bootstrap: samples are drawn
from the fit, then rounded, refitted and tested just as the real calls were.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

TESTS = ("chi_square", "kolmogorov_smirnov", "anderson_darling", "gini")
LEAST_CALLS = 30
MOST_CALLS_TESTED = 5000
REPLICATES = 199
_QUANTILES = np.array([*np.arange(2, 100, 2), 99, 99.5]) / 100

Parameters = tuple[np.ndarray, np.ndarray]


def _fit_exponential(times: np.ndarray) -> Parameters:
    mean = times.mean(axis=-1, keepdims=True)
    return np.ones_like(mean), mean


def _fit_lognormal(times: np.ndarray) -> Parameters:
    logs = np.log(times)
    spread = np.maximum(logs.std(axis=-1, keepdims=True), 1e-9)
    return spread, np.exp(logs.mean(axis=-1, keepdims=True))


def _fit_weibull(times: np.ndarray) -> Parameters:
    """Newton's method on the likelihood equation for the shape, for many samples at once."""

    def mean(values: np.ndarray) -> np.ndarray:
        return np.asarray(values.mean(axis=-1, keepdims=True))

    longest = times.max(axis=-1, keepdims=True)
    logs = np.log(times / longest)
    shape = 1.28 / np.maximum(logs.std(axis=-1, keepdims=True), 1e-9)
    for _ in range(50):
        powers = np.exp(shape * logs)
        first, second = (mean(powers * logs**order) / mean(powers) for order in (1, 2))
        step = (first - 1 / shape - mean(logs)) / (second - first**2 + 1 / shape**2)
        shape = np.maximum(shape - step, shape / 2)
        if np.all(np.abs(step) < 1e-6 * shape):
            break
    return shape, longest * mean(np.exp(shape * logs)) ** (1 / shape)


@dataclass(frozen=True)
class _Family:
    """A SciPy distribution with a shape and a scale, its likeliest fit and its Gini index."""

    distribution: Any
    fit: Callable[[np.ndarray], Parameters]
    gini: Callable[[np.ndarray], np.ndarray]


_FAMILIES = {
    "exponential": _Family(stats.weibull_min, _fit_exponential, lambda shape: shape / 2),
    "lognormal": _Family(stats.lognorm, _fit_lognormal, lambda shape: special.erf(shape / 2)),
    "Weibull": _Family(stats.weibull_min, _fit_weibull, lambda shape: 1 - 2 ** (-1 / shape)),
}


@dataclass(frozen=True)
class HandleTimes:
    """`fits` has a row for each distribution. `quantiles` and `histogram` are for charts.

    `distance` in `fits` is the largest gap between the fitted and observed cumulative shares of
    all calls. `best` is the distribution with the least.
    """

    fits: pd.DataFrame
    best: str
    calls_tested: int
    quantiles: pd.DataFrame
    histogram: pd.DataFrame


def fit_handle_times(times: np.ndarray, rng: np.random.Generator) -> HandleTimes | None:
    """Fit and test positive handle times. None if they are too few, or all alike."""
    if len(times) < LEAST_CALLS or len(np.unique(times)) < 5:
        return None
    step = _rounding_step(times)
    spread_out = np.sort(_unrounded(times, step, rng))
    tested = rng.choice(times, min(len(times), MOST_CALLS_TESTED), replace=False)
    quantiles = pd.DataFrame({"share": _QUANTILES, "observed": np.quantile(times, _QUANTILES)})
    edges = np.linspace(0, np.quantile(times, 0.98), 31)
    counts = np.diff(np.searchsorted(spread_out, edges))
    histogram = pd.DataFrame({"from": edges[:-1], "to": edges[1:], "observed": counts / len(times)})
    rows = []
    for name, family in _FAMILIES.items():
        shape, scale = (value.item() for value in family.fit(spread_out))
        fitted = family.distribution(shape, scale=scale)
        quantiles[name] = fitted.ppf(_QUANTILES)
        histogram[name] = np.diff(fitted.cdf(edges))
        row = {"distribution": name, "shape": shape, "scale": scale, "mean": fitted.mean()}
        row["distance"] = float(_largest_gap(fitted.cdf(spread_out)))
        rows.append(row | goodness_of_fit(name, tested, step, rng))
    fits = pd.DataFrame(rows)
    # The Weibull includes the exponential, so it must do clearly better to be preferred.
    handicap = np.where(fits["distribution"] == "exponential", 0, 0.5 / np.sqrt(len(times)))
    best = fits["distribution"][(fits["distance"] + handicap).idxmin()]
    return HandleTimes(fits, best, len(tested), quantiles, histogram)


def goodness_of_fit(
    name: str, times: np.ndarray, step: float, rng: np.random.Generator
) -> dict[str, float]:
    """Each test's statistic, and its p-value under the same name with `_p` added."""
    family = _FAMILIES[name]
    sample = _unrounded(times, step, rng)
    shape, scale = family.fit(sample)
    fitted = family.distribution(shape, scale=scale)
    # Calls that round to no time at all are left out of the real sample, so none are drawn.
    drawn = fitted.ppf(rng.uniform(fitted.cdf(step / 2), 1, (REPLICATES, len(times))))
    if step:
        drawn = _unrounded(np.maximum(np.round(drawn / step), 1) * step, step, rng)
    values = _statistics(family, np.sort(np.vstack([sample, drawn]), axis=1))
    result: dict[str, float] = {}
    for test, value in zip(TESTS, values, strict=True):
        tails = [np.mean(value >= value[0])]
        if test == "gini":
            tails = [2 * tails[0], 2 * np.mean(value <= value[0]), 1]
        result |= {test: float(value[0]), f"{test}_p": float(min(tails))}
    return result


def _statistics(family: _Family, ordered: np.ndarray) -> list[np.ndarray]:
    samples, size = ordered.shape
    shape, scale = family.fit(ordered)
    shares = np.clip(family.distribution.cdf(ordered, shape, scale=scale), 1e-300, 1 - 1e-16)
    rank = np.arange(1, size + 1)
    classes = int(np.clip(size // 10, 5, 20))
    cells = np.minimum(shares * classes, classes - 1).astype(int)
    cells += classes * np.arange(samples)[:, None]
    counts = np.bincount(cells.ravel(), minlength=samples * classes).reshape(samples, classes)
    chi_square = ((counts - size / classes) ** 2).sum(axis=1) * classes / size
    tails = np.log(shares) + np.log1p(-shares[:, ::-1])
    anderson_darling = -size - (tails * (2 * rank - 1)).mean(axis=1)
    gini = (ordered * (2 * rank - size - 1)).sum(axis=1) / ((size - 1) * ordered.sum(axis=1))
    return [chi_square, _largest_gap(shares), anderson_darling, gini - family.gini(shape[:, 0])]


def _largest_gap(shares: np.ndarray) -> np.ndarray:
    size = shares.shape[-1]
    return np.asarray(np.abs(shares - (np.arange(size) + 0.5) / size).max(axis=-1) + 0.5 / size)


def _rounding_step(times: np.ndarray) -> float:
    for step in (60, 6, 1, 0.1):
        if np.allclose(times / step, np.round(times / step), rtol=0, atol=2e-3):
            return step
    return 0


def _unrounded(times: np.ndarray, step: float, rng: np.random.Generator) -> np.ndarray:
    return np.asarray(times + step * (rng.random(times.shape) - 0.5))
