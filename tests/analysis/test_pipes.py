import math

import pytest
from pytest import approx

from analysis.pipes import Friction, Pipe, friction_factor, head_loss, suction_friction


@pytest.mark.parametrize(
    ("method", "expected"),
    [("swamee-jain", 0.0227749), ("churchill", 0.0227749), ("colebrook", 0.0225948)],
)
def test_friction_factors(method, expected):
    assert friction_factor(1e5, 4.6e-5 / 0.0408, Friction(method)) == approx(expected, abs=1e-7)
    assert friction_factor(500, 1e-3, Friction(method)) == approx(64 / 500)


def test_fittings_count_alike_as_length_diameters_or_k():
    flow = 1e5 * 1e-6 * math.pi * 0.0408 / 4
    expected = 0.0225948 * 200 * (0.1 / 0.0408) ** 2 / 19.62
    for fittings in (
        {"fittings_length": 4.08},
        {"fittings_diameters": 100},
        {"fittings_k": 2.25948},
    ):
        assert head_loss(Pipe(4.08, 0.0408, **fittings), flow, 1e-6) == approx(expected, rel=1e-5)


def test_assis_suction_line():
    pipe = Pipe(2, 0.1, fittings_diameters=350 + 30 + 35)
    vacuum = 2 + 0.6 + (60 / 3600 / (math.pi * 0.0025)) ** 2 / 19.62
    found = suction_friction(pipe, 60 / 3600, vacuum, 0.6, 1e-6)
    assert (found.loss, found.factor) == approx((2, 0.0200319), abs=1e-7)
    assert friction_factor(found.reynolds, found.relative_roughness) == approx(found.factor)


def test_impossible_suction_readings_give_no_factor_or_no_roughness():
    pipe = Pipe(40, 0.1)
    assert suction_friction(pipe, 0, 0.7, 0.6, 1e-6).factor is None
    assert suction_friction(pipe, 0.02, 0.5, 0.6, 1e-6).factor is None
    assert suction_friction(pipe, 0.02, 1.2, 0.6, 1e-6).relative_roughness is None
