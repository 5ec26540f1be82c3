"""The instruments of a bench that is being edited: drivers, their keys, outputs and ports."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from daq.bench import parse_bench
from daq.bench.sections import InstrumentSection
from daq.errors import InputError
from daq.forms.document import Document
from daq.forms.entries import show_number
from daq.forms.fields import Entry, Field, fields_of, measured
from daq.forms.parts import check_new_name, excerpt, free_name
from daq.labels.drivers import driver_choices, driver_kind, model_name
from daq.units import Kind
from drivers.links.ports import Port, list_ports
from drivers.readings import DriverError
from drivers.registry import load_driver


def instrument_kind(document: Document, name: str) -> str:
    return driver_kind(str(document.get(("instruments", name, "driver"))))


def instrument_title(document: Document, name: str) -> str:
    """The name that the user gave it, or else its model, numbered from the second on."""
    driver = str(document.get(("instruments", name, "driver")))
    if not (unnamed := re.fullmatch(rf"{re.escape(driver)}(?:_([0-9]+))?", name)):
        return name
    model = model_name(driver)
    return f"{model} ({unnamed[1]})" if unnamed[1] else model


def port_choices(ports: list[Port] | None = None) -> list[tuple[str, str]]:
    """(what to write, words). An adapter is named by its serial number, or else its USB socket."""
    choices = []
    ports = list_ports() if ports is None else ports
    for port in ports:
        description = "" if port.description == "n/a" else port.description
        words = " · ".join(filter(None, (port.device, description, port.identity)))
        is_unique = port.serial_number and not port.twins(ports)
        name = port.identity if is_unique else port.socket_identity
        choices.append((name or port.device, words))
    return choices


def instrument_fields(document: Document, name: str) -> dict[str, Field]:
    under = ("instruments", name)
    fields = fields_of(InstrumentSection, under, "instruments")
    driver = replace(fields.pop("driver"), entry=Entry.CHOICE, choices=tuple(driver_choices()))
    try:
        model = load_driver(str(document.get(driver.key))).settings_model
    except (KeyError, DriverError):
        return {"driver": driver} | fields
    own = fields_of(model, under, "instruments")
    if "timeout" in own:
        default = show_number(model.model_fields["timeout"].default)
        own["timeout"] = replace(measured(own["timeout"], Kind.TIME), default=default)
    if "profile" in own and not isinstance(document.get((*under, "profile")), dict):
        own["profile"] = replace(own["profile"], entry=Entry.FILE)
    return {"driver": driver} | own | fields


def add_instrument(document: Document, driver: str) -> str:
    name = free_name(re.sub(r"\W", "_", driver), document.names(("instruments",)))
    document.set(("instruments", name), {"driver": driver})
    return name


def change_driver(document: Document, name: str, driver: str) -> None:
    """Keys that the new driver does not know are dropped."""
    document.set(("instruments", name, "driver"), driver)
    for key in document.names(("instruments", name)) - instrument_fields(document, name).keys():
        document.remove(("instruments", name, key))


def channels_on(document: Document, instrument: str) -> dict[str, str]:
    """The channels that an instrument feeds, each with its output."""
    sources = {
        name: str(document.get(("channels", name, "source"))).partition(".")
        for name in document.names(("channels",))
    }
    return {name: parts[2] for name, parts in sources.items() if parts[:2] == (instrument, ".")}


def rename_instrument(document: Document, old: str, new: str) -> None:
    check_new_name(new, [*document.names(("instruments",)), "manual", "log"])
    document.rename(("instruments", old), new)
    for channel, output in channels_on(document, old).items():
        document.set(("channels", channel, "source"), f"{new}.{output}")
    if document.get(("drive", "instrument")) == old:
        document.set(("drive", "instrument"), new)


def remove_instrument(document: Document, name: str) -> None:
    """Its channels become typed ones."""
    for channel in channels_on(document, name):
        change_source(document, channel, "manual")
    if document.get(("drive", "instrument")) == name:
        document.remove(("drive", "instrument"))
    document.remove(("instruments", name))


def change_source(document: Document, channel: str, source: str) -> None:
    """Only a live channel can have limits, so one that stops being live loses them."""
    document.set(("channels", channel, "source"), source)
    if "." not in source:
        for key in ("low", "high", "guard"):
            document.remove(("channels", channel, key))


def outputs_of(document: Document, name: str, folder: Path | None) -> Mapping[str, str | None]:
    """Each output with its unit, if fixed. Empty while the settings are wrong; the port may be."""
    alone = Document(excerpt(document, [("instruments", name)]))
    alone.set(("instruments", name, "port"), "COM1")
    try:
        return parse_bench(alone.text, folder=folder).instruments[name].outputs
    except InputError:
        return {}
