"""The pump on its system: where it works at each frequency, and how best to reach a flow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from analysis.curves import Array
from analysis.suction import viscosity
from analysis.system import Control, Duty, SystemCurve, compare_control, fit_system, operating_point
from analysis.variable_speed import SpeedMap, power_between, tested_frequency
from daq.bench import Bench
from daq.errors import Notice
from daq.results import Results
from daq.results.assumptions import Assumption
from daq.study.assumptions import joined as joined_assumptions, of_control, of_system
from daq.study.controlled_pump import ControlledPump, controlled_pump
from daq.study.json_form import json_object, json_value
from daq.study.messages import notice, refusal
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent, attempt
from daq.study.reportable import Reportable
from daq.study.rows import Rows, joined
from daq.study.selection import Sweep

UNITS = {"flow": "m³/s", "head": "m", "resistance": "s²/m⁵", "frequency": "Hz", "speed": "rpm"}
UNITS |= {"power": "W", "specific_energy": "kWh/m³"}
_USUAL_RATIOS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)
_CURVE_POINTS = 11
# A frequency that is asked for is a tested one if it is within this share of it.
_SAME_SETTING = 0.002
# With no flow to go by, a system curve runs until its narrowest pipe has this velocity, in m/s.
_HIGHEST_VELOCITY = 3.0


@dataclass(frozen=True)
class Setting:
    """A frequency and the operating point there. `point` is its number, if it is a reading."""

    frequency: float
    ratio: float
    duty: Duty | Absent
    point: int | None = None


@dataclass(frozen=True)
class SystemStudy(Reportable):
    """A system, and a pump on it if there is one.

    `used` is the computed system if the bench describes one, and otherwise the measured one.
    `flow` is the one asked for, and `slowed_frequency` reaches it with the valve open.
    """

    pump: ControlledPump | None
    computed: SystemCurve | Absent
    measured: SystemCurve | Absent
    used: SystemCurve
    open_valve: Rows
    settings: tuple[Setting, ...]
    control: Control | Absent
    flows: Array
    assumptions: tuple[Assumption, ...] = ()
    flow: float | None = None
    slowed_frequency: float | None = None
    static_is_stated: bool = False
    simulated: bool = False
    warnings: tuple[Notice, ...] = ()

    @property
    def power_of(self) -> str | None:
        if self.pump and self.pump.power:
            return self.pump.power.name
        return self.open_valve.first_of("active_power", "shaft_power")

    def json(self) -> dict[str, Any]:
        pump = self.pump
        document = {
            "simulated": self.simulated,
            "units": UNITS,
            "pump": json_object(
                pump, "frequency", "speed", head=pump.head if pump and pump.head_is_known else None
            ),
            "power_of": self.power_of,
            "used": "computed" if self.computed else "measured",
            "computed": _system_json(self.computed),
            "measured": _system_json(self.measured),
            "curve": [{"flow": flow, "head": self.used.head(flow)} for flow in self.flows],
            "needed_head": self.flow and self.used.head(self.flow),
            "open_valve_points": [
                dict(zip(("number", "flow", "head", "computed_head"), row, strict=True))
                for row in self.open_valve_rows()
            ],
            "operating_points": [
                {"frequency": each.frequency, **_duty_json(each.duty), "point": each.point}
                for each in self.settings
            ],
            "control": self._control_json(),
            "warnings": self.warnings,
            "assumptions": [each.json() for each in self.assumptions],
        }
        return dict(json_value(document))

    def _control_json(self) -> Any:
        if isinstance(control := self.control, Absent):
            return json_value(control) | {"frequency": self.slowed_frequency}
        return {
            "throttled": _duty_json(control.throttled),
            "slowed": _duty_json(control.slowed),
            **json_object(control, "valve_loss", "saving"),
            "frequency": self.slowed_frequency,
        }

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
        "pipes": [
            json_object(
                pipe, *pipe_keys, fittings=[{"name": name, "count": n} for name, n in pipe.fittings]
            )
            for pipe in system.pipes
        ],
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
    return SystemCurve(
        static_head=stated_static_head(bench, static_head) or 0.0,
        resistance=keys.resistance,
        pipes=tuple(pipe.pipe for pipe in keys.pipes),
        viscosity=viscosity(setup),
        gravity=setup.gravity,
        friction=keys.friction,
    )


def stated_static_head(bench: Bench, given: float | None) -> float | None:
    keys = bench.sections.system
    return keys.stated_static_head if keys and given is None else given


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

    The pump is a test's, or a bench's catalogue. A bench with none gives the system curve alone.
    """
    bench = source if isinstance(source, Bench) else source.bench
    computed, static = computed_system(bench, static_head), stated_static_head(bench, static_head)
    if source is bench and isinstance(computed, SystemCurve) and not bench.setup.pump.catalogue:
        return SystemStudy(
            pump=None,
            computed=computed,
            measured=absent("no_pump_curve"),
            used=computed,
            open_valve=Rows(()),
            settings=(),
            control=absent("no_pump_curve"),
            flows=_round_flows(_largest_flow(bench, computed, flow)),
            flow=flow,
            static_is_stated=static is not None,
            assumptions=joined_assumptions(of_system(bench, static_head, "head")),
        )
    pump = controlled_pump(source, options, label)
    points = joined(map(_open_valve_point, _sweeps(pump)))
    measured = attempt(fit_system, points["flow"], points["head"], static)
    system = computed or measured
    if isinstance(system, Absent):
        raise refusal("no_system_curve", reason=system.reason)
    warnings = [notice("one_valve_position")] if computed and not pump.head_is_known else []
    operation = _Operation(pump, system, is_measured=not computed)
    control, slowed_frequency = operation.control(flow)
    return SystemStudy(
        pump=pump,
        computed=computed,
        measured=measured,
        used=system,
        open_valve=points,
        settings=tuple(map(operation.setting, frequencies or _usual_frequencies(pump))),
        control=control,
        assumptions=of_control(pump, source, static_head, "operating_points"),
        flows=_round_flows(pump.head.valid_range[1]),
        flow=flow,
        slowed_frequency=slowed_frequency,
        static_is_stated=static is not None,
        simulated=pump.simulated,
        warnings=(*pump.warnings, *warnings),
    )


class _Operation:
    """A pump on a system. If that `is_measured`, the open-valve readings are points of both."""

    def __init__(self, pump: ControlledPump, system: SystemCurve, *, is_measured: bool) -> None:
        self._pump, self._system, self._is_measured = pump, system, is_measured
        self._speeds = self._speed_map()

    def setting(self, frequency: float) -> Setting:
        pump, ratio = self._pump, partial(self._speeds.ratio, frequency)
        if reading := self._reading(frequency):
            return reading
        duty: Duty | Absent = absent("one_valve_position")
        if pump.head_is_known or self._is_measured:
            duty = attempt(operating_point, pump.head, self._system, ratio, pump.power)
        if isinstance(duty, Duty):
            duty = self._with_power(duty, frequency)
            tested = [pump.frequency_of(sweep) for sweep in _sweeps(pump)]
            if not (pump.head_is_known or min(tested) <= frequency <= max(tested)):
                duty = replace(duty, extrapolated=True)
        loaded = duty.speed_ratio if isinstance(duty, Duty) else frequency / pump.frequency
        return Setting(frequency, loaded, duty)

    def control(self, flow: float | None) -> tuple[Control | Absent, float | None]:
        """Throttling against speed control, and the frequency that gives `flow`."""
        pump = self._pump
        if flow is None:
            return absent("no_target_flow"), None
        if not (pump.head_is_known or self._is_measured):
            return absent("one_valve_position"), None
        full = float(self._speeds.ratio(pump.frequency, np.array(flow)))
        control = attempt(compare_control, pump.head, self._system, flow, pump.power, full)
        if isinstance(control, Absent):
            return control, None
        frequency = self._speeds.frequency(control.slowed.speed_ratio, flow)
        control = replace(control, slowed=self._with_power(control.slowed, frequency))
        return control if pump.head_is_known else absent("one_valve_position"), frequency

    def _with_power(self, duty: Duty, frequency: float) -> Duty:
        """With no curve of power, that of an open valve lies between the tested frequencies'."""
        if duty.power is not None:
            return duty
        read = (self._reading(self._pump.frequency_of(each)) for each in _sweeps(self._pump))
        known = [
            (each.frequency, each.duty.power)
            for each in read
            if each and isinstance(each.duty, Duty) and each.duty.power and each.duty.power > 0
        ]
        return replace(duty, power=power_between(known, frequency))

    def _reading(self, frequency: float) -> Setting | None:
        """The open-valve point at this frequency, if the measured system is the one in use."""
        pump = self._pump
        for sweep in _sweeps(pump) if self._is_measured else ():
            rows = _open_valve_point(sweep)
            if rows and math.isclose(pump.frequency_of(sweep), frequency, rel_tol=_SAME_SETTING):
                point = rows.points[0]
                name = (
                    pump.power.name if pump.power else rows.first_of("active_power", "shaft_power")
                )
                flow, head = float(rows["flow"][0]), float(rows["head"][0])
                ratio = float(self._ratios(sweep, rows)[0])
                duty = Duty(flow, head, ratio, False, point.value(name or ""))
                return Setting(frequency, ratio, duty, point.number)
        return None

    def _ratios(self, sweep: Sweep, rows: Rows) -> Array:
        return self._pump.ratio_of(sweep) * rows.reference_speeds / (sweep.reference_speed or 1)

    def _speed_map(self) -> SpeedMap:
        pump, tested = self._pump, []
        for sweep in _sweeps(pump):
            last, through = _open_valve_point(sweep), None
            if last and (self._is_measured or last.numbers[0] in sweep.kept.numbers):
                flow, head = float(last["flow"][0]), float(last["head"][0])
                through = flow, self._system.head(flow) if self._is_measured else head
            flows, ratios = sweep.kept["flow"], self._ratios(sweep, sweep.kept)
            if each := tested_frequency(
                pump.frequency_of(sweep), flows, ratios, pump.head, through
            ):
                tested.append(each)
        return SpeedMap(pump.frequency, tuple(tested))


def _sweeps(pump: ControlledPump) -> list[Sweep]:
    sweeps = pump.curve_set.sweeps if pump.curve_set else ()
    return [sweep for sweep in sweeps if sweep.reference_speed]


def _usual_frequencies(pump: ControlledPump) -> list[float]:
    """Those tested, or else tenths of the full one."""
    tested = [pump.frequency_of(sweep) for sweep in _sweeps(pump)]
    return tested if len(tested) > 1 else [ratio * pump.frequency for ratio in _USUAL_RATIOS]


def _open_valve_point(sweep: Sweep) -> Rows:
    """A sweep's largest flow, unless its step asked for a flow, and so for a throttled valve."""
    rows = sweep.rows.delivering()
    rows = rows.where(not point.excluded for point in rows.points)
    rows = rows.where((rows["flow"] > 0) & (rows["head"] > 0) & (rows.reference_speeds > 0))
    rows = rows.where(rows["flow"] == rows["flow"].max(initial=0))
    return rows.where(not p.capture or p.capture.flow is None for p in rows.points)


def _largest_flow(bench: Bench, system: SystemCurve, asked: float | None) -> float:
    """How far to draw a system curve that has no pump."""
    keys = bench.sections.system
    if known := asked or (keys and keys.flow) or bench.sections.pump.rated_flow:
        return 1.25 * known
    return _HIGHEST_VELOCITY / max(pipe.velocity(1.0) for pipe in system.pipes)


def _round_flows(largest: float) -> Array:
    """From zero to `largest` or just beyond, in m³/s, by round steps of m³/h."""
    least = 3600 * largest / (_CURVE_POINTS - 1)
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(each * decade for each in (1, 2, 5, 10) if each * decade >= least) / 3600
    return step * np.arange(math.ceil(largest / step - 1e-9) + 1.0)
