"""Who tested what, with which instruments: the sections that the report and the workbook share."""

import tomllib
from collections.abc import Iterable

from analysis.inputs import SuctionReference
from daq.bench import Channel
from daq.errors import code_of
from daq.i18n import N_, _, language
from daq.report.display_checks import with_display_checks
from daq.report.elements import Cell, Column, Fact, Section, Table
from daq.results import Results
from daq.results.exported import AS_EXPORTED
from daq.runs import Ending
from daq.stream import EventKind
from daq.units import DisplayUnits, Kind, Unit, find_unit, quantity_name
from daq.version import SOFTWARE

_ENDINGS = {
    Ending.COMPLETED.value: N_("completed"),
    Ending.STOPPED.value: N_("stopped before the end of the plan"),
    Ending.INTERRUPTED.value: N_("interrupted"),
    Ending.ERROR.value: N_("ended by an error"),
    Ending.IMPORTED.value: N_("imported from a log"),
}
_REFERENCES = {
    SuctionReference.GAUGE: N_("gauge pressure"),
    SuctionReference.ABSOLUTE: N_("absolute pressure"),
    SuctionReference.VACUUM: N_("vacuum, as a positive number"),
    SuctionReference.FLOODED: N_("flooded, with no tap"),
}


def plain_number(value: float) -> str:
    """A stated figure, with no zeros added.

    >>> plain_number(0.065 * 1000)
    '65'
    """
    text = f"{value:z.6g}"
    return text if language() == "en" else text.replace(".", ",")


def stated(results: Results, key: str) -> str:
    """A key of the bench's [report], or what was said when the run began."""
    about = results.header.about if results.header else {}
    revised = any(event.kind == EventKind.BENCH_REVISED for event in results.events)
    own = str(getattr(results.bench.sections.report, key, ""))
    replaced = revised or not results.header or results.header.bench != results.bench.text
    return (own or about.get(key, "")) if replaced else (about.get(key) or own)


def identification(results: Results) -> Section:
    header, count = results.header, len(results.points)
    excluded = count - len(results.included)
    ending = _ENDINGS.get(results.ending)
    started = header.started.isoformat(" ", "minutes") if header else ""
    facts = known(
        Fact(_("Laboratory"), stated(results, "laboratory")),
        Fact(_("Client"), stated(results, "client")),
        Fact(_("Operator"), stated(results, "operator")),
        Fact(_("Test began"), f"{started[:16]} (UTC{started[16:]})" if started else ""),
        Fact(_("Bench"), results.bench.name),
        Fact(_("Plan"), stated(results, "plan")),
        Fact(_("Status"), _(ending) if ending else results.ending),
        Fact(
            _("Points"),
            _("{count}, of which {excluded} excluded").format(count=count, excluded=excluded)
            if excluded
            else count,
        ),
        Fact(_("Data file"), results.source.name if results.source else ""),
        Fact(_("Software"), SOFTWARE),
    )
    return Section("test", _("Test"), facts)


def equipment(results: Results, units: DisplayUnits) -> Section:
    keys = results.bench.sections
    pump, motor, link = keys.pump, keys.motor, keys.transmission
    loads = "; ".join(
        _("{efficiency} % at {load} %").format(efficiency=plain_number(100 * eta), load=load)
        for load, eta in sorted(motor.efficiency.items())
    )
    facts = known(
        Fact(_("Pump"), pump.model),
        Fact(_("Serial number"), pump.serial_number),
        _figure(_("Impeller"), pump.impeller, "mm"),
        Fact(_("Stages"), pump.stages if pump.stages > 1 else None),
        _figure(_("Rated flow"), pump.rated_flow, units.unit("flow").symbol),
        _figure(_("Rated head"), pump.rated_head, units.unit("head").symbol),
        _figure(_("Pump's rated speed"), pump.rated_speed, "rpm"),
        Fact(_("Drive"), (keys.drive.model or _("yes")) if keys.drive else ""),
        Fact(_("Motor"), motor.model),
        _figure(_("Motor's rated power"), motor.rated_power, units.unit("shaft_power").symbol),
        _figure(_("Motor's rated speed"), motor.rated_speed, "rpm"),
        _figure(_("Rated voltage"), motor.rated_voltage, "V"),
        _figure(_("Rated current"), motor.rated_current, "A"),
        _figure(_("Rated frequency"), motor.rated_frequency, "Hz"),
        Fact(_("Poles"), motor.poles),
        Fact(_("Motor efficiency by load"), loads),
        Fact(_("Efficiency class"), motor.efficiency_class),
        Fact(
            _("Speed ratio, motor to pump"), plain_number(link.ratio) if link and link.ratio else ""
        ),
        _figure(_("Transmission efficiency"), link.efficiency if link else None, "%"),
        _figure(_("Cable length"), keys.cable.length if keys.cable else None, "m"),
    )
    notes = () if facts else (_("The bench file does not describe the pump or the motor."),)
    return Section("equipment", _("Equipment tested"), facts, notes=notes)


def installation(results: Results) -> Section:
    if AS_EXPORTED in map(code_of, results.warnings):
        unknown = _("The results were computed earlier, with a bench file that is not given here.")
        return Section("installation", _("Installation"), notes=(unknown,))
    setup, taps = results.bench.setup, results.bench.setup.taps
    read = {name for point in results.points for name in point.readings}
    atmosphere = None if "atmospheric_pressure" in read else setup.atmospheric_pressure
    density = setup.density
    facts = known(
        Fact(_("Suction"), _(_REFERENCES[taps.suction_reference])),
        _figure(_("Suction bore"), taps.suction_bore, "mm"),
        _figure(_("Discharge bore"), taps.discharge_bore, "mm"),
        _figure(_("Height between gauges, Δz"), taps.height_difference, "m"),
        _figure(_("Suction gauge height, zs"), taps.suction_height, "m"),
        _figure(_("Gravity"), setup.gravity, "m/s²"),
        _figure(quantity_name("atmospheric_pressure"), atmosphere, "kPa"),
        _figure(
            quantity_name("temperature"), None if "temperature" in read else setup.temperature, "°C"
        ),
        Fact(quantity_name("density"), _("by {source}").format(source=density.upper()))
        if isinstance(density, str)
        else _figure(quantity_name("density"), density, "kg/m³"),
    )
    return Section("installation", _("Installation"), facts)


def instruments(results: Results, units: DisplayUnits) -> Section:
    tables = []
    if channels := results.bench.channels.values():
        names = (_("Quantity"), _("Instrument"), _("Scale"), _("Accuracy"), _("Resolution"))
        rows = tuple(_instrument_row(results, channel, units) for channel in channels)
        tables.append(Table(_("Instruments"), text_columns(*names, _("Calibration")), rows))
    if results.mapping:
        sources = tuple((quantity_name(name), words) for name, words in results.mapping.items())
        tables.append(Table(_("Columns read"), text_columns(_("Quantity"), _("Source")), sources))
    notes = [] if channels else [_("No instruments or accuracies are stated.")]
    zeros = [event for event in results.events if event.kind == EventKind.ZERO]
    if taken := _zeros(results, units):
        columns = (*text_columns(_("Quantity")), Column(_("Offset")), *text_columns(_("Unit")))
        tables.append(Table(_("Zeros taken, and subtracted from the readings"), columns, taken))
    elif results.header and all(event.data.get("skipped") for event in zeros):
        notes.append(_("No zeros were taken."))
    if len([event for event in zeros if not event.data.get("skipped")]) > 1:
        notes.append(_("Zeros were taken again during the test; the last are shown."))
    section = Section("instruments", _("Instruments"), tables=tuple(tables), notes=tuple(notes))
    return with_display_checks(section, results)


def text_columns(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, numeric=False) for name in names)


def _zeros(results: Results, units: DisplayUnits) -> tuple[tuple[Cell, ...], ...]:
    return tuple(
        (quantity_name(name), offset / units.unit(name).factor, units.unit(name).symbol)
        for name, offset in results.zero_offsets.items()
    )


def _instrument_row(results: Results, channel: Channel, units: DisplayUnits) -> tuple[Cell, ...]:
    unit = units.unit(channel.name)
    unit = unit if unit.kind is channel.kind else channel.unit
    terms = []
    if channel.error_of_reading:
        percent = plain_number(100 * channel.error_of_reading)
        terms.append(_("{percent} % of reading").format(percent=percent))
    if channel.absolute_error:
        terms.append(_step(channel.absolute_error, unit))
    if channel.timing_error:
        terms.append(_step(channel.timing_error, channel.raw_unit))
    accuracy = f"±({' + '.join(terms)})" if len(terms) > 1 else "".join(f"±{t}" for t in terms)
    raw = channel.raw_unit
    resolution = _step(channel.resolution * raw.factor, raw if channel.calibration else unit)
    return (
        quantity_name(channel.name),
        _instrument(results, channel),
        _step(channel.scale, unit) if channel.scale else None,
        accuracy or _("not stated"),
        resolution if channel.resolution else None,
        _calibration(results, channel),
    )


def _instrument(results: Results, channel: Channel) -> str:
    if not channel.live:
        return _joined([channel.description, _("typed") if channel.typed else _("merged log")])
    keys = results.bench.sections.instruments.get(channel.instrument)
    identities = (
        str(event.data.get("identity", ""))
        for event in results.events
        if event.kind == EventKind.CONNECTED and event.data.get("instrument") == channel.instrument
    )
    worded = (_("simulated") if each == "simulated" else each for each in identities)
    return _joined([channel.description, keys.driver if keys else "", *worded])


def _calibration(results: Results, channel: Channel) -> str | None:
    """In the bench file's own keys, so that it can be checked against it."""
    keys = tomllib.loads(results.bench.text.lstrip("\ufeff"))["channels"][channel.name]
    written = keys.get("calibration", {}) | ({"zero": keys["zero"]} if "zero" in keys else {})
    return _joined(str(v) if k == "type" else f"{k} = {v}" for k, v in written.items()) or None


def _joined(parts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, parts)))


def _step(size: float, unit: Unit) -> str:
    number = plain_number(size / unit.factor)
    return number if unit.symbol == Kind.FRACTION else f"{number} {unit.symbol}"


def _figure(name: str, value: float | None, symbol: str) -> Fact:
    """A stated figure keeps the decimals that it has, up to five figures."""
    if value is None:
        return Fact(name, None)
    shown = find_unit(symbol).from_inside(value)
    return Fact(name, float(shown), symbol, len(f"{shown:.5g}".partition(".")[2]))


def known(*facts: Fact) -> tuple[Fact, ...]:
    return tuple(fact for fact in facts if fact.value not in (None, ""))


def sentence(text: str) -> str:
    """A warning or a reason, with a capital and a full stop."""
    return f"{text[:1].upper()}{text[1:]}".removesuffix(".") + "."
