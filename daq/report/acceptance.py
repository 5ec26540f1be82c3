"""The acceptance section: each guarantee beside what the test found."""

import math

from analysis.acceptance import Check
from daq.errors import code_of
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, absence_note
from daq.report.elements import Cell, Chart, Column, Fact, Section, Style, Table, Uncertainty
from daq.study.acceptance import AcceptanceTest
from daq.study.outcomes import Absent
from daq.study.verdict import Verdict
from daq.units import quantity_name

_NPSH = "npsh_available"
#: A table's row: its title, its quantity, the check, and the tolerances below and above.
_Row = tuple[str, str, Check | None, tuple[float | None, float | None]]


def acceptance_section(test: AcceptanceTest, display: Display) -> Section:
    facts = [Fact(_("Grade"), test.grade), display.fact("speed", test.speed)]
    facts.append(display.fact("density", test.density))
    tables, notes = [], []
    charts: list[Chart] = []
    for index, verdict in enumerate(test.verdicts):
        if isinstance(verdict, Absent):
            notes.append(absence_note(verdict, _("Head and flow")))
            continue
        title = _("Result, {curve}").format(curve=verdict.curve)
        facts.append(Fact(title, outcome(verdict.result.passed)))
        partial = "accuracy_unstated" in map(code_of, verdict.cautions)
        rows = _rows(test, verdict, display)
        tables.append(_checks_table(verdict.curve, rows, display, partial=partial))
        if any(verdict.uncertainties.values()):
            tables.append(_uncertainty_table(verdict, display))
        charts += _chart(test, index, verdict, display)
        several = f"{verdict.curve}: " if len(test.verdicts) > 1 else ""
        notes += [*(several + reason for reason in verdict.reasons), *verdict.cautions]
    if tables:
        notes.append(_("Values are read from a curve through the readings on each side."))
    elif test.npsh3:
        tables.append(_checks_table("NPSH3", [_npsh_row(test.npsh3, display)], display))
        notes += test.npsh3_reasons
    notes.append(_("Head or flow must be met; so must efficiency, power and NPSH3, if guaranteed."))
    if not test.tolerances_confirmed:
        notes.append(_("These tolerances have not been confirmed against ISO 9906."))
    notes.append(_("This evaluation is not a certificate of conformity."))
    known = tuple(fact for fact in facts if fact.value)
    return Section(
        "acceptance",
        _("Acceptance"),
        facts=known,
        tables=tuple(tables),
        charts=tuple(charts),
        notes=tuple(dict.fromkeys(notes)),
    )


def _rows(test: AcceptanceTest, verdict: Verdict, display: Display) -> list[_Row]:
    result, allowed, heading = verdict.result, test.tolerances, display.units.heading
    efficiency, power = test.quantities
    return [
        (heading("head"), "head", result.head, allowed.head),
        (heading("flow"), "flow", result.flow, allowed.flow),
        (heading(efficiency), efficiency, result.efficiency, (allowed.efficiency, None)),
        (heading(power), power, result.power, (None, allowed.power)),
        _npsh_row(result.npsh3, display),
    ]


def _npsh_row(check: Check | None, display: Display) -> _Row:
    return display.column(("NPSH3", _NPSH)).heading, _NPSH, check, (None, 0.0)


def _checks_table(
    title: str, checks: list[_Row], display: Display, *, partial: bool = False
) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            heading,
            display.number(name, check.guaranteed),
            display.number(name, check.measured),
            display.number(name, check.u_measured),
            check.deviation,
            *limits,
            outcome(check.passed),
        )
        for heading, name, check, limits in checks
        if check
    ]
    headings: list[Heading] = [(_("Quantity"), None), Column(_("Guaranteed"))]
    headings += [
        Column(_("From the test")),
        Uncertainty(_("± (partial)") if partial else "± (95 %)"),
    ]
    headings += [(words, FRACTION) for words in (_("Deviation"), _("Lowest"), _("Highest"))]
    return display.table(title, [*headings, (_("Result"), None)], rows)


def _uncertainty_table(verdict: Verdict, display: Display) -> Table:
    headings: list[Heading] = [(_("Quantity"), None), (_("Uncertainty"), FRACTION)]
    headings.append((_("Allowed by the grade"), FRACTION))
    rows = [
        (quantity_name(name), share, verdict.allowed[name])
        for name, share in verdict.uncertainties.items()
    ]
    title = _("Measurement uncertainty, {curve}").format(curve=verdict.curve)
    return display.table(title, headings, rows)


def _chart(
    test: AcceptanceTest, index: int, verdict: Verdict, display: Display
) -> tuple[Chart, ...]:
    flow, head, curve = test.guarantee.flow, test.guarantee.head, verdict.through_readings
    flows = [flow * (1 + t) for t in test.tolerances.flow] + [math.nan, flow, flow]
    heads = [head, head, math.nan] + [head * (1 + t) for t in test.tolerances.head]
    series = [
        *display.curve(curve, "head", 0),
        display.series(verdict.curve, Style.POINTS, "head", curve.x, curve.y, 0),
        display.series(_("Guarantee and tolerances"), Style.LINE, "head", flows, heads, 1),
    ]
    key, axis = f"acceptance_{index + 1}", display.axis("head", from_zero=False)
    return display.chart(key, _("Acceptance"), "flow", axis, series)


def outcome(passed: bool | None) -> str:
    return {True: _("met"), False: _("not met"), None: _("not decided")}[passed]
