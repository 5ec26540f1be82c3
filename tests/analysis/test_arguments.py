"""The public names take text for enums, lists for tuples and any number, and refuse the rest."""

import numpy as np
import pandas as pd
import pytest

from analysis import (
    Accuracy,
    Affinity,
    Catalogue,
    Criterion,
    Measurement,
    Model,
    Motor,
    Pump,
    Setup,
    Taps,
    best_point,
    calibrate,
    evaluate_point,
    fit_curve,
    specific_speed,
    steady_stretches,
    summarize,
)
from drivers import DriverError, Problem, Reading

FLOWS, CUBIC = [0, 1, 2, 3, 4], [100, 99, 92, 73, 36]


def test_a_model_named_by_text_is_that_model():
    assert fit_curve(FLOWS, CUBIC, "polynomial", 3)(5) == pytest.approx(100 - 5**3)
    assert fit_curve(FLOWS, CUBIC, "power_law").coefficients == pytest.approx((100, 1, 3))
    assert [fit_curve(FLOWS, CUBIC, str(model)).model for model in Model] == list(Model)


def test_a_suction_reference_named_by_text_is_that_reference():
    setup = Setup(density=1000, atmospheric_pressure=100e3, taps=Taps("absolute"))
    readings = {"suction_pressure": Measurement(100e3), "discharge_pressure": 98100}
    assert evaluate_point(readings, setup).values["head"] == pytest.approx(10)


def test_lists_arrays_and_frames_are_taken():
    motor = Motor(np.int64(7500), efficiency={1: 0.9, 0.5: 0.87}, phases="DC")
    assert (motor.efficiency, motor.phases) == (((0.5, 0.87), (1.0, 0.9)), "dc")
    assert hash(Pump(catalogue=Catalogue(head_points=np.array([[0, 20], [1, 18]]))))
    log = pd.DataFrame({"flow": [80.0] * 60})
    assert steady_stretches(log.index, log) == [(0, 60)]


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: fit_curve(FLOWS, CUBIC, "nonsense"), ValueError, "one of polynomial, moreno"),
        (lambda: fit_curve(FLOWS, CUBIC[1:]), ValueError, "x has 5 values, but y has 4"),
        (lambda: fit_curve(FLOWS, CUBIC, degree=-1), ValueError, "degree"),
        (lambda: fit_curve(["a"], [1]), TypeError, "x must be"),
        (lambda: best_point(FLOWS, CUBIC), TypeError, "head must be a Curve"),
        (lambda: evaluate_point({"flow": "3"}, Setup()), TypeError, "flow must be a number"),
        (lambda: evaluate_point([0.01], Setup()), TypeError, "by name"),
        (lambda: evaluate_point({}, Taps()), TypeError, "setup must be a Setup"),
        (lambda: Taps("sealed"), ValueError, "suction_reference"),
        (lambda: Taps(suction_bore=-0.1), ValueError, "suction_bore"),
        (lambda: Setup(density="oil"), ValueError, "iapws, inmetro"),
        (lambda: Setup(drive_efficiency=96), ValueError, "fraction"),
        (lambda: Setup(taps={}), TypeError, "taps must be a Taps"),
        (lambda: Motor(phases=2), ValueError, "phases"),
        (lambda: Motor(poles=3), ValueError, "even"),
        (lambda: Motor(efficiency=[(100, 0.9)]), ValueError, "loads"),
        (lambda: Motor(efficiency=[(1, 90)]), ValueError, "fraction"),
        (lambda: Motor(rated_power="7.5 kW"), TypeError, "rated_power must be a number"),
        (lambda: Pump(stages=0), ValueError, "stages"),
        (lambda: Accuracy(of_reading=-0.01), ValueError, "of_reading"),
        (lambda: Measurement("3"), TypeError, "value"),
        (lambda: summarize([1, 2], 0.01), TypeError, "accuracy must be a"),
        (lambda: Affinity(speed=-1), ValueError, "speed"),
        (lambda: Affinity().factor("torque"), ValueError, "law"),
        (lambda: specific_speed(0.04, 0, 1500), ValueError, "head"),
        (lambda: Criterion(window=0), ValueError, "window"),
        (lambda: steady_stretches([2, 1, 0], {"flow": [1, 1, 1]}), ValueError, "rising"),
        (lambda: steady_stretches([0, 1, 2], {"flow": [1]}), ValueError, "flow has 1"),
        (lambda: calibrate([], Setup(), pump_law="cubic"), ValueError, "efficiency, power"),
        (lambda: calibrate([], Setup(), exclude=[3]), ValueError, "exclude"),
        (lambda: Reading("1.5"), TypeError, "value"),
        (lambda: DriverError("broken"), ValueError, "broken"),
    ],
)
def test_a_wrong_argument_is_named(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_a_driver_may_name_its_problem_by_text():
    assert DriverError("silence").problem is Problem.SILENCE
