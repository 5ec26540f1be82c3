"""The channels of a bench that is being edited. Their keys' units follow from one another."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from daq.bench.calibrations import Calibration
from daq.bench.channel import MERGED, TYPED
from daq.bench.channel_keys import ChannelSection, build_channel
from daq.errors import InputError
from daq.forms.document import Document
from daq.forms.fields import Entry, Field, fields_of, measured, members
from daq.forms.parts import check_new_name
from daq.forms.sources import Source, all_sources, live_choices, source_words
from daq.i18n import N_, _
from daq.labels.keys import choice_words
from daq.units import RESULTS, ROLES, DisplayUnits, Kind, Unit, find_unit, split_quantity

_CALIBRATIONS: dict[str, Any] = {
    get_args(model.model_fields["type"].annotation)[0]: model
    for model in members(Calibration)
    if isinstance(model, type) and issubclass(model, BaseModel)
}
_ACCURACIES = (N_("1 % of reading"), N_("0.5 % of scale"), N_("0.1 % of reading + 1 digit"))
_STOPWATCH_ACCURACIES = (N_("0.3 s"), N_("0.3 s + 1 % of reading"))


def add_channel(document: Document, name: str) -> None:
    check_new_name(name, [*document.names(("channels",)), *(set(RESULTS) - set(ROLES))])
    document.set(("channels", name), {"source": TYPED})


def change_calibration(document: Document, channel: str, kind: str | None) -> None:
    key = ("channels", channel, "calibration")
    if kind is None:
        document.remove(key)
        return
    model, table = _CALIBRATIONS[kind], {"type": kind}
    if "unit" in model.model_fields and channel in ROLES:
        table["unit"] = DisplayUnits().unit(channel).symbol
    document.set(key, table)
    # An instrument's signal comes in its own unit, no longer in the quantity's.
    if model.raw_symbol or "." in str(document.get(("channels", channel, "source"))):
        document.remove(("channels", channel, "unit"))


def channel_fields(
    document: Document, name: str, folder: Path | None, sources: dict[str, Source] | None = None
) -> dict[str, Field]:
    """The keys that apply to this channel's source. The calibration's start with its name."""
    under = ("channels", name)
    fields = fields_of(ChannelSection, under, "channels")
    del fields["display_check"]
    source = str(document.get((*under, "source"), TYPED))
    sources = all_sources(document, folder) if sources is None else sources
    model = _CALIBRATIONS.get(str(document.get((*under, "calibration", "type"))))
    fixed = model.raw_symbol if model else None
    delivered = sources[source].unit if source in sources else None
    raw = _unit(fixed or document.get((*under, "unit")) or delivered)
    result = _result_unit(document, name) if model else raw
    kind = ROLES.get(name) or (result.kind if result else None)
    for key in ("zero", "scale", "steady_within", "low", "high"):
        fields[key] = measured(fields[key], kind, result.symbol if result else "")
    raw_kind = (raw.kind if raw else None) if model else kind
    fields["resolution"] = measured(fields["resolution"], raw_kind, raw.symbol if raw else "")
    typed, merged = ((each, source_words(document, each)) for each in (TYPED, MERGED))
    choices = (typed, *live_choices(document, name, sources), merged)
    fields["source"] = replace(fields["source"], entry=Entry.CHOICE, choices=choices)
    fields["unit"] = _unit_field(fields["unit"], None if model else ROLES.get(name))
    fields["unit"] = replace(fields["unit"], required=source == TYPED and not fixed)
    accuracies = _STOPWATCH_ACCURACIES if fixed == "s" else _ACCURACIES
    fields["accuracy"] = replace(fields["accuracy"], choices=tuple((_(a),) * 2 for a in accuracies))
    limited = any(document.get((*under, key)) for key in ("low", "high"))
    usual = build_channel(name, ChannelSection(unit=_any_unit(name)), None)
    defaults = {"settle": usual.settle, "zeroing": usual.zeroing, "guard": limited}
    for key, default in (defaults | {"ask": "once" if usual.ask_once else "point"}).items():
        fields[key] = replace(fields[key], default=default)
    idle = ["ask"] if "." in source else ["low", "high", "guard", "settle", "steady_within"]
    for key in [*idle, *(["unit"] if fixed else [])]:
        if document.get((*under, key)) is None:
            del fields[key]
    return fields | _calibration_fields(fields.pop("calibration"), model, name)


def display_units(document: Document, name: str, folder: Path | None) -> list[str]:
    """The units that its instrument's display may show: the quantity's, or the signal's."""
    fields = channel_fields(document, name, folder)
    units = [*fields["zero"].units, *fields["resolution"].units]
    return list(dict.fromkeys([*(["1"] if "%" in units else []), *units]))


def _any_unit(name: str) -> str:
    return DisplayUnits().unit(name).symbol


def _calibration_fields(table: Field, model: Any, name: str) -> dict[str, Field]:
    worded = ((kind, choice_words("type", kind)) for kind in _CALIBRATIONS)
    types = ((None, _("None: read directly")), *worded)
    fields = fields_of(model, table.key) if model else {}
    fields["type"] = Field(
        (*table.key, "type"), Entry.CHOICE, table.label, table.help, choices=types
    )
    if "unit" in fields:
        fields["unit"] = _unit_field(fields["unit"], ROLES.get(name))
    if "volume" in fields:
        fields["volume"] = measured(fields["volume"], Kind.VOLUME, "L")
    for key in fields.keys() & {"at_4ma", "at_20ma"}:
        fields[key] = measured(fields[key], ROLES.get(name), _any_unit(name))
    ordered = {"type": fields["type"]} | fields
    return {f"calibration.{key}": field for key, field in ordered.items()}


def _unit_field(field: Field, kind: Kind | None) -> Field:
    symbols = [*(["1"] if kind is Kind.FRACTION else []), *replace(field, kind=kind).units]
    choices = tuple((symbol, _("no unit") if symbol == "1" else symbol) for symbol in symbols)
    return replace(field, entry=Entry.CHOICE, kind=kind, choices=choices)


def _unit(written: Any) -> Unit | None:
    with suppress(InputError):
        return find_unit(str(written))
    return None


def _result_unit(document: Document, name: str) -> Unit | None:
    key = ("channels", name, "calibration")
    with suppress(InputError):
        return split_quantity(str(document.get((*key, "at_20ma"))), ROLES.get(name))[1]
    return _unit(document.get((*key, "unit")))
