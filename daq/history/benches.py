"""The lab's saved benches, by name."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from daq.bench.channel import TYPED
from daq.config import parse_toml, read_text
from daq.errors import InputError
from daq.history.folders import LabFolder, find_files

_MOST_FILES = 500


@dataclass(frozen=True)
class SavedBench:
    """A bench file. `name` is the bench's own, or else its pump's, or else the file's.

    `connected` says whether it reads any instrument. The bench has not been validated.
    """

    path: Path
    name: str
    pump: str
    serial_number: str
    connected: bool
    simulated: bool
    text: str

    @property
    def about(self) -> str:
        """What tells it from another of the same name: its pump and its file."""
        parts = [self.pump if self.pump != self.name else "", self.serial_number, self.path.name]
        return "  ·  ".join(filter(None, parts))


def saved_benches(files: Iterable[Path], folders: Iterable[LabFolder] = ()) -> list[SavedBench]:
    """The benches among `files` and in `folders`, the latest saved first.

    Whatever is gone, unreadable or no bench is passed over. This reads the disk.
    """
    paths = islice(find_files(folders, [".toml"], also=files).files, _MOST_FILES)
    return [bench for bench in map(_read, paths) if bench]


def _read(path: Path) -> SavedBench | None:
    try:
        text = read_text(path)
        data = parse_toml(text, path)
    except InputError:
        return None
    channels = data.get("channels")
    if not (isinstance(channels, dict) and channels) or "sweeps" in data:
        return None
    pump = text_at(data, "pump", "model")
    return SavedBench(
        path=path,
        name=text_at(data, "name") or pump or path.stem,
        pump=pump,
        serial_number=text_at(data, "pump", "serial_number"),
        connected=any(text_at(keys, "source") not in ("", TYPED) for keys in channels.values()),
        simulated=data.get("simulated") is True,
        text=text,
    )


def text_at(keys: Any, *names: str) -> str:
    """The text under these names in a bench's keys; empty if anything else stands there."""
    for name in names:
        keys = keys.get(name) if isinstance(keys, dict) else None
    return keys.strip() if isinstance(keys, str) else ""
