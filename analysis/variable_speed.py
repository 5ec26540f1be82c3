"""A pump at any speed: its curves at full speed, and how its power and slip change below that."""

from dataclasses import dataclass

import numpy as np

from analysis.catalogue import CatalogueCurves
from analysis.curves import Array, Curve, finite_pairs, fit_polynomial, interpolate, merge_repeats

# A direct-on-line motor runs up to this much faster or slower than its plate says.
_SLIP = 0.06
_POWER_OVERHANG = 0.05


@dataclass(frozen=True)
class PowerCurve:
    """Power in W at a flow and a speed ratio α: P(Q, α) = α³·P(Q/α), times a correction.

    `corrections` are what sweeps at the speed `ratios` showed that law to miss.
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


def power_correction(full_speed: Curve, flow: Array, power: Array) -> float | None:
    """The median of measured power over the cube law's, for points converted to full speed.

    Points beyond the full-speed curve do not count; None if no point is left.

    >>> curve = interpolate([0.01, 0.03], [1000, 2000])
    >>> power_correction(curve, np.array([0.01, 0.05]), np.array([1250.0, 9000.0]))
    1.25
    """
    inside = np.array([not full_speed.extrapolates(each) for each in flow], dtype=bool)
    ratios = power[inside] / full_speed.at(flow[inside])
    known = ratios[np.isfinite(ratios)]
    return float(np.median(known)) if len(known) else None


def supply_frequency(
    speed: float | None, rated_speed: float | None, rated_frequency: float
) -> float:
    """The frequency in Hz that a measured speed implies: the rated one, unless slip cannot be why.

    >>> supply_frequency(3550, 3500, 60), supply_frequency(1750, 3500, 60)
    (60, 30.0)
    """
    share = speed / rated_speed if speed and rated_speed else 1.0
    return rated_frequency * (share if abs(share - 1) > _SLIP else 1)


def speed_under_load(flows: Array, speeds: Array, flow: float) -> float | None:
    """The speed at `flow` along a sweep at one frequency, where slip grows with the load.

    >>> speed_under_load(np.array([0.0, 0.02]), np.array([3560.0, 3500.0]), 0.01)
    3530.0
    """
    knots, means = merge_repeats(*finite_pairs(flows, speeds))
    return float(np.interp(flow, knots, means)) if len(knots) else None


def catalogue_head_and_power(
    catalogue: CatalogueCurves, speed: float, density: float
) -> tuple[Curve, PowerCurve | None]:
    """A catalogue as curves of head and shaft power at `speed` (rpm) and `density` (kg/m³).

    Its range of flow must be finite. The head is a parabola if the catalogue's is one.
    """
    flows = np.linspace(*catalogue.flow_range(speed), 61)
    heads = catalogue.head(flows, speed)
    parabola = fit_polynomial(flows, heads)
    head = parabola if parabola.rmse < 1e-9 * heads.max() else interpolate(flows, heads)
    powers = catalogue.shaft_power(flows, speed, density)
    if np.isfinite(powers).sum() <= 1:
        return head, None
    return head, PowerCurve("shaft_power", interpolate(flows, powers))
