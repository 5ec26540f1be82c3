"""A real session, port and WEG driver on a mock drive, stepped on one thread by a manual clock.

The stand keeps its own account of whether the motor is permitted to run, and checks it as time
passes: the motor runs on our command only while the test is armed, attended and within its limits.
"""

import math
import struct
from contextlib import suppress
from unittest.mock import patch

from daq.acquisition.drive_watch import DriveWatch
from daq.acquisition.feed import Feed
from daq.acquisition.inbox import Inbox
from daq.acquisition.port import Attached, PortThread
from daq.bench import parse_bench
from daq.errors import InputError
from daq.plan import parse_plan
from daq.runs import Ending
from daq.session import DriveState, resume_session, start_session, starting, watch_session
from daq.stream import ManualClock
from drivers.readings import DriverError, Problem
from drivers.sim.wire import Fault, Mocked, Motor
from drivers.sim.wire.weg import WegMock

BENCH = """
[instruments.drive]
driver = "cfw500"
port = "loop://"

[instruments.loops]
driver = "adam4017"
port = "socket://127.0.0.1:9"

[drive]
instrument = "drive"
allow_control = true
min_frequency = "15 Hz"
max_frequency = "60 Hz"

[channels.discharge_pressure]
source = "loops.current0"
unit = "mA"
calibration = { type = "4-20mA", at_4ma = "0 bar", at_20ma = "7 bar" }
high = "6 bar"
"""
GUIDE_ONLY = BENCH.replace("allow_control = true", "")
PLAN = parse_plan('zeroing = false\ncapture = "manual"\n[[sweeps]]\nfrequencies = ["60 Hz"]\n')
TICK, WATCHDOG = 0.5, 5.0
#: The loop's current in mA: 3.5 bar, 6.6 bar, past the span, and no reading.
NORMAL, HIGH, OVER_RANGE, LOST = 12.0, 19.0, 20.8, None
RUN_BIT, CLOCKWISE_BIT = 1, 4


class Cable:
    """Stands in for the driver's Modbus client, so that a lost request costs no real time."""

    def __init__(self, stand):
        self.stand = stand
        self.problem = None
        #: How many more requests get through before one is lost.
        self.until_loss = math.inf

    def read(self, link, function, address, count):
        return struct.unpack(f">{count}H", self._ask(function, address, count)[3:-2])

    def write(self, link, address, words):
        self._ask(6, address, words[0])

    def _ask(self, function, address, number):
        self.until_loss -= 1
        if self.problem or self.until_loss < 0:
            self.until_loss = math.inf
            self.stand.request_lost()
            raise DriverError(self.problem or Problem.SILENCE)
        reply = self.stand.drive.answer(struct.pack(">HBBHH", 0, 1, function, address, number))
        if reply[1] & 0x80:
            raise DriverError(Problem.REQUEST_REFUSED)
        return reply


class SteppedPort:
    """The session's source: the drive's port, whose thread is never started, and the gauge."""

    def __init__(self, stand, bench, orders):
        self._stand, self._gauge = stand, bench.channels["discharge_pressure"]
        instrument, clock = bench.instruments["drive"], stand.clock
        driver = instrument.create()
        driver.client = stand.cable
        watch = DriveWatch("drive", clock, orders)
        self._attached = Attached(driver, Feed(instrument, [], clock.now()), orders, watch)
        self._inbox, self._link = Inbox(clock), driver.make_link()
        self._port = PortThread(self._link, [self._attached], self._inbox)
        self._open = False

    def start(self):
        self._open = True

    def go_on_from(self, past):
        """It has no USB adapter to find again."""

    def turn(self):
        if self._open:
            self._attached.due = 0.0
            self._port._turn()

    def drain(self):
        batch = self._inbox.drain()
        if self._stand.current is not LOST:
            batch.samples.append(self._gauge.sample(batch.time, self._stand.current))
        return batch

    def stop(self):
        self._open = False
        self._link.close()


class StandClock(ManualClock):
    """While the session sleeps, waiting for a stop, the drive and its port go on."""

    def __init__(self, meanwhile):
        super().__init__()
        self._meanwhile = meanwhile

    def sleep(self, seconds):
        super().sleep(seconds)
        self._meanwhile()


class Stand:
    def __init__(self, path, bench=BENCH):
        self.path, self.current, self.port = path, NORMAL, None
        self.clock, self.cable = StandClock(self._serve), Cable(self)
        settings = parse_bench(bench).instruments["drive"].settings
        motor = Motor(self._started, lambda: None, self._reference_set)
        self.drive = WegMock(Mocked("cfw500", settings, {}, float, motor, self.clock.now))
        self.permitted, self.refusing, self.starts, self.offences = False, False, 0, []
        self._lost_for = self._cut_for = self._unpermitted_for = 0.0
        self._lost_since_armed, self._can_stop = False, True
        self._open(lambda: start_session(parse_bench(bench), PLAN, path, clock=self.clock))

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.kill()

    @property
    def codes(self):
        return [e.data["code"] for e in self.session.view.events if "code" in e.data]

    def wait(self, seconds, *, screen=True, session=True):
        """Time passes, with the screen's thread or the session's hung if so told."""
        for tick in range(1, round(seconds / TICK) + 1):
            self._judge_conditions(hung_for=0 if screen and session else tick * TICK)
            if self.session and session:
                if screen:
                    self.session.heartbeat()
                self.session.tick()
                self.permitted &= self.session.view.drive is not DriveState.DISARMED
            self.clock.sleep(TICK)
            self._judge_motor()

    def arm(self):
        with suppress(InputError):
            self.session.arm_drive()
            self.permitted, self.starts = self._attended, 0
            self._lost_since_armed = False

    def stop(self):
        self.session.stop_drive()
        self.permitted = False

    def end_input(self):
        self.session.end_input()
        self.permitted = self._attended = False

    def cut(self, problem):
        """Silence or a pulled cable; None mends it."""
        self.cable.problem = problem
        self._disturb()

    def refuse_orders(self, refusing):
        self.drive.inject(Fault.ORDERS_REFUSED, math.inf if refusing else 0)
        self.refusing = refusing
        self._disturb()

    def request_lost(self):
        self._lost_since_armed |= bool(self.session) and self.session.view.drive is DriveState.ARMED
        if not self.cable.problem:
            self._disturb()

    def finish(self):
        self.permitted = False
        self.session.close()
        ended, self.session = self.session, None
        assert not self.drive.running or self._hindered(), "the test ended, the motor running"
        self._disturb()
        return ended.view

    def kill(self):
        """Nothing more reaches the drive. The run is closed only to free its files."""
        if self.session:
            self.port.stop()
            self.session._recorder.close(Ending.INTERRUPTED)
            self.session, self.permitted = None, False
            self._disturb()

    def watch(self, bench, path):
        self._open(lambda: watch_session(parse_bench(bench), path, clock=self.clock))

    def resume(self, bench=BENCH):
        self._open(lambda: resume_session(self.path, parse_bench(bench), clock=self.clock))
        self._disturb()

    def _open(self, make_session):
        stand = self

        class Source(SteppedPort):
            def __init__(self, bench, clock, orders):
                super().__init__(stand, bench, orders)
                stand.port, stand._commands = self, orders is not None

        with patch.object(starting, "Instruments", Source):
            self.session = make_session()
        self._attended, self._lost_for = True, 0.0
        self._writes = dict(self.drive.writes)

    def _serve(self):
        self.drive.tick()
        self.port.turn()

    def _disturb(self):
        """A stop may now have to wait for the drive's watchdog, counted from here."""
        self._unpermitted_for, self._can_stop = 0.0, not self.drive.running

    def _hindered(self):
        return bool(self.cable.problem or self.refusing or not (self._commands and self._can_stop))

    def _judge_conditions(self, hung_for):
        self._lost_for = self._lost_for + TICK if self.current is LOST else 0.0
        self._cut_for = self._cut_for + TICK if self.cable.problem else 0.0
        beyond = self.current in (HIGH, OVER_RANGE) and not hung_for
        if beyond or self._lost_for > 6 or self._cut_for > 2 or hung_for > 3.5:
            self.permitted = False

    def _judge_motor(self):
        assert not self.offences
        assert self._commands or self.drive.writes == self._writes, "a reader wrote to the drive"
        unpermitted = self.drive.running and not self.permitted
        self._unpermitted_for = self._unpermitted_for + TICK if unpermitted else 0.0
        allowed = WATCHDOG + 4 if self._hindered() else 1.0
        assert self._unpermitted_for <= allowed, "the motor runs on without permission"

    def _started(self):
        # The port's thread would swallow an assertion, so offences are listed.
        self.starts += 1
        self._can_stop = True
        if not self.permitted:
            self.offences.append("started without permission")
        if self.starts > 1 or self._lost_since_armed:
            self.offences.append("a start was tried again")

    def _reference_set(self, hertz):
        if not 14.99 <= hertz <= 60.01:
            self.offences.append(f"asked for {hertz} Hz")
