"""Each safety rule by itself, on the stand that also checks the motor at every tick."""

import pytest

from daq.session import DriveState
from daq.stream.wording import describe_event
from drivers.readings import Problem
from tests.daq.session.motor_stand import (
    BENCH,
    CLOCKWISE_BIT,
    GUIDE_ONLY,
    HIGH,
    LOST,
    OVER_RANGE,
    Stand,
)

ANTICLOCKWISE = BENCH.replace("[drive]", '[drive]\ndirection = "anticlockwise"')
CLOCKWISE = BENCH.replace("[drive]", '[drive]\ndirection = "clockwise"')


@pytest.fixture
def stand(tmp_path, request):
    with Stand(tmp_path / "run.h5", getattr(request, "param", BENCH)) as made:
        made.wait(1)
        yield made


def run(stand):
    stand.arm()
    stand.wait(2)
    assert stand.drive.running, stand.session.view.alarms


def refusal(stand):
    writes = dict(stand.drive.writes)
    stand.arm()
    stand.wait(2)
    assert stand.drive.writes == writes
    assert stand.session.view.alarms[0].data["code"] == "refused"
    return stand.session.view.alarms[0].data["why"]


def run_by_keypad(stand, *, clockwise=True):
    """Local mode: the motor turns, but on no serial command."""
    status = 1 << 8 | clockwise << 10
    read = stand.drive.read
    stand.drive.read = lambda *request: read(*request) | {5: 400, 680: status}


def test_resuming_stops_and_reports_the_motor_that_a_kill_left_running(stand):
    run(stand)
    stand.kill()
    stand.wait(2)
    stand.resume()
    stand.wait(2)
    assert not stand.drive.running and not stand.drive.expiries
    assert stand.codes[-3:] == ["found_running", "stopping", "stopped"]
    assert "did not give" in describe_event(stand.session.view.alarms[0])
    run(stand)


def test_a_motor_left_running_that_refuses_the_stop_is_left_to_its_watchdog(stand):
    run(stand)
    stand.kill()
    stand.refuse_orders(True)
    stand.resume()
    stand.wait(15)
    assert stand.drive.expiries and "unconfirmed" in stand.codes
    assert stand.session.view.drive is DriveState.DISARMED


def test_a_reader_says_so_and_lets_the_watchdog_stop_it(stand):
    run(stand)
    stand.kill()
    stand.resume(GUIDE_ONLY)
    stand.wait(2)
    assert "THE MOTOR IS RUNNING" in describe_event(stand.session.view.alarms[0])
    stand.wait(7)
    assert stand.drive.expiries == 1 and not stand.session.view.alarms


def test_a_motor_run_from_the_keypad_is_left_alone_and_stop_says_that_it_failed(stand):
    run_by_keypad(stand)
    stand.wait(3)
    assert not stand.codes and not stand.drive.writes
    stand.stop()
    stand.wait(7)
    assert stand.session.view.drive is DriveState.UNCONFIRMED


@pytest.mark.parametrize("lost", [0, 1, 5, 10])
def test_a_start_is_tried_once(stand, lost):
    stand.arm()
    stand.wait(0.5)
    stand.cable.until_loss = lost
    stand.wait(8)
    assert not stand.drive.running and stand.session.view.drive is DriveState.DISARMED


def test_the_end_of_input_stops_the_motor_and_forbids_arming(stand):
    run(stand)
    stand.end_input()
    stand.wait(3)
    stand.arm()
    stand.wait(3)
    assert stand.codes == ["armed", "stopping", "stopped"]


@pytest.mark.parametrize(
    "stand", [BENCH, BENCH + "guard = false"], indirect=True, ids=["guard", "no guard"]
)
def test_20_8_ma_on_a_7_bar_loop_stops_the_motor_at_once(stand):
    run(stand)
    stand.current = OVER_RANGE
    stand.wait(0.5)
    assert not stand.drive.running
    words = describe_event(stand.session.view.alarms[-1])
    assert "out of its instrument's range" in words


def test_an_alarm_forbids_arming(stand):
    stand.current = HIGH
    stand.wait(0.5)
    assert refusal(stand) == "alarm"


def test_a_guard_that_never_read_forbids_arming(tmp_path):
    with Stand(tmp_path / "run.h5") as stand:
        stand.current = LOST
        stand.wait(1)
        stand.arm()
        stand.wait(2)
        assert not stand.drive.writes


def test_a_lost_guard_stops_the_motor(stand):
    run(stand)
    stand.current = LOST
    stand.wait(8)
    assert stand.codes == ["armed", "guard_lost", "stopping", "stopped"]


@pytest.mark.parametrize(
    ("parameters", "why"),
    [
        ({314: 310}, "watchdog"),
        ({313: 0}, "parameters"),
        ({49: 70}, "fault"),
        ({223: 1}, "direction"),
        ({223: 3}, "direction"),
        ({682: 0x12}, "direction"),
    ],
)
def test_arming_is_refused(stand, parameters, why):
    stand.drive.parameters |= parameters
    assert refusal(stand) == why


@pytest.mark.parametrize(
    ("stand", "clockwise", "why"),
    [
        (BENCH, False, "direction"),
        (CLOCKWISE, False, "reversal"),
        (ANTICLOCKWISE, True, "reversal"),
    ],
    indirect=["stand"],
    ids=["unstated", "clockwise", "anticlockwise"],
)
def test_a_turning_motor_is_never_reversed(stand, clockwise, why):
    run_by_keypad(stand, clockwise=clockwise)
    assert refusal(stand) == why


@pytest.mark.parametrize("stand", [ANTICLOCKWISE], indirect=True, ids=[""])
def test_the_benchs_direction_is_kept_in_starting_and_stopping(stand):
    stand.drive.parameters[223] = 1
    run(stand)
    assert stand.drive.parameters[682] == 0x13
    stand.finish()
    assert stand.drive.parameters[682] == 0x12


def test_stop_while_disarmed_leaves_the_drives_direction_as_it_is(stand):
    stand.drive.parameters[223] = 1
    stand.stop()
    stand.wait(2)
    assert stand.codes == ["stopping", "stopped"]
    assert stand.drive.writes == {682: 1} and not stand.drive.parameters[682] & CLOCKWISE_BIT


@pytest.mark.parametrize("thread", ["screen", "session"])
@pytest.mark.parametrize("refusing", [False, True])
def test_a_hang_stops_the_motor(stand, thread, refusing):
    run(stand)
    stand.refuse_orders(refusing)
    stand.wait(11, **{thread: False})
    assert not stand.drive.running


def test_stop_does_not_wait_for_the_session(stand):
    run(stand)
    stand.stop()
    stand.wait(0.5, session=False)
    assert not stand.drive.running


def test_a_short_break_in_the_cable_ends_the_arming(stand):
    run(stand)
    stand.cut(Problem.DISCONNECTED)
    stand.wait(2.5)
    stand.cut(None)
    stand.wait(10)
    assert not stand.drive.running
    assert "link" in [event.data.get("why") for event in stand.session.view.events]


def test_a_fault_of_the_drive_ends_the_arming(stand):
    run(stand)
    stand.drive.parameters[49] = 70
    stand.wait(2)
    assert not stand.drive.running and stand.session.view.alarms[0].data["why"] == "fault"
