import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from daq.stream import ManualClock
from drivers.readings import DriverError
from drivers.sim import (
    Arrangement,
    Circuit,
    ExponentialLosses,
    InductionMotor,
    Inverter,
    PumpCurve,
    PumpSet,
    Rig,
    SimulatedDrive,
    SquareLawLosses,
    Water,
)

# Set 2 of Azevedo (2014), as in its catalogue.
PUMP = PumpCurve.dimensionless(3500, 0.2, (0.1411, 4.0738, -537.72), (0.27644, 89.063, -4223.4))
MOTOR = InductionMotor(
    40 * 735.49875, 60, rated_current=59.2, losses=ExponentialLosses(0.91048, 6.2040)
)
CIRCUIT = Circuit(
    resistance=20_800,
    valve_resistance=8_000,
    suction_resistance=800,
    static_head=5,
    lift=0.45,
    suction_height=0.1,
    height_difference=0.3,
    suction_bore=0.1,
    discharge_bore=0.065,
    atmospheric_pressure=91_000,
)
WEIGHT = 997.048 * 9.81
# The two pumps of Prado and Silva (2013): m³/h and m.
FIRST = {0: 23.8, 1.86: 22.022, 2.49: 21.04, 3.24: 20.271, 4.04: 18.989, 4.9: 17.854}
FIRST |= {5.52: 16.643, 6.13: 15.396, 6.4: 13.798, 6.48: 11.968, 6.62: 10.116}
SECOND = {0: 23.0, 0.76: 22.0, 1.41: 21.01, 2.07: 20.03, 3.13: 18.24, 3.93: 16.87, 4.6: 15.53}
SECOND |= {5.12: 14.12, 5.56: 12.66, 5.89: 11.11, 6.06: 9.35, 6.22: 7.58}


def started(sets=None, circuit=CIRCUIT, inverter=None):
    clock = ManualClock()
    rig = Rig(sets or [PumpSet(PUMP, MOTOR)], circuit, clock.now, inverter)
    rig.running = True
    clock.sleep(20)
    return rig, clock


def two_pumps(arrangement):
    motor = InductionMotor(735, rated_slip=0)
    curves = ([(flow / 3600, head) for flow, head in each.items()] for each in (FIRST, SECOND))
    sets = [PumpSet(PumpCurve.through(3600, points), motor) for points in curves]
    rig, _clock = started(sets, Circuit(resistance=1e5, valve_resistance=1e5))
    rig.arrangement = arrangement
    return rig


@pytest.mark.parametrize(
    ("temperature", "density", "vapour"), [(20, 998.207, 2339.3), (40, 992.216, 7384.9)]
)
def test_water_agrees_with_iapws(temperature, density, vapour):
    assert Water(temperature).density == approx(density, abs=0.01)
    assert Water(temperature).vapour_pressure == approx(vapour, rel=1e-3)


def test_pump_meets_its_plate_point_and_the_affinity_laws():
    flow = 80 / 3600
    power = WEIGHT * flow * 77.2817 / 0.708846
    assert PUMP.head(flow, 3500) == approx(77.2817, rel=1e-5)
    assert PUMP.shaft_power(flow, 3500, WEIGHT) == approx(power, rel=1e-5)
    assert PUMP.head(flow / 2, 1750) == approx(77.2817 / 4, rel=1e-5)
    assert PUMP.shaft_power(flow / 2, 1750, WEIGHT) == approx(power / 8, rel=1e-5)
    assert PUMP.best_flow * 3600 == approx(111.3, abs=0.2)


@pytest.mark.parametrize(
    "pump",
    [
        PUMP,
        PumpCurve.for_duty(1750, 0.01, 12, 0.7),
        PumpCurve.through(3500, [(0.01, 30), (0.02, 25)], [(0.01, 0.5), (0.02, 0.7)]),
        PumpCurve.through(3500, [(0.01, 30)], [(0.01, 0.6)]),
        PumpCurve.dimensionless(3000, 0.12, (0.1, -8, 300)),
    ],
)
def test_every_pump_needs_more_power_than_it_gives(pump):
    for flow in np.linspace(0, 1.2 * pump.runout, 50):
        useful = flow * pump.head(flow, pump.speed)
        assert pump.shaft_power(flow, pump.speed, 1) > max(useful, 0)


def test_gauges_give_the_head_and_npsh_by_bernoulli():
    rig, _clock = started()
    rig.throttle(80 / 3600)
    truth = rig.truth()
    inlet, outlet = (truth.flow / (math.pi * bore**2 / 4) for bore in (0.1, 0.065))
    head = (truth.discharge_pressure - truth.suction_pressure) / WEIGHT + 0.3
    npsh = (truth.suction_pressure + 91_000 - 3169.9) / WEIGHT + inlet**2 / 19.62 + 0.1
    assert truth.flow * 3600 == approx(80)
    assert truth.head == approx(head + (outlet**2 - inlet**2) / 19.62, rel=1e-5)
    assert truth.npsh_available == approx(npsh, abs=1e-3)


def test_open_valve_lands_on_the_system_curve():
    truth = started()[0].truth()
    assert truth.head == approx(5 + 20_800 * truth.flow**2)


def test_motor_slips_with_torque_and_follows_its_efficiency_law():
    truth = started()[0].truth()
    load = truth.shaft_power / MOTOR.rated_power
    assert load == approx((3600 - truth.speed) / 60 * truth.speed / 3540, rel=1e-5)
    assert truth.motor_efficiency == approx(0.91048 * (1 - math.exp(-6.204 * load)))
    assert truth.torque * truth.speed * math.pi / 30 == approx(truth.shaft_power)
    assert truth.active_power == approx(3**0.5 * 380 * truth.current * truth.power_factor)


def test_motor_draws_its_plate_current_at_its_plate_power():
    active = MOTOR.input_power(MOTOR.rated_power, 3540, 60)
    apparent = math.hypot(active, MOTOR.reactive_power(MOTOR.rated_power, 3540))
    assert apparent / (3**0.5 * 380) == approx(59.2)


def test_square_law_efficiency_peaks_below_full_load():
    losses = SquareLawLosses.rated_at(0.9)
    light, near, full = (k / (k + losses.share(k, k, 1)) for k in (0.25, 0.9, 1))
    assert light < full < near
    assert full == approx(0.9)


def test_a_motor_cannot_give_more_than_it_takes():
    with pytest.raises(ValueError):
        ExponentialLosses(1.0072, 5.3259)


def test_shut_off_takes_power_at_a_poorer_power_factor():
    rig, _clock = started()
    loaded = rig.truth()
    rig.valve = 0
    truth = rig.truth()
    assert (truth.flow, truth.pump_efficiency) == (0, 0)
    assert truth.head == approx(0.1411 * (0.2 * truth.speed * math.pi / 30) ** 2 / 9.81, rel=1e-4)
    assert 0.2 < truth.shaft_power / loaded.shaft_power < 0.7
    assert truth.power_factor < loaded.power_factor


def test_below_the_static_head_nothing_flows():
    assert started()[0].settled(frequency=10).flow == 0


def test_stopped_pump_shows_its_water_columns_until_vented():
    rig = Rig([PumpSet(PUMP, MOTOR)], CIRCUIT, ManualClock().now)
    truth = rig.truth()
    assert (truth.flow, truth.speed, truth.active_power, truth.current) == (0, 0, 0, 0)
    assert truth.suction_pressure == approx(-0.55 * WEIGHT, rel=1e-5)
    rig.vented = True
    assert (rig.truth().suction_pressure, rig.truth().discharge_pressure) == (0, 0)


def test_head_falls_three_percent_at_npsh3():
    rig, _clock = started([PumpSet(PUMP, replace(MOTOR, rated_slip=0))])
    flow = 80 / 3600
    rig.throttle(flow, npsh=PUMP.npsh3(flow, 3600))
    assert rig.truth().flow == approx(flow)
    assert rig.truth().head / PUMP.head(flow, 3600) == approx(0.97)


def test_drive_ramps_loses_power_and_holds_a_speed():
    rig, clock = started(inverter=Inverter(ramp=10))
    rig.frequency = 40
    clock.sleep(0.5)
    assert rig.truth().frequency == approx(55)
    rig.hold_speed(2500)
    clock.sleep(5)
    assert rig.truth().speed == approx(2500)
    assert rig.truth().frequency > 2500 / 60
    assert 0.9 < rig.truth().drive_efficiency < 0.98


@pytest.mark.parametrize(
    ("arrangement", "flow", "head"),
    [
        (Arrangement.PUMP_2, 3.13, 18.24),
        (Arrangement.SERIES, 3, 38.993),
        (Arrangement.SERIES, 5, 32.158),
        (Arrangement.PARALLEL, 5.5193, 20),
        (Arrangement.PARALLEL, 9.2046, 17),
        (Arrangement.PARALLEL, 0, 23.8),
    ],
)
def test_two_pumps_add_heads_or_flows(arrangement, flow, head):
    rig = two_pumps(arrangement)
    rig.throttle(flow / 3600)
    assert (rig.truth().flow * 3600, rig.truth().head) == approx((flow, head), abs=2e-3)


def test_one_pump_cannot_run_in_series():
    with pytest.raises(ValueError):
        started()[0].arrangement = Arrangement.SERIES


def test_watchdog_stops_the_motor_when_requests_cease():
    clock = ManualClock()
    rig = Rig([PumpSet(PUMP, MOTOR)], CIRCUIT, clock.now, Inverter(ramp=10))
    drive = SimulatedDrive(rig, watchdog=5)
    drive.set_frequency(50)
    assert not drive.status().running
    drive.start()
    for _request in range(5):
        clock.sleep(4)
        assert drive.status().running
    assert drive.read()["frequency"].value == 50
    clock.sleep(7)
    assert rig.truth().frequency == approx(30)
    assert not drive.status().running


def test_drive_refuses_a_wild_frequency_and_owns_up_to_no_watchdog():
    drive = SimulatedDrive(started()[0], watchdog=0)
    assert drive.safety().wrong
    for hertz in (-1, 500, math.nan):
        with pytest.raises(DriverError):
            drive.set_frequency(hertz)
