"""What settles an error or a warning, worded as the terminal's options and commands."""

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _


def with_hint(message: InputError | str) -> str:
    """An error or a warning, followed by what to type.

    >>> with_hint(Notice("the flow has no unit", remedies=[Remedy("unit", "flow=m3/h")]))
    'the flow has no unit; use --unit flow=m3/h'
    """
    if not isinstance(message, InputError | Notice):
        return message
    cause = ": ".join(message.parts) if isinstance(message, InputError) else str(message)
    if not message.remedies:
        return cause
    hints = _(", or ").join(_hint(remedy) for remedy in message.remedies)
    return f"{cause.removesuffix('.')}; {hints}"


def option_words(remedy: Remedy) -> str:
    """An option as it is typed, in quotes that both a POSIX shell and Windows accept."""
    needs_quotes = any(not (letter.isalnum() or letter in "=/.:-_+") for letter in remedy.value)
    value = f'"{remedy.value}"' if needs_quotes else remedy.value
    return f"--{remedy.name} {value}".rstrip()


def _hint(remedy: Remedy) -> str:
    if remedy.kind == "key":
        key = f"{remedy.name} = {remedy.value}" if remedy.value else remedy.name
        return _("set {key} in the bench").format(key=key)
    if remedy.kind == "command":
        return _("use {words}").format(
            words=f"“pumpbench {remedy.name} {remedy.value}".strip() + "”"
        )
    return _("use {words}").format(words=option_words(remedy))
