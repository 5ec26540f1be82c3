"""The worksheet of one point: its results so far, the reasons for missing ones, and its flags."""

import math
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache

from analysis.assumed import Assumed, Assumption
from analysis.flags import Flag, Missing
from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.outcomes import AnalysisError
from analysis.propagation import (
    Uncertain,
    assumed_error,
    assumed_shifts,
    nominal,
    uncertain_readings,
    within,
)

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


# The points of a table mostly repeat these, and one copy of each saves time and memory.
@lru_cache(maxsize=256)
def _shared(*names: str) -> tuple[str, ...]:
    return names


@lru_cache(maxsize=256)
def _choice(assumption: Assumption, *affects: str) -> Assumption:
    return assumption._replace(affects=affects, effects=())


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
        self._exact = exact
        self._unstated = {each.code: each for each in setup.assumptions}
        self._errors: dict[str, Uncertain] = {}
        self._assumed: dict[Assumed, Assumption] = {}
        # The choices behind each result. Ranges need no such list: the result carries them.
        self._choices: dict[str, set[Assumed]] = {}
        self._pending: dict[Assumed, Assumption] = {}
        self._pending_choices: set[Assumed] = set()

    def __contains__(self, name: str) -> bool:
        return name in self.known

    def __getitem__(self, name: str) -> Uncertain:
        if name not in self.known:
            raise Unavailable(self.missing.get(name) or _UNREAD[name])
        if name in self._choices:
            self._pending_choices |= self._choices[name]
        return self.known[name]

    def is_stated(self, code: Assumed) -> bool:
        return code not in self._unstated

    def rests_on(self, code: Assumed) -> None:
        """Note that the result in hand depends on this choice of the set-up, if it is unstated."""
        if code in self._unstated:
            self.choose(self._unstated[code])

    def choose(self, assumption: Assumption) -> None:
        """Note that the result in hand depends on an input that has no range."""
        self._pending.setdefault(assumption.code, assumption)
        self._pending_choices.add(assumption.code)

    def figure(self, code: Assumed, value: float) -> Uncertain:
        """A figure of the set-up, which carries its range if it is unstated."""
        unstated = self._unstated.get(code)
        return value + unstated.margin * self.error(unstated) if unstated else value

    def assume(self, assumption: Assumption) -> Uncertain:
        """An assumed quantity's value, carrying its range."""
        return assumption.value + assumption.margin * self.error(assumption)

    def error(self, assumption: Assumption) -> Uncertain:
        """Zero, with ±1 at the ends of the assumption's range. All results share this error."""
        if self._exact:
            return 0.0
        code = assumption.code
        self._pending.setdefault(code, assumption)
        if code not in self._errors:
            self._errors[code] = assumed_error(code.value)
        return self._errors[code]

    def tolerance(self, name: str) -> Uncertain:
        """Zero ± 1: the error of a stated figure, in units of its tolerance, shared likewise."""
        key = f"stated {name}"
        if key not in self._errors:
            self._errors[key] = 0.0 if self._exact else within(name, 0.0, 1.0, is_reading=False)
        return self._errors[key]

    def assumptions(self) -> tuple[Assumption, ...]:
        """The inferred and assumed inputs that some result depends on, with those results."""
        affects: dict[str, list[str]] = {}
        effects: dict[str, list[tuple[str, float]]] = {}
        for name, choices in self._choices.items():
            for choice in choices:
                affects.setdefault(choice, []).append(name)
            for code, shift in assumed_shifts(self.known[name]):
                affects.setdefault(code, []).append(name)
                effects.setdefault(code, []).append((name, shift))
        return tuple(
            Assumption(*each[:-2], _shared(*affects[code]), tuple(effects[code]))
            if code in effects
            else _choice(each, *affects[code])
            for code, each in self._assumed.items()
            if code in affects
        )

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
        self._pending, self._pending_choices = {}, set()
        try:
            result = formula(self)
            if math.isfinite(nominal(result)):
                self.known[name] = result
                self._choices[name] = self._pending_choices
                for code, assumption in self._pending.items():
                    self._assumed.setdefault(code, assumption)
                return
            self.missing[name] = Missing.OUTSIDE_MODEL
        except Unavailable as absent:
            self.missing[name] = absent.reason
        except (ArithmeticError, AnalysisError):  # any other error is a bug, and must be seen
            self.missing[name] = Missing.OUTSIDE_MODEL
        self.flags = flags_before
