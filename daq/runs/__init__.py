"""Runs on disk: a journal while recording, one HDF5 file afterwards. See docs/run-format.md."""

from daq.runs.access import amend_run, is_run, open_run, peek_run
from daq.runs.model import (
    ChannelInfo,
    Ending,
    Envelope,
    Recovery,
    RunHeader,
    RunSummary,
    Trouble,
)
from daq.runs.reading import Run
from daq.runs.recorder import Recorder
from daq.runs.recovery import recover

__all__ = [
    "ChannelInfo",
    "Ending",
    "Envelope",
    "Recorder",
    "Recovery",
    "Run",
    "RunHeader",
    "RunSummary",
    "Trouble",
    "amend_run",
    "is_run",
    "open_run",
    "peek_run",
    "recover",
]
