"""The bench keys that were left out, each with the figure taken in its place and its range."""

from collections.abc import Iterator

from analysis.assumed import Assumed, Assumption, Evidence, Origin
from analysis.inputs import Setup, SuctionReference
from analysis.plate import unstated_poles
from daq.bench.sections import BenchSections

# From the equator to the poles, in m/s².
_GRAVITY = (9.78, 9.83)
# What the weather does to the standard atmosphere, as a share of it.
_WEATHER = 0.025
# In m: how far apart two gauges usually stand, and a gauge from a free surface.
_BETWEEN_GAUGES, _FROM_SURFACE = 0.5, 2.0
# The most that a cable loses across a test bay.
_SHORT_CABLE = 0.005


def unstated_figures(sections: BenchSections, setup: Setup) -> Iterator[Assumption]:
    """Those of site, liquid, taps and machines. The analysis adds the ones that vary by point."""
    yield from _site(sections, setup)
    yield from _taps(sections, setup)
    if "stages" not in sections.pump.model_fields_set:
        yield Assumption(Assumed.STAGES, 1, "pump.stages")
    if sections.drive is None:
        yield Assumption(Assumed.DRIVE, "absent", "drive")
    if sections.transmission is None:
        yield Assumption(Assumed.TRANSMISSION, "direct", "transmission.type")
    if sections.cable is None:
        yield Assumption(Assumed.CABLE_LOSS, 0.0, "cable.length", low=0.0, high=_SHORT_CABLE)
    yield from _motor(sections, setup)


def _site(sections: BenchSections, setup: Setup) -> Iterator[Assumption]:
    site, air = sections.site, setup.atmospheric_pressure
    if "gravity" not in site.model_fields_set:
        low, high = _GRAVITY
        yield Assumption(Assumed.GRAVITY, site.gravity, "site.gravity", low=low, high=high)
    if air and site.atmospheric_pressure is None and site.altitude is not None:
        yield Assumption(
            Assumed.ATMOSPHERE,
            air,
            "site.atmospheric_pressure",
            Origin.INFERRED,
            low=air * (1 - _WEATHER),
            high=air * (1 + _WEATHER),
            evidence=Evidence.ALTITUDE,
            figures=(site.altitude,),
        )
    if "density" not in sections.water.model_fields_set:
        yield Assumption(Assumed.LIQUID, "water", "water.density")


def _taps(sections: BenchSections, setup: Setup) -> Iterator[Assumption]:
    stated = sections.taps.model_fields_set
    if "suction_reference" not in stated:
        yield Assumption(Assumed.SUCTION_REFERENCE, "gauge", "taps.suction_reference")
    flooded = setup.taps.suction_reference is SuctionReference.FLOODED
    if flooded and "loss_k" not in stated:
        yield Assumption(Assumed.PIPE_LOSSES, 0.0, "taps.loss_k")
    reach = _FROM_SURFACE if flooded else _BETWEEN_GAUGES
    for code in (Assumed.HEIGHT_DIFFERENCE, Assumed.SUCTION_HEIGHT):
        if code.value not in stated:
            yield Assumption(code, 0.0, f"taps.{code.value}", low=-reach, high=reach)


def _motor(sections: BenchSections, setup: Setup) -> Iterator[Assumption]:
    plate = setup.motor
    if plate.poles is None and plate.phases != "dc":
        yield unstated_poles(plate)
    if plate.efficiency and "loss_tolerance" not in sections.motor.model_fields_set:
        efficiency = plate.efficiency[-1][1]
        margin = plate.loss_tolerance * (1 - efficiency)
        yield Assumption(
            Assumed.MOTOR_EFFICIENCY,
            efficiency,
            "motor.loss_tolerance",
            low=efficiency - margin,
            high=efficiency + margin,
            evidence=Evidence.STATED_EFFICIENCIES,
        )
