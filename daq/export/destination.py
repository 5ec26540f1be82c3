"""Check the path that an export is to be written to."""

from pathlib import Path

from daq.errors import InputError
from daq.files import is_same_file, refuse_existing
from daq.i18n import _


def check_destination(path: Path, source: Path | None, *, force: bool) -> None:
    """Not even `force` replaces the file that the results came from."""
    if source and is_same_file(path, source):
        raise InputError(
            _("this is the input file; export to another name"), file=path, code="output_is_input"
        )
    refuse_existing(path, force=force)
