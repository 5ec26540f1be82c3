"""The section that says what the results rest on, and which inputs are missing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from analysis.assumed import Assumed, Evidence
from daq.i18n import N_, _
from daq.quantities import QUANTITIES
from daq.report.elements import Cell, Column, Fact, Section, Table
from daq.results import Results
from daq.results.accuracy import accuracy_notice, without_accuracy
from daq.results.assumptions import Assumption
from daq.results.gaps import missing_results
from daq.units import DisplayUnits, format_number, quantity_name

# An input that is also a quantity, such as the temperature, has that quantity's name and unit.
_INPUTS: Mapping[str, str] = {
    Assumed.GRAVITY: N_("Gravity"),
    Assumed.LIQUID: N_("Liquid"),
    Assumed.SUCTION_REFERENCE: N_("Suction reference"),
    Assumed.HEIGHT_DIFFERENCE: N_("Height between the gauges"),
    Assumed.SUCTION_HEIGHT: N_("Suction gauge above the impeller"),
    Assumed.VELOCITY_HEAD: N_("Velocity head"),
    Assumed.SUCTION_LOSSES: N_("Suction losses"),
    Assumed.PIPE_LOSSES: N_("Pipe losses"),
    Assumed.VAPOUR_PRESSURE: N_("Vapour pressure"),
    Assumed.STAGES: N_("Stages"),
    Assumed.RATED_FREQUENCY: N_("Rated frequency"),
    Assumed.POLES: N_("Poles"),
    Assumed.PHASES: N_("Phases"),
    Assumed.SUPPLY_FREQUENCY: N_("Supply frequency"),
    Assumed.DRIVE: N_("Drive"),
    Assumed.CABLE_LOSS: N_("Cable loss"),
    Assumed.TRANSMISSION: N_("Transmission"),
    Assumed.TRANSMISSION_EFFICIENCY: N_("Transmission efficiency"),
    "suction_bore": N_("Suction bore"),
    "discharge_bore": N_("Discharge bore"),
    "bore_tolerance": N_("Tolerance of the bores"),
    "height_tolerance": N_("Tolerance of the heights"),
    "guarantee_grade": N_("Acceptance grade"),
    "guarantee_speed": N_("Speed of the guarantee"),
    "guarantee_density": N_("Density of the guarantee"),
    "guarantee_overall": N_("Efficiency and power of the guarantee"),
    "cable_material": N_("Cable material"),
    "pump_catalogue_speed": N_("Speed of the catalogue"),
    "pump_catalogue_impeller": N_("Impeller of the catalogue"),
    "pump_catalogue_head_unit": N_("Unit of the catalogue's head"),
    "suction_line_bore": N_("Suction line bore"),
    "system_friction": N_("Friction formula"),
    "system_static_head": N_("Static head"),
    "system_pipes_roughness": N_("Pipe roughness"),
    "system_pipes_fittings_k": N_("Pipe fittings"),
    "suction_line_fittings_k": N_("Suction line fittings"),
}
_CHOICES = {
    "water": N_("water"),
    "gauge": N_("gauge"),
    "dc": N_("direct current"),
    "present": N_("present"),
    "absent": N_("none"),
    "none": N_("none"),
    "direct": N_("direct coupling"),
    "belt": N_("belt"),
    "copper": N_("copper"),
    "colebrook": "Colebrook",
    "at_the_shaft": N_("at the pump's shaft"),
    "as_tested": N_("as tested"),
}
_ORIGINS = {"stated": N_("stated"), "inferred": N_("inferred"), "assumed": N_("assumed")}
_EVIDENCE: Mapping[str, str] = {
    Evidence.ALTITUDE: N_("standard air at {0} m"),
    Evidence.PLATE_SPEED: N_("from the plate's {0} rpm"),
    Evidence.PUMP_SPEED: N_("from the pump's rated {0} rpm"),
    Evidence.HIGHEST_SPEED: N_("from speeds of up to {0} rpm"),
    Evidence.MAINS_FREQUENCY: N_("from readings of {0} Hz"),
    Evidence.VARYING_FREQUENCY: N_("from frequencies of {0} to {1} Hz"),
    Evidence.VARYING_SPEED: N_("from speeds of {0} to {1} rpm"),
    Evidence.SWITCHING_FREQUENCY: N_("from the switching frequency"),
    Evidence.OFF_MAINS_FREQUENCY: N_("no mains has {0} Hz"),
    Evidence.SET_POINT: N_("as set, not read"),
    Evidence.RATED_FREQUENCY: N_("the rated frequency"),
    Evidence.POWER_RATIO: N_("power over volts and amperes is {0}"),
    Evidence.PLATE_CURRENT: N_("the plate's power over its volts and amperes is {0}"),
    Evidence.OVERLOAD: N_("three phases would load the motor to {0} %"),
    Evidence.LOW_VOLTAGE: N_("from readings of {0} V"),
    Evidence.LINE_VOLTAGE: N_("from readings of {0} V"),
    Evidence.TYPICAL_FOR_SIZE: N_("typical for {0} kW"),
    Evidence.TYPICAL_FOR_KIND: N_("typical of its kind"),
    Evidence.EFFICIENCY_CLASS: N_("its efficiency class at {0} kW"),
    Evidence.STATED_EFFICIENCIES: N_("from the stated efficiency"),
    Evidence.EXTRAPOLATED_EFFICIENCIES: N_("extrapolated to light load or another speed"),
    Evidence.BAPTISTA: N_("by Baptista's fit"),
}
_IN_MILLIMETRES = ("pump_catalogue_impeller", "suction_line_bore", "system_pipes_roughness")
_IN_KILOWATTS = (Evidence.TYPICAL_FOR_SIZE, Evidence.EFFICIENCY_CLASS)
# Results that are parts of a study, and not columns of its points.
_PARTS = {
    "acceptance": N_("Acceptance"),
    "best_point": N_("Best efficiency point"),
    "catalogue": N_("Catalogue"),
    "conversion": N_("Converted points"),
    "dimensionless": N_("Dimensionless curves"),
    "motor": N_("Motor load"),
    "npsh3": "NPSH3",
    "operating_points": N_("Operating points"),
    "periods": N_("Schedule"),
    "suction_line": N_("Suction line friction"),
}


def assumptions_section(
    assumptions: Sequence[Assumption], units: DisplayUnits, results: Results | None = None
) -> Section:
    """The list of assumptions. With the `results` of one test, also what that test lacks."""
    title = _("Assumptions")
    tables = [assumptions_table(assumptions, units)] if assumptions else []
    notes = []
    has_intervals = not results or any(point.result.uncertainties for point in results.included)
    if has_intervals and any(each.effects for each in assumptions):
        notes.append(_("A range in brackets is counted in the uncertainty of what it affects."))
    if any(each.alternatives for each in assumptions):
        notes.append(_("A choice marked “or” is unconfirmed, and not in the uncertainty."))
    if results:
        tables += _missing_table(results)
        notes += _accuracy_notes(results)
    facts = () if assumptions else (Fact(title, _("none")),)
    return Section("assumptions", title, facts, tuple(tables), notes=tuple(notes))


def assumptions_table(assumptions: Sequence[Assumption], units: DisplayUnits) -> Table:
    """A row for each assumption, in the order given."""
    columns: dict[str, list[Cell]] = {
        _("Input"): [input_name(each) for each in assumptions],
        _("Value used"): [value_words(each, units) for each in assumptions],
        _("Origin"): [origin_words(each) for each in assumptions],
        _("Largest effect"): [effect_words(each) for each in assumptions],
        _("Settled by"): [_settled_by(each) for each in assumptions],
        _("Affects"): [_result_names(each.affects) for each in assumptions],
    }
    if len({each.tests for each in assumptions}) > 1:
        columns[_("Tests")] = ["; ".join(each.tests) for each in assumptions]
    headings = tuple(Column(name, numeric=False) for name in columns)
    return Table(_("Assumptions"), headings, tuple(zip(*columns.values(), strict=True)))


def assumption_line(assumption: Assumption, units: DisplayUnits) -> str:
    """One entry as a line for a summary: its name, value, origin and largest effect."""
    line = f"{input_name(assumption)}: {value_words(assumption, units)}, {origin_words(assumption)}"
    return f"{line}; {effect_words(assumption)}" if assumption.effect else line


def input_name(assumption: Assumption) -> str:
    """What the input is called."""
    code = assumption.code
    return _(_INPUTS[code]) if code in _INPUTS else quantity_name(code)


def value_words(assumption: Assumption, units: DisplayUnits) -> str:
    """The value with its unit, then its range or its open alternatives."""

    def number(value: float) -> str:
        if assumption.code in QUANTITIES:
            return units.number(assumption.code, value)
        return format_number(100 * value, 1) if assumption.unit == "1" else _figure(value)

    def words(value: float | str) -> str:
        if isinstance(value, str):
            return _(_CHOICES[value]) if value in _CHOICES else value
        if assumption.code in _IN_MILLIMETRES:
            return f"{_figure(1000 * value)} mm"
        symbol = "%" if assumption.unit == "1" else assumption.unit
        if assumption.code in QUANTITIES:
            return units.text(assumption.code, value)
        return f"{number(value)} {symbol}".rstrip()

    text = words(assumption.value)
    if assumption.low is not None and assumption.high is not None:
        ends = _("{low} to {high}").format(low=number(assumption.low), high=number(assumption.high))
        return f"{text} ({ends})"
    for other in assumption.alternatives:
        text = _("{one} or {other}").format(one=text, other=words(other))
    return text


def origin_words(assumption: Assumption) -> str:
    """Whether it was stated, inferred or assumed, and from what."""
    origin = _(_ORIGINS[assumption.origin])
    if assumption.place:
        return (
            f"{origin}: {assumption.place}" if assumption.origin == "stated" else assumption.place
        )
    if assumption.evidence not in _EVIDENCE:
        return origin
    scale = 1e-3 if assumption.evidence in _IN_KILOWATTS else 1
    figures = (_figure(scale * each) for each in assumption.figures)
    return f"{origin}: {_(_EVIDENCE[assumption.evidence]).format(*figures)}"


def effect_words(assumption: Assumption) -> str:
    """The result that its range moves most, and by how much of itself; a dash with no range."""
    name, effect = assumption.most_affected, assumption.effect
    if name is None or effect is None:
        return format_number(None)
    size = format_number(100 * effect, digits=2) if effect >= 1e-4 else f"< {_figure(0.01)}"
    return f"{quantity_name(name)} {size} %"


def _figure(value: float) -> str:
    """Up to four figures, with no zeros after the last."""
    text = format_number(value)
    return text if text.lstrip("-").isdigit() else text.rstrip("0").rstrip(".,")


def _settled_by(assumption: Assumption) -> str:
    return assumption.remedy.name if assumption.remedy.kind == "key" else _("a column of readings")


def _result_names(names: Sequence[str]) -> str:
    return ", ".join(dict.fromkeys(map(_result_name, names)))


def _result_name(name: str) -> str:
    if name.startswith("u_"):
        return f"u({quantity_name(name.removeprefix('u_'))})"
    if name.startswith(("power_", "error_")) and name != "power_factor":
        return _("Power models")
    return _(_PARTS[name]) if name in _PARTS else quantity_name(name)


def _missing_table(results: Results) -> list[Table]:
    by_cause = defaultdict(list)
    for name, cause in missing_results(results).items():
        has_none = name == "drive_efficiency" and not results.bench.setup.has_drive
        if not (name.startswith("error_") or has_none):
            by_cause[cause].append(quantity_name(name))
    columns = Column(_("Result"), numeric=False), Column(_("Reason"), numeric=False)
    rows = tuple(("; ".join(names), str(cause)) for cause, names in by_cause.items())
    return [Table(_("Results that lack an input"), columns, rows)] if rows else []


def _accuracy_notes(results: Results) -> list[str]:
    points = results.included
    if names := without_accuracy(points):
        notice = accuracy_notice(names)
        return [notice.reworded(f"{notice[0].upper()}{notice[1:]}.")]
    if points and not any(point.result.uncertainties for point in points):
        return [_("No accuracies are stated, so the points carry no uncertainty.")]
    return []
