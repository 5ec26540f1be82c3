import numpy as np
import pytest
from pytest import approx

from analysis.curves import fit_curve
from analysis.schedule import Demand, Supply, plan_schedule

FLOWS = np.linspace(0, 0.2, 5)
PUMP = fit_curve(FLOWS, 57 + 11.5 * FLOWS - 967 * FLOWS**2)


def power(flow, ratio):
    return ratio**3 * (30e3 + 4e5 * flow / ratio)


@pytest.mark.parametrize(
    ("flow", "head", "ratio", "tolerance"),
    [
        (0.0450, 43.97144, 0.893126, 1e-6),
        (0.0500, 44.43388, 0.901587, 1e-6),
        (0.0789, 46.19459, 0.94916, 1e-4),
        (0.1156, 44.99998, 0.996382, 1e-4),
    ],
)
def test_the_published_rows(flow, head, ratio, tolerance):
    alone, shared = plan_schedule(
        PUMP, [Demand(flow, head), Demand(3 * flow, head, pumps=3)]
    ).periods
    assert [alone.needed_ratio, shared.needed_ratio] == approx([ratio] * 2, abs=tolerance)


def test_limits_and_staging():
    demands = [Demand(0, 42), Demand(0.02, 10), Demand(0.2, 45), Demand(0.3, 45), Demand(0.1, 60)]
    periods = plan_schedule(PUMP, demands, 2, (0.5, 1)).periods
    assert [(p.supply, p.pumps) for p in periods] == [
        (Supply.STOPPED, 0),
        (Supply.AT_MINIMUM, 1),
        (Supply.MET, 2),
        (Supply.UNMET, 2),
        (Supply.UNMET, 2),
    ]
    assert periods[1].duty.speed_ratio == 0.5


def test_unmet_hours_count_in_neither_energy():
    plan = plan_schedule(PUMP, [Demand(0.045, 43.97144, 7200), Demand(0.3, 45)], power=power)
    assert plan.compared == 1
    assert plan.energy == approx(2 * (30 * 0.893126**3 + 18 * 0.893126**2), rel=1e-5)
    assert plan.fixed_energy == approx(2 * 48)
