"""The NPSH3 section: each test's result, its fall in head, and NPSH3 against flow."""

from dataclasses import replace

from analysis.npsh import Npsh3, scaled_npsh
from daq.i18n import _
from daq.report.acceptance import outcome
from daq.report.display import Display, Heading, absence_note
from daq.report.elements import Cell, Chart, Section, Series, Style, Table
from daq.study.npsh import NpshTest, NpshTests
from daq.study.outcomes import Absent
from daq.study.rows import median

_NPSH = "npsh_available"
_Done = list[tuple[NpshTest, Npsh3]]


def npsh3_section(npsh: NpshTests, display: Display) -> Section:
    notes = [
        absence_note(test.found, _name(test, display))
        for test in npsh.tests
        if isinstance(test.found, Absent)
    ]
    done = [(test, test.found) for test in npsh.tests if isinstance(test.found, Npsh3)]
    done.sort(key=lambda pair: pair[1].flow)
    tables = [_results(done, display)] if done else []
    if npsh.speed and (converted := [test.converted for test, _found in done if test.converted]):
        headings: list[Heading] = ["flow", ("NPSH3", _NPSH), ("u(NPSH3)", _NPSH)]
        rows = [(each.flow, each.npsh3, each.u_npsh3) for each in converted]
        tables.append(display.table(_at_speed(npsh.speed), headings, rows))
    charts = (*_head_chart(npsh, display), *_flow_chart(done, npsh.speed, display))
    return Section("npsh3", "NPSH3", (), tuple(tables), charts, (*notes, *npsh.notes))


def _name(test: NpshTest, display: Display) -> str:
    return display.units.text("flow", median(test.rows["flow"]), digits=3)


def _at_speed(speed: float) -> str:
    return _("NPSH3 at {speed:.0f} rpm").format(speed=speed)


def _results(done: _Done, display: Display) -> Table:
    headings: list[Heading] = ["flow", "speed", "head"]
    headings += [(title, _NPSH) for title in ("NPSH3", "u(NPSH3)", _("Between"), _("and"))]
    compared = any(test.catalogue is not None for test, _found in done)
    if compared:
        headings += [(_("Catalogue"), _NPSH), (_("Result"), None)]
    rows = []
    for test, found in done:
        row: list[Cell] = [found.flow, test.speed, found.reference_head]
        row += [found.npsh3, found.u_npsh3, *found.bracket]
        if compared:
            row += [
                test.catalogue,
                None if test.catalogue is None else outcome(test.meets_catalogue),
            ]
        rows.append(row)
    return display.table("NPSH3", headings, rows)


def _head_chart(npsh: NpshTests, display: Display) -> tuple[Chart, ...]:
    series = []
    for index, test in enumerate(npsh.tests):
        series.append(display.points(_name(test, display), test.rows, "head", index, against=_NPSH))
        if isinstance(found := test.found, Npsh3):
            x = display.values(_NPSH, [found.npsh3] * 2)
            y = display.values("head", [0.9 * found.reference_head, found.reference_head])
            series.append(Series("", Style.DASHED, x, y, index))
    return display.chart("npsh3", "NPSH3", _NPSH, display.axis("head", from_zero=False), series)


def _flow_chart(done: _Done, speed: float | None, display: Display) -> tuple[Chart, ...]:
    """Every test at one speed: the one asked for, or else the highest tested."""
    speed = speed or max((test.speed or 0.0 for test, _found in done), default=0.0)
    shown, catalogue = [], []
    for test, found in done:
        ratio = speed / test.speed if test.speed else 1.0
        shown.append(found.at_speed(ratio))
        if test.catalogue is not None:
            catalogue.append((found.flow * ratio, scaled_npsh(test.catalogue, ratio)))
    if len(shown) < 2 and not catalogue:
        return ()
    flows, values = [each.flow for each in shown], [each.npsh3 for each in shown]
    errors = display.values(_NPSH, [each.u_npsh3 for each in shown])
    title = _at_speed(speed) if speed and all(test.speed for test, _found in done) else "NPSH3"
    series = [replace(display.series(title, Style.POINTS, _NPSH, flows, values, 0), y_error=errors)]
    if catalogue:
        style = Style.DASHED if len(catalogue) > 1 else Style.POINTS
        flows, values = (list(column) for column in zip(*sorted(catalogue), strict=True))
        series.append(display.series(_("Catalogue"), style, _NPSH, flows, values, 1))
    axis = display.axis(_NPSH, "NPSH3")
    return display.chart("npsh3_flow", _("NPSH3 against flow"), "flow", axis, series)
