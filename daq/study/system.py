"""The pump on its system: where it works at each frequency, and how best to reach a flow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.pipes import Pipe
from analysis.system import Control, Duty, SystemCurve, compare_control, fit_system, operating_point
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, span
from daq.report.elements import Cell, Column, Fact, Section, Series, Style
from daq.results import Results
from daq.study.controlled_pump import Machine, machine_of
from daq.study.options import USUAL, StudyOptions
from daq.study.outcomes import Absent, attempt, plain
from daq.study.rows import Rows, joined
from daq.study.suction import viscosity
from daq.units import DisplayUnits, format_number

UNITS = {"flow": "m³/s", "head": "m", "resistance": "s²/m⁵", "frequency": "Hz", "speed": "rpm"}
UNITS |= {"power": "W", "specific_energy": "kWh/m³"}
_USUAL_RATIOS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)


@dataclass(frozen=True)
class Setting:
    frequency: float
    ratio: float
    duty: Duty | Absent


@dataclass(frozen=True)
class SystemStudy:
    """The computed system is the one used, if the bench describes one."""

    machine: Machine
    computed: SystemCurve | Absent
    measured: SystemCurve | Absent
    open_valve: Rows
    settings: tuple[Setting, ...]
    control: Control | Absent

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.machine.warnings

    def json(self) -> dict[str, Any]:
        machine = self.machine
        document = {
            "simulated": machine.simulated,
            "units": UNITS,
            "pump": {"frequency": machine.frequency, "speed": machine.speed, "head": machine.head},
            "power_of": machine.power and machine.power.name,
            "used": "computed" if self.computed else "measured",
            "computed": self.computed,
            "measured": self.measured,
            "open_valve_points": [
                dict(zip(("number", "flow", "head", "computed_head"), row, strict=True))
                for row in self._open_valve_rows()
            ],
            "operating_points": [
                {"frequency": each.frequency, **plain(each.duty)} for each in self.settings
            ],
            "control": self.control,
            "warnings": self.warnings,
        }
        described = dict(plain(document))
        if isinstance(self.control, Control):
            described["control"]["frequency"] = self._slowed_frequency(self.control)
        return described

    def _slowed_frequency(self, control: Control) -> float:
        return self.machine.frequency * control.slowed.speed_ratio

    def _open_valve_rows(self) -> list[tuple[int, float, float, float]]:
        rows = self.open_valve
        computed = rows["flow"] * math.nan
        if isinstance(self.computed, SystemCurve):
            computed = self.computed.at(rows["flow"])
        return list(zip(rows.numbers, rows["flow"], rows["head"], computed, strict=True))

    def sections(self, units: DisplayUnits | None = None) -> list[Section]:
        display = Display(units or DisplayUnits(), self.machine.simulated)
        return [self._system(display), self._operation(display), self._control(display)]

    def _system(self, display: Display) -> Section:
        facts, notes, title = [], [], _("System curve")
        if isinstance(self.computed, SystemCurve):
            facts.append(
                display.fact("head", self.computed.static_head, _("Static head, computed"))
            )
            notes.append(_("Operating points are on the computed curve."))
        if isinstance(self.measured, Absent):
            notes.append(self.measured.note(_("Measured")))
        else:
            facts.append(
                display.fact("head", self.measured.static_head, _("Static head, measured"))
            )
            per_unit = self.measured.resistance * display.units.unit("flow").factor ** 2
            unit = f"{display.symbol('head')}/({display.symbol('flow')})²"
            facts.append(Fact(_("K, measured"), display.number("head", per_unit), unit))
            notes.append(_("Each curve's largest flow is taken to be with the valve fully open."))
        headings: list[Heading] = [
            Column(_("Point"), decimals=0),
            "flow",
            "head",
            (_("Computed"), "head"),
        ]
        table = display.table(_("Open-valve points"), headings, self._open_valve_rows())
        charts = display.chart("system", title, "flow", "head", self._series(display))
        return Section(
            "system", title, tuple(facts), (table,) * bool(table.rows), charts, tuple(notes)
        )

    def _series(self, display: Display) -> list[Series]:
        head, series = self.machine.head, []
        flows, heads = span(head), head.at(span(head))
        for index, each in enumerate(self.settings):
            name = f"{format_number(each.frequency, 1)} Hz"
            scaled = flows * each.ratio, heads * each.ratio**2
            series.append(display.series(name, Style.LINE, "head", *scaled, index))
            if isinstance(duty := each.duty, Duty):
                series.append(
                    display.series("", Style.POINTS, "head", [duty.flow], [duty.head], index)
                )
        grid = np.linspace(0, 1.05 * flows[-1], 60)
        for name, system, style in (
            (_("System, computed"), self.computed, Style.LINE),
            (_("System, measured"), self.measured, Style.DASHED),
        ):
            if isinstance(system, SystemCurve):
                needed = system.at(grid)
                needed[needed > 1.15 * max(heads.max(), needed[1])] = np.nan
                series.append(display.series(name, style, "head", grid, needed))
        return [*series, display.points(_("Open-valve points"), self.open_valve, "head", None)]

    def _duty_headings(self) -> list[Heading]:
        power = self.machine.power.name if self.machine.power else "active_power"
        return ["frequency", "flow", "head", power, "specific_energy", (_("Flags"), None)]

    def _operation(self, display: Display) -> Section:
        title = _("Operating points")
        rows = [(each.frequency, *_duty_cells(each.duty)) for each in self.settings]
        table = display.table(title, self._duty_headings(), rows)
        lowest = min((each.ratio for each in self.settings if each.duty), default=1.0)
        notes = tuple(self.machine.power_notes(lowest))
        return Section("operating_points", title, tables=(table,), notes=notes)

    def _control(self, display: Display) -> Section:
        title, control = _("Throttling against speed control"), self.control
        if isinstance(control, Absent):
            return Section("control", title, notes=(control.note(),))
        rows = [
            (_("Throttled"), self.machine.frequency, *_duty_cells(control.throttled)),
            (_("Slowed"), self._slowed_frequency(control), *_duty_cells(control.slowed)),
        ]
        facts = (
            display.fact("head", control.valve_loss, _("Head lost in the valve")),
            display.fact(FRACTION, control.saving, _("Energy saved")),
        )
        table = display.table(title, [(_("Control"), None), *self._duty_headings()], rows)
        notes = tuple(self.machine.power_notes(control.slowed.speed_ratio))
        return Section("control", title, facts, (table,), notes=notes)


def _duty_cells(duty: Duty | Absent) -> tuple[Cell, ...]:
    if isinstance(duty, Absent):
        return None, None, None, None, duty.reason
    flags = [_("extrapolated")] * duty.extrapolated + [_("the curves cross twice")] * duty.ambiguous
    return duty.flow, duty.head, duty.power, duty.specific_energy, ", ".join(flags)


def computed_system(bench: Bench, static_head: float | None = None) -> SystemCurve | Absent:
    """From the bench's [system]; `static_head` replaces its own, and leaves the losses alone."""
    keys, setup = bench.sections.system, bench.setup
    if keys is None or not (keys.pipes or keys.flow):
        return Absent(_("the bench's [system] has neither pipes nor a known point"))
    resistance = (keys.head - keys.static_head) / keys.flow**2 if keys.flow and keys.head else 0.0
    pipes = tuple(Pipe(**pipe.model_dump()) for pipe in keys.pipes)
    static = keys.static_head if static_head is None else static_head
    return SystemCurve(static, resistance, pipes, viscosity(setup), setup.gravity, keys.friction)


def stated_static_head(bench: Bench, given: float | None) -> float | None:
    keys = bench.sections.system
    stated = keys.static_head if keys and "static_head" in keys.model_fields_set else None
    return stated if given is None else given


def study_system(
    source: Results | Bench,
    options: StudyOptions = USUAL,
    *,
    label: str | None = None,
    static_head: float | None = None,
    frequencies: Sequence[float] = (),
    flow: float | None = None,
) -> SystemStudy:
    """The pump is a test's, or a bench's catalogue. `flow` is the one to be reached."""
    machine = machine_of(source, options, label)
    computed = computed_system(machine.bench, static_head)
    points = _open_valve_points(machine)
    static = stated_static_head(machine.bench, static_head)
    measured = attempt(fit_system, points["flow"], points["head"], static)
    system = computed or measured
    if isinstance(system, Absent):
        cause = _(
            "there is no system curve: describe [system] in the bench; to measure it, {reason}"
        )
        raise InputError(cause.format(reason=system.reason))
    settings = tuple(_setting(machine, system, *each) for each in _settings(machine, frequencies))
    control: Control | Absent = Absent(_("no target flow is given"))
    if flow is not None:
        control = attempt(compare_control, machine.head, system, flow, machine.power)
    return SystemStudy(machine, computed, measured, points, settings, control)


def _setting(machine: Machine, system: SystemCurve, frequency: float, ratio: float) -> Setting:
    duty = attempt(operating_point, machine.head, system, ratio, machine.power)
    if isinstance(duty, Duty) and (loaded := machine.ratio_under_load(frequency, duty.flow)):
        ratio, duty = loaded, attempt(operating_point, machine.head, system, loaded, machine.power)
    return Setting(frequency, ratio, duty)


def _settings(machine: Machine, frequencies: Sequence[float]) -> list[tuple[float, float]]:
    """Frequencies with their speed ratios: those asked for, those tested, or tenths of full."""
    if frequencies:
        return [(frequency, frequency / machine.frequency) for frequency in frequencies]
    sweeps = machine.family.sweeps if machine.family else ()
    ratios = [machine.ratio_of(sweep) for sweep in sweeps if sweep.pace]
    if len(ratios) > 1:
        tested = zip((sweep for sweep in sweeps if sweep.pace), ratios, strict=True)
        return [(sweep.frequency or ratio * machine.frequency, ratio) for sweep, ratio in tested]
    return [(ratio * machine.frequency, ratio) for ratio in _USUAL_RATIOS]


def _open_valve_points(machine: Machine) -> Rows:
    """Each sweep's largest flow, unless its step asked for a flow, and so for a throttled valve."""
    found = []
    for sweep in machine.family.sweeps if machine.family else ():
        rows = sweep.rows.delivering()
        rows = rows.where(not point.excluded for point in rows.points)
        rows = rows.where((rows["flow"] > 0) & (rows["head"] > 0))
        rows = rows.where(rows["flow"] == rows["flow"].max(initial=0))
        found.append(rows.where(not p.capture or p.capture.flow is None for p in rows.points))
    return joined(found)
