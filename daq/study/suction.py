"""The suction side: NPSH3, and the friction that the suction gauge implies."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis import water
from analysis.cavitation import Npsh3, npsh3
from analysis.inputs import Setup, SuctionReference
from analysis.pipes import Pipe, SuctionFriction, friction_factor, suction_friction
from daq.bench import Bench
from daq.i18n import _
from daq.report.display import Display, Heading, floats
from daq.report.elements import Axis, Column, Fact, Section, Series, Style
from daq.results import Point
from daq.study.outcomes import Absent, attempt, plain
from daq.study.rows import Rows, median
from daq.study.selection import LeftOut, Selection
from daq.units import format_number

_USUAL_TEMPERATURE = 20.0
# A loss lost in the gauge's noise would stretch the chart over decades; the table keeps it.
_LOWEST_PLOTTED = 1e-3
_MOODY_ROUGHNESSES = (0.0, 1e-4, 1e-3, 5e-3, 2e-2)


def viscosity(setup: Setup, temperature: float | None = None) -> float:
    """At the first of these that is known and liquid: measured, the bench's, 20 °C."""
    known = (t for t in (temperature, setup.temperature) if t is not None and water.is_liquid(t))
    return water.kinematic_viscosity(next(known, _USUAL_TEMPERATURE))


@dataclass(frozen=True)
class NpshTests:
    """Each test's points, converted to its median speed, and its result."""

    tests: tuple[tuple[Rows, Npsh3 | Absent], ...]

    @staticmethod
    def of(selection: Selection, setup: Setup) -> "NpshTests | Absent":
        tests = []
        for test in selection.npsh_tests:
            rows = test.where(
                selection.left_out.get(n) is not LeftOut.BY_REQUEST for n in test.numbers
            )
            rows = rows.at_pace(median(rows.paces))
            columns = rows["npsh_available"], rows["head"], rows["flow"]
            tests.append((rows, attempt(npsh3, *columns, setup.pump.stages)))
        return NpshTests(tuple(tests)) if tests else Absent(_("no point is part of an NPSH test"))

    def json(self) -> list[dict[str, Any]]:
        return [
            {"points": list(rows.numbers), "speed": median(rows.speeds), **plain(found)}
            for rows, found in self.tests
        ]

    def section(self, display: Display) -> Section:
        headings: list[Heading] = ["flow", "speed", "head"]
        headings += [(title, "npsh_available") for title in ("NPSH3", _("Between"), _("and"))]
        rows, notes, series = [], [], []
        for index, (test, found) in enumerate(self.tests):
            name = display.units.text("flow", median(test["flow"]), digits=3)
            series.append(display.points(name, test, "head", index, against="npsh_available"))
            if isinstance(found, Absent):
                notes.append(found.note(name))
                continue
            speed, head = median(test.speeds), found.reference_head
            rows.append((found.flow, speed, head, found.npsh3, *found.bracket))
            x = display.values("npsh_available", [found.npsh3] * 2)
            series.append(
                Series("", Style.DASHED, x, display.values("head", [0.9 * head, head]), index)
            )
        axis = display.axis("head", from_zero=False)
        charts = display.chart("npsh3", "NPSH3", "npsh_available", axis, series)
        tables = (display.table("NPSH3", headings, rows),) if rows else ()
        return Section("npsh3", "NPSH3", (), tables, charts, tuple(notes))


@dataclass(frozen=True)
class SuctionLine:
    """`points` go by number. The medians are of the upper half of the flows, where loss shows."""

    equivalent_length: float
    points: Mapping[int, SuctionFriction]
    factor: float | None
    relative_roughness: float | None

    @staticmethod
    def of(selection: Selection, bench: Bench) -> "SuctionLine | Absent":
        line, setup = bench.sections.suction_line, bench.setup
        if line is None:
            return Absent(_("the bench has no [suction_line] section"))
        if not (bore := line.bore or setup.taps.suction_bore):
            return Absent(_("the bench does not give the suction bore"))
        pipe = Pipe(**line.model_dump(exclude={"lift", "bore"}), bore=bore)
        points = {}
        for point in selection.kept.delivering().points:
            flow, vacuum = point.value("flow"), _vacuum_head(point, setup)
            if flow and flow > 0 and vacuum is not None:
                nu = viscosity(setup, point.value("temperature"))
                points[point.number] = suction_friction(
                    pipe, flow, vacuum, line.lift, nu, setup.gravity
                )
        if not points:
            return Absent(_("no point has a flow and a gauge pressure at the suction"))
        largest = max(each.reynolds for each in points.values())
        upper = [each for each in points.values() if each.reynolds > largest / 2]
        factor = median(np.array([each.factor for each in upper], dtype=float))
        roughness = median(np.array([each.relative_roughness for each in upper], dtype=float))
        return SuctionLine(pipe.equivalent_length, points, factor, roughness)

    def json(self) -> Any:
        points = [{"number": number, **plain(each)} for number, each in self.points.items()]
        return plain(self) | {"points": points}

    def section(self, display: Display) -> Section:
        facts = (
            Fact(_("Equivalent length"), self.equivalent_length, "m"),
            Fact(_("Friction factor"), self.factor),
            Fact(_("Relative roughness"), self.relative_roughness, decimals=5),
        )
        headings: list[Heading] = [Column(_("Point"), decimals=0), (_("Head loss"), "head")]
        headings += [Column("Re", decimals=0), Column("f"), Column("ε/D", decimals=5)]
        rows = [
            (n, p.loss, p.reynolds, p.factor, p.relative_roughness) for n, p in self.points.items()
        ]
        notes = [_("The figures above are medians over the upper half of the flows.")]
        if any(each.relative_roughness is None for each in self.points.values()):
            notes.append(
                _("Where no roughness explains the loss, check the lift, gauge and fittings.")
            )
        axes = Axis(_("Reynolds number"), log=True), Axis(_("Friction factor"), log=True)
        charts = display.chart("moody", _("Moody chart"), *axes, self._moody())
        title = _("Suction line friction")
        table = display.table(title, headings, rows)
        return Section("suction_line", title, facts, (table,), charts, tuple(notes))

    def _moody(self) -> list[Series]:
        found = {
            number: (each.reynolds, each.factor)
            for number, each in self.points.items()
            if each.factor and each.factor > _LOWEST_PLOTTED
        }
        if not found:
            return []
        x, y = map(floats, zip(*found.values(), strict=True))
        grid = floats(np.geomspace(4e3, max(1e6, 2 * max(x)), 40))
        lines = [
            Series(
                f"ε/D = {format_number(roughness, digits=1)}",
                Style.LINE,
                grid,
                tuple(friction_factor(reynolds, roughness) for reynolds in grid),
                index + 1,
            )
            for index, roughness in enumerate(_MOODY_ROUGHNESSES)
        ]
        return [*lines, Series(_("Measured"), Style.POINTS, x, y, 0, numbers=tuple(found))]


def _vacuum_head(point: Point, setup: Setup) -> float | None:
    reading, density = point.value("suction_pressure"), point.value("density")
    reference = setup.taps.suction_reference
    if reading is None or not density or reference is SuctionReference.FLOODED:
        return None
    vacuum = reading if reference is SuctionReference.VACUUM else -reading
    if reference is SuctionReference.ABSOLUTE:
        # A guessed atmosphere would be off by more than the loss itself.
        if not (atmosphere := point.value("atmospheric_pressure") or setup.atmospheric_pressure):
            return None
        vacuum += atmosphere
    return vacuum / (density * setup.gravity)
