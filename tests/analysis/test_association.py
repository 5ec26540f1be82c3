import math

import pytest
from pytest import approx

from analysis.association import agreement, flow_at_head, parallel_flow, series_head
from analysis.curves import Model, fit_curve
from tests.analysis.published_pumps import LARGER, SMALLER


@pytest.mark.parametrize(
    ("model", "series", "parallel"),
    [
        (Model.SPLINE, [38.994, 32.197], [5.5206, 9.2356]),
        (Model.PCHIP, [38.993, 32.158], [5.5193, 9.2046]),
    ],
)
def test_prado_and_silvas_pumps(model, series, parallel):
    pumps = [fit_curve(*points, model) for points in (LARGER, SMALLER)]
    assert [series_head(pumps, flow) for flow in (3, 5)] == approx(series, abs=5e-4)
    assert [parallel_flow(pumps, head) for head in (20, 17)] == approx(parallel, abs=5e-5)


def test_the_weaker_pump_gives_nothing_above_its_shut_off_and_nothing_is_extrapolated():
    pumps = [fit_curve(*points, Model.PCHIP) for points in (LARGER, SMALLER)]
    assert parallel_flow(pumps, 23.4) == flow_at_head(pumps[0], 23.4) > 0
    assert math.isnan(parallel_flow(pumps, 9))
    assert math.isnan(series_head(pumps, 6.4))
    assert math.isnan(flow_at_head(fit_curve([1, 2, 3], [9, 8, 5]), 12))


def test_a_head_reached_at_several_flows_has_no_inverse():
    assert math.isnan(flow_at_head(fit_curve([0, 1, 2, 3], [10, 7, 8, 4], Model.PCHIP), 7.5))


def test_only_the_paired_test_sees_a_steady_bias():
    found = agreement([11.0, 21.1, 30.9, math.nan], [10, 20, 30, 40])
    assert (found.points, found.bias, found.slope) == approx((3, 1, 0.995))
    student = 1 / (0.1 / math.sqrt(3))
    assert found.p_paired == approx(1 - student / math.sqrt(2 + student**2))
    assert found.p_unpaired > 0.9
