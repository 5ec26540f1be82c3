"""The samples and events that flow from instruments or a replay to disk, procedure and screen."""

from daq.stream.captures import Capture, captures_from
from daq.stream.clock import Clock, ManualClock, RealClock
from daq.stream.records import Event, EventKind, Quality, Sample, SampleSource, Series

__all__ = [
    "Capture",
    "Clock",
    "Event",
    "EventKind",
    "ManualClock",
    "Quality",
    "RealClock",
    "Sample",
    "SampleSource",
    "Series",
    "captures_from",
]
