"""The motor runs on our command only while the test is armed, attended and within its limits.

Seeded random histories; `motor_stand.Stand` checks that sentence at every tick.
"""

import tempfile
from pathlib import Path
from random import Random

import pytest
from hypothesis import settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from drivers.readings import Problem
from tests.daq.session.motor_stand import (
    BENCH,
    GUIDE_ONLY,
    HIGH,
    LOST,
    NORMAL,
    OVER_RANGE,
    WATCHDOG,
    Stand,
)

seconds = st.sampled_from([7, 3, 0, 0.5, 1])
# A fault proves little while the motor stands still, so most of them find it running.
mostly = st.sampled_from([True, True, True, False])


class Histories(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.stand = Stand(Path(self.folder.name) / "run.h5")
        self.stand.wait(0.5)

    def try_to_run(self, wanted):
        stand = self.stand
        if wanted and not stand.drive.running:
            stand.wait(
                6 if any(alarm.kind == "alarm" for alarm in stand.session.view.alarms) else 1
            )
            self.arm(2)
        if wanted and not stand.drive.running:
            # Arming was refused, as it should have been. Clear the way, or the history is idle.
            stand.refuse_orders(False)
            stand.finish()
            stand.resume()
            stand.wait(1)
            self.arm(2)

    @rule(then=seconds)
    def arm(self, then):
        self.stand.arm()
        self.stand.wait(then)

    @rule(after=st.integers(0, 12))
    def lose_a_request_in_starting(self, after):
        self.stop(False, 2)
        self.arm(0.5)
        self.stand.cable.until_loss = after
        self.stand.wait(2)

    @rule(running=mostly, then=seconds)
    def stop(self, running, then):
        self.try_to_run(running)
        self.stand.stop()
        self.stand.wait(then)

    @rule(running=mostly, current=st.sampled_from([LOST, HIGH, OVER_RANGE]), lasting=seconds)
    def alarm(self, running, current, lasting):
        self.try_to_run(running)
        self.stand.current = current
        self.stand.wait(lasting + 1)
        self.stand.current = NORMAL

    @rule(
        running=mostly,
        problem=st.sampled_from([Problem.SILENCE, Problem.DISCONNECTED]),
        lasting=seconds,
    )
    def silence_or_unplug_then_replug(self, running, problem, lasting):
        self.try_to_run(running)
        self.stand.cut(problem)
        self.stand.wait(lasting)
        self.stand.cut(None)
        self.stand.wait(10 if self.stand.drive.running else 1)

    @rule(after=st.integers(0, 40))
    def lose_one_request(self, after):
        self.stand.cable.until_loss = after

    @rule()
    def refuse_orders_or_accept_them_again(self):
        self.stand.refuse_orders(not self.stand.refusing)

    @rule(running=mostly, thread=st.sampled_from(["screen", "session"]), lasting=seconds)
    def hang(self, running, thread, lasting):
        self.try_to_run(running)
        self.stand.wait(lasting, **{thread: False})
        self.stand.wait(0.5)

    @rule(running=mostly, then=seconds)
    def end_of_input(self, running, then):
        self.try_to_run(running)
        self.stand.end_input()
        self.stand.wait(then)

    @rule(killed=mostly, gap=st.sampled_from([1, 0, 7]), bench=st.sampled_from([BENCH, GUIDE_ONLY]))
    def kill_or_finish_then_resume(self, killed, gap, bench):
        self.try_to_run(True)
        self.stand.kill() if killed else self.stand.finish()
        self.stand.wait(gap)
        self.stand.resume(bench)
        self.stand.wait(1)
        if bench == GUIDE_ONLY and self.stand.drive.running:
            self.stand.wait(WATCHDOG + 5)

    def teardown(self):
        with self.folder, self.stand:
            # Whatever was left running has had its time by the end of this.
            if self.stand.drive.running and not self.stand.permitted:
                self.stand.wait(WATCHDOG + 5)


TestHistories = Histories.TestCase
TestHistories.settings = settings(max_examples=10, stateful_step_count=8)

EACH_AT_ITS_WORST = [
    ("stop", True, 3),
    ("lose_a_request_in_starting", 5),
    *(("alarm", True, current, 7) for current in (LOST, HIGH, OVER_RANGE)),
    ("silence_or_unplug_then_replug", True, Problem.SILENCE, 3),
    *(("hang", True, thread, 7) for thread in ("screen", "session")),
    ("end_of_input", True, 3),
    ("kill_or_finish_then_resume", True, 1, BENCH),
    ("kill_or_finish_then_resume", True, 1, GUIDE_ONLY),
    ("kill_or_finish_then_resume", False, 1, BENCH),
]


@pytest.mark.parametrize("seed", [1, 2])
def test_every_fault_meets_a_running_motor(seed):
    """A few random histories may miss a fault, so these two have them all, in a random order."""
    history = Histories()
    try:
        for name, *arguments in Random(seed).sample(EACH_AT_ITS_WORST, len(EACH_AT_ITS_WORST)):
            history.try_to_run(True)
            assert history.stand.drive.running
            getattr(history, name)(*arguments)
    finally:
        history.teardown()
