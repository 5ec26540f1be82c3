"""The instruments: what each is, its certificate, its accuracy and its zero, in its own unit."""

from daq.bench import Channel, calibrations
from daq.bench.certificates import overdue_calibrations
from daq.i18n import _
from daq.labels.drivers import driver_title
from daq.report.arithmetic import calibrated, written
from daq.report.description import sentence, text_columns
from daq.report.display_checks import with_display_checks
from daq.report.elements import Cell, Section, Table
from daq.report.readings import own_unit
from daq.report.rounding import plain_number
from daq.results import Results
from daq.stream import EventKind
from daq.units import DisplayUnits, Kind, Unit, quantity_name, split_quantity
from daq.units.dates import format_date


def instruments_section(results: Results, units: DisplayUnits) -> Section:
    tables, channels = [], results.bench.channels.values()
    day = results.header.started.date() if results.header else None
    overdue = overdue_calibrations(results.bench, day)
    if channels:
        rows = [_row(results, channel, units, channel.name in overdue) for channel in channels]
        names = [name for name in rows[0] if any(row[name] for row in rows)]
        cells = tuple(tuple(row[name] or None for name in names) for row in rows)
        tables.append(Table(_("Instruments"), text_columns(*names), cells))
    if results.mapping:
        sources = tuple((quantity_name(name), words) for name, words in results.mapping.items())
        tables.append(Table(_("Columns read"), text_columns(_("Quantity"), _("Source")), sources))
    notes = [sentence(warning) for warning in overdue.values()]
    notes += [words for channel in channels if (words := _conversion(channel))]
    if not channels:
        notes.append(_("No instruments or accuracies are stated."))
    notes += _zeros(results, units)
    section = Section("instruments", _("Instruments"), tables=tuple(tables), notes=tuple(notes))
    return with_display_checks(section, results)


def _row(results: Results, channel: Channel, units: DisplayUnits, overdue: bool) -> dict[str, Cell]:
    keys, raw = results.bench.sections.channels[channel.name], channel.raw_unit
    unit = split_quantity(keys.scale, channel.kind)[1] if keys.scale else own_unit(channel, units)
    done, due = (format_date(d) if d else "" for d in (keys.calibration_date, keys.calibration_due))
    digit = keys.resolution and split_quantity(keys.resolution, raw.kind)[1]
    return {
        _("Quantity"): quantity_name(channel.name),
        _("Instrument"): _instrument(results, channel),
        _("Serial number"): keys.serial_number,
        _("Calibrated on"): done,
        _("Valid until"): _("{date}, OVERDUE").format(date=due) if due and overdue else due,
        _("Scale"): _step(channel.scale, unit) if channel.scale else "",
        _("Accuracy"): _accuracy(channel, unit),
        _("Resolution"): _step(channel.resolution * raw.factor, digit) if digit else "",
    }


def _accuracy(channel: Channel, unit: Unit) -> str:
    terms = []
    if channel.error_of_reading:
        percent = plain_number(100 * channel.error_of_reading)
        terms.append(_("{percent} % of reading").format(percent=percent))
    if channel.absolute_error:
        terms.append(_step(channel.absolute_error, unit))
    if channel.timing_error:
        terms.append(_step(channel.timing_error, channel.raw_unit))
    if not terms:
        return _("not stated")
    return f"±({' + '.join(terms)})" if len(terms) > 1 else f"±{terms[0]}"


def _instrument(results: Results, channel: Channel) -> str:
    parts = [channel.description]
    if not channel.live:
        parts.append(_("typed") if channel.typed else _("merged log"))
    elif keys := results.bench.sections.instruments.get(channel.instrument):
        parts.append(driver_title(keys.driver))
    for event in results.events if channel.live else ():
        if event.kind == EventKind.CONNECTED and event.data.get("instrument") == channel.instrument:
            identity = str(event.data.get("identity", ""))
            parts.append(_("simulated") if identity == "simulated" else identity)
    return "; ".join(dict.fromkeys(filter(None, parts)))


def _conversion(channel: Channel) -> str:
    """The calibration as a formula of the reading, and a stated zero."""
    parts = []
    if isinstance(table := channel.calibration, calibrations.Table):
        words = _("interpolated in a table of {count} points")
        parts.append(words.format(count=len(table.points)))
    elif channel.calibration:
        parts.append(
            _("{formula} in {unit}, where x is the reading in {raw}").format(
                formula=written(calibrated(channel, "x", 0.0)),
                unit=channel.unit.symbol,
                raw=channel.raw_unit.symbol,
            )
        )
    if channel.zero:
        parts.append(_("less a zero of {zero}").format(zero=_step(channel.zero, channel.unit)))
    return f"{quantity_name(channel.name)}: {', '.join(parts)}." if parts else ""


def _zeros(results: Results, units: DisplayUnits) -> list[str]:
    zeros = [e for e in results.events if e.kind == EventKind.ZERO and not e.data.get("skipped")]
    channels = results.bench.channels
    offsets = "; ".join(
        f"{quantity_name(name)} {_step(offset, own_unit(channels[name], units), 4)}"
        for name, offset in results.zero_offsets.items()
    )
    notes = []
    if offsets:
        notes.append(f"{_('Zeros taken, and subtracted from the readings')}: {offsets}.")
    elif results.header and not zeros:
        notes.append(_("No zeros were taken."))
    if len(zeros) > 1:
        notes.append(_("Zeros were taken again during the test; the last are shown."))
    return notes


def _step(size: float, unit: Unit, figures: int = 6) -> str:
    number = plain_number(round(size / unit.factor, 9), figures)
    return number if unit.symbol == Kind.FRACTION else f"{number} {unit.symbol}"
