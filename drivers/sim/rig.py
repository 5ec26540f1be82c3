"""The simulated rig: its controls, which any thread may set, and its true values."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar, cast

from drivers.sim.circuit import Circuit
from drivers.sim.motor import Inverter
from drivers.sim.station import Arrangement, Duty, PumpSet, Supply, deliver, falling_root

_DIRECT_START = 60.0  # Hz/s: a motor switched onto the mains is up to speed in about a second
_SHUT = 1e-6
_HIGHEST_FREQUENCY = 1.2  # of the rated one

Value = TypeVar("Value")


@dataclass(frozen=True)
class Truth:
    """What is really happening. Pressures at the taps are gauge pressures.

    With two pumps running, powers and current are totals, and `speed` is the first pump's.
    Electrical values are those on the mains, so before the drive if there is one.
    """

    flow: float
    head: float
    suction_pressure: float
    discharge_pressure: float
    atmospheric_pressure: float
    npsh_available: float
    temperature: float
    frequency: float
    speed: float
    torque: float
    hydraulic_power: float
    shaft_power: float
    motor_power: float
    active_power: float
    voltage: float
    current: float
    power_factor: float
    density: float
    gauge_height: float
    transmission_efficiency: float
    #: The simulated drive's losses do not depend on it.
    switching_frequency: float = 5000.0

    @property
    def pump_efficiency(self) -> float:
        return _ratio(self.hydraulic_power, self.shaft_power)

    @property
    def motor_efficiency(self) -> float:
        return _ratio(self.shaft_power / self.transmission_efficiency, self.motor_power)

    @property
    def drive_efficiency(self) -> float:
        return _ratio(self.motor_power, self.active_power)

    @property
    def overall_efficiency(self) -> float:
        return _ratio(self.hydraulic_power, self.active_power)


class _State(NamedTuple):
    frequency: float
    valve: float
    suction_valve: float
    arrangement: Arrangement
    vented: bool


class _Control(Generic[Value]):
    """A setting of the rig. Time is brought up to date first, so a change is never backdated."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = f"_{name}"

    def __get__(self, rig: "Rig", owner: type) -> Value:
        with rig.lock:
            rig._advance()
            return cast(Value, getattr(rig, self._name))

    def __set__(self, rig: "Rig", value: Value) -> None:
        with rig.lock:
            rig._advance()
            setattr(rig, self._name, value)


class Rig:
    """One or two pump sets in a circuit. The water follows the controls at once; speed ramps.

    `valve` and `suction_valve` are openings from 0 (shut) to 1. `frequency` is the one asked for.
    `vented` opens both gauges to the air. The rig starts stopped, with both valves open.
    """

    valve = _Control[float]()
    suction_valve = _Control[float]()
    vented = _Control[bool]()
    running = _Control[bool]()

    def __init__(
        self,
        sets: Sequence[PumpSet],
        circuit: Circuit,
        now: Callable[[], float],
        inverter: Inverter | None = None,
    ) -> None:
        self.sets = tuple(sets)
        self.circuit = circuit
        self.inverter = inverter
        self._valve = 1.0
        self._suction_valve = 1.0
        self._vented = False
        self.now = now
        self.lock = threading.RLock()
        self._arrangement = Arrangement.PUMP_1
        self._running = False
        self._asked = self.sets[0].motor.rated_frequency
        self._output = 0.0
        self._time = now()
        self._stop_time = math.inf
        self._solved: tuple[_State, Truth] | None = None

    @property
    def arrangements(self) -> tuple[Arrangement, ...]:
        return tuple(Arrangement) if len(self.sets) > 1 else (Arrangement.PUMP_1,)

    @property
    def arrangement(self) -> Arrangement:
        return self._arrangement

    @arrangement.setter
    def arrangement(self, arrangement: Arrangement) -> None:
        if arrangement not in self.arrangements:
            raise ValueError(f"{arrangement} needs a second pump")
        with self.lock:
            self._advance()
            self._arrangement = Arrangement(arrangement)

    @property
    def highest_frequency(self) -> float:
        return _HIGHEST_FREQUENCY * self.sets[0].motor.rated_frequency

    @property
    def frequency(self) -> float:
        return self._asked

    @frequency.setter
    def frequency(self, hertz: float) -> None:
        with self.lock:
            self._advance()
            self._asked = min(max(0.0, hertz), self.highest_frequency)

    def stop_after(self, seconds: float) -> None:
        """Stop by itself that long from now, unless this is called again first."""
        with self.lock:
            self._advance()
            self._stop_time = self._time + seconds

    def truth(self) -> Truth:
        with self.lock:
            self._advance()
            state = self._state(self._output)
            if self._solved is None or self._solved[0] != state:
                self._solved = state, self._solve(state)
            return self._solved[1]

    def settled(self, frequency: float | None = None) -> Truth:
        """The truth once the pump runs at the frequency asked for, or at this one."""
        return self._solve(self._state(self._asked if frequency is None else frequency))

    def throttle(self, flow: float, npsh: float | None = None) -> None:
        """Set the valves for this settled flow, and NPSH if given, or as near as they go."""
        circuit = self.circuit
        if flow <= 0:
            self.valve = 0.0
            return
        if npsh is not None:
            spare = circuit.still_npsh() - circuit.suction_loss(flow) - npsh
            self.suction_valve = circuit.opening_for(spare / flow**2)
        state = self._state(self._asked)._replace(valve=1.0)
        self.valve = circuit.opening_for(self._spare_head(flow, state) / flow**2)

    def hold_speed(self, speed: float) -> None:
        """Trim the frequency until the shaft turns at `speed`, with the valves as they are."""
        self.frequency = falling_root(
            lambda hertz: speed - self.settled(hertz).speed, 0.0, self.highest_frequency
        )

    def _advance(self) -> None:
        now = self.now()
        if self._stop_time <= now:
            self._ramp_until(self._stop_time)
            self._running, self._stop_time = False, math.inf
        self._ramp_until(now)

    def _ramp_until(self, time: float) -> None:
        most = (self.inverter.ramp if self.inverter else _DIRECT_START) * max(time - self._time, 0)
        target = self._asked if self._running else 0.0
        self._output = min(max(target, self._output - most), self._output + most)
        self._time = time

    def _state(self, frequency: float) -> _State:
        valves = (min(max(opening, _SHUT), 1.0) for opening in (self._valve, self._suction_valve))
        return _State(frequency, next(valves), next(valves), self._arrangement, self._vented)

    def _suction_loss(self, flow: float, state: _State) -> float:
        circuit = self.circuit
        return circuit.suction_loss(flow) + circuit.throttling(state.suction_valve) * flow**2

    def _deliver(self, flow: float, state: _State) -> tuple[float, list[Duty]]:
        npsh = self.circuit.still_npsh() - self._suction_loss(flow, state)
        supply = Supply(state.frequency, npsh, self.circuit.specific_weight)
        return deliver(self.sets, state.arrangement, flow, supply)

    def _spare_head(self, flow: float, state: _State) -> float:
        """What the pumps give, less what the circuit takes."""
        circuit = self.circuit
        valves = circuit.throttling(state.valve) + circuit.throttling(state.suction_valve)
        taken = circuit.static_head + circuit.loss(flow) + valves * flow**2
        return self._deliver(flow, state)[0] - taken

    def _operating_point(self, state: _State) -> tuple[float, float, list[Duty]]:
        if state.frequency <= 0:
            return 0.0, 0.0, []
        flow = 0.0
        if min(state.valve, state.suction_valve) > _SHUT:
            most = 2 * sum(each.pump.runout for each in self.sets)
            flow = falling_root(lambda trial: self._spare_head(trial, state), 0.0, most)
        return flow, *self._deliver(flow, state)

    def _solve(self, state: _State) -> Truth:
        circuit, motor = self.circuit, self.sets[0].motor
        flow, head, duties = self._operating_point(state)
        loss = self._suction_loss(flow, state)
        suction, discharge = circuit.gauge_pressures(flow, head, loss)
        speed = duties[0].speed if duties else 0.0
        shaft_power = math.fsum(duty.shaft_power for duty in duties)
        motor_power, active, apparent = self._electrical(duties, state.frequency)
        return Truth(
            flow=flow,
            head=head,
            suction_pressure=0.0 if state.vented else suction,
            discharge_pressure=0.0 if state.vented else discharge,
            atmospheric_pressure=circuit.atmospheric_pressure,
            npsh_available=circuit.still_npsh() - loss,
            temperature=circuit.water.temperature,
            frequency=state.frequency,
            speed=speed,
            torque=_ratio(shaft_power, speed * math.pi / 30),
            hydraulic_power=circuit.specific_weight * flow * head,
            shaft_power=shaft_power,
            motor_power=motor_power,
            active_power=active,
            voltage=motor.voltage,
            current=apparent / motor.volt_amperes(1.0),
            power_factor=_ratio(active, apparent),
            density=circuit.water.density,
            gauge_height=circuit.height_difference,
            transmission_efficiency=motor.transmission,
        )

    def _electrical(self, duties: list[Duty], frequency: float) -> tuple[float, float, float]:
        """Power into the motors; active and apparent power from the mains."""
        motors = math.fsum(d.motor.input_power(d.shaft_power, d.speed, frequency) for d in duties)
        cables = math.fsum(d.motor.cable_input(d.shaft_power, d.speed, frequency) for d in duties)
        if self.inverter is None:
            reactive = sum(d.motor.reactive_power(d.shaft_power, d.speed) for d in duties)
            return motors, cables, math.hypot(cables, reactive)
        active = self.inverter.input_power(cables, sum(d.motor.rated_power for d in duties))
        return motors, active, active / self.inverter.power_factor


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
