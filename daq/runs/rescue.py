"""Rescue journals: whole copies of tests whose own disk failed, in the user's data folder.

Each is an ordinary journal, of a run `NAME-IDENTITY.h5` in that folder. A text file beside it
says where the run was meant to go.
"""

import errno
import logging
import os
import shutil
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from daq.errors import InputError
from daq.files import discard_file, rescue_folder
from daq.i18n import _
from daq.runs import paths
from daq.runs.journal_file import Content, JournalFile

_log = logging.getLogger(__name__)
_LONGEST_STEM = 40


@dataclass(frozen=True)
class RescuedRun:
    """A test left in the rescue folder as `path`, and the file it was being recorded to."""

    path: Path
    origin: Path | None

    @classmethod
    def of(cls, origin: Path, identity: bytes) -> Self:
        """The place in the rescue folder for the recording that has this `identity`."""
        name = f"{origin.stem[:_LONGEST_STEM]}-{identity[:4].hex()}.h5"
        return cls(rescue_folder() / name, origin)

    @property
    def journal(self) -> Path:
        return paths.journal_path(self.path)

    def write_origin(self) -> None:
        _origin_file(self.path).write_bytes(os.fsencode(self.origin or ""))

    def discard(self) -> None:
        discard_file(self.journal)
        discard_file(_origin_file(self.path))


class UnsavedError(InputError):
    """A run could not be closed. `journal` holds all of it; if that is None, only memory does."""

    def __init__(self, error: InputError, journal: Path | None) -> None:
        super().__init__(error.cause, file=error.file, code=error.code, remedies=error.remedies)
        self.journal = journal

    def whereabouts(self) -> str:
        """Where the test's data is now, in a sentence."""
        if self.journal is None:
            return _("The latest readings are not saved. If you leave now, they are lost.")
        if is_rescue_path(self.journal):
            words = _("Nothing is lost: the test is kept in {path}, and offered at the next start.")
        else:
            words = _("Nothing is lost: the test is kept in {path}, and can be recovered later.")
        return words.format(path=self.journal)


def rescued_runs() -> list[RescuedRun]:
    """The tests that wait to be saved. One that is still being recorded is not among them."""
    try:
        journals = sorted(rescue_folder().glob("*.h5.journal"))
    except OSError:
        return []
    runs = (journal.with_suffix("") for journal in journals)
    return [RescuedRun(run, _read_origin(run)) for run in runs if not paths.is_recording(run)]


def is_rescue_path(path: Path) -> bool:
    return paths.is_same_place(path.parent, rescue_folder())


class RescueJournal:
    """The rescue journal of a test that is going on. Creating and syncing raise OSError."""

    def __init__(self, run: Path, identity: bytes, size: int, content: Content) -> None:
        self._run = RescuedRun.of(run, identity)
        path = self._run.path
        path.parent.mkdir(parents=True, exist_ok=True)
        if shutil.disk_usage(path.parent).free < size:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        with ExitStack() as undo:
            self._lock = undo.enter_context(self._take_lock())
            undo.callback(self._run.discard)
            self._run.write_origin()
            # Written in its place: whatever part of it outlives a kill can be recovered.
            with self._run.journal.open("wb") as file:
                file.writelines(content(0))
                file.flush()
                os.fsync(file.fileno())
            paths.sync_folder(path.parent)
            self.file = JournalFile(self._run.journal)
            undo.pop_all()
        _log.warning("%s cannot be written; the test is kept in %s", run, self.file.path)

    def append(self, frame: bytes) -> None:
        if not self.file.failing:
            with suppress(OSError):
                self.file.append(frame)

    def sync(self, size: int, content: Content) -> None:
        if not self._lock.is_held:
            self._lock = self._take_lock()
        self.file.sync(size, content)

    def let_go(self) -> None:
        """Leave it to be offered. A later `sync` takes it back."""
        self.file.close()
        self._lock.release()

    def discard(self) -> None:
        self.file.close()
        self._run.discard()
        self._lock.release()

    def _take_lock(self) -> paths.RunLock:
        try:
            return paths.RunLock(self._run.path)
        except InputError as error:
            raise OSError(errno.EBUSY, error.cause) from error


def _origin_file(run: Path) -> Path:
    return run.with_name(f"{run.name}.origin")


def _read_origin(run: Path) -> Path | None:
    with suppress(OSError, ValueError):
        origin = Path(os.fsdecode(_origin_file(run).read_bytes()))
        if origin.is_absolute() and origin.name and "\0" not in str(origin):
            return origin
    return None
