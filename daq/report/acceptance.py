"""The acceptance section: each guarantee beside what the test found."""

import math

from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, absence_note
from daq.report.elements import Cell, Chart, Column, Fact, Section, Style, Table
from daq.study.acceptance import AcceptanceTest, Verdict
from daq.study.outcomes import Absent


def acceptance_section(test: AcceptanceTest, display: Display) -> Section:
    facts = [Fact(_("Grade"), test.grade), display.fact("speed", test.speed)]
    facts.append(display.fact("density", test.density))
    tables, notes = [], []
    charts: list[Chart] = []
    for index, verdict in enumerate(test.verdicts):
        if isinstance(verdict, Absent):
            notes.append(absence_note(verdict))
            continue
        title = _("Result, {curve}").format(curve=verdict.curve)
        facts.append(Fact(title, _outcome(verdict.result.passed)))
        tables.append(_table(test, verdict, display))
        charts += _chart(test, index, verdict, display)
        notes += verdict.notes
    notes.append(_("Head or flow must be met; so must efficiency and power, where guaranteed."))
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


def _table(test: AcceptanceTest, verdict: Verdict, display: Display) -> Table:
    result, allowed = verdict.result, test.tolerances
    checks = [
        ("head", result.head, allowed.head),
        ("flow", result.flow, allowed.flow),
        (test.quantities[0], result.efficiency, (allowed.efficiency, None)),
        (test.quantities[1], result.power, (None, allowed.power)),
    ]
    rows: list[tuple[Cell, ...]] = [
        (
            display.units.heading(name),
            display.number(name, check.guaranteed),
            display.number(name, check.measured),
            check.deviation,
            *limits,
            _outcome(check.passed),
        )
        for name, check, limits in checks
        if check
    ]
    headings: list[Heading] = [
        (_("Quantity"), None),
        Column(_("Guaranteed")),
        Column(_("Measured")),
    ]
    headings += [(title, FRACTION) for title in (_("Deviation"), _("Lowest"), _("Highest"))]
    return display.table(verdict.curve, [*headings, (_("Result"), None)], rows)


def _chart(
    test: AcceptanceTest, index: int, verdict: Verdict, display: Display
) -> tuple[Chart, ...]:
    flow, head, curve = test.guarantee.flow, test.guarantee.head, verdict.head
    flows = [flow * (1 + t) for t in test.tolerances.flow] + [math.nan, flow, flow]
    heads = [head, head, math.nan] + [head * (1 + t) for t in test.tolerances.head]
    series = [
        *display.curve(curve, "head", 0),
        display.series(verdict.curve, Style.POINTS, "head", curve.x, curve.y, 0),
        display.series(_("Guarantee and tolerances"), Style.LINE, "head", flows, heads, 1),
    ]
    key, axis = f"acceptance_{index + 1}", display.axis("head", from_zero=False)
    return display.chart(key, _("Acceptance"), "flow", axis, series)


def _outcome(passed: bool | None) -> str:
    return (
        _("not decided: not measured there")
        if passed is None
        else _("met")
        if passed
        else _("not met")
    )
