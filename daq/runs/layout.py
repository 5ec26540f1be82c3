"""The layout of a run's HDF5 file, shared by its writer and its reader."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.runs.checks import header_texts
from daq.runs.model import RunHeader
from daq.stream import Event, EventKind

FORMAT = "pumpbench-run"
#: The latest version that can be read.
FORMAT_VERSION = 2
COLUMNS: dict[str, np.dtype[Any]] = {
    "time": np.dtype("<f8"),
    "value": np.dtype("<f8"),
    "raw": np.dtype("<f8"),
    "quality": np.dtype("u1"),
}
CHUNK = 8192


class NewerError(InputError):
    def __init__(self, path: Path) -> None:
        cause = _("a newer pumpbench made this run; update pumpbench to open it")
        super().__init__(cause, file=path, code="newer_format")


def version_needed(events: Iterable[Event]) -> int:
    """Version 1 where that is safe. Its readers would ignore these, and give other results."""
    newer = (EventKind.READING_CORRECTED, EventKind.POINT_ALWAYS_FITTED)
    return 2 if any(event.kind in newer for event in events) else 1


def text_checksum(
    header: RunHeader, ending: str, events: Iterable[tuple[float, bytes, bytes]]
) -> int:
    """HDF5 checks its numbers and its structure, but not its strings."""
    checksum = crc32("\0".join([*header_texts(header), ending]).encode())
    for _time, kind, data in events:
        checksum = crc32(kind + data, checksum)
    return checksum
