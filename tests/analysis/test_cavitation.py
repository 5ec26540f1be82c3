import numpy as np
import pytest
from pytest import approx

from analysis.cavitation import Cavitation, find_cavitation
from analysis.npsh import npsh3
from analysis.outcomes import AnalysisError
from tests.analysis.published_pumps import LARGER, SMALLER

SPEEDS = [3500, 3000, 2500, 2000, 1500, 1000]


def sweeps(speeds, seed=0, noise=0.005, exponent=2):
    random = np.random.default_rng(seed)
    share = np.tile(np.linspace(0, 1, 12), len(speeds))
    speed = np.repeat(speeds, 12).astype(float)
    flow = 0.035 * share * speed / 3500 * random.normal(1, noise, len(share))
    head = (85 - 40 * share**exponent) * (speed / 3500) ** 2 * random.normal(1, noise, len(share))
    return flow, head, speed


@pytest.mark.parametrize("speeds", [SPEEDS, [3500, 2900], [3500]])
@pytest.mark.parametrize("exponent", [1, 2, 3, 5])
def test_clean_pumps_raise_no_alarm_even_with_a_poor_suction(speeds, exponent):
    for seed in range(15):
        flow, head, speed = sweeps(speeds, seed, exponent=exponent)
        assert find_cavitation(flow, head, speed, np.full(len(flow), 3)).cavitating == ()


@pytest.mark.parametrize("seed", range(10))
def test_the_last_points_of_the_fastest_runs_are_found(seed):
    flow, head, speed = sweeps(SPEEDS, seed)
    head[[9, 10, 11, 23]] *= [0.92, 0.8, 0.6, 0.88]
    assert find_cavitation(flow, head, speed).cavitating == (9, 10, 11, 23)


def test_at_one_speed_only_a_low_npsh_convicts():
    flow, head, speed = sweeps([3500])
    head[10:] *= [0.85, 0.6]
    assert find_cavitation(flow, head, speed, np.full(12, 4)) == Cavitation((10, 11), ())
    assert find_cavitation(flow, head, speed, np.full(12, 30)) == Cavitation((), (10, 11))
    assert find_cavitation(flow, head, speed) == Cavitation((), (10, 11))


@pytest.mark.parametrize("pump", [LARGER, SMALLER])
@pytest.mark.parametrize("ratios", [[1], [1, 0.8, 0.6]])
def test_a_steep_end_that_is_the_pumps_own_shape_is_kept(pump, ratios):
    ratio = np.repeat(ratios, len(pump[0]))
    flow, head = (np.tile(values, len(ratios)) for values in pump)
    found = find_cavitation(flow / 3600 * ratio, head * ratio**2, 3500 * ratio, 0 * ratio + 8)
    assert found.cavitating == ()


def test_the_textbook_pump_is_not_quadratic_and_not_cavitating():
    flow = np.array([0, 500, 800, 1000, 1100, 1200, 1400, 1500]) * 6.309e-5
    head = np.array([123.4, 112.8, 100.3, 89.2, 80.9, 69.8, 42.8, 25.5]) * 0.3048
    assert find_cavitation(flow, head, np.full(8, 1750), np.full(8, 8.5)).cavitating == ()


def test_a_run_that_is_low_everywhere_and_a_lone_bad_reading_are_not_cavitation():
    flow, head, speed = sweeps(SPEEDS)
    head[:12] -= 6
    head[20] *= 0.8
    assert find_cavitation(flow, head, speed).cavitating == ()


def test_missing_readings_are_skipped():
    assert find_cavitation([], [], []) == Cavitation((), ())
    assert find_cavitation([1, np.nan, 2], [3, 2, 1], [0, 1, np.nan]) == Cavitation((), ())


def test_npsh3_is_interpolated_in_any_order():
    found = npsh3([2, 9, 3, 7, np.nan, 5], [36, 40, 39.2, 40, 1, 40], [0.01] * 6)
    assert found.npsh3 == approx(3 - 0.4 / 3.2)
    assert found.bracket == (2, 3)


@pytest.mark.parametrize(
    ("head", "flow", "reason"),
    [
        ([40, 40, 39.5], [1, 1, 1], "no_head_drop"),
        ([40, 38, 30], [1, 1, 1], "no_plateau"),
        ([40, 40, 30], [1, 1, 0.7], "flow_not_held"),
        ([40, 40, np.nan], [1, 1, 1], "too_few"),
    ],
)
def test_npsh3_says_why_it_has_no_answer(head, flow, reason):
    with pytest.raises(AnalysisError, match=reason):
        npsh3([8, 5, 3], head, flow)
