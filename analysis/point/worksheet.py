"""The working of one point: what is known so far, what is not and why, and what was noticed."""

import math
from collections.abc import Callable, Collection, Mapping

from analysis.flags import Flag, Missing
from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.outcomes import AnalysisError
from analysis.propagation import Uncertain, nominal, uncertain_readings

# NaN, infinity and over-range markers such as SCPI's 9.9e37 are not readings.
_HUGE = 1e30
_UNREAD = {
    "flow": Missing.NO_FLOW,
    "suction_pressure": Missing.NO_SUCTION_PRESSURE,
    "discharge_pressure": Missing.NO_DISCHARGE_PRESSURE,
    "speed": Missing.NO_SPEED,
}


class Unavailable(Exception):
    """Ends the working of one result."""

    def __init__(self, reason: Missing) -> None:
        self.reason = reason


class Worksheet:
    """`sheet[name]` is a reading or an earlier result; an absent one passes its reason on.

    `silent` names the channels that the bench has but that gave no reading. They stay missing.
    """

    def __init__(
        self,
        readings: Mapping[str, Measurement],
        setup: Setup,
        *,
        exact: bool = False,
        silent: Collection[str] = (),
    ) -> None:
        self.setup = setup
        self.readings = {name: each for name, each in readings.items() if abs(each.value) < _HUGE}
        self.known: dict[str, Uncertain] = (
            {name: each.value for name, each in self.readings.items()}
            if exact
            else uncertain_readings(self.readings)
        )
        self.silent = frozenset(silent) - self.known.keys()
        self.missing = {
            name: _UNREAD.get(name, Missing.SILENT_CHANNEL) for name in sorted(self.silent)
        }
        self.flags: set[Flag] = set()
        self.is_shut_off = False

    def __contains__(self, name: str) -> bool:
        return name in self.known

    def __getitem__(self, name: str) -> Uncertain:
        if name not in self.known:
            raise Unavailable(self.missing.get(name) or _UNREAD[name])
        return self.known[name]

    def refuse_if_silent(self, name: str) -> None:
        """End a formula that would otherwise put an estimate in a silent channel's place."""
        if name in self.silent:
            raise Unavailable(self.missing[name])

    def value(self, name: str) -> float | None:
        return nominal(self.known[name]) if name in self.known else None

    def running(self, name: str) -> Uncertain:
        """A power, speed or frequency that a formula needs to be positive."""
        if nominal(self[name]) <= 0:
            raise Unavailable(Missing.NOT_RUNNING)
        return self[name]

    def derive(self, name: str, formula: "Callable[[Worksheet], Uncertain]") -> None:
        """Work out a result that was not read. Assumptions count only if it has an answer."""
        if name in self.known or name in self.silent:
            return
        flags_before = set(self.flags)
        try:
            result = formula(self)
            if math.isfinite(nominal(result)):
                self.known[name] = result
                return
            self.missing[name] = Missing.OUTSIDE_MODEL
        except Unavailable as absent:
            self.missing[name] = absent.reason
        except (ArithmeticError, AnalysisError):  # any other error is a bug, and must be seen
            self.missing[name] = Missing.OUTSIDE_MODEL
        self.flags = flags_before
