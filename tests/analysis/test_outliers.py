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


def test_the_rates_on_noisy_sweeps():
    found = [rates(shape, 10, seed=seed) for seed, shape in enumerate(INVENTED.values())]
    false, _flow, head, power = np.mean(found, axis=0)[:4]
    assert false <= 0.05 and (head + power) / 2 >= 0.9
