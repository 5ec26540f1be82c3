"""The PDF's summary, and its method and assumptions."""

from collections.abc import Iterator

from analysis.flags import NOTES, Flag
from analysis.performance import BestPoint
from daq.errors import code_of
from daq.i18n import N_, _
from daq.report.acceptance import outcome
from daq.report.description import text_columns
from daq.report.elements import Fact, Section, Table
from daq.results import Results
from daq.results.wording import describe_flag
from daq.study import Study
from daq.study.acceptance import AcceptanceTest
from daq.study.curves import FittedSweep
from daq.study.verdict import Verdict
from daq.units import DisplayUnits, format_number, quantity_name

_FORMULAS = {
    "hydraulic_power": N_("Ph = ρ·g·Q·H"),
    "active_power": N_("Pa = V·I·cos φ, times √3 for three phases"),
    "shaft_power": N_("Ps = torque × angular speed"),
    "pump_efficiency": N_("η = Ph / Ps"),
    "overall_efficiency": N_("η = Ph / Pa, with Pa the active power"),
    "specific_energy": N_("Pa / Q"),
    "npsh_available": N_("(absolute suction pressure − vapour pressure)/ρg + vs²/2g + zs"),
}
_MOST_SUMMARISED = 6


def summary(study: Study, units: DisplayUnits) -> Section:
    """What a reader wants first, and every warning that is not an assumption of the method."""
    notes = tuple(_sentence(w) for w in study.warnings if code_of(w) not in NOTES)
    if isinstance(test := study.acceptance, AcceptanceTest):
        undecided = [v for v in test.verdicts if isinstance(v, Verdict) and v.result.passed is None]
        notes = (*dict.fromkeys(reason for each in undecided for reason in each.reasons), *notes)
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
            yield Fact(f"{name} ({verdict.curve})", outcome(verdict.result.passed))


def _best_points(study: Study, units: DisplayUnits) -> Iterator[Fact]:
    for fitted in study.reported_curves.sweeps[:_MOST_SUMMARISED]:
        if isinstance(best := fitted.best, BestPoint) and (name := fitted.best_of):
            words = _("{efficiency} at {flow} and {head}")
            if not best.bracketed:
                words = _("{efficiency} at {flow} and {head}; the peak was not bracketed")
            text = words.format(
                efficiency=_with_interval(units, name, best.efficiency, best.u_efficiency, fitted),
                flow=_with_interval(units, "flow", best.flow, best.u_flow, fitted),
                head=units.text("head", best.head, digits=3),
            )
            title = _("{quantity} at its best ({curve})")
            yield Fact(title.format(quantity=quantity_name(name), curve=fitted.sweep.name), text)


def _with_interval(
    units: DisplayUnits, name: str, value: float, uncertainty: float | None, fitted: FittedSweep
) -> str:
    """A partial uncertainty is left to the best point's own section, which says what it lacks."""
    if not uncertainty or fitted.unstated:
        return units.text(name, value, digits=3)
    return f"{units.number(name, value, digits=3)} ± {units.text(name, uncertainty, digits=2)}"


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
