import math

import numpy as np
import pytest
from pytest import approx
from uncertainties import ufloat

from analysis.linearized import Linearized

FORMULAS = [
    lambda x, y: x + y + 2 + (3 + x),
    lambda x, y: x - y - 2 - (3 - x),
    lambda x, y: x * y * 2 * (1 * x) * (y * 0.5),
    lambda x, y: x / y / 2 / (3 / x) / 1,
    lambda x, y: -(x**2) * y**3 * x**0.5 * y**-1,
    lambda x, y: np.float64(2) * x - np.float64(1) / y + (x - x),
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_values_and_slopes_are_those_of_the_uncertainties_package(formula):
    x, y = ufloat(1.7, 1), ufloat(-0.6, 1)
    expected = formula(x, y)
    mine = Linearized(1.7, {"x": 1.0}), Linearized(-0.6, {"y": 1.0})
    found = formula(*mine)
    assert type(found.value) is float and found.value == approx(expected.nominal_value)
    assert found.slopes == approx({"x": expected.derivatives[x], "y": expected.derivatives[y]})
    assert [each.slopes for each in mine] == [{"x": 1}, {"y": 1}]


def test_edges():
    zero, negative = Linearized(0.0, {"x": 1.0}), Linearized(-2.0, {"x": 1.0})
    assert (zero**2).slopes == {"x": 0} and math.isnan((zero**0.5).slopes["x"])
    assert math.isnan((negative**0.5).value)
    assert (abs(negative).value, abs(negative).slopes) == (2, {"x": -1})
    assert negative < zero <= 0 and zero > -1 and not negative >= zero
    with pytest.raises(ZeroDivisionError):
        negative / zero
    with pytest.raises(TypeError):
        math.exp(zero)  # which would lose the slopes
