"""A table's options, kept in a small TOML file for the next table of the same layout."""

from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Protocol

from daq.errors import InputError
from daq.files import whole_file
from daq.i18n import _
from daq.tables.decoding import decode_text
from daq.tables.grid import naming, read_bytes
from daq.tables.options import BY_ROLE, TableOptions


class Mapped(Protocol):
    @property
    def options(self) -> TableOptions: ...


def save_mapping(readings: Mapped, path: Path, *, force: bool = False) -> None:
    """Keep the columns and units that were used. Rows belong to one file, so they are left out."""
    import tomlkit

    if force and path.is_file():
        try:
            load_mapping(path)
        except InputError as error:
            # It may be the table itself, or the bench.
            cause = _("this is not a saved mapping, so it is not replaced; name another file")
            raise InputError(cause, file=path, code="not_a_mapping") from error
    options = asdict(replace(readings.options, rows=None))
    with whole_file(path, force=force) as scratch:
        text = tomlkit.dumps({key: value for key, value in options.items() if value})
        scratch.write_text(text, encoding="utf-8")


def load_mapping(path: Path) -> TableOptions:
    import tomllib

    with naming(path):
        try:
            saved = tomllib.loads(decode_text(read_bytes(path), str(path)))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            cause = _("this is not a saved mapping: {reason}").format(reason=error)
            raise InputError(cause, code="not_a_mapping") from error
        known = [option.name for option in fields(TableOptions)]
        for key, value in saved.items():
            if key not in known:
                cause = _("unknown key; a mapping has: {known}").format(known=", ".join(known))
                raise InputError(cause, place=key, code="unknown_key")
            if key in BY_ROLE and not isinstance(value, dict):
                cause = _("write this as a section, [{key}]").format(key=key)
                raise InputError(cause, place=key, code="not_a_section")
            if not all(isinstance(v, str) for v in (value.values() if key in BY_ROLE else [value])):
                cause = _("write each value as text, in quotes")
                raise InputError(cause, place=key, code="not_text")
        return TableOptions(**saved)
