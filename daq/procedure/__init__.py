"""The guided test: a state machine with no clock, thread or file of its own."""

from daq.procedure.machine import Procedure as Procedure
from daq.procedure.progress import StepState as StepState, StepStatus as StepStatus
from daq.procedure.prompt import Phase as Phase, Prompt as Prompt
from daq.procedure.targets import Gauge as Gauge
from daq.procedure.typed import parse_typed as parse_typed, query_typed as query_typed
from daq.procedure.wording import (
    describe_offered as describe_offered,
    describe_step as describe_step,
)
