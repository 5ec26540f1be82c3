"""Drive control with its two threads taken in turns, so that each order of events can be tried."""

from itertools import pairwise

import pytest

from daq.acquisition import DriveOrders
from daq.bench import parse_bench
from daq.plan import parse_plan
from daq.session.drive_control import DriveControl, DriveState
from daq.stream import ManualClock
from drivers.drive import DriveSafety, DriveStatus
from tests.daq.rigs import CONTROLLED, THREE_FLOWS

STEP = parse_plan(THREE_FLOWS).steps[0]
WATCHDOG = 5.0


class Stand:
    """The session's side, and a drive whose output is `gain` times its reference."""

    def __init__(self):
        self.clock = ManualClock()
        self.orders = DriveOrders(self.clock)
        self.control = DriveControl(parse_bench(CONTROLLED), self.orders, lambda event: None)
        self.running, self.obeys_stop, self.gain = False, True, 1.0
        self.references, self.requests = [], []

    def safety(self):
        return DriveSafety(WATCHDOG, ())

    def status(self):
        self.requests.append(self.clock.now())
        hertz = self.gain * self.references[-1] if self.running else 0.0
        return DriveStatus(self.running, hertz, remote=True, fault=None)

    def set_frequency(self, hertz):
        self.references.append(hertz)

    def start(self):
        self.running = True

    def stop(self):
        self.running &= not self.obeys_stop

    def go(self, seconds, *, port=True):
        for _ in range(round(seconds / 0.1)):
            self.clock.sleep(0.1)
            self.orders.heartbeat()
            self.control.update(self.clock.now(), STEP, None, alarmed=False)
            if port:
                self.orders.serve(self)

    def arm(self, seconds):
        self.control.arm(STEP, [])
        self.go(seconds)


@pytest.fixture
def stand():
    return Stand()


def test_a_stop_pressed_while_arming_waited_its_turn_prevents_the_start(stand):
    stand.orders.press_stop()
    stand.go(0.1)
    stand.arm(3)
    assert not stand.references
    stand.arm(3)
    assert stand.running


def test_the_ramp_waits_for_a_busy_port(stand):
    stand.arm(2)
    stand.go(7, port=False)
    stand.go(20)
    assert stand.references[-1] == 60
    one_second_of_ramp = 60 / 20
    assert max(b - a for a, b in pairwise(stand.references)) <= one_second_of_ramp + 1e-9


def test_a_drive_that_answers_but_does_not_stop_is_left_to_its_watchdog(stand):
    stand.arm(2)
    stand.obeys_stop = False
    stand.orders.press_stop()
    stand.go(60)
    assert stand.control.state is DriveState.UNCONFIRMED
    assert max(b - a for a, b in pairwise(stand.requests)) > WATCHDOG
    stand.running = False
    stand.go(10)
    assert stand.control.state is DriveState.DISARMED


def test_a_drive_that_never_reaches_its_reference_is_still_guarded(stand):
    """Low limits and the time at shut-off wait for `at_speed`."""
    stand.gain = 0.9
    stand.arm(40)
    assert stand.control.at_speed


def test_a_drive_that_runs_past_the_limit_is_stopped(stand):
    stand.gain = 1.2
    stand.arm(40)
    assert not stand.running
    assert stand.control.notice.data["code"] == "high"
    assert 1.2 * max(stand.references) < 66


def test_a_drive_taken_over_above_the_limit_has_time_to_slow_down(stand):
    stand.running, stand.references, stand.gain = True, [60], 1.2
    stand.arm(5)
    stand.gain = 1.0
    stand.go(60)
    assert stand.control.state is DriveState.ARMED
