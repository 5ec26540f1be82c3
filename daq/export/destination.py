"""Where an export may go."""

from pathlib import Path

from daq.errors import InputError
from daq.files import refuse_existing
from daq.i18n import _


def check_destination(path: Path, source: Path | None, *, force: bool) -> None:
    """Not even `force` replaces the file that the results came from."""
    try:
        same = source is not None and path.samefile(source)
    except OSError:
        same = False
    if same:
        raise InputError(_("this is the input file; export to another name"), file=path)
    refuse_existing(path, force=force)
