"""What plates and readings tell of the supply, and which plates cannot be."""

import pytest

from analysis import Motor, Setup
from analysis.assumed import Assumed, Origin
from analysis.inference import Observation, infer_setup
from analysis.motor import pole_count
from analysis.plate import plate_faults, unstated_frequency, unstated_phases

UNSTATED = Setup(
    motor=Motor(4000),
    assumptions=(unstated_frequency(None, None, None), unstated_phases(Motor())[1]),
)


def inferred(setup=UNSTATED, **columns):
    rows = zip(*columns.values(), strict=True)
    return infer_setup(setup, [Observation(dict(zip(columns, row, strict=True))) for row in rows])


@pytest.mark.parametrize(
    ("speed", "hertz", "poles"),
    [
        *((3540, 60, 2), (3350, 60, 2), (2950, 50, 2), (2780, 50, 2), (3000, 50, 2)),
        *((1750, 60, 4), (1620, 60, 4), (1462.5, 50, 4), (1380, 50, 4), (1800, 60, 4)),
        *((1160, 60, 6), (970, 50, 6), (880, 60, 8), (730, 50, 8)),
    ],
)
def test_the_rated_speed_tells_the_frequency_and_the_poles(speed, hertz, poles):
    motor = Motor(rated_speed=speed)
    assert (motor.rated_frequency, pole_count(motor)) == (hertz, poles)
    assert not list(plate_faults(motor))


def test_a_speed_that_suits_both_mains_stays_open():
    assert unstated_frequency(710, None, None).alternatives == (60,)
    assert unstated_frequency(710, 10, None)[1:2] == (60,)
    assert unstated_frequency(710, 10, None).alternatives == ()


@pytest.mark.parametrize(
    ("motor", "fault"),
    [
        (Motor(22e3, 2950, rated_frequency=60), "speed"),
        (Motor(22e3, 3550, rated_frequency=50), "speed"),
        (Motor(22e3, 2100), "speed"),
        (Motor(22e3, 17_500), "speed"),
        (Motor(22e3, rated_voltage=380, rated_current=25), "power_above_input"),
        (Motor(3e3, rated_voltage=220, rated_current=11, phases=1), "power_above_input"),
        (Motor(22, rated_voltage=380, rated_current=42), "power_below_input"),
        (Motor(efficiency=((0.5, 0.09), (1.0, 0.91))), "efficiencies"),
    ],
)
def test_impossible_plates(motor, fault):
    assert list(plate_faults(motor)) == [fault]


@pytest.mark.parametrize(
    ("watts", "volts", "amperes", "phases", "origin"),
    [
        (1500, 220, 10.0, 1, "inferred"),
        (370, 127, 7.2, 1, "inferred"),
        (1500, 220, 5.7, 3, "inferred"),
        (22_000, None, None, 3, "inferred"),
        (250, 220, 1.5, 3, "assumed"),
        (1500, None, None, 3, "assumed"),
    ],
)
def test_the_plate_tells_the_phases(watts, volts, amperes, phases, origin):
    found, assumption = unstated_phases(Motor(watts, None, volts, amperes))
    assert (found, assumption.origin) == (phases, origin)


@pytest.mark.parametrize(
    ("volts", "watts", "factor", "phases", "settled"),
    [
        (220, 1760, 0.8, 1, True),
        (220, 3048, 0.8, 3, True),
        (220, 3048, None, 3, True),
        (220, 2200, None, "dc", True),
        (220, 1760, None, 3, False),  # one phase at 0.8, or three at 0.46
        (220, None, 0.8, 3, False),
        (380, None, 0.8, 3, True),
        (127, None, 0.8, 1, True),
        (24, None, None, "dc", True),
    ],
)
def test_the_readings_tell_the_phases(volts, watts, factor, phases, settled):
    row = {"voltage": volts, "current": 10, "active_power": watts, "power_factor": factor}
    found = inferred(**{name: [value] * 3 for name, value in row.items() if value})
    assert found.motor.phases == phases
    assert (found.assumption(Assumed.PHASES).origin is Origin.INFERRED) == settled


def test_stated_phases_stand():
    assert inferred(Setup(), voltage=[12], current=[2], active_power=[24]).motor.phases == 3


@pytest.mark.parametrize(
    ("columns", "has_drive", "hertz"),
    [
        ({"frequency": [60, 60, 50, 50]}, True, 60),
        ({"frequency": [42, 42.1]}, True, 60),
        ({"frequency": [0, 59.9, 60.1, 60]}, False, 60),
        ({"frequency": [60, 6, 60, 60, 60]}, False, 60),
        ({"frequency": [49.9, 50, 50.1]}, False, 50),
        ({"speed": [1780, 1760, 1190, 1180]}, True, 60),
        ({"speed": [1780, 1760, 175, 1740, 1730]}, False, 60),
        ({"speed": [2980, 2950, 2920, 2890]}, False, 50),
    ],
)
def test_the_readings_tell_a_drive_or_else_the_mains(columns, has_drive, hertz):
    found = inferred(**columns)
    assert (found.has_drive, found.motor.rated_frequency) == (has_drive, hertz)
    assert inferred(**{name: values[::-1] for name, values in columns.items()}) == found


def test_a_60_hz_motor_at_50_hz_has_a_drive():
    assert inferred(Setup(motor=Motor(4000, 1750)), frequency=[50, 50]).has_drive
