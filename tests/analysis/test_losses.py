"""The chain from supply to pump: typical motors and drives, the cable and the transmission."""

import math
from dataclasses import replace

import numpy as np
import pytest
from fluids.pump import CSA_motor_efficiency, VFD_efficiency
from pytest import approx

from analysis import Accuracy, Measurement, Motor, Setup, evaluate_point
from analysis.drive import TYPICAL_SPREAD, typical_efficiency
from analysis.flags import Flag, Missing
from analysis.inputs import Cable, Transmission
from analysis.motor_efficiency import efficiency_curve, typical_losses

STATED = Motor(20e3, 1770, efficiency=((0.5, 0.9), (0.75, 0.9), (1.0, 0.9)))


def point(power, setup, frequency=None, **others):
    """With a power meter so good that the interval of shaft power is that of the losses."""
    readings = {name: Measurement(value) for name, value in others.items()}
    readings["active_power"] = Measurement(power, accuracy=Accuracy(absolute=1e-6))
    return evaluate_point(readings, setup, frequency=frequency)


def assumed(result, code):
    return next(each for each in result.assumptions if each.code == code)


def efficiency_range(motor):
    typical = typical_losses(motor)
    return [1 / (1 + typical.rated * (1 + side * typical.spread)) for side in (1, -1)]


@pytest.mark.parametrize("name", [None, "IE1", "IE3"])
@pytest.mark.parametrize("poles", [2, 4, 6, 8])
def test_typical_efficiency_rises_smoothly_from_120_w_to_1000_kw(poles, name):
    motors = [
        Motor(power, rated_frequency=50, poles=poles, efficiency_class=name)
        for power in np.geomspace(120, 1e6, 200)
    ]
    steps = np.diff([typical_losses(motor).efficiency for motor in motors])
    assert steps.min() >= 0 and steps.max() < 0.007
    assert name or steps.min() > 0


@pytest.mark.parametrize(
    ("name", "kilowatts", "poles", "hertz", "percent"),
    [
        # The tables of IEC 60034-30-1.
        ("IE1", 7.5, 4, 50, 86.0),
        ("IE2", 22, 2, 50, 91.3),
        ("IE3", 0.75, 4, 50, 82.5),
        ("IE3", 0.12, 2, 50, 60.8),
        ("IE3", 7.5, 6, 50, 89.1),
        ("IE3", 75, 8, 50, 93.1),
        ("IE3", 500, 4, 50, 96.0),
        ("IE4", 110, 4, 50, 96.3),
        # Brazil's minimums.
        ("IR2", 5.5, 4, 60, 89.5),
        ("IR2", 11, 2, 60, 90.2),
        ("IR3", 22, 4, 60, 93.6),
    ],
)
def test_a_class_gives_its_efficiency(name, kilowatts, poles, hertz, percent):
    motor = Motor(1000 * kilowatts, rated_frequency=hertz, poles=poles, efficiency_class=name)
    lost = 100 - 100 * efficiency_curve(motor).efficiency(1.0)
    assert lost == approx(100 - percent, rel=0.04)


@pytest.mark.parametrize("poles", [2, 4, 6, 8])
def test_the_range_of_an_unknown_motor_holds_nemas_tables(poles):
    for power in (1.5e3, 7.5e3, 37e3, 150e3):
        low, high = efficiency_range(Motor(power, poles=poles))
        assert low < CSA_motor_efficiency(power, closed=True, poles=poles) < high


@pytest.mark.parametrize(
    ("kilowatts", "poles", "minimum"), [(0.12, 2, 0.397), (0.75, 4, 0.566), (7.5, 2, 0.824)]
)
def test_a_single_phase_motor_may_be_at_brazils_minimum(kilowatts, poles, minimum):
    motor = Motor(1000 * kilowatts, poles=poles, phases=1)
    low, high = efficiency_range(motor)
    assert low < minimum < high
    assert typical_losses(motor).rated > typical_losses(replace(motor, phases=3)).rated


@pytest.mark.parametrize(
    ("known", "error", "widest"),
    [
        ({}, 0.025, 0.055),
        ({"efficiency_class": "IE1"}, 0.025, 0.03),
        ({"efficiency": ((0.5, 0.9028), (0.75, 0.9089), (1.0, 0.9044))}, 0.003, 0.02),
    ],
)
def test_a_real_motor_of_18_5_kw(public_data, known, error, widest):
    table = np.loadtxt(public_data / "motor_18k5_measured.csv", delimiter=",", skiprows=2)
    setup = Setup(motor=Motor(18.5e3, 1462.5, 400, 32.85, **known))
    assert setup.motor.rated_frequency == 50
    for shaft, *_, efficiency in table:
        found = point(shaft / efficiency, setup)
        value, spread = found.values["shaft_power"], found.uncertainties["shaft_power"]
        assert abs(value - shaft) <= spread
        if 10_000 < shaft < 19_000:
            assert value == approx(shaft, rel=error) and spread < widest * shaft


@pytest.mark.parametrize(
    ("power", "hertz", "tolerance"), [(20e3, 60, 0.15), (6e3, 60, 0.30), (12e3, 45, 0.30)]
)
def test_the_loss_tolerance_doubles_where_the_catalogue_is_silent(power, hertz, tolerance):
    found = point(power, Setup(motor=STATED, has_drive=True, drive_efficiency=1.0), hertz)
    lost = power - found.values["shaft_power"]
    assert found.uncertainties["shaft_power"] == approx(tolerance * lost, rel=0.051)
    assert (Flag.MOTOR_EFFICIENCY_EXTRAPOLATED in found.flags) == (tolerance == 0.30)


@pytest.mark.parametrize("efficiency", [0.945, 0.899, 0.88])  # IE4, IE1, and an old one
def test_the_interval_of_a_guessed_motor_spans_the_classes(efficiency):
    found = point(22e3 / efficiency, Setup(motor=Motor(22e3, 1470)))
    assert abs(found.values["shaft_power"] - 22e3) < found.uncertainties["shaft_power"] < 1200
    motor = assumed(found, "motor_efficiency")
    assert motor.low < efficiency < motor.high and motor.key == "motor.efficiency"
    assert dict(motor.effects)["shaft_power"] == approx(found.uncertainties["shaft_power"])


@pytest.mark.parametrize("rating", [2.2e3, 15e3, 75e3, 300e3])
def test_the_range_of_an_unknown_drive_holds_the_department_of_energys_table(rating):
    for load in (0.125, 0.25, 0.5, 1.0):
        listed = VFD_efficiency(rating, load)
        lost = 1 - typical_efficiency(load * rating / listed, rating)
        assert 1 - listed == approx(lost, rel=TYPICAL_SPREAD)


def test_a_stated_drive_efficiency_is_doubted_at_light_load():
    setup = Setup(motor=STATED, has_drive=True, drive_efficiency=0.97)
    full, light = (assumed(point(p, setup, 60), "drive_efficiency") for p in (20e3, 2.5e3))
    assert (full.value, light.value) == (0.97, 0.97)
    assert light.low < 0.91 < 0.96 < full.low


def test_every_link_takes_its_share():
    motor = replace(STATED, transmission=Transmission("belt", 2.0, 0.95))
    setup = Setup(motor=motor, has_drive=True, drive_efficiency=0.97, cable=Cable(loss=0.02))
    found = point(20e3, setup, 60, speed=880)
    assert found.values["shaft_power"] == approx(20e3 * 0.97 * 0.98 * 0.9 * 0.95, rel=1e-6)
    assert found.values["motor_efficiency"] == approx(0.9, rel=1e-6)
    assert found.values["motor_load"] == approx(0.97 * 0.98 * 0.9, rel=1e-6)
    assert Flag.SLIP_TOO_LARGE not in found.flags and "power_slip" in found.missing


def test_a_gearbox_keeps_the_slip_model():
    geared = Setup(motor=replace(STATED, transmission=Transmission("gearbox", 0.5)))
    found = point(22e3, geared, speed=3540)
    assert found.values["power_slip"] == approx(20e3 / 0.9, rel=1e-6)
    assert assumed(found, "transmission_efficiency")[4:6] == (0.95, 0.99)
    assert Flag.SPEED_ABOVE_SYNCHRONOUS not in found.flags
    assert Flag.SPEED_ABOVE_SYNCHRONOUS in point(22e3, geared, speed=3800).flags


@pytest.mark.parametrize(("phases", "conductors"), [(3, 3), (1, 2)])
def test_a_cable_loses_its_resistance_times_the_current_squared(phases, conductors):
    setup = Setup(motor=replace(STATED, phases=phases), cable=Cable(resistance=0.2))
    found = point(20e3, setup, current=35)
    assert found.values["shaft_power"] == approx(0.9 * (20e3 - conductors * 0.2 * 35**2), rel=1e-6)


def test_an_unread_current_is_estimated_from_the_plate():
    rated = 20e3 / 0.9 / (math.sqrt(3) * 380 * 0.85)
    setup = Setup(motor=replace(STATED, rated_current=rated), cable=Cable(resistance=0.2))
    heat = 3 * 0.2 * rated**2
    cable = assumed(point(20e3 / 0.9 + heat, setup), "cable_loss")
    assert cable.low < heat / (20e3 / 0.9 + heat) < cable.high
    unknown = point(20e3, replace(setup, motor=STATED))
    assert unknown.missing["shaft_power"] is Missing.NO_MOTOR_PLATE


def test_a_motor_efficiency_that_is_read_needs_no_plate():
    found = point(10e3, Setup(), motor_efficiency=0.87)
    assert found.values["shaft_power"] == approx(8700)
    assert "motor_efficiency" in found.partial["shaft_power"]


@pytest.mark.parametrize(
    ("has_drive", "readings", "key"),
    [(False, {}, "channels.torque"), (True, {"torque": 30.0}, "drive.efficiency")],
)
def test_what_settles_a_motor_at_light_load_is_not_measured_already(has_drive, readings, key):
    setup = Setup(motor=STATED, has_drive=has_drive)
    result = point(7e3, setup, frequency=60, speed=1790, **readings)
    found = [each for each in result.assumptions if each.code == "motor_efficiency"]
    assert {(each.key, each.evidence) for each in found} == {(key, "extrapolated_efficiencies")}
