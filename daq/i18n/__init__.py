"""English and Brazilian Portuguese. Each subpackage keeps its own gettext catalogue here."""

import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import BinaryIO

LANGUAGES = {"en": "English", "pt_BR": "Português (Brasil)"}
_PORTUGUESE_LANGUAGE_ID = 0x16
_chosen: str | None = None
_borrowed: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    """The language chosen with `set_language`, or else the system's."""
    return _borrowed.get() or _chosen or _system_language()


def set_language(code: str | None) -> None:
    """Choose the language of messages, tables and reports.

    Args:
        code: "en" or "pt_BR". Any Portuguese is "pt_BR", and any other language English. None
            follows the system again.

    >>> import daq
    >>> set_language("pt_BR")
    >>> daq.load_results("run.h5").warnings[0].partition(":")[0]
    'dados simulados'
    >>> set_language(None)
    """
    global _chosen
    if not (code is None or isinstance(code, str)):
        raise TypeError(f"code must be text or None, not {type(code).__name__}")
    _chosen = None if code is None else _nearest(code)


@contextmanager
def using_language(code: str) -> Iterator[None]:
    """Another language for this thread alone, as for a report made while the window is open."""
    token = _borrowed.set(_nearest(code))
    try:
        yield
    finally:
        _borrowed.reset(token)


def _(message: str) -> str:
    """Translate `message`. Fill its {named} fields afterwards, with `format`."""
    code = language()
    return message if code == "en" else _catalogue(code).get(message, message)


def ngettext(singular: str, plural: str, count: int) -> str:
    """Translate the form of a message that suits `count`. Fill its {named} fields afterwards."""
    # Both languages use the singular for one alone: Brazilians write “0 pontos”.
    return _(singular if count == 1 else plural)


def N_(message: str) -> str:
    """Mark a constant for translation; pass it through `_` where it is shown."""
    return message


def _nearest(code: str) -> str:
    return "pt_BR" if code.lower().startswith(("pt", "portug")) else "en"


@cache
def _system_language() -> str:
    for name in ("PUMPBENCH_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if code := os.environ.get(name):
            return _nearest(code)
    if sys.platform == "win32":
        import ctypes

        primary = ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF
        return "pt_BR" if primary == _PORTUGUESE_LANGUAGE_ID else "en"
    return _nearest(locale.getlocale()[0] or "en")


@cache
def _catalogue(code: str) -> dict[str, str]:
    translations: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / code).glob("*.po")):
        with path.open("rb") as file:
            translations |= read_translations(file)
    return translations


def read_translations(file: BinaryIO) -> dict[str, str]:
    """The translations in one gettext catalogue, with each plural form under its own English."""
    from babel.messages.pofile import read_po

    found: dict[str, str] = {}
    for message in read_po(file, locale="pt_BR"):
        if isinstance(message.id, str):
            found[message.id] = str(message.string)
        else:
            found |= zip(message.id, message.string or (), strict=False)
    return {english: translated for english, translated in found.items() if english and translated}


def with_decimal_mark(text: str) -> str:
    """Figures written with a decimal point, as the current language writes them."""
    return text if language() == "en" else text.replace(".", ",")
