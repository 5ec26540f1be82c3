"""Writing a file so that it is whole or absent, and never replaces one by accident."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from daq.errors import InputError
from daq.i18n import _


def refuse_existing(path: Path, *, force: bool) -> None:
    try:
        is_folder, exists = path.is_dir(), path.exists()
    except OSError as error:
        raise file_error(path, error) from error
    if is_folder:
        raise InputError(_("this is a folder; name a file"), file=path)
    if exists and not force:
        raise InputError(_("the file exists; choose another name, or use --force"), file=path)


def is_same_file(one: Path, other: Path) -> bool:
    """By whatever names. False if either is absent."""
    try:
        return one.samefile(other)
    except OSError:
        return False


def file_error(path: Path, error: OSError) -> InputError:
    """The system's complaint, in words that say what to do."""
    if isinstance(error, FileNotFoundError):
        return InputError(_("no such file or folder"), file=path)
    if isinstance(error, PermissionError):
        cause = _("access denied; if the file is open in Excel or another program, close it")
        return InputError(cause, file=path)
    return InputError(error.strerror or str(error), file=path)


@contextmanager
def whole_file(path: Path, *, force: bool = False) -> Iterator[Path]:
    """Yield a scratch path beside `path`. Write and close it; it then takes `path`'s place."""
    refuse_existing(path, force=force)
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise file_error(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)
