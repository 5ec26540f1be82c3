import pytest
from pytest import approx

from analysis.acceptance import Guarantee, Tolerances, evaluate_acceptance
from analysis.curves import fit_curve

GRADE = Tolerances((-0.08, 0.08), (-0.05, 0.05), 0.08, -0.05)
FLOWS = [0, 1, 1.95, 2.05, 3, 4]
HEAD = fit_curve(FLOWS, [20 - q**2 for q in FLOWS])
EFFICIENCY = fit_curve(FLOWS, [0.8 * q - 0.2 * q**2 for q in FLOWS])
POWER = fit_curve(FLOWS, [100 + 50 * q for q in FLOWS])


@pytest.mark.parametrize(
    ("flow", "head", "verdicts"),
    [
        (1, 19.9, (True, False, True)),
        (3, 12, (False, True, True)),
        (2, 18, (False, False, False)),
        (2, 14, (False, False, False)),
        (5, 3, (None, None, None)),
    ],
)
def test_one_bar_of_the_cross_is_enough(flow, head, verdicts):
    found = evaluate_acceptance(Guarantee(flow, head), GRADE, HEAD)
    assert (found.head.passed, found.flow.passed, found.passed) == verdicts
    assert found.well_spread == (flow <= 3)


@pytest.mark.parametrize(("efficiency", "passed"), [(0.842, True), (0.843, False)])
def test_the_efficiency_tolerance_is_relative_and_read_on_the_line(efficiency, passed):
    guarantee = Guarantee(2.05, 16.4, efficiency, 190)
    found = evaluate_acceptance(guarantee, GRADE, HEAD, EFFICIENCY, POWER)
    assert (found.evaluation_flow, found.efficiency.measured) == approx((2, 0.8))
    assert found.power.passed and found.passed is passed


def test_a_guaranteed_efficiency_that_was_not_measured_leaves_it_undecided():
    assert evaluate_acceptance(Guarantee(2, 16, 0.7), GRADE, HEAD).passed is None
