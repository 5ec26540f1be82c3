"""The files beside a run, and the lock that says someone is writing it."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Self

from daq.errors import InputError
from daq.files import discard_file, file_error, move_file, sync_file
from daq.i18n import _

# Long enough to outwait another program that is only looking.
_LOCK_PATIENCE = 0.25
_FRESH_JOURNAL = 5.0


class InUseError(InputError):
    """Another recorder holds the run."""

    def __init__(self, path: Path) -> None:
        cause = _("the run is still being recorded; stop that test first")
        super().__init__(cause, file=path, code="run_in_use")


def journal_path(run: Path) -> Path:
    return run.parent / f"{run.name}.journal"


def run_path(path: Path) -> Path:
    """The run that `path` names, whether it is the run's file or its journal."""
    is_journal = path.suffix == ".journal" and Path(path.stem).suffix in (".h5", ".hdf5")
    return path.with_suffix("") if is_journal else path


def has_journal(run: Path) -> bool:
    return has_file(journal_path(run))


def has_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def is_same_place(one: Path, other: Path) -> bool:
    """Whether two paths name one place, even if nothing is there."""
    return Path(os.path.realpath(one)) == Path(os.path.realpath(other))


def refuse_interrupted(run: Path) -> None:
    if has_journal(run):
        cause = _("an interrupted run is here; recover it, or choose another name")
        raise InputError(cause, file=run, code="interrupted_run_exists")


def unused_name(run: Path, label: str, suffix: str) -> Path:
    names = (run.with_name(f"{run.stem}.{label}-{number}{suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


def sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut. Windows and some shares have no such call."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


class RunLock:
    """Taken on creation. The system frees it when the process dies, so it is never stale."""

    def __init__(self, run: Path, patience: float = _LOCK_PATIENCE) -> None:
        from filelock import FileLock, Timeout

        self._path = run.parent / f".{run.name}.lock"
        self._lock = FileLock(self._path, thread_local=False)
        try:
            self._lock.acquire(timeout=patience, poll_interval=0.02)
            self._stat = self._path.stat()
        except Timeout:
            raise InUseError(run) from None
        except OSError as error:
            raise file_error(run, error) from error

    @property
    def is_held(self) -> bool:
        return self._lock.is_locked

    def release(self) -> None:
        if not self.is_held:
            return
        # Removed while still held, so that no one locks a file that is about to go.
        # Windows refuses that, and there filelock removes it.
        with suppress(OSError):
            if os.path.samestat(self._stat, self._path.stat()):
                self._path.unlink()
        with suppress(OSError):
            self._lock.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.release()


def is_recording(run: Path) -> bool:
    try:
        RunLock(run, patience=0.05).release()
    except InUseError:
        return True
    except InputError:
        # A read-only folder cannot be locked, but a journal in use keeps changing.
        with suppress(OSError):
            return abs(time.time() - journal_path(run).stat().st_mtime) < _FRESH_JOURNAL
    return False


@contextmanager
def replacing(run: Path, target: Path | None = None) -> Iterator[Path]:
    """`whole_file` for the lock's holder, under a fixed name that the next write clears."""
    discard_scratch(run)
    scratch = _scratch_path(run)
    try:
        yield scratch
        sync_file(scratch)
        move_file(scratch, target or run)
        sync_folder(run.parent)
    except OSError as error:
        raise file_error(run, error) from error
    except InputError as error:
        if error.file and Path(error.file) == scratch:
            error.file = run
        raise
    finally:
        discard_file(scratch)


def discard_scratch(run: Path) -> None:
    discard_file(_scratch_path(run))
    # Release 0.1.0 wrote in a folder.
    shutil.rmtree(run.parent / f".{run.name}.partial", ignore_errors=True)


def _scratch_path(run: Path) -> Path:
    # No longer than the journal's name, so that a run that can start can also be closed.
    return run.parent / f".{run.name}.new"
