import math
import random

import pytest

from daq.bench import parse_bench
from daq.session.alarms import Alarms
from daq.session.unguarded import describe_unguarded
from daq.stream import Quality, Sample
from tests.daq.rigs import CONTROLLED
from tests.daq.session.motor_stand import BENCH

BOTH_LIMITS = BENCH + 'low = "1 bar"'
FALLING = BOTH_LIMITS.replace('"0 bar", at_20ma = "7 bar"', '"7 bar", at_20ma = "0 bar"')
NAME = "discharge_pressure"


def hear(alarms, sample, *, at_speed=True):
    return [e.data["code"] for e in alarms.update(sample.time, [sample], {}, {}, at_speed=at_speed)]


def bar(time, value):
    return Sample(NAME, time, value * 1e5, math.nan)


@pytest.mark.parametrize(
    ("text", "milliamps", "codes"),
    [
        (BOTH_LIMITS, 20.8, ["high"]),
        (BOTH_LIMITS, 23.0, ["high"]),
        (BOTH_LIMITS, 3.7, ["low"]),
        (FALLING, 20.8, ["low"]),
        (FALLING, 3.7, ["high"]),
        (BENCH, 3.7, []),
    ],
    ids=range(6),
)
def test_an_over_range_breaches_the_limit_on_its_side(text, milliamps, codes):
    bench = parse_bench(text)
    assert hear(Alarms(bench, 0), bench.channels[NAME].sample(1, milliamps)) == codes


@pytest.mark.parametrize(
    ("quality", "at_speed", "codes"),
    [
        (Quality.OUT_OF_RANGE, True, ["high", "low"]),
        (Quality.OUT_OF_RANGE, False, ["high"]),
        (Quality.MISSING, True, []),
    ],
)
def test_an_over_range_of_unknown_side_breaches_both(quality, at_speed, codes):
    sample = Sample(NAME, 1, math.nan, math.nan, quality)
    assert hear(Alarms(parse_bench(BOTH_LIMITS), 0), sample, at_speed=at_speed) == codes


def test_a_peak_between_two_updates_is_seen():
    new = Alarms(parse_bench(BENCH), 0).update(1, [bar(0.9, 6.5), bar(1, 3)], {}, {}, at_speed=True)
    assert [event.data["value"] for event in new] == [6.5e5]


@pytest.mark.parametrize(("limit", "code"), [(6, "high"), (1, "low")])
@pytest.mark.parametrize("noise", [0.001, 0.05])
def test_300_s_of_noise_at_a_limit_is_one_alarm(limit, code, noise):
    alarms, dice = Alarms(parse_bench(BOTH_LIMITS), 0), random.Random(1)
    samples = [bar(n / 2, dice.gauss(limit, noise * limit)) for n in range(600)]
    assert [code for sample in samples for code in hear(alarms, sample)] == [code]


@pytest.mark.parametrize(("resting", "lasts"), [(5.0, 5), (5.95, 30)])
def test_an_alarm_ends_when_the_reading_stays_inside_and_can_come_again(resting, lasts):
    alarms = Alarms(parse_bench(BENCH), 0)
    hear(alarms, bar(0, 6.1))
    for second in range(1, lasts + 1):
        assert alarms.active
        hear(alarms, bar(second, resting))
    assert not alarms.active
    assert hear(alarms, bar(lasts + 1, 6.1)) == ["high"]


def test_arming_names_what_is_not_guarded():
    lost, unlimited, shutoff = describe_unguarded(parse_bench(CONTROLLED))
    assert "Flow" in lost and "Discharge pressure" in unlimited and "closed valve" in shutoff
    source = 'source = "discharge.pressure"'
    guarded = CONTROLLED.replace(source, f'{source}\nhigh = "9 bar"')
    lost, unlimited = describe_unguarded(parse_bench(guarded + '\n[limits]\nshutoff_time = "60 s"'))
    assert "Flow" not in lost and "Discharge pressure" not in lost + unlimited
