import math

import pytest

from analysis.flags import Missing
from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.point.evaluation import evaluate_point
from analysis.point.worksheet import Worksheet
from tests.analysis.lavras_rigs import POINT_X, SET_2, SET_2_ON_DRIVE


def test_a_bug_in_a_formula_is_not_reported_as_outside_the_model():
    with pytest.raises(ValueError, match="invalid literal"):
        Worksheet({}, Setup()).derive("head", lambda _sheet: int("twenty"))


@pytest.mark.parametrize("formula", [lambda _: math.exp(1e4), lambda _: 1 / 0, lambda _: math.nan])
def test_arithmetic_with_no_answer_is_outside_the_model(formula):
    sheet = Worksheet({}, Setup())
    sheet.derive("head", formula)
    assert sheet.missing == {"head": Missing.OUTSIDE_MODEL}


@pytest.mark.parametrize(
    ("setup", "silent", "lost"),
    [
        (SET_2_ON_DRIVE, "frequency", "frequency"),
        (SET_2_ON_DRIVE, "frequency", "power_slip"),
        (SET_2, "torque", "shaft_power"),
        (SET_2, "speed", "power_catalogue"),
        (SET_2, "temperature", "npsh_available"),
        (SET_2, "atmospheric_pressure", "head"),
    ],
)
def test_nothing_stands_in_for_a_silent_channel(setup, silent, lost):
    readings = {name: Measurement(value) for name, value in POINT_X.items() if name != silent}
    assert lost in evaluate_point(readings, setup, frequency=60).values
    point = evaluate_point(readings, setup, frequency=60, silent=[silent])
    assert lost in point.missing
    assert lost not in point.values
