"""The samples and events that flow from instruments or a replay to disk, procedure and screen."""

from daq.stream.captures import Capture as Capture, captures_from as captures_from
from daq.stream.clock import Clock as Clock, ManualClock as ManualClock, RealClock as RealClock
from daq.stream.records import (
    Event as Event,
    EventKind as EventKind,
    Quality as Quality,
    Sample as Sample,
    SampleSource as SampleSource,
    Series as Series,
)
