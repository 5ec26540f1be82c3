import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from analysis.flags import Flag
from analysis.measurement import Accuracy, Measurement, summarize
from analysis.point.evaluation import evaluate_point
from tests.analysis.lavras_rigs import (
    POINT_X,
    SET_2,
    at_x,
    evaluate,
    exact_readings,
    simulated_set_2,
    sweep,
)

WEIGHT = 997.048 * 9.81
METERS = {
    "flow": Accuracy(0.01, 0.0, 0.01 / 3600),
    "suction_pressure": Accuracy(0.0, 250.0, 100.0),
    "atmospheric_pressure": Accuracy(0.0, 250.0, 100.0),
    "discharge_pressure": Accuracy(0.0, 5e3, 1e3),
    "speed": Accuracy(0.0, 1.0, 1.0),
    "torque": Accuracy(0.005, 0.0, 0.1),
    "active_power": Accuracy(0.005, 20.0, 10.0),
    "temperature": Accuracy(0.0, 0.5, 0.1),
}


def read(name, instrument="", **accuracy):
    return {name: Measurement(POINT_X[name], accuracy=Accuracy(**accuracy), instrument=instrument)}


def test_one_rpm_moves_the_slip_model_by_nearly_two_percent():
    point = evaluate(POINT_X | read("speed", absolute=1.0), SET_2, frequency=60)
    per_rpm = (at_x(speed=3547).values["power_slip"] - at_x(speed=3549).values["power_slip"]) / 2
    assert per_rpm / 28196.3 == approx(1 / 52, rel=0.05)
    assert point.uncertainties["power_slip"] == approx(0.95 * per_rpm, rel=1e-3)
    assert point.budget["error_slip"] == {"speed": 1.0}
    assert point.partial["power_slip"] == {"frequency"}


def test_flow_enters_hydraulic_power_twice_and_is_counted_once():
    point = at_x(**read("flow", of_reading=0.01))
    sensitivity = 1 + 2 * (71.5978 - 69.7200) / 71.5978
    assert point.uncertainties["hydraulic_power"] == approx(
        0.0095 * sensitivity * 15562.2, rel=1e-4
    )


def test_density_cancels_in_the_power_of_a_pressure_rise():
    point = at_x(**read("temperature", absolute=5.0))
    assert point.uncertainties["head"] / 71.6 > 1e-3
    assert point.uncertainties["hydraulic_power"] / 15562 < 1e-4


def test_one_sensor_for_suction_and_atmosphere_cancels_in_head_but_not_in_npsh():
    def point(first, second):
        suction = read("suction_pressure", first, absolute=1e3)
        return at_x(**suction, **read("atmospheric_pressure", second, absolute=1e3))

    # Two equal rectangular errors make a triangle, 95 % of which lies within 1.553 limits.
    assert point("a", "b").uncertainties["head"] == approx(1553 / WEIGHT, rel=0.01)
    assert point("a", "a").uncertainties.get("head", 0) == approx(0, abs=1e-9)
    assert point("a", "a").uncertainties["npsh_available"] == approx(950 / WEIGHT, rel=1e-3)


def test_a_shared_gain_error_acts_on_the_difference():
    suction = read("suction_pressure", "a", of_reading=0.01)
    point = at_x(**suction, **read("atmospheric_pressure", "a", of_reading=0.01))
    assert point.uncertainties["head"] == approx(0.0095 * 29e3 / WEIGHT, rel=1e-3)


def test_different_quantities_from_one_instrument_do_not_cancel():
    def efficiency(instrument):
        flow = read("flow", instrument, of_reading=0.01)
        return at_x(**flow, **read("active_power", instrument, of_reading=0.01)).uncertainties

    assert efficiency("logger") == efficiency("")


def test_the_budget_names_the_worst_instrument_first():
    point = at_x(**read("flow", of_reading=0.01), **read("active_power", of_reading=0.02))
    assert list(point.budget["specific_energy"].items()) == [
        ("active_power", approx(0.8)),
        ("flow", approx(0.2)),
    ]
    assert "specific_energy" not in point.partial
    assert "discharge_pressure" in point.partial["overall_efficiency"]
    assert Flag.PARTIAL_UNCERTAINTY in point.flags


def test_a_fully_stated_bench_is_not_partial():
    given = {name: Measurement(x, accuracy=Accuracy(0.001)) for name, x in POINT_X.items()}
    point = at_x(**given, frequency=Measurement(60, accuracy=Accuracy(absolute=0.01)))
    assert Flag.PARTIAL_UNCERTAINTY not in point.flags
    assert point.uncertainties.keys() == point.values.keys()


def test_an_estimated_shaft_power_carries_the_motors_tolerance():
    point = at_x(**read("active_power", of_reading=1e-5))
    losses = 27_500 - point.values["shaft_power"]
    assert point.uncertainties["shaft_power"] == approx(0.95 * 0.15 * losses, rel=1e-3)
    assert next(iter(point.budget["pump_efficiency"])) == "motor_efficiency"


def test_a_bores_tolerance_enters_the_head():
    point = at_x(replace(SET_2, taps=replace(SET_2.taps, bore_tolerance=0.001)))
    velocity_head = (80 / 3600 / (math.pi / 4 * 0.065**2)) ** 2 / 19.62
    assert point.uncertainties["head"] == approx(0.95 * 4 / 65 * velocity_head, rel=0.02)


def sampled(exact, random):
    """Forty damped, noisy, rounded samples from each meter, off by an error within its limits."""
    draws = {name: random.uniform(-1, 1) for name in exact}
    draws["atmospheric_pressure"] = draws["suction_pressure"]
    readings = {}
    for name, value in exact.items():
        meter = METERS[name]
        damped = lfilter([math.sqrt(1 - 0.7**2)], [1, -0.7], random.normal(size=60))[20:]
        shown = value + meter.limit(value) * (draws[name] + damped)
        shared = "barometer" if name in ("suction_pressure", "atmospheric_pressure") else ""
        rounded = np.round(shown / meter.resolution) * meter.resolution
        readings[name] = summarize(rounded, meter, shared)
    return readings


@pytest.fixture(scope="module")
def coverage():
    random, hits = np.random.default_rng(0), {}
    for truth in sweep(simulated_set_2(), np.linspace(20, 110, 20)):
        others = ("atmospheric_pressure", "torque", "temperature")
        exact = exact_readings(truth, SET_2) | {name: getattr(truth, name) for name in others}
        noiseless = at_x(**exact).values
        for _ in range(50):
            point = evaluate_point(sampled(exact, random), SET_2, frequency=60)
            for name, spread in point.uncertainties.items():
                # The rig has no truth for a model: there it is the model fed with exact readings.
                true = exact.get(name, getattr(truth, name, noiseless[name]))
                hits.setdefault(name, []).append(abs(point.values[name] - true) <= spread)
    return hits


@pytest.mark.parametrize(
    "name",
    [
        *("flow", "head", "npsh_available", "hydraulic_power", "shaft_power", "active_power"),
        *("pump_efficiency", "motor_efficiency", "overall_efficiency", "specific_energy"),
        *("power_catalogue", "power_slip", "error_catalogue", "error_slip"),
    ],
)
def test_intervals_cover_the_simulated_truth(coverage, name):
    assert len(coverage[name]) == 1000
    assert 0.93 <= np.mean(coverage[name]) <= 0.98
