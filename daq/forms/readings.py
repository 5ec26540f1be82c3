"""The short way to a bench's channels: where each usual reading comes from.

Nothing here states a unit, a span or an accuracy. Those stay empty until the user gives them.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from daq.bench.channel import MERGED, TYPED
from daq.forms.channels import channel_fields
from daq.forms.document import Document
from daq.forms.fields import Entry, Field, bench_fields
from daq.forms.sources import Source, live_choices, source_of, source_words, sources_of
from daq.i18n import _
from daq.units import ROLES, Kind, quantity_name

#: Two answers to “where does it come from?” that are no source of the bench's.
NOT_MEASURED, BUCKET = "", "bucket"

_FOR_THE_CURVE = ("flow", "suction_pressure", "discharge_pressure")
_USUAL = (*_FOR_THE_CURVE, "active_power", "speed")
_REFERENCE = ("taps", "suction_reference")
# These belong to the quantity. Every other key describes the instrument that reads it.
_ALARMS = ("low", "high", "guard")
# What each sort of instrument is there for. A power meter's volts and hertz may be the mains',
# before a drive, and a transmitter may be on either tap: those are only offered.
_MAIN_READING = {
    "ultrasonic_flow_meter": "flow",
    "flow_meter": "flow",
    "power_analyser": "active_power",
    "energy_meter": "active_power",
    "drive": "frequency",
}


def add_dials(document: Document) -> None:
    """Two gauges and a timed bucket, on a bench that has no channels yet."""
    if not document.names(("channels",)):
        for name in _FOR_THE_CURVE:
            set_origin(document, name, BUCKET if name == "flow" else TYPED, {})


def reading_names(document: Document) -> list[str]:
    """The usual quantities, then the bench's other channels."""
    return list(dict.fromkeys([*_USUAL, *document.names(("channels",))]))


def origin_of(document: Document, name: str) -> str:
    """The channel's source, or `BUCKET`, or `NOT_MEASURED`."""
    if document.get(("channels", name)) is None:
        return NOT_MEASURED
    timed = document.get(("channels", name, "calibration", "type")) == "timed_volume"
    return BUCKET if timed and source_of(document, name) == TYPED else source_of(document, name)


def origin_field(document: Document, name: str, sources: dict[str, Source]) -> Field:
    choices = [(NOT_MEASURED, _("Not measured")), (TYPED, source_words(document, TYPED))]
    if name == "flow":
        choices.append((BUCKET, _("Bucket and stopwatch")))
    choices += live_choices(document, name, sources)
    if (origin := origin_of(document, name)) == MERGED:
        choices.append((MERGED, source_words(document, MERGED)))
    key = ("channels", name, "source")
    return Field(key, Entry.CHOICE, quantity_name(name), default=origin, choices=tuple(choices))


def set_origin(document: Document, name: str, origin: str, sources: dict[str, Source]) -> None:
    """Begin the channel anew: the unit and accuracy of one instrument are not another's."""
    key = ("channels", name)
    if origin == NOT_MEASURED:
        document.remove(key)
        return
    table: dict[str, Any] = {"source": TYPED if origin == BUCKET else origin}
    if origin == BUCKET:
        table["calibration"] = {"type": "timed_volume"}
    elif source := sources.get(origin):
        if source.is_signal and name in ROLES:
            table["calibration"] = {"type": _calibration_for(source, name)}
        table |= {k: v for k in _ALARMS if (v := document.get((*key, k))) is not None}
    put_channel(document, name, table)


def put_channel(document: Document, name: str, table: dict[str, Any]) -> None:
    document.set(("channels", name), table)
    if name == "suction_pressure" and document.get(_REFERENCE) == "flooded":
        document.remove(_REFERENCE)


def _calibration_for(signal: Source, name: str) -> str:
    if signal.kind is Kind.CURRENT:
        return "4-20mA"
    return "k_factor" if signal.kind is Kind.FREQUENCY and name in ("flow", "speed") else "linear"


def needed_fields(
    document: Document, name: str, sources: dict[str, Source], folder: Path | None
) -> list[Field]:
    """What else the channel needs before it gives a number: its unit, span or volume."""
    if origin_of(document, name) == NOT_MEASURED:
        return []
    fields = channel_fields(document, name, folder, sources)
    source = sources.get(source_of(document, name))
    needed = [field for key, field in fields.items() if key.startswith("calibration.")][1:]
    if "unit" in fields and not (source and source.unit):
        needed.insert(0, fields["unit"])
    return [replace(field, help="") if field.key[-1] == "unit" else field for field in needed]


def geometry_fields() -> dict[str, Field]:
    """Those of the taps that go into the head. None shows a default, for none is known."""
    names = ("suction_reference", "height_difference", "suction_bore", "discharge_bore")
    fields = bench_fields("taps")
    return {name: replace(fields[name], default=None) for name in names}


@dataclass(frozen=True)
class Proposal:
    """A channel that an instrument could feed."""

    channel: str
    source: Source


def proposals(document: Document, instrument: str, folder: Path | None) -> list[Proposal]:
    """From the names and units of its outputs. Single phases and estimates are left out."""
    return [
        Proposal(role, source)
        for source in sources_of(document, instrument, folder)
        for role in source.roles
        if source.output in (role, "pressure") and role != "atmospheric_pressure"
    ]


def accept(document: Document, proposal: Proposal) -> None:
    """One output feeds one quantity, so any other that had it is no longer measured."""
    source = proposal.source
    for name in document.names(("channels",)):
        if source_of(document, name) == source.name:
            document.remove(("channels", name))
    set_origin(document, proposal.channel, source.name, {source.name: source})


def accept_plain_proposals(document: Document, instrument: str, folder: Path | None) -> None:
    """Give a new instrument the channel that it is for, unless that is described already."""
    for proposal in proposals(document, instrument, folder):
        sort = proposal.source.sort
        if _MAIN_READING.get(sort) == proposal.channel and _is_blank(document, proposal.channel):
            accept(document, proposal)
        if sort == "drive" and not document.get(("drive", "instrument")):
            document.set(("drive", "instrument"), instrument)


def _is_blank(document: Document, name: str) -> bool:
    bucket = {"source": TYPED, "calibration": {"type": "timed_volume"}}
    return document.get(("channels", name)) in (None, {"source": TYPED}, bucket)
