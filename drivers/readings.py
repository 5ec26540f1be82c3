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
    """A value in the instrument's own `unit`, which is None if the instrument does not say."""

    value: float
    unit: str | None = None
    problem: Problem | None = None
    detail: str = ""
    #: For a reading that is out of range, if the instrument tells which way.
    side: Side | None = field(default=None, repr=False)

    @classmethod
    def out_of_range(cls, side: Side | None, detail: str = "") -> "Reading":
        """With no `side`, both of the channel's limits count as breached."""
        return cls(math.nan, None, Problem.OUT_OF_RANGE, detail, side)

    @classmethod
    def invalid(cls, problem: Problem, detail: str = "") -> "Reading":
        return cls(math.nan, None, problem, detail)


class DriverError(Exception):
    """A whole instrument failed. `detail` is technical: bytes, codes, the system's message."""

    def __init__(self, problem: Problem, detail: str = "") -> None:
        super().__init__(f"{problem}: {detail}" if detail else str(problem))
        self.problem = problem
        self.detail = detail
