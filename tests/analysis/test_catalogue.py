import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from pytest import approx

from analysis.catalogue import CatalogueCurves
from analysis.inputs import Catalogue, Pump, Setup
from tests.analysis.lavras_rigs import SET_1, SET_2

KNEE = ((0.0, 23.8), (0.001, 20.0), (0.0015, 17.0), (0.0017, 15.0), (0.0018, 10.0))


def curves_of(catalogue, **pump):
    return CatalogueCurves.from_setup(Setup(pump=Pump(catalogue=catalogue, **pump)))


@pytest.mark.parametrize(
    ("setup", "flow", "speed", "head", "efficiency"),
    [(SET_1, 60, 1750, 12.0476, 0.762896), (SET_2, 80, 3500, 77.2817, 0.708846)],
)
def test_plate_points(setup, flow, speed, head, efficiency):
    curves = CatalogueCurves.from_setup(setup)
    assert curves.head(flow / 3600, speed) == approx(head, abs=1e-4)
    assert curves.efficiency(flow / 3600, speed) == approx(efficiency, abs=1e-6)
    power = 9810 * flow / 3600 * head / efficiency
    assert curves.shaft_power(flow / 3600, speed, 1000) == approx(power, rel=1e-5)


def test_best_point_of_set_2():
    flows = np.arange(100, 120, 0.001)
    efficiencies = CatalogueCurves.from_setup(SET_2).efficiency(flows / 3600, 3500)
    assert flows[efficiencies.argmax()] == approx(111.300, abs=0.001)


@given(st.floats(0.001, 0.03), st.floats(0.2, 1.2))
def test_affinity(flow, ratio):
    curves = CatalogueCurves.from_setup(SET_2)
    slower = flow * ratio, 3500 * ratio
    assert curves.head(*slower) == approx(ratio**2 * curves.head(flow, 3500))
    assert curves.shaft_power(*slower, 998) == approx(
        ratio**3 * curves.shaft_power(flow, 3500, 998)
    )


def test_coefficients_hold_until_the_head_is_spent():
    curves = CatalogueCurves.from_setup(SET_2)
    low, high = curves.flow_range(2000)
    assert (low, curves.head(high, 2000)) == (0, approx(0, abs=1e-9))
    assert math.isnan(curves.shaft_power(0.0, 2000, 1000))


def test_a_stated_range_moves_with_speed():
    stated = replace(SET_2.pump.catalogue, flow_range=(0.01, 0.03))
    assert curves_of(stated, impeller=0.2, rated_speed=3500).flow_range(1750) == (0.005, 0.015)


def test_stages_and_trim():
    maker = replace(SET_2.pump.catalogue, impeller=0.2)
    assert curves_of(maker, stages=3).head(80 / 3600, 3500) == approx(3 * 77.2817, rel=1e-6)
    trimmed = curves_of(maker, impeller=0.18)
    assert trimmed.head(0.9 * 80 / 3600, 3500) == approx(0.81 * 77.2817, rel=1e-6)


def test_points_on_a_parabola_give_that_parabola():
    points = tuple((q / 3600, 81.43 + 0.2374 * q - 0.00499 * q * q) for q in (60, 20, 40, 80))
    curves = curves_of(Catalogue(head_points=points, speed=3500))
    assert curves.head(50 / 3600, 3500) == approx(80.825)
    assert curves.flow_range(3500) == approx((20 / 3600, 80 / 3600))
    assert not curves.has_efficiency and math.isnan(curves.efficiency(0.01, 3500))


def test_points_with_a_knee_are_met_and_the_curve_keeps_falling():
    curves = curves_of(Catalogue(head_points=KNEE), rated_speed=3500)
    flows, heads = np.array(KNEE).T
    assert curves.head(flows, 3500) == approx(heads)
    assert (np.diff(curves.head(np.linspace(0, 0.003, 200), 3500)) < 0).all()


@pytest.mark.parametrize(
    "catalogue",
    [
        None,
        Catalogue(),
        SET_2.pump.catalogue,
        Catalogue(head_points=KNEE),
        Catalogue(head_points=((0.01, 20.0), (0.01, 21.0)), speed=3500),
    ],
)
def test_a_catalogue_that_fixes_no_curve(catalogue):
    assert curves_of(catalogue) is None
