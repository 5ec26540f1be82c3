"""A table's account in the terminal: every column, its constants, and one command to paste."""

import re
from collections.abc import Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from daq.cli.hints import option_words, with_hint
from daq.cli.printing import print_json, tell
from daq.errors import InputError
from daq.i18n import _, ngettext

if TYPE_CHECKING:
    from daq.tables.account import Account, Entry

#: The words of the command that is being run, from its name on.
typed_words: ContextVar[Sequence[str]] = ContextVar("typed_words", default=())

# A power analyser's log has thousands of columns.
_MOST_UNUSED = 60


def tell_account(account: "Account", prefix: str = "") -> None:
    from daq.tables.vocabulary import role_name

    unused = [entry for entry in account.entries if not entry.role]
    hidden = set(unused[_MOST_UNUSED:])
    lines = [
        (_entry_words(e), "; ".join(e.first_values)) for e in account.entries if e not in hidden
    ]
    width = max((len(words) for words, _values in lines), default=0)
    for words, values in lines:
        tell(f"{prefix}{words:<{min(width, 70)}}  {values}".rstrip())
    if hidden:
        more = ngettext(
            "{count} more column is not used", "{count} more columns are not used", len(hidden)
        )
        tell(prefix + more.format(count=len(hidden)))
    for each in account.constants:
        words = _("constant: {role} = {value} in rows {first}-{last}, {source}")
        first, last = each.lines
        role = role_name(each.role)
        text = words.format(role=role, value=each.text, first=first, last=last, source=each.source)
        tell(prefix + text)


def tell_answers(account: "Account", *more: str) -> None:
    """The command as it was typed, with an answer to each open question."""
    if account.answers:
        tell(_("This command answers the questions above. It holds guesses, so check it first:"))
        typed = [
            word if re.fullmatch(r"[\w=/.:+-]+", word) else f'"{word}"'
            for word in typed_words.get()
        ]
        added = [word for word in more if word not in typed]
        tell(" ".join(["  pumpbench", *typed, *map(option_words, account.answers), *added]))


def tell_open_questions(error: InputError) -> bool:
    """Tell a table's account and all its questions. False if the error is of another kind."""
    account: Account | None = getattr(error, "account", None)
    if account is None:
        return False
    tell_account(account)
    tell(_("error: {message}").format(message=with_hint(error)))
    for question in account.questions[1:]:
        tell(_("also: {message}").format(message=with_hint(question)))
    # The options would not reach a table that a bench file names.
    if Path(error.file or "") in map(Path, typed_words.get()):
        tell_answers(account)
    if "--json" in typed_words.get():
        print_json({"error": error.code, "account": account.json()})
    return True


def _entry_words(entry: "Entry") -> str:
    words = _("column {letter}, “{header}”") if entry.header else _("column {letter}")
    words = words.format(letter=entry.letter, header=entry.header)
    if entry.unit not in ("", "1"):
        words = _("{column}, in {unit}").format(column=words, unit=entry.unit)
    remark = f" ({entry.remark})" if entry.remark else ""
    return f"{entry.role or _('not used')}: {words}{remark}"
