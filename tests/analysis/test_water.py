import pytest
from pytest import approx

from analysis import water


@pytest.mark.parametrize(
    ("celsius", "iapws", "inmetro", "viscosity", "vapour"),
    [
        (20, 998.207, 998.208, 1.00340e-6, 2339.3),
        (25, 997.048, 997.062, 8.92658e-7, 3169.9),
        (40, 992.216, 992.036, 6.57849e-7, 7384.9),
    ],
)
def test_check_values(celsius, iapws, inmetro, viscosity, vapour):
    assert water.density(celsius) == approx(iapws, abs=6e-4)
    assert water.inmetro_density(celsius) == approx(inmetro, abs=6e-4)
    assert water.kinematic_viscosity(celsius) == approx(viscosity, rel=1e-5)
    assert water.vapour_pressure(celsius) == approx(vapour, abs=0.05)


def test_inmetro_is_low_at_60_degrees():
    assert water.inmetro_density(60) / water.density(60) - 1 == approx(-0.0016, abs=5e-5)


def test_water_stays_liquid_past_its_boiling_point():
    assert water.density(100) == approx(958.35, abs=0.01)
    assert water.density(120) == approx(943.11, abs=0.01)
