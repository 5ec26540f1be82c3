import numpy as np
from hypothesis import given, strategies as st
from pytest import approx

from analysis.similarity import Affinity, flow_coefficient, head_coefficient, macintyre_efficiency

ratios = st.floats(0.3, 3)


@given(ratios, ratios, ratios)
def test_there_and_back_changes_nothing(speed, trim, density):
    there, back = Affinity(speed, trim, density), Affinity(1 / speed, 1 / trim, 1 / density)
    assert [there.flow * back.flow, there.head * back.head, there.power * back.power] == approx(
        [1, 1, 1]
    )
    assert macintyre_efficiency(macintyre_efficiency(0.6, speed), 1 / speed) == approx(0.6)


@given(ratios, ratios, ratios)
def test_power_stays_in_balance_with_density_flow_and_head(speed, trim, density):
    change = Affinity(speed, trim, density)
    assert change.power == approx(density * change.flow * change.head)


@given(ratios)
def test_similar_points_collapse(ratio):
    change = Affinity(ratio)
    assert flow_coefficient(80 / 3600 * change.flow, 3548 * ratio, 0.2) == approx(0.00747628)
    found = head_coefficient(3 * 71.5978 * change.head, 3548 * ratio, 0.2, stages=3)
    assert found == approx(0.127199, abs=1e-6)


def test_macintyre_leaves_shut_off_at_zero():
    assert macintyre_efficiency(0, 2) == macintyre_efficiency(0.01, 0.3) == 0


def test_the_factory_test_converts_to_oil_at_1750_rpm(public_data):
    table = np.loadtxt(public_data / "factory_test_b432301d.csv", delimiter=",", skiprows=1)
    flow, inlet, outlet, power, speed = table.T
    velocities = [flow / 3600 / (np.pi * (inches * 0.0254) ** 2 / 4) for inches in (12, 10)]
    head = (outlet - inlet) * 98066.5 / 9810 + (velocities[1] ** 2 - velocities[0] ** 2) / 19.62
    changes = [Affinity(1750 / n, density=0.972) for n in speed]
    assert flow * [c.flow for c in changes] == approx(
        [0, 464.95, 639.05, 834.56, 1056.81, 1251.24, 1501.70], abs=0.01
    )
    assert head * [c.head for c in changes] == approx(
        [111.66, 113.25, 112.63, 110.36, 104.62, 99.66, 94.18], abs=0.01
    )
    assert power * [c.power for c in changes] == approx(
        [187.86, 254.92, 291.60, 354.51, 361.63, 396.88, 451.16], abs=0.01
    )
