"""Keep reading the units that a search found, with the search's own read-only link."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from drivers.counters import Clock
from drivers.links import ByteLink
from drivers.readings import DriverError, Problem, Reading
from drivers.search import modbus_units, streams, text_units
from drivers.search.findings import Candidate, Ending, Finding, Protocol, Stop
from drivers.search.link import PORT_FAILURES, Heard, SearchLink, joined
from drivers.search.modbus_units import FRAMINGS
from drivers.search.search import FIRST_LINE
from drivers.search.traffic import request_in

# Seconds: between two rounds, to wait for a reply, and for a stream to send two lines.
_PAUSE, _PATIENCE, _LONGEST_HEARING = 1.0, 1.5, 8.0


def watch(
    port: ByteLink,
    findings: Sequence[Finding],
    on_readings: Callable[[tuple[Finding, ...]], object],
    cancelled: Callable[[], bool],
    clock: Clock = time.perf_counter,
) -> Ending:
    """Read `findings` again and again, and give them with their new readings after each round.

    `port` is as for `Search`. A request feeds a drive's watchdog, so each round asks the drives
    first, and nothing more is sent once a motor is found running.
    """
    link, latest = SearchLink(port, clock, cancelled), list(findings)
    link.patience = _PATIENCE
    order = sorted(range(len(latest)), key=lambda at: not modbus_units.may_be_drive(latest[at]))
    try:
        for finding in findings:
            _stop_if_running(finding)
        if cancelled():
            return Ending.CANCELLED
        link.open()
        while True:
            for at in order:
                latest[at] = _read_again(link, latest[at])
                _stop_if_running(latest[at])
            on_readings(tuple(latest))
            if request_in(joined(link.listen(_PAUSE))):
                return Ending.OTHER_MASTER
    except Stop as stop:
        return stop.ending
    except DriverError:
        return Ending.PORT_LOST
    finally:
        link.close()


def _stop_if_running(finding: Finding) -> None:
    if finding.runs_on_serial_command:
        raise Stop(Ending.LEFT_RUNNING)
    if modbus_units.shows_running_motor(finding):
        raise Stop(Ending.MOTOR_RUNNING)


def _read_again(link: SearchLink, finding: Finding) -> Finding:
    if not any(each.readings for each in finding.candidates):
        return finding
    readings: Sequence[Mapping[str, Reading]] = [{}] * len(finding.candidates)
    try:
        if not link.tune(finding.line or FIRST_LINE):
            raise Stop(Ending.PORT_LOST)
        if finding.protocol in FRAMINGS:
            readings = modbus_units.read_again(link, finding)
        elif finding.protocol in (Protocol.LUTRON, Protocol.LINES):
            readings = _hear_again(link, finding)
        else:
            readings = [text_units.read_again(link, each) for each in finding.candidates]
    except DriverError as error:
        if error.problem in PORT_FAILURES:
            raise
    return replace(finding, candidates=tuple(map(_with_readings, finding.candidates, readings)))


def _hear_again(link: SearchLink, finding: Finding) -> list[Mapping[str, Reading]]:
    heard: Heard = []
    deadline = link.clock() + _LONGEST_HEARING
    while True:
        heard += link.listen(_PAUSE)
        readings = [streams.readings_in(heard, each) for each in finding.candidates]
        pairs = zip(finding.candidates, readings, strict=True)
        if all(old.readings.keys() <= new.keys() for old, new in pairs) or link.clock() > deadline:
            return readings


def _with_readings(candidate: Candidate, readings: Mapping[str, Reading]) -> Candidate:
    """An output that was not read this time is silent: its last value must not pass for live."""
    silent = Reading.invalid(Problem.SILENCE)
    return replace(candidate, readings={n: readings.get(n, silent) for n in candidate.readings})
