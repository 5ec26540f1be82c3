"""Writing, renaming and removing files: whole or not at all, and never over one by accident."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from daq.errors import InputError, Remedy
from daq.i18n import _

Result = TypeVar("Result")

# Seconds between tries, about two in all.
_PAUSES = (0.01, 0.02, 0.05, *[0.1] * 4, *[0.25] * 6)
_WINDOWS_PATH_LIMIT = 260


def retry_while_held(action: Callable[[], Result]) -> Result:
    """Do something to a file, trying again for two seconds while access is denied.

    On Windows an antivirus, the search index or OneDrive opens each new file for a moment, and
    meanwhile it cannot be renamed, replaced or removed.
    """
    for pause in _PAUSES:
        try:
            return action()
        except OSError as error:
            if not (isinstance(error, PermissionError) or error.errno == errno.EBUSY):
                raise
        time.sleep(pause)
    return action()


def move_file(source: Path, target: Path) -> None:
    """Rename a file in one step, over any at `target`."""
    retry_while_held(lambda: source.replace(target))


def discard_file(path: Path) -> None:
    """Remove a file if it is there and can be removed."""
    with suppress(OSError):
        if path.is_file():
            retry_while_held(path.unlink)


def sync_file(path: Path) -> None:
    """Wait until a closed file's content is on the disk."""
    with retry_while_held(lambda: path.open("rb+")) as file:
        os.fsync(file.fileno())


def data_folder() -> Path:
    """The user's folder for files that the program keeps by itself."""
    import platformdirs

    return platformdirs.user_data_path("pumpbench", appauthor=False)


def rescue_folder() -> Path:
    """Where a test is kept while its own disk is full or its folder is gone."""
    if chosen := os.environ.get("PUMPBENCH_RESCUE_FOLDER"):
        return Path(chosen).absolute()
    return data_folder() / "rescue"


def has_rescued_tests() -> bool:
    """A quick look, for a program that is starting and has not loaded the run format."""
    try:
        return any(rescue_folder().glob("*.journal"))
    except OSError:
        return False


def refuse_existing(path: Path, *, force: bool) -> None:
    try:
        is_folder, exists = path.is_dir(), path.exists()
    except OSError as error:
        raise file_error(path, error) from error
    if is_folder:
        raise InputError(_("this is a folder; name a file"), file=path, code="is_a_folder")
    if exists and not force:
        cause = _("the file exists; choose another name, or replace it")
        raise InputError(cause, file=path, code="file_exists", remedies=[Remedy("force")])


def is_same_file(one: Path, other: Path) -> bool:
    """By whatever names. False if either is absent."""
    try:
        return one.samefile(other)
    except OSError:
        return False


def file_error(path: Path, error: OSError) -> InputError:
    """The system's complaint, in words that say what to do."""
    if _is_too_long(error):
        cause = _("the path is too long; choose a shorter name or folder")
        return InputError(cause, file=path, code="path_too_long")
    if isinstance(error, FileNotFoundError):
        return InputError(_("no such file or folder"), file=path, code="file_not_found")
    if isinstance(error, PermissionError):
        cause = _("access denied; if the file is open in Excel or another program, close it")
        return InputError(cause, file=path, code="access_denied")
    if error.errno == errno.ENOSPC:
        cause = _("the disk is full; free some space, or choose another disk")
        return InputError(cause, file=path, code="disk_full")
    return InputError(error.strerror or str(error), file=path, code="file_error")


def _is_too_long(error: OSError) -> bool:
    # Windows reports a path over its limit as one that was not found.
    not_found = sys.platform == "win32" and isinstance(error, FileNotFoundError)
    names = [name for name in (error.filename, error.filename2) if isinstance(name, str)]
    over = not_found and any(len(str(Path(n).absolute())) >= _WINDOWS_PATH_LIMIT for n in names)
    return over or error.errno == errno.ENAMETOOLONG


@contextmanager
def whole_file(path: Path, *, force: bool = False) -> Iterator[Path]:
    """Yield a scratch path beside `path`. Write and close it; it then takes `path`'s place."""
    refuse_existing(path, force=force)
    # Short, so that a path near Windows' limit leaves room for it.
    scratch = path.with_name(f".~{os.urandom(3).hex()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        sync_file(scratch)
        move_file(scratch, path)
    except OSError as error:
        raise file_error(path, error) from error
    finally:
        discard_file(scratch)
