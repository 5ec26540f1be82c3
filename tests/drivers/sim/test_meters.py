import math
import statistics

from pytest import approx

from daq.units import ROLES
from drivers.sim import METERS, Meter, MeterModel


def test_every_role_has_a_meter():
    assert METERS.keys() == ROLES.keys()


def test_lag_covers_63_percent_in_one_time_constant_however_often_it_is_read():
    for reads in (1, 40):
        meter = Meter(MeterModel(lag=4))
        assert meter.read(0, 10) == 10
        values = [meter.read(4 * (n + 1) / reads, 20) for n in range(reads)]
        assert values[-1] == approx(20 - 10 / math.e)


def test_noise_is_seeded_and_of_the_stated_size():
    def readings(seed):
        meter = Meter(MeterModel(noise=0.03, noise_floor=4), seed)
        return [meter.read(time, 100) for time in range(2000)]

    assert readings(1) == readings(1) != readings(2)
    assert statistics.stdev(readings(1)) == approx(5, rel=0.05)


def test_bias_and_offset_come_before_the_display():
    assert Meter(MeterModel(bias=0.01, offset=0.3, resolution=0.5)).read(0, 100) == 101.5
