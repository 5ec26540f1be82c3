"""Figures in a bench that no motor or pump can have.

They refuse a new bench. In the bench of a stored run they are only warnings, so that it opens.
"""

from analysis.inputs import Setup
from analysis.plate import PlateFault, is_efficiency_curve, is_head_curve, plate_faults
from daq.config import KeyPath
from daq.config.causes import about_keys
from daq.errors import Notice
from daq.i18n import N_, _

_PLATE = {
    PlateFault.SPEED: (
        "rated_speed",
        N_(
            "no induction motor has this rated speed at {frequency:g} Hz; "
            "check it, the poles and the rated frequency"
        ),
    ),
    PlateFault.POWER_ABOVE_INPUT: (
        "rated_power",
        N_("is more than the rated voltage and current can supply; check them, and the phases"),
    ),
    PlateFault.POWER_BELOW_INPUT: (
        "rated_power",
        N_("is under a tenth of what the rated voltage and current supply; check the units"),
    ),
    PlateFault.EFFICIENCIES: (
        "efficiency",
        N_("with these efficiencies the motor would draw less power at a higher load"),
    ),
}


def impossible_figures(setup: Setup) -> dict[KeyPath, Notice]:
    found: dict[KeyPath, Notice] = {}
    for fault in plate_faults(setup.motor):
        key, words = _PLATE[fault]
        cause = _(words).format(frequency=setup.motor.rated_frequency)
        found["motor", key] = Notice(cause, code="impossible_plate")
    if (maker := setup.pump.catalogue) is None:
        return found
    if maker.head_coefficients and not is_head_curve(maker.head_coefficients):
        template = _(
            "no pump has these coefficients: they must give gH/(ω²D²), about 0.1 to 0.2 at "
            "shut-off; for H = A + BQ + CQ², use “{equation}” and “{unit}”"
        )
        found["pump", "catalogue", "head_coefficients"] = about_keys(
            template, "impossible_coefficients", equation="head_polynomial", unit="flow_unit"
        )
    if maker.efficiency_coefficients and not is_efficiency_curve(maker.efficiency_coefficients):
        cause = _(
            "no pump has these coefficients: they must give a fraction, from 0 to 1, "
            "against Q/(ωD³)"
        )
        found["pump", "catalogue", "efficiency_coefficients"] = Notice(
            cause, code="impossible_coefficients"
        )
    return found
