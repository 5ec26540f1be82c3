"""Runs on disk: a journal while recording, one HDF5 file afterwards. See docs/run-format.md."""

from daq.runs.access import (
    amend_run as amend_run,
    is_run as is_run,
    open_run as open_run,
    peek_run as peek_run,
)
from daq.runs.model import (
    ChannelInfo as ChannelInfo,
    Ending as Ending,
    Envelope as Envelope,
    Recovery as Recovery,
    RunHeader as RunHeader,
    RunSummary as RunSummary,
    Trouble as Trouble,
)
from daq.runs.reading import Run as Run
from daq.runs.recorder import Recorder as Recorder
from daq.runs.recovery import (
    missing_journal_error as missing_journal_error,
    recover as recover,
    restore_rescued as restore_rescued,
)
from daq.runs.rescue import (
    RescuedRun as RescuedRun,
    UnsavedError as UnsavedError,
    rescued_runs as rescued_runs,
)
