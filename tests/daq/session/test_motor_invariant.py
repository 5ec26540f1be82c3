"""The motor runs on our command only while the test is armed, attended and within its limits.

Seeded random histories; `motor_stand.Stand` checks that sentence at every tick.
"""

import tempfile
from pathlib import Path

from hypothesis import settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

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

seconds = st.sampled_from([0, 0.5, 1, 2, 7])
alive = precondition(lambda self: self.stand.session)


class Histories(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.stand = Stand(Path(self.folder.name) / "run.h5")

    @initialize(then=seconds)
    def begin_by_arming(self, then):
        self.stand.wait(0.5)
        self.arm(then)

    @alive
    @rule(then=seconds)
    def arm(self, then):
        self.stand.arm()
        self.stand.wait(then)

    @alive
    @rule(then=seconds)
    def stop(self, then):
        self.stand.stop()
        self.stand.wait(then)

    @rule(current=st.sampled_from([HIGH, OVER_RANGE, LOST]), lasting=seconds)
    def alarm(self, current, lasting):
        self.stand.current = current
        self.stand.wait(lasting + 1)
        self.stand.current = NORMAL

    @rule(problem=st.sampled_from([Problem.SILENCE, Problem.DISCONNECTED]), lasting=seconds)
    def silence_or_unplug_then_replug(self, problem, lasting):
        self.stand.cut(problem)
        self.stand.wait(lasting)
        self.stand.cut(None)
        self.stand.wait(1)

    @rule(after=st.integers(0, 40))
    def lose_one_request(self, after):
        self.stand.cable.until_loss = after

    @rule()
    def refuse_orders_or_accept_them_again(self):
        self.stand.refuse_orders(not self.stand.refusing)

    @rule(thread=st.sampled_from(["screen", "session"]), lasting=seconds)
    def hang(self, thread, lasting):
        self.stand.wait(lasting, **{thread: False})
        self.stand.wait(0.5)

    @alive
    @rule(then=seconds)
    def end_of_input(self, then):
        self.stand.end_input()
        self.stand.wait(then)

    @alive
    @rule(killed=st.booleans(), gap=seconds, bench=st.sampled_from([BENCH, GUIDE_ONLY]))
    def kill_or_finish_then_resume(self, killed, gap, bench):
        self.stand.kill() if killed else self.stand.finish()
        self.stand.wait(gap)
        self.stand.resume(bench)
        self.stand.wait(1)

    def teardown(self):
        with self.folder, self.stand:
            # Whatever was left running has had its time by the end of this.
            if self.stand.drive.running and not self.stand.permitted:
                self.stand.wait(WATCHDOG + 5)


TestHistories = Histories.TestCase
TestHistories.settings = settings(max_examples=20, stateful_step_count=8)
