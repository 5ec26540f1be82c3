"""What the operator is told at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from daq.plan import Step
from daq.procedure.targets import Gauge


class Phase(StrEnum):
    #: A target is not met, or nothing has been moved since the last point.
    ADJUSTING = "adjusting"
    SETTLING = "settling"
    #: Steady, and waiting for the operator to capture.
    READY = "ready"
    TYPING = "typing"
    PAUSED = "paused"
    #: No step is left; points can still be retaken or added.
    DONE = "done"


@dataclass(frozen=True)
class Prompt:
    """`step` is None while zeroing and when done. `asking` are the typed readings still owed."""

    phase: Phase
    instruction: str
    detail: str = ""
    zeroing: bool = False
    step: Step | None = None
    step_index: int | None = None
    gauges: tuple[Gauge, ...] = ()
    settling: tuple[str, ...] = ()
    asking: tuple[str, ...] = ()
    #: Nothing has moved since the last point, so a capture needs `anyway`.
    untouched: bool = False
    #: Live channels with no reading. While there is one, no point is captured automatically.
    silent: tuple[str, ...] = ()
    #: The raw readings given so far for the capture that is being typed.
    given: Mapping[str, float | None] = field(default_factory=dict)
    #: Raw readings typed for this step before the test was interrupted, to be confirmed.
    offered: Mapping[str, float] = field(default_factory=dict)
