"""Each test's false-alarm rate and power, and each estimator against an independent one."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.duration.survfunc import SurvfuncRight

from ccxl.history.arrivals import brown_test, overdispersion, unit_root_test
from ccxl.history.handle_time import TESTS, fit_handle_times, goodness_of_fit
from ccxl.history.patience import censored_patience, describe_waiting

DISTRIBUTIONS = {
    "exponential": stats.expon(scale=200),
    "lognormal": stats.lognorm(0.9, scale=140),
    "Weibull": stats.weibull_min(1.6, scale=220),
}


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def assert_five_per_cent(p_values):
    alarms = int(np.sum(np.asarray(p_values) <= 0.05))
    assert stats.binomtest(alarms, len(p_values), 0.05).pvalue > 0.002, alarms / len(p_values)


def moments(seconds):
    return np.datetime64("2025-03-03T08:00:00") + np.floor(seconds).astype("timedelta64[s]")


def poisson_seconds(rng, mean):
    counts = rng.poisson(mean * rng.uniform(0.3, 1.7, 12))
    return 900 * (np.repeat(np.arange(12), counts) + rng.random(counts.sum()))


@pytest.mark.parametrize("calls_per_block", [8, 2000])
def test_browns_false_alarms_with_times_rounded_to_the_second(rng, calls_per_block):
    samples = (moments(poisson_seconds(rng, calls_per_block)) for _ in range(300))
    assert_five_per_cent([brown_test(sample, rng).p_value for sample in samples])


def test_browns_test_sees_bursts_and_declines_whole_minutes(rng):
    seconds = poisson_seconds(rng, 30)
    bursts = np.concatenate([seconds, seconds + rng.uniform(0, 5, len(seconds))])
    assert brown_test(moments(bursts), rng).p_value < 1e-6
    assert brown_test(moments(seconds // 60 * 60), rng) is None


def test_opening_in_the_middle_of_a_block_is_no_alarm(rng):
    days = [day * 86_400 + rng.uniform(600, 4000, 500) for day in range(20)]
    assert brown_test(moments(np.concatenate(days)), rng).p_value > 0.01


def test_overdispersion_false_alarms_and_size(rng):
    slot = pd.Series(np.tile(np.arange(40), 6))
    rate = 3 + 2.0 * slot
    counts = (pd.Series(rng.poisson(rate)) for _ in range(300))
    assert_five_per_cent([overdispersion(calls, [slot]).p_value for calls in counts])
    found = overdispersion(pd.Series(rng.poisson(rate * rng.gamma(25, 1 / 25, 240))), [slot])
    assert found.p_value < 1e-6
    assert found.rate_cv == pytest.approx(0.2, abs=0.04)


def test_dickey_fuller_false_alarms_and_power(rng):
    walks = rng.normal(size=(300, 200)).cumsum(axis=1)
    assert_five_per_cent([unit_root_test(walk).p_value for walk in walks])
    assert unit_root_test(rng.normal(size=200)).p_value < 0.001
    assert unit_root_test(np.ones(200)) is None


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize("shrink", [1, 20], ids=["fine", "coarsely rounded"])
def test_fit_tests_false_alarms_with_fitted_parameters(rng, name, shrink):
    samples = np.round(DISTRIBUTIONS[name].rvs((200, 100), random_state=rng) / shrink)
    results = pd.DataFrame([goodness_of_fit(name, row[row > 0], 1, rng) for row in samples])
    for test in TESTS:
        assert_five_per_cent(results[f"{test}_p"])


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_the_true_distribution_is_chosen_and_the_wrong_ones_rejected(rng, name):
    times = DISTRIBUTIONS[name].rvs(2000, random_state=rng).round()
    found = fit_handle_times(times[times > 0], rng)
    fits = found.fits.set_index("distribution")
    assert found.best == name
    assert fits.loc[name, "mean"] == pytest.approx(DISTRIBUTIONS[name].mean(), rel=0.06)
    wrong = "lognormal" if name == "exponential" else "exponential"
    assert all(fits.loc[wrong, f"{test}_p"] <= 0.01 for test in TESTS)


def test_fits_and_statistics_equal_scipys(rng):
    times = DISTRIBUTIONS["Weibull"].rvs(500, random_state=rng)
    fits = fit_handle_times(times, rng).fits.set_index("distribution")
    for name, family in (("Weibull", stats.weibull_min), ("lognormal", stats.lognorm)):
        shape, _, scale = family.fit(times, floc=0)
        assert list(fits.loc[name, ["shape", "scale"]]) == pytest.approx([shape, scale], rel=1e-4)
    row, known = fits.loc["exponential"], {"loc": 0, "scale": times.mean()}
    for ours, theirs in (("kolmogorov_smirnov", "ks"), ("anderson_darling", "ad")):
        result = stats.goodness_of_fit(
            stats.expon, times, known_params=known, statistic=theirs, n_mc_samples=2
        )
        assert row[ours] == pytest.approx(result.statistic)
    counts = np.histogram(times, stats.expon(**known).ppf(np.linspace(0, 1, 21)))[0]
    assert row["chi_square"] == pytest.approx(stats.chisquare(counts).statistic)
    gini = np.abs(times[:, None] - times).sum() / (2 * 499 * times.sum())
    assert row["gini"] == pytest.approx(gini - 0.5)


def test_survival_curves_hazards_and_index(rng):
    patience, offered = rng.exponential(300, 50_000), rng.exponential(40, 50_000)
    wait, gone = np.minimum(patience, offered), patience < offered
    found = describe_waiting(wait, ~gone, gone)
    reference = SurvfuncRight(wait, gone)
    row = found.curves.set_index("seconds").loc[60]
    at = np.searchsorted(reference.surv_times, 60) - 1
    assert row["patience"] == pytest.approx(reference.surv_prob[at])
    width = row["patience_high"] - row["patience_low"]
    assert width == pytest.approx(2 * 1.96 * reference.surv_prob_se[at], rel=0.01)
    assert row["offered_wait"] == pytest.approx(np.exp(-1.5), abs=0.01)
    assert found.hazards["hang_ups"][:10].to_numpy() == pytest.approx(60 / 300, rel=0.15)
    assert found.hazards["answers"][:10].to_numpy() == pytest.approx(60 / 40, rel=0.07)
    assert found.patience_index == pytest.approx(300 / 40, rel=0.05)


def test_the_interval_for_patience_covers_the_truth(rng):
    patience, offered = rng.exponential(300, (400, 1500)), rng.exponential(40, (400, 1500))
    totals = zip(np.minimum(patience, offered).sum(1), (patience < offered).sum(1), strict=True)
    found = [censored_patience(*pair) for pair in totals]
    assert_five_per_cent([estimate.low <= 300 <= estimate.high for estimate in found])
