"""The losses of an induction motor known only by its size, poles and, perhaps, efficiency class.

Losses are given over the rated power, at full load: 1/η − 1.
"""

import math
from typing import NamedTuple

import numpy as np

#: Rated powers, in W, for which there are typical figures. The ends allow for sizes in cv and hp.
THREE_PHASE_SIZES = (110.0, 1_050_000.0)
SINGLE_PHASE_SIZES = (110.0, 11_500.0)

# IEC 60034-30-1 at 50 Hz, from 0.75 to 200 kW: η % as a cubic in log10(P/kW), for 2 and 4 poles.
_CLASSES = {
    "IE1": ((0.5234, -5.0499, 17.4180, 74.3171), (0.5234, -5.0499, 17.4180, 74.3171)),
    "IE2": ((0.2972, -3.3454, 13.0651, 79.077), (0.0278, -1.9247, 10.4395, 80.9761)),
    "IE3": ((0.3569, -3.3076, 11.6108, 82.2503), (0.0773, -1.8951, 9.2984, 83.7025)),
    "IE4": ((0.34, -3.0479, 10.293, 84.8208), (0.2412, -2.3608, 8.446, 86.8321)),
}
_BRAZILIAN_CLASSES = {"IR2": "IE2", "IR3": "IE3"}
_SMALLEST, _LARGEST, _LARGEST_AT_60_HZ = 750.0, 200e3, 149e3
# Beyond those sizes losses go as a power of the size. The first follows Brazil's minimums.
_SMALL_EXPONENT, _LARGE_EXPONENT = -0.52, -0.15
# Losses over those of four poles, for 1 kW, and the power of the size by which that falls.
_SLOW_MOTORS = {6: (1.22, -0.03), 8: (1.5, -0.02)}
# A motor older than the classes, or rewound, loses this much more than one of class IE1.
_WORN = 1.3
# A class is a minimum: the next is about a fifth better, and the tolerance allows 15 % worse.
_CLASS_SPREAD = 0.2
# Brazil's minimum for single-phase motors (Azevedo, 2014, table 1): kW, % for 2 and for 4 poles.
_SINGLE_PHASE = (
    (0.12, 39.7, 43.3),
    (0.18, 39.7, 43.3),
    (0.25, 44.0, 45.4),
    (0.37, 50.8, 49.0),
    (0.55, 55.1, 53.1),
    (0.75, 58.8, 56.6),
    (1.1, 60.4, 59.5),
    (1.5, 65.2, 63.0),
    (2.2, 71.1, 65.7),
    (3.0, 75.1, 70.3),
    (3.7, 77.4, 74.5),
    (4.5, 78.5, 76.1),
    (5.5, 79.7, 77.5),
    (7.5, 82.4, 79.6),
    (9.2, 84.0, 81.5),
    (11.0, 84.0, 81.5),
)


class TypicalLosses(NamedTuple):
    """Losses over rated power, and how far a motor's may be from them, as a share of them."""

    rated: float
    spread: float

    @property
    def efficiency(self) -> float:
        return 1 / (1 + self.rated)


def losses_of_class(name: str, power: float, poles: int, frequency: float) -> TypicalLosses:
    """For a motor of `power` W in class IE1 to IE4, or Brazil's IR2 or IR3.

    At 60 Hz, classes 2 and 3 are NEMA's energy-efficient and premium tables, from `fluids`.

    >>> round(losses_of_class("IE3", 7500, 4, 50).efficiency, 3)
    0.904
    >>> round(losses_of_class("IR3", 7500, 4, 60).efficiency, 3)
    0.917
    """
    name = _BRAZILIAN_CLASSES.get(name, name)
    losses = _at_50_hz(name, power, poles)
    if frequency > 55 and name in ("IE2", "IE3"):
        from fluids.pump import CSA_motor_efficiency

        size, listed = min(max(power, _SMALLEST), _LARGEST_AT_60_HZ), min(poles, 6)
        efficiency = CSA_motor_efficiency(size, True, listed, high_efficiency=name == "IE3")
        losses *= (1 / efficiency - 1) / _at_50_hz(name, size, listed)
    return TypicalLosses(losses, _CLASS_SPREAD)


def losses_in_service(power: float, poles: int | None, phases: int = 3) -> TypicalLosses:
    """The middle of the motors in service, from class IE4 to an old one below IE1.

    Single-phase motors run from a little below Brazil's minimum up to class IE2. With no `poles`,
    the range takes in both two and four.

    >>> typical = losses_in_service(18_500, 4)
    >>> round(typical.efficiency, 3), round(typical.spread, 2)
    (0.902, 0.43)
    """
    choices = (poles,) if poles else (2, 4)
    if phases == 1:
        least = min(_at_50_hz("IE2", power, each) for each in choices)
        most = _WORN * max(_single_phase_minimum(power, each) for each in choices)
    else:
        # At 60 Hz the best slow motors are as good as those of four poles.
        least = min(_at_50_hz("IE4", power, min(each, 4)) for each in choices)
        most = _WORN * max(_at_50_hz("IE1", power, each) for each in choices)
        least *= max(power / _LARGEST, 1) ** _LARGE_EXPONENT
        most *= max(power / _LARGEST, 1) ** _LARGE_EXPONENT
    return TypicalLosses((most + least) / 2, (most - least) / (most + least))


def fixed_share(power: float) -> float:
    """The share of the rated losses that stays at no load: over half in the smallest motors."""
    return 0.35 + 0.25 / (1 + power / 1500)


def _at_50_hz(name: str, power: float, poles: int) -> float:
    size = min(max(power, _SMALLEST), _LARGEST)
    percent = float(np.polyval(_CLASSES[name][poles > 2], math.log10(size / 1000)))
    factor, exponent = _SLOW_MOTORS.get(min(poles, 8), (1.0, 0.0))
    smaller = min(power / _SMALLEST, 1.0) ** _SMALL_EXPONENT
    return float((100 / percent - 1) * factor * (size / 1000) ** exponent * smaller)


def _single_phase_minimum(power: float, poles: int) -> float:
    sizes, two_poles, four_poles = zip(*_SINGLE_PHASE, strict=True)
    percents = two_poles if poles == 2 else four_poles
    percent = float(np.interp(math.log(power / 1000), np.log(sizes), percents))
    return (100 / percent - 1) * _SLOW_MOTORS.get(min(poles, 8), (1.0,))[0]
