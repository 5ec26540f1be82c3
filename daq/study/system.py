"""The pump on its system: where it works at each frequency, and how best to reach a flow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analysis.pipes import Pipe
from analysis.suction import viscosity
from analysis.system import Control, Duty, SystemCurve, compare_control, fit_system, operating_point
from daq.bench import Bench
from daq.results import Results
from daq.results.assumptions import Assumption
from daq.study.assumptions import of_control
from daq.study.controlled_pump import ControlledPump, controlled_pump
from daq.study.json_form import json_object, json_value
from daq.study.messages import (
    refusal,
)
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent, attempt
from daq.study.reportable import Reportable
from daq.study.rows import Rows, joined

UNITS = {"flow": "m³/s", "head": "m", "resistance": "s²/m⁵", "frequency": "Hz", "speed": "rpm"}
UNITS |= {"power": "W", "specific_energy": "kWh/m³"}
_USUAL_RATIOS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)


@dataclass(frozen=True)
class Setting:
    """A drive frequency, its speed ratio, and the operating point there."""

    frequency: float
    ratio: float
    duty: Duty | Absent


@dataclass(frozen=True)
class SystemStudy(Reportable):
    """A pump on its system. The computed system is used, if the bench describes one."""

    pump: ControlledPump
    computed: SystemCurve | Absent
    measured: SystemCurve | Absent
    open_valve: Rows
    settings: tuple[Setting, ...]
    control: Control | Absent
    assumptions: tuple[Assumption, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.pump.warnings

    def json(self) -> dict[str, Any]:
        pump = self.pump
        document = {
            "simulated": pump.simulated,
            "units": UNITS,
            "pump": {"frequency": pump.frequency, "speed": pump.speed, "head": pump.head},
            "power_of": pump.power and pump.power.name,
            "used": "computed" if self.computed else "measured",
            "computed": _system_json(self.computed),
            "measured": _system_json(self.measured),
            "open_valve_points": [
                dict(zip(("number", "flow", "head", "computed_head"), row, strict=True))
                for row in self.open_valve_rows()
            ],
            "operating_points": [
                {"frequency": each.frequency, **_duty_json(each.duty)} for each in self.settings
            ],
            "control": self._control_json(),
            "warnings": self.warnings,
            "assumptions": [each.json() for each in self.assumptions],
        }
        return dict(json_value(document))

    def _control_json(self) -> Any:
        if isinstance(control := self.control, Absent):
            return json_value(control)
        return {
            "throttled": _duty_json(control.throttled),
            "slowed": _duty_json(control.slowed),
            **json_object(control, "valve_loss", "saving"),
            "frequency": self.slowed_frequency(control),
        }

    def slowed_frequency(self, control: Control) -> float:
        return self.pump.frequency * control.slowed.speed_ratio

    def open_valve_rows(self) -> list[tuple[int, float, float, float]]:
        rows = self.open_valve
        computed = rows["flow"] * math.nan
        if isinstance(self.computed, SystemCurve):
            computed = self.computed.at(rows["flow"])
        return list(zip(rows.numbers, rows["flow"], rows["head"], computed, strict=True))


def _system_json(system: SystemCurve | Absent) -> Any:
    if isinstance(system, Absent):
        return json_value(system)
    fittings = "fittings_length", "fittings_diameters", "fittings_k"
    pipe_keys = "length", "bore", "roughness", *fittings, "hazen_williams", "equivalent_length"
    return {
        **json_object(system, "static_head", "resistance"),
        "pipes": [json_object(pipe, *pipe_keys) for pipe in system.pipes],
        **json_object(system, "viscosity", "gravity", "friction"),
    }


def _duty_json(duty: Duty | Absent) -> Any:
    return json_object(
        duty, "flow", "head", "speed_ratio", "extrapolated", "power", "ambiguous", "specific_energy"
    )


def computed_system(bench: Bench, static_head: float | None = None) -> SystemCurve | Absent:
    """From the bench's [system]; `static_head` replaces its own, and leaves the losses alone."""
    keys, setup = bench.sections.system, bench.setup
    if keys is None or not (keys.pipes or keys.flow):
        return absent("no_system")
    resistance = (keys.head - keys.static_head) / keys.flow**2 if keys.flow and keys.head else 0.0
    pipes = tuple(Pipe(**pipe.model_dump()) for pipe in keys.pipes)
    static = keys.static_head if static_head is None else static_head
    return SystemCurve(
        static_head=static,
        resistance=resistance,
        pipes=pipes,
        viscosity=viscosity(setup),
        gravity=setup.gravity,
        friction=keys.friction,
    )


def stated_static_head(bench: Bench, given: float | None) -> float | None:
    keys = bench.sections.system
    stated = keys.static_head if keys and "static_head" in keys.model_fields_set else None
    return stated if given is None else given


def study_system(
    source: Results | Bench,
    options: StudyOptions = DEFAULT_OPTIONS,
    *,
    label: str | None = None,
    static_head: float | None = None,
    frequencies: Sequence[float] = (),
    flow: float | None = None,
) -> SystemStudy:
    """Find where a pump works on its system, and how best to reach `flow`.

    The pump is a test's, or a bench's catalogue.
    """
    pump = controlled_pump(source, options, label)
    computed = computed_system(pump.bench, static_head)
    points = _open_valve_points(pump)
    static = stated_static_head(pump.bench, static_head)
    measured = attempt(fit_system, points["flow"], points["head"], static)
    system = computed or measured
    if isinstance(system, Absent):
        raise refusal("no_system_curve", reason=system.reason)
    settings = tuple(_setting(pump, system, *each) for each in _settings(pump, frequencies))
    control: Control | Absent = absent("no_target_flow")
    if flow is not None:
        control = attempt(compare_control, pump.head, system, flow, pump.power)
    return SystemStudy(
        pump=pump,
        computed=computed,
        measured=measured,
        open_valve=points,
        settings=settings,
        control=control,
        assumptions=of_control(pump, source, static_head, "operating_points"),
    )


def _setting(pump: ControlledPump, system: SystemCurve, frequency: float, ratio: float) -> Setting:
    duty = attempt(operating_point, pump.head, system, ratio, pump.power)
    if isinstance(duty, Duty) and (loaded := pump.ratio_under_load(frequency, duty.flow)):
        ratio, duty = loaded, attempt(operating_point, pump.head, system, loaded, pump.power)
    return Setting(frequency, ratio, duty)


def _settings(pump: ControlledPump, frequencies: Sequence[float]) -> list[tuple[float, float]]:
    """Frequencies with their speed ratios: those asked for, those tested, or tenths of full."""
    if frequencies:
        return [(frequency, frequency / pump.frequency) for frequency in frequencies]
    sweeps = pump.curve_set.sweeps if pump.curve_set else ()
    ratios = [pump.ratio_of(sweep) for sweep in sweeps if sweep.reference_speed]
    if len(ratios) > 1:
        tested = zip((sweep for sweep in sweeps if sweep.reference_speed), ratios, strict=True)
        return [(sweep.frequency or ratio * pump.frequency, ratio) for sweep, ratio in tested]
    return [(ratio * pump.frequency, ratio) for ratio in _USUAL_RATIOS]


def _open_valve_points(pump: ControlledPump) -> Rows:
    """Each sweep's largest flow, unless its step asked for a flow, and so for a throttled valve."""
    found = []
    for sweep in pump.curve_set.sweeps if pump.curve_set else ():
        rows = sweep.rows.delivering()
        rows = rows.where(not point.excluded for point in rows.points)
        rows = rows.where((rows["flow"] > 0) & (rows["head"] > 0))
        rows = rows.where(rows["flow"] == rows["flow"].max(initial=0))
        found.append(rows.where(not p.capture or p.capture.flow is None for p in rows.points))
    return joined(found)
