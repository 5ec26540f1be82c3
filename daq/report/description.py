"""Who tested what, and on which rig: the sections that the report and the workbook share."""

from analysis.assumed import Assumed
from analysis.inputs import SuctionReference
from daq.errors import code_of
from daq.i18n import N_, _
from daq.report.bench_labels import written_keys
from daq.report.elements import Column, Fact, Section
from daq.report.rounding import plain_number
from daq.results import Results
from daq.results.exported import AS_EXPORTED
from daq.runs import Ending
from daq.stream import EventKind
from daq.units import DisplayUnits, Kind, find_unit, quantity_name, split_quantity
from daq.units.dates import format_date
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
    zone = header.started.isoformat(" ", "minutes")[16:] if header else ""
    facts = known(
        Fact(_("Laboratory"), stated(results, "laboratory")),
        Fact(_("Client"), stated(results, "client")),
        Fact(_("Operator"), stated(results, "operator")),
        Fact(_("Test began"), f"{format_date(header.started)} (UTC{zone})" if header else ""),
        Fact(_("Bench"), results.bench.name),
        Fact(_("Plan"), stated(results, "plan")),
        Fact(_("Status"), ending_words(results)),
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


def ending_words(results: Results) -> str:
    """How the run ended; nothing for a table."""
    return _(_ENDINGS[results.ending]) if results.ending in _ENDINGS else results.ending


def pump_facts(results: Results, units: DisplayUnits) -> tuple[Fact, ...]:
    """The pump and its motor in a few lines, for the report's first page."""
    facts = {fact.name: fact for fact in equipment(results, units).facts}
    plate = _("Rated flow"), _("Rated head"), _("Pump's rated speed")
    motor = _("Motor"), _("Motor's rated power"), _("Motor's rated speed"), _("Rated voltage")

    def line(title: str, *names: str) -> Fact:
        texts = (facts[name].text for name in names or (title,) if name in facts)
        return Fact(title, "; ".join(texts))

    return known(
        Fact(_("Pump"), results.bench.sections.pump.model or _("not stated")),
        *(line(name) for name in (_("Serial number"), _("Impeller"), _("Stages"))),
        line(_("Plate"), *plate),
        line(_("Motor"), *motor, _("Rated current"), _("Rated frequency")),
        line(_("Drive")),
    )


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
        _figure(_("Motor's rated power"), motor.rated_power, _plate_unit(results)),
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


def _plate_unit(results: Results) -> str:
    """That of the motor's power as the bench writes it: a plate of 2 cv does not say 1.471 kW."""
    power = written_keys(results.bench.text).get(("motor", "rated_power"))
    return split_quantity(str(power), Kind.POWER)[1].symbol if power else "kW"


def installation(results: Results) -> Section:
    if AS_EXPORTED in map(code_of, results.warnings):
        unknown = _("The results were computed earlier, with a bench file that is not given here.")
        return Section("installation", _("Test conditions"), notes=(unknown,))
    setup, taps = results.bench.setup, results.bench.setup.taps
    read = {name for point in results.points for name in point.readings}
    atmosphere = None if "atmospheric_pressure" in read else setup.atmospheric_pressure
    rise = None if "gauge_height" in read else taps.height_difference
    density, unstated = setup.density, {each.code for each in setup.assumptions}

    def marked(code: Assumed, fact: Fact) -> Fact:
        """A default must not pass for a figure that somebody gave."""
        if code not in unstated or fact.value is None:
            return fact
        return Fact(fact.name, _("{value} (assumed)").format(value=fact.text))

    facts = known(
        marked(
            Assumed.SUCTION_REFERENCE, Fact(_("Suction"), _(_REFERENCES[taps.suction_reference]))
        ),
        _figure(_("Suction bore"), taps.suction_bore, "mm"),
        _figure(_("Discharge bore"), taps.discharge_bore, "mm"),
        marked(Assumed.HEIGHT_DIFFERENCE, _figure(_("Height between gauges, Δz"), rise, "m")),
        marked(
            Assumed.SUCTION_HEIGHT, _figure(_("Suction gauge height, zs"), taps.suction_height, "m")
        ),
        marked(Assumed.GRAVITY, _figure(_("Gravity"), setup.gravity, "m/s²")),
        marked(
            Assumed.ATMOSPHERE, _figure(quantity_name("atmospheric_pressure"), atmosphere, "kPa")
        ),
        _figure(
            quantity_name("temperature"), None if "temperature" in read else setup.temperature, "°C"
        ),
        Fact(quantity_name("density"), _("by {source}").format(source=density.upper()))
        if isinstance(density, str)
        else _figure(quantity_name("density"), density, "kg/m³"),
    )
    return Section("installation", _("Test conditions"), facts)


def text_columns(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, numeric=False) for name in names)


def _figure(name: str, value: float | None, symbol: str) -> Fact:
    """A stated figure keeps the decimals that it has, up to five figures."""
    if value is None:
        return Fact(name, None)
    shown = find_unit(symbol).from_internal(value)
    return Fact(name, float(shown), symbol, len(f"{shown:.5g}".partition(".")[2]))


def known(*facts: Fact) -> tuple[Fact, ...]:
    return tuple(fact for fact in facts if fact.value not in (None, ""))


def sentence(text: str) -> str:
    """A warning or a reason, with a capital and a full stop."""
    return f"{text[:1].upper()}{text[1:]}".removesuffix(".") + "."
