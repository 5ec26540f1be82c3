import math
from dataclasses import replace

import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

from analysis.flags import NOTES, Flag, Missing
from analysis.inputs import Motor, Setup, SuctionReference, Taps
from analysis.measurement import Accuracy, Measurement
from tests.analysis.lavras_rigs import POINT_X, SET_1, SET_2, SET_2_ON_DRIVE, at_x, evaluate

RESULTS = {
    *("head", "density", "hydraulic_power", "shaft_power", "active_power", "specific_energy"),
    *("pump_efficiency", "overall_efficiency", "motor_efficiency", "drive_efficiency"),
    *("motor_load", "npsh_available"),
    *("power_catalogue", "power_slip", "error_catalogue", "error_slip"),
}


def with_taps(**changes):
    return replace(SET_2, taps=replace(SET_2.taps, **changes))


def faults(point):
    return set(point.flags) - NOTES


@pytest.mark.parametrize(
    ("name", "value", "within"),
    [
        ("head", 71.5978, 1e-4),
        ("hydraulic_power", 15562.2, 0.1),
        ("overall_efficiency", 0.56590, 1e-5),
        ("specific_energy", 0.34375, 1e-9),
        ("npsh_available", 6.4227, 1e-4),
        ("power_catalogue", 24436.5, 0.1),
        ("error_catalogue", -0.1114, 5e-5),
        ("power_slip", 28196.3, 0.16),  # from c₀ rounded to five digits
        ("error_slip", 0.0253, 5e-5),
        ("power_factor", 27_500 / (math.sqrt(3) * 376 * 49), 1e-9),
    ],
)
def test_check_point(name, value, within):
    assert at_x().values[name] == approx(value, abs=within)


def test_a_sound_point_with_no_accuracies():
    point = at_x(vibration=3.5)
    assert point.flags == (Flag.SHAFT_POWER_ESTIMATED,)
    assert point.uncertainties == point.budget == {}
    assert point.values.items() >= (POINT_X | {"vibration": 3.5}).items()


@pytest.mark.parametrize("bores", [(None, None), (0.1, None), (None, 0.065)])
def test_without_both_bores_velocity_is_left_out(bores):
    point = at_x(with_taps(suction_bore=bores[0], discharge_bore=bores[1]))
    assert point.values["head"] == approx(69.7200, abs=1e-4)
    assert Flag.VELOCITY_HEAD_LEFT_OUT in point.flags


@pytest.mark.parametrize(("reference", "reading"), [("gauge", -29e3), ("vacuum", 29e3)])
def test_suction_references_agree(reference, reading):
    point = at_x(with_taps(suction_reference=SuctionReference(reference)), suction_pressure=reading)
    assert point.values["head"] == approx(71.5978, abs=1e-4)
    assert point.values["npsh_available"] == approx(6.4227, abs=1e-4)


def test_flooded_suction():
    taps = Taps(SuctionReference.FLOODED, None, 0.1, height_difference=-0.5, suction_height=1.0)
    point = evaluate(
        {"flow": 80 / 3600, "discharge_pressure": 98.1e3}, Setup(density=1000, taps=taps)
    )
    assert point.values["head"] == approx(10 + 0.408034 - 0.5)
    assert point.values["npsh_available"] == approx((101_325 - 2339.3) / 9810 + 1, abs=1e-4)
    assumed = {Flag.SUCTION_LOSSES_LEFT_OUT, Flag.ASSUMED_TEMPERATURE, Flag.ASSUMED_ATMOSPHERE}
    assert set(point.flags) == assumed


def test_readings_win_over_the_setup_and_over_derived_values():
    assert at_x(replace(SET_2, density="inmetro"), temperature=40).values["density"] == approx(
        992.036
    )
    assert at_x(head=50).values["head"] == 50
    assert evaluate(POINT_X | {"frequency": 59.9}, SET_2, frequency=60).values["frequency"] == 59.9


def test_torque_measures_both_efficiencies():
    point = at_x(torque=65)
    assert point.values["shaft_power"] == approx(24150.5, abs=0.1)
    assert point.values["pump_efficiency"] == approx(15562.2 / 24150.5, rel=1e-5)
    assert point.values["motor_efficiency"] == approx(24150.5 / 27_500, rel=1e-5)
    assert point.flags == ()


def test_shaft_power_from_the_motors_efficiency():
    values = at_x().values
    efficiency = 0.91048 * (1 - math.exp(-6.2040 * values["motor_load"]))
    assert values["shaft_power"] == approx(efficiency * 27_500, rel=1e-5)


@pytest.mark.parametrize(("stated", "efficiency"), [(0.95, 0.95), ("baptista", 0.96554)])
def test_the_drives_losses_enter_the_models(stated, efficiency):
    point = evaluate(POINT_X, replace(SET_2_ON_DRIVE, drive_efficiency=stated), frequency=60)
    assert point.values["power_slip"] == approx(28196.3 / efficiency, abs=0.16)
    assert Flag.TYPICAL_DRIVE_LOSSES not in point.flags


def test_an_unknown_drive_adds_typical_losses_to_the_models():
    point = evaluate(POINT_X, SET_2_ON_DRIVE, frequency=60)
    # Drives of 30 to 50 hp at full load, by the US Department of Energy: 96 to 97 %.
    assert 0.96 <= 28196.3 / point.values["power_slip"] <= 0.97
    assert Flag.TYPICAL_DRIVE_LOSSES in point.flags


def test_baptista_is_doubted_at_half_speed():
    setup = replace(SET_2_ON_DRIVE, drive_efficiency="baptista")
    point = evaluate({"speed": 1785, "active_power": 5000}, setup, frequency=30)
    assert {Flag.DRIVE_EFFICIENCY_DOUBTFUL, Flag.MOTOR_EFFICIENCY_EXTRAPOLATED} <= set(point.flags)


def test_torque_under_a_drive_reveals_the_drive():
    shaft = 0.75 * SET_2.motor.rated_power
    given = POINT_X | {"shaft_power": shaft, "active_power": shaft / 0.90 / 0.96}
    point = evaluate(given, SET_2_ON_DRIVE, frequency=60)
    assert point.values["drive_efficiency"] == approx(0.96, abs=0.003)


@pytest.mark.parametrize(
    "flow", [0.0, 1e-5 / 3600, -2e-5, Measurement(-1e-4, accuracy=Accuracy(absolute=2e-4))]
)
def test_shut_off(flow):
    point = at_x(flow=flow, discharge_pressure=740e3, active_power=12e3, current=25, speed=3580)
    assert point.is_shut_off and not faults(point)
    assert point.values["head"] == approx(78.92, abs=0.01)
    assert abs(point.values["overall_efficiency"]) < 0.01
    assert point.missing["specific_energy"] == point.missing["error_catalogue"] == Missing.SHUT_OFF
    assert "power_slip" in point.values


def test_a_stopped_pump_has_no_faults():
    zero = dict.fromkeys(("flow", "speed", "active_power", "current"), 0.0)
    point = at_x(**zero, suction_pressure=91e3, discharge_pressure=0.0)
    assert not faults(point)
    assert point.missing["overall_efficiency"] == point.missing["power_slip"] == Missing.NOT_RUNNING


@pytest.mark.parametrize(
    ("changes", "flag"),
    [
        ({"active_power": 27_500 / 3}, Flag.EFFICIENCY_OVER_100),
        ({"discharge_pressure": -80e3}, Flag.NEGATIVE_HEAD),
        ({"flow": -0.01}, Flag.NEGATIVE_FLOW),
        ({"active_power": -27_500}, Flag.NEGATIVE_POWER),
        ({"suction_pressure": -29e3}, Flag.IMPOSSIBLE_SUCTION_PRESSURE),
        ({"temperature": 298}, Flag.IMPOSSIBLE_TEMPERATURE),
        ({"voltage": 217}, Flag.POWER_FACTOR_OVER_1),
        ({"power_factor": 86}, Flag.POWER_FACTOR_OVER_1),
        ({"speed": 7096}, Flag.SPEED_ABOVE_SYNCHRONOUS),
        ({"speed": 2378}, Flag.SLIP_TOO_LARGE),
        ({"flow": 0.08}, Flag.IMPLAUSIBLE_FLOW),
        ({"discharge_pressure": 6500e3}, Flag.IMPLAUSIBLE_HEAD),
        ({"flow": 0, "discharge_pressure": 7.4e3}, Flag.IMPLAUSIBLE_HEAD),
        ({"active_power": 27.5}, Flag.IMPLAUSIBLE_POWER),
        ({"active_power": 27.5e6}, Flag.IMPLAUSIBLE_POWER),
        ({"atmospheric_pressure": 910}, Flag.IMPLAUSIBLE_ATMOSPHERE),
        ({"active_power": 40e3}, Flag.MOTOR_OVERLOADED),
        ({"flow": 225 / 3600}, Flag.OUTSIDE_CATALOGUE_RANGE),
    ],
)
def test_faults_are_flagged(changes, flag):
    assert flag in faults(at_x(**changes))


def test_nothing_is_clipped():
    assert at_x(active_power=10e3).values["overall_efficiency"] == approx(1.55622, abs=1e-5)


@pytest.mark.parametrize(
    ("setup", "changes", "name", "reason"),
    [
        (SET_2, {"flow": None}, "head", Missing.NO_FLOW),
        (SET_2, {"flow": math.nan}, "error_catalogue", Missing.NO_FLOW),
        (SET_2, {"suction_pressure": None}, "overall_efficiency", Missing.NO_SUCTION_PRESSURE),
        (SET_2, {"discharge_pressure": None}, "head", Missing.NO_DISCHARGE_PRESSURE),
        (SET_2, {"speed": None}, "power_slip", Missing.NO_SPEED),
        (SET_2, {"active_power": None}, "error_slip", Missing.NO_ACTIVE_POWER),
        (SET_2, {"speed": 3601}, "power_slip", Missing.OUTSIDE_MODEL),
        (SET_2, {"temperature": -40}, "head", Missing.NO_WATER_PROPERTIES),
        (SET_2, {}, "drive_efficiency", Missing.NO_DRIVE_EFFICIENCY),
        (SET_2_ON_DRIVE, {}, "power_slip", Missing.NO_FREQUENCY),
        (Setup(), {}, "pump_efficiency", Missing.NO_SHAFT_POWER),
        (Setup(), {}, "power_catalogue", Missing.NO_CATALOGUE),
        (Setup(), {}, "power_slip", Missing.NO_MOTOR_PLATE),
        (Setup(motor=Motor(50, 3500)), {}, "power_slip", Missing.NO_MOTOR_EFFICIENCY),
    ],
)
def test_an_absent_result_has_its_reason(setup, changes, name, reason):
    assert at_x(setup, **changes).missing[name] == reason


def test_assumptions_are_said():
    point = at_x(replace(SET_2, motor=replace(SET_2.motor, efficiency=())), speed=None)
    assert {Flag.GENERIC_MOTOR_EFFICIENCY, Flag.ASSUMED_SPEED} <= set(point.flags)


@given(
    st.floats(0.002, 0.03),
    st.floats(15e3, 33e3),
    st.sampled_from([None, 35.0]),
    st.sampled_from([SET_2, SET_2_ON_DRIVE, replace(SET_2_ON_DRIVE, drive_efficiency="baptista")]),
)
def test_energy_balances(flow, power, torque, setup):
    given = POINT_X | {"flow": flow, "active_power": power, "torque": torque}
    point = evaluate(given, setup, frequency=60)
    got, assumed = point.values, {each.code: each.value for each in point.assumptions}
    drive = got.get("drive_efficiency", assumed.get("drive_efficiency", 1))
    chain = got["pump_efficiency"] * got["motor_efficiency"] * drive
    assert chain == approx(got["overall_efficiency"])
    lifted = got["density"] * 9.81 * got["head"]
    assert got["specific_energy"] * 3.6e6 * got["overall_efficiency"] == approx(lifted)


@settings(max_examples=200)
@given(
    st.dictionaries(
        st.sampled_from([*POINT_X, "head", "torque", "shaft_power", "power_factor", "frequency"]),
        st.one_of(st.floats(), st.floats(-100, 4000), st.sampled_from([0.0, 9.9e37])),
    ),
    st.sampled_from([Setup(), SET_1, SET_2_ON_DRIVE, replace(SET_2, drive_efficiency="baptista")]),
)
def test_any_readings_give_finite_results_or_reasons(changes, setup):
    accuracy = Accuracy(0.01, 0.0, 1e-6)
    given = {name: Measurement(x, accuracy=accuracy) for name, x in (POINT_X | changes).items()}
    point = evaluate(given, setup)
    assert all((name in point.values) != (name in point.missing) for name in RESULTS)
    assert all(map(math.isfinite, [*point.values.values(), *point.uncertainties.values()]))
