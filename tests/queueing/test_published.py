"""Figures from the papers, and reference values from the birth-death chain."""

import numpy as np
import pytest
from pytest import approx

import ccxl


def test_reference_values():
    assert ccxl.erlang_c(14, 10) == approx(0.174132, abs=5e-7)
    assert ccxl.tsf(14, 20, 200, 180) == approx(0.888350, abs=5e-7)
    assert ccxl.asa(14, 200, 180) == approx(7.835937, abs=5e-7)
    assert ccxl.agents_for_sl(0.8, 20, 200, 180) == 14
    assert ccxl.erlang_c(144, 143) == approx(0.90128, abs=5e-6)
    assert ccxl.erlang_b(32.4, 30) == approx(0.0897575, abs=5e-8)
    assert ccxl.tsf(180, 20, 4000, 180, patience=120) == approx(0.687629, abs=5e-7)
    assert ccxl.tsf(500, 300, 9800, 180, patience=120) == approx(0.988911, abs=5e-7)


def test_the_fewest_agents_may_lie_below_the_load():
    assert ccxl.agents_for_sl(0.8, 20, 10_000, 180, patience=120) == 453
    assert ccxl.abandon_rate(453, 10_000, 180, patience=120) > 0.09


def test_patience_and_lines_together():
    found = ccxl.queue_metrics(210, 20, 2400, 300, patience=300, lines=240)
    assert found.blocking_rate == approx(0.000602691, abs=5e-10)
    assert found.abandon_rate == approx(0.00971259, abs=5e-9)
    assert (found.service_level, found.asa) == approx((0.944440, 2.847826), abs=5e-7)


def test_smith_and_schormans_table_1():
    patience = [30, 60, 120, 180, 240, 300, None, None]
    found = ccxl.queue_metrics(210, 20, 2400, 300, 60, patience, [None] * 7 + [240])
    waits = [0.590, 1.023, 1.696, 2.226, 2.667, 3.046, 11.268, 5.406]
    waiting = [12.99, 16.27, 19.91, 22.12, 23.68, 24.88, 37.56, 31.48]
    assert found.mean_wait == approx(waits, abs=5e-4)
    assert 100 * found.wait_probability == approx(waiting, abs=5e-3)
    assert 100 * found.abandon_rate == approx(
        [1.968, 1.705, 1.414, 1.237, 1.111, 1.015, 0, 0], abs=5e-4
    )
    assert 100 * found.blocking_rate[-1] == approx(0.451, abs=5e-4)


def test_smith_and_schormans_equation_8_as_printed():
    agents, load, aht, places = 210, 200, 300, 30
    terms = np.cumprod([1, *(load / np.arange(1, agents + 1))])
    queue = terms[-1] * (1 - (load / agents) ** (places + 1)) / (1 - load / agents)
    busy = queue / (terms[:-1].sum() + queue)
    delay, longest = aht / (agents - load), places * aht / agents
    printed = busy * (delay - (delay + longest) * np.exp(-longest / delay))
    assert ccxl.smith_schormans_wait(210, 200, 300, 240) == approx(printed, rel=1e-10)
    assert ccxl.smith_schormans_wait(210, 200, 300, 5000) == approx(ccxl.asa(210, 2400, 300))


@pytest.mark.parametrize(
    ("calls", "patience", "abandoning", "wait", "percentile", "queue", "occupancy"),
    [
        (2880, None, 0, 20.8, 58.1, 17, 96),
        # The paper prints 12.5 s. test_accuracy.py confirms 12.44 s in 30-digit arithmetic.
        (2880, 120, 3.1, 3.7, 12.4, 3, 93),
        (2880 * (1 - ccxl.abandon_rate(50, 2880, 60, patience=120)), None, 0, 8.8, 28.2, 7, 93),
    ],
)
def test_mandelbaum_and_zeltyn_table_1(
    calls, patience, abandoning, wait, percentile, queue, occupancy
):
    found = ccxl.queue_metrics(50, 20, calls, 60, patience=patience)
    assert round(100 * found.abandon_rate, 1) == abandoning
    assert round(found.mean_wait, 1) == wait
    assert round(ccxl.wait_percentile(50, 0.9, calls, 60, patience=patience), 1) == percentile
    assert (round(found.queue_length), round(100 * found.occupancy)) == (queue, occupancy)


def test_mandelbaum_and_zeltyn_staffing_to_the_load():
    found = ccxl.queue_metrics(400, 20, 6000, 240, patience=240)
    assert (found.wait_probability, found.occupancy) == approx((0.507, 0.980), abs=5e-4)
    assert found.abandon_rate == approx(0.0199, abs=5e-5)


def test_mandelbaum_and_zeltyn_four_way_split():
    split = ccxl.call_split(10, 30, 10, 300, 120, patience=120)
    assert list(vars(split).values()) == approx([0.711, 0.164, 0.086, 0.039, 0], abs=5e-4)


def test_mandelbaum_and_zeltyn_economies_of_scale():
    agents = np.array([2, 5, 12])
    rates = ccxl.abandon_rate(agents, 20 * agents, 120, patience=180)
    assert rates[:2] == approx([0.137, 0.051], abs=5e-4)
    assert rates[2] == approx(0.0128, abs=5e-5)  # printed as 1.5%


def test_mandelbaum_and_zeltyn_two_targets():
    found = ccxl.staff(ccxl.Targets(0.8, 20, max_abandon=0.03), [100, 1200], 240, patience=300)
    assert found.agents.tolist() == [10, 83]


def test_kalenzi_table_4_5_is_erlang_c():
    found = ccxl.queue_metrics(np.arange(2, 8), 15, 48, 144)
    assert 100 * found.service_level == approx([6.7, 63.6, 87.5, 96.3, 99.0, 99.8], abs=0.05)
    assert found.asa == approx([1692.7, 54.3, 10.7, 2.4, 0.5, 0.1], abs=0.05)
    assert 100 * (1 - found.wait_probability) == approx([6, 59.2, 84.5, 94.9, 98.5, 99.6], abs=0.05)


def test_the_approximations_approach_the_exact_model():
    load = 90_000
    for grade in (-1, 0.5, 2):
        agents = load + grade * 300
        exact = ccxl.queue_metrics(agents, 0, load * 20, 180, patience=360)
        assert vars(ccxl.qed(agents, load, 180, 360)) == approx(
            {
                name: getattr(exact, name)
                for name in ("wait_probability", "abandon_rate", "mean_wait")
            },
            rel=0.02,
        )
        assert ccxl.halfin_whitt(agents, load) == approx(ccxl.erlang_c(agents, load), rel=0.01)
    for approximate, agents in ((ccxl.efficiency_driven, 8000), (ccxl.quality_driven, 12_000)):
        exact = ccxl.queue_metrics(agents, 0, 200_000, 180, patience=360)
        for name, value in vars(approximate(agents, 10_000, 180, 360)).items():
            assert value == approx(getattr(exact, name), rel=0.01, abs=0)


def test_service_grade_regime_and_square_root_rule():
    assert ccxl.service_grade([80, 100, 130], 100).tolist() == [-2, 0, 3]
    assert ccxl.regime([80, 100, 130], 100).tolist() == ["ED", "QED", "QD"]
    assert ccxl.sqrt_staffing([0, 1, 100, 100], [1, -2, 1.1, 1.11]).tolist() == [0, 0, 111, 112]
