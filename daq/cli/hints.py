"""Word the remedies of errors and warnings as the terminal's options and commands."""

from dataclasses import asdict
from typing import Any

from daq.errors import InputError, Notice, Remedy, command_words, key_hint, worded
from daq.i18n import _


def with_hint(message: InputError | str) -> str:
    """An error or a warning, followed by what to type.

    >>> with_hint(Notice("the flow has no unit", remedies=[Remedy("unit", "flow=m3/h")]))
    'the flow has no unit; use --unit flow=m3/h'
    """
    return worded(message, lambda option: f"--{option}", _hint)


def with_coded_warnings(document: dict[str, Any]) -> dict[str, Any]:
    """A JSON document whose `warnings` have their hints, and whose `notices` have their codes."""
    if "warnings" not in document:
        return document
    notices = [
        each if isinstance(each, Notice) else Notice(each, code="") for each in document["warnings"]
    ]
    return document | {
        "warnings": [with_hint(notice) for notice in notices],
        "notices": [
            {
                "code": notice.code or None,
                "cause": notice,
                "remedies": [asdict(remedy) for remedy in notice.remedies],
            }
            for notice in notices
        ],
    }


def option_words(remedy: Remedy) -> str:
    """An option as it is typed, in quotes that both a POSIX shell and Windows accept."""
    needs_quotes = any(not (letter.isalnum() or letter in "=/.:-_+") for letter in remedy.value)
    value = f'"{remedy.value}"' if needs_quotes else remedy.value
    return f"--{remedy.name} {value}".rstrip()


def _hint(remedy: Remedy) -> str:
    if remedy.kind == "key":
        return key_hint(remedy)
    if remedy.kind == "command":
        return _("use {words}").format(words=command_words(remedy))
    return _("use {words}").format(words=option_words(remedy))
