"""Pumps in series or in parallel, composed from their own curves and set against measurement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.association import Agreement, Arrangement, agreement, parallel_flow, series_head
from analysis.curves import Array, Curve, Model
from analysis.performance import rises
from daq.errors import InputError
from daq.i18n import _
from daq.report.display import Display, Heading
from daq.report.elements import Column, Fact, Section, Series, Style, Table
from daq.results import Results
from daq.study.options import USUAL, StudyOptions
from daq.study.outcomes import Absent, attempt, plain
from daq.study.rows import Rows, misfit_notes
from daq.study.selection import Sweep, arrangement_of
from daq.study.tested_pumps import Specimen, specimens, warnings_of
from daq.units import DisplayUnits

_STEPS = 41
_SAME_SPEED = 0.12


@dataclass(frozen=True)
class Composition:
    """The pumps at one speed. `composed` is the head (series) or flow at each `measured` point."""

    name: str
    pumps: tuple[Curve, ...]
    flow: Array
    head: Array
    measured: Rows
    composed: Array


@dataclass(frozen=True)
class Association:
    arrangement: Arrangement
    compositions: tuple[Composition, ...]
    agreement: Agreement | Absent

    @property
    def quantity(self) -> str:
        """What is added up."""
        return _added(self.arrangement)

    def json(self) -> dict[str, Any]:
        curves = [{"name": c.name, "flow": c.flow, "head": c.head} for c in self.compositions]
        keys = "number", "flow", "head", f"composed_{self.quantity}"
        points = [dict(zip(keys, row, strict=True)) for row in self._points()]
        return dict(plain({"curves": curves, "points": points, "agreement": self.agreement}))

    def _points(self) -> list[tuple[int, float, float, float]]:
        return [
            row
            for c in self.compositions
            for row in zip(
                c.measured.numbers, c.measured["flow"], c.measured["head"], c.composed, strict=True
            )
        ]

    def section(self, names: Sequence[str], display: Display) -> Section:
        title = _("In series") if self.arrangement is Arrangement.SERIES else _("In parallel")
        charts = display.chart(
            self.arrangement, title, "flow", "head", self._series(names, display)
        )
        notes = []
        if not any(np.isfinite(each.flow + each.head).any() for each in self.compositions):
            notes.append(_("The pumps' curves have no range in common."))
        pumps = [pump for each in self.compositions for pump in each.pumps]
        if self.arrangement is Arrangement.PARALLEL and any(map(rises, pumps)):
            notes.append(
                _("Head rises with flow on part of a curve; the pump may be unstable there.")
            )
        notes += dict.fromkeys(note for pump in pumps for note in misfit_notes(pump))
        facts: tuple[Fact, ...] = ()
        if isinstance(self.agreement, Absent):
            notes.append(self.agreement.note())
        else:
            facts = self._facts(self.agreement, display)
            notes.append(
                _("Bias is composed − measured. Only the paired test detects a steady bias.")
            )
        if any(len(set(each.measured.paces)) > 1 for each in self.compositions):
            notes.append(_("Measured points are converted to the median speed of their curve."))
        if self._points():
            notes.append(_("Nothing is composed outside the pumps' measured ranges."))
        return Section(
            self.arrangement, title, facts, (self._table(display),), charts, tuple(notes)
        )

    def _facts(self, found: Agreement, display: Display) -> tuple[Fact, ...]:
        return (
            Fact(_("Points"), found.points),
            display.fact(self.quantity, found.bias, _("Bias")),
            display.fact(self.quantity, found.rmse, "RMSE"),
            Fact(_("Regression slope"), found.slope),
            display.fact(self.quantity, found.intercept, _("Regression intercept")),
            Fact("r", found.r, decimals=4),
            Fact(_("p, paired t-test"), found.p_paired, decimals=4),
            Fact(_("p, unpaired t-test"), found.p_unpaired, decimals=4),
        )

    def _table(self, display: Display) -> Table:
        if points := self._points():
            headings: list[Heading] = [Column(_("Point"), decimals=0), "flow", "head"]
            headings.append((_("Composed"), self.quantity))
            return display.table(_("Measured and composed"), headings, points)
        first = self.compositions[0]
        rows = zip(first.flow[::4], first.head[::4], strict=True)
        return display.table(_("Composed"), ["flow", "head"], rows)

    def _series(self, names: Sequence[str], display: Display) -> list[Series]:
        series = []
        for index, (name, pump) in enumerate(zip(names, self.compositions[0].pumps, strict=True)):
            if name not in names[:index]:
                series += display.curve(pump, "head", index)
                series.append(display.series(name, Style.POINTS, "head", pump.x, pump.y, index))
        for index, each in enumerate(self.compositions, len(names)):
            title = _("Composed") if index == len(names) else ""
            series.append(display.series(title, Style.DASHED, "head", each.flow, each.head, index))
            series.append(display.points(each.name, each.measured, "head", index))
        return series


@dataclass(frozen=True)
class CombineStudy:
    pumps: tuple[Specimen, ...]
    associations: tuple[Association, ...]
    simulated: bool
    warnings: tuple[str, ...]

    def json(self) -> dict[str, Any]:
        return {
            "simulated": self.simulated,
            "units": {"flow": "m³/s", "head": "m", "speed": "rpm"},
            "pumps": [{"name": p.name, "speed": p.family.fastest.speed} for p in self.pumps],
            **{str(each.arrangement): each.json() for each in self.associations},
            "warnings": list(self.warnings),
        }

    def sections(self, units: DisplayUnits | None = None) -> list[Section]:
        display, title = Display(units or DisplayUnits(), self.simulated), _("Pumps")
        rows = [(pump.name, pump.family.fastest.speed) for pump in self.pumps]
        table = display.table(
            title, [(_("Test"), None), (_("Highest speed tested"), "speed")], rows
        )
        names = [pump.name for pump in self.pumps]
        own = [each.section(names, display) for each in self.associations]
        return [Section("pumps", title, tables=(table,)), *own]


def combine_pumps(
    tests: Sequence[Results],
    options: StudyOptions = USUAL,
    *,
    arrangement: Arrangement | None = None,
    measured: Results | None = None,
    count: int = 2,
) -> CombineStudy:
    """Each label of each test is a pump, but "series" and "parallel" are measured associations.

    A lone pump is combined with `count` − 1 copies of itself.
    """
    options = replace(options, model=options.model or Model.PCHIP)
    found = specimens([*tests, *([measured] if measured else [])], options)
    pumps, together = [], {}
    for each in found:
        own = arrangement_of(each.family.label)
        if each.results is measured and not (own := own or arrangement):
            cause = _("say whether it was measured in series or in parallel")
            raise InputError(cause, place="--measured")
        if own and own in together:
            raise InputError(_("the association is measured under several labels; give one"))
        if own:
            together[own] = each
        else:
            pumps.append(each)
    if not pumps:
        raise InputError(_("no test is of a pump alone"))
    pumps *= count if len(pumps) == 1 else 1
    wanted = [arrangement] if arrangement else list(Arrangement)
    associations = tuple(_associate(pumps, each, together.get(each), options) for each in wanted)
    simulated = any(each.results.simulated for each in found)
    return CombineStudy(tuple(pumps), associations, simulated, warnings_of(found))


def _added(arrangement: Arrangement) -> str:
    return "head" if arrangement is Arrangement.SERIES else "flow"


def _associate(
    pumps: Sequence[Specimen],
    arrangement: Arrangement,
    together: Specimen | None,
    options: StudyOptions,
) -> Association:
    if together is None:
        alone = _compose(pumps, arrangement, None, options)
        return Association(arrangement, (alone,), Absent(_("no measured association is given")))
    sweeps = [sweep for sweep in together.family.sweeps if sweep.kept]
    compositions = tuple(_compose(pumps, arrangement, sweep, options) for sweep in sweeps)
    composed = np.concatenate([each.composed for each in compositions])
    found = np.concatenate([each.measured[_added(arrangement)] for each in compositions])
    return Association(arrangement, compositions, attempt(agreement, composed, found))


def _compose(
    pumps: Sequence[Specimen], arrangement: Arrangement, sweep: Sweep | None, options: StudyOptions
) -> Composition:
    curves = tuple(_curve(pump, pumps[0], sweep, options) for pump in pumps)
    # Like the pumps' curves, at one speed: slip would otherwise show as a disagreement.
    rows = sweep.kept.at_pace(sweep.pace) if sweep else Rows(())
    if arrangement is Arrangement.SERIES:
        lows, highs = zip(*(curve.valid_range for curve in curves), strict=True)
        flow = np.linspace(max(lows), min(highs), _STEPS)
        head, composed = (
            np.array([series_head(curves, q) for q in a]) for a in (flow, rows["flow"])
        )
    else:
        highest, lowest = zip(*(curve.at(curve.valid_range) for curve in curves), strict=True)
        head = np.linspace(max(highest), max(lowest), _STEPS)
        flow, composed = (
            np.array([parallel_flow(curves, h) for h in a]) for a in (head, rows["head"])
        )
    return Composition(sweep.name if sweep else "", curves, flow, head, rows, composed)


def _curve(pump: Specimen, first: Specimen, wanted: Sweep | None, options: StudyOptions) -> Curve:
    """The pump's sweep nearest the association's speed, converted to it.

    An association has one speed reading, taken as the first pump's. A pump that was never tested
    near it is another kind of motor, and follows in proportion.
    """
    sweep, rows = pump.family.fastest, pump.family.fastest.kept
    by = "speed" if wanted and wanted.speed and sweep.speed else "frequency"
    target, top, own = (getattr(s, by, None) for s in (wanted, first.family.fastest, sweep))
    if target and top and own:
        sweeps = [s for s in pump.family.sweeps if getattr(s, by) and len(s.kept.rows) > 1]
        alike = any(abs(getattr(s, by) / target - 1) < _SAME_SPEED for s in sweeps)
        target = target if alike else target * own / top
        sweep = min(sweeps, key=lambda s: abs(math.log(getattr(s, by) / target)), default=sweep)
        rows = sweep.kept.at_pace(sweep.pace and sweep.pace * target / getattr(sweep, by))
    curve = rows.fit("head", options)
    if isinstance(curve, Absent):
        raise InputError(curve.reason, file=pump.results.source, place=sweep.name)
    return curve
