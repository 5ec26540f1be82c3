import numpy as np
import pytest
from hypothesis import given, strategies as st
from pytest import approx

from analysis.curves import FitFailure, Model, fit_curve, fit_polynomial, fit_power_law
from analysis.outcomes import AnalysisError
from tests.analysis.published_pumps import LARGER, SMALLER

FLOWS, HEADS = map(np.array, SMALLER)
units = st.floats(-8, 6).map(lambda exponent: 10**exponent)


@given(st.sampled_from(Model), units, units)
def test_fits_do_not_depend_on_the_units(model, x_unit, y_unit):
    plain, scaled = fit_curve(FLOWS, HEADS, model), fit_curve(FLOWS * x_unit, HEADS * y_unit, model)
    grid = np.linspace(0.1, 6.5, 9)
    assert scaled.at(grid * x_unit) / y_unit == approx(plain.at(grid), rel=1e-5)
    assert scaled.r_squared == approx(plain.r_squared)


@given(units, units)
def test_coefficients_reproduce_the_curve_in_any_units(x_unit, y_unit):
    x = 3.5 / x_unit
    cubic, law = fit_polynomial(FLOWS, HEADS, 3), fit_power_law(FLOWS, HEADS)
    assert np.polyval(cubic.coefficients_in(x_unit, y_unit)[::-1], x) == approx(cubic(3.5) / y_unit)
    a, b, c = law.coefficients_in(x_unit, y_unit)
    assert a - b * x**c == approx(law(3.5) / y_unit)
    spline = fit_curve(FLOWS, HEADS, Model.SPLINE)
    knot, *piece = spline.pieces_in(x_unit, y_unit)[4]
    assert np.polyval(piece[::-1], x - knot) == approx(spline(3.5) / y_unit)


def test_the_published_spline():
    pieces = fit_curve(*LARGER, Model.SPLINE).pieces
    assert pieces[0, 1:] == approx([-0.660, 0, -0.086], abs=0.005)
    assert pieces[1, 1:3] == approx([-1.553, -0.481], abs=0.005)
    # The points are published rounded, which leaves this coefficient 0.007 away.
    assert pieces[1, 3] == approx(0.749, abs=0.008)


def test_the_power_law_recovers_assis_catalogue():
    flows = np.array([0, 50, 90])
    curve = fit_power_law(flows / 3600, 84.42 - 2.569e-5 * flows**3.03)
    assert curve.coefficients_in(1 / 3600, 1) == approx((84.42, 2.569e-5, 3.03), rel=1e-5)


@pytest.mark.parametrize("model", [Model.POLYNOMIAL, Model.MORENO, Model.POWER_LAW])
def test_the_band_covers_the_truth_95_times_in_100(model):
    random = np.random.default_rng(1)
    flows = np.linspace(0, 4, 8)
    truth = (lambda q: 6 * q - q**2) if model is Model.MORENO else (lambda q: 20 - q**2)
    fits = [fit_curve(flows, truth(flows) + random.normal(0, 0.1, 8), model) for _ in range(300)]
    assert 0.91 < np.mean([abs(f(2.5) - truth(2.5)) < f.band(2.5)[0] for f in fits]) < 0.985


def test_r_squared_is_the_squared_correlation_for_a_line():
    assert fit_polynomial(FLOWS, HEADS, 1).r_squared == approx(np.corrcoef(FLOWS, HEADS)[0, 1] ** 2)


def test_three_points_leave_no_band_and_a_flat_line_no_r_squared():
    assert fit_polynomial([0, 1, 2], [5, 4, 1]).band(1) is None
    assert fit_polynomial([0, 1, 2], [5, 5, 5]).r_squared is None


@pytest.mark.parametrize("model", Model)
@pytest.mark.parametrize("flows", [[], [0, 0, 0, 0], [2, 2.001, 2, 1.999], [1, np.nan, np.inf]])
def test_too_few_distinct_flows_are_refused(model, flows):
    with pytest.raises(AnalysisError) as caught:
        fit_curve(flows, np.arange(len(flows)), model)
    assert caught.value.reason is FitFailure.TOO_FEW_FLOWS


def test_repeats_are_averaged_and_nans_skipped():
    curve = fit_curve([0, 1, 1.001, 2, np.nan, 3], [9, 7.9, 8.1, 5, 1, np.nan], Model.SPLINE)
    assert curve(1.0005) == approx(8)
    assert curve.valid_range == (0, 2)
    assert curve.extrapolates(2.1) and not curve.extrapolates(2)


def test_a_rising_curve_is_no_power_law():
    with pytest.raises(AnalysisError) as caught:
        fit_power_law([0, 1, 2, 3], [1, 2, 4, 8])
    assert caught.value.reason is FitFailure.NOT_A_POWER_LAW
