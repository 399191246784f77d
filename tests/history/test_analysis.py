"""Known parameters come back from simulated logs and from the reports made of them."""

import numpy as np
import pytest

from ccxl import InputError
from ccxl.history import analyse_calls, analyse_intervals
from ccxl.history.advice import advise
from ccxl.history.calls import infer_agents, to_intervals
from ccxl.queueing import queue_metrics
from ccxl.simulation import Lognormal
from tests.history.centres import simulated_log

CALLS = [80, 130, 160, 150, 110, 120, 140, 120, 100, 70]


@pytest.fixture(scope="module")
def log():
    return simulated_log(days=40, calls=CALLS, agents=9)


@pytest.fixture(scope="module")
def analysis(log):
    return analyse_calls(log)


@pytest.fixture(scope="module")
def report(log):
    table = to_intervals(log, 60).assign(agents=9)
    return table[table["calls"] > 0]


def test_a_log_gives_back_its_parameters(analysis):
    assert analysis.answered + analysis.abandoned == analysis.offered
    assert analysis.intervals["calls"].sum() == analysis.offered
    assert analysis.aht == pytest.approx(240, rel=0.015)
    assert analysis.aht_cv == pytest.approx(1, abs=0.02)
    assert analysis.patience == pytest.approx(180, rel=0.04)
    assert analysis.waiting.abandoners_wait < 60
    assert analysis.handle_times.best == "exponential"
    assert analysis.arrivals.poisson.p_value > 0.01
    assert analysis.arrivals.overdispersion.ratio == pytest.approx(1, abs=0.15)
    assert advise(analysis).model == "Erlang A"


def test_erlang_a_matches_the_hours_and_erlang_c_does_not(analysis):
    level = analysis.comparison.summary.set_index("measure").loc["service level"]
    assert level["erlang_a"] == pytest.approx(level["actual"], abs=0.04)
    assert level["erlang_c"] < level["actual"] - 0.15
    assert analysis.comparison.closer_model == "Erlang A"


@pytest.mark.parametrize("columns", [[], ["agent"]], ids=["with agent ids", "without"])
def test_agents_are_inferred(log, report, columns):
    agents, _ = infer_agents(log.drop(columns=columns), report["start"], 60)
    midday = report["start"].dt.hour.between(9, 16)
    assert np.nanmean(agents[midday]) == pytest.approx(9, abs=0.15)


def test_lognormal_handle_times_and_uncertain_days_are_seen():
    log = simulated_log(days=56, calls=60, handle_time=Lognormal(cv=1.4), forecast_error=0.2)
    analysis = analyse_calls(log)
    assert analysis.handle_times.best == "lognormal"
    assert analysis.aht_cv == pytest.approx(1.4, abs=0.1)
    assert analysis.arrivals.overdispersion.rate_cv == pytest.approx(0.2, abs=0.05)
    assert "Calls vary more" in " ".join(advise(analysis).findings)


@pytest.mark.parametrize(
    ("lacking", "method", "tolerance"),
    [
        ([], "total wait", 0.04),
        (["abandoned"], "total wait", 0.04),
        (["mean_wait", "agents"], "worked out from ASA", 0.1),
        (["mean_wait", "agents", "aht"], "somewhat low", 0.3),
        (["mean_wait", "abandoned", "answered"], "observed ASA", 0.25),
        (["mean_wait", "asa"], "observed service level", 0.25),
    ],
)
def test_patience_from_a_report(report, lacking, method, tolerance):
    estimate = analyse_intervals(report.drop(columns=lacking)).patience_estimate
    assert method in estimate.method
    assert estimate.mean == pytest.approx(180, rel=tolerance)


@pytest.mark.parametrize("measure", ["asa", "service_level", "abandon_rate"])
def test_calibration_inverts_erlang_a(report, measure):
    exact = queue_metrics(9, 20, report["calls"], report["aht"], patience=95)
    table = report[["start", "minutes", "calls", "aht", "agents"]].assign(
        asa=exact.asa,
        service_level=exact.service_level,
        abandoned=exact.abandon_rate * report["calls"],
    )
    assert analyse_intervals(table, calibrate=measure).patience == pytest.approx(95, rel=1e-4)


def test_calibration_says_why_it_cannot(report):
    with pytest.raises(InputError, match="lacks some"):
        analyse_intervals(report.drop(columns="agents"), calibrate="asa")
    with pytest.raises(InputError, match="No patience from"):
        analyse_intervals(report.assign(agents=40), calibrate="asa")
    with pytest.raises(InputError, match="must be one of"):
        analyse_intervals(report, calibrate="luck")


def test_without_abandonment_there_is_no_patience():
    analysis = analyse_calls(simulated_log(days=3, agents=11, patience=None))
    assert analysis.patience is None
    assert advise(analysis).model == "Erlang C"
    assert analysis.comparison.closer_model is None


def test_abandoned_calls_without_waits_give_a_warning_not_a_number(log):
    few = log[:2000]
    analysis = analyse_calls(few.assign(wait=few["wait"].mask(few["abandoned"])))
    assert analysis.patience is None
    assert "cannot be estimated" in analysis.warnings[0]


def test_queues_are_listed_and_the_pooling_is_warned_of(log):
    few = log[:2000]
    analysis = analyse_calls(few.assign(queue=np.where(few["handle"] > 240, "long", "short")))
    table = analysis.queues.set_index("queue")
    assert table["offered"].sum() == 2000
    assert table.loc["long", "aht"] > 240 > table.loc["short", "aht"]
    assert analysis.comparison is None
    assert "--queue" in analysis.warnings[0]
