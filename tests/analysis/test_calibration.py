from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.calibration.laws import MotorLaw, Parameter, PumpLaw
from analysis.calibration.power_model import CalibrationFailure, calibrate
from analysis.flags import Missing
from analysis.inputs import Motor
from analysis.measurement import Accuracy, Measurement
from analysis.outcomes import AnalysisError
from analysis.power_models import PowerModel, model_errors
from drivers.sim import SquareLawLosses
from tests.analysis.lavras_rigs import (
    SET_1,
    SET_2,
    SET_2_ON_DRIVE,
    evaluate,
    noisy_points,
    simulated_set_1,
    simulated_set_2,
    sweep,
)

AZEVEDO = {"pump_law": PumpLaw.EFFICIENCY, "motor_law": MotorLaw.EXPONENTIAL}
MOTORS = pytest.mark.parametrize("losses", [None, SquareLawLosses()], ids=["formula", "unlike"])


@pytest.fixture(scope="module")
def truths():
    return sweep(simulated_set_2(), np.linspace(30, 110, 12))


@pytest.fixture(scope="module")
def points(truths):
    return noisy_points(truths, SET_2, seed=0)


def changed(point, setup=SET_2, **changes):
    return evaluate(dict(point.readings) | changes, setup)


@MOTORS
@pytest.mark.parametrize(
    ("rig", "setup", "top"), [(simulated_set_1, SET_1, 85), (simulated_set_2, SET_2, 110)]
)
def test_unseen_points_are_within_one_percent_on_the_mains(rig, setup, top, losses):
    truths = sweep(rig(losses), np.linspace(30, top, 26))
    for seed in range(5):
        found = calibrate(noisy_points(truths, setup, seed), setup)
        assert found.in_sample.mean_absolute < found.leave_one_out.mean_absolute <= 0.01


@MOTORS
@pytest.mark.parametrize(
    ("flows", "frequencies"),
    [(np.linspace(0, 110, 8), (60, 50, 40)), (np.linspace(20, 110, 30), (60, 51, 43, 34, 26, 17))],
)
def test_unseen_points_are_within_one_percent_under_a_drive(flows, frequencies, losses):
    truths = sweep(simulated_set_2(losses, on_drive=True), flows, frequencies)
    found = calibrate(noisy_points(truths, SET_2_ON_DRIVE, seed=0), SET_2_ON_DRIVE)
    assert found.leave_one_out.count == len(truths)
    assert found.leave_one_out.mean_absolute <= 0.01
    assert found.motor_law is (MotorLaw.LOSSES if losses else MotorLaw.EXPONENTIAL)


@pytest.mark.parametrize("index", [1, 5, 10])
def test_a_left_out_error_is_that_of_a_calibration_without_the_point(points, index):
    without = calibrate(points, SET_2, exclude={index}).points[index]
    assert without.left_out_error is None
    assert calibrate(points, SET_2).points[index].left_out_error == approx(without.error, abs=1e-4)


def test_a_point_does_not_sway_its_own_left_out_estimate(points):
    spoilt = [changed(points[0], active_power=1.2 * points[0].values["active_power"]), *points[1:]]
    before, after = (calibrate(each, SET_2).points[0].left_out_error for each in (points, spoilt))
    assert (1 + after) * 1.2 == approx(1 + before, abs=5e-4)


def test_the_answer_is_repeatable_and_ignores_order(points):
    found = calibrate(points, SET_2)
    assert calibrate(points, SET_2) == found
    assert calibrate(points[::-1], SET_2).points[11].power == approx(
        found.points[0].power, rel=1e-5
    )


def test_without_torque_the_split_between_pump_and_motor_is_undetermined(points):
    found = calibrate(points, SET_2, **AZEVEDO)
    assert (
        set(found.undetermined) == found.parameters.keys() >= {"pump_efficiency", "motor_ceiling"}
    )


def test_torque_determines_the_pump_and_recovers_its_curve(truths):
    found = calibrate(noisy_points(truths, SET_2, 0, noise=0.0005, torque=True), SET_2, **AZEVEDO)
    assert not {Parameter.PUMP_EFFICIENCY, Parameter.MOTOR_CEILING} & set(found.undetermined)
    assert Parameter.RATED_POWER in found.undetermined
    assert found.efficiency_coefficients == approx((0.18831, 84.123, -4223.4), rel=0.02)
    assert found.parameters[Parameter.MOTOR_CEILING].value == approx(0.95, abs=0.01)


def test_a_wrong_plate_strains_the_bounds_and_the_fit_stays_physical(truths):
    setup = replace(SET_2, motor=replace(SET_2.motor, rated_speed=3560))
    found = calibrate(noisy_points(truths, setup, 0, torque=True), setup, power_tolerance=0.0)
    assert found.at_bounds == (Parameter.RATED_SLIP,)
    assert found.parameters[Parameter.RATED_SLIP].value <= 1.2 * 40
    assert found.parameters[Parameter.RATED_POWER].value == SET_2.motor.rated_power
    for each in found.points.values():
        assert 0 < each.pump_efficiency < 1 and 0 < each.motor_efficiency < 1


def test_intervals_cover_the_errors_of_new_points(truths):
    hits = []
    for seed in range(20):
        both = noisy_points(truths + truths, SET_2, seed)
        found = calibrate(both, SET_2, exclude=range(12, 24)).points
        hits += [abs(found[new].error) <= found[new].error_uncertainty for new in range(12, 24)]
    assert 0.93 <= np.mean(hits) < 1


def test_shut_off_is_fitted_except_by_azevedos_law():
    points = noisy_points(sweep(simulated_set_2(), np.linspace(0, 110, 12)), SET_2, 0)
    assert abs(calibrate(points, SET_2).points[0].error) < 0.01
    assert calibrate(points, SET_2, **AZEVEDO).missing == {0: Missing.SHUT_OFF}


def test_each_point_gets_a_power_or_a_reason(points):
    extra = [
        changed(points[5], active_power=None),
        changed(points[5], flow=None),
        changed(points[5], active_power=27.5),
        changed(points[5], flow=150 / 3600, active_power=None),
    ]
    found = calibrate(points + extra, SET_2)
    applied = found.applied(points + extra)
    assert found.in_sample == calibrate(points, SET_2).in_sample
    assert applied[12].values["power_calibrated"] == approx(found.points[5].power)
    assert [point.missing["error_calibrated"] for point in applied[12:]] == [
        Missing.NO_ACTIVE_POWER,
        Missing.NO_FLOW,
        Missing.OUTSIDE_MODEL,
        Missing.OUTSIDE_MODEL,
    ]
    summary = model_errors(applied)[PowerModel.CALIBRATED]
    assert summary.mean_absolute == approx(found.in_sample.mean_absolute)


def test_no_tachometer_is_needed(points):
    found = calibrate([changed(point, speed=None) for point in points], SET_2)
    assert found.leave_one_out.mean_absolute < 0.015


def test_many_points_are_all_left_out(truths):
    found = calibrate(noisy_points(truths * 18, SET_2, 0), SET_2, **AZEVEDO)
    assert found.leave_one_out.count == 216
    assert found.in_sample.mean_absolute < found.leave_one_out.mean_absolute < 0.01


def test_data_that_cannot_support_a_calibration(points):
    def failure(given, setup=SET_2):
        with pytest.raises(AnalysisError) as raised:
            calibrate(given, setup)
        return raised.value.reason

    assert failure([]) == failure(points[:4]) == CalibrationFailure.TOO_FEW_POINTS
    assert failure([points[0], points[9]] * 4) == CalibrationFailure.TOO_FEW_FLOWS
    assert failure(points, replace(SET_2, motor=Motor())) == CalibrationFailure.NO_MOTOR_PLATE


def test_a_noisy_tachometer_is_smoothed_by_the_frequency():
    truths = sweep(simulated_set_2(on_drive=True), np.linspace(0, 110, 8), (60, 50, 40))
    for seed in range(3):
        points = noisy_points(truths, SET_2_ON_DRIVE, seed, speed_noise=18)
        assert calibrate(points, SET_2_ON_DRIVE).leave_one_out.mean_absolute <= 0.01


def test_a_nominal_speed_in_every_row_does_not_bend_the_power():
    truths = sweep(simulated_set_2(), np.linspace(0, 110, 26))
    points = [changed(point, speed=3550) for point in noisy_points(truths, SET_2, 0)]
    assert calibrate(points, SET_2).leave_one_out.mean_absolute <= 0.01


def test_the_calibrated_power_has_a_budget(points):
    meter = Accuracy(of_reading=0.03)
    read = [
        changed(p, active_power=Measurement(p.values["active_power"], 1, meter)) for p in points
    ]
    found = calibrate(read, SET_2)
    scatter, limit = found.leave_one_out.root_mean_square**2, 0.03**2 / 3
    assert found.applied(read)[0].budget["power_calibrated"] == approx(
        {"active_power": limit / (limit + scatter), "calibration": scatter / (limit + scatter)}
    )
