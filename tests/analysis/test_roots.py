import math

import numpy as np
import pytest

from analysis.motor_efficiency import fit_efficiency
from analysis.roots import root_between


@pytest.mark.parametrize("height", [1e-300, 1e-150, 1.0, 1e150, 1e300])
@pytest.mark.parametrize("width", [1e-6, 1.0, 1e6])
def test_a_root_is_found_at_any_scale(height, width):
    root = root_between(lambda x: height * ((x / width) ** 3 - 2), 0, 2 * width, 1e-13 * width)
    assert root == pytest.approx(width * math.cbrt(2), rel=1e-12)


@pytest.mark.parametrize("ceiling", [0.6, 0.91, 1.0])
@pytest.mark.parametrize("rate", [1.01, 3.0, 6.2, 20.0])
def test_a_motors_curve_is_found_again_from_its_points(ceiling, rate):
    points = [(load, ceiling * (1 - math.exp(-rate * load))) for load in (0.5, 0.75, 1.0)]
    curve = fit_efficiency(points)
    assert (curve.ceiling, curve.rate) == pytest.approx((ceiling, rate), rel=1e-7)


@pytest.mark.parametrize(
    "efficiencies", [(0.87, 0.90, 0.91), (0.6, 0.8, 0.97), (0.930, 0.935, 0.928), (0.9, 0.85, 0.8)]
)
def test_no_curve_on_a_fine_grid_fits_a_motor_better(efficiencies):
    loads = np.array([0.5, 0.75, 1.0])
    ceilings, rates = np.linspace(0.8, 1, 401)[:, None, None], np.geomspace(1, 40, 400)[:, None]
    least = ((ceilings * (1 - np.exp(-rates * loads)) - efficiencies) ** 2).sum(axis=2).min()
    curve = fit_efficiency(list(zip(loads, efficiencies, strict=True)))
    fitted = np.array([curve.efficiency(load) for load in loads])
    assert ((fitted - efficiencies) ** 2).sum() <= least + 1e-15
