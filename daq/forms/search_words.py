"""The words of a search for instruments, for the terminal and the window alike."""

from collections.abc import Sequence

from daq.errors import Notice
from daq.forms.sources import Source, output_words
from daq.i18n import N_, _
from daq.labels.drivers import driver_kind, driver_title
from daq.stream.wording import describe_problem
from daq.units import format_number
from drivers.links import Line
from drivers.readings import Reading
from drivers.search import Candidate, Ending, Finding, Progress, Protocol

CAUTION = N_(
    "Do not search a line that is running a machine. The search only reads, but a read feeds a "
    "drive's watchdog, and bytes at a wrong baud rate are noise to the other instruments. "
    "It also raises DTR and RTS."
)
_PROTOCOLS = {
    Protocol.RTU: N_("Modbus RTU"),
    Protocol.ASCII: N_("Modbus ASCII"),
    Protocol.TCP: N_("Modbus TCP"),
    Protocol.DCON: N_("ADAM commands"),
    Protocol.FUJI: N_("TDS-100 commands"),
    Protocol.SCPI: N_("SCPI"),
    Protocol.LUTRON: N_("Lutron frames"),
    Protocol.LINES: N_("Lines of text"),
}
_ENDINGS = {
    Ending.CANCELLED: N_("The search was cancelled, so there may be more instruments."),
    Ending.OTHER_MASTER: N_(
        "The search stopped: another master, such as a PLC, is sending requests on this line. "
        "Two masters cannot share it."
    ),
    Ending.NOISE: N_(
        "The search stopped: the line carries bytes that make no sense at any setting tried. "
        "It may be noise, another master, an unknown instrument, or two units with one address."
    ),
    Ending.MOTOR_RUNNING: N_(
        "The search stopped: a drive on this line seems to be running its motor. "
        "Stop the motor before searching for more."
    ),
    Ending.LEFT_RUNNING: N_(
        "ALARM: THE MOTOR IS RUNNING on a serial command left in the drive. The search has "
        "stopped, so as not to feed its watchdog, and cannot stop the motor: stop it by hand."
    ),
    Ending.PORT_LOST: N_("The search stopped: the connection to the port was lost."),
}
_MOST_READINGS = 4


def line_name(line: Line) -> str:
    """
    >>> line_name(Line(19200, parity="even"))
    '19200 8E1'
    """
    return f"{line.baud} {line.data_bits}{line.parity[0].upper()}{line.stop_bits}"


def place_words(found: Finding | Progress) -> str:
    """The protocol, the line settings and the address."""
    parts = [_(_PROTOCOLS[found.protocol])] if found.protocol else []
    if found.line:
        parts.append(line_name(found.line))
    if found.address is not None:
        parts.append(_("address {address}").format(address=found.address))
    return ", ".join(parts)


def progress_words(progress: Progress) -> str:
    doing = _("Asking") if progress.protocol else _("Listening")
    return ": ".join(filter(None, (doing, place_words(progress))))


def certainty_words(finding: Finding) -> str:
    if not finding.candidates:
        return _("Something answers, but no driver fits it. It needs a profile or a driver.")
    if finding.protocol is Protocol.LINES:
        return _("The pattern is a guess. Check what each number is, and its unit.")
    if finding.candidates[0].identified:
        return _("It gave its identity.")
    if len(finding.candidates) > 1:
        return _("A guess: these models all fit. Choose by the nameplate and the display.")
    return _("A guess: its readings fit this model. Compare them with the display.")


def candidate_title(candidate: Candidate) -> str:
    title = driver_title(candidate.driver)
    if pattern := candidate.keys.get("pattern"):
        return pattern if isinstance(pattern, str) else " | ".join(pattern)
    return title if candidate.identified else _("Perhaps: {model}").format(model=title)


def readings_words(candidate: Candidate) -> str:
    """The first few readings."""
    if candidate.driver == "scpi":
        return _("No reading: give it the queries from its manual.")
    if not candidate.readings:
        return _("No reading: it would have to be set up, and a search changes nothing.")
    kind = driver_kind(candidate.driver)
    shown = list(candidate.readings.items())
    # Of many inputs, the few that are wired matter most.
    shown[1:] = sorted(shown[1:], key=lambda item: bool(item[1].problem) or item[1].value == 0)
    words = []
    for name, reading in shown[:_MOST_READINGS]:
        is_signal = Source("", name, reading.unit, kind, "").is_signal
        label = name if "pattern" in candidate.keys else output_words(name, signal=is_signal)
        words.append(f"{label}: {_value_words(reading)}")
    return "; ".join(words)


def _value_words(reading: Reading) -> str:
    if reading.problem:
        return describe_problem(reading.problem)
    number = format_number(reading.value, 0 if reading.value.is_integer() else None)
    return number if reading.unit in (None, "1") else f"{number} {reading.unit}"


def freshness_words(*, live: bool) -> str:
    return (
        _("The readings are being updated.") if live else _("The readings are not being updated.")
    )


def warnings(
    ending: Ending, findings: Sequence[Finding], refused: Sequence[Line] = ()
) -> list[Notice]:
    notices = [Notice(_(_ENDINGS[ending]), code=str(ending))] if ending in _ENDINGS else []
    if ending is Ending.FINISHED and not findings:
        words = _(
            "Nothing answered. Check that the instrument is on, that its serial output or Modbus "
            "is enabled, and that wires A and B are not swapped. If it has an address above 10, "
            "give it."
        )
        notices.append(Notice(words, code="nothing_found"))
    if names := list(dict.fromkeys(map(line_name, refused))):
        words = _("The port refused some settings, which were not tried: {settings}")
        listed = ", ".join(names[:4]) + "…" * (len(names) > 4)
        notices.append(Notice(words.format(settings=listed), code="settings_refused"))
    if len({line_name(each.line) for each in findings if each.line}) > 1:
        words = _("These instruments have different line settings. To share a port, they need one.")
        notices.append(Notice(words, code="lines_differ"))
    modbus = (Protocol.RTU, Protocol.ASCII)
    addresses = [each.address for each in findings if each.protocol in modbus]
    if len(set(addresses)) < len(addresses):
        words = _("Two of these instruments have the same address. Give each its own.")
        notices.append(Notice(words, code="same_address"))
    return notices
