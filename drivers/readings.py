"""What an instrument gives: a reading, or the reason why there is none."""

import math
from dataclasses import dataclass, field
from enum import StrEnum


class Problem(StrEnum):
    """Why a reading is invalid or an instrument cannot be used. The application words these."""

    PORT_NOT_FOUND = "port_not_found"
    PORT_IN_USE = "port_in_use"
    DISCONNECTED = "disconnected"
    SILENCE = "silence"
    CORRUPT_REPLY = "corrupt_reply"
    REQUEST_REFUSED = "request_refused"
    WRONG_SETUP = "wrong_setup"
    OUT_OF_RANGE = "out_of_range"
    NO_DATA = "no_data"
    BAD_SIGNAL = "bad_signal"
    SENSOR_FAULT = "sensor_fault"
    UNKNOWN_UNIT = "unknown_unit"
    UNIT_CHANGED = "unit_changed"
    NO_UNIT = "no_unit"
    WRONG_MODEL = "wrong_model"
    EXTRA_LINES = "extra_lines"
    ADAPTER_UNCERTAIN = "adapter_uncertain"
    COMPUTER_SLEPT = "computer_slept"
    DRIVER_ERROR = "driver_error"
    LEFT_RUNNING = "left_running"


class Side(StrEnum):
    """The end of its range that a reading has passed."""

    ABOVE = "above"
    BELOW = "below"

    @classmethod
    def of(cls, number: float) -> "Side":
        """The side that the sign of an infinity or of an overload marker points to."""
        return cls.ABOVE if number > 0 else cls.BELOW


@dataclass(frozen=True, slots=True)
class Reading:
    """One value from an instrument, or the reason why there is none.

    Attributes:
        value: The number, in the instrument's own unit; NaN if there is a problem.
        unit: That unit, or None if the instrument does not say.
        problem: Why it is invalid: a `Problem`, or its text.
        detail: What a technician may need: bytes, codes, the system's message.
        side: For a reading that is out of range, which way, if the instrument tells.

    >>> Reading.invalid("silence").problem is Problem.SILENCE
    True
    """

    value: float
    unit: str | None = None
    problem: Problem | None = None
    detail: str = ""
    side: Side | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if type(self.value) is not float:
            if isinstance(self.value, str | bytes) or not hasattr(self.value, "__float__"):
                raise TypeError(f"value must be a number, not {self.value!r:.60}")
            object.__setattr__(self, "value", float(self.value))
        if not (self.unit is None or isinstance(self.unit, str)):
            raise TypeError(f"unit must be text or None, not {self.unit!r:.60}")
        # The application compares these by identity, which their text would fail.
        if self.problem is not None:
            object.__setattr__(self, "problem", Problem(self.problem))
        if self.side is not None:
            object.__setattr__(self, "side", Side(self.side))

    @classmethod
    def out_of_range(cls, side: Side | None, detail: str = "") -> "Reading":
        """A reading past the instrument's range. With no `side`, both limits count as breached."""
        return cls(math.nan, None, Problem.OUT_OF_RANGE, detail, side)

    @classmethod
    def invalid(cls, problem: Problem, detail: str = "") -> "Reading":
        """No value, for this reason."""
        return cls(math.nan, None, problem, detail)


class DriverError(Exception):
    """A whole instrument failed.

    Attributes:
        problem: Why: a `Problem`, or its text.
        detail: What a technician may need: bytes, codes, the system's message.

    >>> print(DriverError(Problem.CORRUPT_REPLY, "P=?"))
    corrupt_reply: P=?
    """

    def __init__(self, problem: Problem, detail: str = "") -> None:
        problem = Problem(problem)
        super().__init__(f"{problem}: {detail}" if detail else str(problem))
        self.problem = problem
        self.detail = detail
