import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis.steadiness import Criterion, Reason, assess
from analysis.stretches import steady_stretches
from benchmarks.settling import measure

TIME = np.arange(0, 200, 0.5)
DEFAULT = Criterion()


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(0, size, TIME.size)


def first_steady(values, criterion=DEFAULT):
    looks = (now for now in TIME if assess(TIME, values, criterion, now=now, since=0).steady)
    return next(looks, math.inf)


@pytest.fixture(scope="module")
def skab(public_data):
    log = pd.read_csv(public_data / "skab_tank_draining.csv", sep=";", parse_dates=["datetime"])
    seconds = (log["datetime"] - log["datetime"][0]).dt.total_seconds()
    return seconds.to_numpy(), log["Volume Flow RateRMS"].to_numpy()


def test_real_flow_is_steady_until_the_pump_cavitates(skab):
    time, flow = skab
    steady = np.array([assess(time, flow, DEFAULT, now=now + 0.5).steady for now in time])
    # The first 30 s are its history, and the flow dips by 2 % for a moment near row 375.
    assert steady[30:500].mean() > 0.95
    assert not steady[675:825].any()


def test_real_log_has_one_stretch_before_the_cavitation_and_none_in_it(skab):
    time, flow = skab
    stretches = steady_stretches(time, {"flow": flow})
    assert stretches[0].start <= time[5] and stretches[0].end > time[499]
    assert all(end <= time[675] or start > time[824] for start, end in stretches)


def test_figures_are_those_of_the_window():
    verdict = assess(TIME, 100 + 0.3 * TIME + (-1) ** np.arange(400), DEFAULT, now=50)
    assert verdict.reason is Reason.DRIFTING
    assert verdict.mean == approx(100 + 0.3 * 44.75)
    assert (verdict.drift, verdict.scatter) == approx((3, 1), rel=0.11)


def test_a_whole_window_must_pass_after_the_step_began():
    values = np.where(TIME < 50, 80.0, 60.0)
    assert assess(TIME, values, DEFAULT, now=59.5, since=50).reason is Reason.TOO_FEW_SAMPLES
    assert assess(TIME, values, DEFAULT, now=60, since=50).steady
    assert assess([], [], DEFAULT, now=60).reason is Reason.TOO_FEW_SAMPLES


@pytest.mark.parametrize(
    ("lost", "reason"), [(2, Reason.STEADY), (8, Reason.GAPS), (40, Reason.GAPS)]
)
def test_invalid_samples_are_gaps(lost, reason):
    values = np.full(TIME.size, 60.0)
    values[100 - lost : 100] = math.nan
    assert assess(TIME, values, DEFAULT, now=50).reason is reason


def test_a_meter_that_fell_silent_is_not_steady():
    assert assess(TIME[:100], np.full(100, 60.0), DEFAULT, now=57).reason is Reason.GAPS


def test_surging_is_scatter():
    values = 60 + 5 * np.sin(4 * TIME)
    assert assess(TIME, values, DEFAULT, now=100).reason is Reason.SCATTERED


def test_shut_off_settles_on_its_floor():
    assert first_steady(np.zeros(TIME.size)) == 10
    assert first_steady(noise(0.03), Criterion(floor=0.1)) < 20
    assert first_steady(noise(0.03)) == math.inf


def test_a_coarse_display_settles_while_it_flickers():
    values = np.round(7.5 + noise(0.1))
    assert first_steady(values, Criterion(resolution=1)) <= 30
    assert assess(TIME, values, DEFAULT, now=100).reason is Reason.SCATTERED


def test_a_noisy_channel_settles_in_the_end():
    assert first_steady(100 + noise(1.5)) < 45


@pytest.mark.parametrize(
    ("lag", "criterion"),
    [(1, DEFAULT), (10, DEFAULT), (10, Criterion(window=3)), (25, Criterion(damping=25))],
)
def test_a_creeping_meter_is_not_captured_early(lag, criterion):
    remainder = 20 * np.exp(-TIME / lag)
    now = first_steady(60 + remainder + noise(0.1), criterion)
    assert remainder[(now - criterion.window <= TIME) & (now > TIME)].mean() < 0.005 * 60
    assert now < 7 * lag + 2 * criterion.window


def test_simulated_valve_steps_beat_a_fixed_wait_without_bias():
    figures = measure(count=60, seed=7)
    assert figures["biased_captures"] == figures["never_settled"] == 0
    assert figures["waiting_vs_fixed"] <= 0.7


def test_stretches_need_every_channel_steady():
    flow = np.where(TIME < 100, 80.0, 0.0)
    power = np.where((TIME >= 40) & (TIME < 60), 20 + 5 * np.sin(4 * TIME), 20.0)
    stretches = steady_stretches(TIME, {"flow": flow, "power": power})
    assert np.array(stretches) == approx(np.array([(0, 40), (60, 100), (100, 200)]), abs=1)


def test_stretches_skip_invalid_samples_and_holes():
    values = np.where((TIME >= 50) & (TIME < 80), math.nan, 60.0)
    kept = (TIME < 120) | (TIME >= 150)
    stretches = steady_stretches(TIME[kept], {"flow": values[kept]})
    assert np.array(stretches) == approx(np.array([(0, 50), (80, 120), (150, 200)]), abs=1)
    assert steady_stretches(TIME, {"flow": TIME * math.nan}) == []


def test_a_slow_ramp_is_not_one_point():
    time = np.arange(2000.0)
    stretches = steady_stretches(time, {"flow": 100 + 0.02 * time})
    assert max(end - start for start, end in stretches) * 0.02 < 6


def test_a_long_log_with_clock_times_keeps_every_plateau():
    seconds = np.arange(30_000.0)
    levels = 1e5 * (1 + seconds // 100 % 4)
    values = levels * np.random.default_rng(1).normal(1, 0.002, seconds.size)
    stretches = np.array(steady_stretches(1.7e9 + seconds, {"pressure": values})) - 1.7e9
    assert stretches == approx(100 * (np.arange(300)[:, None] + [0, 1]), abs=12)
