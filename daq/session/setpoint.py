"""The frequency to ask of the drive: ramped, within the bench's limits, trimmed to hold a speed."""

from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Step
from daq.procedure import describe_step
from daq.procedure.targets import rpm_per_hertz

_TRIM_GAIN = 0.8
_TRIM_PERIOD = 2.0
_DEAD_BAND = 0.0005
# No healthy motor slips more, so a faulty tachometer cannot run the pump away.
_MOST_SLIP = 0.07
_LONGEST_TICK = 1.0


class Setpoint:
    def __init__(self, bench: Bench) -> None:
        keys = bench.sections.drive
        if not (keys and keys.allow_control and keys.min_frequency and keys.max_frequency):
            raise InputError(
                _("the bench does not allow control of the drive"), code="drive_control_off"
            )
        self._lowest, self.highest = keys.min_frequency, keys.max_frequency
        self._rate = keys.max_frequency / keys.ramp_time
        self._ratio = rpm_per_hertz(bench.setup.motor)
        self._most_slip = _MOST_SLIP * bench.setup.motor.rated_frequency
        self._tachometer = bench.channels.get("speed")
        self._slip = self._time = self._trimmed = 0.0
        self.frequency = self._goal = self._lowest

    @property
    def reached(self) -> bool:
        return self.frequency == self._goal

    def check(self, step: Step) -> None:
        """Refuse a step that the drive may not be taken to."""
        if step.speed and not (self._ratio and self._tachometer and self._tachometer.live):
            raise InputError(
                _("holding a speed needs a live speed channel and the motor's poles"),
                code="cannot_hold_speed",
            )
        hertz = self._base(step)
        if hertz is not None and not self._lowest <= hertz <= self.highest:
            cause = _("the step “{step}” is outside the bench's limits, {low:g} to {high:g} Hz")
            words = describe_step(step)
            raise InputError(
                cause.format(step=words, low=self._lowest, high=self.highest),
                code="step_outside_limits",
            )

    def begin(self, now: float, present: float) -> None:
        """`present` is the drive's frequency as it is taken over, 0 if it is stopped."""
        self.frequency = self._goal = self._within_limits(present)
        self._time = self._trimmed = now

    def follow(self, now: float, step: Step | None, speed: float | None) -> float:
        """A step that sets no speed, or none at all, leaves the goal where it was."""
        if step and (base := self._base(step)) is not None:
            goal = self._within_limits(base + self._slip if step.speed else base)
            if self.frequency != goal or speed is None:
                self._trimmed = now
            elif step.speed and self._ratio:
                self._trim(now, (step.speed - speed) / self._ratio, base)
            self._goal = goal
        reach = self._rate * min(now - self._time, _LONGEST_TICK)
        self._time = now
        self.frequency = min(max(self._goal, self.frequency - reach), self.frequency + reach)
        return self.frequency

    def _trim(self, now: float, shortfall: float, base: float) -> None:
        lag = self._tachometer.damping if self._tachometer else 0.0
        if now - self._trimmed >= _TRIM_PERIOD + 2 * lag and abs(shortfall) > _DEAD_BAND * base:
            most = min(self._most_slip, self.highest - base)
            self._slip = min(max(self._slip + _TRIM_GAIN * shortfall, 0.0), most)
            self._trimmed = now

    def _base(self, step: Step) -> float | None:
        return step.speed / self._ratio if step.speed and self._ratio else step.frequency

    def _within_limits(self, hertz: float) -> float:
        return min(max(hertz, self._lowest), self.highest)
