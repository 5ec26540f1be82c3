import math

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from analysis.coverage import Component, expand
from analysis.measurement import Accuracy, summarize


def test_a_typed_reading_has_only_its_instrument():
    reading = summarize([200.0], Accuracy(0.01, 1.0, 0.5))
    assert (reading.value, reading.count, reading.scatter_uncertainty) == (200, 1, 0)
    assert reading.standard == approx(math.hypot(3 / math.sqrt(3), 0.5 / math.sqrt(12)))


@pytest.mark.parametrize(("count", "student"), [(3, 4.30), (5, 2.78), (10, 2.26), (20, 2.09)])
def test_independent_samples_follow_student(count, student):
    samples = 50 + (-1.0) ** np.arange(count)
    expected = student * samples.std(ddof=1) / math.sqrt(count)
    assert summarize(samples, Accuracy()).expanded == approx(expected, rel=0.003)


def test_a_still_display_keeps_its_rounding_error_and_a_noisy_one_averages_it():
    coarse = Accuracy(resolution=1.0)
    assert summarize(np.full(500, 7.0), coarse).expanded == approx(0.475)
    noisy = summarize(np.random.default_rng(1).normal(7.3, 1, 2000).round(), coarse)
    assert abs(noisy.value - 7.3) < noisy.expanded < 0.06


@pytest.mark.parametrize(("count", "correlation"), [(50, 0.0), (50, 0.5), (50, 0.8), (200, 0.95)])
def test_intervals_allow_for_damping(count, correlation):
    noise = np.random.default_rng(2).normal(size=(1000, count + 100))
    runs = lfilter([1], [1, -correlation], noise)[:, 100:]
    means = [summarize(run, Accuracy()) for run in runs]
    assert 0.93 <= np.mean([abs(mean.value) <= mean.expanded for mean in means]) <= 0.98


@pytest.mark.parametrize("limits", [(1, 0, 0), (1, 1, 0), (1, 0.3, 0), (1, 0, 0.2), (1, 1, 1)])
def test_expansion_agrees_with_monte_carlo(limits):
    first, second, sigma = limits
    random, draws = np.random.default_rng(3), 200_000
    errors = [first, second] @ random.uniform(-1, 1, (2, draws)) + random.normal(0, sigma, draws)
    parts = [Component(limit / math.sqrt(3), rectangular=True) for limit in (first, second)]
    assert expand([*parts, Component(sigma)]) == approx(np.quantile(abs(errors), 0.95), rel=0.015)


def test_welch_satterthwaite_as_in_the_gum():
    # G.4.1: 0.25, 0.57 and 0.82 % from 10, 5 and 15 readings give 19 degrees of freedom.
    parts = [Component(0.25, 9), Component(0.57, 4), Component(0.82, 14)]
    assert expand(parts) == approx(2.093 * 1.03, abs=0.005)


@pytest.mark.parametrize("samples", [[], [1.0, math.nan], [math.inf]])
def test_invalid_samples_are_refused(samples):
    with pytest.raises(ValueError, match="finite"):
        summarize(samples, Accuracy())


@pytest.mark.parametrize(("count", "correlation"), [(5, 0.8), (10, 0.9), (20, 0.95)])
def test_a_known_damping_saves_a_short_window(count, correlation):
    noise = np.random.default_rng(2).normal(size=(1000, count + 200))
    runs = lfilter([1], [1, -correlation], noise)[:, 200:]
    means = [summarize(run, Accuracy(), correlation=correlation) for run in runs]
    assert 0.93 <= np.mean([abs(mean.value) <= mean.expanded for mean in means]) <= 0.98


def test_a_damping_that_the_samples_contradict_is_ignored():
    white = np.random.default_rng(4).normal(size=60)
    assert summarize(white, Accuracy(), correlation=0.95) == summarize(white, Accuracy())
