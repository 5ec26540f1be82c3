"""The simulated rig that a bench, and perhaps a plan, describe."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from analysis.inputs import SuctionReference
from daq.bench import Bench
from daq.bench.hydraulics import PipeSection, SuctionLineSection
from daq.bench.simulation import SimulatedPump
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Step
from daq.simulation.pumps import pump_set
from drivers.sim import Arrangement, Circuit, Inverter, Pipe, PumpSet, Rig, Water
from drivers.sim.station import Supply, deliver

_USUAL_LIFT = 0.5
_USUAL_SUCTION_LOSS = 0.8  # m, at the best flow
_SUCTION_ROUGHNESS = 1.5e-4  # m: galvanised steel
_ROOM_TO_THROTTLE = 1.05


def build_rig(bench: Bench, steps: Sequence[Step], now: Callable[[], float]) -> Rig:
    keys = bench.sections.simulation
    site = _site(bench)
    declared = {"simulation.pump": keys.pump, "simulation.second_pump": keys.second_pump}
    sets = [
        _with_npsh(pump_set(bench, pump, steps, place), pump, site)
        for place, pump in declared.items()
        if pump
    ]
    if len(sets) == 1 and any(arrangement_of(s) not in (None, Arrangement.PUMP_1) for s in steps):
        sets *= 2
    return Rig(sets, _with_losses(site, bench, sets, steps), now, _inverter(bench))


def arrangement_of(step: Step) -> Arrangement | None:
    """The step's own, or the one that its label names."""
    name = (step.arrangement or step.label).strip().lower()
    return next((arrangement for arrangement in Arrangement if arrangement == name), None)


def _site(bench: Bench) -> Circuit:
    """The circuit, but for its resistances."""
    setup, taps, sections = bench.setup, bench.setup.taps, bench.sections
    flooded = taps.suction_reference is SuctionReference.FLOODED
    lift, static_head = sections.simulation.lift, sections.simulation.static_head
    if lift is None:
        # The suction line's lift is the gauge's, and the rig's is the impeller's.
        line = sections.suction_line
        lift = line.lift - taps.suction_height if line else _USUAL_LIFT
    if static_head is None:
        static_head = sections.system.static_head if sections.system else 0.0
    # One bore alone cannot give the velocity term, so the taps are then taken to be alike.
    discharge_bore = taps.discharge_bore or (None if flooded else taps.suction_bore)
    return Circuit(
        resistance=0.0,
        valve_resistance=0.0,
        static_head=static_head,
        lift=-taps.suction_height if flooded else lift,
        suction_height=taps.suction_height,
        height_difference=taps.height_difference,
        suction_bore=taps.suction_bore or discharge_bore,
        discharge_bore=discharge_bore,
        atmospheric_pressure=setup.atmospheric_pressure or 101325.0,
        gravity=setup.gravity,
        water=Water(
            25.0 if setup.temperature is None else setup.temperature,
            None if isinstance(setup.density, str) else setup.density,
        ),
    )


def _with_losses(
    site: Circuit, bench: Bench, sets: Sequence[PumpSet], steps: Sequence[Step]
) -> Circuit:
    """Those of the bench's system and suction line, or else ones that suit the pump and plan."""
    system, line, taps = bench.sections.system, bench.sections.suction_line, bench.setup.taps
    if bench.sections.simulation.open_flow or not (system and (system.pipes or system.flow)):
        circuit = replace(site, resistance=_open_resistance(bench, sets, site, steps))
    elif system.flow and system.head:
        circuit = replace(site, resistance=(system.head - system.static_head) / system.flow**2)
    else:
        circuit = replace(site, pipes=tuple(map(_system_pipe, system.pipes)))
    best_flow = sum(each.pump.best_flow for each in sets)
    loss = circuit.loss(best_flow)
    circuit = replace(circuit, valve_resistance=0.5 * loss / best_flow**2)
    if taps.suction_reference is SuctionReference.FLOODED:
        return circuit
    if line and (bore := line.bore or taps.suction_bore):
        return replace(circuit, suction_pipe=_suction_pipe(line, bore))
    return replace(circuit, suction_resistance=min(_USUAL_SUCTION_LOSS, 0.2 * loss) / best_flow**2)


def _system_pipe(keys: PipeSection) -> Pipe:
    """Named fittings take their K at 2 m/s of cold water; in turbulent flow it hardly changes."""
    stated = keys.pipe
    total_k = stated.total_k(2 / stated.velocity(1.0), viscosity=1e-6)
    return Pipe(stated.equivalent_length, stated.bore, keys.roughness, total_k, keys.hazen_williams)


def _suction_pipe(keys: SuctionLineSection, bore: float) -> Pipe:
    length = keys.length + keys.fittings_length + keys.fittings_diameters * bore
    return Pipe(length, bore, _SUCTION_ROUGHNESS, keys.fittings_k)


def _with_npsh(each: PumpSet, keys: SimulatedPump, site: Circuit) -> PumpSet:
    """Unless it is declared, NPSH3 is one that suits the site, as a chosen pump's would."""
    npsh = keys.npsh3 or min(each.pump.best_npsh, max(0.4 * site.still_npsh(), 0.1))
    return replace(each, pump=replace(each.pump, best_npsh=npsh))


def _open_resistance(
    bench: Bench, sets: Sequence[PumpSet], site: Circuit, steps: Sequence[Step]
) -> float:
    """With both valves open: for the declared flow, or else low enough for every step."""
    pump, motor = sets[0].pump, sets[0].motor

    def needed(flow: float, frequency: float, arrangement: Arrangement) -> float:
        supply = Supply(frequency, math.inf, site.specific_weight)
        return (deliver(sets, arrangement, flow, supply)[0] - site.static_head) / flow**2

    if open_flow := bench.sections.simulation.open_flow:
        if (resistance := needed(open_flow, motor.rated_frequency, Arrangement.PUMP_1)) <= 0:
            cause = _("the simulated pump cannot give this flow")
            raise InputError(cause, place="simulation.open_flow", code="flow_out_of_reach")
        return resistance
    usual = min(1.4 * pump.best_flow, 0.9 * pump.runout) * motor.rated_speed / pump.speed
    resistances = [needed(usual, motor.rated_frequency, Arrangement.PUMP_1)]
    for step in steps:
        if step.flow:
            hertz = step.speed * motor.poles / 120 if step.speed else step.frequency
            arrangement = arrangement_of(step) or Arrangement.PUMP_1
            flow = _ROOM_TO_THROTTLE * step.flow
            resistances.append(needed(flow, hertz or motor.rated_frequency, arrangement))
    return min((r for r in resistances if r > 0), default=0.1 * pump.heads[0] / usual**2)


def _inverter(bench: Bench) -> Inverter | None:
    efficiency = bench.setup.drive_efficiency
    if isinstance(efficiency, float):
        return Inverter(standing=0.0, proportional=1 / efficiency - 1)
    return Inverter() if bench.setup.has_drive else None
