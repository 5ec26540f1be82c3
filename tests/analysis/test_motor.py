import pytest
from hypothesis import given, strategies as st
from pytest import approx

from analysis.drive import baptista_efficiency
from analysis.inputs import Motor
from analysis.motor import SlipLine, pole_count
from analysis.motor_efficiency import GENERIC_CURVE, efficiency_curve, fit_efficiency
from tests.analysis.lavras_rigs import SET_1, SET_2


@pytest.mark.parametrize(("speed", "hertz", "poles"), [(3540, 60, 2), (1160, 60, 6), (1450, 50, 4)])
def test_poles_follow_from_the_plate(speed, hertz, poles):
    assert pole_count(Motor(rated_speed=speed, rated_frequency=hertz)) == poles


@pytest.mark.parametrize(
    "motor",
    [Motor(), Motor(rated_speed=3600), Motor(rated_speed=3500, poles=4), Motor(rated_speed=5000)],
)
def test_a_plate_with_no_slip_gives_no_line(motor):
    assert SlipLine.from_motor(motor) is None


def test_load_under_a_drive():
    line = SlipLine.from_motor(SET_2.motor)
    assert line.load(2378, 40) == approx(0.246309, abs=1e-6)
    # The misprinted denominator would be zero here, and negative below.
    assert line.load(3490, 59) == approx(50 / 60 * 3490 / 3540)


@pytest.mark.parametrize(("motor", "load"), [(SET_1.motor, 1.33), (SET_2.motor, 1.40)])
def test_gopalakrishnan_overstates_the_rated_point(motor, load):
    line = SlipLine.from_motor(motor)
    found = line.load_by_gopalakrishnan(motor.rated_speed, 60, motor.rated_voltage)
    assert found == approx(load, abs=0.005)


@pytest.mark.parametrize(
    ("motor", "ceiling", "rate"), [(SET_1.motor, 0.88487, 6.7158), (SET_2.motor, 0.91048, 6.2040)]
)
def test_refitted_efficiency_curves(motor, ceiling, rate):
    curve = efficiency_curve(motor)
    assert (curve.ceiling, curve.rate) == (approx(ceiling, abs=6e-6), approx(rate, abs=1e-4))


def test_a_fit_never_passes_100_percent():
    assert fit_efficiency([(0.5, 0.6), (0.75, 0.8), (1.0, 0.97)]).ceiling <= 1


def test_efficiency_that_peaks_below_full_load_is_fitted_closely():
    curve = fit_efficiency([(0.5, 0.930), (0.75, 0.935), (1.0, 0.928)])
    assert curve.efficiency(0.75) == approx(0.932, abs=0.002)


def test_generic_curve_takes_load_as_a_fraction():
    assert GENERIC_CURVE.efficiency(1.0) == approx(0.941758, abs=1e-6)
    assert GENERIC_CURVE.efficiency(0.25) == approx(0.843585, abs=1e-6)


@pytest.mark.parametrize(
    "motor",
    [Motor(), Motor(50), Motor(2e6), Motor(30e3, phases=1), Motor(750, phases="dc")],
)
def test_no_fallback_for_other_motors(motor):
    assert efficiency_curve(motor) is None


@given(st.floats(0.01, 1.5), st.floats(0.2, 1.2))
def test_load_is_recovered_from_input_power(load, speed):
    curve = efficiency_curve(SET_2.motor)
    assert curve.load_by_losses(load + curve.losses(load, speed), speed) == approx(load)


def test_losses_keep_to_the_catalogue_and_fall_at_light_load():
    curve = efficiency_curve(SET_2.motor)
    for load, efficiency in SET_2.motor.efficiency:
        assert load / (load + curve.losses(load)) == approx(efficiency, abs=0.002)
    assert curve.losses(0.5 - 1e-9) == approx(curve.losses(0.5))
    assert 0 < curve.losses(0, 0.5) < curve.losses(0) < curve.losses(0.5)


def test_baptista():
    assert baptista_efficiency(1) == approx(0.96554, abs=1e-6)
    assert baptista_efficiency(0.75) == approx(0.868443, abs=1e-6)
    assert baptista_efficiency(0.5) == approx(0.59, abs=0.001)
