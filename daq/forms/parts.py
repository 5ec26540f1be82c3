"""Named parts of a bench: choosing their names, and taking some of them on their own."""

import re
from collections.abc import Collection, Iterable
from itertools import count
from typing import Any

import tomlkit

from daq.config import KeyPath
from daq.errors import InputError
from daq.forms.document import Document
from daq.i18n import _


def free_name(wanted: str, taken: Collection[str]) -> str:
    names = (wanted if number == 1 else f"{wanted}_{number}" for number in count(1))
    return next(name for name in names if name not in taken)


def file_stem(words: str) -> str:
    """`words` as the start of a file's name: letters and digits, with hyphens between."""
    return re.sub(r"\W+", "-", words).strip("-")


def check_new_name(name: str, taken: Collection[str]) -> None:
    if not re.fullmatch(r"[^\W\d]\w{0,63}", name):
        raise InputError(
            _("a name has letters, digits and “_”, and no digit first"), code="invalid_name"
        )
    if name in taken:
        raise InputError(_("this name is taken"), code="name_taken")


def excerpt(document: Document, keys: Iterable[KeyPath]) -> str:
    """A text with only these keys, so that they can be tried while others are still wrong."""
    data: dict[Any, Any] = {}
    for key in keys:
        if (value := document.get(key)) is not None:
            table = data
            for part in key[:-1]:
                table = table.setdefault(part, {})
            table[key[-1]] = value
    return tomlkit.dumps(data)
