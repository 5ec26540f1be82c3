import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

from drivers.drive import DriveSafety, DriveStatus, WrongParameter
from drivers.links import Direction
from drivers.readings import Problem
from drivers.sim.wire import Motor, serve
from tests.drivers.peers import Case, build, opened, problem_of, until


@pytest.fixture
def rig(request):
    model = getattr(request, "param", "cfw500")
    rig = SimpleNamespace(calls=[], sent=[], now=0.0)
    motor = Motor(
        lambda: rig.calls.append("start"), lambda: rig.calls.append("stop"), rig.calls.append
    )
    with serve([replace(Case(model, {}).mocked(), motor=motor, clock=lambda: rig.now)]) as server:
        rig.server, rig.mock, rig.drive = server, server.mocks[0], build(model, **server.changes)
        with opened(rig.drive) as rig.link:
            rig.link.tap = lambda way, data: way is Direction.SENT and rig.sent.append(data)
            rig.drive.connect(rig.link, frozenset(rig.drive.outputs))
            yield rig


@pytest.mark.parametrize("rig", ["cfw500", "cfw300", "cfw11"], indirect=True)
def test_a_whole_run_writes_just_the_published_frames(rig):
    assert not any(reading.problem for reading in rig.drive.read().values())
    assert rig.drive.safety() == DriveSafety(5.0, ())
    assert rig.drive.status() == DriveStatus(False, 0.0, True, None)
    assert (rig.mock.writes, rig.calls) == ({}, [])
    rig.drive.set_frequency(30)
    rig.drive.start()
    assert rig.drive.status() == DriveStatus(True, 30.0, True, None)
    rig.drive.stop()
    assert not rig.drive.status().running
    assert rig.calls == [30, "start", "stop"]
    assert [frame.hex(" ").upper() for frame in rig.sent if frame[1] != 3] == [
        "01 06 02 AB 10 00 F4 52",
        "01 06 02 AA 00 17 E8 5C",
        "01 06 02 AA 00 16 29 9C",
    ]


@pytest.mark.parametrize(
    ("number", "value", "needed"),
    [
        (220, 2, "1, 5, 6"),
        (222, 1, "9"),
        (226, 4, "5"),
        (227, 1, "2"),
        *((313, action, "1, 2, 5") for action in (0, 3, 4)),
        (314, 0, "> 0"),
    ],
)
def test_a_wrong_parameter_is_named_and_forbids_starting(rig, number, value, needed):
    rig.drive.set_frequency(30)
    rig.mock.parameters[number] = value
    assert rig.drive.safety().wrong == (WrongParameter(f"P0{number}", str(value), needed),)
    assert problem_of(rig.drive.start) is Problem.WRONG_SETUP
    assert 682 not in rig.mock.writes


def test_it_does_not_start_at_a_speed_left_over_from_before(rig):
    rig.mock.parameters[683] = 0xE000
    assert problem_of(rig.drive.start) is Problem.WRONG_SETUP
    assert not rig.calls


def test_stopping_does_not_hand_the_motor_to_a_remote_switch(rig):
    rig.mock.parameters |= {220: 5, 227: 1}
    assert problem_of(rig.drive.stop) is Problem.WRONG_SETUP
    assert not rig.mock.writes


@pytest.mark.parametrize("hertz", [-1, 240, math.nan, math.inf])
def test_a_frequency_that_the_register_cannot_hold_is_not_sent(rig, hertz):
    assert problem_of(rig.drive.set_frequency, hertz) is Problem.OUT_OF_RANGE
    assert not rig.mock.writes


def test_the_reference_is_scaled_by_the_rated_frequency(rig):
    rig.mock.parameters[403] = 600
    assert problem_of(rig.drive.set_frequency, 25) is Problem.WRONG_SETUP
    rig.mock.parameters[403] = 50
    rig.drive.set_frequency(25)
    assert rig.mock.parameters[683] == 4096


@pytest.mark.parametrize(("action", "fault"), [(1, None), (5, 228)])
def test_the_watchdog_stops_the_motor_and_reconnecting_leaves_it_stopped(rig, action, fault):
    rig.mock.parameters[313] = action
    rig.drive.set_frequency(60)
    rig.drive.start()
    for rig.now in (4.0, 8.0):
        assert rig.drive.status().running
    rig.server.unplug()
    rig.now = 13.1
    until(lambda: rig.calls[-1] == "stop")
    rig.server.replug()
    rig.link.close()
    rig.link.open()
    rig.drive.connect(rig.link, frozenset())
    assert rig.drive.status() == DriveStatus(False, 0.0, True, fault)
    assert rig.calls == [60, "start", "stop"]


def test_a_drive_that_still_gives_a_frequency_has_not_stopped(rig):
    read = rig.mock.read
    rig.mock.read = lambda *request: read(*request) | {5: 425}
    assert rig.drive.status().running


@pytest.mark.parametrize("rig", ["cfw500", "cfw300", "cfw11"], indirect=True)
@pytest.mark.parametrize("v00", [7, 8])
def test_a_cfw08_or_cfw09_is_not_read_as_a_newer_drive(rig, v00):
    """The CFW-08 gives its current in 0.01 A, so 7.8 A would be read as 78 A."""
    rig.mock.parameters[5000] = v00
    assert problem_of(rig.drive.connect, rig.link, frozenset({"current"})) is Problem.WRONG_MODEL
