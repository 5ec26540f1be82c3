"""The uncertainty budget's section."""

from daq.i18n import N_, _
from daq.report.display import Display, Heading
from daq.report.elements import Fact, Section
from daq.study.budget import Budget
from daq.units import format_number, quantity_name

_SETUP = {
    "suction_bore": N_("Suction bore"),
    "discharge_bore": N_("Discharge bore"),
    "height_difference": N_("Height between the gauges"),
    "gravity": N_("Gravity"),
    "velocity_head": N_("Velocity head"),
    "cable_loss": N_("Loss in the cable"),
    "transmission_efficiency": N_("Transmission efficiency"),
}


def budget_section(budget: Budget, display: Display) -> Section:
    improve = _input_name(budget.improve) + (f" ({budget.instrument})" if budget.instrument else "")
    kind = _("Uncertainty, 95 %")
    if budget.is_scatter_only:
        kind, improve = _("Scatter and assumptions only"), _("state the instruments' accuracy")
    elif budget.unstated:
        kind = _("Partial uncertainty, 95 %")
    shown = display.number(budget.quantity, budget.uncertainty)
    spread = f"{format_number(shown, digits=2)} {display.symbol(budget.quantity)}"
    facts = (
        Fact(_("Point"), budget.point),
        display.fact(budget.quantity, budget.value),
        Fact(kind, spread),
        Fact(_("Improve first"), improve),
    )
    headings: list[Heading] = [(_("Input"), None), (_("Share of the variance"), "motor_load")]
    rows = [(_input_name(name), share) for name, share in budget.shares.items()]
    notes = []
    if budget.unstated:
        names = ", ".join(map(_input_name, budget.unstated))
        words = _("No accuracy is stated for these, which count by scatter only: {names}.")
        notes.append(words.format(names=names))
    title = _("Uncertainty budget")
    table = display.table(title, headings, rows)
    return Section("budget", title, facts, (table,), notes=tuple(notes))


def _input_name(name: str) -> str:
    parts = (_(_SETUP[part]) if part in _SETUP else quantity_name(part) for part in name.split("+"))
    return " + ".join(parts)
