"""Bursts, sleeps and drivers' bugs, through a port's thread."""

import logging
import threading

import pytest

from daq.acquisition import port
from daq.acquisition.sleep_watch import SleepWatch
from daq.bench import parse_bench
from daq.stream import Quality
from drivers.links import ByteLink
from drivers.registry import load_driver
from drivers.sim.wire import Fault, serve
from tests.daq.acquisition.test_ports import BAR, gauge, keller
from tests.daq.acquisition.watching import watching
from tests.drivers.peers import Case

ARDUINO = Case("serial_line", {"pressure": 2.5}, {"pattern": "{pressure}", "unit": "bar"})
ARDUINO_KEYS = 'driver = "serial_line"\npattern = "{pressure}"\nunit = "bar"'
LUTRON = Case("lutron", {"display1": 2.5}, units={"display1": "bar"})


@pytest.mark.parametrize(("case", "keys"), [(ARDUINO, ARDUINO_KEYS), (LUTRON, 'driver = "lutron"')])
def test_a_spike_inside_a_burst_is_a_sample(case, keys):
    with serve([case.mocked()]) as server:
        (output,) = case.values
        text = gauge("discharge", server.port, keys).replace("e.pressure", f"e.{output}")
        with watching(parse_bench(text)) as watch:
            watch.until("discharge_pressure", good=True)
            server.mocks[0].inject(Fault.SPIKE, times=1)
            while (
                max(watch.values("discharge_pressure")) == 2.5 * BAR and len(watch.samples) < 2000
            ):
                watch.until("discharge_pressure", good=True)
    assert [v for v in watch.values("discharge_pressure") if v != 2.5 * BAR] == [25 * BAR]


@pytest.mark.parametrize(("steady", "wall"), [(60, 60), (0, 60)], ids=["Windows", "Linux"])
def test_a_sleep_is_noticed_whether_or_not_the_steady_clock_stops(steady, wall):
    clocks = [100.0, 5000.0]
    watch = SleepWatch(lambda: clocks[0], lambda: clocks[1])
    clocks[:] = 101.0, 5001.0
    assert not watch.woke_after(100.0)
    clocks[:] = 101.0 + steady, 5001.0 + wall
    assert watch.woke_after(101.0)
    assert not watch.woke_after(101.1 + steady)


def test_what_is_read_on_waking_is_stale(monkeypatch):
    slept = threading.Event()
    monkeypatch.setattr(port, "SleepWatch", lambda: SleepWatch(wall=lambda: 3600 * slept.is_set()))
    with serve([ARDUINO.mocked()]) as server:
        bench = parse_bench(gauge("discharge", server.port, ARDUINO_KEYS))
        with watching(bench) as watch:
            watch.until("discharge_pressure", good=True)
            slept.set()
            watch.until("discharge_pressure", good=False)
            watch.until("discharge_pressure", good=True)
    assert "computer_slept" in watch.problems()
    assert {sample.quality for sample in watch.samples} == {Quality.GOOD, Quality.STALE}


def test_a_driver_s_bug_is_logged_once_and_leaves_its_neighbour_alone(monkeypatch, caplog):
    closed, close = [], ByteLink.close
    monkeypatch.setattr(ByteLink, "close", lambda link: closed.append(link) or close(link))
    monkeypatch.setattr(load_driver("pm5100"), "connect", lambda *arguments: 1 / 0)
    with serve([keller(2.5)]) as server, caplog.at_level(logging.ERROR):
        text = gauge("discharge", server.port, 'driver = "keller30"\ntimeout = "20 s"')
        text += f'[instruments.meter]\ndriver = "pm5100"\nport = "{server.port}"\naddress = 2\n'
        with watching(parse_bench(text + '[channels.voltage]\nsource = "meter.voltage"')) as watch:
            watch.until("voltage", good=False, count=2)
            watch.until("discharge_pressure", good=True, count=3)
            assert not closed
    faults = [event.data for event in watch.events if event.kind == "fault"]
    assert ("voltage", "driver_error") in [(each["channel"], each["problem"]) for each in faults]
    assert "disconnected" not in watch.problems()
    (record,) = caplog.records
    assert record.exc_info[0] is ZeroDivisionError
