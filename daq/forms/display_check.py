"""Compare a channel with what its instrument's display shows, and record it in the bench."""

import math
import re
import statistics
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from daq.bench import Bench, Channel
from daq.bench.display_checks import KEY, settings_digest
from daq.config import KeyPath
from daq.errors import InputError
from daq.forms.display_causes import CauseSearch, Display, Finding
from daq.forms.document import Document
from daq.forms.probing import channel_alone
from daq.i18n import N_, _, with_decimal_mark
from daq.units import format_number, split_quantity

_CAUSES = {
    Finding.AGREES: N_("They agree."),
    Finding.TOO_SMALL: N_(
        "That has too few digits to prove anything. Compare at a larger reading, with every digit."
    ),
    Finding.UNSTEADY: N_("The reading is moving too much to tell. Wait until it is steady."),
    Finding.WORD_ORDER: N_("The instrument sends its words in the order {detail}."),
    Finding.SIGN: N_("The sign is reversed."),
    Finding.UNSIGNED: N_("A negative number is read as unsigned: the profile has the wrong type."),
    Finding.UNIT: N_("They would agree if the instrument's number is in {detail}."),
    Finding.FACTOR: N_(
        "The display is {detail} times the reading. Check the instrument's decimal point and scale."
    ),
    Finding.PHASES: N_(
        "The display is {detail} times the reading: one phase and three, or phase and line."
    ),
    Finding.ATMOSPHERE: N_("They are one atmosphere apart: one is absolute, and the other gauge."),
    Finding.CALIBRATION: N_("The instrument is read correctly, but the calibration alters it."),
    Finding.DIFFERS: N_(
        "They differ, for no usual cause. Check the output, the address, the span and the unit."
    ),
}


@dataclass(frozen=True)
class Comparison:
    """`shown` and `read` are in the display's unit. `mend` has the keys to set, if that is sure."""

    channel: str
    finding: Finding
    shown: str
    read: str
    detail: str = ""
    mend: Mapping[KeyPath, Any] = field(default_factory=dict)

    @property
    def agrees(self) -> bool:
        return self.finding is Finding.AGREES

    @property
    def is_open(self) -> bool:
        """Whether it shows neither agreement nor a fault."""
        return self.finding in (Finding.TOO_SMALL, Finding.UNSTEADY)

    @property
    def mend_lines(self) -> list[str]:
        """The mend as it is written in a bench file."""
        document = Document("")
        apply_mend(document, self)
        return [line for line in document.text.splitlines() if line]

    def json(self) -> dict[str, Any]:
        """As `pumpbench check --json` prints it."""
        return {
            "channel": self.channel,
            "finding": str(self.finding),
            "shown": self.shown,
            "read": self.read,
            "detail": self.detail,
            "mend": {".".join(map(str, key)): value for key, value in self.mend.items()},
        }

    def describe(self) -> str:
        both = _("The display shows {shown}; the program reads {read}.")
        cause = _(_CAUSES[self.finding]).format(detail=self.detail)
        if None in self.mend.values():
            cause += " " + _("The stored zero has the same fault: it must go, and be taken again.")
        return f"{both.format(shown=self.shown, read=self.read)} {cause}"


def compare_with_display(bench: Bench, name: str, raws: Sequence[float], shown: str) -> Comparison:
    """Compare a live channel's latest raw readings with `shown`, a number and its unit.

    The stored zero is left out, since the display knows nothing of it.
    """
    if not raws:
        raise InputError(_("there is no reading to compare with"), code="no_readings")
    channel = bench.channels[name]
    search = CauseSearch(bench, channel, raws, display := _display(shown, channel))
    finding, detail, mend = search.cause()
    if mend and channel.zero:
        mend = {**mend, ("channels", name, "zero"): None}
    places = max(-round(math.log10(display.digit)), 0)
    typed, read = format_number(display.number, places), _figures(statistics.median(search.read))
    symbol = "" if display.unit.symbol == "1" else f" {display.unit.symbol}"
    return Comparison(name, finding, typed + symbol, read + symbol, detail, mend)


def record_check(document: Document, bench: Bench, found: Comparison, day: date) -> None:
    """Keep an agreement in the bench. A disagreement takes an earlier one away."""
    key = ("channels", found.channel, KEY)
    if found.agrees:
        settings = settings_digest(document.data, found.channel, bench.attachments)
        shown, read = (each.replace(",", ".") for each in (found.shown, found.read))
        check = {"shown": shown, "read": read, "date": day.isoformat(), "settings": settings}
        document.set(key, check)
    elif not found.is_open:
        document.remove(key)


def check_status(document: Document, channel: str, folder: Path | None) -> tuple[bool, str]:
    """Whether the channel has a check that still holds, and that in words."""
    if document.get(("channels", channel, KEY)) is None:
        return False, _("Not checked against the display.")
    with suppress(InputError):
        files = channel_alone(document, channel, folder).attachments
        check = document.get(("channels", channel, KEY))
        if check["settings"] == settings_digest(document.data, channel, files):
            words = _("Checked on {date}, at {shown}.")
            return True, words.format(date=check["date"], shown=with_decimal_mark(check["shown"]))
    return False, _("The settings have changed since it was checked. Compare it again.")


def apply_mend(document: Document, found: Comparison) -> None:
    for key, value in found.mend.items():
        document.set(key, value)


def _figures(number: float) -> str:
    """Five figures. Words in the wrong order can give a number of forty digits."""
    return with_decimal_mark(f"{number:z.5g}")


def _display(shown: str, channel: Channel) -> Display:
    """In a unit of the quantity, or else of the signal that the calibration takes."""
    try:
        number, unit = split_quantity(shown, channel.kind)
    except InputError as error:
        if error.code != "wrong_unit" or channel.raw_unit.kind is channel.kind:
            raise
        number, unit = split_quantity(shown, channel.raw_unit.kind)
    exponent = int(Decimal(repr(number)).normalize().as_tuple().exponent)
    # Zeros at the end are digits of the display too.
    written = re.match(r"\s*[-+−]?[0-9]*[.,]([0-9]{1,9})(?![0-9.,eE])", shown)
    return Display(number, unit, 10.0 ** min(exponent, -len(written[1]) if written else 0))
