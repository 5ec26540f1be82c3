"""The capitals that stand for a value in a command's help, such as FILE."""

import re

from daq.i18n import N_, _

_PLACEHOLDERS = {
    N_("BENCH"),
    N_("BY"),
    N_("CHANNEL"),
    N_("DEMAND"),
    N_("DENSITY"),
    N_("DIR"),
    N_("FACTOR"),
    N_("FILE"),
    N_("FLOW"),
    N_("FORM"),
    N_("HEAD"),
    N_("HEADER"),
    N_("INPUT"),
    N_("LENGTH"),
    N_("NAME"),
    N_("PLAN"),
    N_("POINT"),
    N_("PORT"),
    N_("PRICE"),
    N_("ROLE"),
    N_("RUN"),
    N_("SECONDS"),
    N_("TEXT"),
    N_("UNIT"),
    N_("VALUE"),
}


def translated_placeholders(text: str) -> str:
    """`text` with each of them in the present language. Choices and units stay as they are."""
    return re.sub("[A-Z]+", lambda word: _(word[0]) if word[0] in _PLACEHOLDERS else word[0], text)
