"""Take a bench's samples from the simulated rig, and set that rig's controls."""

import heapq

from daq.acquisition import Batch
from daq.bench import Bench
from daq.config.fields import unknown
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Plan, Step
from daq.simulation.building import arrangement_of, build_rig
from daq.simulation.gauges import Gauge
from daq.stream import Clock, Event, EventKind, Sample
from drivers.sim import SimulatedDrive, Truth

# Speed and flow depend on each other only through slip, so a few trims settle both.
_TRIMS = 4


class Simulation:
    """A `Source` for every live channel of a bench. It opens no port and starts no thread.

    The pump is stopped at first. `plan` sizes whatever the bench leaves unsaid, so that its steps
    can be reached. Any thread may move the controls of `rig`.
    """

    def __init__(self, bench: Bench, clock: Clock, seed: int = 0, plan: Plan | None = None) -> None:
        keys = bench.sections.simulation
        for name in keys.meters.keys() - bench.channels.keys():
            cause = _("there is no channel “{name}”").format(name=name)
            raise InputError(
                unknown(cause, name, bench.channels),
                place="simulation.meters",
                code="unknown_channel",
            )
        self._bench = bench
        self._clock = clock
        self._time = self._followed = clock.now()
        self._catching_up = False
        self._samples: list[Sample] = []
        self._events: list[Event] = []
        self._started = 0.0
        #: A heap of each instrument's next reading: its time, the instrument, and its number.
        self._due: list[tuple[float, str, int]] = []
        self.rig = build_rig(bench, plan.steps if plan else (), lambda: self._time)
        self.drive = SimulatedDrive(self.rig)
        self._gauges = {
            name: Gauge(bench, channel, self.rig, f"{keys.seed} {seed}")
            for name, channel in bench.channels.items()
        }
        self._follow()
        # From here on, touching the rig first takes the readings that were due before the touch.
        self.rig.now = self._catch_up

    def start(self) -> None:
        with self.rig.lock:
            now = self._started = self._catch_up()
            names = sorted({channel.instrument for channel in self._bench.live_channels})
            self._due = [(now, name, 0) for name in names]
            for name, keys in self._bench.sections.instruments.items():
                data = {"instrument": name, "driver": keys.driver, "identity": "simulated"}
                self._events.append(Event(now, EventKind.CONNECTED, data))

    def drain(self) -> Batch:
        with self.rig.lock:
            batch = Batch(self._catch_up(), self._samples, self._events)
            self._samples, self._events = [], []
            return batch

    def stop(self) -> None:
        with self.rig.lock:
            self._catch_up()
            self._due = []

    def truth(self) -> Truth:
        return self.rig.truth()

    def display(self, channel: str) -> float:
        """What that channel's display shows now, in its raw unit; NaN if out of its range."""
        with self.rig.lock:
            truth = self.rig.truth()
            return float(f"{self._gauges[channel].read(self._time, truth):z.6g}")

    def prepare_zero(self) -> None:
        """Stop the pump, open the gauges to the air, and let those read by eye come to rest."""
        with self.rig.lock:
            self.rig.running = False
            self.rig.vented = True
            for gauge in self._gauges.values():
                if not gauge.channel.live:
                    gauge.settle()

    def reach(self, step: Step) -> None:
        """Start the pump and do all that the step asks, or get as near as the rig can."""
        rig = self.rig
        with rig.lock:
            rig.running = True
            if step.frequency:
                rig.frequency = step.frequency
            for _trim in range(_TRIMS if step.speed else 0):
                self.set_valves(step)
                rig.hold_speed(step.speed or 0.0)
            self.set_valves(step)

    def set_valves(self, step: Step) -> None:
        """The part of `reach` that leaves the drive alone, for the frequency last asked of it."""
        rig = self.rig
        with rig.lock:
            rig.vented = False
            rig.suction_valve = 1.0
            if arrangement := arrangement_of(step):
                if arrangement not in rig.arrangements:
                    rig.sets *= 2
                rig.arrangement = arrangement
            if step.valve_open or step.position:
                rig.valve = 1.0
            if step.position and step.position[0] > 1:
                number, count = step.position
                rig.throttle(rig.settled().flow * (count - number) / (count - 1))
            if step.flow is not None:
                rig.throttle(step.flow, step.npsh)

    def _catch_up(self) -> float:
        """The rig's time: the clock's, except while the readings due before it are being taken."""
        if not self._catching_up:
            self._catching_up = True
            try:
                self._run_until(self._clock.now())
            finally:
                self._catching_up = False
        return self._time

    def _run_until(self, now: float) -> None:
        while self._due and self._due[0][0] <= now:
            self._time, name, number = self._due[0]
            interval = self._bench.sections.instruments[name].interval
            heapq.heapreplace(
                self._due, (self._started + (number + 1) * interval, name, number + 1)
            )
            truth = self.rig.truth()
            for channel in self._bench.live_channels:
                if channel.instrument == name:
                    raw = self._gauges[channel.name].read(self._time, truth)
                    self._samples.append(channel.sample(self._time, raw))
        self._time = now
        if now > self._followed:
            self._follow()

    def _follow(self) -> None:
        self._followed = self._time
        truth = self.rig.truth()
        for gauge in self._gauges.values():
            gauge.follow(self._time, truth)
