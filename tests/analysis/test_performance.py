import numpy as np
import pytest
from pytest import approx

from analysis.curves import Model, fit_curve
from analysis.outcomes import AnalysisError
from analysis.performance import best_point, catalogue_gap, equivalent_trim, reach, rises
from benchmarks.best_point import coverage
from benchmarks.pump_shapes import INVENTED
from tests.analysis.published_pumps import LARGER


def test_the_best_point_of_azevedos_second_pump():
    flows = np.linspace(20, 140, 7)
    coefficient = flows / 3600 / (0.2**3 * 3500 * np.pi / 30)
    efficiency = fit_curve(flows, 0.27644 + 89.063 * coefficient - 4223.4 * coefficient**2)
    best = best_point(fit_curve(flows, 100 - flows / 4), efficiency)
    assert best.flow == approx(111.300, abs=0.01)
    assert best.bracketed


def test_a_peak_that_only_the_fit_shows_is_not_bracketed():
    flows = [0, 1, 2, 3, 4]
    best = best_point(fit_curve(flows, [9, 8, 7, 5, 3]), fit_curve(flows, [0, 0.4, 0.5, 0.5, 0.51]))
    assert (best.flow, best.efficiency, best.bracketed, best.u_flow) == (4, 0.51, False, None)


def test_the_spline_rises_where_pchip_does_not():
    assert rises(fit_curve(*LARGER, Model.SPLINE))
    assert not rises(fit_curve(*LARGER, Model.PCHIP))


def test_a_parabola_that_opens_upwards_is_not_extrapolated():
    assert reach(fit_curve([0, 1, 2], [10, 7, 5])) == 2
    assert reach(fit_curve([0, 1, 2], [10, 9, 6])) == 2.5


def test_a_worn_203_mm_impeller_behaves_as_196_mm():
    flows, trim = np.linspace(0, 80, 9), 196 / 203
    heads = 81.43 * trim**2 + 0.2374 * trim * flows - 0.00499 * flows**2
    found = equivalent_trim(flows, heads, lambda q: 81.43 + 0.2374 * q - 0.00499 * q**2)
    assert 203 * found == approx(196, abs=1e-3)


def test_another_pumps_catalogue_gives_no_diameter_and_no_overlap_no_gap():
    with pytest.raises(AnalysisError, match="no_intersection"):
        equivalent_trim([0, 1], [2, 1], lambda q: 80 - q**2)
    with pytest.raises(AnalysisError, match="no_common_range"):
        catalogue_gap([1, 2], [np.nan, np.nan])


def test_the_peak_is_not_above_what_the_readings_support():
    flows, read = [0, 1, 2, 3, 4, 5], [0, 0.52, 0.69, 0.72, 0.71, 0.66]
    parabola = fit_curve(flows, read)
    best = best_point(fit_curve(flows, [9, 8.8, 8.4, 7.7, 6.8, 5.6]), parabola)
    assert parabola.at(np.linspace(0, 5)).max() > 0.77
    assert 0.72 <= best.efficiency < 0.725 and 2.8 < best.flow < 3.6


def test_the_best_points_intervals_hold_the_truth():
    table = np.vstack([coverage(shape, 8, 7, seed) for seed, shape in enumerate(INVENTED.values())])
    flow, efficiency, too_high, head = table[:, :4].mean(axis=0)
    assert min(flow, efficiency, head) >= 0.88 and too_high == 0


def test_the_best_flows_interval_holds_a_lopsided_peak():
    # Q·(1 − Q⁶) is highest at 7 ** (−1/6), and falls far faster beyond it than before.
    for count in (8, 9, 10, 11, 12):
        flows = np.linspace(0, 0.95, count)
        best = best_point(fit_curve(flows, 1 - flows**6), fit_curve(flows, flows * (1 - flows**6)))
        assert abs(best.flow - 7 ** (-1 / 6)) <= best.u_flow < 0.15
