"""A pump to be controlled: its head and power at any speed, from a test or from the catalogue."""

import math
from dataclasses import dataclass

from analysis.catalogue import CatalogueCurves
from analysis.curves import Curve, finite_pairs, merge_repeats
from analysis.grouping import GroupBy
from analysis.point.evaluation import evaluate_point
from analysis.variable_speed import (
    PowerCurve,
    catalogue_head_and_power,
    open_valve_curve,
    power_correction,
    supply_frequency,
    usual_curve,
)
from daq.bench import Bench
from daq.errors import InputError, Notice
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

# Points that do not reach down to this share of the largest flow cannot show a curve's bend.
_NARROW = 0.4
# A frequency this many times the one that the speed implies is more than slip can explain.
_BEYOND_SLIP = 1.25


@dataclass(frozen=True)
class ControlledPump:
    """A pump's curves at full speed.

    Full speed is `frequency`: the fastest tested, or the catalogue's. Unless `head_is_known`,
    the test is of one valve position, and `head` only serves to pass between its points.
    `results` and `curve_set` are the test's; a catalogue has neither.
    """

    bench: Bench
    head: Curve
    power: PowerCurve | None
    frequency: float
    speed: float | None
    curve_set: CurveSet | None = None
    simulated: bool = False
    warnings: tuple[Notice, ...] = ()
    head_is_known: bool = True
    results: Results | None = None

    def ratio_of(self, sweep: Sweep) -> float:
        top = self.curve_set.fastest.reference_speed if self.curve_set else None
        return sweep.reference_speed / top if sweep.reference_speed and top else 1.0

    def frequency_of(self, sweep: Sweep) -> float:
        """A sweep's own frequency, unless that is the mains', read at the drive's input."""
        implied = self.ratio_of(sweep) * self.frequency
        if not sweep.frequency:
            return implied
        is_mains = sweep.by is GroupBy.SPEED and sweep.frequency == self.frequency
        return implied if is_mains or sweep.frequency > _BEYOND_SLIP * implied else sweep.frequency


def controlled_pump(
    source: Results | Bench, options: StudyOptions, label: str | None
) -> ControlledPump:
    """The pump of a test, or of a bench's catalogue."""
    if isinstance(source, Bench):
        return _from_catalogue(source)
    first, *others = tested_pumps([source], options, label)
    curve_set, setup = first.curve_set, source.bench.setup
    head, head_is_known = _head_curve(curve_set, options)
    if isinstance(head, Absent):
        raise InputError(
            head.reason, code=head.reason.code, file=source.source, place=quantity_name("head")
        )
    top, rated = curve_set.fastest, setup.motor.driven_speed or setup.pump.rated_speed
    warnings = [*first.warnings, *(misfit_notes(head) if head_is_known else ())]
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
        head_is_known=head_is_known,
        results=source,
    )


def _head_curve(curve_set: CurveSet, options: StudyOptions) -> tuple[Curve | Absent, bool]:
    """The curve at full speed, and whether the test shows it."""
    rows = curve_set.at_full_speed
    flows, heads = finite_pairs(rows["flow"], rows["head"])
    swept = any(
        len(merge_repeats(*finite_pairs(sweep.kept["flow"], sweep.kept["head"]))[0]) > 2
        for sweep in curve_set.sweeps
    )
    if swept or len(curve_set.sweeps) < 2 or not len(flows) or flows.min() <= _NARROW * flows.max():
        return rows.fit("head", options), True
    if curve := open_valve_curve(flows, heads):
        return curve, True
    return usual_curve(flows, heads), False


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
            slower = curve_set.trusted(sweep).delivering().at_speed(top.reference_speed)
            if correction := power_correction(curve, slower["flow"], slower[name]):
                corrections[sweep.reference_speed / top.reference_speed] = correction
    ratios = tuple(sorted(corrections))
    return PowerCurve(name, curve, ratios, tuple(corrections[ratio] for ratio in ratios))


def _from_catalogue(bench: Bench) -> ControlledPump:
    setup = bench.setup
    catalogue, stated = CatalogueCurves.from_setup(setup), setup.pump.catalogue
    speed = setup.pump.rated_speed or (stated and stated.speed) or setup.motor.driven_speed
    if stated and stated.impellers and not setup.pump.impeller:
        raise refusal("no_impeller")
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
