"""The report's own sections: the method, and the points rounded to their uncertainty."""

from collections.abc import Iterator, Sequence

from analysis.flags import NOTES, Flag
from analysis.performance import BestPoint
from daq.i18n import N_, _
from daq.report.description import text_columns
from daq.report.elements import Cell, Column, Fact, Section, Table
from daq.report.points_table import column_unit, shown_uncertainty, shown_value
from daq.report.rounding import with_uncertainty
from daq.results import Point, Results
from daq.results.wording import describe_flag
from daq.study import Study
from daq.study.acceptance import AcceptanceTest, Verdict
from daq.units import ROLES, DisplayUnits, format_number, quantity_name

_FORMULAS = {
    "hydraulic_power": N_("Ph = ρ·g·Q·H"),
    "active_power": N_("Pa = V·I·cos φ, times √3 for three phases"),
    "shaft_power": N_("Ps = torque × angular speed"),
    "pump_efficiency": N_("η = Ph / Ps"),
    "overall_efficiency": N_("η = Ph / Pa, with Pa the active power"),
    "specific_energy": N_("Pa / Q"),
    "npsh_available": N_("(absolute suction pressure − vapour pressure)/ρg + vs²/2g + zs"),
}
_MAIN = ("flow", "head", "speed", "hydraulic_power", "shaft_power", "active_power")
_EFFICIENCIES = ("pump_efficiency", "overall_efficiency", "motor_efficiency", "drive_efficiency")
_MOST_SUMMARISED = 6
_OTHERS = ("specific_energy", "npsh_available")


def summary(study: Study, units: DisplayUnits) -> Section:
    """What a reader wants first, and every warning that is not an assumption of the method."""
    assumptions = set(map(describe_flag, NOTES))
    notes = tuple(_sentence(text) for text in study.warnings if text not in assumptions)
    if len(study.curves.sweeps) > _MOST_SUMMARISED:
        notes += (_("The other curves are under “Best efficiency point”."),)
    facts = (*_verdicts(study), *_best_points(study, units))
    return Section("summary", _("Summary"), facts, notes=notes)


def _verdicts(study: Study) -> Iterator[Fact]:
    if not isinstance(test := study.acceptance, AcceptanceTest):
        return
    for verdict in test.verdicts:
        name = _("Acceptance, grade {grade}").format(grade=test.grade)
        if isinstance(verdict, Verdict):
            words = {True: _("met"), False: _("not met"), None: _("not decided")}
            yield Fact(f"{name} ({verdict.curve})", words[verdict.result.passed])


def _best_points(study: Study, units: DisplayUnits) -> Iterator[Fact]:
    for fitted in study.curves.sweeps[:_MOST_SUMMARISED]:
        if isinstance(best := fitted.best, BestPoint) and (name := fitted.best_of):
            words = _("{efficiency} at {flow} and {head}")
            if not best.bracketed:
                words = _("{efficiency} at {flow} and {head}; the peak was not bracketed")
            text = words.format(
                efficiency=units.text(name, best.efficiency),
                flow=units.text("flow", best.flow, digits=3),
                head=units.text("head", best.head, digits=3),
            )
            title = _("{quantity} at its best ({curve})")
            yield Fact(title.format(quantity=quantity_name(name), curve=fitted.sweep.name), text)


def method(results: Results) -> Section:
    points = results.points
    flags = dict.fromkeys(flag for point in points for flag in point.flags)
    formulas = {"head": _("H = (pd − ps)/ρg + (vd² − vs²)/2g + Δz, with gauge pressures")}
    formulas |= {name: _(text) for name, text in _FORMULAS.items()}
    taps = results.bench.setup.taps
    if Flag.VELOCITY_HEAD_LEFT_OUT in flags and not (taps.discharge_bore and _flooded(results)):
        formulas["head"] = _("H = (pd − ps)/ρg + Δz, with gauge pressures")
    if Flag.SHAFT_POWER_ESTIMATED in flags:
        formulas["shaft_power"] = _("Ps = active power less the estimated motor and drive losses")
    rows = tuple(
        (quantity_name(name), formula)
        for name, formula in formulas.items()
        if any(p.value(name) is not None and name not in p.readings for p in points)
    )
    tables = (Table("", text_columns(_("Quantity"), _("Computed as")), rows),) if rows else ()
    assumptions = [_sentence(describe_flag(flag)) for flag in flags if flag in NOTES]
    notes = (*_how_taken(results), *assumptions)
    return Section("method", _("Method and assumptions"), tables=tables, notes=notes)


def _flooded(results: Results) -> bool:
    return results.bench.setup.taps.suction_reference == "flooded"


def _how_taken(results: Results) -> list[str]:
    windows = [p.capture.end - p.capture.start for p in results.points if p.capture]
    notes = []
    if windows and any(r.count > 1 for p in results.points for r in p.readings.values()):
        span = "–".join(dict.fromkeys(format_number(w, 0) for w in (min(windows), max(windows))))
        words = _("Each live reading is the mean of the valid samples in a window of {seconds} s.")
        notes.append(words.format(seconds=span))
    if any(point.result.uncertainties for point in results.points):
        notes.append(
            _(
                "Uncertainties are expanded to 95 % (GUM, JCGM 100:2008). They combine the stated "
                "accuracy and resolution of each instrument with the scatter of its samples."
            )
        )
    elif results.points:
        notes.append(_("No accuracies are stated, so the results carry no uncertainty."))
    return notes


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def measured(study: Study, units: DisplayUnits) -> Section:
    results = study.results
    if not results.points:
        return Section("points", _("Measured points"), notes=(_("No points were captured."),))
    known = results.quantities
    readings = [n for n in (*ROLES, "density", *results.other_units) if n not in _MAIN]
    parts = {
        _("Head and power"): _MAIN,
        _("Efficiency, energy and NPSH"): (*_EFFICIENCIES, *_OTHERS),
        _("Other readings"): readings,
    }
    tables = tuple(
        _table(title, study, units, present)
        for title, names in parts.items()
        if (present := [name for name in names if name in known])
    )
    notes = [_("Points are as measured, at the speed of the test.")]
    if len(results.included) < len(results.points):
        notes.append(_("× Excluded point: no curve or verdict uses it."))
    if any(map(study.remarks, results.included)):
        notes.append(_("! Flagged point: see “Exclusions, revisions and notes”."))
    if any(str(cell).endswith("*") for table in tables for row in table.rows for cell in row[1:]):
        notes.append(_("* The uncertainty lacks an input whose accuracy is not stated."))
    return Section("points", _("Measured points"), tables=tables, notes=tuple(notes))


def _table(title: str, study: Study, units: DisplayUnits, names: Sequence[str]) -> Table:
    results = study.results
    points = results.points
    columns = [Column(_("Point"))]
    cells: list[Sequence[Cell]] = [[_marked(study, point) for point in points]]
    if "flow" in names and any(point.label for point in points):
        columns += text_columns(_("Label"))
        cells.append([point.label for point in points])
    for name in names:
        columns.append(Column(quantity_name(name), column_unit(results, units, name)))
        cells.append(_rounded(points, name, units))
    return Table(title, tuple(columns), tuple(zip(*cells, strict=True)))


def _marked(study: Study, point: Point) -> str:
    mark = "× " if point.excluded else "! " if study.remarks(point) else ""
    return f"{mark}{point.number}"


def _rounded(points: Sequence[Point], name: str, units: DisplayUnits) -> list[str]:
    unit = units.unit(name)
    values = [shown_value(point, name, unit) for point in points]
    largest = max(abs(value or 0.0) for value in values)
    return [
        with_uncertainty(value, shown_uncertainty(point, name, unit), largest)
        + ("*" if name in point.result.partial else "")
        for point, value in zip(points, values, strict=True)
    ]
