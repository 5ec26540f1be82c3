"""The calibrated model is judged on settings and frequencies that it has not seen."""

import numpy as np
from pytest import approx

from analysis import Measurement, evaluate_point
from analysis.calibration.power_model import calibrate
from benchmarks.varied_sweeps import Pump, six_points, unseen_frequency


def left_out_error(points, pump):
    return calibrate(points, pump.setup).leave_one_out.mean_absolute


def test_repeats_teach_nothing():
    points, pump = six_points(1)
    assert left_out_error(points * 3, pump) == approx(left_out_error(points, pump), rel=0.01)


def test_a_meter_that_creeps_at_shut_off_changes_nothing():
    for seed in range(3):
        (shut, *others), pump = six_points(seed)
        creep = Measurement(0.002 * others[-1].values["flow"])
        creeping = evaluate_point(dict(shut.readings) | {"flow": creep}, pump.setup)
        expected = left_out_error([shut, *others], pump)
        assert left_out_error([creeping, *others], pump) == approx(expected, rel=0.1)


def test_a_frequency_that_disagrees_shows_when_it_is_left_out_whole():
    pump = Pump(np.random.default_rng(0), on_drive=True)
    shares = np.linspace(0, 1, 6)
    points = [pump.point(share, hertz) for hertz in (60, 50) for share in shares]
    pump.drive += 3
    found = calibrate(points + [pump.point(share, 30) for share in shares], pump.setup)
    assert [each.frequency for each in found.unseen_speeds] == [60, 50, 30]
    assert found.unseen_speeds[-1].errors.bias < -0.05
    assert found.leave_frequency_out.mean_absolute > 2 * found.leave_one_out.mean_absolute
    assert calibrate(points[:6], pump.setup).leave_frequency_out is None


def test_the_interval_widens_away_from_the_data():
    near, far = (np.array(unseen_frequency(0, (60,), hertz)) for hertz in (50, 30))
    assert near[:, 0].all()
    assert far[:, 0].all()
    assert (far[:, 1] > near[:, 1]).all()
