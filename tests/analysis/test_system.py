import math

import pytest
from hypothesis import given, strategies as st
from pytest import approx

from analysis.curves import fit_curve
from analysis.outcomes import AnalysisError
from analysis.system import SystemCurve, compare_control, fit_system, operating_point

PUMP = fit_curve([0, 0.02, 0.04], [50, 42, 18])  # 50 − 20000 Q²


def lossless(flow, ratio):
    return 9810 * flow * (50 * ratio**2 - 20000 * flow**2)


@given(st.floats(0.7, 1.1))
def test_the_operating_point_follows_the_speed(ratio):
    duty = operating_point(PUMP, SystemCurve(20, 10000), ratio)
    assert duty.flow == approx(math.sqrt((50 * ratio**2 - 20) / 30000))


def test_too_slow_a_pump_delivers_nothing_and_too_open_a_system_is_off_the_curve():
    with pytest.raises(AnalysisError, match="below_static_head"):
        operating_point(PUMP, SystemCurve(20, 10000), 0.6)
    with pytest.raises(AnalysisError, match="no_intersection"):
        operating_point(fit_curve([0, 0.01, 0.02], [50, 48, 42]), SystemCurve(0, 100))
    assert operating_point(PUMP, SystemCurve(0, 5000)).extrapolated


def test_a_drooping_curve_can_cross_twice():
    duty = operating_point(fit_curve([0, 2, 4], [20, 24, 20]), SystemCurve(23))
    assert duty.flow == approx(3) and duty.ambiguous


@given(st.floats(0.005, 0.03))
def test_a_lossless_pump_saves_exactly_what_the_valve_wastes(flow):
    control = compare_control(PUMP, SystemCurve(20, 10000), flow, lossless)
    assert control.throttled.power - control.slowed.power == approx(
        9810 * flow * control.valve_loss
    )
    assert control.slowed.specific_energy == approx(9810 * (20 + 10000 * flow**2) / 3.6e6)


def test_a_flow_beyond_full_speed_is_refused():
    with pytest.raises(AnalysisError, match="beyond_full_speed"):
        compare_control(PUMP, SystemCurve(20, 10000), 0.035)


def test_one_open_valve_point_needs_the_static_head():
    assert fit_system([0.02], [24], 20).resistance == approx(10000)
    with pytest.raises(AnalysisError, match="no_open_valve_points"):
        fit_system([0.02], [24])
    with pytest.raises(AnalysisError, match="not_rising"):
        fit_system([0.02], [24], 30)
