"""Each sweep's fitted curves and best efficiency point."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.catalogue import CatalogueCurves
from analysis.curves import Curve, Regression
from analysis.inputs import Setup
from analysis.performance import BestPoint, best_point, rises
from analysis.similarity import specific_speed
from daq.i18n import _
from daq.report.display import Display, Heading, span, yes_or_no
from daq.report.elements import Chart, Column, Section, Series, Style, Table
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, attempt, plain
from daq.study.rows import EFFICIENCIES, misfit_notes
from daq.study.selection import Selection, Sweep, arrangement_of
from daq.units import quantity_name

FITTED = ("head", *EFFICIENCIES, "shaft_power", "active_power")


@dataclass(frozen=True)
class FittedSweep:
    """`best` is the peak of the efficiency named by `best_of`."""

    sweep: Sweep
    fits: Mapping[str, Curve | Absent]
    best_of: str | None
    best: BestPoint | Absent
    specific_speed: float | None

    def json(self) -> dict[str, Any]:
        sweep = self.sweep
        return {
            **{key: getattr(sweep, key) for key in ("name", "label", "frequency", "speed")},
            "points": list(sweep.kept.numbers),
            "left_out": list(sweep.left_out.numbers),
            "fits": plain(self.fits),
            "best_point": plain(self.best) | {"of": self.best_of},
            "specific_speed": self.specific_speed,
        }


def fit_sweep(sweep: Sweep, setup: Setup, options: StudyOptions) -> FittedSweep:
    """As measured: a sweep at one frequency keeps the small fall in speed that slip gives it."""
    fits = {name: sweep.kept.fit(name, options) for name in FITTED if sweep.rows.has(name)}
    best_of = sweep.rows.first_of(*EFFICIENCIES)
    head, efficiency = fits.get("head"), fits.get(best_of or "")
    best: BestPoint | Absent
    if isinstance(head, Curve) and isinstance(efficiency, Curve):
        best = attempt(best_point, head, efficiency)
    else:
        best = Absent(_("there is no efficiency curve"))
    speed = None
    if (
        isinstance(best, BestPoint)
        and best.bracketed
        and sweep.speed
        and not arrangement_of(sweep.label)
        and min(best.flow, best.head) > 0
    ):
        speed = specific_speed(best.flow, best.head, sweep.speed, setup.pump.stages)
    return FittedSweep(sweep, fits, best_of, best, speed)


@dataclass(frozen=True)
class Curves:
    sweeps: tuple[FittedSweep, ...]
    catalogue: CatalogueCurves | None

    @staticmethod
    def of(selection: Selection, setup: Setup, options: StudyOptions) -> "Curves":
        fitted = tuple(fit_sweep(sweep, setup, options) for sweep in selection.sweeps)
        return Curves(fitted, CatalogueCurves.from_setup(setup))

    def json(self) -> list[dict[str, Any]]:
        return [each.json() for each in self.sweeps]

    def section(self, display: Display) -> Section:
        charts = [c for name in (*FITTED, "specific_energy") for c in self._chart(name, display)]
        table = self._equations(display)
        notes = list(dict.fromkeys(note for each in self.sweeps for note in _notes(each)))
        if not charts:
            notes.append(_("No point in use has a flow and a head or a power."))
        tables = (table,) if table.rows else ()
        return Section("curves", _("Curves"), (), tables, tuple(charts), tuple(notes))

    def _equations(self, display: Display) -> Table:
        headings: list[Heading] = [
            (_("Curve"), None),
            (_("Quantity"), None),
            (_("Equation, Q in {unit}").format(unit=display.symbol("flow")), None),
            Column("R²", decimals=4),
            Column(_("RMS residual")),
            (_("From"), "flow"),
            (_("To"), "flow"),
        ]
        rows = [
            (
                each.sweep.name,
                display.units.heading(name),
                display.equation(fit, name),
                fit.r_squared if isinstance(fit, Regression) else None,
                display.number(name, fit.rmse) if isinstance(fit, Regression) else None,
                *fit.valid_range,
            )
            for each in self.sweeps
            for name, fit in each.fits.items()
            if isinstance(fit, Curve)
        ]
        return display.table(_("Fitted curves"), headings, rows)

    def _chart(self, name: str, display: Display) -> tuple[Chart, ...]:
        series: list[Series] = []
        for each in self.sweeps:
            sweep = each.sweep
            series += display.curve(each.fits.get(name), name, sweep.index)
            series.append(display.points(sweep.name, sweep.kept, name, sweep.index))
            series.append(display.points(_("Left out"), sweep.left_out, name, None, Style.LEFT_OUT))
        if any(each.y for each in series):
            series += self._promised(name, display)
        return display.chart(name, quantity_name(name), "flow", name, series)

    def _promised(self, name: str, display: Display) -> list[Series]:
        """The catalogue at the speed of the first sweep, within its own range."""
        sweep, head = self.sweeps[0].sweep, self.sweeps[0].fits.get("head")
        if not (self.catalogue and sweep.speed and isinstance(head, Curve)):
            return []
        curve = {"head": self.catalogue.head, "pump_efficiency": self.catalogue.efficiency}.get(
            name
        )
        if curve is None or arrangement_of(sweep.label):
            return []
        flows = np.clip(span(head), *self.catalogue.flow_range(sweep.speed))
        title = _("Catalogue, {speed:.0f} rpm").format(speed=sweep.speed)
        return [display.series(title, Style.DASHED, name, flows, curve(flows, sweep.speed))]

    def best_section(self, display: Display) -> Section:
        found = [(each, each.best) for each in self.sweeps if isinstance(each.best, BestPoint)]
        title = _("Best efficiency point")
        if not found:
            reason = next(
                (each.best for each in self.sweeps if isinstance(each.best, Absent)), None
            )
            absent = reason if reason is not None else Absent(_("there is no efficiency curve"))
            return Section("best_point", title, notes=(absent.note(),))
        name = found[0][0].best_of or EFFICIENCIES[0]
        headings: list[Heading] = [(_("Curve"), None), "flow", "head", name, (_("Bracketed"), None)]
        rows = [
            (e.sweep.name, b.flow, b.head, b.efficiency, yes_or_no(b.bracketed), e.specific_speed)
            for e, b in found
            if e.best_of == name
        ]
        table = display.table(title, [*headings, Column(_("Specific speed"), decimals=1)], rows)
        notes = [_("Specific speed is n·√Q/H^0.75, in rpm, m³/s and m per stage.")]
        if not all(best.bracketed for _each, best in found):
            notes.append(
                _("Where it is not bracketed, the best point may lie outside the flows measured.")
            )
        return Section("best_point", title, (), (table,), notes=tuple(notes))


def _notes(fitted: FittedSweep) -> list[str]:
    name, head = fitted.sweep.name, fitted.fits.get("head")
    notes = [fit.note(name) for fit in fitted.fits.values() if isinstance(fit, Absent)]
    notes += misfit_notes(head)
    if isinstance(head, Curve) and rises(head):
        notes.append(_("Head rises with flow on part of a curve; the pump may be unstable there."))
    if any(isinstance(fit, Regression) and not fit.freedom for fit in fitted.fits.values()):
        words = _("{curve}: with no point to spare, the fit has no band and its R² means nothing.")
        notes.append(words.format(curve=name))
    return notes
