import numpy as np
import pytest
from pytest import approx

from analysis.outliers import find_outliers
from benchmarks.outliers import rates
from benchmarks.pump_shapes import INVENTED
from tests.analysis.published_pumps import LARGER, SMALLER

FLOW = np.arange(6.0)
HEAD, POWER = 50 - FLOW**2, 10 + 2 * FLOW


def suspects(flow=FLOW, **readings):
    return [(each.row, each.quantity) for each in find_outliers(flow, readings)]


def wrong(values, row, factor):
    return np.where(np.arange(len(values)) == row, values * factor, values)


@pytest.mark.parametrize("row", [1, 2, 3, 4])
@pytest.mark.parametrize("factor", [0.8, 1.2, 10])
def test_the_wrong_reading_is_named_and_not_its_neighbours(row, factor):
    assert suspects(head=wrong(HEAD, row, factor), power=POWER) == [(row, "head")]
    assert suspects(head=HEAD, power=wrong(POWER, row, factor)) == [(row, "power")]


def test_a_flow_that_puts_head_and_power_out_together_is_named():
    (found,) = find_outliers(wrong(FLOW, 4, 0.8), {"head": HEAD, "power": POWER})
    assert (found.row, found.quantity, found.expected) == (4, "flow", approx(4, abs=0.15))


@pytest.mark.parametrize(
    ("flow", "head"),
    [LARGER, SMALLER, (FLOW, [50, 49, 48, 46, 43, 5]), (FLOW, [50, 49, 48, 46, 33, 12])],
)
def test_a_steep_end_is_no_outlier(flow, head):
    assert suspects(flow, head=head) == []


def test_an_end_is_an_outlier_only_where_no_pump_could_be():
    assert suspects(head=wrong(HEAD, 0, 1.3)) == []
    assert suspects(head=wrong(HEAD, 0, 0.1)) == [(0, "head")]
    assert suspects(head=wrong(HEAD, 5, 2)) == [(5, "head")]
    assert suspects(power=wrong(POWER, 5, 10)) == [(5, "power")]


@pytest.mark.parametrize("times", [2, 3])
def test_one_of_several_repeats_is_found(times):
    assert suspects(np.tile(FLOW, times), head=wrong(np.tile(HEAD, times), 8, 1.2)) == [(8, "head")]


def test_two_errors_are_both_found():
    flow = np.linspace(0, 5, 10)
    head = wrong(wrong(50 - flow**2, 2, 1.2), 6, 0.8)
    assert suspects(flow, head=head) == [(2, "head"), (6, "head")]


def test_among_many_noisy_points_only_the_errors_are_found():
    random = np.random.default_rng(1)
    flow = random.uniform(0, 5, 10_000)
    head = (50 - flow**2) * random.normal(1, 0.01, len(flow))
    head[[7, 4000]] *= 1.2
    assert suspects(flow, head=head) == [(7, "head"), (4000, "head")]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("flow", [[], [1, 2, 3, 4], [2] * 6, [0] * 6, [np.nan] * 6])
def test_too_few_flows_accuse_nothing(flow):
    assert suspects(flow, head=[1, 9, 1, 1, 1, 1][: len(flow)], power=[0] * len(flow)) == []


def test_a_small_flow_error_on_flat_curves_is_named():
    (found,) = find_outliers(wrong(FLOW, 2, 1.2), {"head": HEAD, "power": POWER})
    assert (found.row, found.quantity, found.expected) == (2, "flow", approx(2, abs=0.1))


def test_a_flow_that_overtakes_the_last_is_named():
    assert suspects(wrong(FLOW, 4, 1.3), head=HEAD, power=POWER) == [(4, "flow")]
    assert suspects(wrong(FLOW, 2, 10), head=HEAD, power=POWER) == [(2, "flow")]


@pytest.mark.parametrize("moved", [0.2, 1.3, 2.6, 3.9])
def test_a_point_off_its_target_or_the_even_spacing_is_not_wrong_for_that(moved):
    flow = np.where(FLOW == 2, moved, FLOW)
    for slope in (0.1, 1):
        readings = {"head": 50 - slope * flow**2, "power": 10 + 2 * slope * flow}
        assert find_outliers(flow, readings) == find_outliers(flow, readings, FLOW) == []


def test_a_target_flow_adds_to_weak_evidence():
    flow = np.array([0, 0.9, 2.4, 2.9, 4.4, 5])
    read, readings = wrong(flow, 2, 0.8), {"head": 50 - 0.3 * flow**2, "power": 20 + flow}
    assert find_outliers(read, readings) == []
    assert [(e.row, e.quantity) for e in find_outliers(read, readings, flow)] == [(2, "flow")]


def test_with_head_alone_a_wrong_flow_is_offered_as_the_alternative():
    flow = np.array([0, 0.6, 1.4, 2.2, 3.6, 5])
    (found,) = find_outliers(flow, {"head": wrong(50 - 7 * flow, 4, 0.8)})
    assert (found.row, {found.quantity, found.alternative}) == (4, {"head", "flow"})


def test_the_rates_on_noisy_sweeps():
    found = [rates(shape, 5, seed=seed) for seed, shape in enumerate(INVENTED.values())]
    false, flow, head, power = np.mean(found, axis=0)[:4]
    assert false <= 0.05 and (head + power) / 2 >= 0.9 and flow >= 0.6


@pytest.mark.parametrize("slip", [0.1, 10])
@pytest.mark.parametrize("row", [1, 2, 3, 4])
def test_a_misplaced_decimal_mark_is_not_blamed_on_its_neighbour(row, slip):
    flow = np.linspace(12, 2, 6)
    head = 30 - 0.07 * flow**2
    head[row] *= slip
    assert [each.row for each in find_outliers(flow, {"head": head})] == [row]
