"""The formula behind each computed quantity, and what it assumes."""

from analysis.flags import NOTES, Flag
from daq.i18n import N_, _
from daq.report.description import sentence, text_columns
from daq.report.elements import Section, Table
from daq.results import Results
from daq.results.wording import describe_flag
from daq.units import quantity_name

_FORMULAS = {
    "hydraulic_power": N_("Ph = ρ·g·Q·H"),
    "active_power": N_("Pel = V·I·cos φ, times √3 for three phases"),
    "shaft_power": N_("Ps = torque × angular speed"),
    "pump_efficiency": N_("η = Ph / Ps"),
    "overall_efficiency": N_("η = Ph / Pel, with Pel the active power"),
    "specific_energy": N_("Pel / Q"),
    "npsh_available": N_("(absolute suction pressure − vapour pressure)/ρg + vs²/2g + zs"),
}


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
    assumptions = [sentence(describe_flag(flag)) for flag in flags if flag in NOTES]
    return Section("method", _("Method and assumptions"), tables=tables, notes=tuple(assumptions))


def _flooded(results: Results) -> bool:
    return results.bench.setup.taps.suction_reference == "flooded"
