"""A pump to be controlled: its head and power at any speed, from a test or from the catalogue."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.catalogue import CatalogueCurves
from analysis.curves import Curve, finite_pairs, fit_polynomial, interpolate, merge_repeats
from analysis.grouping import GroupBy
from analysis.point.evaluation import evaluate_point
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.results import Results
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent
from daq.study.rows import median, misfit_notes
from daq.study.selection import Family, Sweep
from daq.study.tested_pumps import specimens

# A direct-on-line motor runs up to this much faster or slower than its plate says.
_SLIP = 0.06
_POWER_OVERHANG = 0.05


@dataclass(frozen=True)
class PowerCurve:
    """P(Q, α) = α³·P(Q/α), times what the slower sweeps showed that law to miss.

    `name` says whether it is the active or the shaft power.
    """

    name: str
    curve: Curve
    ratios: tuple[float, ...] = (1.0,)
    corrections: tuple[float, ...] = (1.0,)

    def __call__(self, flow: float, ratio: float) -> float | None:
        low, high = self.curve.valid_range
        if not low - _POWER_OVERHANG * high <= flow / ratio <= high * (1 + _POWER_OVERHANG):
            return None
        correction = float(np.interp(ratio, self.ratios, self.corrections))
        power = ratio**3 * self.curve(flow / ratio) * correction
        return power if power > 0 else None


@dataclass(frozen=True)
class Machine:
    """Curves at full speed, which is `frequency`: the fastest tested, or the catalogue's."""

    bench: Bench
    head: Curve
    power: PowerCurve | None
    frequency: float
    speed: float | None
    family: Family | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()

    def ratio_of(self, sweep: Sweep) -> float:
        top = self.family.fastest.pace if self.family else None
        return sweep.pace / top if sweep.pace and top else 1.0

    def ratio_under_load(self, frequency: float, flow: float) -> float | None:
        """The speed ratio at this flow, if the frequency was tested: slip grows with the load."""
        for sweep in self.family.sweeps if self.family else ():
            if sweep.by is not GroupBy.SPEED and sweep.pace and sweep.frequency == frequency:
                flows, paces = merge_repeats(*finite_pairs(sweep.kept["flow"], sweep.kept.paces))
                if len(flows):
                    return self.ratio_of(sweep) * float(np.interp(flow, flows, paces)) / sweep.pace
        return None

    def power_notes(self, lowest_ratio: float) -> list[str]:
        if self.power is None:
            return [_("No power is known for this pump, so there is no energy.")]
        if self.power.name == "shaft_power":
            return [_("Power is at the shaft: the losses of motor and drive are left out.")]
        if lowest_ratio < 0.97 * self.power.ratios[0]:
            return [
                _("Motor and drive were not tested this slow; the real saving will be smaller.")
            ]
        return []


def machine_of(source: Results | Bench, options: StudyOptions, label: str | None) -> Machine:
    if isinstance(source, Bench):
        return _from_catalogue(source)
    first, *others = specimens([source], options, label)
    family, motor, pump = first.family, source.bench.setup.motor, source.bench.setup.pump
    head = family.collapsed.fit("head", options)
    if isinstance(head, Absent):
        raise InputError(head.reason, file=source.source, place=_("Head"))
    top, rated = family.fastest, motor.rated_speed or pump.rated_speed
    share = top.speed / rated if top.speed and rated else 1.0
    frequency = top.frequency or motor.rated_frequency * (share if abs(share - 1) > _SLIP else 1)
    warnings = [*first.warnings, *misfit_notes(head)]
    if others:
        words = _("only the points labelled “{label}” are used; choose others with --label")
        warnings.append(words.format(label=family.label))
    power = _measured_power(family, options)
    about = family, source.simulated, tuple(warnings)
    return Machine(source.bench, head, power, frequency, top.speed, *about)


def _measured_power(family: Family, options: StudyOptions) -> PowerCurve | None:
    top = family.fastest
    rows = top.kept.at_pace(top.pace)
    name = rows.first_of("active_power", "shaft_power")
    if not name or isinstance(curve := rows.fit(name, options), Absent):
        return None
    corrections = {1.0: 1.0}
    for sweep in family.sweeps:
        if top.pace and sweep.pace and sweep.pace < top.pace:
            slower = sweep.kept.delivering().at_pace(top.pace)
            slower = slower.where(not curve.extrapolates(flow) for flow in slower["flow"])
            if correction := median(slower[name] / curve.at(slower["flow"])):
                corrections[sweep.pace / top.pace] = correction
    ratios = tuple(sorted(corrections))
    return PowerCurve(name, curve, ratios, tuple(corrections[ratio] for ratio in ratios))


def _from_catalogue(bench: Bench) -> Machine:
    setup = bench.setup
    catalogue, stated = CatalogueCurves.from_setup(setup), setup.pump.catalogue
    speed = setup.pump.rated_speed or (stated and stated.speed) or setup.motor.rated_speed
    if not (catalogue and catalogue.has_head and speed):
        raise InputError(_("give a test, or a bench with a catalogue head curve and a rated speed"))
    low, high = catalogue.flow_range(speed)
    if not low < high < math.inf:
        raise InputError(_("the catalogue's curve has no end; give its “max_flow”"))
    flows = np.linspace(low, high, 61)
    heads = catalogue.head(flows, speed)
    parabola = fit_polynomial(flows, heads)
    head = parabola if parabola.rmse < 1e-9 * heads.max() else interpolate(flows, heads)
    powers = catalogue.shaft_power(flows, speed, evaluate_point({}, setup).values["density"])
    power = None
    if np.isfinite(powers).sum() > 1:
        power = PowerCurve("shaft_power", interpolate(flows, powers))
    return Machine(bench, head, power, setup.motor.rated_frequency, speed)
