"""A pump to be controlled: its head and power at any speed, from a test or from the catalogue."""

import math
from dataclasses import dataclass

from analysis.catalogue import CatalogueCurves
from analysis.curves import Curve
from analysis.grouping import GroupBy
from analysis.point.evaluation import evaluate_point
from analysis.variable_speed import (
    PowerCurve,
    catalogue_head_and_power,
    power_correction,
    speed_under_load,
    supply_frequency,
)
from daq.bench import Bench
from daq.errors import InputError
from daq.results import Results
from daq.study.messages import (
    misfit_notes,
    notice,
    refusal,
)
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent
from daq.study.selection import CurveSet, Sweep
from daq.study.tested_pumps import tested_pumps
from daq.units import quantity_name


@dataclass(frozen=True)
class ControlledPump:
    """A pump's curves at full speed.

    Full speed is `frequency`: the fastest tested, or the catalogue's.
    """

    bench: Bench
    head: Curve
    power: PowerCurve | None
    frequency: float
    speed: float | None
    curve_set: CurveSet | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()

    def ratio_of(self, sweep: Sweep) -> float:
        top = self.curve_set.fastest.reference_speed if self.curve_set else None
        return sweep.reference_speed / top if sweep.reference_speed and top else 1.0

    def ratio_under_load(self, frequency: float, flow: float) -> float | None:
        """The speed ratio at this flow, if the frequency was tested: slip grows with the load."""
        for sweep in self.curve_set.sweeps if self.curve_set else ():
            if sweep.by is GroupBy.SPEED or sweep.frequency != frequency:
                continue
            speed = speed_under_load(sweep.kept["flow"], sweep.kept.reference_speeds, flow)
            if speed and sweep.reference_speed:
                return self.ratio_of(sweep) * speed / sweep.reference_speed
        return None


def controlled_pump(
    source: Results | Bench, options: StudyOptions, label: str | None
) -> ControlledPump:
    """The pump of a test, or of a bench's catalogue."""
    if isinstance(source, Bench):
        return _from_catalogue(source)
    first, *others = tested_pumps([source], options, label)
    curve_set, setup = first.curve_set, source.bench.setup
    head = curve_set.at_full_speed.fit("head", options)
    if isinstance(head, Absent):
        raise InputError(
            head.reason, code=head.reason.code, file=source.source, place=quantity_name("head")
        )
    top, rated = curve_set.fastest, setup.motor.driven_speed or setup.pump.rated_speed
    warnings = [*first.warnings, *misfit_notes(head)]
    if others:
        warnings.append(notice("first_label_used", label=curve_set.label))
    return ControlledPump(
        bench=source.bench,
        head=head,
        power=_measured_power(curve_set, options),
        frequency=top.frequency or supply_frequency(top.speed, rated, setup.motor.rated_frequency),
        speed=top.speed,
        curve_set=curve_set,
        simulated=source.simulated,
        warnings=tuple(warnings),
    )


def _measured_power(curve_set: CurveSet, options: StudyOptions) -> PowerCurve | None:
    top = curve_set.fastest
    rows = top.kept.at_speed(top.reference_speed)
    name = rows.first_of("active_power", "shaft_power")
    if not name or isinstance(curve := rows.fit(name, options), Absent):
        return None
    corrections = {1.0: 1.0}
    for sweep in curve_set.sweeps:
        if (
            top.reference_speed
            and sweep.reference_speed
            and sweep.reference_speed < top.reference_speed
        ):
            slower = sweep.kept.delivering().at_speed(top.reference_speed)
            if correction := power_correction(curve, slower["flow"], slower[name]):
                corrections[sweep.reference_speed / top.reference_speed] = correction
    ratios = tuple(sorted(corrections))
    return PowerCurve(name, curve, ratios, tuple(corrections[ratio] for ratio in ratios))


def _from_catalogue(bench: Bench) -> ControlledPump:
    setup = bench.setup
    catalogue, stated = CatalogueCurves.from_setup(setup), setup.pump.catalogue
    speed = setup.pump.rated_speed or (stated and stated.speed) or setup.motor.driven_speed
    if not (catalogue and catalogue.has_head and speed):
        raise refusal("no_pump_curve")
    low, high = catalogue.flow_range(speed)
    if not low < high < math.inf:
        raise refusal("catalogue_without_end")
    density = evaluate_point({}, setup).values["density"]
    head, power = catalogue_head_and_power(catalogue, speed, density)
    return ControlledPump(
        bench=bench, head=head, power=power, frequency=setup.motor.rated_frequency, speed=speed
    )
