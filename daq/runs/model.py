"""The header of a run: its description and its channels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daq.stream import Event, EventKind

RECORDING = "recording"


class Ending(StrEnum):
    """How a run ended. Stored by name."""

    COMPLETED = "completed"
    STOPPED = "stopped"
    INTERRUPTED = "interrupted"
    ERROR = "error"
    IMPORTED = "imported"


class Trouble(StrEnum):
    """With a low disk all is still saved; with the others new data goes to a rescue journal."""

    DISK_LOW = "disk_low"
    DISK_FULL = "disk_full"
    FOLDER_GONE = "folder_gone"


@dataclass(frozen=True)
class ChannelInfo:
    units: str
    raw_units: str


@dataclass(frozen=True)
class RunHeader:
    """`attachments` are the files that the bench names, keyed by the path as it is written."""

    channels: Mapping[str, ChannelInfo]
    bench: str = ""
    plan: str = ""
    attachments: Mapping[str, bytes] = field(default_factory=dict)
    simulated: bool = False
    started: datetime = field(default_factory=lambda: datetime.now().astimezone())
    about: Mapping[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        words = [f"{self.started:%Y-%m-%d %H:%M}", f"{len(self.channels)} channels"]
        return f"<RunHeader: {', '.join(words + ['simulated'] * self.simulated)}>"


@dataclass(frozen=True)
class RunSummary:
    """`state` is "recording" or an `Ending`; `needs_recovery` means that a journal was left.

    `lacks_journal` is true of a resumed run that was parted from its journal.
    """

    path: Path
    started: datetime
    about: Mapping[str, str]
    simulated: bool
    state: str
    needs_recovery: bool = False
    lacks_journal: bool = False


@dataclass(frozen=True)
class Recovery:
    """What came back. Nothing later than `duration` did, nor anything inside the `gaps`.

    `lost_bytes` of the journal were unreadable. `kept` are originals left beside the run.
    `rebuilt` is false if there was no journal to rebuild from. The run is then whole, unless it
    was resumed and lacks its `missing_journal`; `journal_lost` records giving that up.
    `saved_as` is the run's new place, if it was moved.
    """

    rebuilt: bool
    samples: int
    events: int
    points: int
    duration: float
    lost_bytes: int = 0
    gaps: tuple[tuple[float, float], ...] = ()
    kept: tuple[Path, ...] = ()
    missing_journal: Path | None = None
    journal_lost: bool = False
    saved_as: Path | None = None

    def to_event(self) -> Event:
        data: dict[str, object] = {
            "samples": self.samples,
            "events": self.events,
            "points": self.points,
            "duration": self.duration,
            "lost_bytes": self.lost_bytes,
            "gaps": [list(gap) for gap in self.gaps],
        }
        if self.journal_lost:
            data["code"] = "journal_lost"
        return Event(self.duration, EventKind.RECOVERED, data)


class Envelope(NamedTuple):
    """For each bin that has samples: the first one's time and the extremes, NaN if none is good."""

    time: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
