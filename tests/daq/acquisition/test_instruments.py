"""Real drivers and threads, against mocks on loopback."""

import math
from contextlib import contextmanager

import pytest

from daq.acquisition import Instruments
from daq.acquisition.diagnosis import diagnose
from daq.bench import parse_bench
from daq.errors import InputError
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import ManualClock, Quality, RealClock
from drivers.sim.wire import Fault
from tests.daq.acquisition.watching import watching
from tests.daq.rigs import eventually

BENCH = """
[instruments.meter]
driver = "tuf2000"
port = "COM3"
framing = "rtu"
interval = "0.02 s"
timeout = "0.3 s"

[instruments.gauge]
driver = "lutron"
port = "COM4"
interval = "0.02 s"
stale_after = "1 s"

[instruments.analyser]
driver = "wt300"
port = "ASRL5::INSTR"
interval = "0.02 s"
timeout = "0.3 s"

[channels.flow]
source = "meter.flow"

[channels.discharge_pressure]
source = "gauge.display1"

[channels.active_power]
source = "analyser.active_power"
"""
CHANNELS = {"meter": "flow", "gauge": "discharge_pressure", "analyser": "active_power"}


@contextmanager
def steady_rig(text=BENCH):
    bench, clock = parse_bench(text), ManualClock()
    simulation = Simulation(bench, clock)
    simulation.rig.running, simulation.rig.valve = True, 0.6
    for _ in range(100):
        clock.sleep(1)
        simulation.drain()
    with ServedBench(bench, simulation) as served:
        yield served, simulation.truth()


@pytest.fixture
def acquiring():
    with steady_rig() as (served, truth), watching(parse_bench(served.bench_text())) as watch:
        yield served, watch
    for sample in watch.samples:
        if sample.quality == Quality.GOOD:
            assert sample.value == pytest.approx(getattr(truth, sample.channel), rel=0.03)
        else:
            assert math.isnan(sample.value)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("meter", "unplug"),
        ("meter", Fault.SILENCE),
        ("meter", Fault.LATE),
        ("meter", Fault.CORRUPT),
        ("meter", Fault.GLUED),
        ("meter", Fault.EXCEPTION),
        ("meter", Fault.BAD_SIGNAL),
        ("gauge", "unplug"),
        ("gauge", Fault.SILENCE),
        ("gauge", Fault.OVER_RANGE),
        ("gauge", Fault.UNIT_CHANGE),
        ("analyser", "unplug"),
        ("analyser", Fault.OVER_RANGE),
    ],
)
def test_a_fault_gives_invalid_samples_and_an_event_and_mends_itself(acquiring, name, fault):
    served, watch = acquiring
    channel, other = CHANNELS[name], "flow" if name != "meter" else "active_power"
    watch.until(channel, good=True, count=2)
    served.mocks[name].delay = 0.4
    if fault == "unplug":
        served.servers[name].unplug()
    else:
        served.mocks[name].inject(fault)
    watch.until(channel, good=False)
    watch.until(other, good=True, count=5)
    if fault == "unplug":
        served.servers[name].replug()
    served.mocks[name].clear()
    watch.until(channel, good=True, count=3)
    kinds = [event.kind for event in watch.events if event.data.get("channel") == channel]
    assert {"fault", "restored"} <= set(kinds)


@pytest.mark.parametrize(
    ("name", "fault"), [*((name, Fault.SPLIT) for name in CHANNELS), ("gauge", Fault.GLUED)]
)
def test_split_replies_and_glued_frames_are_read(acquiring, name, fault):
    served, watch = acquiring
    served.mocks[name].inject(fault)
    watch.until(CHANNELS[name], good=True, count=5)


def test_two_baud_rates_cannot_share_a_port():
    second = '[instruments.two]\ndriver = "tuf2000"\nport = "COM3"\naddress = 2\nbaud = 19200\n'
    bench = parse_bench(BENCH + second + '[channels.bypass]\nsource = "two.flow"')
    with pytest.raises(InputError, match="shares its port"):
        Instruments(bench, RealClock())


def test_diagnosis_says_what_to_try():
    with steady_rig() as (served, truth):
        text = served.bench_text().replace('framing = "rtu"', 'framing = "rtu"\naddress = 7')
        heard = []

        def tried():
            found = diagnose(
                parse_bench(text), seconds=1, only=["flow"], monitor=lambda *a: heard.append(a)
            )
            return heard and found

        (dead,) = eventually(tried)
        (alive,) = diagnose(parse_bench(text), seconds=30, only=["discharge_pressure"])
    assert (dead.value, dead.problem) == (None, "silence")
    assert "“address” = 1" in " ".join(dead.advice)
    assert '"ascii"' in " ".join(dead.advice)
    assert heard[0][2].startswith(b"\x07\x03")
    assert alive.value == pytest.approx(truth.discharge_pressure, rel=0.03)


def test_a_stream_cannot_share_its_port():
    """Both channels would show the same gauge."""
    second = '[instruments.two]\ndriver = "lutron"\nport = "COM4"\n'
    bench = parse_bench(BENCH + second + '[channels.suction_pressure]\nsource = "two.display1"')
    with pytest.raises(InputError, match="port of its own"):
        Instruments(bench, RealClock())
