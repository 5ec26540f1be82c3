"""The guided test: a state machine with no clock, thread or file of its own."""

from daq.procedure.machine import Procedure
from daq.procedure.progress import StepState, StepStatus
from daq.procedure.prompt import Phase, Prompt
from daq.procedure.targets import Gauge
from daq.procedure.typed import parse_typed, query_typed
from daq.procedure.wording import describe_step

__all__ = [
    "Gauge",
    "Phase",
    "Procedure",
    "Prompt",
    "StepState",
    "StepStatus",
    "describe_step",
    "parse_typed",
    "query_typed",
]
