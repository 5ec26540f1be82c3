"""The pump and motor to simulate: as declared, or the catalogue worn, or a plausible pair."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analysis.catalogue import CatalogueCurves
from daq.bench import Bench
from daq.bench.simulation import SimulatedPump
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Step
from drivers.sim import ExponentialLosses, InductionMotor, PumpCurve, PumpSet, SquareLawLosses

_WEIGHT = 9780.0  # N/m³; near enough for sizing
_SPECIFIC_SPEED = 25.0  # n·√Q/H^0.75 of an ordinary radial pump
_USUAL_FLOW = 30 / 3600
_USUAL_SLIP = 0.03
_TRANSMISSIONS = {"direct": 1.0, "belt": 0.96, "gearbox": 0.98, None: 0.96}


def pump_set(bench: Bench, keys: SimulatedPump, steps: Sequence[Step], place: str) -> PumpSet:
    speed = _rated_speed(bench, steps)
    pump = _declared(bench, keys, speed, place)
    if pump is None:
        new = _from_catalogue(bench, keys, speed) or _plausible(bench, keys, speed, steps)
        kept = 1 - bench.sections.simulation.wear
        pump = new.worn(head=kept, efficiency=kept)
    return PumpSet(pump, _motor(bench, keys, pump, speed))


def _rated_speed(bench: Bench, steps: Sequence[Step]) -> float:
    pump, motor = bench.setup.pump, bench.setup.motor
    listed = pump.catalogue.speed if pump.catalogue else None
    held = max((step.speed or 0 for step in steps), default=0)
    usual = (1 - _USUAL_SLIP) * 120 * motor.rated_frequency / (motor.poles or 2) / motor.ratio
    return pump.rated_speed or motor.driven_speed or listed or held or usual


def _declared(bench: Bench, keys: SimulatedPump, speed: float, place: str) -> PumpCurve | None:
    setup = bench.setup
    try:
        if keys.points:
            return PumpCurve.through(speed, keys.points, keys.best_efficiency)
        if not keys.head_coefficients:
            return None
        if not setup.pump.impeller:
            raise InputError(
                _("these coefficients need the impeller's diameter"),
                place=place,
                code="impeller_missing",
            )
        return PumpCurve.dimensionless(
            speed,
            setup.pump.impeller,
            keys.head_coefficients,
            keys.efficiency_coefficients or keys.best_efficiency,
            stages=setup.pump.stages,
            gravity=setup.gravity,
        )
    except ValueError as error:
        cause = _("a pump needs a head at shut-off, and a best efficiency between 0 and 100 %")
        raise InputError(cause, place=place, code="invalid_pump_curve") from error


def _from_catalogue(bench: Bench, keys: SimulatedPump, speed: float) -> PumpCurve | None:
    pump, catalogue = bench.setup.pump, bench.setup.pump.catalogue
    if catalogue is None:
        return None
    impeller = catalogue.impeller or pump.impeller
    try:
        if (catalogue.head_polynomial or catalogue.impellers) and (
            curves := CatalogueCurves.from_setup(bench.setup)
        ):
            heads, efficiencies = (
                [(q, y) for q, y in zip(*curves.drawn(name, speed), strict=True) if y > 0]
                for name in ("head", "pump_efficiency")
            )
            return PumpCurve.through(speed, heads, efficiencies or keys.best_efficiency)
        if catalogue.head_coefficients and impeller:
            curve = PumpCurve.dimensionless(
                speed,
                impeller,
                catalogue.head_coefficients,
                catalogue.efficiency_coefficients or keys.best_efficiency,
                stages=pump.stages,
                gravity=bench.setup.gravity,
            )
        elif catalogue.head_points:
            efficiency = catalogue.efficiency_points or keys.best_efficiency
            curve = PumpCurve.through(catalogue.speed or speed, catalogue.head_points, efficiency)
        else:
            return None
    except ValueError:
        return None  # no real pump has such a catalogue, but the bench must still run
    # By the affinity laws, a trimmed impeller acts as a slower one.
    trim = pump.impeller / impeller if pump.impeller and impeller else 1.0
    return replace(curve, speed=curve.speed / trim)


def _plausible(bench: Bench, keys: SimulatedPump, speed: float, steps: Sequence[Step]) -> PumpCurve:
    """A pump that suits the plate, the guarantee, the plan, the motor or the meters' scales."""
    plate, guarantee, motor = bench.sections.pump, bench.sections.guarantee, bench.setup.motor
    flow = plate.rated_flow or (guarantee.flow if guarantee else None)
    head = plate.rated_head or (guarantee.head if guarantee else None)
    efficiency = min(keys.best_efficiency, 0.95)
    flow_times_head = 0.75 * (motor.rated_power or 0) * efficiency / _WEIGHT
    head_factor = (speed / _SPECIFIC_SPEED) ** (4 / 3)
    if not flow:
        planned = (_rated_flow(step, speed, motor.rated_frequency) for step in steps)
        for_motor = flow_times_head / head if head else (flow_times_head / head_factor) ** 0.6
        flow = max(planned, default=0) / 1.3 or for_motor or 0.6 * _scale(bench, "flow")
        flow = flow or _USUAL_FLOW
    if not head:
        head = flow_times_head / flow or head_factor * flow ** (2 / 3)
        head = min(head, 0.65 * _scale(bench, "discharge_pressure") / _WEIGHT or math.inf)
    return PumpCurve.for_duty(speed, flow, head, efficiency)


def _rated_flow(step: Step, speed: float, frequency: float) -> float:
    """The step's flow through one pump, carried to the rated speed."""
    ratio = step.speed / speed if step.speed else (step.frequency or frequency) / frequency
    return (step.flow or 0) / ratio / (2 if step.arrangement == "parallel" else 1)


def _scale(bench: Bench, name: str) -> float:
    channel = bench.channels.get(name)
    return max((channel.high or channel.scale or 0) if channel else 0, 0)


def _motor(bench: Bench, keys: SimulatedPump, pump: PumpCurve, speed: float) -> InductionMotor:
    plate = bench.setup.motor
    link, cable = plate.transmission, bench.setup.cable
    frequency, speed = plate.rated_frequency, plate.rated_speed or speed * plate.ratio
    poles = plate.poles or 2 * max(int(60 * frequency / speed), 1)
    slip = 120 * frequency / poles - speed
    if not 0 < slip < (0.25 if plate.rated_speed else 0.1) * speed:
        # No motor on this supply turns so: a 50 Hz pump, say, on a bench that names no frequency.
        if not plate.poles:
            frequency = speed / (1 - _USUAL_SLIP) * poles / 120
        slip = _USUAL_SLIP * 120 * frequency / poles
    synchronous = 120 * frequency / poles / plate.ratio
    needed = pump.shaft_power(1.4 * pump.best_flow * synchronous / pump.speed, synchronous, _WEIGHT)
    power = keys.motor_power or plate.rated_power or needed
    usual_efficiency = max(1 - 0.2 * (power / 1000) ** -0.25, 0.55)
    law = keys.motor_law
    return InductionMotor(
        rated_power=power,
        rated_slip=min((keys.rated_slip or slip) / plate.ratio, 0.2 * synchronous),
        poles=poles * plate.ratio,
        rated_frequency=frequency,
        voltage=plate.rated_voltage or (380.0 if plate.phases == 3 else 220.0),
        rated_current=plate.rated_current,
        phases=3 if plate.phases == 3 else 1,
        direct_current=plate.phases == "dc",
        transmission=(link.efficiency or _TRANSMISSIONS[link.type]) if link else 1.0,
        cable_resistance=(cable.resistance or 0.0) if cable else 0.0,
        cable_loss=cable.loss if cable else 0.0,
        losses=(
            ExponentialLosses(law.ceiling, law.rate)
            if law
            else SquareLawLosses.through(plate.efficiency or [(1, usual_efficiency)])
        ),
    )
