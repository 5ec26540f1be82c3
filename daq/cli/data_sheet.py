"""The data sheet in the terminal: printing it, and reading a correction."""

import re

from daq.bench import Bench, Channel
from daq.bench.dials import dial_name
from daq.cli.printing import print_table
from daq.errors import InputError
from daq.i18n import _
from daq.procedure import parse_typed
from daq.report.data_sheet import corrections_table, data_sheet
from daq.results import Results
from daq.results.edits import Readings
from daq.stream.captures import ZEROS
from daq.units import quantity_name

_BLANK = ("blank", "branco")
_READING = re.compile(r"\s*([^\W\d][^=]*?)(?:\s*=\s*|\s+(?=[-+.,0-9]|blank|branco))([^\s=]+)")


def print_data_sheet(results: Results) -> None:
    table = data_sheet(results, results.display()).table
    if results.simulated:
        print(_("SIMULATED"))
    print_table(table.headings, table.text_rows())
    if (corrections := corrections_table(results)).rows:
        print(f"\n{corrections.title}")
        print_table(corrections.headings, corrections.text_rows())


def parse_correction(text: str, bench: Bench) -> Readings:
    """Read “3 flow=12,5 speed=3480”. The “=” may be left out, and a name cut short."""
    point, _space, rest = text.strip().partition(" ")
    found = list(_READING.finditer(rest))
    is_number = point.isascii() and point.isdigit() and len(point) < 9
    whole = found and "".join(each[0] for each in found) == rest
    if not (whole and (is_number or point.lower() in ("zero", "zeros"))):
        cause = _("give the point, the channel and the right reading, as in “3 {name}=12.5”")
        name = next((channel.name for channel in bench.typed_channels), "flow")
        raise InputError(cause.format(name=name), code="correction_unreadable")
    readings = {}
    for name, written in (each.groups() for each in found):
        channel = _dial_named(name, bench)
        raw = None if written.lower() in _BLANK else parse_typed(channel, written, bench)
        readings[int(point) if is_number else ZEROS, channel.name] = raw
    return readings


def _dial_named(written: str, bench: Bench) -> Channel:
    """By its key or its name on the sheet, or by a start that only one of them has."""
    word = written.casefold()
    names = [
        (channel, name.casefold())
        for channel in bench.typed_channels
        for name in (channel.name, dial_name(channel), quantity_name(channel.name))
    ]
    exact = {channel.name for channel, name in names if name == word}
    found = exact or {channel.name for channel, name in names if name.startswith(word)}
    if len(found) != 1:
        cause = _("“{name}” is not one of this test's typed readings: {names}")
        keys = ", ".join(channel.name for channel in bench.typed_channels) or "—"
        raise InputError(cause.format(name=written, names=keys), code="not_typed")
    return bench.channels[found.pop()]
