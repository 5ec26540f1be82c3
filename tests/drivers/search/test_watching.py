"""What a search found is read again and again, unless that could keep a motor running."""

from dataclasses import replace

import pytest

from drivers.readings import Problem
from drivers.search import Ending, watch
from tests.drivers.peers import Case
from tests.drivers.search.bus import FACTORY_CASES, Bus, other_than_reads

ONE_OF_EACH_KIND = {"keller30", "adam4017", "adam4080", "tds100", "lutron", "serial_line", "pw3336"}
STOPPED_DRIVE = Case("cfw500", {"voltage": 0.0})


def watched(bus, findings, *between):
    """The ending, and the readings of each round. Each of `between` is done after a round."""
    rounds = []

    def note(latest):
        rounds.append([each.candidates[0].readings for each in latest])
        if len(rounds) <= len(between):
            between[len(rounds) - 1]()

    return watch(bus, findings, note, lambda: len(rounds) > len(between), lambda: bus.now), rounds


@pytest.mark.parametrize(
    "instrument", [each for each in FACTORY_CASES if each.driver in ONE_OF_EACH_KIND], ids=str
)
def test_an_instrument_is_read_again_until_it_falls_silent(instrument):
    def unplug():
        bus.mocks.clear()
        bus.talkers.clear()

    bus = Bus()
    bus.add(instrument)
    _ending, findings = bus.search()
    ending, ([again], [unplugged]) = watched(bus, findings, unplug)
    found = findings[0].candidates[0].readings
    assert {n: r.problem for n, r in again.items()} == {n: r.problem for n, r in found.items()}
    assert {each.problem for each in unplugged.values()} == {Problem.SILENCE}
    assert (ending, bus.is_open, other_than_reads(bus.sent)) == (Ending.CANCELLED, False, [])


def test_a_reading_follows_the_instrument():
    def raise_the_pressure():
        bus.mocks.clear()
        bus.add(Case("keller30", {"pressure": 3.5}))

    bus = Bus()
    bus.add(Case("keller30", {"pressure": 2.0}))
    _ending, rounds = watched(bus, bus.search()[1], raise_the_pressure)
    assert [each["pressure"].value for (each,) in rounds] == pytest.approx([2.0, 3.5])


def test_a_motor_on_a_serial_command_is_never_polled():
    def start():
        drive.write(683, [4096])
        drive.write(682, [0x17])
        bus.sent.clear()

    bus = Bus()
    bus.add(Case("sdm630", {"voltage": 220.0}), baud=19200, parity="even")
    drive = bus.add(STOPPED_DRIVE, address=2)
    _ending, findings = bus.search()
    ending, rounds = watched(bus, findings, start, start)
    assert (ending, len(rounds), len(rounds[0])) == (Ending.LEFT_RUNNING, 1, 2)
    assert {request[0] for request in bus.sent} == {2} and not bus.is_open

    bus.sent.clear()
    known = [replace(findings[1], runs_on_serial_command=True)]
    assert watched(bus, known) == (Ending.LEFT_RUNNING, []) and not bus.sent
