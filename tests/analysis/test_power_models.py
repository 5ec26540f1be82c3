import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.catalogue import CatalogueCurves
from analysis.flags import Flag
from analysis.inputs import Setup
from analysis.motor_efficiency import EfficiencyCurve
from analysis.point.evaluation import PointResult
from analysis.power_models import (
    LoadEstimator,
    PowerModel,
    drive_efficiency_by_catalogue,
    load_estimates,
    model_errors,
)
from drivers.sim import SquareLawLosses
from tests.analysis.lavras_rigs import (
    POINT_X,
    SET_1,
    SET_2,
    SET_2_ON_DRIVE,
    at_x,
    evaluate,
    simulated_set_2,
    sweep,
)


def test_the_catalogue_models_steps_at_the_check_point():
    efficiency = CatalogueCurves.from_setup(SET_2).efficiency(80 / 3600, 3548)
    assert efficiency == approx(0.706234, abs=1e-6)
    shaft = at_x().values["hydraulic_power"] / efficiency
    assert shaft / SET_2.motor.rated_power == approx(0.748999, abs=1e-6)


def test_five_load_estimators_at_the_check_point():
    loads = load_estimates(at_x(), SET_2)
    by_power = loads[LoadEstimator.POWER]
    efficiency = 0.91048 * (1 - math.exp(-6.2040 * by_power))
    assert loads == {
        LoadEstimator.POWER: approx(efficiency * 27_500 / SET_2.motor.rated_power, abs=1e-5),
        LoadEstimator.CURRENT: approx(0.818990, abs=1e-6),
        LoadEstimator.SLIP: approx(0.868625, abs=1e-6),
        LoadEstimator.SLIP_AND_VOLTAGE: approx(0.848517, abs=1e-6),
        LoadEstimator.GOPALAKRISHNAN: approx(0.14511 + 0.77806 * 52 / 60 + 0.47196),
    }


def test_only_the_estimators_that_apply_are_given():
    point = evaluate(POINT_X | {"speed": 2378, "active_power": 9e3}, SET_2_ON_DRIVE, frequency=40)
    loads = load_estimates(point, SET_2_ON_DRIVE)
    assert loads.keys() == {LoadEstimator.POWER, LoadEstimator.SLIP}
    assert loads[LoadEstimator.SLIP] == approx(0.246309, abs=1e-6)
    assert load_estimates(at_x(Setup()), Setup()) == {}


def azevedos_calibrated_points(setup, flows, head, efficiency, motor):
    """Simulated from her calibrated equations, as printed."""
    rated_power, rated_slip, ceiling, rate = motor
    synchronous, impeller = 7200 / setup.motor.poles, setup.pump.impeller
    for flow in flows / 3600:
        speed = synchronous
        for _ in range(50):
            omega = speed * math.pi / 30
            coefficient = flow / (impeller**3 * omega)
            metres = np.polyval(head[::-1], coefficient) * (impeller * omega) ** 2 / 9.81
            shaft = 997.048 * 9.81 * flow * metres / np.polyval(efficiency[::-1], coefficient)
            load = shaft / rated_power
            speed = synchronous - rated_slip * load * (synchronous - rated_slip) / speed
        active = shaft / (ceiling * (1 - math.exp(-rate * load)))
        yield evaluate(
            {"flow": flow, "head": metres, "speed": speed, "active_power": active}, setup
        )


@pytest.mark.parametrize(
    ("setup", "top", "head", "efficiency", "motor", "printed", "biases"),
    [
        (
            *(SET_1, 85, (0.12786, 3.5405, -197.68), (0.1725, 61.168, -1731.2)),
            *((5515.9, 92.023, 0.67738, 7.6083), (0.9018, 6.0331), (-0.272, -0.212)),
        ),
        (
            *(SET_2, 110, (0.14251, 4.6011, -817.49), (0.18831, 84.123, -4223.4)),
            *((30047.7, 60, 1.0072, 5.3259), (0.8933, 31.199), (-0.094, 0.088)),
        ),
    ],
)
def test_errors_against_azevedos_calibrated_equations(
    setup, top, head, efficiency, motor, printed, biases
):
    stated = tuple((k, EfficiencyCurve(*printed).efficiency(k)) for k in (0.1, 0.5, 1.0))
    setup = replace(setup, motor=replace(setup.motor, efficiency=stated))
    points = azevedos_calibrated_points(setup, np.linspace(30, top, 12), head, efficiency, motor)
    errors = model_errors(list(points))
    found = errors[PowerModel.CATALOGUE].bias, errors[PowerModel.SLIP].bias
    assert found == approx(biases, abs=0.0006)


def test_the_catalogue_is_not_judged_outside_its_range():
    inside = PointResult({"error_catalogue": -0.1, "error_slip": 0.02})
    outside = PointResult(
        {"error_catalogue": 3.0, "error_slip": -0.04}, flags=(Flag.OUTSIDE_CATALOGUE_RANGE,)
    )
    errors = model_errors([inside, outside, PointResult({})])
    assert {model: (each.count, each.mean_absolute) for model, each in errors.items()} == {
        PowerModel.CATALOGUE: (1, 0.1),
        PowerModel.SLIP: (2, approx(0.03)),
    }


def test_load_by_power_holds_at_light_load_and_does_not_use_the_torque():
    rig = simulated_set_2(SquareLawLosses.rated_at(0.91), on_drive=True)
    for truth in sweep(rig, [0, 20, 100], (60, 40)):
        read = {"speed": truth.speed, "active_power": truth.active_power, "torque": 1.0}
        point = evaluate(read, SET_2_ON_DRIVE, frequency=truth.frequency)
        load = load_estimates(point, SET_2_ON_DRIVE)[LoadEstimator.POWER]
        # The two motors' idle losses differ by up to 3 % of the rating.
        assert load == approx(truth.shaft_power / SET_2.motor.rated_power, abs=0.03)


def test_drive_efficiency_from_the_catalogues():
    point = evaluate(POINT_X | {"active_power": 24436.5 / 0.96}, SET_2_ON_DRIVE, frequency=60)
    assert drive_efficiency_by_catalogue(point, SET_2_ON_DRIVE) == approx(0.96, abs=1e-5)
    assert drive_efficiency_by_catalogue(at_x(), SET_2) is None
